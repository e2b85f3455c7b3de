"""Laws fitted to annual maxima. Each estimator works on the last axis."""

import math

import numpy as np
from numpy.typing import ArrayLike

from withstand.extremes.laws import TAIL_LIMIT, Floats, Law, off_zero

THAI_TAIL = -0.232


def plotting_variates(count: int) -> Floats:
    """Of the maxima in rising order, at probabilities `m / (n + 1)`."""
    return -np.log(-np.log(np.arange(1, count + 1) / (count + 1)))


def from_moments(mean: ArrayLike, sd: ArrayLike, tail: float = 0.0) -> Law:
    """Gumbel, reverse Weibull (a negative tail) or Frechet (a positive one, below 0.5)."""
    if abs(tail) < 1e-5:
        offset, spread = np.euler_gamma, math.pi / math.sqrt(6)
    else:
        first, second = math.gamma(1 - tail), math.gamma(1 - 2 * tail)
        offset, spread = (first - 1) / tail, math.sqrt(second - first**2) / abs(tail)
    scale = np.asarray(sd) / spread
    return Law(np.asarray(mean) - offset * scale, scale, tail)


def moments(maxima: Floats, tail: float = 0.0) -> Law:
    return from_moments(maxima.mean(axis=-1), maxima.std(axis=-1, ddof=1), tail)


def gumbel_least_squares(maxima: Floats) -> Law:
    variates = plotting_variates(maxima.shape[-1])
    centred = variates - variates.mean()
    scale = np.sort(maxima) @ centred / (centred @ centred)
    return Law(maxima.mean(axis=-1) - scale * variates.mean(), scale)


def gumbel_gb50009(maxima: Floats) -> Law:
    variates = plotting_variates(maxima.shape[-1])
    scale = maxima.std(axis=-1, ddof=1) / variates.std()
    return Law(maxima.mean(axis=-1) - scale * variates.mean(), scale)


def gev_l_moments(maxima: Floats) -> Law:
    """Hosking, Wallis and Wood (1985), with the tail read off the exact L-skewness."""
    from scipy.special import gamma

    count, ordered = maxima.shape[-1], np.sort(maxima)
    below = np.arange(count)
    mean = ordered.mean(axis=-1)
    first = ordered @ below / (count * (count - 1))
    second = ordered @ (below * (below - 1)) / (count * (count - 1) * (count - 2))
    spread = 2 * first - mean
    tails = np.linspace(-TAIL_LIMIT, TAIL_LIMIT, 1000)
    skewness = 2 * (3**tails - 1) / (2**tails - 1) - 3
    tail = off_zero(np.interp((6 * second - 6 * first + mean) / spread, skewness, tails), 1e-7)
    scale = spread * tail / ((2**tail - 1) * gamma(1 - tail))
    return Law(mean - scale * (gamma(1 - tail) - 1) / tail, scale, tail)


def l_moment_tail_sd(count: int) -> float:
    """Of a Gumbel sample's tail (the same paper)."""
    return math.sqrt(0.5633 / count)
