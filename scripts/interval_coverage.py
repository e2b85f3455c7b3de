"""How often the 95% interval of the 50-year speed holds the truth: `python -m scripts.interval_coverage [records]`.

Records are synthetic. The last cases fit a law that the record does not follow, and are expected to miss.
"""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from withstand.extremes.annual import THAI_TAIL
from withstand.extremes.laws import Law
from withstand.extremes.methods import Fit, fit_maxima, fit_peaks, fit_storms
from withstand.extremes.regional import is_refuted, station_tail

PERIOD, RESAMPLES = np.array([50.0]), 200
Case = tuple[Law, Callable[[np.random.Generator], Fit]]


def maxima(method: str, tail: float, years: int = 30, given: float = 0.0, by_likelihood: bool = False) -> Case:
    truth = Law(22.0, 3.0, tail)

    def fit(random: np.random.Generator) -> Fit:
        sample = truth.speed(random.gumbel(size=years))
        chosen: dict[str, Any] = {"tail": given, "by_likelihood": by_likelihood}
        if method == "auto" and (estimate := station_tail(sample)):
            found = estimate.chosen()
            chosen = {"tail": 0 if is_refuted(found, sample) else found, "tail_is_estimated": True}
        return fit_maxima(sample, method, random, resamples=RESAMPLES, **chosen)

    return truth, fit


def peaks(method: str, tail: float, rate: float = 3, years: int = 30) -> Case:
    truth = Law(18.0, 2.5, tail, rate_per_year=rate)

    def fit(random: np.random.Generator) -> Fit:
        sample = truth.speed(random.exponential(size=max(random.poisson(rate * years), 10)))
        return fit_peaks(sample, 18.0, years, method, random, RESAMPLES)

    return truth, fit


def storms(true_exponent: float, exponent: float | None, years: int = 30) -> Case:
    truth = Law(22.0**true_exponent, 2 * true_exponent * 22.0 ** (true_exponent - 1), exponent=true_exponent)

    def fit(random: np.random.Generator) -> Fit:
        variates = np.log(years / np.cumsum(random.exponential(size=5 * years)))
        sample = truth.speed(variates) ** (1 / true_exponent)
        return fit_storms(sample, years, random, exponent=exponent, resamples=RESAMPLES)

    return truth, fit


CASES = {
    **{method: maxima(method, 0) for method in ("gumbel-moments", "gumbel-least-squares", "gumbel-gb50009")},
    "gumbel-moments, 10 years": maxima("gumbel-moments", 0, 10),
    "reverse-weibull": maxima("reverse-weibull", THAI_TAIL, given=THAI_TAIL),
    **{f"gev by L-moments, tail {tail}": maxima("gev", tail) for tail in (-0.2, 0.1)},
    **{f"gev by likelihood, tail {tail}": maxima("gev", tail, by_likelihood=True) for tail in (-0.2, 0.1)},
    **{f"auto, tail {tail}": maxima("auto", tail) for tail in (-0.2, 0, 0.1)},
    **{
        f"{method}, tail {tail}, {rate} peaks a year": peaks(method, tail, rate)
        for method in ("pot-de-haan", "pot-mle")
        for tail, rate in ((-0.2, 3), (0.1, 3), (-0.1, 0.7))
    },
    "ximis": storms(2, 2),
    "ximis, exponent fitted": storms(2, None),
    "wrong law: gumbel-moments, tail -0.2": maxima("gumbel-moments", -0.2),
    "wrong law: gumbel-moments, tail 0.1": maxima("gumbel-moments", 0.1),
    "wrong law: reverse-weibull, tail 0": maxima("reverse-weibull", 0, given=THAI_TAIL),
    "wrong law: ximis with exponent 2, truly 1": storms(1, 2),
}


def coverage(name: str, records: int, seed: int = 0) -> float:
    (truth, fit), random = CASES[name], np.random.default_rng(seed)
    speed = truth.return_levels(PERIOD)[0]
    bounds = np.array([fit(random).levels(PERIOD)[1][0] for _ in range(records)])
    return float(np.mean((bounds[:, 0] <= speed) & (speed <= bounds[:, 1])))


if __name__ == "__main__":
    for case in CASES:
        share = coverage(case, int(sys.argv[1]) if len(sys.argv) > 1 else 400)
        print(f"{case:48} {share:6.1%}  {'' if 0.9 <= share <= 0.98 else 'outside 90 to 98%'}", flush=True)
