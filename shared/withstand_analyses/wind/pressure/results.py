"""The pressure at each height, and the factors in it."""

from typing import TypedDict

from withstand.loads import pressure
from withstand.messages import Message
from withstand_analyses.core.display import Display, display
from withstand_analyses.wind.pressure.inputs import Request

_CURVE_STEPS = 400


class Factors(TypedDict):
    topographic_factor: float
    directionality_factor: float
    importance_factor: float


class PressureRow(TypedDict):
    height_m: float
    kz: float
    pressure_pa: float
    decree_2522_pa: float


def factors_of(request: Request) -> Factors:
    return {
        "topographic_factor": request.topographic_factor,
        "directionality_factor": pressure.DIRECTIONALITY[request.structure],
        "importance_factor": pressure.IMPORTANCE[request.category],
    }


def pressure_row(request: Request, height_m: float) -> PressureRow:
    factors = factors_of(request)
    kz = pressure.exposure_coefficient(height_m, request.exposure)
    pressure_pa = pressure.velocity_pressure_pa(
        request.basic_speed_m_s,
        kz,
        factors["topographic_factor"],
        factors["directionality_factor"],
        factors["importance_factor"],
    )
    return {
        "height_m": height_m,
        "kz": kz,
        "pressure_pa": pressure_pa,
        "decree_2522_pa": pressure.decree_2522_pa(height_m),
    }


def curve(request: Request) -> list[PressureRow]:
    """In fine steps from the ground, to be drawn."""
    top_m = max(*request.heights_m, 10)
    return [pressure_row(request, top_m * step / _CURVE_STEPS) for step in range(_CURVE_STEPS + 1)]


def table(rows: list[PressureRow]) -> Display:
    formats = {"height_m": "g", "kz": ".3f", "pressure_pa": ",.0f", "decree_2522_pa": ",.0f"}
    note = Message(
        "wind.pressure.not-like-for-like",
        "The velocity pressure has no gust or pressure coefficient yet. Thailand's B.E. 2522 values are design "
        "pressures, the same at every site, so the two columns are not like for like.",
    )
    return display("Velocity pressure", rows, formats, note)
