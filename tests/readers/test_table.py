import io
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from withstand.errors import InputError, LimitError
from withstand.readers.cells import AmbiguousNumberError, parse_number
from withstand.readers.table import read_table


def table(text, **options):
    return read_table(text.encode(), "table.csv", **options)


@given(
    values=st.lists(st.tuples(*[st.integers(-(10**6), 10**6)] * 3), min_size=1, max_size=20),
    style=st.sampled_from(
        [(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", "."), ("|", "."), (" ", "."), ("   ", ",")]
    ),
    end=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    codec=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32"]),
    title=st.sampled_from([[], ["Run 7, made up", ""]]),
    footer=st.sampled_from([[], ["", "End of the run"]]),
    expect=st.sampled_from([[], ["alpha"]]),
)
def test_any_way_of_saving_gives_the_same_numbers(values, style, end, codec, title, footer, expect):
    separator, mark = style
    rows = [separator.join(f"{value / 100:.2f}".replace(".", mark) for value in row) for row in values]
    text = end.join([*title, separator.join(["alpha", "beta", "gamma"]), *rows, *footer])
    found = read_table(text.encode(codec), "table", expect=expect)
    assert found.header == ("alpha", "beta", "gamma")
    assert_array_equal(found.matrix(found.header), np.array(values) / 100)


@pytest.mark.parametrize(
    ("cell", "decimal", "value"),
    [("1,234.5", None, 1234.5), ("1.234,5", None, 1234.5), ("1\u00a0234,5", None, 1234.5), ("1,234", ".", 1234),
     ("1,234", ",", 1.234), ("1.234", ",", 1234), ("0,234", None, 0.234), ("−１２", None, -12), ("1.5D+02", None, 150),
     ("๑๒", None, 12), ("***", None, np.nan), ("N/A", None, np.nan)],
)  # fmt: skip
def test_numbers(cell, decimal, value):
    assert_array_equal(parse_number(cell, decimal), value)


@pytest.mark.parametrize("cell", ["inf", "1e999", "1_000", "1.2.3", "12 m", "0x10"])
def test_other_text_is_an_error_that_names_its_place(cell):
    with pytest.raises(InputError) as caught:
        table(f"A title\n\nid,length\n1,5\n\n2,{cell}\n").numbers("length")
    assert (caught.value.line, caught.value.column) == (6, "length")


def test_a_thousands_mark_is_not_guessed():
    with pytest.raises(AmbiguousNumberError):
        parse_number("1,234", None)
    with pytest.raises(InputError, match="thousands"):
        table('id,length\n1,"1,234"\n').numbers("length")
    assert table('id,length,width\n1,"1,234",7.5\n').numbers("length")[0] == 1234


def test_apostrophe_quotes_and_damaged_rows():
    found = table("id,name,length\n1,'O'BRIEN, EAST',5\n2,'6\" PIPE',6\n3,'LOST'\n4,'X',7,8\n5,'',9,,\n")
    assert found.texts("name") == ["O'BRIEN, EAST", '6" PIPE', ""]
    assert [(row.line, row.cells[0]) for row in found.damaged] == [(4, "3"), (5, "4")]
    with pytest.raises(InputError, match="line 4"):
        found.matrix(["length"])


def test_an_unclosed_quote_spoils_only_its_own_row():
    found = table('id,name,length\n1,"open,5\n2,plain,6\n3,"two\nlines",7\n4,"a ""b""",8\n')
    assert [(row.line, row.cells[1]) for row in found.rows()] == [(3, "plain"), (4, "two lines"), (6, 'a "b"')]
    assert [row.line for row in found.damaged] == [2]


def test_repeated_headers_and_empty_rows_are_passed_over():
    found = table("sep=;\na;b\n1;2\n;\na;b\n3;4\n")
    assert_array_equal(found.matrix(["A", "b"]), [[1, 2], [3, 4]])


def test_one_column_with_decimal_commas():
    assert_array_equal(table("moment\n1,5\n2,25\n3,5\n").matrix([0]), [[1.5], [2.25], [3.5]])


def test_line_numbers_hold_across_blocks():
    rows = [f"{i},{i}.5" for i in range(200_000)]
    rows[150_000:150_000] = ["", "7,oops"]
    found = table("\n".join(["a,b", *rows]))
    assert found.column("a")[199_000] == "198999"
    with pytest.raises(InputError) as caught:
        found.numbers("b")
    assert caught.value.line == 150_003


def test_two_columns_of_one_name_are_not_chosen_between():
    with pytest.raises(InputError, match="2 columns"):
        table("id,length,length\n1,2,3\n").numbers("length")


@pytest.mark.parametrize(
    ("data", "words"),
    [(b"", "empty"), (b"\n,,\n", "empty"), (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text"),
     (b"\xd0\xcf\x11\xe0", "xlsx"),
     (b"<!DOCTYPE html>\n<p>Not found", "web page"), (b"a," * 60_000, "limit")],
    ids=range(6),
)  # fmt: skip
def test_what_is_no_table(data, words):
    with pytest.raises(InputError, match=words):
        read_table(data, "file")


def saved(book):
    book.save(out := io.BytesIO())
    return out.getvalue()


def test_sheets_are_not_chosen_between():
    book = openpyxl.Workbook()
    for sheet, value in ((book.active, 1), (book.create_sheet("Second"), 2)):
        sheet.append(["a", "b"])
        sheet.append([value, value])
    with pytest.raises(InputError, match="Second"):
        read_table(saved(book), "book.xlsx")
    assert read_table(saved(book), "book.xlsx", sheet="second").texts("b") == ["2"]


def test_a_far_cell_is_refused_before_the_sheet_is_laid_out():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    with pytest.raises(LimitError, match="cells"):
        read_table(saved(book), "book.xlsx")


def test_one_long_text_shared_by_many_cells_is_refused(monkeypatch):
    monkeypatch.setattr("withstand.readers.workbook.MAX_WORKBOOK_BYTES", 2**20)
    book = openpyxl.Workbook()
    for _ in range(60):
        book.active.append(["x" * 30_000])
    with pytest.raises(LimitError, match="1 MB"):
        read_table(saved(book), "book.xlsx")


def test_a_workbook_that_unpacks_too_far_is_refused(monkeypatch):
    monkeypatch.setattr("withstand.readers.workbook.MAX_WORKBOOK_BYTES", 2**20)
    data = io.BytesIO(saved(openpyxl.Workbook()))
    with zipfile.ZipFile(data, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * 2**21)
    with pytest.raises(LimitError, match="1 MB"):
        read_table(data.getvalue(), "book.xlsx")
