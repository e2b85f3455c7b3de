"""Finds, from the top of a table, its separator, its header and the titles above it."""

import csv
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace

from withstand.readers.cells import decimal_mark, is_missing, plain

SPACES, GAPS, NONE = " ", "  ", "\0"  # any white space; two spaces or more; a single column
SAMPLE_LINES = 400

_VALUE = re.compile(
    r"[-+−'(]?[.,]?\d[-+\d.,:/ eETZ年月日时時分]*(?:[\])*#]|[AaPp][Mm])?|\d{1,2}[- ]\w{3,9}\.?[- ,]+\d{2,4}.*"
)
_UNIT = re.compile(
    r"[(\[].*[)\]]|(?:in )?(?:0[.,]1 ?)?(?:m/s(?:ec)?|m s-1|km/hr?|kph|mph|kts?|kn|knots?|deg\w*|°\w?|%"
    r"|mb|hpa|k?pa|mm|[kn]?m|nmile"
    r"|s|sec|ms|hz|g|[km]?n[-.·* ]?m?|utc|[ymdhs]{2,4}(?:[-/:. ][ymdhs]{2,4})+|-)",
    re.IGNORECASE,
)
_RULE = re.compile(r"[-=_+|:\s,;]*")
_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")


@dataclass(frozen=True)
class Layout:
    separator: str
    single_quotes: bool = False
    header: tuple[str, ...] = ()
    units: tuple[str, ...] = ()
    header_line: int = 0
    first_line: int = 1  # the first line that may hold data
    titles: tuple[str, ...] = ()
    decimal: str | None = None
    hits: int = 0  # how many of the header's names the caller expected

    def requoted(self, line: str) -> str:
        """The National Bridge Inventory quotes with apostrophes, and does not escape the one in O'BRIEN."""
        if not self.single_quotes or "'" not in line:
            return line
        return _apostrophes(self.separator).sub(lambda cell: '"' + cell[1].replace('"', '""') + '"', line)

    def split(self, line: str) -> list[str]:
        if self.separator == GAPS:
            return re.split(r"\s{2,}|\t", line.strip())
        if self.separator == SPACES:
            return [cell.strip('"') for cell in re.findall(r'"[^"]{0,500}"|\S+', line)] if '"' in line else line.split()
        if self.separator == NONE:
            return [line.strip().strip('"')]
        line = self.requoted(line)
        if '"' not in line:
            return line.split(self.separator)
        return next(csv.reader([line[:131_000]], delimiter=self.separator, skipinitialspace=True))


def _apostrophes(separator: str) -> re.Pattern[str]:
    mark = re.escape(separator)
    return re.compile(rf"(?<![^{mark}])'(.{{0,250}}?)'(?={mark}|$)")


def simple_name(name: str) -> str:
    """A column's name without case, spaces or punctuation, for comparing."""
    return re.sub(r"[^\w\u0e00-\u0e7f]|_", "", plain(name).casefold())


def bare_name(name: str) -> str:
    """As `simple_name`, and without a unit in brackets."""
    return simple_name(_BRACKETS.sub("", plain(name)))


def is_value(cell: str) -> bool:
    return len(cell) < 60 and _VALUE.fullmatch(cell) is not None


def is_rule(line: str) -> bool:
    """An empty row, or a line of dashes."""
    return _RULE.fullmatch(line) is not None


def join_quoted(lines: list[str], separator: str = r"[,;\t|]") -> list[str]:
    """Joins a quoted cell that runs over a few lines, leaving empty lines so that line numbers hold."""
    opens = re.compile(rf'(?:^|{separator})"(?:[^"]|"")*$')
    closes = re.compile(rf'(?:[^"]|"")*"(?:{separator}|$)')
    lines = list(lines)
    for start in range(len(lines)):
        line = lines[start]
        if line.count('"') % 2 and len(line) < 5000 and opens.search(line):
            end = next((end for end in range(start + 1, min(start + 6, len(lines))) if '"' in lines[end]), None)
            if end is not None and closes.match(lines[end]):
                lines[start : end + 1] = [" ".join(lines[start : end + 1])] + [""] * (end - start)
                if lines[start].count('"') % 2:  # a later cell of the same row runs on too
                    lines[start], lines[end] = "", lines[start]
    return lines


def find_layout(lines: list[str], expected: Callable[[str], bool], separator: str | None = None) -> Layout | None:
    """None if there is nothing but empty lines."""
    sample, size = [], 0
    for number, line in enumerate(join_quoted(lines[: 50 * SAMPLE_LINES]), 1):
        stated = re.fullmatch(r'"?sep=([,;\t|])"?[,;\t]*', line, re.IGNORECASE) if number == 1 else None
        if stated:
            separator = stated[1]
        elif not is_rule(line):
            sample.append((number, line))
            size += len(line)
            if len(sample) == SAMPLE_LINES or (size > 60_000 and len(sample) > 100) or size > 300_000:
                break
    if not sample:
        return None
    tried = []
    for mark in [separator] if separator else ["\t", ";", "|", ",", GAPS, SPACES, NONE]:
        if separator or mark == NONE or any(mark in line for _, line in sample):
            tried.append(_try(mark, sample, expected))
            if tried[-1][0] >= (True, 2, True):
                break
    return max(tried, key=lambda attempt: attempt[0])[1]


def _try(
    separator: str, sample: list[tuple[int, str]], expected: Callable[[str], bool]
) -> tuple[tuple[bool, int, bool], Layout]:
    """The layout under one separator, and its merit: it fits the rows; names expected; it has a header."""
    quoted = (
        sum(bool(_apostrophes(separator).search(line[:2000])) for _, line in sample) if separator.strip(" \0") else 0
    )
    layout = Layout(separator, single_quotes=quoted > len(sample) / 4)
    rows = [[cell.strip() for cell in layout.split(line)] for _, line in sample]
    values = [sum(map(is_value, row)) for row in rows]
    widths = Counter(len(row) for row, count in zip(rows, values, strict=True) if count) or Counter(map(len, rows))
    width = widths.most_common(1)[0][0]
    at, hits = _header(rows, values, width, expected, separator)
    if at is None:
        first = next((i for i, row in enumerate(rows) if len(row) == width and 2 * values[i] >= _filled(row)), 0)
        header, units, start, top = [str(i + 1) for i in range(width)], [], first, first
    else:
        header, top = [rows[at][0].lstrip("#% "), *rows[at][1:]], at
        if separator in (SPACES, GAPS):
            header = _spaced_header(header)
        last = at
        while last + 1 < min(len(rows), at + 4) and _continues_header(rows[at], rows[last + 1]):
            last += 1
            header = [f"{name} {more}".strip() for name, more in zip(header, rows[last], strict=False)]
        units = rows[last + 1] if last + 1 < len(rows) and _is_units(rows[last + 1]) else []
        start = last + 1 + bool(units)
        while len(header) > width and not header[-1]:
            header.pop()
    body = rows[start:]
    fitting = sum(len(row) == len(header) or (len(row) > 1 and _extent(row) <= len(header)) for row in body)
    fits = fitting >= len(body) / 2 and (len(header) > 1 or separator == NONE) and (any(values[start:]) or hits > 0)
    layout = replace(
        layout,
        header=tuple(header),
        units=tuple((units + [""] * len(header))[: len(header)]),
        header_line=0 if at is None else sample[at][0],
        first_line=sample[start][0] if at is None else sample[start - 1][0] + 1,
        titles=tuple(line.strip(' \t,;"') for _, line in sample[:top]),
        decimal=decimal_mark(["\0".join(row) for row in body]),
        hits=hits,
    )
    if separator == NONE:  # any line is one cell, so that proves nothing unless the cells are values
        fits = (
            fits
            and sum(bool(re.fullmatch(r"[-+\d]*[.,]?\d*(?:[eE][-+]?\d+)?", row[0])) for row in body) > len(body) / 2
        )
        hits = min(hits, fits)
    return (fits, hits, at is not None), layout


def _header(
    rows: list[list[str]], values: list[int], width: int, expected: Callable[[str], bool], separator: str
) -> tuple[int | None, int]:
    """The row of names: the most expected ones, then the longest run of data beneath."""
    run = [0] * (len(rows) + 1)
    for i in reversed(range(len(rows))):
        run[i] = run[i + 1] + 1 if values[i] else run[i + 1] if _is_units(rows[i]) else 0
    best, best_merit, data_rows, narrow = None, (0, 0, 0), 0, None
    for i, row in enumerate(rows):
        names = _spaced_header([row[0].lstrip("#% "), *row[1:]]) if separator in (SPACES, GAPS) else row
        filled = _filled(names)
        months = ",1,2,3,4,5,6,7,8,9,10,11,12," in ",".join(
            cell.lstrip("0").rstrip("月월") for cell in [*names[:16], ""]
        )
        if 2 * values[i] >= filled and not (months and not is_value(row[0])):
            data_rows += len(row) == width and filled > width / 2
            if data_rows > 30 and best is not None:
                break
            continue
        if len(names) < width and _extent(rows[min(i + 2, len(rows) - 1)]) > len(names):
            # Too few names for the rows: a title, unless no better header turns up. Decimal commas do this.
            if run[i + 1] and separator in (",", SPACES) and sum(map(expected, names[:50])) > 1 and narrow is None:
                narrow = i
            continue
        if (separator in (SPACES, GAPS) and len(names) != width) or (filled < 2 and width > 2):
            continue
        hits = sum(expected(cell.lstrip("#% ")) for cell in names[:1000] if 0 < len(cell) < 200)
        if not hits and ((values[i] and not months) or (i and _is_units(row)) or (any(values) and not run[i + 1])):
            continue
        merit = (hits, 1 + (run[i + 1] if not hits else bool(run[i + 1])), filled)
        if merit > best_merit and (best is None or row != rows[best]):
            best, best_merit = i, merit
    return (narrow, 2) if best is None and narrow is not None else (best, best_merit[0])


def _spaced_header(cells: list[str]) -> list[str]:
    """With spaces between columns, `speed (m/s)` is still one name."""
    names: list[str] = []
    for cell in filter(None, cells):
        if names and cell[0] in "([":
            names[-1] += f" {cell}"
        else:
            names.append(cell)
    return names


def _continues_header(header: list[str], row: list[str]) -> bool:
    """JMA repeats a name over several columns, and tells them apart in the rows beneath."""
    repeats = len(set(filter(None, header))) < _filled(header)
    return repeats and len(row) == len(header) and not row[0] and not any(map(is_value, row)) and not _is_units(row)


def _is_units(row: list[str]) -> bool:
    cells = [cell for cell in row if cell and cell != "1"]
    units = sum(len(cell) < 40 and not is_missing(cell) and _UNIT.fullmatch(plain(cell)) is not None for cell in cells)
    return units > 0 and 2 * units >= len(cells) and not any(map(is_value, cells))


def _filled(row: list[str]) -> int:
    return len(row) - row.count("")


def _extent(row: list[str]) -> int:
    return next((i for i in range(len(row), 0, -1) if row[i - 1]), 0)
