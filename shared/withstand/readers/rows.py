"""Splits a table's lines into columns, setting aside notes and damaged rows."""

import csv
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import repeat

import numpy as np
from numpy.typing import NDArray

from withstand.errors import InputError
from withstand.messages import Message
from withstand.readers.headings import has_value, is_statistics, is_units, other_units
from withstand.readers.layout import GAPS, NONE, SPACES, Layout, is_rule, is_value, join_quoted

MAX_DAMAGED_ROWS = 200_000
_MOST_ASIDES = 20_000
_STRETCH = 2_000  # lines that are tried together, so that one odd line slows few others


@dataclass(frozen=True)
class Damaged:
    """A row whose cells cannot be matched with the header's names."""

    line: int
    reason: str
    cells: tuple[str, ...]  # its first few, by which a user may know it


class RowSplitter:
    """With `expected`, a test of a column's name, it also sets aside the sections that have another header."""

    def __init__(
        self,
        layout: Layout,
        file: str,
        places: list[int],
        pad_short: bool,
        expected: Callable[[str], bool] | None = None,
    ) -> None:
        self.layout, self.file, self.places, self.pad_short = layout, file, places, pad_short
        self.width = len(layout.header)
        self.delimited = layout.separator not in (SPACES, GAPS, NONE)
        self.notes: list[str] = []
        self.damaged: list[Damaged] = []
        self.padded = self.last_padded_line = 0
        self.expected = expected if layout.header_line else None
        self.sections: dict[str, int] = {}  # each other header, and its first line
        self.asides: dict[int, str] = {}  # by line: notes, and the titles of sections
        self._elsewhere = False
        self._lines: tuple[int, list[str]] = (0, [])

    def split(self, first: int, lines: list[str]) -> tuple[NDArray[np.int32], list[list[str]]]:
        """The line numbers of the good rows, and the wanted columns' cells."""
        numbers: list[int] = []
        columns: list[list[str]] = [[] for _ in self.places]
        if self.delimited and not self.layout.single_quotes and any(n % 2 for n in map(str.count, lines, repeat('"'))):
            lines = join_quoted(lines, re.escape(self.layout.separator))
        self._lines = first, lines
        for start in range(0, len(lines), _STRETCH):
            stretch = lines[start : start + _STRETCH]
            own: Sequence[int] = range(first + start, first + start + len(stretch))
            if "" in stretch:
                own = [number for number, line in zip(own, stretch, strict=True) if line]
                stretch = list(filter(None, stretch))
            cells = self._regular(stretch)
            if cells is None:
                own, cells = self._one_by_one(own, stretch)
            elif self._elsewhere:
                continue
            numbers.extend(own)
            for column, place in zip(columns, self.places, strict=True):
                column.extend(cells[place :: self.width])
        return np.array(numbers, dtype=np.int32), columns

    def _regular(self, lines: list[str]) -> list[str] | None:
        """All cells in reading order, if every line is plainly a row of data."""
        separator, width = self.layout.separator, self.width
        text = separator.join(lines)
        if self.layout.single_quotes or separator == GAPS or ('"' in text and not self.delimited):
            return None
        if '"' in text or separator == SPACES:
            try:
                reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
                rows = list(map(str.split, lines) if separator == SPACES else reader)
            except csv.Error:
                return None
            if len(rows) != len(lines) or set(map(len, rows)) != {width}:
                return None
            cells = [cell for row in rows for cell in row]
        elif set(map(str.count, lines, repeat(separator))) == {width - 1}:
            cells = text.split(separator)
        else:
            return None
        # A note, an empty row or a repeated header shows in its first two cells.
        starts = "\0" + "\0".join(cells[::width]) + "\0"
        if re.search(r"\0 *[-+]?[^-+\d ]|\0[- ]*\0", starts):
            seconds = set(map(str.strip, cells[min(1, width - 1) :: width]))
            if width == 1 or "\0#" in starts or seconds & {"", self.layout.header[1]} or any(map(is_rule, seconds)):
                return None
            firsts = {cell: i * width for i, cell in enumerate(cells[::width])} if self.expected else {}
            for cell, at in firsts.items():
                if not re.search(r"\d", cell) and not has_value(
                    [own.strip() for own in cells[at : at + min(width, 30)]]
                ):
                    return None  # perhaps another header
        return cells

    def _one_by_one(self, numbers: Sequence[int], lines: list[str]) -> tuple[list[int], list[str]]:
        own, cells, width = [], [], self.width
        for number, line in zip(numbers, lines, strict=True):
            if is_rule(line):
                continue
            row = [cell.strip() for cell in self.layout.split(line)]
            if not any(row) or (self.expected and self._begins_section(number, row)):
                continue
            if self._elsewhere or self._is_header(row):
                continue
            if self._is_note(row):
                if len(self.notes) < 200:
                    self.notes.append(line.strip(' \t,;"'))
                self._set_aside(number, line)
                continue
            if self.layout.spans and not row[-1] and len(line) < self.layout.spans[-1][0]:
                self.padded, self.last_padded_line = self.padded + 1, number
            if len(row) < width and self.pad_short and self.delimited:
                row += [""] * (width - len(row))
                self.padded, self.last_padded_line = self.padded + 1, number
            if len(row) < width or any(row[width:]):
                self._damage(number, row)
            else:
                own.append(number)
                cells += row[:width]
        return own, cells

    def _begins_section(self, number: int, row: list[str]) -> bool:
        """Whether the row is part of a header. The rows under another header than the table's are not its own."""
        layout, expected = self.layout, self.expected
        if expected is None or is_value(row[0]) or has_value(row):
            return False
        if is_units(row) and row[0].lstrip("#% ") != layout.header[0]:
            if not self._elsewhere and other_units(row, layout.units):
                reason = Message(
                    "table.units-change", "The units change here. Convert the speeds to one unit, or upload one part."
                )
                raise InputError(reason, file=self.file, line=number)
            return True
        names = [row[0].lstrip("#% "), *row[1:]] if self.delimited else " ".join(row).lstrip("#% ").split()
        key, own = _key(names), _key(layout.written)
        if key != own:
            if not names or (not names[0] and layout.header[0]):
                return is_statistics(row)
            if not self._heads_rows(number, row, [bool(name) and expected(name) for name in names[:200]]):
                return False
            if len(self.sections) < _MOST_ASIDES:
                self.sections.setdefault(key, number)
        self._elsewhere = key != own
        first, lines = self._lines
        for line in range(number - 1, max(first, number - 10) - 1, -1):
            if re.match(r'\s*"?\d', lines[line - first]):
                break
            self._set_aside(line, lines[line - first])
        return True

    def _heads_rows(self, number: int, row: list[str], hits: list[bool]) -> bool:
        """Whether a row of words is a header, and no note: by its expected names, and by the rows beneath."""
        first, lines = self._lines
        at, filled = number - first, len(row) - row.count("")
        sure = sum(hits) > 1 or row[0].casefold() == self.layout.header[0].casefold() != ""
        if filled < 2 or not (sure or (any(hits) and is_rule(lines[at - 1]) and not re.search(r"\d", row[0]))):
            return False
        beneath = [[cell.strip() for cell in self.layout.split(line)] for line in lines[at + 1 : at + 7]]
        data = next(filter(has_value, beneath), None)
        if data is None:
            return sure and len(beneath) < 4 < at / 100  # its rows may be in the next block of lines
        return filled + 1 >= len(data) - data.count("") or not self.delimited

    def _set_aside(self, number: int, line: str) -> None:
        if self.expected and len(self.asides) < _MOST_ASIDES and not is_rule(line):
            self.asides[number] = line[:200].strip(' \t,;"')

    def _is_header(self, row: list[str]) -> bool:
        """Files joined end to end repeat their header, and their row of units."""
        names = tuple(row[1 : self.width])
        if self.width == 1 or not self.layout.header_line:
            return bool(self.layout.header_line) and row[0] == self.layout.header[0]
        return (names == self.layout.header[1:] and not is_value(row[0])) or tuple(row) == self.layout.units

    def _is_note(self, row: list[str]) -> bool:
        """A comment, or words with no value beside them."""
        if is_value(row[0]):
            return False
        if row[0].startswith(("#", "//")) and (len(row) != self.width or not row[0][1:2].isalnum()):
            return True
        if self.width == 1:
            return " " in row[0]
        prose = " " in row[0] or len(row[0]) > 20 or not row[0].isascii() or row[0].endswith(":")
        if len(row) == self.width and self.delimited:
            return prose and not any(row[1:])
        if not self.delimited:
            return not any(map(is_value, row[:2])) and 2 * sum(map(is_value, row)) < len(row)
        return (prose or len(row) == 1) and len(row) - row.count("") <= 3 and not any(map(is_value, row))

    def _damage(self, number: int, row: list[str]) -> None:
        reason = Message(
            "table.row-length",
            "The row has {cells} cells, but the table has {columns} columns.",
            cells=len(row),
            columns=self.width,
        )
        if len(self.damaged) == MAX_DAMAGED_ROWS:
            first = self.damaged[0]
            raise InputError(
                Message(
                    "table.too-many-damaged-rows",
                    "{first} So many rows are damaged that reading stopped.",
                    first=first.reason,
                ),
                file=self.file,
                line=first.line,
            )
        self.damaged.append(Damaged(number, reason, tuple(cell[:60] for cell in row[:4])))


def _key(names: Sequence[str]) -> str:
    return "".join("".join(names).casefold().split())
