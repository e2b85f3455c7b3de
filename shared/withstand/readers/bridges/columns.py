"""Inventories in our own columns, TELES's, Taiwan's open data's, or any that the user maps. They may be mixed."""

import math
import re
from collections import Counter
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Any

from withstand.bridges.classes import class_name
from withstand.bridges.inventory import ATTRIBUTES, Bridge
from withstand.cautions import Caution
from withstand.earthquakes.attenuation import in_taiwan
from withstand.errors import InputError
from withstand.messages import Message
from withstand.readers._reasons import reason_of
from withstand.readers.bridges import names
from withstand.readers.bridges.values import PassedOver, from_number, from_text
from withstand.readers.layout import bare_name
from withstand.readers.records import Record, Records
from withstand.readers.text import shown

GRIDS = ("EPSG:3826", "EPSG:3825")  # TWD97: Taiwan; Penghu, Kinmen and Matsu
ROC_EPOCH = 1911
_WEAKEST_CLASS = "HWB2C"
_POSITIONS = ("x", "y", "latitude", "longitude")
_PIERS = ("single column", "frame", "wall")
_MISSING_COORDINATE = Message("inventory.missing-coordinate", "missing")


def knows(name: str) -> bool:
    return names.knows(name)


class ColumnRows:
    def __init__(self, records: Records, crs: str | None, options: Mapping[str, Any] | None = None) -> None:
        """`options` may map `columns`, and give a `class` for rows that have neither one nor their spans."""
        options = options or {}
        mapping = names.read_mapping(options["columns"]) if "columns" in options else []
        self.records, self.counts, self.passed_over = records, Counter[str](), PassedOver()
        self.layout = names.layout_of(records.header, mapping, records.file)
        self.format = self.layout.format
        self.crs = crs or self._named_crs()
        self.unused = list(self.layout.unused)
        self.columns = {name: column.own for name, column in self.layout.columns.items()}
        self.usual_class = class_name(options["class"]) if "class" in options else None
        if not self.usual_class and not {"class", "spans", "max_span_m"} & set(self.columns):
            if self.format != "taiwan":
                reason = Message(
                    "inventory.no-class-or-spans",
                    "An inventory needs a column `class` or `spans`. This has {columns:, }. Name yours with the "
                    "reading option `columns`, as in spans=Nr, or give every bridge one `class`.",
                    columns=[shown(name) for name in records.header[:20]],
                )
                raise InputError(reason, file=records.file)
            self.usual_class = _WEAKEST_CLASS
        self.id_column = self.columns.get("id")
        self._facts = {name: own for name, own in self.layout.columns.items() if name not in _POSITIONS}

    def bridge(self, record: Record) -> Bridge:
        found = {name: self._fact(record, name, own) for name, own in self._facts.items()}
        bridge = {"id": f"line {record.line}"} | {name: value for name, value in found.items() if value is not None}
        if self.format == "teles" and re.fullmatch("HWB[1-8]", bridge.get("class", "")):
            _spell_out_family(bridge)
        if not ({"class", "spans"} & set(bridge) or (bridge.get("length_m") and bridge.get("max_span_m"))):
            if not self.usual_class:
                raise ValueError(
                    Message("inventory.row.no-class-or-spans", "The row gives neither a class nor a number of spans.")
                )
            bridge["class"] = self.usual_class
            self.counts["without_structure"] += 1
        self.counts["without_id"] += found.get("id") is None
        try:
            return bridge | self._position(record)
        except ValueError as error:
            return bridge | {"position_fault": reason_of(error)}

    @property
    def currency(self) -> str | None:
        """As the column of costs names it: `cost (TWD)`."""
        found = re.search(r"[(\[]([A-Z]{3})[)\]]", self.columns.get("replacement_cost", ""))
        return found[1] if found else None

    def warnings(self) -> list[Caution]:
        warnings = []
        if count := self.counts["without_id"]:
            warnings.append(
                Caution.note(
                    "inventory.bridges-without-id",
                    "Bridges without an id, which are named by their line: {count:,}.",
                    count=count,
                )
            )
        if count := self.counts["positions_in_metres"]:
            warnings.append(
                Caution.note(
                    "inventory.positions-in-metres",
                    "Positions in metres, read as TWD97 ({crs}): {count:,}.",
                    field="crs",
                    crs=self.crs,
                    count=count,
                )
            )
        if count := self.counts["skew_angle_zero"]:
            warnings.append(
                Caution.note(
                    "inventory.skew-angle-zero",
                    "Bridges with a Skewangle of 0, taken as unknown since a square bridge has 90: {count:,}.",
                    count=count,
                )
            )
        if count := self.counts["without_structure"]:
            warnings.append(
                Caution.check(
                    "inventory.bridges-without-structure",
                    "Bridges of which neither the class nor the spans are known: {count:,}. They are all taken as "
                    "{bridge_class}, so their order shows only how hard each is shaken.",
                    remedy="See the reading option `class`.",
                    field="class",
                    count=count,
                    bridge_class=self.usual_class,
                )
            )
        warnings += self.passed_over.warnings()
        warnings += [Caution("check", names.unit_advice(name), field="columns") for name in self.layout.without_unit]
        if _bare(self.columns.get("interruption_cost", "")) == "intrpcost":
            warnings.append(
                Caution.check(
                    "inventory.interruption-cost-taken-as-once",
                    "Intrp_cost is taken as the cost of one interruption, in the money of the replacement costs.",
                    remedy="If it is by the day, give the reading option `columns` as "
                    "interruption_cost_per_day=Intrp_cost.",
                    field="columns",
                )
            )
        if self.unused:
            warnings.append(
                Caution.note(
                    "inventory.unused-columns",
                    "Columns that are not used: {columns:, }.",
                    columns=list(map(shown, self.unused[:30])),
                )
            )
        return warnings

    def _named_crs(self) -> str:
        named = self.records.crs
        if named and not re.search(r"(CRS84|\b(4326|4269|3824|3825|3826))$", named):
            raise InputError(
                Message(
                    "inventory.unknown-crs", "Positions are in {crs}. Save them in WGS 84 or TWD97.", crs=shown(named)
                ),
                file=self.records.file,
            )
        return GRIDS[named.endswith("3825")]

    def _fact(self, record: Record, name: str, column: names.Column) -> Any:
        try:
            return self._value(record, name, column.own, column.factor)
        except ValueError as error:
            if not column.lenient:
                raise
            self.passed_over.add(column.own, record.line, error)
            return None

    def _value(self, record: Record, name: str, own: str, factor: float) -> Any:
        cell = record.cells.get(own, "")
        if ATTRIBUTES[name].kind in (str, bool):
            return from_text(name, cell, own)
        year = re.fullmatch(r"(民國)? *(\d{1,4}) *年.*", cell) if "year" in name else None
        value = int(year[2]) if year else self.records.number(record, own) * factor
        if "year" in name and 0 < value < 200 and (year or self.format != "withstand" or "年" in own):
            value += ROC_EPOCH
        if name == "skew_deg" and self.format == "teles" and _bare(own) == "skewangle" and not math.isnan(value):
            if value == 0:
                self.counts["skew_angle_zero"] += 1
                return None
            if not 1 <= value <= 179:
                raise ValueError(
                    Message(
                        "inventory.cell.bad-skew-angle",
                        "{column} is {angle_deg:g}, but must be from 1 to 179; a square bridge has 90.",
                        column=own,
                        angle_deg=value,
                    )
                )
            value = abs(90 - value)
        return from_number(name, value, own)

    def _position(self, record: Record) -> Bridge:
        x, y = map(float, record.point[:2]) if len(record.point) > 1 else (math.nan, math.nan)
        for pair in (("longitude", "latitude"), ("x", "y")):
            if math.isnan(x) and math.isnan(y):
                x, y = (self.records.number(record, self.columns.get(name)) for name in pair)
        if math.isnan(x) and math.isnan(y):
            return {}
        if -180 <= x <= 360 and abs(y) <= 90 and (x or y):
            return {"latitude": y, "longitude": x}
        if -2e5 < x < 6e5 and 2e6 < y < 3.1e6:
            longitude, latitude = _transformer(self.crs).transform(x, y)
            if in_taiwan(latitude, longitude):
                self.counts["positions_in_metres"] += 1
                return {"latitude": latitude, "longitude": longitude}
        raise ValueError(_position_fault(x, y))


def _position_fault(x: float, y: float) -> Message:
    """One message, with none made inside it: a whole column is often at fault, and each of its rows keeps this."""
    east = _coordinate(x)
    north = _coordinate(y)
    if abs(x) <= 90 < abs(y) <= 360 or x > 2e6:
        return Message(
            "inventory.position-swapped",
            "Its position (east {east}, north {north}) is no place in degrees or TWD97 metres. The two may be swapped.",
            east=east,
            north=north,
        )
    return Message(
        "inventory.bad-position",
        "Its position (east {east}, north {north}) is no place in degrees or TWD97 metres.",
        east=east,
        north=north,
    )


def _coordinate(value: float) -> str:
    if math.isnan(value):
        return _MISSING_COORDINATE
    return f"{value:.10g}"


def _spell_out_family(bridge: Bridge) -> None:
    """TELES's `HWB2` lacks its suffix, and is not HAZUS's `HWB2`: keep what it says, so that the era completes it."""
    family = int(bridge["class"][3])
    if family > 1 and "spans" not in bridge:
        raise ValueError(
            Message(
                "inventory.row.class-without-suffix",
                "The class {bridge_class} needs its suffix (C, R or S), or a number of spans.",
                bridge_class=bridge["class"],
            )
        )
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
