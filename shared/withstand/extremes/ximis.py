"""XIMIS (Harris 2009): a weighted line through the ranked peaks of independent storms, `V^w = U^w + C^w y`."""

import numpy as np

from withstand.extremes.laws import Floats, Law

EXPONENT = 2.0
PEAKS_A_YEAR = 3.0
EXPONENTS = np.linspace(0.5, 4, 71)  # that a fitted one is chosen from


def variates(count: int, years: float) -> tuple[Floats, Floats]:
    """The mean reduced variate of each rank m, from the largest, and its weight. The weights sum to 1.

    `y = ln(years) - ψ(m)`, where ψ is the digamma function. Its variance is `ψ'(m)`, and its weight the inverse.
    """
    from scipy.special import digamma, polygamma

    rank = np.arange(1, count + 1)
    weight = 1 / polygamma(1, rank)
    return np.log(years) - digamma(rank), weight / weight.sum()


def line(ranked: Floats, years: float) -> tuple[Floats, Floats]:
    """Intercept and slope, for values that fall along the last axis."""
    variate, weight = variates(ranked.shape[-1], years)
    centred = variate - weight @ variate
    slope = ranked @ (weight * centred) / (weight @ centred**2)
    return ranked @ weight - slope * (weight @ variate), slope


def straightest(ranked: Floats, variate: Floats) -> Floats:
    """The exponent that best correlates the peaks with `variate`, or with each of its rows."""
    _, weight = variates(len(ranked), 1)
    powers = (ranked / ranked[0]) ** EXPONENTS[:, None]
    powers -= (powers @ weight)[:, None]
    correlation = variate @ (weight * powers).T / np.sqrt(powers**2 @ weight)  # but for a constant factor
    return EXPONENTS[np.argmax(correlation, axis=-1)]


def ximis(peaks: Floats, years: float, exponent: float | None = EXPONENT) -> Law:
    """All of `peaks` are used. An `exponent` of None is fitted. The law's location is `U^w`, its scale `C^w`."""
    ranked = -np.sort(-peaks)
    if not exponent:
        variate, _ = variates(len(ranked), years)
        exponent = float(straightest(ranked, variate))
    return Law(*line(ranked**exponent, years), exponent=exponent)
