"""Chooses a station table's columns of speed, gust and direction, and the station among several."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from withstand.errors import InputError, LimitError
from withstand.readers.cells import plain
from withstand.readers.layout import bare_name, is_value, simple_name
from withstand.readers.stations import names
from withstand.readers.stations.formats import Format, Series
from withstand.readers.stations.options import StationOptions
from withstand.readers.table import Table
from withstand.readers.text import shown
from withstand.readers.units import units_in

_MOST_STATIONS = 20_000


@dataclass(frozen=True)
class WindColumns:
    speed: int
    direction: int | None
    gust: int | None
    series: Series


def choose_columns(
    table: Table, known: Format, taken: set[int], sub_daily: bool, options: StationOptions, warnings: list[str]
) -> WindColumns:
    """`taken` are the columns of the time."""
    free = [place for place in range(len(table.header)) if place not in taken]
    own = [place for name in known.series if (place := table.find(name)) is not None]
    speeds = own or [place for place in free if names.is_speed(table.label(place))]
    speeds = [place for place in speeds if _has_numbers(table, place)] or speeds
    if options.speed_column:
        speed = table.index(options.speed_column, "speed_column")
        if speed in taken or names.is_direction(table.label(speed)) or _is_other_element(table, known, speed):
            reason = f"{shown(table.header[speed])} holds no wind speeds."
            raise InputError(reason + (f" These do: {table.listing(speeds)}." if speeds else ""), field="speed_column")
    else:
        speed = speeds[0] if own else _best_speed(table, speeds, sub_daily) if speeds else _only_numbers(table, free)
    label = table.label(speed)
    series = known.series.get(bare_name(table.header[speed]))
    if series is None:
        mean = names.is_mean(label if speeds else " ".join(table.titles[:3]))
        series = Series(_averaging(label), is_mean=mean and not _averaging(label))
        gusts = [place for place in speeds if names.is_gust(table.header[place]) and not names.is_gust(label)]
        gust = gusts[0] if len(gusts) == 1 else None
        direction = None if options.direction_column else _direction(table, speed, free, warnings)
    else:
        gust, direction = (table.find(name) if name else None for name in (series.gust, series.direction))
    others = [place for place in speeds if place != speed]
    if others and not options.speed_column:
        warnings.append(
            f"The speeds are those of {shown(table.header[speed])}. To use {table.listing(others)}, set speed_column."
        )
    direction = _option(table, options.direction_column, "direction_column", direction)
    if (
        options.direction_column
        and direction is not None
        and known.name != "ISD"
        and direction in (speed, *own, *taken)
    ):
        raise InputError(f"{shown(table.header[direction])} holds no directions.", field="direction_column")
    return WindColumns(speed, direction, _option(table, options.gust_column, "gust_column", gust), series)


def _option(table: Table, given: str | None, option: str, default: int | None) -> int | None:
    return default if given is None else None if given.lower() == "none" else table.index(given, option)


def _is_other_element(table: Table, known: Format, place: int) -> bool:
    name = table.header[place]
    return bool(known.series) and bare_name(name) not in known.series and not names.is_speed(name)


def _has_numbers(table: Table, place: int) -> bool:
    return any(re.search(r"(?:^|\0)\s*[+.,]?\d", run) for run in table.column(place).runs)


def _best_speed(table: Table, places: list[int], sub_daily: bool) -> int:
    """The highest sustained wind; else the plain speed; and a gust before a mean over a day or more."""

    def merit(place: int) -> int:
        name = table.header[place]
        if names.is_gust(name):
            return 1
        if re.search(r"\d ?[ap]m\b", name.lower()):  # a reading at a fixed hour
            return 0
        return 3 if names.is_maximum(name) else 0 if names.is_mean(name) and not sub_daily else 2

    merits = [merit(place) for place in places]
    best = [place for place, own in zip(places, merits, strict=True) if own == max(merits)]
    if len(best) > 1:
        reason = f"Several columns may hold the speed: {table.listing(best)}. Name one in speed_column."
        raise InputError(reason, field="speed_column", file=table.file, line=table.header_line)
    return best[0]


def _only_numbers(table: Table, free: list[int]) -> int:
    """A column called `value` is the speed if nothing else can be."""
    places = [
        place
        for place in free
        if table.header[place]
        and not names.is_something_else(table.header[place])
        and any(map(is_value, next(table.column(place).batches())[:500]))
    ]
    if len(places) != 1:
        reason = f"No column is named as a wind speed among {table.listing()}. Name it in speed_column."
        raise InputError(reason, field="speed_column", file=table.file, line=table.header_line or None)
    return places[0]


def _direction(table: Table, speed: int, free: list[int], warnings: list[str]) -> int | None:
    """The direction that goes with the speed: a gust's with a gust, and a maximum's with a maximum."""
    places = [place for place in free if place != speed and names.is_direction(table.label(place))]
    name = table.header[speed]

    def likeness(place: int) -> tuple[bool, ...]:
        other = table.header[place]
        same = [test(other) == test(name) for test in (names.is_gust, names.is_maximum, names.is_mean)]
        return *same, re.findall(r"\d+", bare_name(other)) == re.findall(r"\d+", bare_name(name))

    merits = [likeness(place) for place in places]
    best = [place for place, own in zip(places, merits, strict=True) if own == max(merits)]
    if len(best) > 1:
        warnings.append(f"No direction was read, since it may be any of {table.listing(best)}. Set direction_column.")
    only = table.header[best[0]] if len(places) == 1 else None
    if only and names.is_maximum(name) and not names.is_maximum(only) and not names.is_gust(only):
        warnings.append(f"{shown(table.header[best[0]])} is taken as the direction of the maximum. It may be a mean.")
    return best[0] if len(best) == 1 else None


def _averaging(label: str) -> float | None:
    """Only where a header says so outright, as in `10-min mean` or `3 s gust`."""
    text = names.words(label)
    found = re.search(r"(?<![\d.,])\b(\d{1,2}) ?(?:(min|分)|(?:s|sec|second)\b|秒)", text)
    if found is None or not int(found[1]) or not (units_in(label) or names.is_speed(label)):
        return None
    return int(found[1]) * (60 if found[2] else 1)


def choose_station(table: Table, wanted: str | None) -> tuple[str | None, NDArray[np.bool_]]:
    """The station's name, and its rows."""
    places = [place for place, name in enumerate(table.header) if names.is_station(name)][:4]
    every = np.ones(len(table), bool)
    if not places:
        if wanted:
            raise InputError("The file has no column of stations.", field="station", file=table.file)
        return None, every
    keys: dict[str, int] = {}

    def key(cell: str) -> float:
        own = " ".join(plain(cell).casefold().split())
        if own and own not in keys and len(keys) == _MOST_STATIONS:
            raise LimitError(f"Holds more than the limit of {_MOST_STATIONS:,} stations.", file=table.file)
        return keys.setdefault(own, len(keys)) if own else np.nan

    codes = table.column(places[0]).map(key)
    blank = np.isnan(codes)
    known, firsts = np.unique(codes, return_index=True) if len(keys) > 1 else ([0], [int(blank.argmin())])
    columns = [[table.column(place)[row] for row in firsts[: len(keys)]] for place in places]
    labels = list(zip(*columns, strict=True))
    if len(labels) <= 1 and not wanted:
        return " ".join(labels[0])[:100] if labels else None, every
    same = [i for i, label in enumerate(labels) if wanted and _plain_id(wanted) in map(_plain_id, label)]
    if same:
        rows = np.isin(codes, same)
        return " ".join(labels[same[0]])[:100], every if len(known) == 1 else rows
    listed = ", ".join(shown(" ".join(label)) for label in labels[:10]) + (", ..." if len(labels) > 10 else "")
    problem = f"There is no station {shown(wanted)}. The" if wanted else "Name one in station. The"
    reason = f"{problem} file holds {len(labels):,} station{'s' * (len(labels) != 1)}: {listed}."
    raise InputError(reason, field="station", file=table.file)


def _plain_id(name: str) -> str:
    return simple_name(name).lstrip("0")
