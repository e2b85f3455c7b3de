"""Reads the sheets of a workbook as tab-separated text, so that one reader serves every table."""

import datetime
import io
import itertools
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from withstand.errors import InputError, LimitError
from withstand.messages import Message
from withstand.readers.archives import DAMAGE, MAX_FILES, XLS_MARK, Allowance
from withstand.readers.xls import xls_sheets

MAX_WORKBOOK_BYTES = 150 * 2**20
MAX_SHEET_CELLS = 5_000_000
MAX_SHEETS = 100

_PLACE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)(\d*)""")
_COUNT = re.compile(rb"""uniqueCount\s*=\s*["'](\d+)""")
_CELL = re.compile(rb"[<:]c[\s>]")
_SHARED = re.compile(rb"""t\s*=\s*["']s["'][^<>]{0,200}>.{0,200}?v>\s*(\d{1,9})""", re.DOTALL)
_BREAKS = str.maketrans('\t\r\n"', "   ”")


def sheets(data: bytes, name: str) -> Iterator[tuple[str, bytes]]:
    """Each visible sheet that has cells: its name, and UTF-8 text in which line n is row n."""
    allowance = Allowance(name, MAX_WORKBOOK_BYTES)
    try:
        for count, (title, cells, rows) in enumerate((xls_sheets if data.startswith(XLS_MARK) else _xlsx)(data, name)):
            if count == MAX_SHEETS:
                raise LimitError(
                    Message("workbook.too-many-sheets", "Has more than the limit of {most} sheets.", most=MAX_SHEETS),
                    file=name,
                )
            _require_span(cells, name)
            if not cells:
                continue
            out = io.BytesIO()
            for row in rows:
                out.write("\t".join(map(_text, row)).encode() + b"\n")
                allowance.require(out.tell())
            allowance.bytes_left -= out.tell()
            yield title, out.getvalue()
    except (InputError, GeneratorExit, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust library is no Exception
        reason = Message(
            "workbook.damaged",
            "The workbook is damaged ({fault}). Save it again, as xlsx or CSV.",
            fault=str(error)[:100],
        )
        raise InputError(reason, file=name) from error


def _xlsx(data: bytes, name: str) -> Iterator[tuple[str, int, Iterator[list[Any]]]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    _check_size(data, name)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in book.sheets_metadata:
        shown = about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible
        sheet = book.get_sheet_by_name(about.name) if shown else None
        if sheet is None or sheet.start is None:
            yield about.name, 0, iter(())
        else:
            yield about.name, sheet.height * sheet.width, sheet.iter_rows()


def _require_span(cells: int, name: str) -> None:
    if cells > MAX_SHEET_CELLS:
        raise LimitError(
            Message(
                "workbook.sheet-too-large",
                "A sheet spans more than the limit of {most:,} cells. Save it as CSV.",
                most=MAX_SHEET_CELLS,
            ),
            file=name,
        )


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        # A fourth decimal keeps a true number from looking like a thousands group.
        text = f"{cell:.15g}"
        return text + "0" if text[-4:-3] == "." and "e" not in text else text
    if isinstance(cell, datetime.datetime):
        return (cell + datetime.timedelta(milliseconds=500)).isoformat(" ", "seconds")
    if isinstance(cell, datetime.timedelta):
        minutes = round(cell.total_seconds() / 60)
        return f"{minutes // 60:02}:{minutes % 60:02}"
    return str(cell).translate(_BREAKS)


def _check_size(data: bytes, name: str) -> None:
    """The library lays a sheet out in full, so one far cell in a tiny file could take all memory."""
    allowance = Allowance(name, MAX_WORKBOOK_BYTES)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            allowance.require(sum(member.file_size for member in members))
            if len(members) > MAX_FILES or any(member.compress_type not in (0, 8) for member in members):
                raise ValueError("its parts are not those of a workbook")
            lengths = [0]
            for member in sorted(members, key=lambda member: "sharedstrings" not in member.filename.lower()):
                with archive.open(member) as stream:
                    part = allowance.read(stream)
                if "sharedstrings" in member.filename.lower():
                    ends = [0, *(found.end() for found in re.finditer(rb"</(?:\w{1,20}:)?si>|si/>", part))]
                    lengths = [end - start for start, end in itertools.pairwise(ends)] or [0]
                # Every cell gets its own copy of a shared text.
                elif max(lengths) * part.count(b"v>") > MAX_WORKBOOK_BYTES:
                    places = (int(found[1]) for found in _SHARED.finditer(part))
                    Allowance(name, MAX_WORKBOOK_BYTES).require(sum(lengths[i] for i in places if i < len(lengths)))
                _require_span(_cells(part), name)
    except InputError:
        raise
    except DAMAGE as error:
        raise InputError(
            Message("workbook.damaged-container", "The workbook is damaged ({fault}).", fault=str(error)[:100]),
            file=name,
        ) from error


def _cells(part: bytes) -> int:
    """An upper bound on the cells that a part makes the library reserve."""
    if b"sheetData" not in part:
        return max((int(count[:20]) for count in _COUNT.findall(part)), default=0)
    rows, columns, placed = part.count(b"row>") // 2, 1, 0
    for start in range(0, len(part), 2**20):
        places = _PLACE.findall(part, start, start + 2**20 + 40)
        if places:
            letters, digits = zip(*places, strict=True)
            placed += len(letters) - letters.count(b"")
            rows = max(rows, *(int(number[:20] or 0) for number in set(digits)))
            for label in set(letters):
                columns = max(columns, sum((code - 64) * 26**i for i, code in enumerate(label.upper()[:9][::-1])))
    if sum(1 for _ in _CELL.finditer(part)) > placed:  # cells with no address follow one another
        columns += max(len(re.findall(rb"[<:]c[\s>/]", row)) for row in part.split(b"row>", MAX_SHEET_CELLS // 4))
        rows += part.count(b"<row")
    return rows * columns
