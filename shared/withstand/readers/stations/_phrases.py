"""Phrases that several parts of the station reader say, or tell apart."""

from withstand.messages import Message

FAILED_CHECK = Message("station.dropped.failed-check", "failed the publisher's quality check")
# Where a unit comes from.
FROM_HEADER = Message("station.unit-from.header", "the header")
FROM_ROWS = Message("station.unit-from.rows", "the rows")
FROM_OPTION = Message("station.unit-from.option", "the unit option")


def is_from_format(source: str) -> bool:
    """Whether a unit is known only as the usual one of the file's format."""
    return Message.of(source).id == "station.unit-from.format"
