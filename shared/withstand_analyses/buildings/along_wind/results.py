"""The response and the floor loads, as outputs and as the report's tables."""

import math
from typing import TypedDict

from withstand.buildings.oscillator import GRAVITY_M_S2
from withstand.buildings.structure import storey_moments_n_m, storey_shears_n
from withstand_analyses.buildings.along_wind import messages
from withstand_analyses.buildings.along_wind.solution import Solution
from withstand_analyses.buildings.common.units import load_table
from withstand_analyses.core.display import Display, facts


class Response(TypedDict):
    gust_factor: float
    peak_factor: float
    crossing_rate_hz: float
    stiffness_n_per_m: float
    mean_displacement_m: float
    background_rms_displacement_m: float
    resonant_rms_displacement_m: float
    peak_displacement_m: float
    rms_acceleration_m_s2: float
    peak_acceleration_m_s2: float
    peak_acceleration_milli_g: float
    turbulence_intensity: float
    modal_mass_kg: float
    mean_modal_force_n: float
    background_rms_modal_force_n: float
    resonant_rms_modal_force_n: float
    mean_base_shear_n: float
    background_base_shear_n: float
    resonant_base_shear_n: float
    peak_base_shear_n: float
    mean_base_moment_n_m: float
    background_base_moment_n_m: float
    resonant_base_moment_n_m: float
    peak_base_moment_n_m: float
    split_over_whole_spectrum: float
    peak_base_moment_interval_n_m: list[float] | None
    peak_base_moment_total_interval_n_m: list[float] | None


class FloorRow(TypedDict):
    floor: int
    elevation_m: float
    mass_kg: float
    mode_shape: float
    mean_speed_m_s: float
    mean_pressure_pa: float
    equivalent_pressure_pa: float
    mean_load_n: float
    background_load_n: float
    resonant_load_n: float
    equivalent_load_n: float
    shear_n: float
    moment_n_m: float
    peak_shear_n: float
    peak_moment_n_m: float
    peak_displacement_m: float
    rms_acceleration_m_s2: float


class _PartRow(TypedDict):
    part: str
    base_shear_n: float
    base_moment_n_m: float
    roof_displacement_m: float


def response(solved: Solution, *, interval: list[Solution], total_interval: list[Solution]) -> Response:
    """The two lists hold the solutions at the ends of the design speed's intervals, where it has them."""
    roof = solved.response
    storeys = solved.storeys
    return Response(
        gust_factor=roof.gust_factor,
        peak_factor=roof.peak_factor,
        crossing_rate_hz=roof.crossing_rate_hz,
        stiffness_n_per_m=roof.stiffness_n_per_m,
        mean_displacement_m=roof.mean_displacement_m,
        background_rms_displacement_m=roof.background_rms_displacement_m,
        resonant_rms_displacement_m=roof.resonant_rms_displacement_m,
        peak_displacement_m=roof.peak_displacement_m,
        rms_acceleration_m_s2=roof.rms_acceleration_m_s2,
        peak_acceleration_m_s2=roof.peak_acceleration_m_s2,
        peak_acceleration_milli_g=1000 * roof.peak_acceleration_m_s2 / GRAVITY_M_S2,
        turbulence_intensity=solved.turbulence.rms_m_s / solved.wind.roof_speed_m_s,
        modal_mass_kg=solved.modal_mass_kg,
        mean_modal_force_n=solved.load.mean_n,
        background_rms_modal_force_n=math.sqrt(solved.load.background_n2),
        resonant_rms_modal_force_n=math.sqrt(solved.load.resonant_n2),
        mean_base_shear_n=float(storeys.mean_n.sum()),
        background_base_shear_n=float(storeys.background_shears_n[0]),
        resonant_base_shear_n=float(storeys.resonant_n.sum()),
        peak_base_shear_n=float(storeys.peak_shears_n[0]),
        mean_base_moment_n_m=storeys.base_moment_n_m(storeys.mean_n),
        background_base_moment_n_m=storeys.base_moment_n_m(storeys.background_n),
        resonant_base_moment_n_m=storeys.base_moment_n_m(storeys.resonant_n),
        peak_base_moment_n_m=solved.peak_base_moment_n_m,
        split_over_whole_spectrum=solved.split_over_whole_spectrum,
        peak_base_moment_interval_n_m=[end.peak_base_moment_n_m for end in interval] or None,
        peak_base_moment_total_interval_n_m=[end.peak_base_moment_n_m for end in total_interval] or None,
    )


def floor_rows(solved: Solution) -> list[FloorRow]:
    elevations = solved.building.elevations_m
    storeys = solved.storeys
    shape = solved.mode.shape(elevations)
    speeds = solved.wind.speed_m_s(elevations)
    mean_pressures, equivalent_pressures = solved.pressures_pa()
    loads = storeys.equivalent_n
    shears = storey_shears_n(loads)
    moments = storey_moments_n_m(loads, elevations)
    peak_shears = storeys.peak_shears_n
    peak_moments = storeys.peak_moments_n_m
    return [
        FloorRow(
            floor=at + 1,
            elevation_m=elevations[at],
            mass_kg=solved.building.masses_kg[at],
            mode_shape=shape[at],
            mean_speed_m_s=speeds[at],
            mean_pressure_pa=mean_pressures[at],
            equivalent_pressure_pa=equivalent_pressures[at],
            mean_load_n=storeys.mean_n[at],
            background_load_n=storeys.background_n[at],
            resonant_load_n=storeys.resonant_n[at],
            equivalent_load_n=loads[at],
            shear_n=shears[at],
            moment_n_m=moments[at],
            peak_shear_n=peak_shears[at],
            peak_moment_n_m=peak_moments[at],
            peak_displacement_m=solved.response.peak_displacement_m * shape[at],
            rms_acceleration_m_s2=solved.response.rms_acceleration_m_s2 * shape[at],
        )
        for at in range(len(elevations))
    ]


def parts_table(response: Response) -> Display:
    rows = [
        _PartRow(
            part="mean",
            base_shear_n=response["mean_base_shear_n"],
            base_moment_n_m=response["mean_base_moment_n_m"],
            roof_displacement_m=response["mean_displacement_m"],
        ),
        _PartRow(
            part="background",
            base_shear_n=response["background_base_shear_n"],
            base_moment_n_m=response["background_base_moment_n_m"],
            roof_displacement_m=response["peak_factor"] * response["background_rms_displacement_m"],
        ),
        _PartRow(
            part="resonant",
            base_shear_n=response["resonant_base_shear_n"],
            base_moment_n_m=response["resonant_base_moment_n_m"],
            roof_displacement_m=response["peak_factor"] * response["resonant_rms_displacement_m"],
        ),
        _PartRow(
            part="peak",
            base_shear_n=response["peak_base_shear_n"],
            base_moment_n_m=response["peak_base_moment_n_m"],
            roof_displacement_m=response["peak_displacement_m"],
        ),
    ]
    note = messages.parts_note(
        response["peak_base_moment_total_interval_n_m"], response["peak_base_moment_interval_n_m"]
    )
    formats = {"part": "", "base_shear_n": "", "base_moment_n_m": "", "roof_displacement_m": "#.3g"}
    return load_table("Response", rows, formats, note)


def factors_table(response: Response) -> Display:
    values = {
        "gust_factor": response["gust_factor"],
        "peak_factor": response["peak_factor"],
        "turbulence_intensity": response["turbulence_intensity"],
        "rms_acceleration_m_s2": response["rms_acceleration_m_s2"],
        "peak_acceleration_m_s2": response["peak_acceleration_m_s2"],
    }
    return facts("Factors and accelerations", values, messages.factors_note(response["peak_acceleration_milli_g"]))


def floors_table(floors: list[FloorRow]) -> Display:
    formats = {
        "floor": "d",
        "elevation_m": ".1f",
        "mean_speed_m_s": ".1f",
        "equivalent_pressure_pa": ",.0f",
        "mean_load_n": "",
        "equivalent_load_n": "",
        "peak_shear_n": "",
        "peak_moment_n_m": "",
    }
    return load_table("Equivalent static loads", floors[::-1], formats)
