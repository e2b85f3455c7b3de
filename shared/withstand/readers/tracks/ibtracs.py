"""IBTrACS CSV, as NOAA publishes it or cut down to a few columns."""

import re
from collections import Counter

import numpy as np
from numpy.typing import NDArray

from withstand.errors import InputError, LimitError
from withstand.readers.archives import File
from withstand.readers.dates import read_times
from withstand.readers.layout import bare_name
from withstand.readers.table import Table, read_table
from withstand.readers.tracks.fixes import KNOT_M_S, MAX_FIXES, MAX_STORMS, Fixes, Storm
from withstand.readers.units import SPEED_UNITS, unit_in

_NEEDED = {
    "storm id": ("sid", "trackid", "stormid"),
    "time": ("isotime", "time", "datetime"),
    "latitude": ("lat", "latitude"),
    "longitude": ("lon", "longitude"),
}
# The agency responsible for the basin comes first. The others stand in for a storm that it does not describe.
_AGENCIES = ("wmo", "usa", "tokyo", "cma", "hko", "kma", "newdelhi", "reunion", "bom", "nadi", "wellington")
_PRESSURES = (*(f"{agency}pres" for agency in _AGENCIES), "slp", "pres", "pressure", "mslp")
_WINDS = (*(f"{agency}wind" for agency in _AGENCIES), "wind")
_NAMES = {*(name for names in _NEEDED.values() for name in names), *_PRESSURES, *_WINDS, "season", "name", "tracktype"}


def recognises(top: list[str]) -> bool:
    for line in top:
        names = {bare_name(cell) for cell in re.split(r"[,;\t|]", line[:5000])}
        if names & set(_NEEDED["storm id"]) and len(names & _NAMES) >= 3:
            return True
    return False


def read(file: File) -> Fixes:
    table = read_table(file.data, file.name, expect=_NAMES, keep=_NAMES)
    identifier, time, latitude, longitude = (_needed(table, what, names) for what, names in _NEEDED.items())
    table.refuse_damage()
    if len(table) > MAX_FIXES:
        raise LimitError(f"Has more than the limit of {MAX_FIXES:,} fixes.", file=file.name)
    places: dict[str, int] = {}
    storm = table.column(identifier).map(lambda cell: places.setdefault(cell, len(places))).astype(np.int64)
    if len(places) > MAX_STORMS:
        raise LimitError(f"Has more than the limit of {MAX_STORMS:,} storms.", file=file.name)
    if "" in places:
        raise table.error("The fix has no storm id.", int((storm == places[""]).argmax()), identifier)
    warnings: list[str] = []
    hpa = _first_given(table, _PRESSURES, storm, warnings)
    m_s = _first_given(table, _WINDS, storm, warnings)
    values = np.column_stack([table.numbers(latitude), table.numbers(longitude), hpa, m_s])
    storms = _storms(table, list(places), np.unique(storm, return_index=True)[1], warnings)
    seconds = read_times(table, time).seconds
    return Fixes(
        "IBTrACS", file.name, None, storms, storm, table.lines.astype(np.int64), seconds, values, Counter(), warnings
    )


def _needed(table: Table, what: str, names: tuple[str, ...]) -> int:
    place = table.find(*names)
    if place is None:
        reason = f"IBTrACS tracks need a column for the {what}. The columns are {table.listing()}."
        raise InputError(reason, file=table.file, line=table.header_line or None)
    return place


def _first_given(
    table: Table, names: tuple[str, ...], storm: NDArray[np.int64], warnings: list[str]
) -> NDArray[np.float64]:
    """For each storm, the first of these columns that has a value. Mixing agencies along a track would make steps."""
    values, settled, used = np.full(len(table), np.nan), np.zeros(len(table), bool), []
    for name in names:
        place = table.find(name)
        if place is None:
            continue
        own = table.numbers(place)
        if names is _WINDS:
            unit = unit_in(table.label(place))
            own *= SPEED_UNITS[unit] if unit else KNOT_M_S
            if unit is None and name == "wind":
                warnings.append("The wind column states no unit. It is read in knots, the unit of IBTrACS.")
        elif re.search(r"\bpa\b", table.label(place), re.IGNORECASE):
            own /= 100
        takes = ~settled & np.isin(storm, storm[own > 0])
        values[takes], settled = own[takes], settled | takes
        if takes.any():
            used.append(f"{table.header[place]} ({len(np.unique(storm[takes])):,})")
    if len(used) > 1:
        warnings.append(f"Storms take their values from the first of these columns that has any: {', '.join(used)}.")
    return values


def _storms(table: Table, ids: list[str], firsts: NDArray[np.int64], warnings: list[str]) -> list[Storm]:
    def texts(name: str) -> list[str]:
        place = table.find(name)
        return [""] * len(ids) if place is None else [table.columns[place][row] for row in firsts.tolist()]

    season = table.find("season")
    years = np.full(len(ids), np.nan) if season is None else table.numbers(season)[firsts]
    wrong = (years < 1700) | (years > 2200)
    if wrong.any():
        raise table.error("The season is not a year.", int(firsts[wrong.argmax()]), season)
    kinds = [kind.lower() for kind in texts("tracktype")]
    provisional = sum("provisional" in kind for kind in kinds)
    if provisional:
        warnings.append(f"{provisional:,} of the tracks are provisional: no agency has reanalysed them yet.")
    return [
        Storm(
            identifier[:60],
            "" if name.upper() in ("NOT_NAMED", "UNNAMED") else name[:60],
            None if np.isnan(year) else int(year),
            "spur tracks" if "spur" in kind else None,
        )
        for identifier, name, year, kind in zip(ids, texts("name"), years, kinds, strict=True)
    ]
