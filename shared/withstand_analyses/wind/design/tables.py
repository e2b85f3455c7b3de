"""The tables of a job's summary and report."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from withstand_analyses.core.display import Display, cell, display, facts, interval
from withstand_analyses.wind.common.track_sources import named
from withstand_analyses.wind.design import ordinary
from withstand_analyses.wind.design.merging import Answer, Rows

_MOST_COLUMNS = 4  # of return periods, side by side
_COLUMN_NAMES = {
    "All direction (m/s)": "Speed (m/s)",
    "Typhoon only (m/s)": "Typhoons alone (m/s)",
    "Synoptic only (m/s)": "Ordinary storms alone (m/s)",
    "Interval (m/s)": "Record's interval (m/s)",
    "Uniform (m/s)": "On uniform ground (m/s)",
    "Typhoon gamma": "Typhoons alone",
    "Typhoon factor": "Typhoons",
    "Synoptic factor": "Ordinary storms",
    "Synoptic gamma": "Ordinary storms alone",
}


def summary(found: Answer, names: Sequence[str], years: int, tracks: Rows) -> list[Display]:
    formats = {"return_period": ",g", "all_direction_m_s": ".1f", "total_interval_m_s": ".1f", "interval_m_s": ".1f"}
    if "basic_speed_m_s" in found.design_speeds[0]:
        formats = {"return_period": ",g", "basic_speed_m_s": ".1f"} | formats
    if found.climate.gains:
        formats["uniform_m_s"] = ".1f"
    if found.climate.is_mixed:
        formats |= {"typhoon_only_m_s": ".1f", "synoptic_only_m_s": ".1f"}
    formats |= {"gamma": ".2f", "monte_carlo_error_m_s": ".2f"}
    basis = "resampling the records' years" if found.interval_basis == "record" else "Monte Carlo error alone"
    origin = "".join(f" and {named(row)}" for row in tracks)
    note = f"From {years:,} simulated years{origin}. Intervals are 95%. The record's is from {basis}."
    if found.climate.typhoon:
        note += " The total adds the typhoon model's measured error."
    tables = [_renamed(display("All directions", found.design_speeds, formats, note))]
    most = _MOST_COLUMNS - bool(found.climate.gains)
    for start in range(0, len(found.design_speeds), most):
        by_period = [_sector_columns(row) for row in found.design_speeds[start : start + most]]
        columns = [title for each in by_period for title in each]
        body = [list(row) for row in zip(names, *(cells for each in by_period for cells in each.values()), strict=True)]
        note = "Use a column's speeds together. The strongest may lie above the all-direction speed."
        tables.append(Display("By direction", ["Wind from", *columns], body, note if len(names) > 1 else ""))
    if found.loads:
        shown = (
            "return_period",
            "load_pa",
            "total_interval_pa",
            "interval_pa",
            "worst_case_pa",
            "directionality_factor",
        )
        formats = dict.fromkeys(shown, ",.0f" if found.loads[0]["load_pa"] > 100 else ".3g")
        note = (
            "In Pa, times any unit of the coefficients. The worst case takes the largest of them for every direction."
        )
        formats |= {"return_period": ",g", "directionality_factor": ".3f"}
        tables.append(display("Load effects", found.loads, formats, note))
    return tables


def _sector_columns(row: Mapping[str, Any]) -> dict[str, list[str]]:
    columns = {
        f"{row['return_period']:,g} years (m/s)": [f"{speed:.1f}" for speed in row["sector_m_s"]],
        "95% total interval": [interval(ends) for ends in row["sector_total_interval_m_s"]],
    }
    if "uniform_m_s" in row:
        columns["Uniform ground"] = [f"{speed:.1f}" for speed in row["sector_uniform_m_s"]]
    return columns


def details(outputs: Mapping[str, Any]) -> list[Display]:
    formats = {"return_period": ",g", "gamma": ".2f", "typhoon_gamma": ".2f", "synoptic_gamma": ".2f"}
    note = "Gamma is 1 for independent sectors, and 0 for sectors that move as one."
    rows = [row for row in outputs["hazard"] if row["gamma"] is not None]
    tables = [_renamed(display("Correlation between sectors", rows, formats, note))] if rows else []
    if outputs["surroundings"]:
        formats = {"sector": "", "typhoon_factor": ".2f", "synoptic_factor": ".2f"}
        note = "The site's speed over that on flat, uniform ground: the highest within each sector."
        tables.append(_renamed(display("Surroundings", outputs["surroundings"], formats, note)))
    if model := outputs["typhoon_model"]:
        shown = {name: value for name, value in model.items() if value is not None and not isinstance(value, dict)}
        if "extratropical_share" in shown:
            shown["extratropical_share"] = f"{shown['extratropical_share']:.1%}"
        filling = model["filling"]
        shown["filling_per_h"] = (
            f"{filling['intercept_per_h']:.4f} {filling['slope_per_hpa_h']:+.5f} × deficit, sd "
            f"{filling['sd_per_h']:.4f}"
        )
        for name, law in model["distributions"].items():
            shown[name] = ", ".join(cell(v) if key == "distribution" else f"{key} {cell(v)}" for key, v in law.items())
        tables.append(facts("Typhoon model", shown))
    if outputs["hindcast_check"]:
        formats = {
            "return_period": ",g",
            "simulated_m_s": ".1f",
            "hindcast_m_s": ".1f",
            "interval_m_s": ".1f",
            "agrees": "",
        }
        note = "The hindcast replays the historical tracks. To agree is to be within 10% of it, or inside its interval."
        tables.append(display("Simulated typhoons against the hindcast", outputs["hindcast_check"], formats, note))
    if model := outputs["synoptic_model"]:
        tables += ordinary.tables(model, outputs["record_check"])
    return tables


def _renamed(table: Display) -> Display:
    """In words that the report's reader knows."""
    return replace(table, columns=[_COLUMN_NAMES.get(column, column) for column in table.columns])
