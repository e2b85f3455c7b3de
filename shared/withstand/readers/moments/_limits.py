"""The refusal that every kind of file shares."""

from withstand.errors import LimitError
from withstand.messages import Message
from withstand.readers.table import MAX_ROWS


def too_many_rows(file: str) -> LimitError:
    reason = Message("moments.file.too-many-rows", "Has more than the limit of {most:,} rows.", most=MAX_ROWS)
    return LimitError(reason, file=file)
