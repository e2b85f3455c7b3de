"""The outputs as the report and the terminal show them."""

from typing import Any

from withstand_analyses.buildings.common.comparison import comparison_tables
from withstand_analyses.buildings.common.units import amount, load_table
from withstand_analyses.buildings.common.wind import INTERVALS
from withstand_analyses.core.display import Display, display

_PARTS = {"mean_n_m": "", "background_n_m": "", "resonant_n_m": "", "peak_n_m": ""}


def _angle(outputs: dict[str, Any]) -> dict[str, str]:
    return {"angle_deg": "g"} if any(row["angle_deg"] for row in outputs["correlations"]) else {}


def _each(outputs: dict[str, Any], suffix: str, spec: str = "") -> dict[str, str]:
    return {f"{row['direction']}_{suffix}": spec for row in outputs["moments"]}


def summary(outputs: dict[str, Any]) -> list[Display]:
    angle = _angle(outputs)
    note = "Peak = mean ± √(background² + resonant²), on the side of the mean."
    if angle:
        note += " Along and across are the building's own axes, as the wind of angle 0 meets them."
    for kind, words in INTERVALS.items():
        if ends := [(row["direction"], bounds) for row in outputs["moments"] if (bounds := row[f"peak_{kind}_n_m"])]:
            spans = "; ".join(f"{name} {amount(low, 'N·m')} to {amount(high, 'N·m')}" for name, (low, high) in ends)
            note += f" Over {words}: {spans}."
    tables = [load_table("Base moments", outputs["moments"], {"direction": "", **angle, **_PARTS}, note)]
    tables += comparison_tables(outputs["code_comparison"])
    if outputs["time_history"]:
        tables.append(_time_history(outputs))
    if outputs["directional_moments"]:
        formats = {
            "return_period": "g",
            "direction": "",
            "all_directions_n_m": "",
            "worst_direction_n_m": "",
            "saving": ".1%",
            "likeliest_bearing_deg": "g",
        }
        note = "The bearing is that of the wind which most often brings the moment."
        tables.append(load_table("Base moments over all directions", outputs["directional_moments"], formats, note))
    peaks = dict.fromkeys(("along_peak_m_s2", "across_peak_m_s2", "rms_m_s2", "peak_m_s2"), "#.3g")
    milli_g = " and ".join(f"{row['peak_milli_g']:.3g}" for row in outputs["accelerations"])
    note = f"In the design wind. In milli-g: {milli_g}."
    return [
        *tables,
        display("Accelerations of the top floor", outputs["accelerations"], {"location": "", **angle, **peaks}, note),
        load_table(
            "Load combinations",
            outputs["combinations"],
            {"leading": "", **angle, **_each(outputs, "factor", ".3f"), **_each(outputs, "n_m")},
            "The fluctuations act either way. The load cases give every sign, with their floor loads.",
        ),
    ]


def _time_history(outputs: dict[str, Any]) -> Display:
    worst = {(row["direction"], row["angle_deg"]) for row in outputs["moments"]}
    rows = [row for row in outputs["time_history"] if (row["direction"], row["angle_deg"]) in worst]
    formats = {"direction": "", **_angle(outputs), "spectral_peak_n_m": "", "peak_n_m": "", "record_peak_n_m": ""}
    note = (
        f"The peak is that to expect in {outputs['wind']['duration_s']:,g} s, allowing for skew. The record's own is "
        f"the largest in its {rows[0]['record_s']:,.0f} s at full scale."
    )
    return load_table("Base moments by time integration", rows, formats | {"skewness": "z.2f"}, note)


def details(outputs: dict[str, Any]) -> list[Display]:
    angle = _angle(outputs)
    measured = dict.fromkeys(("mean_coefficient", "rms_coefficient", "reduced_frequency", "spectral_value"), "z#.3g")
    measured |= {"resonant_peak_factor": ".2f", "mode_correction": ".2f"}
    if outputs["moments"][0]["resonant_sampling_error"] is not None:
        measured["resonant_sampling_error"] = ".1%"
    loads = {"floor": "d", "elevation_m": ".1f", "along_n": "", "across_n": "", "torsion_n_m": ""}
    loads = {name: spec for name, spec in loads.items() if name in outputs["floors"][0]}
    note = "Each column gives that direction's peak. They do not act together in full: see the load cases."
    return [
        display("What the test gives", outputs["moments"], {"direction": "", **angle, **measured}),
        load_table("Load cases", outputs["load_cases"], {"case": "d", "leading": "", **angle, **_each(outputs, "n_m")}),
        load_table("Peak floor loads", outputs["floors"][::-1], loads, note),
    ]
