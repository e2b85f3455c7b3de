"""Tables as CSV, xlsx and GeoJSON. Text never becomes a formula."""

import csv
import io
import itertools
import json
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any

import xlsxwriter

from withstand.errors import LimitError
from withstand.extremes.sectors import sector_names
from withstand.messages import Message
from withstand_analyses.core.pages import PAGE_ROWS
from withstand_http.downloads import file_pieces, require_disk

MAX_XLSX_ROWS = 200_000
_XML_BYTES_A_CELL = 50
_MOST_SPREAD = 72  # a longer list stays in one cell, as JSON
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
_DAMAGE_STATES = ("none", "slight", "moderate", "extensive", "complete")

Rows = Callable[[], Iterator[dict[str, Any]]]  # called twice: once to find the columns, once to write


def csv_file(rows: Rows) -> Iterator[bytes]:
    columns, plain = _survey(rows)
    if not plain:
        yield b"\xef\xbb\xbf"  # without the mark, Excel reads Chinese and Thai in a legacy code page
    lines = itertools.chain([list(map(_inert, columns))], (_csv_line(row, columns) for row in rows()))
    while batch := list(itertools.islice(lines, PAGE_ROWS)):
        buffer = io.StringIO()
        csv.writer(buffer).writerows(batch)
        yield buffer.getvalue().encode()


def check_xlsx_rows(count: int) -> None:
    if count > MAX_XLSX_ROWS:
        raise LimitError(
            Message(
                "download.too-many-rows-for-xlsx",
                "An xlsx download holds at most {most:,} rows. Take CSV, or use limit and offset.",
                most=MAX_XLSX_ROWS,
            ),
            field="f",
        )


def xlsx_file(name: str, rows: Rows, notes: Sequence[tuple[str, str]]) -> Iterator[bytes]:
    columns, _ = _survey(rows)
    # The library leaves its own files behind if it fails, so they go in a folder that is removed.
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as file:
        with xlsxwriter.Workbook(file, {"constant_memory": True, "tmpdir": folder}) as book:
            sheet, bold = book.add_worksheet(name[:31]), book.add_format({"bold": True})
            sheet.freeze_panes(1, 0)
            for index, column in enumerate(columns):
                sheet.set_column(index, index, max(12, len(column) + 2))
                sheet.write_string(0, index, column, bold)
            for line, row in enumerate(rows(), 1):
                if line % PAGE_ROWS == 0:
                    require_disk(line * len(columns) * _XML_BYTES_A_CELL)  # the library copies the sheet as it ends
                for index, value in enumerate(map(_flat(row).get, columns)):
                    _write_cell(sheet, line, index, value)
            about = book.add_worksheet("About this result")
            about.set_column(0, 0, 14)
            about.set_column(1, 1, 120, book.add_format({"text_wrap": True}))
            for line, (what, words) in enumerate(notes):
                about.write_string(line, 0, what, bold)
                _write_cell(about, line, 1, words)
        file.seek(0)
        yield from file_pieces(file)


def geojson(rows: Iterator[dict[str, Any]], ending: bytes = b"}") -> Iterator[bytes]:
    """A point for each row. A row without a position stays, with no geometry. `ending` follows the features."""
    yield b'{"type":"FeatureCollection","features":['
    separator = ""
    while batch := list(itertools.islice(rows, PAGE_ROWS)):
        yield (separator + ",".join(json.dumps(_feature(row)) for row in batch)).encode()
        separator = ","
    yield b"]" + ending


def _feature(row: dict[str, Any]) -> dict[str, Any]:
    latitude, longitude = row.get("latitude"), row.get("longitude")
    geometry = None
    if latitude is not None and longitude is not None:
        geometry = {"type": "Point", "coordinates": [longitude - 360 if longitude > 180 else longitude, latitude]}
    return {"type": "Feature", "geometry": geometry, "properties": row}


def _write_cell(sheet: Any, line: int, index: int, value: Any) -> None:
    """By explicit type: the library's own guessing would make formulas and links of text."""
    if isinstance(value, str):
        # The library writes text between these tags as raw XML.
        sheet.write_string(line, index, f"{value} " if value.startswith("<r>") else value)
    elif isinstance(value, bool):
        sheet.write_boolean(line, index, value)
    elif value is not None:
        sheet.write_number(line, index, value)


def _csv_line(row: dict[str, Any], columns: Sequence[str]) -> list[Any]:
    return [_inert(value) if isinstance(value, str) else value for value in map(_flat(row).get, columns)]


def _inert(text: str) -> str:
    is_risky = text.lstrip().startswith(_FORMULA_STARTS) or text.startswith(("\t", "\r"))
    return f"'{text}" if is_risky else text


def _survey(rows: Rows) -> tuple[list[str], bool]:
    """The columns, and whether all text is ASCII. Every row is looked at: a list may be null in the first ones."""
    columns_of: dict[str, dict[str, Any]] = {}
    last_shape = None
    plain = True
    for row in rows():
        cells = _flat(row)
        plain = plain and all(value.isascii() for value in cells.values() if isinstance(value, str))
        shape = (*cells, *map(type, row.values()))
        if shape == last_shape:
            continue
        last_shape = shape
        for name, value in row.items():
            columns_of.setdefault(name, {})
            if value is not None:
                columns_of[name] |= _flat({name: value})
    columns = [column for name, spread in columns_of.items() for column in spread or [name]]
    return columns, plain and all(map(str.isascii, columns))


def _flat(row: dict[str, Any]) -> dict[str, Any]:
    cells: dict[str, Any] = {}
    _add_cells(cells, row.items())
    return cells


def _add_cells(cells: dict[str, Any], values: Iterable[tuple[str, Any]]) -> None:
    """Spread objects and short lists of numbers over columns."""
    for name, value in values:
        if not isinstance(value, (dict, list)):
            cells[name] = value
        elif isinstance(value, dict):
            _add_cells(cells, ((f"{name}_{key}", inner) for key, inner in value.items()))
        elif all(isinstance(item, str) for item in value):
            cells[name] = "; ".join(value)
        elif len(value) > _MOST_SPREAD or dict in map(type, value):
            cells[name] = json.dumps(value, ensure_ascii=False)
        else:
            is_innermost = not isinstance(value[0], list)
            _add_cells(cells, zip(_spread_names(name, len(value), is_innermost), value, strict=True))


@lru_cache(maxsize=1024)
def _spread_names(name: str, count: int, is_innermost: bool) -> list[str]:
    endings: Iterable[Any] = range(1, count + 1)
    if "interval" in name and count == 2 and is_innermost:
        endings = ("low", "high")
    elif name.endswith("state_probabilities") and count == len(_DAMAGE_STATES):
        endings = _DAMAGE_STATES
    elif name.startswith("sector_"):
        endings = sector_names(count)
    return [f"{name}_{ending}" for ending in endings]
