"""The outputs as the report and the terminal show them."""

from typing import Any

from withstand_analyses.buildings.common.units import amount, load_table
from withstand_analyses.core.display import Display, cell

WALLS = ("velocity", "windward", "leeward", "side", "net")
_BASE = {"along_n": "", "across_n": "", "along_n_m": "", "across_n_m": "", "torsion_n_m": ""}


def summary(outputs: dict[str, Any]) -> list[Display]:
    directions = outputs["directions"]
    formats = {"wind_onto": "", "gust_factor": ".3f", "base_shear_n": "", "base_moment_n_m": ""}
    formats |= {"rms_acceleration_m_s2": "#.3g", "peak_acceleration_m_s2": "#.3g"}
    note = "Accelerations are at the roof, in the design wind."
    if ends := directions[0]["base_moment_interval_n_m"]:
        span = " to ".join(amount(end, "N·m") for end in ends)
        note += f" Over the wind job's 95% interval, the first moment runs from {span}."
    tables = [load_table("Along the wind", directions, formats, note)]
    if any(row["across_base_moment_n_m"] for row in directions):
        formats = {"wind_onto": "", "across_base_shear_n": "", "across_base_moment_n_m": ""}
        tables.append(load_table("Across the wind", directions, formats | {"across_peak_acceleration_m_s2": "#.3g"}))
    positive = [case for case in outputs["load_cases"] if all(case[name] >= 0 for name in _BASE)]
    note = "Along is the way that the wind onto the width blows. Each acts either way: the download has every sign."
    return [*tables, load_table("Load cases", positive, {"name": "", "wind_onto": "", **_BASE}, note)]


def details(outputs: dict[str, Any]) -> list[Display]:
    steps = [[step for step in outputs["steps"] if step["wind_onto"] == face] for face in ("width", "depth")]
    alike = outputs["floors"] == outputs["turned_floors"]
    faces = ["either face"] if alike else ["the width", "the depth"]
    found = []
    for face, own, floors in zip(faces, steps, (outputs["floors"], outputs["turned_floors"]), strict=False):
        formats = {"floor": "d", "elevation_m": ".1f"} | {f"{name}_pressure_pa": ",.0f" for name in WALLS}
        formats |= {"force_n": "", "shear_n": ""} | (
            {"across_force_n": ""} if floors[0]["across_force_n"] is not None else {}
        )
        found += [_calculation(f"Calculation, with the wind onto {face}", own)]
        found += [load_table(f"Pressures and storey forces, with the wind onto {face}", floors[::-1], formats)]
    return found


def _calculation(title: str, steps: list[dict[str, Any]]) -> Display:
    rows = [
        [
            step["symbol"],
            step["meaning"] + " (from recall)" * step["recalled"],
            step["formula"],
            f"{cell(step['value'])} {step['unit']}".strip(),
        ]
        for step in steps
    ]
    return Display(title, ["Symbol", "Meaning", "Formula", "Value"], rows)
