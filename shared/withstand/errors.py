"""Errors whose message is meant for the person who sent the input."""

from typing import Any

from withstand.messages import Message


class InputError(ValueError):
    """Input that cannot be used, with the place of the fault where it is known.

    Give the `reason` as a `Message`. `field` is a dotted path such as `synoptic.record`; `file`, `line` (from
    1) and `column` point into a file. A refused table also carries its `columns` and first `rows`, as they were split.
    """

    def __init__(
        self,
        reason: str,
        *,
        field: str | None = None,
        file: str | None = None,
        line: int | None = None,
        column: str | int | None = None,
    ) -> None:
        super().__init__(reason)
        self.reason = reason
        self.field = field
        self.file = file
        self.line = line
        self.column = column
        self.columns: list[str] | None = None
        self.rows: list[list[str]] | None = None

    def __str__(self) -> str:
        return str(self.message())

    def message(self) -> Message:
        """The place and the reason together, to be a value of another message."""
        place = [part for part in (self.field, self.file) if part]
        if self.line is not None:
            place.append(Message("place.line", "line {line}", line=self.line))
        if self.column is not None:
            place.append(Message("place.column", "column {column}", column=self.column))
        if not place:
            return Message.of(self.reason)
        return Message("place.fault", "{place:, }: {reason}", place=place, reason=self.reason)

    def details(self) -> list[dict[str, Any]]:
        """One entry for each fault: its message, that message's id and values, and what is known of its place."""
        entry: dict[str, Any] = {
            "field": self.field,
            "file": self.file,
            "line": self.line,
            "column": self.column,
            "message": self.reason,
            "columns": self.columns,
            "rows": self.rows,
        }
        if isinstance(self.reason, Message):
            entry["id"] = self.reason.id
            entry["values"] = self.reason.record()["values"]
        return [{key: value for key, value in entry.items() if value is not None}]


class LimitError(InputError):
    """Input past a stated limit of size or work."""


class DataLost(InputError):
    """Stored data that is missing or damaged. No result may be made without it."""
