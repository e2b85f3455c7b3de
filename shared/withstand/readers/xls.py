"""Reads Excel's old binary workbooks. Pure Python does it, since a false size in one can abort a compiled reader."""

import io
from collections.abc import Iterator
from typing import Any

from withstand.errors import InputError
from withstand.messages import Message


def xls_sheets(data: bytes, name: str) -> Iterator[tuple[str, int, Iterator[list[Any]]]]:
    """Each visible sheet's name, the cells that it spans, and its rows."""
    import olefile
    import xlrd

    # xlrd would open the container itself, but follows a damaged one's chain of sectors for ever.
    with olefile.OleFileIO(io.BytesIO(data)) as container:
        if container.exists("EncryptedPackage"):
            raise InputError(
                Message("workbook.password", "The workbook has a password. Save it without one."), file=name
            )
        part = next((part for part in ("Workbook", "Book") if container.exists(part)), None)
        if part is None or container.get_size(part) > len(data):
            raise InputError(
                Message(
                    "workbook.other-office-file", "This Office file is not a workbook. Save the table as xlsx or CSV."
                ),
                file=name,
            )
        stream = container.openstream(part).read()
    if stream[:1] != b"\x09":
        raise ValueError("it has no first record")
    book = xlrd.open_workbook(file_contents=stream, on_demand=True, ragged_rows=True, logfile=io.StringIO())

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment - moment.replace(hour=0, minute=0, second=0, microsecond=0) if cell.value < 1 else moment
        return "" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        rows = (list(map(value, row)) + [""] * (sheet.ncols - len(row)) for row in sheet.get_rows())
        yield sheet.name, 0 if sheet.visibility else sheet.nrows * sheet.ncols, rows
        book.unload_sheet(index)
