"""Accounts for every row of a station file that does not become an observation."""

import numpy as np
from numpy.typing import NDArray

from withstand.cautions import Caution
from withstand.errors import InputError
from withstand.messages import Message, sentences
from withstand.readers.table import Table

_FEW_ROWS = 0.001  # a share of the rows so small that leaving them out is routine


class NothingToRead(InputError):
    """A file that holds nothing of the record. Among others that do, it is left out."""


class Ledger:
    def __init__(self, table: Table, values_in_row: int = 1) -> None:
        self.file = table.file
        self.top = table.top()
        self.lines = np.repeat(table.lines, values_in_row) if values_in_row > 1 else table.lines
        self.kept = np.ones(len(self.lines), bool)
        self.of_station = self.kept.copy()
        self.rows = len(self.lines) + len(table.damaged)
        self.dropped: dict[str, int] = {}
        self.warnings: list[str] = []
        self.faulty: dict[str, NDArray[np.intp]] = {}  # the rows left out with a warning, by reason
        if table.damaged:
            first = table.damaged[0]
            if len(table.damaged) > min(len(table) / 4 + 2, len(table)):
                hint = Message(
                    "station.layout.ragged-rows",
                    "The layout is not understood: give each row one cell for each name of the header.",
                )
                if table.separator == ",":
                    hint = Message(
                        "station.layout.decimal-commas",
                        "If numbers have decimal commas, save the file with semicolons or with decimal points.",
                    )
                raise InputError(sentences(first.reason, hint), file=table.file, line=first.line)
            self._count(
                Message("station.dropped.misaligned", "cells do not line up with the header"),
                len(table.damaged),
                first.line,
            )
        if table.padded == 1 and table.last_padded_line == table.lines[-1] and values_in_row == 1 and len(table) > 3:
            self.drop(
                self.lines == table.last_padded_line, Message("station.dropped.cut-short", "the last row is cut short")
            )
        elif table.padded and not table.layout.spans and values_in_row < 28:  # short months are no fault
            self.warnings.append(
                Caution.note(
                    "station.short-rows",
                    "Rows with fewer cells than the header: {count:,}, the last on line {line}. Their last cells "
                    "are taken as empty.",
                    count=table.padded,
                    line=table.last_padded_line,
                )
            )

    def drop(self, rows: NDArray[np.bool_], reason: str, *, usual: bool = False) -> int:
        """Leave rows out. A `usual` reason is counted without a warning."""
        rows = rows & self.kept
        count = int(np.count_nonzero(rows))
        if count:
            self.kept &= ~rows
            if not usual:
                self.faulty[reason] = np.flatnonzero(rows)
            self._count(reason, count, None if usual else int(self.lines[rows.argmax()]))
        return count

    def _count(self, reason: str, count: int, line: int | None) -> None:
        self.dropped[reason] = self.dropped.get(reason, 0) + count
        if line is not None:
            statement = Message("station.row-left-out", "Line {line} was left out: {reason}.", line=line, reason=reason)
            if count > 1:
                statement = Message(
                    "station.rows-left-out",
                    "{count:,} rows, the first on line {line}, were left out: {reason}.",
                    count=count,
                    line=line,
                    reason=reason,
                )
            is_routine = count < _FEW_ROWS * self.rows
            self.warnings.append(Caution("note" if is_routine else "check", statement))
