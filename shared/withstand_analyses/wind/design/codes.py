"""A job's speeds in a code's terms, and beside the values that codes give nearby."""

from withstand.extremes.conversion import STANDARD, basic_pressure_kn_m2, basic_speed_factor, from_standard
from withstand.loads.code_speeds import code_speeds_near
from withstand_analyses.wind.design.inputs import Request
from withstand_analyses.wind.design.merging import Answer
from withstand_analyses.wind.design.rows import CodeRow, DesignRow

_FEWEST_EXCEEDANCES = 20
_CODE_OF_SOURCE = {"ASCE 7-22": "asce7-22", "GB 50009-2012": "gb50009", "Taiwan's wind code": "taiwan"}


def to_standard(request: Request) -> float:
    """What brings a speed at the job's height and roughness to 10 m over open country."""
    return 1 / from_standard(request.terrain.height_m, request.terrain.roughness_m)


def add_basic_speed(row: DesignRow, request: Request, code: str) -> None:
    """A basic speed is for flat, uniform ground, whatever the job's own terrain."""
    factor = to_standard(request) * basic_speed_factor(code, STANDARD, request.code_roughness_m)
    speed = factor * row.get("uniform_m_s", row["all_direction_m_s"])
    scale = speed / row["all_direction_m_s"] if row["all_direction_m_s"] else factor
    row["basic_speed_m_s"] = round(speed, 3)
    row["basic_total_interval_m_s"] = [round(scale * end, 3) for end in row["total_interval_m_s"]]
    if code == "gb50009":
        row["basic_pressure_kn_m2"] = round(basic_pressure_kn_m2(speed), 4)


def code_check(request: Request, answer: Answer) -> list[CodeRow]:
    """Ours is brought to each value's own return period, averaging time, height and terrain."""
    place = request.place
    if place is None:
        return []
    rows = []
    for code, distance_km in code_speeds_near(place.latitude, place.longitude):
        if request.years < _FEWEST_EXCEEDANCES * code.return_period:
            continue
        simulated_m_s = answer.uniform_curve.speed_m_s(code.return_period) * to_standard(request) * code.per_standard
        rows.append(
            CodeRow(
                source=code.source,
                site=code.site,
                distance_km=round(distance_km, 1),
                return_period=code.return_period,
                height_m=code.measurement.height_m,
                averaging_s=code.measurement.averaging_s,
                roughness_m=code.measurement.roughness_m,
                code_m_s=code.speed_m_s,
                simulated_m_s=round(simulated_m_s, 3),
                ratio=round(simulated_m_s / code.speed_m_s, 3),
                code=_CODE_OF_SOURCE.get(code.source),
            )
        )
    return rows
