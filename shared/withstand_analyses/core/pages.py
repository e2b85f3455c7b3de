"""A table as it is stored: pages of JSON lines, each compressed.

Writing a million rows takes half a minute, so an analysis with such a table has its chunks write the pages.
"""

import itertools
import json
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from withstand_analyses.core.packing import to_json

PAGE_ROWS = 1000  # part of the storage format

Row = dict[str, Any]


@dataclass(frozen=True)
class Page:
    rows: int
    compressed: bytes


@dataclass(frozen=True)
class PagedTable:
    """A table output that chunks began to write. Only its last page may be short."""

    parts: Iterable[Any]  # what `pages_part` gave in each chunk, in order
    last_rows: Iterable[Row] = ()

    def pages(self) -> Iterator[Page]:
        for part in self.parts:
            for rows, compressed in part:
                yield Page(rows, compressed.tobytes())
        yield from _written(self.last_rows)

    def __iter__(self) -> Iterator[Row]:
        for page in self.pages():
            yield from map(json.loads, zlib.decompress(page.compressed).split(b"\n"))


def pages_part(rows: Iterable[Row]) -> list[Any]:
    """Rows as a part of a chunk. The arrays are opaque, so that nothing tries to compress them again."""
    return [(page.rows, np.frombuffer(page.compressed, "V1")) for page in _written(rows)]


def pages_of(table: Iterable[Row]) -> list[Page]:
    """An empty table has one empty page. NaN or infinity raises ValueError."""
    pages = list(table.pages() if isinstance(table, PagedTable) else _written(table))
    if any(page.rows != PAGE_ROWS for page in pages[:-1]):
        raise RuntimeError(f"A chunk must write a multiple of {PAGE_ROWS} rows, unless it ends the table.")
    return pages or [Page(0, zlib.compress(b"", 1))]


def _written(rows: Iterable[Row]) -> Iterator[Page]:
    remaining = iter(rows)
    while batch := list(itertools.islice(remaining, PAGE_ROWS)):
        yield Page(len(batch), zlib.compress("\n".join(map(to_json, batch)).encode(), 1))
