"""From the fitted samples to the job's outputs."""

from typing import Any

import numpy as np

from withstand.extremes import conversion, methods
from withstand.extremes.laws import Law
from withstand.extremes.sectors import sector_centres_deg, sector_names
from withstand_analyses.common.sources import QUAN, THAI_WIND_MAP
from withstand_analyses.core.analysis import Chunks, Context, Inputs, Parts, Plan, Result, routine
from withstand_analyses.core.display import Display, cell, display, facts, interval
from withstand_analyses.wind.common.anemometer import CODE_QUANTITY, code_factor, quantity
from withstand_analyses.wind.station import figures, history, statements
from withstand_analyses.wind.station.inputs import measured, sampling_of

_MOST_SHOWN, _UNDIRECTED_SHARE = 30, 0.05


def merge(inputs: Inputs, plan: Plan, chunks: Chunks, context: Context) -> Result:
    sample, choice, periods = plan.state["samples"][0], plan.state["choice"], inputs["return_periods"]
    measurement, code, method = measured(inputs, context), inputs.get("code"), choice["method"]
    factor = code_factor(measurement, code, inputs) if code else None
    fitted, plot, stability = (chunks.get(0, name) for name in ("fit", "plot", "stability"))
    levels, fit = _levels(inputs, fitted, factor), _described(inputs, sample, choice, fitted)
    of_peaks = method in methods.PEAK_METHODS
    observed = "peaks" if of_peaks else "annual maxima"
    name = statements.NAMES[method]
    outputs = {
        "return_levels": levels,
        "fit": fit,
        "sector_levels": None,
        "site": {"name": None, "latitude": None, "longitude": None} | inputs["site"] if "site" in inputs else None,
        "measurement": measurement | {"stated": None not in measurement.values(), "basic_speed_factor": factor},
        "annual_maxima": sample["years"],
        "peaks": _peaks(sample, fitted["count"]) if of_peaks else None,
        "spikes": sample["spikes"],
        "thresholds": stability or None,
        "record_plot": history.plot(plan.state["history"], sample, of_peaks) if "history" in plan.state else None,
        "probability_plot": figures.probability_plot(
            plot, name[0].upper() + name[1:], observed.capitalize(), method.startswith("pot")
        ),
        "threshold_stability": None,
        "rose": None,
    }
    if len(stability) > 1:
        estimator = "likelihood" if method == "pot-mle" else "de Haan's estimator"
        outputs["threshold_stability"] = figures.stability_plot(
            stability, fit["threshold_m_s"], max(periods), estimator
        )
    warnings = statements.record_warnings(inputs, sample, fit, chunks.get(0, "with_spikes"))
    warnings += statements.fit_warnings(inputs, fit, plot, levels)
    meaning = statements.interval_meaning(inputs, choice)
    summary = [_levels_table(levels, measurement, code, " ".join(filter(None, [choice["reason"], meaning])))]
    if inputs["sectors"] > 1:
        names, rows = sector_names(inputs["sectors"]), _sector_rows(inputs, chunks, factor)
        outputs |= {"sector_levels": rows, "rose": figures.rose(rows, names, periods)}
        summary.append(_sector_table(rows, names, periods))
        warnings += _sector_warnings(rows, levels, plan.state["undirected"])
    details = [facts("Fit", {key: value for key, value in fit.items() if value is not None and key != "reason"})]
    if spikes := sorted(sample["spikes"], key=lambda spike: -spike["speed_m_s"])[:_MOST_SHOWN]:
        details.append(display("The highest suspect spikes", spikes, {"time": "", "speed_m_s": ".1f", "used": ""}))
    lead = min(levels, key=lambda row: abs(row["return_period"] - 50))
    headline = (
        f"The {lead['return_period']:g}-year speed is {lead['speed_m_s']:.1f} m/s as measured "
        f"(95% interval {interval(lead['interval_m_s'])} m/s)."
    )
    if code:
        headline += f" As a {CODE_QUANTITY[code]}, it is {lead['basic_speed_m_s']:.1f} m/s."
    done = f"The {name} was fitted to {fitted['count']} {observed}, from {sample['years_observed']:.3g} years of data."
    return Result(
        outputs,
        headline,
        summary,
        warnings,
        statements.assumptions(inputs, sample, choice),
        [" ".join(filter(None, [choice["reason"], done])), meaning],
        [THAI_WIND_MAP, QUAN],
        details,
        inputs.get("site", {}).get("name") or (context.dataset(inputs["record"]).name if "record" in inputs else ""),
    )


def _levels(inputs: Inputs, fitted: Parts, factor: float | None) -> list[dict[str, Any]]:
    rows = []
    for index, period in enumerate(inputs["return_periods"]):
        speed, bounds = (None, None) if "fault" in fitted else (float(fitted["speeds"][index]), fitted["bounds"][index])
        basic = speed * factor if factor and speed is not None else None
        rows.append(
            {
                "return_period": period,
                "speed_m_s": speed,
                "interval_m_s": None if bounds is None else bounds.tolist(),
                "basic_speed_m_s": basic,
                "basic_interval_m_s": (bounds * factor).tolist() if factor and bounds is not None else None,
            }
        )
        if inputs.get("code") == "gb50009":
            rows[-1]["basic_pressure_kn_m2"] = None if basic is None else conversion.basic_pressure_kn_m2(basic)
    return rows


def _described(inputs: Inputs, sample: Parts, choice: Parts, fitted: Parts) -> dict[str, Any]:
    law, method, estimate = Law(**fitted["law"]), choice["method"], choice["estimate"] or {}
    location, scale = (float(np.sign(value) * abs(value) ** (1 / law.exponent)) for value in (law.location, law.scale))
    by_de_haan = "de Haan" in estimate.get("source", "")
    return {
        "method": method,
        "reason": choice["reason"],
        "estimator": inputs.get("estimator", "l-moments") if method == "gev" else None,
        "sampling": sampling_of(inputs, method) if method in methods.PEAK_METHODS else "annual maxima",
        "sample_size": fitted["count"],
        "years_observed": sample["years_observed"],
        "location_m_s": location,
        "scale_m_s": scale,
        "tail_parameter": law.tail,
        "upper_bound_m_s": law.upper_bound,
        "exponent": law.exponent if method == "ximis" else None,
        "threshold_m_s": sample["threshold"] if method.startswith("pot") or by_de_haan else None,
        "rate_per_year": law.rate_per_year,
        "estimated_tail": estimate.get("value"),
        "estimated_tail_sd": estimate.get("sd"),
    }


def _peaks(sample: Parts, count: int) -> list[dict[str, Any]]:
    rows = np.sort(np.argsort(-sample["peaks"], kind="stable")[:count])
    dates = sample["days"][rows].astype("datetime64[D]").astype(str).tolist()
    return [
        {"date": date, "speed_m_s": speed} for date, speed in zip(dates, sample["peaks"][rows].tolist(), strict=True)
    ]


def _levels_table(levels: list[dict[str, Any]], measurement: Parts, code: str | None, note: str) -> Display:
    formats = {"return_period": ",g", "speed_m_s": ".1f", "interval_m_s": ".1f"}
    if code:
        formats |= {"basic_speed_m_s": ".1f", "basic_interval_m_s": ".1f"}
        note = f"The basic speed is the {CODE_QUANTITY[code]}. {note}"
    if code == "gb50009":
        formats["basic_pressure_kn_m2"] = ".2f"
    return display(f"Return levels: {quantity(measurement)}", levels, formats, note)


def _sector_rows(inputs: Inputs, chunks: Chunks, factor: float | None) -> list[dict[str, Any]]:
    rows, count = [], inputs["sectors"]
    for index, (name, centre) in enumerate(zip(sector_names(count), sector_centres_deg(count), strict=True)):
        fitted = chunks.get(index + 1, "fit")
        about = {"sample_size": fitted.get("count"), "note": fitted.get("fault")}
        rows += [{"sector": name, "centre_deg": centre} | row | about for row in _levels(inputs, fitted, factor)]
    return rows


def _sector_table(rows: list[dict[str, Any]], names: list[str], periods: list[float]) -> Display:
    def shown(row: dict[str, Any]) -> str:
        return cell(None) if row["note"] else f"{row['speed_m_s']:.1f} ({interval(row['interval_m_s'])})"

    body = [[name, *(shown(row) for row in rows if row["sector"] == name)] for name in names]
    return Display("Each sector alone, with 95% intervals", ["Sector", *(f"{p:g} years (m/s)" for p in periods)], body)


def _sector_warnings(rows: list[dict[str, Any]], levels: list[dict[str, Any]], undirected: float) -> list[str]:
    warnings = [
        "Each sector's speed is for that sector alone. Some sector is exceeded far more often than the return period "
        "says, so these are not design speeds: design-wind gives those."
    ]
    if failed := {row["sector"]: row["note"] for row in rows if row["note"]}:
        first = next(iter(failed))
        warnings.append(routine(f"No fit for {', '.join(failed)}. For {first}: {failed[first]}"))
    overall = {row["return_period"]: row["speed_m_s"] for row in levels}
    if above := {row["sector"]: 0 for row in rows if (row["speed_m_s"] or 0) > overall[row["return_period"]]}:
        warnings.append(
            routine(f"The fit for {', '.join(above)} lies above that for all directions, which is sampling error.")
        )
    if undirected > _UNDIRECTED_SHARE:
        warnings.append(
            f"{undirected:.0%} of the strongest winds have no direction, so the sectors' speeds are too low."
        )
    return warnings
