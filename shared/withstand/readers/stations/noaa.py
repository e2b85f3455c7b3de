"""NOAA's layouts that have no header, rewritten as the CSV that NOAA also publishes."""

import calendar
import io
import re
from collections.abc import Iterator

from withstand.errors import InputError, LimitError
from withstand.messages import Message
from withstand.readers.archives import File
from withstand.readers.stations.formats import GHCN
from withstand.readers.stations.ledger import NothingToRead
from withstand.readers.text import blocks

MAX_DAYS = 300_000

_ISD = rb"\d{4}\w{6}\d{5}\d{12}.[-+]\d{5}[-+]\d{6}"
_GHCN_MONTHS = rb"[A-Z]{2}[\w-]{9}\d{6}[A-Z]\w{3}[- \d]{5}"
_GHCN_DAYS = rb"[A-Z]{2}[\w-]{9},\d{8},[A-Z]\w{3},-?\d"
_ELEMENTS = [name.upper() for speed, series in GHCN.series.items() for name in (speed, series.direction or "")]


def as_table(file: File) -> bytes:
    """Any other file is returned as it is."""
    if re.match(_ISD, file.data):
        return _isd(file)
    if re.match(_GHCN_MONTHS, file.data):
        return _ghcn(file, _months(file))
    if re.match(rb"(?:ID,DATE,ELEMENT,[\w,]{1,80}\r?\n)?" + _GHCN_DAYS, file.data):
        return _ghcn(file, _days(file))
    return file.data


def _lines(file: File) -> Iterator[tuple[int, str]]:
    numbered = (pair for first, lines in blocks(file.data, file.name, "ascii") for pair in enumerate(lines, first))
    return ((number, line.replace('"', " ")) for number, line in numbered if line.strip())


def _isd(file: File) -> bytes:
    out = io.BytesIO(b"")
    out.write(b"STATION,DATE,WND,OC1\n")
    for number, line in _lines(file):
        if len(line) < 70 or "," in line[:70]:
            raise InputError(
                Message("station.damaged-isd", "This ISD record is damaged or cut short."), file=file.name, line=number
            )
        gust = re.search(r"OC1(\d{4})(\w)", line[105:].split("REM")[0])
        wind = ",".join((line[60:63], line[63], line[64], line[65:69], line[69]))
        out.write(f'{line[4:15]},{line[15:27]},"{wind}","{",".join(gust.groups()) if gust else ""}"\n'.encode())
    return out.getvalue()


Value = tuple[str, str, str, str, str]  # station, day, element, value, quality flag


def _months(file: File) -> Iterator[Value]:
    for number, line in _lines(file):
        if line[17:21] not in _ELEMENTS:
            continue
        if len(line) < 266 or "," in line or not re.fullmatch(r"[12]\d{3}(?:0[1-9]|1[0-2])", line[11:17]):
            raise InputError(
                Message("station.damaged-ghcn", "This GHCN-Daily record is damaged or cut short."),
                file=file.name,
                line=number,
            )
        for day in range(calendar.monthrange(int(line[11:15]), int(line[15:17]))[1]):
            cell = line[21 + 8 * day : 29 + 8 * day]
            yield line[:11], f"{line[11:17]}{day + 1:02}", line[17:21], cell[:5], cell[6:7]


def _days(file: File) -> Iterator[Value]:
    for number, line in _lines(file):
        cells = line.split(",")
        if len(cells) < 4:
            raise InputError(
                Message("station.damaged-ghcn", "This GHCN-Daily record is damaged or cut short."),
                file=file.name,
                line=number,
            )
        if cells[2] in _ELEMENTS:
            yield cells[0], cells[1], cells[2], cells[3], "".join(cells[5:6])


def _ghcn(file: File, values: Iterator[Value]) -> bytes:
    days: dict[tuple[str, str], dict[str, str]] = {}
    for station, day, element, value, quality in values:
        days.setdefault((station[:20], day[:20]), {})[element] = f'{value[:10]},",{quality.strip()[:1]},"'
        if len(days) > MAX_DAYS:
            raise LimitError(
                Message(
                    "station.too-many-days",
                    "Has more than the limit of {most:,} days. Upload one station.",
                    most=MAX_DAYS,
                ),
                file=file.name,
            )
    present = [element for element in _ELEMENTS if any(element in day for day in days.values())]
    if not any(element.lower() in GHCN.series for element in present):
        raise NothingToRead(
            Message("station.ghcn-without-wind", "This GHCN-Daily station has no wind speeds."), file=file.name
        )
    rows = [",".join(["STATION", "DATE", *(f"{element},{element}_ATTRIBUTES" for element in present)])]
    rows += [",".join([*key, *(day.get(element, ",") for element in present)]) for key, day in days.items()]
    return "\n".join(rows).encode()
