"""Reads a force balance's histories: one table with an angle column, a sheet an angle, or a file an angle."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from withstand.buildings.histories import FEWEST_SAMPLES, History, MomentHistories, Samples
from withstand.buildings.oscillator import Array
from withstand.buildings.tunnel import DIRECTIONS
from withstand.errors import InputError, LimitError
from withstand.readers import moment_headers as headers
from withstand.readers import workbook
from withstand.readers.archives import data_files, is_workbook
from withstand.readers.layout import bare_name, simple_name
from withstand.readers.moment_checks import Rows, even_step, refuse_dropouts
from withstand.readers.moment_tables import read_long_table
from withstand.readers.table import Table
from withstand.readers.text import shown

MOST_ANGLES = 100
MOST_SAMPLES = 5_000_000  # over all angles


@dataclass(frozen=True)
class ReadingOptions:
    """Each is needed only where the file leaves it open. A column is a name, or a place counted from 1."""

    unit: str | None = None
    along_column: str | None = None
    across_column: str | None = None
    torsion_column: str | None = None
    time_column: str | None = None
    angle_column: str | None = None
    encoding: str | None = None
    decimal: str | None = None

    def column(self, role: str) -> str | None:
        return getattr(self, f"{role}_column", None)


@dataclass(frozen=True)
class _Record:
    place: str  # the file, or the file and sheet
    name: str  # which may hold the angle
    angle_deg: float | None
    moments: Samples
    dimensionless: bool
    rate_hz: float | None
    counted: bool  # whether a column of times or sample numbers could show a gap


def read_moment_histories(data: bytes, name: str, options: ReadingOptions | None = None) -> MomentHistories:
    options = options or ReadingOptions()
    records: list[_Record] = []
    warnings: list[str] = []
    passed_over = []
    for own_name, table in _tables(data, name, options):
        if not any(_is_moment(column, options) for column in table.header):
            passed_over.append(_missing_column(table, "along"))
            if len(passed_over) > MOST_ANGLES:
                break
            continue
        records += _records(table, own_name, options, warnings)
        if len(records) > MOST_ANGLES:
            raise LimitError(f"Holds more than the limit of {MOST_ANGLES} angles.", file=name)
        if sum(record.moments.shape[1] for record in records) > MOST_SAMPLES:
            raise LimitError(f"Holds more than the limit of {MOST_SAMPLES:,} samples.", file=name)
    if not records or len(passed_over) > MOST_ANGLES:
        raise passed_over[0] if passed_over else InputError("The file holds no table.", file=name)
    warnings += [f"{error.file} has no moment columns and was passed over." for error in passed_over]
    if not all(record.counted for record in records):
        warnings.append("There is no time column, so a missing row would not be noticed.")
    records = _with_angles(records, name, warnings)
    _refuse_mixtures(records)
    rates = [record.rate_hz for record in records if record.rate_hz]
    histories = [History(record.angle_deg or 0.0, record.moments) for record in records]
    return MomentHistories(
        sorted(histories, key=lambda history: history.angle_deg),
        records[0].dimensionless,
        float(f"{np.mean(rates):.7g}") if len(rates) == len(records) else None,
        warnings[:20],
    )


def _tables(data: bytes, name: str, options: ReadingOptions) -> Iterator[tuple[str, Table]]:
    named = {simple_name(column) for role in (*DIRECTIONS, "time", "angle") if (column := options.column(role))}

    def wanted(column: str) -> bool:
        return headers.role(column) is not None or not named.isdisjoint((simple_name(column), bare_name(column)))

    keep = None if any(column.isdecimal() for column in named) else wanted
    for file in data_files(data, name):
        stem = re.sub(r"(\.[A-Za-z]\w{0,3})+$", "", file.name)
        if not is_workbook(file.data):
            yield stem, read_long_table(file.data, file.name, wanted, keep, options.encoding, options.decimal)
            continue
        for title, text in workbook.sheets(file.data, file.name):
            if text.strip():
                place = f"{file.name}, sheet {shown(title)}"
                yield f"{stem}/{title}", read_long_table(text, place, wanted, keep, "utf-8")


def _is_moment(column: str, options: ReadingOptions) -> bool:
    named = [name for role in DIRECTIONS if (name := options.column(role))]
    return headers.role(column) in DIRECTIONS or any(
        name.isdecimal() or simple_name(name) in (simple_name(column), bare_name(column)) for name in named
    )


def _find(table: Table, role: str, options: ReadingOptions) -> int | None:
    if named := options.column(role):
        if named.isdecimal() and table.find(named) is None and 1 <= int(named) <= len(table.header):
            return int(named) - 1
        return table.index(named, f"{role}_column")
    places = [place for place, column in enumerate(table.header) if headers.role(column) == role]
    if len(places) > 1 and role != "count":
        reason = f"{table.listing(places)} could each be the {role} column. Say which with {role}_column."
        raise InputError(reason, file=table.file, line=table.header_line)
    return places[0] if places else None


def _missing_column(table: Table, role: str) -> InputError:
    return InputError(
        f"No column is named as the {role} moment. The columns are {table.listing()}. Name them along, across and "
        "torsion, or give along_column, across_column and torsion_column. Along is the moment from the force along "
        "the wind of angle 0.",
        file=table.file,
        line=table.header_line or None,
    )


def _unit(table: Table, column: int, given: str | None) -> str:
    label = table.label(column)
    written = headers.moment_unit(label)
    if given and written and given != written:
        raise InputError(f"{shown(label)} is in {written}, not {given}.", field="unit", file=table.file)
    if unit := given or written:
        return unit
    reason = f"{shown(label)} has no known unit. Write it in the header, as in 'along (N m)', or give unit: "
    raise InputError(f"{reason}{', '.join(headers.MOMENT_UNITS)}.", file=table.file, line=table.header_line or None)


def _whole(table: Table, column: int) -> Array:
    values = table.numbers(column)
    missing = np.isnan(values)
    if missing.any():
        reason = "The history has a gap: a value is missing. A spectrum needs an unbroken record."
        raise table.error(reason, int(missing.argmax()), column)
    if max(values.max(), -values.min()) > 1e20:
        raise table.error("This number is too large to be a reading.", int(np.abs(values).argmax()), column)
    return values


def _records(table: Table, name: str, options: ReadingOptions, warnings: list[str]) -> Iterator[_Record]:
    columns = []
    for role in DIRECTIONS:
        if (place := _find(table, role, options)) is None:
            raise _missing_column(table, role)
        columns.append(place)
    if len(set(columns)) < 3:
        raise InputError("The three moments must be in three different columns.", file=table.file)
    units = [_unit(table, column, options.unit) for column in columns]
    if 0 < units.count(headers.COEFFICIENT) < 3:
        raise InputError("Some moments are coefficients and some are not.", file=table.file, line=table.header_line)
    table.refuse_damage()
    _require_length(table, len(table), None)
    groups = _angle_groups(table, options)
    rates, counted = _rates(table, groups, options)
    if not counted and (skipped := np.flatnonzero(np.diff(table.lines) > 1)).size:
        line = table.lines[skipped[0]] + 1
        warnings.append(f"{table.file}: line {line} holds no sample. It was taken as layout, not as a gap in time.")
    blocks = [np.empty((3, len(rows)), np.float32) for _, rows in groups]
    for direction, column in enumerate(columns):  # a column at a time, so that the numbers are held about once
        values = _whole(table, column)
        for block, (_, rows) in zip(blocks, groups, strict=True):
            block[direction] = values[rows]
        del values
    for (angle, rows), block, rate in zip(groups, blocks, rates, strict=True):
        refuse_dropouts(table, rows, columns, block)
        block *= np.array([[headers.MOMENT_UNITS[unit]] for unit in units])
        yield _Record(table.file, name, angle, block, units[0] == headers.COEFFICIENT, rate, counted)


def _require_length(table: Table, samples: int, angle_deg: float | None) -> None:
    if samples < FEWEST_SAMPLES:
        where = "" if angle_deg is None else f" at {angle_deg:g}°"
        reason = (
            f"The history{where} is too short for a spectrum: {samples} samples, where {FEWEST_SAMPLES} are the least."
        )
        raise InputError(reason, file=table.file)


def _angle_groups(table: Table, options: ReadingOptions) -> list[tuple[float | None, Rows]]:
    column = _find(table, "angle", options)
    if column is None:
        titles = [title for title in table.titles if re.search("angle|azimuth|direction|角", title.lower())]
        titled = {headers.tagged_angle(title) for title in titles} - {None}
        return [(titled.pop() if len(titled) == 1 else None, np.arange(len(table), dtype=np.int32))]
    values, label = _whole(table, column), table.label(column).lower()
    if "rad" in label:
        values = np.degrees(values).round(2)
    elif not re.search("deg|°|度", label) and 0 < np.abs(values).max() < 6.3:
        raise table.error("These angles could be degrees or radians. Name the column 'angle (deg)'.", 0, column)
    angles = np.unique(values)
    if len(angles) > MOST_ANGLES:
        reason = f"The angle column has {len(angles):,} different values, and the limit is {MOST_ANGLES}."
        raise LimitError(reason, file=table.file)
    groups: list[tuple[float | None, Rows]] = []
    for angle in angles.tolist():
        rows = np.flatnonzero(values == angle).astype(np.int32)
        _require_length(table, len(rows), angle)
        if (broken := np.diff(rows) != rows[1] - rows[0]).any():
            reason = f"The history at {angle:g}° starts again here. Give one unbroken record for each angle."
            raise table.error(reason, int(rows[broken.argmax() + 1]), column)
        groups.append((angle, rows))
    return groups


def _rates(
    table: Table, groups: list[tuple[float | None, Rows]], options: ReadingOptions
) -> tuple[list[float | None], bool]:
    column = _find(table, "time", options)
    unit_s = None if column is None else headers.time_unit_s(table.label(column))
    if column is None and (column := _find(table, "count", options)) is None:
        return [None] * len(groups), False
    times = _whole(table, column)
    steps = [even_step(table, rows, column, times[rows]) for _, rows in groups]
    if max(steps) > 1.005 * min(steps):
        raise InputError("The angles were not all sampled at one rate.", file=table.file)
    if unit_s and not 1e-6 <= steps[0] * unit_s <= 10:
        raise table.error(f"A step of {steps[0] * unit_s:.3g} s is not that of a wind-tunnel record.", 1, column)
    return [1 / (step * unit_s) if unit_s else None for step in steps], True


def _with_angles(records: list[_Record], upload: str, warnings: list[str]) -> list[_Record]:
    """Histories with no angle of their own take it from the name of their sheet, file or folder."""
    for index, record in enumerate(records):
        if record.angle_deg is None:
            tags = (headers.tagged_angle(part) for part in reversed(record.name.split("/")))
            records[index] = replace(record, angle_deg=next((tag for tag in tags if tag is not None), None))
    if len(records) == 1 or all(record.angle_deg is not None for record in records):
        return records
    angles = headers.numbered_angles([re.sub(r"/Sheet1$", "", record.name) for record in records], upload)
    warnings.append(f"The angles were read from the names: {shown(records[-1].name)} as {angles[-1]:g}°, and so on.")
    return [replace(record, angle_deg=angle) for record, angle in zip(records, angles, strict=True)]


def _refuse_mixtures(records: list[_Record]) -> None:
    first = records[0]
    seen: dict[float, str] = {}
    timed = next((record for record in records if record.rate_hz), first)
    for record in records:
        angle = record.angle_deg or 0.0
        if abs(angle) > 360:
            raise InputError(f"An angle must be from -360° to 360°, not {angle:g}°.", file=record.place)
        if angle in seen:
            raise InputError(f"The angle {angle:g}° is also in {seen[angle]}.", file=record.place)
        seen[angle] = record.place
        if record.dimensionless != first.dimensionless:
            raise InputError(f"One of this and {first.place} holds coefficients, the other moments.", file=record.place)
        if record.rate_hz and timed.rate_hz and abs(record.rate_hz / timed.rate_hz - 1) > 0.005:
            reason = f"It is sampled at {record.rate_hz:.6g} Hz, but {timed.place} at {timed.rate_hz:.6g} Hz."
            raise InputError(reason, file=record.place)
