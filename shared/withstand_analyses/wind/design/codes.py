"""A job's speeds in a code's terms, and beside the values that codes give nearby."""

from collections.abc import Iterator
from typing import Any

from withstand.extremes.conversion import STANDARD, basic_pressure_kn_m2, basic_speed_factor, from_standard
from withstand.loads.code_speeds import code_speeds_near
from withstand_analyses.core.analysis import Inputs
from withstand_analyses.core.display import Display, listed
from withstand_analyses.wind.common.typhoon_inputs import Place
from withstand_analyses.wind.design.merging import Answer, Rows

_FEWEST_EXCEEDANCES = 20


def _to_standard(inputs: Inputs) -> float:
    return 1 / from_standard(inputs["terrain"]["height_m"], inputs["terrain"]["roughness_m"])


def basic_speeds(inputs: Inputs, row: dict[str, Any]) -> dict[str, Any]:
    """What `code` adds to a row. A basic speed is for flat, uniform ground, whatever the job's own terrain."""
    factor = _to_standard(inputs) * basic_speed_factor(inputs["code"], STANDARD, inputs.get("code_roughness_m"))
    speed = factor * row.get("uniform_m_s", row["all_direction_m_s"])
    scale = speed / row["all_direction_m_s"] if row["all_direction_m_s"] else factor
    return {
        "basic_speed_m_s": round(speed, 3),
        "basic_total_interval_m_s": [round(scale * end, 3) for end in row["total_interval_m_s"]],
    } | ({"basic_pressure_kn_m2": round(basic_pressure_kn_m2(speed), 4)} if inputs["code"] == "gb50009" else {})


def code_check(inputs: Inputs, found: Answer, place: Place | None) -> Rows:
    """Ours is brought to each value's own return period, averaging time, height and terrain."""
    curve, rows = found.curves.get("uniform", found.curves["mixed"]), []
    for code, distance_km in code_speeds_near(place.latitude, place.longitude) if place else []:
        if inputs["years"] >= _FEWEST_EXCEEDANCES * code.return_period:
            ours = curve.speed_m_s(code.return_period) * _to_standard(inputs) * code.per_standard
            rows.append(
                {"source": code.source, "site": code.site, "distance_km": round(distance_km, 1)}
                | {"return_period": code.return_period, **vars(code.measurement)}
                | {
                    "code_m_s": code.speed_m_s,
                    "simulated_m_s": round(ours, 3),
                    "ratio": round(ours / code.speed_m_s, 3),
                }
            )
    return rows


def warnings(check: Rows) -> Iterator[str]:
    if under := [
        f"{row['simulated_m_s']:.1f} m/s at {row['return_period']:,} years, against {row['code_m_s']:g} in "
        f"{row['source']} for {row['site']}"
        for row in check
        if round(row["simulated_m_s"], 1) < row["code_m_s"]
    ]:
        yield f"This result is under the code, like for like: {listed(under)}. It is no licence to design below a code."


def table(check: Rows) -> Display:
    rows = [
        [f"{row['source']}, {row['site']}", f"{row['averaging_s']:g} s at {row['height_m']:g} m"]
        + [
            format(row[name], spec)
            for name, spec in (("return_period", ","), ("code_m_s", ".1f"), ("simulated_m_s", ".1f"))
        ]
        for row in check
    ]
    note = "Like for like, on flat ground. The codes' values are from transcriptions: check them in the code itself."
    return Display(
        "Beside the codes", ["Code", "Speed", "Return period (years)", "Code (m/s)", "Ours (m/s)"], rows, note
    )
