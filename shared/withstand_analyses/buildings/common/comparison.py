"""The `compare_with` input: a code's base moments beside an analysis's own."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from marshmallow import ValidationError, validates_schema

from withstand.buildings.structure import Building
from withstand.buildings.tunnel import DIRECTIONS
from withstand.errors import InputError
from withstand.extremes import conversion
from withstand.loads.codes.parts import Site
from withstand.loads.codes.storeys import base_moment_n_m
from withstand_analyses.buildings.common.codes import CODES, TERRAINS, make_facing, terrain_fault
from withstand_analyses.buildings.common.notes import Notes
from withstand_analyses.buildings.common.units import amount, load_table
from withstand_analyses.buildings.common.wind import DesignWind
from withstand_analyses.core.analysis import Inputs, Output, assumed, restored, routine
from withstand_analyses.core.display import Display
from withstand_analyses.core.fields import InputSchema, choice, number, text

COMPARISON_OUTPUT = {"code_comparison": Output("table", "Beside the code", "A code's base moments, if asked for.")}
_LEAST_SHARE = 0.8


class ComparisonInputs(InputSchema):
    code = choice("The design code.", CODES, required=True)
    terrain = text(f"{TERRAINS} By default, the nearest to the wind's roughness.", longest=3)
    basic_speed_m_s = number("The code's basic speed; by default, that of the storm that is analysed.", 5, 150)

    @validates_schema
    def _known_terrain(self, given: Inputs, **_: Any) -> None:
        if "terrain" in given and (fault := terrain_fault(given["code"], given["terrain"])):
            raise ValidationError(fault, "terrain")


@dataclass(frozen=True)
class CodeMoments:
    name: str
    site: Site
    along_n_m: tuple[float, ...]  # with the wind onto the width, and onto the depth
    across_n_m: tuple[float, ...]  # of the same two winds; 0 where the code gives none

    def rows(self, peaks_n_m: Sequence[float], winds: Sequence[int], notes: Notes) -> list[dict[str, Any]]:
        """For each sway axis, against the largest that the code gives it from the `winds` that were analysed."""
        rows = []
        for axis, peak in enumerate(peaks_n_m):
            code = max((self.along_n_m[wind] if wind == axis else self.across_n_m[wind] for wind in winds), default=0)
            if not code:
                continue
            rows.append(
                {"direction": DIRECTIONS[axis], "code": self.name, "terrain": self.site.terrain}
                | {"basic_speed_m_s": self.site.basic_speed_m_s, "peak_n_m": abs(peak), "code_n_m": code}
                | {"ratio": abs(peak) / code}
            )
            if abs(peak) < _LEAST_SHARE * code:
                notes.warnings.append(
                    f"The {DIRECTIONS[axis]} base moment is only {abs(peak) / code:.0%} of {self.name}'s "
                    f"{amount(code, 'N·m')}. Codes seldom allow less than {_LEAST_SHARE:.0%}: design for at least "
                    f"{amount(_LEAST_SHARE * code, 'N·m')}, unless yours says otherwise."
                )
        return rows


def code_moments(inputs: Inputs, building: Building, design: DesignWind, notes: Notes) -> CodeMoments | None:
    if "compare_with" not in inputs:
        return None
    given = inputs["compare_with"]
    code, facing = CODES[given["code"]], make_facing(given["code"], inputs["building"], building)
    site = Site(_terrain(given, design, notes), given.get("basic_speed_m_s") or _basic_speed_m_s(given, design))
    along, across = [], []
    for each in (facing, facing.turned()):
        try:
            loads = code.loads(each, site)
        except InputError as error:
            raise InputError(f"{error.reason} Leave this comparison out.", field="compare_with") from None
        walls = loads.walls
        notes.warnings += [routine(f"Beside the code: {warning}") for warning in loads.working.warnings]
        along.append(base_moment_n_m(each.building, walls.net))
        across.append(base_moment_n_m(each.building, walls.across) if walls.across else 0.0)
    notes.assumptions.append(restored(f"the moments of {code.name}, for flat ground; code-loads sets out their steps."))
    return CodeMoments(code.name, site, tuple(along), tuple(across))


def comparison_tables(rows: list[dict[str, Any]] | None) -> list[Display]:
    if not rows:
        return []
    first = rows[0]
    note = f"For a basic speed of {first['basic_speed_m_s']:.1f} m/s, with the building in terrain {first['terrain']}."
    note += " The code's moment holds its directionality factor of 0.85." * first["code"].startswith("ASCE")
    formats = {"direction": "", "peak_n_m": "", "code_n_m": "", "ratio": ".0%"}
    return [load_table(f"Beside {first['code']}", rows, formats, note)]


def _terrain(given: Inputs, design: DesignWind, notes: Notes) -> str:
    if "terrain" in given:
        return given["terrain"].upper()
    if (roughness := design.wind.roughness_m) is None:
        raise InputError("Needed, since the wind has no roughness length.", field="compare_with.terrain")
    terrains = CODES[given["code"]].terrains
    nearest = min(terrains, key=lambda name: abs(math.log(terrains[name] / roughness)))
    notes.assumptions.append(assumed(f"the code's terrain is {nearest} (compare_with.terrain)."))
    return nearest


def _basic_speed_m_s(given: Inputs, design: DesignWind) -> float:
    start, job = design.steps[0], design.source
    if job and design.return_period and None not in job.measured:
        return start.speed_m_s * job.basic_factor(given["code"], job.rows[design.return_period])
    if start.roughness_m is None:
        raise InputError("Needed, since the wind has no roughness length.", field="compare_with.basic_speed_m_s")
    source = conversion.Measurement(start.height_m, start.averaging_s, start.roughness_m)
    low = conversion.Measurement(10, 600, min(start.roughness_m, conversion.TERRAIN_B_ROUGHNESS_M))
    return start.speed_m_s * conversion.speed_factor(source, low) * conversion.basic_speed_factor(given["code"], low)
