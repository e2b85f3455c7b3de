"""Reasons for refusing a row or a file that several readers share."""

from withstand.messages import Message


def reason_of(error: Exception, longest: int | None = None) -> str:
    """The message that an error of ours carries. A library's has only its text, which is cut to `longest` letters."""
    if error.args and isinstance(error.args[0], Message):
        return error.args[0]
    return str(error)[:longest]


def too_many_rows(most: int) -> Message:
    return Message("record.too-many-rows", "Has more than the limit of {most:,} rows. Split the file.", most=most)
