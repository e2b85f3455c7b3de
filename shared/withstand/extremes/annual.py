"""Laws fitted to annual maxima. Each estimator works on the last axis, and its law is in the unit of the maxima."""

import math

import numpy as np
from numpy.typing import ArrayLike

from withstand.extremes.laws import TAIL_LIMIT, Floats, Law, off_zero

THAI_TAIL = -0.232


def plotting_variates(count: int) -> Floats:
    """Of the maxima in rising order, at probabilities `m / (n + 1)`."""
    return -np.log(-np.log(np.arange(1, count + 1) / (count + 1)))


def from_moments(mean: ArrayLike, sd: ArrayLike, tail: float = 0.0) -> Law:
    """Gumbel, reverse Weibull (a negative tail c) or Frechet (a positive one, below 0.5), by the method of moments.

    `scale = sd |c| / √(Γ(1 - 2c) - Γ(1 - c)²)` and `location = mean - scale (Γ(1 - c) - 1) / c`. Gumbel's limit is
    `scale = √6 sd / π` and `location = mean - 0.5772 scale`.
    """
    if abs(tail) < 1e-5:
        offset = np.euler_gamma
        spread = math.pi / math.sqrt(6)
    else:
        first = math.gamma(1 - tail)
        second = math.gamma(1 - 2 * tail)
        offset = (first - 1) / tail
        spread = math.sqrt(second - first**2) / abs(tail)
    scale = np.asarray(sd) / spread
    return Law(np.asarray(mean) - offset * scale, scale, tail)


def moments(maxima: Floats, tail: float = 0.0) -> Law:
    return from_moments(maxima.mean(axis=-1), maxima.std(axis=-1, ddof=1), tail)


def gumbel_least_squares(maxima: Floats) -> Law:
    """Gumbel's own method: the line `V = location + scale y` through the maxima at their `plotting_variates`."""
    variates = plotting_variates(maxima.shape[-1])
    centred = variates - variates.mean()
    scale = np.sort(maxima) @ centred / (centred @ centred)
    return Law(maxima.mean(axis=-1) - scale * variates.mean(), scale)


def gumbel_gb50009(maxima: Floats) -> Law:
    """GB 50009-2012, E.3: `scale = s / C1` and `location = mean - C2 scale`.

    The code tabulates C1 and C2, which are the standard deviation and the mean of the `plotting_variates`.
    """
    variates = plotting_variates(maxima.shape[-1])
    scale = maxima.std(axis=-1, ddof=1) / variates.std()
    return Law(maxima.mean(axis=-1) - scale * variates.mean(), scale)


def gev_l_moments(maxima: Floats) -> Law:
    """Hosking, Wallis and Wood (1985), with the tail c read off the exact L-skewness. Their k is -c.

    From the probability-weighted moments b0, b1 and b2: `λ2 = 2 b1 - b0`, and the L-skewness
    `(6 b2 - 6 b1 + b0) / λ2` equals `2 (3^c - 1) / (2^c - 1) - 3`. Then `scale = λ2 c / ((2^c - 1) Γ(1 - c))`.
    """
    from scipy.special import gamma

    count = maxima.shape[-1]
    ordered = np.sort(maxima)
    below = np.arange(count)
    mean = ordered.mean(axis=-1)
    first = ordered @ below / (count * (count - 1))
    second = ordered @ (below * (below - 1)) / (count * (count - 1) * (count - 2))
    spread = 2 * first - mean
    sample_skewness = (6 * second - 6 * first + mean) / spread
    tails = np.linspace(-TAIL_LIMIT, TAIL_LIMIT, 1000)
    skewness = 2 * (3**tails - 1) / (2**tails - 1) - 3
    tail = off_zero(np.interp(sample_skewness, skewness, tails), 1e-7)
    scale = spread * tail / ((2**tail - 1) * gamma(1 - tail))
    return Law(mean - scale * (gamma(1 - tail) - 1) / tail, scale, tail)


def l_moment_tail_sd(count: int) -> float:
    """Of the tail that `gev_l_moments` finds in n Gumbel values: `√(0.5633 / n)` (the same paper)."""
    return math.sqrt(0.5633 / count)
