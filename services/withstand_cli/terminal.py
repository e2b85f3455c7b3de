"""What `withstand run` shows. The answer goes to standard output; progress goes to standard error."""

import re
import sys
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.table import Table

from withstand.cautions import Caution
from withstand_client import WithstandError

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_GAP = 3  # between columns
_LONGEST_UNBROKEN = 24  # a longer cell is prose, and may wrap


def plain(text: str) -> str:
    """Users' text without the control characters that a terminal would obey."""
    return _CONTROLS.sub(" ", text)


class Terminal:
    def __init__(self) -> None:
        if hasattr(sys.stdout, "reconfigure"):
            sys.stdout.reconfigure(errors="replace")
        self._out = Console(markup=False, emoji=False, highlight=False)
        if not self._out.is_terminal:
            self._out.width = 120
        self._side = Console(stderr=True, markup=False, emoji=False, highlight=False)
        columns = (
            BarColumn(),
            TaskProgressColumn(),
            TimeElapsedColumn(),
            TextColumn("{task.description}", markup=False),
        )
        self._progress = Progress(*columns, console=self._side, redirect_stdout=False, redirect_stderr=False)
        self._task = self._progress.add_task("Starting", total=100)

    @contextmanager
    def progress(self) -> Iterator[None]:
        with self._progress:
            yield

    def status(self, status: Mapping[str, Any]) -> None:
        said = "Failed" if status["status"] == "failed" else plain(status["message"])
        self._progress.update(self._task, completed=status["progress"], description=said)

    def uploaded(self, dataset: Mapping[str, Any]) -> None:
        facts = [(name, value) for name, value in dataset["summary"].items() if isinstance(value, str | int | float)]
        understood = ", ".join(f"{name.replace('_', ' ')} {value}" for name, value in facts[:8])
        self._side.print(plain(f"Read {dataset['name']}: {understood}"), style="dim")

    def answer(self, summary: Mapping[str, Any], cautions: Sequence[Caution]) -> None:
        self._out.print(f"\n{plain(summary['headline'])}", style="bold")
        for caution in cautions:
            if caution.level == "stop":
                self._out.print(f"\nWarning: {plain(caution.text)}", style="bold red")
            elif caution.level == "check":
                self._out.print(f"\nWarning: {plain(caution.text)}", style="yellow")
        for table in summary["tables"]:
            self._out.print(f"\n{plain(table['title'])}", style="bold")
            self._table([plain(title) for title in table["columns"]], [list(map(plain, row)) for row in table["rows"]])
            if table["note"]:
                self._out.print(plain(table["note"]), style="dim")
        self._out.print()
        for caution in cautions:
            if caution.level == "note":
                self._out.print(f"Note: {plain(caution.text)}\n", style="dim")

    def refusal(self, error: WithstandError) -> str:
        faults = [fault for fault in error.problem.get("errors", ()) if "field" in fault]
        if len(faults) < 2:
            return plain(str(error))
        return "\n  ".join(["The request was refused.", *(plain(f"{f['field']}: {f['message']}") for f in faults)])

    def _table(self, titles: list[str], rows: list[list[str]]) -> None:
        """In as many blocks of columns as the width needs, so that no number is ever cut or broken."""
        widths = [_width(title, [row[index] for row in rows]) for index, title in enumerate(titles)]
        blocks = [[0]]
        for index in range(1, len(titles)):
            used = sum(widths[shown] + _GAP for shown in blocks[-1])
            if len(blocks[-1]) > 1 and used + widths[index] > self._out.width:
                blocks.append([0])
            blocks[-1].append(index)
        for block in blocks:
            table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
            for index in block:
                is_prose = any(cell_len(row[index]) > _LONGEST_UNBROKEN for row in rows)
                justify: Any = "left" if index == 0 or is_prose else "right"
                table.add_column(
                    titles[index], justify=justify, overflow="fold", width=None if is_prose else widths[index]
                )
            for row in rows:
                table.add_row(*(row[index] for index in block))
            self._out.print(table)


def _width(title: str, cells: list[str]) -> int:
    """Wide enough for every cell, with the title over a few lines."""
    title_lines = textwrap.wrap(title, max(len(title) // 2 + 2, 6), break_long_words=False)
    return max(1, *map(cell_len, title_lines), *(min(cell_len(cell), _LONGEST_UNBROKEN) for cell in cells))
