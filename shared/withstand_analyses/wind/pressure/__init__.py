"""Velocity pressure by height."""

from typing import Any

from withstand.loads import pressure
from withstand_analyses.common.sources import THAI_WIND_MAP
from withstand_analyses.core import fields as f
from withstand_analyses.core.analysis import Analysis, Chunks, Context, Inputs, Output, Plan, Result, assumed, routine
from withstand_analyses.core.display import display, facts
from withstand_analyses.core.figures import new_figure, png

_HEIGHTS_M = [4.57, 10, 20, 30, 40, 60, 80, 100]
_USUAL_SPEEDS_M_S = (25, 80)


class WindPressureInputs(f.InputSchema):
    basic_speed_m_s = f.number("The 50-year, 3-second gust at 10 m in exposure C.", 1, 150, required=True)
    exposure = f.choice(
        "A: large city centres. B: suburbs and woods. C: open country. D: flat shores facing open water.",
        pressure.EXPOSURES,
        default="C",
    )
    category = f.choice(
        "I: farm, temporary or storage. II: the rest. III: over 300 people, schools, hazardous stores. "
        "IV: essential facilities.",
        pressure.IMPORTANCE,
        default="II",
    )
    heights_m = f.items("Heights above the ground.", f.number("Metres.", 0, 2000), 1, 500, default=_HEIGHTS_M)
    structure = f.choice(
        "Sets the directionality factor Kd. A trussed tower is triangular, square or rectangular in plan.",
        pressure.DIRECTIONALITY,
        default="building",
    )
    topographic_factor = f.number("Kzt: 1 on flat ground, more on hills and escarpments.", 1, 4, default=1)


def merge(inputs: Inputs, _plan: Plan, _chunks: Chunks, _context: Context) -> Result:
    speed, exposure = inputs["basic_speed_m_s"], inputs["exposure"]
    factors = {
        "topographic_factor": inputs["topographic_factor"],
        "directionality_factor": pressure.DIRECTIONALITY[inputs["structure"]],
        "importance_factor": pressure.IMPORTANCE[inputs["category"]],
    }

    def row(height_m: float) -> dict[str, Any]:
        kz = pressure.exposure_coefficient(height_m, exposure)
        pressure_pa = pressure.velocity_pressure_pa(speed, kz, *factors.values())
        decree_pa = pressure.decree_2522_pa(height_m)
        return {"height_m": height_m, "kz": kz, "pressure_pa": pressure_pa, "decree_2522_pa": decree_pa}

    rows = [row(height_m) for height_m in inputs["heights_m"]]
    top = max(rows, key=lambda entry: entry["height_m"])
    curve = [row(max(top["height_m"], 10) * step / 400) for step in range(401)]
    formats = {"height_m": "g", "kz": ".3f", "pressure_pa": ",.0f", "decree_2522_pa": ",.0f"}
    note = (
        "The velocity pressure has no gust or pressure coefficient yet. Thailand's B.E. 2522 values are design "
        "pressures, the same at every site, so the two columns are not like for like."
    )
    return Result(
        {"pressures": rows, "factors": factors, "profile": _profile(curve, exposure)},
        f"The velocity pressure is {top['pressure_pa']:,.0f} Pa at {top['height_m']:g} m, for a basic speed of "
        f"{speed:g} m/s in exposure {exposure}.",
        [display("Velocity pressure", rows, formats, note)],
        _warnings(inputs, top["height_m"]),
        [assumed("the ground is flat (a topographic factor of 1).")] if inputs["topographic_factor"] == 1 else [],
        [
            "q = 0.613 Kz Kzt Kd V² I, with Kz = 2.01 (z / zg)^(2/α) and z kept between 4.57 m and the gradient height "
            "zg. Kd belongs with the load combinations of ASCE 7-98, and is to be used only with them."
        ],
        [THAI_WIND_MAP],
        [facts("Factors", factors)],
    )


def _warnings(inputs: Inputs, top_m: float) -> list[str]:
    warnings, exposure = [], inputs["exposure"]
    if top_m > (gradient_m := pressure.EXPOSURES[exposure][0]):
        warnings.append(routine(f"Above the gradient height of {gradient_m:g} m the pressure is held constant."))
    if not _USUAL_SPEEDS_M_S[0] <= inputs["basic_speed_m_s"] <= _USUAL_SPEEDS_M_S[1]:
        warnings.append("The basic speed is unusual. Check that it is a 3-second gust, in m/s.")
    floor_m = {"A": 30.5, "B": 9.1}.get(exposure, 0)
    if min(inputs["heights_m"]) < floor_m:
        warnings.append(
            f"For cladding and for the low-rise procedure, ASCE 7-98 holds Kz constant below {floor_m:g} m in exposure "
            f"{exposure} (its Case 1). That is not applied here: for those, use the pressure at {floor_m:g} m."
        )
    return warnings


def _profile(curve: list[dict[str, Any]], exposure: str) -> bytes:
    figure = new_figure(6, 4.6)
    axes, heights = figure.add_subplot(), [row["height_m"] for row in curve]
    axes.plot([row["pressure_pa"] for row in curve], heights, label=f"ASCE 7-98, exposure {exposure}")
    axes.plot([row["decree_2522_pa"] for row in curve], heights, "--", label="Thai B.E. 2522")
    axes.set(xlabel="Pressure (Pa)", ylabel="Height (m)", xlim=(0, None), ylim=(0, None), title="Pressure by height")
    axes.legend(loc="best")
    return png(figure)


ANALYSIS = Analysis(
    id="wind-pressure",
    title="Wind pressure",
    description="Velocity pressure by height to ASCE 7-98, beside the values of Thailand's B.E. 2522.",
    inputs=WindPressureInputs,
    outputs={
        "pressures": Output("table", "Pressures", "Kz and the velocity pressure at each height."),
        "factors": Output("object", "Factors", "Kzt, Kd and I."),
        "profile": Output("figure", "Pressure by height"),
    },
    example={"basic_speed_m_s": 40, "exposure": "B", "heights_m": [10, 20, 40, 60, 100]},
    merge=merge,
)
