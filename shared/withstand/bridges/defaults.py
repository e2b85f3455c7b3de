"""Fills in what an inventory leaves out, and keeps account of every default that it uses."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from withstand.bridges import classes
from withstand.bridges.fragility import REFERENCE_PGA_G
from withstand.bridges.inventory import SKEW_VARIES, Bridge

UNIT_LENGTHS_M = (60.0, 100.0, 120.0, 200.0)  # simple; simple S; continuous; continuous S
_SINGLE_SPAN = ("HWB1C", "HWB1R", "HWB1S", "HWB3", "HWB4")
_SITE_TYPE_VS30_M_S = (760, 360, 180)  # the least of NEHRP's classes B, C and D
_SOIL_FACTORS = ((1995, 1.25), (1987, 1.167))  # on type 2 soil, from each code's year


@dataclass(frozen=True)
class Defaults:
    design_pga_g: float = REFERENCE_PGA_G
    spans: int = 3
    skew_deg: float = 0.0
    varying_skew_deg: float = 45.0
    unit_lengths_m: Sequence[float] = UNIT_LENGTHS_M
    soil_factor: float = 1.0
    foundation_factor: float = 1.0
    geometry_factor: float = 1.0
    site_type: int = 2
    water_depth_m: float = 1.5
    liquefaction: str = "none"
    unit_cost_per_m2: float | None = None
    # For each town, Z from each year on, in rising order of year.
    design_pga_by_town: Mapping[str, Sequence[tuple[int, float]]] = field(default_factory=dict)


class _Filling:
    def __init__(self, bridge: Bridge, defaults: Defaults) -> None:
        self.bridge = dict(bridge)
        self.defaults = defaults
        self.assumed: set[str] = set()

    def fill(self, name: str, value: Any, counted_as: str | None = None) -> None:
        if name not in self.bridge:
            self.bridge[name] = value
            self.assumed.add(counted_as or name)


def completed(bridge: Bridge, model: str, defaults: Defaults) -> Bridge | None:
    """A copy with its class and all that `model` needs, and the names of the `defaults` used. None if it has no class."""
    filling = _Filling(bridge, defaults)
    name = classes.classify(bridge, model, filling.assumed)
    if name is None:
        return None
    filling.bridge["class"] = name
    filling.fill("spans", 1 if name in _SINGLE_SPAN else classes.span_count(bridge) or defaults.spans)
    filling.fill("skew_deg", defaults.skew_deg)
    if filling.bridge["skew_deg"] == SKEW_VARIES:
        del filling.bridge["skew_deg"]
        filling.fill("skew_deg", defaults.varying_skew_deg, "varying_skew")
    if model == "teles":
        _fill_design(filling)
    _fill_ground(filling)
    _fill_cost(filling)
    return filling.bridge | {"defaults": filling.assumed}


def _fill_design(filling: _Filling) -> None:
    bridge, defaults = filling.bridge, filling.defaults
    if "units" not in bridge:
        _fill_units(filling)
    year = classes.design_year(bridge)
    if year is None and bridge["class"].endswith("S"):
        year = classes.TELES_SEISMIC_CODE_YEAR
    in_force = [z for start, z in defaults.design_pga_by_town.get(bridge.get("town", ""), ()) if start <= (year or 0)]
    if in_force:
        filling.fill("design_pga_g", in_force[-1], "design_pga_by_town")
    filling.fill("design_pga_g", defaults.design_pga_g)
    if year is not None and year < _SOIL_FACTORS[-1][0]:
        bridge.setdefault("soil_factor", 1.0)
    elif year is not None and bridge.get("site_type") == 2:
        filling.fill("soil_factor", next(k for start, k in _SOIL_FACTORS if year >= start), "soil_factor_by_code")
    filling.fill("soil_factor", defaults.soil_factor)
    filling.fill("scour_depth_m", 0.0)
    if bridge["scour_depth_m"]:
        filling.fill("foundation", "piles")


def _fill_units(filling: _Filling) -> None:
    """One unit for every three simple spans, or for each typical length. Part of a unit counts as one."""
    bridge, name = filling.bridge, filling.bridge["class"]
    published = classes.model_of(name) == "teles"
    simple = name[3] in "1234" if published else bridge.get("continuous") is False
    if simple and "spans" not in filling.assumed:
        bridge["units"] = math.ceil(bridge["spans"] / 3)
    elif bridge["spans"] == 1:
        bridge["units"] = 1
    elif bridge.get("length_m"):
        typical_m = filling.defaults.unit_lengths_m[2 * (not simple) + (published and name.endswith("S"))]
        filling.fill("units", math.ceil(bridge["length_m"] / typical_m), "units_by_length")
    else:
        filling.fill("units", math.ceil(bridge["spans"] / 3))


def _fill_ground(filling: _Filling) -> None:
    bridge = filling.bridge
    if "vs30_m_s" in bridge:
        bridge.setdefault("site_type", 1 + sum(bridge["vs30_m_s"] < least for least in _SITE_TYPE_VS30_M_S))
    for name in ("site_type", "liquefaction", "foundation_factor", "geometry_factor"):
        filling.fill(name, getattr(filling.defaults, name))
    if bridge["liquefaction"] != "none":
        filling.fill("water_depth_m", filling.defaults.water_depth_m)


def _fill_cost(filling: _Filling) -> None:
    bridge, unit_cost = filling.bridge, filling.defaults.unit_cost_per_m2
    if not bridge.get("replacement_cost"):
        area_m2 = bridge.get("length_m", 0) * bridge.get("width_m", 0)
        bridge["replacement_cost"] = area_m2 * unit_cost if area_m2 and unit_cost else None
        filling.assumed.add("cost_by_area" if bridge["replacement_cost"] else "no_cost")
