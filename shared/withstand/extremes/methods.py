"""Each named method: from a sample to its law, and the resampled laws that give its intervals."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from withstand.errors import InputError, LimitError
from withstand.extremes import annual, bootstrap, de_haan, likelihood, ximis
from withstand.extremes.laws import Floats, Law, exceeding
from withstand.messages import Message, sentences

ANNUAL_METHODS = ("gumbel-moments", "gumbel-least-squares", "gumbel-gb50009", "reverse-weibull", "gev")
PEAK_METHODS = ("pot-de-haan", "pot-mle", "ximis")
FEWEST_MAXIMA = 5
FEWEST_FOR_TAIL = 10
MOST_RESAMPLED_VALUES = 2_000_000

_GUMBEL: dict[str, bootstrap.Estimator] = {
    "gumbel-least-squares": annual.gumbel_least_squares,
    "gumbel-gb50009": annual.gumbel_gb50009,
}


@dataclass(frozen=True)
class Fit:
    law: Law
    resampled: Law
    sample: Floats  # the speeds that were fitted, rising
    return_periods: Floats  # of those speeds, by their rank

    def levels(self, return_periods: Floats) -> tuple[Floats, Floats]:
        """Speeds and their 95% intervals."""
        speeds = self.law.return_levels(return_periods)
        return speeds, bootstrap.interval(self.resampled, return_periods, speeds)


def fit_maxima(
    maxima: Floats,
    method: str,
    random: np.random.Generator,
    *,
    tail: float = 0.0,
    by_likelihood: bool = False,
    tail_is_estimated: bool = False,
    resamples: int = bootstrap.RESAMPLES,
) -> Fit:
    """Any method but `gev` and the two Gumbel lines is by moments with the given `tail`.

    If that tail came from this same record, the intervals leave it free, as those of `gev` do.
    """
    count = len(maxima)
    free = method == "gev" or tail_is_estimated
    _require(
        maxima,
        FEWEST_FOR_TAIL if free else FEWEST_MAXIMA,
        resamples,
        Message("wind.sample.annual-maxima", "annual maxima"),
    )
    estimator: bootstrap.Estimator
    if method == "gev" and by_likelihood:
        law = start = likelihood.gev(maxima)
        estimator = partial(likelihood.gev, steps=likelihood.COARSE)
    elif method == "gev":
        estimator = annual.gev_l_moments
        law = start = estimator(maxima)
    else:
        estimator = _GUMBEL.get(method, partial(annual.moments, tail=tail))
        law = start = estimator(maxima)
        if tail_is_estimated:
            estimator = annual.gev_l_moments
            start = estimator(maxima)
    resampled = bootstrap.of_maxima(start, estimator, count, resamples, random, free)
    return Fit(law, resampled, np.sort(maxima), (count + 1) / np.arange(count, 0, -1))


def fit_peaks(
    peaks: Floats,
    threshold: float,
    years: float,
    method: str,
    random: np.random.Generator,
    resamples: int = bootstrap.RESAMPLES,
) -> Fit:
    """`pot-de-haan` or `pot-mle`, on the peaks that exceed the threshold."""
    above = np.sort(exceeding(peaks, threshold))
    count = len(above)
    what = Message("wind.sample.peaks-above", "peaks above {threshold_m_s:.1f} m/s", threshold_m_s=threshold)
    advice = Message("wind.sample.lower-the-threshold", "Lower `threshold_m_s`, or use ximis.")
    _require(above, FEWEST_FOR_TAIL, resamples, what, advice)
    if threshold <= 0:
        raise InputError(Message("wind.sample.zero-threshold", "The threshold is zero: most years have no wind here."))
    estimator: bootstrap.Estimator = partial(de_haan.de_haan, threshold=threshold)
    if method == "pot-mle":
        estimator = partial(likelihood.gpd, steps=likelihood.COARSE)
    law = replace(excess_law(above - threshold, threshold, method), location=threshold, rate_per_year=count / years)
    resampled = bootstrap.of_peaks(law, estimator, count, resamples, random)
    return Fit(law, resampled, above, years / count * (count + 1) / np.arange(count, 0, -1))


def excess_law(excess: Floats, threshold: float, method: str) -> Law:
    return likelihood.gpd(excess) if method == "pot-mle" else de_haan.de_haan(excess, threshold)


def fit_storms(
    peaks: Floats,
    years: float,
    random: np.random.Generator,
    *,
    exponent: float | None = ximis.EXPONENT,
    peaks_a_year: float = ximis.PEAKS_A_YEAR,
    resamples: int = bootstrap.RESAMPLES,
) -> Fit:
    """XIMIS, on the highest `peaks_a_year`."""
    top = -np.sort(-peaks[peaks > 0])[: round(peaks_a_year * years)]
    advice = Message(
        "wind.sample.peaks-a-year",
        "The record has {years:.1f} years of data, of which {peaks_a_year:g} peaks a year are used.",
        years=years,
        peaks_a_year=peaks_a_year,
    )
    _require(top, FEWEST_FOR_TAIL, resamples, Message("wind.sample.storm-peaks", "storm peaks"), advice)
    variate, _ = ximis.variates(len(top), years)
    periods = -1 / np.expm1(-np.exp(-variate))
    resampled = bootstrap.of_ximis(top, years, exponent, resamples, random)
    return Fit(ximis.ximis(top, years, exponent), resampled, top[::-1], periods[::-1])


def _require(sample: Floats, fewest: int, resamples: int, what: Message, advice: Message | None = None) -> None:
    if len(sample) < fewest:
        too_few = Message(
            "wind.sample.too-small",
            "Too few {what}: there are {count}, and this method needs {fewest}.",
            what=what,
            count=len(sample),
            fewest=fewest,
        )
        raise InputError(sentences(too_few, advice))
    if len(np.unique(sample.round(6))) < 3:
        reason = Message(
            "wind.sample.too-alike",
            "The {what} have fewer than three different values, so no law can be fitted to them.",
            what=what,
        )
        raise InputError(reason)
    if len(sample) * resamples > MOST_RESAMPLED_VALUES:
        reason = Message(
            "wind.sample.too-much-resampling",
            "{count:,} {what} times {resamples:,} resamples is more than {most:,}. Use fewer peaks or fewer resamples.",
            count=len(sample),
            what=what,
            resamples=resamples,
            most=MOST_RESAMPLED_VALUES,
        )
        raise LimitError(reason)
