"""A short cut through the table reader for millions of rows that hold nothing but numbers.

The table reader finds the layout from the top of the file, and NumPy parses the rest at a quarter of its cost. At the
first thing that is not a plain number in its place, the table reader takes the whole file and names the fault.
"""

import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from withstand.buildings.oscillator import Array
from withstand.errors import InputError
from withstand.readers.table import MAX_ROWS, Table, read_table

HEAD_BYTES = 2**14
_BLOCK_BYTES = 2**21
_MOST_VALUES = 6 * MAX_ROWS


@dataclass(frozen=True)
class _ParsedTable(Table):
    """Its columns are numbers only."""

    parsed: dict[int, Array] = field(default_factory=dict, repr=False)

    def numbers(self, column: int | str, **_: Any) -> Array:
        return self.parsed[self.index(column)]


def number_table(
    name: str, header: Sequence[str], columns: Sequence[np.ndarray], units: Sequence[str] = (), lines: Any = None
) -> Table:
    """A table of what was not saved as one. Without `lines`, its rows are counted from 1."""
    parsed = {
        place: np.where(np.isfinite(column), column, np.nan).astype(float) for place, column in enumerate(columns)
    }
    return _ParsedTable(
        file=name,
        header=tuple(header),
        header_line=0,
        units=tuple(units) or ("",) * len(header),
        titles=(),
        footers=(),
        lines=np.arange(1, len(columns[0]) + 1, dtype=np.int32) if lines is None else lines,
        damaged=(),
        padded=0,
        last_padded_line=0,
        encoding="",
        separator="",
        decimal=".",
        columns={},
        parsed=parsed,
    )


def read_long_table(
    data: bytes,
    name: str,
    expect: Callable[[str], bool],
    keep: Callable[[str], bool] | None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Table:
    """As `read_table`, for a caller that asks the columns only for their `numbers`."""

    def read(part: bytes) -> Table:
        return read_table(part, name, expect=expect, keep=keep, encoding=encoding, decimal=decimal)

    if len(data) > 4 * HEAD_BYTES:
        try:
            return _parsed(data, read(data[: data.rfind(b"\n", 0, HEAD_BYTES) + 1]))
        except (InputError, ValueError):
            pass
    return read(data)


def _parsed(data: bytes, head: Table) -> Table:
    """ValueError unless every line from the first row on is empty or a full row of finite numbers."""
    if not len(head) or head.damaged or head.decimal is None or head.decimal == head.separator:
        raise ValueError("not a plain table")
    first = int(head.lines[0])
    start = 0
    end = len(data) - 200 + len(data[-200:].rstrip())
    for _ in range(first - 1):
        start = data.index(b"\n", start) + 1
    count = data.count(b"\n", start, end) + 1
    done = 0
    if count > MAX_ROWS or count * len(head.columns) > _MOST_VALUES:
        raise ValueError("too long")
    parsed = {place: np.empty(count) for place in head.columns}
    lines = np.empty(count, np.int32)
    while start < end:
        stop = data.find(b"\n", start + _BLOCK_BYTES, end) + 1 or end
        text = data[start:stop].decode("ascii").removesuffix("\n")
        values = _block(text, head)
        numbers = first + np.arange(text.count("\n") + 1)
        first += len(numbers)
        if len(numbers) != len(values):
            numbers = numbers[[bool(line.strip()) for line in text.split("\n")]]
        if len(numbers) != len(values):
            raise ValueError("the lines are not the rows")
        lines[done : done + len(values)] = numbers
        for place, column in parsed.items():
            column[done : done + len(values)] = values[:, place]
        start = stop
        done += len(values)
    parsed = {place: column[:done] for place, column in parsed.items()}
    if not all(np.array_equal(column[: len(head)], head.numbers(place)) for place, column in parsed.items()):
        raise ValueError("the two readers disagree")
    return _ParsedTable(**vars(replace(head, lines=lines[:done], columns={})), parsed=parsed)


def _block(text: str, head: Table) -> Array:
    if not text.strip() or (head.decimal == "," and "." in text):
        raise ValueError("empty lines, or a second decimal mark")
    stream = io.StringIO(text.replace(",", ".") if head.decimal == "," else text)
    values = np.loadtxt(stream, delimiter=head.separator if head.separator.strip(" ") else None, comments=None, ndmin=2)
    if values.shape[1] != len(head.header) or not np.isfinite(values).all():
        raise ValueError("not whole rows of finite numbers")
    return values
