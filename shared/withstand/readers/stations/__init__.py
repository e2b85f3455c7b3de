"""Station wind records: any table of times and speeds, a year-by-month table, and the agencies' own formats."""

import contextlib
import ctypes

import numpy as np
from numpy.typing import NDArray

from withstand.errors import InputError, LimitError
from withstand.extremes.record import Reading, Resolution, StationRecord
from withstand.readers.archives import File, data_files
from withstand.readers.calendar import NO_TIME
from withstand.readers.stations import names, noaa
from withstand.readers.stations.joining import join
from withstand.readers.stations.observations import Observations, observe
from withstand.readers.stations.options import StationOptions
from withstand.readers.table import MAX_ROWS, Table, read_table

__all__ = ["StationOptions", "read_station_record"]

MAX_PARTS = 1_200


def read_station_record(data: bytes, name: str, options: StationOptions | None = None) -> StationRecord:
    """The record in an upload, in m/s. What the file leaves open and `options` does not settle is an InputError."""
    options = options or StationOptions()
    found = join(_parts(data, name, options), name)
    if found.ledger.rows > 500_000:
        _return_freed_memory()
    return _record(found)


def _parts(data: bytes, name: str, options: StationOptions) -> list[Observations]:
    files = list(data_files(data, name))[::-1]
    if not files:
        raise InputError("The archive holds no data file.", file=name)
    if len(files) > MAX_PARTS:
        raise LimitError(f"Holds more than the limit of {MAX_PARTS:,} files for one station.", file=name)
    parts, rows = [], 0
    while files:  # each file, then its table, is let go once used, which bounds the memory of a long record
        parts.append(observe(_table(files.pop(), options), options))
        rows += parts[-1].ledger.rows
        if rows > MAX_ROWS:
            raise LimitError(f"Has more than the limit of {MAX_ROWS:,} rows.", file=name)
    return parts


def _return_freed_memory() -> None:
    """glibc keeps the heap that held a table's text, though the large arrays that follow cannot use it."""
    with contextlib.suppress(OSError, AttributeError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)


def _table(file: File, options: StationOptions) -> Table:
    given = {options.speed_column, options.direction_column, options.time_column, options.gust_column}
    return read_table(
        noaa.as_table(file),
        file.name,
        expect=lambda column: column in given or names.is_known(column),
        pad_short=True,
        encoding=options.encoding,
        decimal=options.decimal,
        sheet=options.sheet,
    )


def _record(found: Observations) -> StationRecord:
    timed = (found.seconds != NO_TIME) & found.ledger.of_station
    resolution, unit = _resolution(found.seconds[timed], found.precision)
    rows = np.flatnonzero(found.ledger.kept).astype(np.int32)
    time = found.seconds[rows].view("datetime64[s]")
    found.seconds = found.seconds[:0].copy()
    if unit != "s":
        time = time.astype(f"datetime64[{unit}]").astype("datetime64[s]")
    if not (time[1:] > time[:-1]).all():
        rows, time = _one_for_each_time(found, rows, time)
    # One at a time, so that a long record is never held twice.
    found.speed_m_s = found.speed_m_s[rows]
    found.direction_deg = _subset(found.direction_deg, rows)
    found.gust_m_s = _subset(found.gust_m_s, rows)
    incomplete = found.incomplete[rows]
    if incomplete.any():
        which = ", ".join(time[incomplete][:5].astype(f"datetime64[{unit}]").astype(str))
        found.ledger.warnings.append(
            f"The publisher marks {incomplete.sum():,} values as resting on incomplete data, beginning with {which}. "
            "A maximum among them may be too low."
        )
    if found.is_mean and resolution != "hourly":
        found.ledger.warnings.append(
            f"The speeds are {resolution} means, not maxima. Return levels from them are far below design winds."
        )
    reading = Reading(
        format=found.format,
        encoding=found.encoding,
        columns=found.columns,
        unit=found.unit,
        unit_from=found.unit_from,
        calendar=found.calendar,
        station=found.station,
        rows=found.ledger.rows,
        dropped=found.ledger.dropped,
        warnings=tuple(found.ledger.warnings),
    )
    return StationRecord(
        time,
        found.speed_m_s,
        found.direction_deg,
        found.gust_m_s,
        resolution,
        found.utc_offset_h,
        found.averaging_s,
        incomplete if incomplete.any() else None,
        reading,
    )


def _subset(values: NDArray[np.float64] | None, rows: NDArray[np.int32]) -> NDArray[np.float64] | None:
    """None if nothing is left."""
    values = None if values is None else values[rows]
    return None if values is None or np.isnan(values).all() else values


def _resolution(seconds: NDArray[np.int64], precision: str) -> tuple[Resolution, str]:
    """The longest period that holds one time each, and NumPy's name for it. Maxima often carry their own dates."""
    if precision == "year":
        return "annual", "Y"
    seconds.sort()
    days = seconds // 86400
    next_day = days[1:] != days[:-1]
    steps = np.diff(np.unique(seconds[:1000]))
    close = len(steps) > 0 and np.median(steps) <= 6 * 3600
    if close or np.count_nonzero(~next_day & (seconds[1:] != seconds[:-1])) > 0.02 * len(seconds):
        return "hourly", "s"
    dates = days[np.append(True, next_day)].astype("datetime64[D]")
    periods: tuple[tuple[Resolution, str, int], ...] = (("annual", "Y", 365), ("monthly", "M", 30))
    for resolution, unit, length in periods:
        own = np.unique(dates.astype(f"datetime64[{unit}]")).astype(np.int64)
        spread = len(dates) > 2 and np.median(np.diff(dates).astype(np.int64)) > length / 2
        if spread and len(own) == len(dates) and len(own) > (own[-1] - own[0]) / 2:
            return resolution, unit
    return ("monthly", "M") if precision == "month" else ("daily", "D")


def _one_for_each_time(
    found: Observations, rows: NDArray[np.int32], time: NDArray[np.datetime64]
) -> tuple[NDArray[np.int32], NDArray[np.datetime64]]:
    """Sorts, and keeps the highest speed of a repeated time."""
    order = np.lexsort((-found.speed_m_s[rows], time))
    rows, time = rows[order], time[order]
    del order
    again = np.flatnonzero(time[1:] == time[:-1]) + 1
    differs = found.speed_m_s[rows[again]] != found.speed_m_s[rows[again - 1]]
    ledger = found.ledger
    if differs.sum() > max(10, 0.3 * len(rows)):
        reason = (
            f"{differs.sum():,} of {len(rows):,} rows repeat a time with another speed. The file may hold several "
            "stations or heights, or hours in a column that was not recognised. Upload one series, or list the "
            "columns that make up the time in time_column."
        )
        raise InputError(reason, file=ledger.file, line=int(ledger.lines[rows[again[differs]]].min()))
    for repeats, reason in ((~differs, "repeated row"), (differs, "repeated time, of which the highest speed is kept")):
        mask = np.zeros(len(ledger.kept), bool)
        mask[rows[again[repeats]]] = True
        ledger.drop(mask, reason)
    return np.delete(rows, again), np.delete(time, again)
