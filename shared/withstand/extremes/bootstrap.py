"""Laws that could have given the observed fit: the implicit parametric bootstrap (Guerrier and others 2019).

Each resample fixes its random numbers, then seeks the law whose sample of them gives the observed estimates.
With a known tail this is an exact pivot. Percentiles of plainly resampled fits, by contrast, lie too low.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from withstand.extremes import ximis
from withstand.extremes.laws import TAIL_LIMIT, Floats, Law

RESAMPLES = 1000
_ROUNDS = 5

Estimator = Callable[[Floats], Law]


def of_maxima(
    fitted: Law, estimator: Estimator, count: int, resamples: int, random: np.random.Generator, free_tail: bool = False
) -> Law:
    return _matched(fitted, estimator, random.gumbel(size=(resamples, count)), _ROUNDS if free_tail else 1)


def of_peaks(fitted: Law, estimator: Estimator, count: int, resamples: int, random: np.random.Generator) -> Law:
    """`estimator` takes excesses. The rate of peaks is uncertain too."""
    laws = _matched(
        Law(0.0, fitted.scale, fitted.tail), estimator, random.exponential(size=(resamples, count)), _ROUNDS
    )
    rates = fitted.rate_per_year * random.gamma(count, size=resamples) / count
    return replace(laws, location=fitted.location, rate_per_year=rates)


def of_ximis(peaks: Floats, years: float, exponent: float | None, resamples: int, random: np.random.Generator) -> Law:
    ranked = -np.sort(-peaks)
    variate = np.log(years / np.cumsum(random.exponential(size=(resamples, len(ranked))), axis=1))
    exponents = np.full(resamples, exponent) if exponent else ximis.straightest(ranked, variate)
    intercept, slope = ximis.line(ranked ** exponents[:, None], years)
    shift, stretch = ximis.line(variate, years)
    return Law(intercept - shift * slope / stretch, slope / stretch, exponent=exponents)


def interval(laws: Law, return_periods: Floats, estimates: Floats) -> Floats:
    """`[period, low and high]` at 95%, widened where need be to hold the estimate."""
    low, high = np.percentile(laws.return_levels(return_periods), [2.5, 97.5], axis=0, method="weibull")
    return np.column_stack([np.minimum(low, estimates), np.maximum(high, estimates)])


def _matched(fitted: Law, estimator: Estimator, variates: Floats, rounds: int) -> Law:
    law = replace(fitted, tail=np.clip(fitted.tail, -TAIL_LIMIT, TAIL_LIMIT))
    for remaining in reversed(range(rounds)):
        refitted = estimator(law.speed(variates))
        ratio = fitted.scale / refitted.scale
        location = fitted.location + (law.location - refitted.location) * ratio
        tail = law.tail
        # The last round holds the tail, so that location and scale are matched to the tail that is returned.
        if remaining:
            step = np.clip(fitted.tail - refitted.tail, -0.4, 0.4)
            tail = np.clip(tail + step, -TAIL_LIMIT, TAIL_LIMIT)
        law = Law(location, law.scale * ratio, tail)
    return law
