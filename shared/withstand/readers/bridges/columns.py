"""Inventories in our own columns or in TELES's. A TELES file may add any of ours."""

import math
import re
from collections import Counter
from functools import cache, lru_cache
from typing import Any

from withstand.bridges.inventory import ATTRIBUTES, Bridge
from withstand.earthquakes.attenuation import in_taiwan
from withstand.errors import InputError
from withstand.readers.bridges.values import from_number, from_text
from withstand.readers.layout import bare_name, simple_name
from withstand.readers.records import Record, Records
from withstand.readers.text import shown

GRIDS = ("EPSG:3826", "EPSG:3825")  # TWD97: Taiwan; Penghu, Kinmen and Matsu
ROC_EPOCH = 1911
_OURS = {simple_name(name): name for name in ATTRIBUTES} | {
    "lat": "latitude",
    "lon": "longitude",
    "lng": "longitude",
    "long": "longitude",
    "x": "x",
    "y": "y",
    "bridgeid": "id",
    "cost": "replacement_cost",
}
_ONLY_TELES = {
    "numspans": "spans", "maxspanlen": "max_span_m", "skewangle": "skew_deg", "zcoeff": "design_pga_g",
    "soiltype": "site_type", "soillqf": "liquefaction", "compyear": "year_built", "dsgyear": "design_year",
    "numunits": "", "ftval": "",
}  # fmt: skip
_TELES = _ONLY_TELES | {
    "routename": "route", "length": "length_m", "width": "width_m", "waterdepth": "water_depth_m",
    "scourdepth": "scour_depth_m", "branch": "",
}  # fmt: skip
# Our names without their units: such a column is never passed over, nor its unit guessed.
_UNITLESS = {simple_name(stem): name for name in ATTRIBUTES if (stem := re.sub(r"_(m_s|m|deg|g)$", "", name)) != name}
_UNITS = {"_m": ("m", "公尺", "米"), "_deg": ("", "deg", "degrees", "度"), "_g": ("g",), "_m_s": ("ms",)}
_PIERS = ("single column", "frame", "wall")


def knows(name: str) -> bool:
    return any(form in _OURS or form in _TELES or form in _UNITLESS for form in (simple_name(name), bare_name(name)))


class ColumnRows:
    def __init__(self, records: Records, crs: str | None) -> None:
        self.records, self.counts, self.unused = records, Counter[str](), list[str]()
        # A column or two with such a name may be anyone's, and TELES's skew is the complement of everyone else's.
        marks = {bare_name(own) for own in records.header} & set(_ONLY_TELES)
        self.format = "teles" if len(marks) >= 2 or marks - {"skewangle", "soiltype"} else "withstand"
        self.crs = crs or self._named_crs()
        self.columns: dict[str, str] = {}
        for own in records.header:
            name = self._attribute(own)
            if name in self.columns:
                reason = f"Both {shown(self.columns[name])} and {shown(own)} give the {name}. Remove one."
                raise InputError(reason, file=records.file)
            if name:
                self.columns[name] = own
            elif own:
                self.unused.append(own)
        if not {"class", "spans", "max_span_m"} & set(self.columns):
            found = ", ".join(map(shown, records.header[:20]))
            raise InputError(f"An inventory needs a column `class` or `spans`. This has {found}.", file=records.file)
        self.id_column = self.columns.get("id")
        self._facts = {
            name: own for name, own in self.columns.items() if name not in ("x", "y", "latitude", "longitude")
        }

    def bridge(self, record: Record) -> Bridge:
        found = {name: self._value(record, name, own) for name, own in self._facts.items()}
        bridge = {"id": f"line {record.line}"} | {name: value for name, value in found.items() if value is not None}
        if self.format == "teles" and re.fullmatch("HWB[1-8]", bridge.get("class", "")):
            _spell_out_family(bridge)
        if not ({"class", "spans"} & set(bridge) or (bridge.get("length_m") and bridge.get("max_span_m"))):
            raise ValueError("The row gives neither a class nor a number of spans.")
        self.counts["without_id"] += found.get("id") is None
        try:
            return bridge | self._position(record)
        except ValueError as error:
            return bridge | {"position_fault": str(error)}

    def warnings(self) -> list[str]:
        notes = {
            "without_id": "Bridges without an id, which are named by their line: {:,}.",
            "positions_in_metres": f"Positions in metres, read as TWD97 ({self.crs}): {{:,}}.",
            "skew_angle_zero": "Bridges with a Skewangle of 0, taken as unknown since a square bridge has 90: {:,}.",
        }
        warnings = [note.format(self.counts[name]) for name, note in notes.items() if self.counts[name]]
        if self.unused:
            warnings.append(f"Columns that are not used: {', '.join(map(shown, self.unused[:30]))}.")
        return warnings

    def _named_crs(self) -> str:
        named = self.records.crs
        if named and not re.search(r"(CRS84|\b(4326|4269|3824|3825|3826))$", named):
            raise InputError(f"Positions are in {shown(named)}. Save them in WGS 84 or TWD97.", file=self.records.file)
        return GRIDS[named.endswith("3825")]

    def _attribute(self, own: str) -> str | None:
        simple, bare = simple_name(own), bare_name(own)
        if simple in _OURS:
            return _OURS[simple]
        teles = _TELES.get(bare) if self.format == "teles" else None
        name, unit = teles or _OURS.get(bare) or _UNITLESS.get(bare), simple.removeprefix(bare)
        if bare == "skewangle" and not teles:
            reason = (
                "Skewangle is 90 for a square bridge in TELES, but 0 elsewhere. Give it as skew_deg, with 0 square."
            )
            raise InputError(reason, file=self.records.file, column=own[:60])
        allowed = next((units for suffix, units in _UNITS.items() if name and name.endswith(suffix)), None)
        if allowed and unit not in allowed and (unit or not (teles or bare in _OURS)):
            reason = f"The unit is not stated, or is not ours. Give the values as {name}, and name the column so."
            raise InputError(reason, file=self.records.file, column=own[:60])
        return name

    def _value(self, record: Record, name: str, own: str) -> Any:
        if ATTRIBUTES[name].kind in (str, bool):
            return from_text(name, record.cells.get(own, ""), own)
        value = self.records.number(record, own)
        if self.format == "teles" and "year" in name and 0 < value < 200:
            value += ROC_EPOCH
        if name == "skew_deg" and _bare(own) == "skewangle" and not math.isnan(value):
            if value == 0:
                self.counts["skew_angle_zero"] += 1
                return None
            if not 1 <= value <= 179:
                raise ValueError(f"{own} is {value:g}, but must be from 1 to 179; a square bridge has 90.")
            value = abs(90 - value)
        return from_number(name, value, own)

    def _position(self, record: Record) -> Bridge:
        x, y = map(float, record.point[:2]) if len(record.point) > 1 else (math.nan, math.nan)
        for names in (("longitude", "latitude"), ("x", "y")):
            if math.isnan(x) and math.isnan(y):
                x, y = (self.records.number(record, self.columns.get(name)) for name in names)
        if math.isnan(x) and math.isnan(y):
            return {}
        if -180 <= x <= 360 and abs(y) <= 90 and (x or y):
            return {"latitude": y, "longitude": x}
        if -2e5 < x < 6e5 and 2e6 < y < 3.1e6:
            longitude, latitude = _transformer(self.crs).transform(x, y)
            if in_taiwan(latitude, longitude):
                self.counts["positions_in_metres"] += 1
                return {"latitude": latitude, "longitude": longitude}
        east, north = ("missing" if math.isnan(value) else f"{value:.10g}" for value in (x, y))
        hint = " The two may be swapped." if abs(x) <= 90 < abs(y) <= 360 or x > 2e6 else ""
        raise ValueError(f"Its position (east {east}, north {north}) is no place in degrees or TWD97 metres.{hint}")


def _spell_out_family(bridge: Bridge) -> None:
    """TELES's `HWB2` lacks its suffix, and is not HAZUS's `HWB2`: keep what it says, so that the era completes it."""
    family = int(bridge["class"][3])
    if family > 1 and "spans" not in bridge:
        raise ValueError(f"The class {bridge['class']} needs its suffix (C, R or S), or a number of spans.")
    del bridge["class"]
    if family == 1:
        bridge["spans"] = 1
    elif family == 8:
        bridge["pier_type"] = "other"
    else:
        bridge |= {"pier_type": _PIERS[(family - 2) % 3], "continuous": family > 4}


_bare = lru_cache(maxsize=64)(bare_name)


@cache
def _transformer(crs: str) -> Any:
    from pyproj import Transformer

    return Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
