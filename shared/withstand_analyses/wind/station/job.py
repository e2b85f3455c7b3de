"""The plan samples the record and settles the method. Each chunk fits one sample: all directions, then the sectors."""

from contextlib import suppress
from dataclasses import asdict

import numpy as np

from withstand.errors import InputError
from withstand.extremes import annual, de_haan, methods, regional, ximis
from withstand.extremes.laws import Floats, exceeding
from withstand_analyses.core.analysis import Context, Inputs, Parts, Plan
from withstand_analyses.wind.common.anemometer import to_m_s
from withstand_analyses.wind.station import history, samples
from withstand_analyses.wind.station.inputs import sampling_of

_BY_FAMILY = {"Gumbel": "gumbel-moments", "reverse Weibull": "reverse-weibull", "Frechet": "frechet"}
_FEWEST_RESAMPLES, _THRESHOLDS, _MOST_STABILITY_PEAKS = 40, 25, 2000


def plan(inputs: Inputs, context: Context) -> Plan:
    if "annual_maxima" in inputs:
        sample = samples.typed(to_m_s(inputs["annual_maxima"], inputs["unit"], "annual_maxima"))
        return Plan(1, {"samples": [sample], "choice": _choose(inputs, sample)}, "Fitting")
    record = context.dataset(inputs["record"]).read()
    sampler = samples.Sampler(record, inputs, samples.cyclone_days(inputs, context))
    first = sampling_of(inputs, inputs["method"])
    sample = sampler.all_directions(first)
    choice = _choose(inputs, sample)
    kind = sampling_of(inputs, choice["method"])
    state: Parts = {"samples": [sample if kind == first else sampler.all_directions(kind)], "choice": choice}
    state["history"] = history.of(record)
    if inputs["sectors"] > 1:
        sectors, state["undirected"] = sampler.sectors(inputs["sectors"], kind)
        state["samples"] += [sector | {"years": None} for sector in sectors]
    if sample["spikes"] and not inputs["keep_spikes"]:
        state["with_spikes"] = sampler.with_spikes(kind)
    return Plan(len(state["samples"]), state, "Fitting")


def _choose(inputs: Inputs, sample: Parts) -> Parts:
    method, given = inputs["method"], inputs.get("tail_parameter")
    if method != "auto":
        tail = (given or annual.THAI_TAIL) if method == "reverse-weibull" else 0.0
        return {"method": method, "tail": tail, "estimate": None, "reason": None}
    count, estimate = len(sample["maxima"]), None
    if given is not None:
        tail, why = given, f"the given tail parameter is {given:g}"
    elif count < methods.FEWEST_FOR_TAIL and sample["peaks"] is not None:
        reason = f"The automatic method chose XIMIS on storm peaks, because the record has only {count} complete years."
        return {"method": "ximis", "tail": 0.0, "estimate": None, "reason": reason}
    elif estimate := samples.tail_of(sample):
        tail = estimate.chosen(inputs["tail_standard_errors"])
        why = (
            f"the tail parameter, from {estimate.source}, is {estimate.value:.2f} with a standard error of "
            f"{estimate.sd:.2f}: {'more than' if tail else 'within'} {inputs['tail_standard_errors']:g} standard "
            f"errors {'from' if tail else 'of'} zero"
        )
        if tail < 0 and count >= methods.FEWEST_MAXIMA and regional.is_refuted(tail, sample["maxima"]):
            tail, why = 0.0, f"{why}, but the record has passed the upper bound that this tail would give"
        elif tail and tail != estimate.value:
            why += f". It was held at {tail:g}, the limit of a fit by moments"
    else:
        tail, why = 0.0, f"{count} annual maxima are too few to estimate a tail from"
    family = regional.family(tail)
    reason = f"The automatic method chose the {family} law, fitted to the annual maxima by moments, because {why}."
    return {"method": _BY_FAMILY[family], "tail": tail, "estimate": estimate and asdict(estimate), "reason": reason}


def run_chunk(inputs: Inputs, plan: Plan, index: int, _context: Context) -> Parts:
    sample, choice = plan.state["samples"][index], plan.state["choice"]
    random = np.random.default_rng([inputs["seed"], index])
    periods = np.array(inputs["return_periods"], dtype=float)
    try:
        fit = _fit(inputs, choice, sample, random, inputs["resamples"])
        _require_above_threshold(fit, periods)
    except InputError as error:
        if index:
            return {"fit": {"fault": error.reason}}
        left_out = sum(not year["used"] for year in sample["years"])
        gaps = f" Years left out for their gaps (see the least coverage): {left_out}." * bool(left_out)
        field = error.field or ("record" if "record" in inputs else "annual_maxima")
        raise type(error)(error.reason + gaps * (choice["method"] not in methods.PEAK_METHODS), field=field) from None
    speeds, bounds = fit.levels(periods)
    law = {name: None if value is None else float(value) for name, value in asdict(fit.law).items()}
    parts: Parts = {"fit": {"law": law, "count": len(fit.sample), "speeds": speeds, "bounds": bounds}}
    if index == 0:
        # Annual probabilities crowd against a period of one year.
        least, longest = float(fit.law.rate_per_year is None), max(2 * fit.return_periods[-1], *periods, 100)
        span = least + np.geomspace(max(fit.return_periods[0] - least, 1e-3), longest - least, 80)
        parts["plot"] = {"sample": fit.sample, "periods": fit.return_periods, "span": span, "curve": fit.levels(span)}
        parts["stability"] = _stability(sample, choice["method"], periods.max())
        parts["with_spikes"] = None
        if "with_spikes" in plan.state:
            with suppress(InputError):  # the comparison is no reason to fail the job
                kept = _fit(inputs, choice, plan.state["with_spikes"], random, _FEWEST_RESAMPLES)
                parts["with_spikes"] = kept.law.return_levels(periods)
    return parts


def _fit(inputs: Inputs, choice: Parts, sample: Parts, random: np.random.Generator, resamples: int) -> methods.Fit:
    method, years = choice["method"], sample["years_observed"]
    if method == "ximis":
        exponent = inputs.get("exponent", ximis.EXPONENT)
        return methods.fit_storms(
            sample["peaks"],
            years,
            random,
            exponent=None if exponent == "fit" else exponent,
            peaks_a_year=inputs.get("peaks_per_year", ximis.PEAKS_A_YEAR),
            resamples=resamples,
        )
    if method in methods.PEAK_METHODS:
        return methods.fit_peaks(sample["peaks"], sample["threshold"], years, method, random, resamples)
    if empty := np.count_nonzero(sample["maxima"] == 0):
        raise InputError(f"{empty} of the years had no wind from here. Use XIMIS, or fewer sectors.")
    return methods.fit_maxima(
        sample["maxima"],
        method,
        random,
        tail=choice["tail"],
        by_likelihood=inputs.get("estimator") == "likelihood",
        tail_is_estimated=choice["estimate"] is not None,
        resamples=resamples,
    )


def _require_above_threshold(fit: methods.Fit, periods: Floats) -> None:
    rate = fit.law.rate_per_year
    if rate is not None and rate * periods.min() < 1:
        raise InputError(
            f"The threshold is exceeded once in {1 / rate:.1f} years, so the {periods.min():g}-year speed lies below "
            "it. Lower the threshold.",
            field="return_periods",
        )


def _stability(sample: Parts, method: str, period: float) -> list[dict[str, float]]:
    """The fit over other thresholds. By de Haan, unless the job is by likelihood."""
    if sample["peaks"] is None or len(sample["peaks"]) <= methods.FEWEST_FOR_TAIL:
        return []
    peaks, years, rows = -np.sort(-sample["peaks"]), sample["years_observed"], []
    most = max(8 * years, 1.5 * np.count_nonzero(peaks > sample["threshold"]), 30)
    ranks = np.geomspace(methods.FEWEST_FOR_TAIL, min(most, len(peaks) - 1, _MOST_STABILITY_PEAKS), _THRESHOLDS)
    for threshold in np.unique(peaks[ranks.round().astype(int)]).tolist():
        excess = exceeding(peaks, threshold) - threshold
        if threshold <= 0 or len(excess) < max(methods.FEWEST_FOR_TAIL, years / period) or len(np.unique(excess)) < 3:
            continue
        law, count = methods.excess_law(excess, threshold, method), len(excess)
        tail = float(law.tail)
        sd = max(1 + tail, 0.5) / count**0.5 if method == "pot-mle" else de_haan.tail_sd(tail, count)
        speed = threshold + float(law.speed(np.log([count / years * period]))[0])
        rows.append(
            {"threshold_m_s": threshold, "peaks": count, "tail_parameter": tail, "tail_sd": sd, "speed_m_s": speed}
        )
    return rows
