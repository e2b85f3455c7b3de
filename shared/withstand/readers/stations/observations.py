"""Turns a station table's cells into times, speeds and directions, row for row."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from withstand.errors import InputError
from withstand.readers.calendar import NO_TIME, compose
from withstand.readers.dates import Times, read_times
from withstand.readers.layout import bare_name
from withstand.readers.stations import formats, names, speeds
from withstand.readers.stations.columns import choose_columns, choose_station
from withstand.readers.stations.directions import read_directions
from withstand.readers.stations.ledger import Ledger
from withstand.readers.stations.options import StationOptions
from withstand.readers.stations.times import find_time, read_time
from withstand.readers.table import Table
from withstand.readers.text import shown
from withstand.readers.units import SPEED_UNITS, units_in


@dataclass
class Observations:
    """One entry for each row; the ledger says which are kept."""

    ledger: Ledger
    format: str
    encoding: str
    columns: dict[str, str | None]
    station: str | None
    calendar: str
    precision: str
    unit: str
    unit_from: str
    seconds: NDArray[np.int64]
    speed_m_s: NDArray[np.float64]
    incomplete: NDArray[np.bool_]
    direction_deg: NDArray[np.float64] | None = None
    gust_m_s: NDArray[np.float64] | None = None
    utc_offset_h: float | None = None
    averaging_s: float | None = None
    is_mean: bool = False


def observe(table: Table, options: StationOptions) -> Observations:
    if not len(table) and not table.damaged:
        raise InputError("The table has no rows of data.", file=table.file)
    months = [names.month_of(name) for name in table.header]
    if table.header_line and sorted(filter(None, months)) == list(range(1, 13)):
        return _by_month(table, [months.index(month) for month in range(1, 13)], options)
    return _series(table, options)


def _series(table: Table, options: StationOptions) -> Observations:
    known, ledger = formats.recognise(table), Ledger(table)
    roles = find_time(table, options.time_column)
    times = read_time(table, roles, options)
    chosen = choose_columns(table, known, set(roles.values()), times.precision == "time", options, ledger.warnings)
    station = _screen_rows(table, times, list(roles.values()), options, ledger)
    values, beside = speeds.read_values(table, chosen.speed, known)
    stated = speeds.stated_unit(table, chosen.speed, known, values, beside)
    unit, unit_from = speeds.settle_unit(table, chosen.speed, values, stated, options.unit, ledger.warnings)
    speeds.screen_speeds(table, [chosen.speed], values, unit, options.missing_value, ledger)
    direction = None
    if chosen.direction is not None:
        if known is formats.ISD and bare_name(table.header[chosen.direction]) == "wnd":
            direction = table.column(chosen.direction).map(speeds.isd_direction)
        else:
            direction = read_directions(table, chosen.direction, known.zero_is_calm, ledger.warnings)
    if direction is not None:
        direction[(values == 0) | (direction == options.missing_value)] = np.nan
    gust = None if chosen.gust is None else _gusts(table, chosen.gust, known, unit, options)
    columns = {
        "time": ", ".join(table.header[place] or f"column {place + 1}" for place in roles.values()),
        "speed": table.header[chosen.speed],
        "direction": None if chosen.direction is None or direction is None else table.header[chosen.direction],
        "gust": None if chosen.gust is None or gust is None else table.header[chosen.gust],
    }
    return Observations(
        ledger,
        known.name,
        table.encoding,
        columns,
        station,
        times.calendar,
        times.precision,
        unit,
        unit_from,
        times.seconds,
        values,
        speeds.incomplete_rows(table, chosen.speed),
        direction,
        gust,
        known.utc_offset_h if times.utc_offset_h is None else times.utc_offset_h,
        chosen.series.averaging_s,
        chosen.series.is_mean,
    )


def _gusts(
    table: Table, place: int, known: formats.Format, unit: str, options: StationOptions
) -> NDArray[np.float64] | None:
    """In the speed's unit, unless the column states its own."""
    values, beside = speeds.read_values(table, place, known)
    unit = (speeds.stated_unit(table, place, known, values, beside) or (unit, ""))[0]
    if unit not in SPEED_UNITS:
        return None
    values[speeds.missing_codes(values, unit, options.missing_value, [])] = np.nan
    values *= SPEED_UNITS[unit]
    values[values > speeds.FASTEST_M_S] = np.nan
    return values


def _screen_rows(table: Table, times: Times, places: list[int], options: StationOptions, ledger: Ledger) -> str | None:
    """Drops other stations' rows and those with no time, and returns the station's name."""
    each = len(ledger.kept) // len(table)
    if times.note:
        ledger.warnings.append(times.note)
    untimed = times.seconds == NO_TIME
    station, rows = choose_station(table, options.station)
    ledger.of_station = np.repeat(rows, each)
    ledger.drop(~ledger.of_station, "another station", usual=True)
    untimed &= rows
    if untimed.sum() > rows.sum() / 2 or untimed.sum() > rows.sum() / 5 + 5:
        row = int(untimed.argmax())
        written = " ".join(table.column(place)[row] for place in places)
        reason = f"{shown(written)} is not a valid date, like {untimed.sum() - 1:,} more. Write dates as YYYY-MM-DD."
        raise table.error(reason, row, places[0])
    ledger.drop(np.repeat(untimed, each), "no valid date")
    return station


def _by_month(table: Table, places: list[int], options: StationOptions) -> Observations:
    """A row for each year and a column for each month. Each cell counts as a row."""
    for option in ("speed_column", "direction_column", "gust_column"):
        if getattr(options, option):
            raise InputError("Does not apply: in a year-by-month table every month's column is read.", field=option)
    ledger = Ledger(table, 12)
    named = next((i for i, name in enumerate(table.header) if names.time_role(name) == "year"), max(0, min(places) - 1))
    year = table.index(options.time_column, "time_column") if options.time_column else named
    times = read_times(table, year, options.date_order, options.calendar)
    if year in places or times.precision != "year":
        raise table.error("A table with a column for each month needs a column of years.", 0, year)
    station = _screen_rows(table, times, [year], options, ledger)
    years = np.repeat(times.seconds.view("datetime64[s]").astype("datetime64[Y]").view(np.int64) + 1970, 12)
    ones = np.ones(len(years), np.int8)
    seconds = compose(years, np.tile(np.arange(1, 13, dtype=np.int8), len(table)), ones, ones - 1)
    read = [speeds.read_values(table, place, formats.PLAIN) for place in places]
    values = np.column_stack([own for own, _ in read]).ravel()
    beside = {unit for _, units in read for unit in units}
    beside.update(unit for place in range(len(table.header)) for unit in units_in(table.label(place)))
    stated = speeds.stated_unit(table, places[0], formats.PLAIN, values, beside)
    unit, unit_from = speeds.settle_unit(table, places[0], values, stated, options.unit, ledger.warnings)
    speeds.screen_speeds(table, places, values, unit, options.missing_value, ledger)
    columns: dict[str, str | None] = {
        "time": table.header[year] or f"column {year + 1}",
        "speed": f"{table.header[places[0]]} to {table.header[places[-1]]}",
        "direction": None,
        "gust": None,
    }
    return Observations(
        ledger,
        "year-by-month table",
        table.encoding,
        columns,
        station,
        times.calendar,
        "month",
        unit,
        unit_from,
        seconds,
        values,
        np.column_stack([speeds.incomplete_rows(table, place) for place in places]).ravel(),
        is_mean=names.is_mean(" ".join(table.titles[:3])),
    )
