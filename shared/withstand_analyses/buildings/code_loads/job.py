"""From the request to the outputs."""

from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from withstand.buildings.comfort import Sway
from withstand.buildings.oscillator import GRAVITY_M_S2, Array
from withstand.buildings.structure import storey_moments_n_m, storey_shears_n
from withstand.errors import InputError
from withstand.extremes.conversion import basic_pressure_kn_m2
from withstand.loads.codes.parts import Facing, Loads
from withstand.loads.codes.storeys import base_moment_n_m, case_loads, forces_n, levels_m
from withstand_analyses.buildings.code_loads import figures, statements, tables
from withstand_analyses.buildings.code_loads.request import Request, read_request
from withstand_analyses.buildings.common.comfort import Comfort, assess
from withstand_analyses.buildings.common.comfort_chart import comfort_chart
from withstand_analyses.buildings.common.notes import Notes
from withstand_analyses.buildings.common.units import as_rows
from withstand_analyses.core.analysis import Chunks, Context, Inputs, Plan, Result

Rows = list[dict[str, Any]]
FACES = ("width", "depth")


def check(inputs: Inputs, context: Context) -> None:
    read_request(inputs, context, Notes()).loads()


def merge(inputs: Inputs, plan: Plan, chunks: Chunks, context: Context) -> Result:
    notes = Notes()
    request = read_request(inputs, context, notes)
    both = request.loads()
    comfort = _comfort(request, both, notes)
    statements.explain(request, both, notes)
    floors = [_floors(facing, loads, request.rule) for facing, loads in zip(request.facings, both, strict=True)]
    at_ends = [request.loads(max(end, 1)) for end in request.basic.interval_m_s]
    directions = [_response(request, wind, both[wind], [end[wind] for end in at_ends], floors[wind]) for wind in (0, 1)]
    cases, loads_by_case = _cases(request, both)
    outputs = {
        "response": directions[0],
        "directions": directions,
        "floors": floors[0],
        "turned_floors": floors[1],
        "load_cases": cases,
        "case_loads": loads_by_case,
        "steps": [
            {"wind_onto": face} | asdict(step)
            for face, loads in zip(FACES, both, strict=True)
            for step in loads.working.steps
        ],
        "wind": _wind(request),
        "pressure_profile": figures.pressure_profile(request, both),
        "comfort": comfort.rows,
        "comfort_chart": comfort_chart(comfort),
    }
    return Result(
        outputs=outputs,
        headline=statements.headline(request, directions),
        summary=[*tables.summary(outputs), comfort.table()],
        details=tables.details(outputs),
        warnings=notes.warnings,
        assumptions=notes.assumptions,
        method=notes.method,
        sources=statements.SOURCES[request.code_id],
        subject=inputs["building"].get("name", ""),
    )


def _wind(request: Request) -> dict[str, Any]:
    speed = request.site.basic_speed_m_s
    return {
        "code": request.code_id,
        "terrain": request.site.terrain,
        "basic_speed_m_s": speed,
        "basic_pressure_kn_m2": basic_pressure_kn_m2(speed) if request.code_id == "gb50009" else None,
        "basic_interval_m_s": list(request.basic.interval_m_s) or None,
        "return_period": request.basic.return_period,
    }


def _floors(facing: Facing, loads: Loads, rule: str) -> Rows:
    building, walls = facing.building, loads.walls
    levels, forces = levels_m(building), forces_n(building, walls.net, rule)
    none = [None] * len(levels)
    return as_rows(
        {
            "floor": range(len(levels)),
            "elevation_m": levels,
            **{f"{name}_pressure_pa": getattr(walls, name)(levels) for name in tables.WALLS},
            "force_n": forces,
            "shear_n": storey_shears_n(forces),
            "moment_n_m": storey_moments_n_m(forces, levels),
            "across_pressure_pa": walls.across(levels) if walls.across else none,
            "across_force_n": forces_n(building, walls.across, rule) if walls.across else none,
        }
    )


def _response(request: Request, wind: int, loads: Loads, at_ends: list[Loads], floors: Rows) -> dict[str, Any]:
    building, across = request.facings[wind].building, loads.walls.across
    sideways = forces_n(building, across, request.rule) if across else None
    return {
        "wind_onto": FACES[wind],
        "face_m": building.width_m,
        "gust_factor": loads.gust_factor,
        "base_shear_n": floors[0]["shear_n"],
        "base_moment_n_m": floors[0]["moment_n_m"],
        "base_moment_interval_n_m": [base_moment_n_m(building, end.walls.net, request.rule) for end in at_ends] or None,
        "rms_acceleration_m_s2": loads.rms_acceleration_m_s2,
        "peak_acceleration_m_s2": loads.sways[0].peak_m_s2,
        "peak_acceleration_milli_g": 1000 * loads.sways[0].peak_m_s2 / GRAVITY_M_S2,
        "across_base_shear_n": None if sideways is None else float(sideways.sum()),
        "across_base_moment_n_m": None if sideways is None else float(sideways @ levels_m(building)),
        "across_peak_acceleration_m_s2": loads.sways[1].peak_m_s2 if across else None,
    }


def _cases(request: Request, both: list[Loads]) -> tuple[Rows, Rows]:
    """`along` is the way that the wind onto the width blows, as in force-balance."""
    levels = levels_m(request.facings[0].building)
    cases: Rows = []
    floors: Rows = []
    for case in request.code.cases(both):
        unsigned = case_loads(case, request.facings, both, request.rule)
        onto = " and ".join(dict.fromkeys(FACES[action.wind] for action in case.actions))
        for signs in case.signed():
            along, across, torques = unsigned * np.array(signs)[:, None] + 0.0
            number = len(cases) + 1
            cases.append(
                {"case": number, "name": case.name, "wind_onto": onto}
                | {"along_n": along.sum(), "across_n": across.sum()}
                | {"along_n_m": along @ levels, "across_n_m": across @ levels, "torsion_n_m": torques.sum()}
            )
            place = {"case": [number] * len(levels), "floor": range(len(levels)), "elevation_m": levels}
            floors += as_rows(place | {"along_n": along, "across_n": across, "torsion_n_m": torques})
    return cases, floors


def _comfort(request: Request, both: list[Loads], notes: Notes) -> Comfort:
    mode = request.service.mode

    def motions(speeds_m_s: Array) -> list[list[Sway]]:
        """The codes judge each direction of sway alone."""
        found = []
        for facing in request.facings:
            serving = replace(facing, along=mode(facing.along), across=mode(facing.across))
            peaks = np.zeros((2, len(speeds_m_s)))
            for index, speed in enumerate(speeds_m_s):
                peaks[:, index] = np.nan
                with suppress(InputError):  # an unbounded sway has no figure
                    sways = request.code.loads(serving, replace(request.site, basic_speed_m_s=speed)).sways
                    peaks[:, index] = [sways[0].peak_m_s2, sways[1].peak_m_s2 if len(sways) > 1 else 0]
            found += [[Sway(serving.along.frequency_hz, peaks[0])], [Sway(serving.across.frequency_hz, peaks[1])]]
        return found

    along_only = None if all(loads.walls.across for loads in both) else request.facings[0].building
    ten_year = "JGJ 3-2010" if request.code_id == "gb50009" else "NBCC"
    speed, covers = request.site.basic_speed_m_s, "At the roof, for the worse of the two winds."
    return assess(motions, request.service, speed, "basic speed", covers, notes, ten_year, along_only)
