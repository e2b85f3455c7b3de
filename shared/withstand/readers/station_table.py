"""A table of stations for a map: each one's position, and its annual maxima or their statistics."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from withstand.cautions import Caution
from withstand.errors import InputError
from withstand.extremes.methods import FEWEST_MAXIMA
from withstand.messages import Message, series
from withstand.readers._reasons import reason_of
from withstand.readers.layout import bare_name
from withstand.readers.records import Record, Records, read_records
from withstand.readers.stations import names
from withstand.readers.text import shown
from withstand.readers.units import SPEED_UNITS, units_in

MOST_ROWS = 100_000
_FEWEST_STATIONS, _MOST_NAMED = 3, 8
_MISSING_FROM = 999  # as in 999.9 and 9999
_YEAR = re.compile(r"(1[89]|2[0-5])\d\d")  # Buddhist years too
_NAMES = {
    "id": "id stationid code stationcode wmo wmoid 站号 站號 区站号 รหัสสถานี",
    "name": "name station stationname site city 站名 名称 名稱 測站 测站 地点 สถานี ชื่อสถานี ชื่อ",
    "latitude": "latitude lat latitudedeg 纬度 緯度 ละติจูด",
    "longitude": "longitude lon long lng longitudedeg 经度 經度 経度 ลองจิจูด",
    "mean": "mean average 平均 平均值 ค่าเฉลี่ย",
    "sd": "sd std stdev standarddeviation 标准差 標準差 ส่วนเบี่ยงเบนมาตรฐาน",
    "years": "years n count 年数 年數 จำนวนปี",
    # A bare "height" is as often the ground's above the sea.
    "height": "anemometerheight anemometerheightm mastheight mastheightm 风速仪高度 風速計高度",
}
_ROLES = {bare_name(name): role for role, spellings in _NAMES.items() for name in spellings.split()}
_STATISTICS = ("mean", "sd", "years")
Station = dict[str, Any]


@dataclass(frozen=True)
class StationTable:
    stations: list[Station]  # speeds are in the table's own unit
    unit: str | None  # a key of SPEED_UNITS, if the header states one
    columns: list[str]  # those that were read
    other_columns: list[str]
    warnings: list[str]


def read_station_table(data: bytes, name: str, options: Mapping[str, Any] | None = None) -> StationTable:
    """A row for each station, with a column for each year or with mean, sd and years; or a row for each of its years.

    `options` may hold `encoding`, `decimal` and `sheet`.
    """
    records = read_records(data, name, lambda column: _role(column) is not None, MOST_ROWS, options or {})
    for row in records.damaged:
        raise InputError(row.reason, file=records.file, line=row.line)
    columns = _columns(records)
    speeds = _speed_columns(records, columns)
    stations: dict[str, Station] = {}
    seen: set[tuple[str, str]] = set()
    marks = 0
    for record in records.rows:
        try:
            key, station = _station(records, record, columns)
            if (slot := (key, record.cells.get(columns.get("year", ""), ""))) in seen:
                raise ValueError(_second_row(key, year=slot[1]))
            seen.add(slot)
            own = stations.setdefault(key, station)
            if any(own.get(fact) != value for fact, value in station.items()):
                raise ValueError(
                    Message(
                        "station-table.station-moves",
                        "{station} has another position or anemometer than in its first row.",
                        station=shown(key),
                    )
                )
            if "mean" in columns:
                own |= {role: _needed(records, record, columns[role]) for role in _STATISTICS}
                continue
            values = [value for column in speeds if not math.isnan(value := records.number(record, column))]
        except ValueError as fault:
            raise InputError(reason_of(fault), file=records.file, line=record.line) from None
        maxima = [value for value in values if 0 < value < _MISSING_FROM]
        marks += len(values) - len(maxima)
        own.setdefault("annual_maxima", []).extend(maxima)

    short = [
        key for key, own in stations.items() if own.get("years", len(own.get("annual_maxima", ()))) < FEWEST_MAXIMA
    ]
    kept = [own for key, own in stations.items() if key not in short]
    if len(kept) < _FEWEST_STATIONS:
        reason = Message(
            "station-table.too-few-stations",
            "A map needs {fewest_stations} stations with {fewest_years} years each. This table has {stations}.",
            fewest_stations=_FEWEST_STATIONS,
            fewest_years=FEWEST_MAXIMA,
            stations=len(kept),
        )
        raise InputError(reason, file=records.file)
    read = [column for column in records.header if column in columns.values()]
    unread = [column for column in records.header if column not in read]
    warnings: list[str] = []
    if short:
        warnings.append(
            Caution.check(
                "station-table.short-records-left-out",
                "Left out for having under {fewest_years} years: {stations}.",
                fewest_years=FEWEST_MAXIMA,
                stations=_listed(short),
            )
        )
    if marks:
        warnings.append(
            Caution.check(
                "station-table.speeds-taken-as-missing",
                "Speeds of 0 or less, or of {missing_from} or more, were taken as missing: {count:,}.",
                missing_from=_MISSING_FROM,
                count=marks,
            )
        )
    return StationTable(kept, _unit(records, speeds), read, unread, warnings)


def _second_row(station: str, year: str) -> Message:
    if year:
        return Message(
            "station-table.repeated-year", "{station} has a second row for {year}.", station=shown(station), year=year
        )
    return Message("station-table.repeated-station", "{station} has a second row.", station=shown(station))


def _role(column: str) -> str | None:
    """A year's column is its own role."""
    bare = bare_name(column)
    if _YEAR.fullmatch(bare):
        return bare
    return _ROLES.get(bare) or names.time_role(column) or ("speed" if names.is_speed(column) else None)


def _columns(records: Records) -> dict[str, str]:
    """The column of each role."""
    columns: dict[str, str] = {}
    for column in records.header:
        if (role := _role(column)) in columns:
            reason = Message(
                "station-table.two-columns",
                "Both {first} and {second} seem to hold the {role}. Remove one.",
                first=shown(columns[role]),
                second=shown(column),
                role=role,
            )
            raise InputError(reason, file=records.file)
        if role:
            columns[role] = column
    if not ({"latitude", "longitude"} <= columns.keys() and columns.keys() & {"name", "id"}):
        raise InputError(
            Message(
                "station-table.missing-columns", "A table of stations needs columns for name, latitude and longitude."
            ),
            file=records.file,
        )
    return columns


def _speed_columns(records: Records, columns: Mapping[str, str]) -> list[str]:
    years = [role for role in columns if _YEAR.fullmatch(role)]
    rest = columns.keys() - {"id", "name", "latitude", "longitude", "height"}
    if years and rest == set(years):
        return [columns[year] for year in years]
    if rest == set(_STATISTICS):
        return [columns["mean"], columns["sd"]]
    if rest == {"year", "speed"} and (names.is_maximum(columns["speed"]) or not names.is_mean(columns["speed"])):
        return [columns["speed"]]
    reason = Message(
        "station-table.unknown-layout",
        "Give the annual maxima in just one way: a column for each year; columns year and speed; or columns mean, sd "
        "and years.",
    )
    if rest:
        present = _listed([columns[role] for role in columns if role in rest])
        reason = Message("station-table.mixed-layout", "{advice} It has {columns}.", advice=reason, columns=present)
    raise InputError(reason, file=records.file)


def _station(records: Records, record: Record, columns: Mapping[str, str]) -> tuple[str, Station]:
    labels = {role: cell for role in ("id", "name") if (cell := record.cells.get(columns.get(role, "")))}
    if not labels:
        raise ValueError(Message("station-table.no-name", "The station has no name."))
    latitude, longitude = (_needed(records, record, columns[role]) for role in ("latitude", "longitude"))
    if abs(latitude) > 90 or not -180 <= longitude <= 360:
        raise ValueError(
            Message(
                "station-table.bad-position",
                "{latitude:g}, {longitude:g} is no latitude and longitude. They may be swapped.",
                latitude=latitude,
                longitude=longitude,
            )
        )
    station: Station = labels | {"latitude": latitude, "longitude": longitude}
    if "height" in columns and re.search(r"\b(ft|feet)\b", columns["height"].lower()):
        raise ValueError(Message("station-table.height-in-feet", "Give the anemometer's height in metres."))
    if not math.isnan(height_m := records.number(record, columns.get("height"))):
        station["anemometer"] = {"height_m": height_m}
    return " ".join(labels.values()), station


def _needed(records: Records, record: Record, column: str) -> float:
    if math.isnan(value := records.number(record, column)):
        raise ValueError(Message("station-table.missing-cell", "{column} is missing.", column=column))
    return value


def _unit(records: Records, speeds: list[str]) -> str | None:
    stated = {unit for column in speeds for unit in units_in(column)}
    if len(stated) > 1 or not stated <= SPEED_UNITS.keys():
        reason = Message(
            "station-table.unusable-units",
            "The speeds are in {units: and }. Give them all in one of {known_units:, }.",
            units=sorted(stated),
            known_units=list(SPEED_UNITS),
        )
        raise InputError(reason, file=records.file)
    return stated.pop() if stated else None


def _listed(items: list[str]) -> Message:
    names = [shown(item) for item in items[:_MOST_NAMED]]
    if len(items) == len(names):
        return series(names)
    return Message(
        "station-table.and-more", "{names:, } and {count:,} more", names=names, count=len(items) - len(names)
    )
