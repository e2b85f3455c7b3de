"""The codes by their ids, and a building as they take it."""

from dataclasses import replace

from withstand.buildings.structure import Building
from withstand.loads.codes import asce7_22, en1991_1_4, gb50009
from withstand.loads.codes.parts import Facing
from withstand_analyses.buildings.common.structure import has_shape, make_mode
from withstand_analyses.core.analysis import Inputs

CODES = {"asce7-22": asce7_22.CODE, "gb50009": gb50009.CODE, "en1991-1-4": en1991_1_4.CODE}
TERRAINS = (
    "ASCE 7: B (towns), C (open country) or D (sea). GB 50009: A (sea), B (country), C (city) or D (tall city). "
    "Eurocode: 0 (sea), I, II (open country), III (suburbs) or IV (city)."
)


def terrain_fault(code: str, terrain: str) -> str | None:
    known = CODES[code].terrains
    return None if terrain.upper() in known else f"{CODES[code].name} has the terrains {', '.join(known)}."


def make_facing(code: str, given: Inputs, building: Building) -> Facing:
    """With the wind onto the width. GB 50009 has a mode shape of its own for a building that gives none."""
    modes = [make_mode(given, building, prefix) for prefix in ("", "across_")]
    if code == "gb50009":
        own = gb50009.tangent_shape(building.height_m)
        modes = [
            m if has_shape(given, p) else replace(m, shape=own) for m, p in zip(modes, ("", "across_"), strict=True)
        ]
    return Facing(building, modes[0], modes[1])
