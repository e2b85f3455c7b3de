"""What a station-extremes result says of itself: its warnings, assumptions and method."""

import numpy as np

from withstand.extremes import annual, methods, regional, sampling, ximis
from withstand.extremes.laws import TAIL_LIMIT, Floats
from withstand_analyses.core.analysis import Inputs, Parts, assumed, restored, routine
from withstand_analyses.wind.common.anemometer import code_assumptions
from withstand_analyses.wind.station.inputs import sampling_of

NAMES = {
    "gumbel-moments": "Gumbel law by moments",
    "gumbel-least-squares": "Gumbel law by least squares",
    "gumbel-gb50009": "Gumbel law to GB 50009",
    "reverse-weibull": "reverse Weibull law by moments",
    "frechet": "Frechet law by moments",
    "gev": "generalised extreme-value law",
    "pot-de-haan": "generalised Pareto law by de Haan's estimator",
    "pot-mle": "generalised Pareto law by likelihood",
    "ximis": "XIMIS line",
}
SHORT_RECORD_YEARS, _FEW_PEAKS, _FARTHEST_REACH, _HEAVY_TAIL = 20, 30, 10, 0.2
SPIKE_RULE = assumed(
    "a spike is a value above the 99th percentile of daily maxima and over 2.5 times the days either side, with no "
    "gust as high."
)
BY_MOMENTS = restored("the equations of the fit by moments with a given tail parameter.")


def record_warnings(inputs: Inputs, sample: Parts, fit: Parts, with_spikes: Floats | None) -> list[str]:
    warnings, years, longest = [], sample["years_observed"], max(inputs["return_periods"])
    if spikes := sample["spikes"]:
        worst = max(spikes, key=lambda spike: spike["speed_m_s"])
        text = f"Suspect spikes {'kept' if inputs['keep_spikes'] else 'left out'}: {len(spikes)}, the highest "
        text += f"{worst['speed_m_s']:.1f} m/s on {worst['time']}."
        if with_spikes is not None:
            text += (
                f" With them, the same method gives a {longest:g}-year speed of {np.max(with_spikes):.1f} m/s. A real "
                "thunderstorm or cyclone can look like a spike: check the dates, and choose to keep spikes if they "
                "are real."
            )
        warnings.append(text)
    left_out = [year for year in sample["years"] if not year["used"]]
    if left_out and fit["method"] not in methods.PEAK_METHODS:
        listed = ", ".join(str(year["year"]) for year in left_out[:12]) + ", ..." * (len(left_out) > 12)
        text = f"Years left out of the annual maxima as incomplete or all zero: {listed}."
        worst = max(left_out, key=lambda year: year["speed_m_s"])
        if worst["speed_m_s"] > np.percentile(sample["maxima"], 75):
            text += (
                f" {worst['year']} reached {worst['speed_m_s']:.1f} m/s even so. Lower the least coverage to keep it."
            )
        else:
            text = routine(text)
        warnings.append(text)
        years = len(sample["maxima"])
    if years < SHORT_RECORD_YEARS - 0.5:
        warnings.append(f"The fit rests on {years:.3g} years of data. A design speed usually needs 20 or more.")
    if longest > _FARTHEST_REACH * years:
        warnings.append(
            routine(f"The {longest:,g}-year speed lies far beyond the record, and rests on the law's form.")
        )
    return warnings


def fit_warnings(inputs: Inputs, fit: Parts, plot: Parts, levels: list[Parts]) -> list[str]:
    warnings, method, tail, highest = [], fit["method"], fit["tail_parameter"], plot["sample"][-1]
    if method == "reverse-weibull" and inputs["method"] != "auto" and "tail_parameter" not in inputs:
        warnings.append(f"The tail parameter {annual.THAI_TAIL} is Thailand's. Elsewhere, give your region's.")
    if fit["upper_bound_m_s"] is not None and highest > fit["upper_bound_m_s"]:
        warnings.append(
            f"The record's {highest:.1f} m/s is above the law's upper bound of {fit['upper_bound_m_s']:.1f} m/s. "
            "The law does not fit, and its speeds are too low."
        )
    elif highest > (beyond := np.interp(plot["periods"][-1], plot["span"], plot["curve"][0])) * 1.25:
        warnings.append(
            f"The record's highest speed, {highest:.1f} m/s, is far above the fitted {beyond:.1f} m/s for its rank. "
            "It may be a fault, or a cyclone: where cyclones strike, one law understates rare speeds. Use design-wind."
        )
    own = regional.station_tail(plot["sample"]) if method not in (*methods.PEAK_METHODS, "gev") else None
    if own and own.value - tail > regional.STANDARD_ERRORS * own.sd:
        warnings.append(
            f"The annual maxima have a heavier tail (c = {own.value:.2f} by L-moments) than the fitted law, so its "
            "rare speeds may be too low. This often means two kinds of storm, which design-wind treats apart."
        )
    if abs(tail) > TAIL_LIMIT - 0.01:
        warnings.append(f"The tail parameter, {tail:.2f}, is at or past its limits. Do not use this fit: try another.")
    elif tail > _HEAVY_TAIL:
        warnings.append(
            f"The tail is heavy (c = {tail:.2f}), so long return periods are very uncertain. This often means two "
            "kinds of storm in one record, which design-wind treats apart."
        )
    if method.startswith("pot") and fit["sample_size"] < _FEW_PEAKS:
        warnings.append(f"Only {fit['sample_size']} peaks exceed the threshold. See the threshold-stability plot.")
    if method.startswith("pot") and np.mean(plot["sample"] == plot["sample"][0]) > 0.2:
        warnings.append("The speeds are coarsely rounded, which lowers the tail parameter. Compare with XIMIS.")
    if inputs.get("threshold_m_s", np.inf) < (fit["threshold_m_s"] or 0):
        warnings.append(routine(f"The threshold was raised to that of the storms, {fit['threshold_m_s']:.1f} m/s."))
    if any(row["speed_m_s"] in row["interval_m_s"] for row in levels):
        warnings.append("A speed lies outside its own 95% interval, which was widened to hold it. Try another method.")
    if any(row["interval_m_s"][1] > 2 * row["speed_m_s"] for row in levels):
        warnings.append(
            "An interval reaches more than twice its speed: this record alone does not fix the tail. If the region's "
            "tail is known, give it as the tail parameter of the automatic method."
        )
    return warnings


def assumptions(inputs: Inputs, sample: Parts, choice: Parts) -> list[str]:
    method = choice["method"]
    found = [assumed("the climate, the instrument and its surroundings did not change, and all storms follow one law.")]
    if "record" in inputs:
        found.append(assumed(f"an annual maximum needs data for {inputs['least_coverage']:.0%} of its year."))
    if sample["peaks"] is not None:
        found.append(SPIKE_RULE)
    if sample["peaks"] is not None and (method in methods.PEAK_METHODS or choice["estimate"]):
        if sampling_of(inputs, method) == "storms":
            found.append(assumed(f"a storm is a run of days above {sample['storm_threshold']:.1f} m/s."))
        else:
            days = inputs.get("block_days", sampling.BLOCK_DAYS)
            found.append(restored(f"maxima of {days}-day blocks are independent if half a block apart."))
    if choice["estimate"]:
        found.append(assumed(f"a tail within {inputs['tail_standard_errors']:g} standard errors of zero is zero."))
    found += {
        "gumbel-gb50009": [restored("GB 50009's coefficients C1 and C2, computed from the plotting positions.")],
        "reverse-weibull": [BY_MOMENTS],
        "frechet": [BY_MOMENTS],
        "pot-de-haan": [restored("the scale and the return level of de Haan's method, from NIST's Dataplot.")],
        "ximis": [
            restored("the equations of Harris's XIMIS method."),
            assumed(
                f"the highest {inputs.get('peaks_per_year', ximis.PEAKS_A_YEAR):g} peaks a year lie in the tail"
                + ("." if "exponent" in inputs else f", and the exponent w is {ximis.EXPONENT:g}.")
            ),
        ],
    }.get(method, [])
    return [*found, *(code_assumptions(inputs["code"], inputs.get("code_roughness_m")) if "code" in inputs else [])]


def interval_meaning(inputs: Inputs, choice: Parts) -> str:
    free = (
        choice["method"] in ("gev", "pot-de-haan", "pot-mle") or choice["estimate"] or inputs.get("exponent") == "fit"
    )
    shape = "include the uncertainty of the tail" if free else "take the law's shape as known, and fail if it is wrong"
    return f"The 95% intervals are from {inputs['resamples']:,} bootstrap resamples. They {shape}."
