"""The one form that every fitted law takes: `V^w = location + scale (exp(tail y) - 1) / tail`.

For annual maxima `y` is a standard Gumbel variate; for peaks over a threshold it is standard exponential.
A negative tail bounds the speeds. Estimators work on the last axis, so that all resamples are fitted at once.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
TAIL_LIMIT = 0.95  # likelihood has no maximum below -1, and the mean is infinite above 1


@dataclass(frozen=True)
class Law:
    """Each parameter is a number, or an array with one for each resample."""

    location: Any
    scale: Any
    tail: Any = 0.0
    exponent: Any = 1.0
    rate_per_year: Any = None  # of peaks over the threshold, which is `location`; None for annual maxima

    def speed(self, variate: ArrayLike) -> Floats:
        """The last axis of `variate` runs over values, not resamples."""
        location, scale, tail = (np.asarray(value)[..., None] for value in (self.location, self.scale, self.tail))
        return location + scale * grown(variate, tail)

    def return_levels(self, return_periods: ArrayLike) -> Floats:
        """For periods R in years. Annual maxima take `y = reduced_variate(R)`, and peaks `y = ln(rate R)`."""
        periods = np.asarray(return_periods, dtype=float)
        if self.rate_per_year is None:
            variate = reduced_variate(periods)
        else:
            variate = np.log(np.asarray(self.rate_per_year)[..., None] * periods)
        return np.maximum(self.speed(variate), 0) ** (1 / np.asarray(self.exponent)[..., None])

    @property
    def upper_bound(self) -> float | None:
        if self.tail < -1e-6:
            return float(self.location - self.scale / self.tail)
        return None


def exceedances_per_year(return_periods: ArrayLike) -> NDArray[np.float64]:
    """`-ln(1 - 1/R)`: how many independent storms a year pass the R-year level."""
    return -np.log1p(-1 / np.asarray(return_periods, dtype=float))


def reduced_variate(return_periods: ArrayLike) -> Floats:
    """Gumbel's `y = -ln(-ln(1 - 1/R))`, for a return period of R years."""
    return -np.log(exceedances_per_year(return_periods))


def grown(variate: ArrayLike, tail: ArrayLike) -> Floats:
    """`(exp(tail y) - 1) / tail`, which is y itself for a tail of 0."""
    factor = off_zero(tail)
    return np.expm1(factor * np.asarray(variate)) / factor


def off_zero(value: ArrayLike, least: float = 1e-9) -> Floats:
    """Formulas that divide by the tail reach their Gumbel limit this way."""
    return np.where(np.abs(value) < least, least, np.asarray(value))


def exceeding(peaks: Floats, threshold: float) -> Floats:
    """A speed that equals the threshold but for the rounding of a change of unit does not exceed it."""
    return peaks[peaks > threshold + 1e-6]
