"""What goes with a speed: its direction, its gusts, and the components that it may be made of."""

import numpy as np
from numpy.typing import NDArray

from withstand.errors import InputError
from withstand.messages import Message
from withstand.readers.layout import bare_name
from withstand.readers.stations import formats, quality, speeds
from withstand.readers.stations._phrases import FROM_OPTION, is_from_format
from withstand.readers.stations.columns import WindColumns
from withstand.readers.stations.directions import read_directions
from withstand.readers.stations.options import StationOptions
from withstand.readers.table import Table
from withstand.readers.units import FILE_UNITS, units_in

Floats = NDArray[np.float64]


def from_components(
    table: Table, chosen: WindColumns, known: formats.Format, east: Floats, missing: float | None
) -> tuple[Floats, Floats]:
    """The speed, and the direction that the wind comes from."""
    assert chosen.northward is not None
    north = speeds.read_values(table, chosen.northward, known)[0]
    if units_in(table.label(chosen.northward)) not in ([], units_in(table.label(chosen.speed))):
        raise InputError(
            Message("station.components-in-two-units", "The two components of the wind are in different units."),
            file=table.file,
        )
    for own in (east, north):  # a negative number is no code here
        own[np.isin(np.abs(own), (99, 99.9, 99.99)) | (np.isfinite(own) & (np.abs(own) >= 999)) | (own == missing)] = (
            np.nan
        )
    return np.hypot(east, north), np.degrees(np.arctan2(-east, -north)) % 360


def directions_of(table: Table, place: int, known: formats.Format, warnings: list[str]) -> Floats | None:
    if known is formats.ISD and bare_name(table.header[place]) == "wnd":
        return table.column(place).map(speeds.isd_direction)
    if known.sectors:
        codes = table.numbers(place, unreadable=np.nan)
        direction: Floats | None = np.where(
            (codes >= 1) & (codes <= known.sectors), (codes - 1) * 360 / known.sectors, np.nan
        )
    else:
        direction = read_directions(table, place, known.zero_is_calm, warnings, known.missing)
    if direction is not None and quality.flag_column(table, place, known) is not None:
        direction[quality.read_marks(table, place, known) == quality.WRONG] = np.nan
    return direction


def gusts_of(
    table: Table, chosen: WindColumns, known: formats.Format, speed_unit: tuple[str, str], options: StationOptions
) -> Floats | None:
    """The highest of the gust columns. Each is in the speed's unit, unless the file states its own."""
    highest = None
    for place in () if chosen.gust is None else (chosen.gust, *chosen.more_gusts):
        values, beside = speeds.read_values(table, place, known)
        unit, source = speeds.stated_unit(table, place, known, values, beside) or speed_unit
        if is_from_format(source) and speed_unit[1] == FROM_OPTION:  # the user has overruled it
            unit = speed_unit[0]
        if unit in FILE_UNITS:
            values[speeds.missing_codes(values, unit, options.missing_value, [])] = np.nan
            values *= FILE_UNITS[unit]
            values[values > speeds.FASTEST_M_S] = np.nan
            highest = values if highest is None else np.fmax(highest, values)
    return highest
