"""`along-wind-response`: a building's gust factor, sway, acceleration and equivalent static loads."""

import math
from dataclasses import asdict
from typing import Any

import numpy as np

from withstand.buildings.comfort import Sway
from withstand.buildings.oscillator import GRAVITY_M_S2, resonant_variance, whole_variance
from withstand.buildings.structure import storey_moments_n_m, storey_shears_n
from withstand.errors import InputError
from withstand_analyses.buildings.along_wind import figures
from withstand_analyses.buildings.along_wind.account import SOURCES, explain
from withstand_analyses.buildings.along_wind.inputs import AlongWindInputs
from withstand_analyses.buildings.along_wind.solution import Solution, solve, structure
from withstand_analyses.buildings.common.comfort import COMFORT_OUTPUTS, Comfort, assess, service_winds
from withstand_analyses.buildings.common.comfort_chart import comfort_chart
from withstand_analyses.buildings.common.comparison import COMPARISON_OUTPUT, code_moments, comparison_tables
from withstand_analyses.buildings.common.notes import Notes
from withstand_analyses.buildings.common.units import amount, as_rows, load_table
from withstand_analyses.buildings.common.wind import INTERVALS, WIND_OUTPUTS, DesignWind, design_wind
from withstand_analyses.core.analysis import Analysis, Chunks, Context, Inputs, Output, Plan, Result
from withstand_analyses.core.display import Display, facts

_FLOOR_FORMATS = {
    "floor": "d",
    "elevation_m": ".1f",
    "mean_speed_m_s": ".1f",
    "equivalent_pressure_pa": ",.0f",
    "mean_load_n": "",
    "equivalent_load_n": "",
    "peak_shear_n": "",
    "peak_moment_n_m": "",
}


def _wind(inputs: Inputs, context: Context, notes: Notes) -> DesignWind:
    design = design_wind(inputs, context, notes)
    if design.wind.roughness_m is None:
        raise InputError("Needed: it sets how gusty the wind is.", field="wind.roughness_m")
    return design


def check(inputs: Inputs, context: Context) -> None:
    unread = Notes()
    code_moments(inputs, structure(inputs, unread), _wind(inputs, context, unread), unread)


def merge(inputs: Inputs, plan: Plan, chunks: Chunks, context: Context) -> Result:
    notes = Notes()
    design = _wind(inputs, context, notes)
    building = structure(inputs, notes)
    solved = solve(inputs, building, design.wind)
    response, floors = _response(solved), _floors(solved)
    for name, total in (("interval", False), ("total_interval", True)):
        ends = [solve(inputs, building, wind).peak_base_moment_n_m for wind in design.interval_winds(total)]
        response[f"peak_base_moment_{name}_n_m"] = ends or None
    explain(inputs, solved, response["split_over_whole_spectrum"], notes)
    code = code_moments(inputs, building, design, notes)
    compared = code.rows([solved.peak_base_moment_n_m], [0], notes) if code else None
    comfort = None if inputs["method"] == "single-mass" else _comfort(inputs["comfort"], design, solved, notes)
    return Result(
        outputs={
            "response": response,
            "floors": floors,
            **design.outputs(),
            "load_spectrum": figures.load_spectrum(solved),
            "magnification": figures.magnification_curve(solved),
            "load_profile": figures.load_profile(solved),
            "code_comparison": compared,
            "comfort": comfort and comfort.rows,
            "comfort_chart": comfort and comfort_chart(comfort),
        },
        headline=f"In {design.phrase()}, the gust factor is {response['gust_factor']:.2f}, the peak base moment "
        f"{amount(response['peak_base_moment_n_m'], 'N·m')}, the peak sway {response['peak_displacement_m']:.3g} m "
        f"and the RMS acceleration {response['rms_acceleration_m_s2']:.3g} m/s².",
        summary=[
            _parts_table(response),
            *comparison_tables(compared),
            _factors_table(response),
            *([comfort.table()] if comfort else []),
            *design.tables(),
        ],
        details=[load_table("Equivalent static loads", floors[::-1], _FLOOR_FORMATS)],
        warnings=notes.warnings,
        assumptions=notes.assumptions,
        method=notes.method,
        sources=SOURCES,
        subject=inputs["building"].get("name", ""),
    )


def _comfort(given: Inputs, design: DesignWind, solved: Solution, notes: Notes) -> Comfort:
    service = service_winds(given, {}, design.source, design.roof_per_given, notes)
    mode = service.mode(solved.mode)
    return assess(
        lambda speeds: [[Sway(mode.frequency_hz, solved.peak_accelerations_m_s2(mode, speeds))]],
        service,
        design.wind.roof_speed_m_s,
        "mean at the roof",
        "At the roof.",
        notes,
        along_only=solved.building,
    )


def _response(solved: Solution) -> dict[str, Any]:
    load, response, mode, spectrum = solved.load, solved.response, solved.mode, solved.spectrum
    at_resonance = float(np.interp(mode.frequency_hz, spectrum.frequency_hz, spectrum.density_n2_hz))
    split = spectrum.variance_n2 + resonant_variance(at_resonance, mode.frequency_hz, mode.damping)
    whole = whole_variance(spectrum.frequency_hz, spectrum.density_n2_hz, mode.frequency_hz, mode.damping)
    storeys = solved.storeys
    return asdict(response) | {
        "peak_acceleration_milli_g": 1000 * response.peak_acceleration_m_s2 / GRAVITY_M_S2,
        "turbulence_intensity": solved.turbulence.rms_m_s / solved.wind.roof_speed_m_s,
        "modal_mass_kg": solved.modal_mass_kg,
        "mean_modal_force_n": load.mean_n,
        "background_rms_modal_force_n": math.sqrt(load.background_n2),
        "resonant_rms_modal_force_n": math.sqrt(load.resonant_n2),
        "mean_base_shear_n": float(storeys.mean_n.sum()),
        "background_base_shear_n": float(storeys.background_shears_n[0]),
        "resonant_base_shear_n": float(storeys.resonant_n.sum()),
        "peak_base_shear_n": float(storeys.peak_shears_n[0]),
        "mean_base_moment_n_m": storeys.base_moment_n_m(storeys.mean_n),
        "background_base_moment_n_m": storeys.base_moment_n_m(storeys.background_n),
        "resonant_base_moment_n_m": storeys.base_moment_n_m(storeys.resonant_n),
        "peak_base_moment_n_m": solved.peak_base_moment_n_m,
        "split_over_whole_spectrum": math.sqrt(split / whole),
    }


def _floors(solved: Solution) -> list[dict[str, Any]]:
    elevations, response, storeys = solved.building.elevations_m, solved.response, solved.storeys
    shape, loads, (pressure, equivalent) = solved.mode.shape(elevations), storeys.equivalent_n, solved.pressures_pa()
    return as_rows(
        {
            "floor": range(1, len(elevations) + 1),
            "elevation_m": elevations,
            "mass_kg": solved.building.masses_kg,
            "mode_shape": shape,
            "mean_speed_m_s": solved.wind.speed_m_s(elevations),
            "mean_pressure_pa": pressure,
            "equivalent_pressure_pa": equivalent,
            "mean_load_n": storeys.mean_n,
            "background_load_n": storeys.background_n,
            "resonant_load_n": storeys.resonant_n,
            "equivalent_load_n": loads,
            "shear_n": storey_shears_n(loads),
            "moment_n_m": storey_moments_n_m(loads, elevations),
            "peak_shear_n": storeys.peak_shears_n,
            "peak_moment_n_m": storeys.peak_moments_n_m,
            "peak_displacement_m": response.peak_displacement_m * shape,
            "rms_acceleration_m_s2": response.rms_acceleration_m_s2 * shape,
        }
    )


def _parts_table(response: dict[str, Any]) -> Display:
    rows = []
    for part in ("mean", "background", "resonant", "peak"):
        sway = (
            response.get(f"{part}_displacement_m") or response["peak_factor"] * response[f"{part}_rms_displacement_m"]
        )
        base = {name: response[f"{part}_{name}"] for name in ("base_shear_n", "base_moment_n_m")}
        rows.append({"part": part, **base, "roof_displacement_m": sway})
    note = "Peak = mean + √(background² + resonant²)."
    for name, words in INTERVALS.items():
        if ends := response[f"peak_base_moment_{name}_n_m"]:
            note += f" Over {words} the peak moment is {' to '.join(amount(end, 'N·m') for end in ends)}."
    formats = {"part": "", "base_shear_n": "", "base_moment_n_m": "", "roof_displacement_m": "#.3g"}
    return load_table("Response", rows, formats, note)


def _factors_table(response: dict[str, Any]) -> Display:
    names = ("gust_factor", "peak_factor", "turbulence_intensity", "rms_acceleration_m_s2", "peak_acceleration_m_s2")
    note = f"At the roof. The peak acceleration is {response['peak_acceleration_milli_g']:.3g} milli-g."
    return facts("Factors and accelerations", {name: response[name] for name in names}, note)


ANALYSIS = Analysis(
    id="along-wind-response",
    title="Along-wind response",
    description="A building's gust factor, sway, acceleration and equivalent static floor loads along the wind. "
    "The speed is given, or comes from a finished design-wind or station-extremes job.",
    inputs=AlongWindInputs,
    outputs={
        "response": Output("object", "Response", "Factors, roof displacements and accelerations, and base loads."),
        "floors": Output(
            "table",
            "Floor loads",
            "From the lowest floor up. Shears and moments are the storey's below: from the equivalent loads, and each "
            "storey's own peak.",
        ),
        **WIND_OUTPUTS,
        "load_spectrum": Output("figure", "Load spectrum", "The response is the load times the magnification squared."),
        "magnification": Output("figure", "Magnification", "How much the first mode amplifies each frequency."),
        "load_profile": Output("figure", "Load profile", "Windward pressure plus leeward suction."),
        **COMPARISON_OUTPUT,
        **COMFORT_OUTPUTS,
    },
    example={
        "building": {
            "height_m": 200,
            "width_m": 35,
            "depth_m": 35,
            "frequency_hz": 0.175,
            "damping": 0.01,
            "density_kg_m3": 200,
        },
        "wind": {"roughness_m": 1, "friction_velocity_m_s": 2.98},
    },
    merge=merge,
    check=check,
)
