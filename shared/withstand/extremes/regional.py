"""The tail parameter of a station or a region, and the law that its sign picks (Simiu and Heckert 1996)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from withstand.extremes import annual, de_haan
from withstand.extremes.laws import Floats, exceeding
from withstand.messages import Message

STANDARD_ERRORS = 2.0
TAIL_RANGE = (-0.9, 0.45)  # a fit by moments needs a finite variance
_FEWEST = 10


@dataclass(frozen=True)
class Tail:
    value: float
    sd: float
    source: str

    def chosen(self, standard_errors: float = STANDARD_ERRORS) -> float:
        """Zero, for Gumbel, if the estimate is within its error of that."""
        if abs(self.value) <= standard_errors * self.sd:
            return 0.0
        return float(np.clip(self.value, *TAIL_RANGE))


def family(tail: float) -> str:
    if tail == 0:
        return Message("wind.law.gumbel", "Gumbel")
    if tail < 0:
        return Message("wind.law.reverse-weibull", "reverse Weibull")
    return Message("wind.law.frechet", "Frechet")


def is_refuted(tail: float, maxima: Floats) -> bool:
    """Whether the law with this tail has an upper bound that the record has already passed."""
    bound = annual.moments(maxima, tail).upper_bound
    return bound is not None and bound < maxima.max()


def station_tail(maxima: Floats, peaks: Floats | None = None, threshold: float | None = None) -> Tail | None:
    """By de Haan where enough peaks exceed the threshold, else by L-moments. None if the record is too short."""
    if peaks is not None and threshold:
        excess = exceeding(peaks, threshold) - threshold
        if len(excess) >= _FEWEST and len(np.unique(excess)) > 2:
            value = float(de_haan.de_haan(excess, threshold).tail)
            source = Message(
                "wind.tail.by-de-haan",
                "de Haan's estimator on {peaks} peaks over {threshold_m_s:.1f} m/s",
                peaks=len(excess),
                threshold_m_s=threshold,
            )
            return Tail(value, de_haan.tail_sd(value, len(excess)), source)
    if len(maxima) < _FEWEST or len(np.unique(maxima)) < 3:
        return None
    value = float(annual.gev_l_moments(maxima).tail)
    source = Message("wind.tail.by-l-moments", "the L-moments of {years} annual maxima", years=len(maxima))
    return Tail(value, annual.l_moment_tail_sd(len(maxima)), source)


def regional_tail(tails: Sequence[Tail]) -> Tail:
    """The plain mean. Its error is the larger of what the stations' own errors and their scatter imply."""
    values = np.array([tail.value for tail in tails])
    count = len(tails)
    variance = np.mean([tail.sd**2 for tail in tails])
    if count > 1:
        variance = max(variance, values.var(ddof=1))
    if count > 1:
        source = Message("wind.tail.of-stations", "the mean of {stations} stations", stations=count)
    else:
        source = Message("wind.tail.of-one-station", "one station")
    return Tail(float(values.mean()), float(np.sqrt(variance / count)), source)
