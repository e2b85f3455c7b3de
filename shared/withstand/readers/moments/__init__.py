"""Reads a force balance's histories: one table with an angle column, a sheet an angle, or a file an angle."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from withstand.buildings.histories import FEWEST_SAMPLES, History, MomentHistories, Samples
from withstand.buildings.oscillator import Array
from withstand.cautions import Caution, attributed
from withstand.errors import InputError, LimitError
from withstand.messages import Message
from withstand.readers.moments import _messages as messages
from withstand.readers.moments import headers
from withstand.readers.moments.checks import Clock, Rows, after_restarts, clock, refuse_dropouts
from withstand.readers.moments.columns import (
    ReadingOptions,
    column_unit,
    find_column,
    is_moment,
    missing_column,
    moment_columns,
)
from withstand.readers.moments.files import saved_tables
from withstand.readers.moments.times import resampled, start_up_samples
from withstand.readers.table import Table
from withstand.readers.text import shown

__all__ = ["MOST_ANGLES", "MOST_SAMPLES", "ReadingOptions", "read_moment_histories"]

MOST_ANGLES = 100
MOST_SAMPLES = 5_000_000  # over all angles


@dataclass(frozen=True)
class _Record:
    place: str  # the file, or the file and sheet
    name: str  # which may hold the angle
    angle_deg: float | None
    moments: Samples
    dimensionless: bool
    rate_hz: float | None
    counted: bool  # whether a column of times or sample numbers could show a gap
    uneven_steps: Array | None = None  # each sample's time in mean steps, until it is resampled


@dataclass(frozen=True)
class _Span:
    angle_deg: float | None
    rows: Rows
    clock: Clock | None


def read_moment_histories(data: bytes, name: str, options: ReadingOptions | None = None) -> MomentHistories:
    options = options or ReadingOptions()
    records: list[_Record] = []
    warnings: list[str] = []
    passed_over = []
    for table_name, table in saved_tables(data, name, options, warnings):
        if not any(is_moment(column, options) for column in table.header):
            passed_over.append(missing_column(table, "along"))
            if len(passed_over) > MOST_ANGLES:
                break
            continue
        records += _records(table, table_name, options, warnings)
        if len(records) > MOST_ANGLES:
            raise LimitError(messages.too_many_angles(MOST_ANGLES), file=name)
        if sum(record.moments.shape[1] for record in records) > MOST_SAMPLES:
            raise LimitError(messages.too_many_samples(MOST_SAMPLES), file=name)
    if not records and not passed_over:
        raise InputError(Message("moments.file.no-table", "The file holds no table."), file=name)
    if not records or len(passed_over) > MOST_ANGLES:
        raise passed_over[0]
    warnings += [messages.passed_over(error.file) for error in passed_over]
    if not all(record.counted for record in records):
        warnings.append(messages.no_time_column())
    records = _evened(_with_angles(records, name, warnings), warnings)
    _refuse_mixtures(records)
    rates = [record.rate_hz for record in records if record.rate_hz]
    histories = [History(record.angle_deg or 0.0, record.moments) for record in records]
    return MomentHistories(
        sorted(histories, key=lambda history: history.angle_deg),
        records[0].dimensionless,
        float(f"{np.mean(rates):.7g}") if len(rates) == len(records) else None,
        [_within(name, Caution.of(warning)) for warning in dict.fromkeys(warnings)][:20],
    )


def _within(upload: str, caution: Caution) -> Caution:
    """Whoever shows a caution names the upload already."""
    origins = [origin for origin in caution.origins if origin != upload]
    return Caution(caution.level, caution.statement, remedy=caution.remedy, field=caution.field, origins=origins)


def _whole(table: Table, column: int, every: Array, rows: Rows) -> Array:
    """Those rows of the column's numbers."""
    values = every[rows]
    missing = np.isnan(values)
    if missing.any():
        reason = Message(
            "moments.gap.missing-value",
            "The history has a gap: a value is missing. A spectrum needs an unbroken record.",
        )
        raise table.error(reason, int(rows[missing.argmax()]), column)
    if max(values.max(), -values.min()) > 1e20:
        reason = Message("moments.value.too-large", "This number is too large to be a reading.")
        raise table.error(reason, int(rows[np.abs(values).argmax()]), column)
    return values


def _records(table: Table, name: str, options: ReadingOptions, warnings: list[str]) -> Iterator[_Record]:
    columns = moment_columns(table, options, warnings)
    units = [column_unit(table, column, options.unit, warnings) for column in columns]
    if 0 < units.count(headers.COEFFICIENT) < len(units):
        reason = Message("moments.unit.mixed-in-table", "Some moments are coefficients and some are not.")
        raise InputError(reason, file=table.file, line=table.header_line)
    table.refuse_damage()
    _require_length(table, len(table), None)
    spans, unit_s = _spans(table, options, warnings)
    if spans[0].clock is None and (skipped := np.flatnonzero(np.diff(table.lines) > 1)).size:
        line = table.lines[skipped[0]] + 1
        warnings.append(attributed(table.file, messages.empty_line(line)))
    blocks = [np.empty((len(columns), len(span.rows)), np.float32) for span in spans]
    for direction, column in enumerate(columns):  # a column at a time, so that the numbers are held about once
        values = table.numbers(column)
        for block, span in zip(blocks, spans, strict=True):
            block[direction] = _whole(table, column, values, span.rows)
        del values
    for span, block in zip(spans, blocks, strict=True):
        skip = start_up_samples(block) if options.start_time is None else 0
        if skip:
            start_up = messages.start_up_left_out(span.angle_deg, skip, skip / block.shape[1])
            warnings.append(attributed(table.file, start_up))
            _require_length(table, block.shape[1] - skip, span.angle_deg)
        moments = block[:, skip:]
        refuse_dropouts(table, span.rows[skip:], columns, moments)
        moments *= np.array([[headers.MOMENT_UNITS[unit]] for unit in units])
        rate_hz = None
        uneven_steps = None
        if span.clock and unit_s:
            rate_hz = 1 / (span.clock.step * unit_s)
        if span.clock and span.clock.times is not None:
            uneven_steps = (span.clock.times[skip:] - span.clock.times[0]) / span.clock.step
        yield _Record(
            place=table.file,
            name=name,
            angle_deg=span.angle_deg,
            moments=moments,
            dimensionless=units[0] == headers.COEFFICIENT,
            rate_hz=rate_hz,
            counted=span.clock is not None,
            uneven_steps=uneven_steps,
        )


def _require_length(table: Table, samples: int, angle_deg: float | None) -> None:
    if samples < FEWEST_SAMPLES:
        raise InputError(messages.too_short(angle_deg, samples), file=table.file)


def _angle_groups(table: Table, options: ReadingOptions) -> list[tuple[float | None, Rows]]:
    column = find_column(table, "angle", options)
    every = np.arange(len(table), dtype=np.int32)
    if column is None:
        titles = [title for title in table.titles if re.search("angle|azimuth|direction|角", title.lower())]
        titled = {headers.tagged_angle(title) for title in titles} - {None}
        return [(titled.pop() if len(titled) == 1 else None, every)]
    values = _whole(table, column, table.numbers(column), every)
    label = table.label(column).lower()
    if "rad" in label:
        values = np.degrees(values).round(2)
    elif not re.search("deg|°|度", label) and 0 < np.abs(values).max() < 6.3:
        reason = Message(
            "moments.angle.unit-unclear", "These angles could be degrees or radians. Name the column 'angle (deg)'."
        )
        raise table.error(reason, 0, column)
    angles = np.unique(values)
    if len(angles) > MOST_ANGLES:
        raise LimitError(messages.too_many_angle_values(len(angles), MOST_ANGLES), file=table.file)
    groups: list[tuple[float | None, Rows]] = []
    for angle in angles.tolist():
        rows = np.flatnonzero(values == angle).astype(np.int32)
        _require_length(table, len(rows), angle)
        if (broken := np.diff(rows) != rows[1] - rows[0]).any():
            raise table.error(messages.angle_starts_again(angle), int(rows[broken.argmax() + 1]), column)
        groups.append((angle, rows))
    return groups


def _spans(table: Table, options: ReadingOptions, warnings: list[str]) -> tuple[list[_Span], float | None]:
    """Each angle's rows that count, and the seconds in the unit of its times."""
    groups = _angle_groups(table, options)
    column = find_column(table, "time", options)
    unit_s = None if column is None else headers.time_unit_s(table.label(column))
    if column is None and (column := find_column(table, "count", options)) is None:
        if options.start_time or options.end_time is not None:
            reason = Message(
                "moments.time.column-needed", "A start or an end needs a column of times. Name it with `time_column`."
            )
            raise InputError(reason, file=table.file)
        return [_Span(angle, rows, None) for angle, rows in groups], None
    every = table.numbers(column)
    spans = []
    for angle, rows in groups:
        times = _whole(table, column, every, rows)
        kept = after_restarts(table, rows, column, times)
        if not kept.all():
            restart = messages.restarted(angle, int(np.count_nonzero(~kept)), table.lines[rows[kept.argmin()]])
            warnings.append(attributed(table.file, restart))
        if options.start_time is not None:
            kept &= times >= options.start_time
        if options.end_time is not None:
            kept &= times <= options.end_time
        _require_length(table, int(kept.sum()), angle)
        spans.append(_Span(angle, rows[kept], clock(table, rows[kept], column, times[kept])))
    steps = [span.clock.step for span in spans if span.clock and span.clock.times is None]
    if steps and max(steps) > 1.005 * min(steps):
        reason = Message("moments.rate.differs-by-angle", "The angles were not all sampled at one rate.")
        raise InputError(reason, file=table.file)
    for span in spans:
        if span.clock and unit_s and not 1e-6 <= (step_s := span.clock.step * unit_s) <= 10:
            raise table.error(messages.implausible_step(step_s), 1, column)
    return spans, unit_s


def _evened(records: list[_Record], warnings: list[str]) -> list[_Record]:
    """Those with uneven steps take the rate of the others, or else the slowest of their own mean rates."""
    uneven = [record for record in records if record.uneven_steps is not None]
    if not uneven:
        return records
    rates = [record.rate_hz for record in records if record.rate_hz and record.uneven_steps is None]
    rate = rates[0] if rates else min((record.rate_hz for record in uneven if record.rate_hz), default=None)
    if len(records) > 1 and not all(record.rate_hz for record in uneven):
        reason = Message(
            "moments.time.uneven-without-unit", "Its time steps are uneven, so its times need a unit, as in 'time (s)'."
        )
        raise InputError(reason, file=uneven[0].place)
    warnings.append(attributed(uneven[0].place, messages.resampled(rate)))
    evened = []
    for record in records:
        if record.uneven_steps is not None:
            step = record.rate_hz / rate if record.rate_hz and rate else 1.0
            if not 0.25 <= step <= 4:
                raise InputError(messages.mean_rate_differs(record.rate_hz, rate), file=record.place)
            moments = resampled(record.moments, record.uneven_steps, step)
            record = replace(record, moments=moments, rate_hz=rate, uneven_steps=None)
        evened.append(record)
    return evened


def _with_angles(records: list[_Record], upload: str, warnings: list[str]) -> list[_Record]:
    """Histories with no angle of their own take it from the name of their sheet, file or folder."""
    for index, record in enumerate(records):
        if record.angle_deg is None:
            tags = (headers.tagged_angle(part) for part in reversed(record.name.split("/")))
            records[index] = replace(record, angle_deg=next((tag for tag in tags if tag is not None), None))
    if len(records) == 1 or all(record.angle_deg is not None for record in records):
        return records
    angles = headers.numbered_angles([re.sub(r"/Sheet1$", "", record.name) for record in records], upload)
    warnings.append(messages.angles_from_names(shown(records[-1].name), angles[-1]))
    return [replace(record, angle_deg=angle) for record, angle in zip(records, angles, strict=True)]


def _refuse_mixtures(records: list[_Record]) -> None:
    first = records[0]
    seen: dict[float, str] = {}
    timed = next((record for record in records if record.rate_hz), first)
    for record in records:
        angle = record.angle_deg or 0.0
        if abs(angle) > 360:
            raise InputError(messages.angle_out_of_range(angle), file=record.place)
        if angle in seen:
            raise InputError(messages.angle_repeated(angle, seen[angle]), file=record.place)
        seen[angle] = record.place
        if record.dimensionless != first.dimensionless:
            raise InputError(messages.coefficients_mixed(first.place), file=record.place)
        if len(record.moments) != len(first.moments):
            raise InputError(messages.torque_mixed(first.place), file=record.place)
        if record.rate_hz and timed.rate_hz and abs(record.rate_hz / timed.rate_hz - 1) > 0.005:
            raise InputError(messages.rate_differs(record.rate_hz, timed.place, timed.rate_hz), file=record.place)
