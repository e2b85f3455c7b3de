"""What a wind-pressure result says."""

from withstand.assumptions import Assumption
from withstand.cautions import Caution
from withstand.loads import pressure
from withstand.messages import Message
from withstand_analyses.wind.pressure.inputs import Request
from withstand_analyses.wind.pressure.results import PressureRow

_SLOWEST_USUAL_M_S = 25
_FASTEST_USUAL_M_S = 80
_CASE_1_FLOORS_M = {"A": 30.5, "B": 9.1}  # by exposure

METHOD = Message(
    "wind.pressure.method",
    "q = 0.613 Kz Kzt Kd V² I, with Kz = 2.01 (z / zg)^(2/α) and z kept between 4.57 m and the gradient height zg. Kd "
    "belongs with the load combinations of ASCE 7-98, and is to be used only with them.",
)


def headline(request: Request, rows: list[PressureRow]) -> Message:
    top = max(rows, key=lambda row: row["height_m"])
    return Message(
        "wind.pressure.headline",
        "The velocity pressure is {pressure_pa:,.0f} Pa at {height_m:g} m, for a basic speed of {speed_m_s:g} m/s in "
        "exposure {exposure}.",
        pressure_pa=top["pressure_pa"],
        height_m=top["height_m"],
        speed_m_s=request.basic_speed_m_s,
        exposure=request.exposure,
    )


def cautions(request: Request) -> list[Caution]:
    cautions = []
    gradient_height_m = pressure.EXPOSURES[request.exposure][0]
    if max(request.heights_m) > gradient_height_m:
        cautions.append(
            Caution.note(
                "wind.pressure.above-gradient-height",
                "Above the gradient height of {height_m:g} m the pressure is held constant.",
                field="heights_m",
                height_m=gradient_height_m,
            )
        )
    if not _SLOWEST_USUAL_M_S <= request.basic_speed_m_s <= _FASTEST_USUAL_M_S:
        cautions.append(
            Caution.check(
                "wind.pressure.unusual-speed",
                "The basic speed is unusual.",
                remedy="Check that it is a 3-second gust, in m/s.",
                field="basic_speed_m_s",
            )
        )
    floor_m = _CASE_1_FLOORS_M.get(request.exposure, 0)
    if min(request.heights_m) < floor_m:
        cautions.append(
            Caution.check(
                "wind.pressure.case-1-not-applied",
                "For cladding and for the low-rise procedure, ASCE 7-98 holds Kz constant below {floor_m:g} m in "
                "exposure {exposure} (its Case 1).",
                remedy="That is not applied here: for those, use the pressure at {floor_m:g} m.",
                field="heights_m",
                floor_m=floor_m,
                exposure=request.exposure,
            )
        )
    return cautions


def assumptions(request: Request) -> list[Assumption]:
    if request.topographic_factor == 1:
        return [Assumption.ours("wind.pressure.flat-ground", "the ground is flat (a topographic factor of 1).")]
    return []
