"""Damaged files give a sound result or an InputError, and nothing else."""

import datetime
import gzip
import io
import json
import os
import random
import zipfile

import numpy as np
import openpyxl
import pytest

from tests.readers.samples import CMA, TRACKS, tarred, zipped
from withstand.errors import InputError
from withstand_analyses.registry import find_kind

ROUNDS = int(os.environ.get("WITHSTAND_FUZZ_ROUNDS", "120"))
PIECES = [
    *(bytes([byte]) for byte in b"\0\n\r\t \"',;|#-+.:/09eT%\xff\x81\xe9"),
    *(
        text.encode()
        for text in ("", "1e999", "nan", "9" * 30, "-0", "²", "٣", "年", "\u2028", "date", "speed", "24:00", "\n\n,,")
    ),
]
STATIONS = {
    "daily": "A title (m/s)\ndate,station,speed,gust,direction\n13/01/2020,A,4.5,9,NE\n"
    "14/01/2020,A,7,,270\n15/01/2020,A,0,1,C\n",
    "hourly": "time;風速 (km/h)\n2020-01-01T01:00+08:00;4,5\n2020-01-01T02:00+08:00;7\n2020-01-01 03:00:00;9 ]\n",
    "split": "year month day hour minute speed_kn\n109 1 31 23 30 5\n109 Feb 1 0 0 99\n109 2 1 24 0 7\n",
    "months": "knots\nYear,1,2,3,4,5,6,7,8,9,10,11,12\n2540" + ",21" * 12 + "\n2541" + ",30" * 12,
    "knmi": "# STN,YYYYMMDD,HH,DD,FH,FX\n1,20200101,23,990,50,90\n1,20200101,24,0,60,\n",
    "isd": 'STATION,DATE,WND,OC1\n1,2003-01-01T00:53:00,"140,5,N,0052,5","0113,1"\n'
    '1,2003-01-01T01:53:00,"999,9,9,9999,9",\n',
    "isd-fixed": "000000000199999200301010100 +10000+010000FM-15+001099999V0201405N00525\n" * 2,
    "ghcn-days": "XXW00000001,20200201,WSF5,125,,,W,\nXXW00000001,20200201,WDF5,130,,,W,\n",
    "ghcn-months": "XXW00000001202002WSF5" + "  125  W" * 31,
}
OPTIONS = [
    {}, {}, {}, {"unit": "m/s"}, {"date_order": "mdy", "calendar": "roc"},
    {"time_column": "year,month,day", "station": "A"},
    {"speed_column": "2", "time_column": "1", "unit": "kn"}, {"encoding": "big5", "decimal": ","},
    {"encoding": "utf-16"},
    {"gust_column": "date", "direction_column": "date"}, {"calendar": "buddhist", "missing_value": 7.0},
]  # fmt: skip


def damage(data, chance):
    data = bytearray(data)
    for _ in range(chance.choice([1, 1, 2, 4])):
        at, span = chance.randrange(len(data) + 1), chance.choice([0, 0, 1, 1, 3, 12, 10**6])
        start = chance.randrange(len(data) + 1)
        data[at : at + span] = chance.choice([*PIECES, data[start : start + 40], data[start : start + 4], b""])
    return bytes(data)


def workbook_parts():
    book = openpyxl.Workbook()
    book.active.append(["date", "speed (m/s)"])
    for day in (1, 2, 3):
        book.active.append([datetime.date(2020, 1, day), day * 1.5])
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as archive:
        return {name: archive.read(name) for name in archive.namelist() if "docProps" not in name}


def survives(kind_id, data, options):
    """Whether the file was accepted."""
    kind = find_kind(kind_id)
    try:
        content = kind.read(data, "fuzz", options)
    except InputError as error:
        assert len(str(error).encode()) < 5000
        return False
    json.dumps(kind.summarise(content), allow_nan=False, ensure_ascii=False).encode()
    if kind_id == "station-record":
        assert (content.speed_m_s >= 0).all() and (content.speed_m_s <= 120).all()
        assert (np.diff(content.time).astype(int) > 0).all()
        assert len(content.time) + sum(content.reading.dropped.values()) == content.reading.rows
    else:
        for track in content.tracks:
            assert (np.abs(track.latitude) <= 90).all() and np.isfinite(track.longitude).all()
            assert (np.diff(track.time_utc).astype(int) > 0).all()
    return True


def fuzz(kind_id, original, mutate=damage):
    assert survives(kind_id, original, {})
    for seed in range(ROUNDS):
        chance = random.Random(seed)
        data, options = mutate(original, chance), chance.choice(OPTIONS) if kind_id == "station-record" else {}
        try:
            survives(kind_id, data, options)
        except Exception as error:
            error.add_note(f"seed {seed}, options {options}, file {data[:600]!r}")
            raise


@pytest.mark.parametrize("name", STATIONS)
def test_stations(name):
    fuzz("station-record", STATIONS[name].encode())


@pytest.mark.parametrize("name", TRACKS)
def test_tracks(name):
    fuzz("best-track", TRACKS[name].encode())


@pytest.mark.parametrize(
    "pack", [zipped, lambda files: tarred(files)[:2048], lambda files: gzip.compress(files["a"], mtime=0)]
)
def test_archives(pack):
    fuzz("best-track", pack({"a": CMA.encode()}))


@pytest.mark.parametrize("part", ["xl/worksheets/sheet1.xml", "xl/workbook.xml", None])
def test_workbooks(part):
    parts = workbook_parts()
    inside = lambda _, chance: zipped(parts | {part: damage(parts[part], chance)})  # noqa: E731
    fuzz("station-record", zipped(parts), inside if part else damage)
