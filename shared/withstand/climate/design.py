"""Design speeds from counted years (Quan, Zhang and Gu 2018).

The sector speeds of a return period R all hold through a year with probability 1 - 1/R, and each sector is as likely
as any other to be exceeded. Only upper tails are kept, so every answer is checked to lie above what was cut off.
"""

import bisect
import math
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from withstand.climate.levels import LEVELS, level_of, speed_m_s
from withstand.climate.mixing import Climate, Cutoffs, Sparse, simulate

_TRIAL_YEARS = 20_000
_TRIAL_STORMS = 150_000
_TRIAL_STEP_H = 0.25


class CutOffTooHigh(Exception):
    """An answer lies among the values that were not kept. Count the years again with `Cutoffs.none`."""


def years_exceeding(years: int, return_period: float) -> int:
    """The R-year value is the `round((N + 1)(1 - 1/R))`-th smallest, which is the this-many-th largest."""
    rank = round((years + 1) * (1 - 1 / return_period))
    rank = min(max(rank, 1), years)
    return years + 1 - rank


def _level_reached(at_least: NDArray, count: float) -> int:
    """The highest level that `count` years reach, given how many reach each."""
    return max(bisect.bisect_right(at_least.data, -count, key=operator.neg) - 1, 0)


def _error_m_s(at_least: NDArray, count: int, years: int) -> float:
    """The standard error of the `count`-th largest, from the slope of the curve just above it.

    The number k of N years that pass a speed is binomial, so its standard deviation is `√(k (1 - k / N))`.
    """
    spread = math.sqrt(count * (1 - count / years))
    higher = max(count - 3 * spread, 1)
    speed, above = speed_m_s([_level_reached(at_least, count), _level_reached(at_least, higher)])
    return float((above - speed) * spread / max(count - higher, 1e-9))


@dataclass(frozen=True)
class Curve:
    """The distribution of a year's highest speed: from all years above the cut-off, from the whole ones below it."""

    years: int
    whole_years: int
    cutoff: int
    at_least: NDArray[np.float64]  # how many of `years` reach each level

    @classmethod
    def merged(
        cls, runs: Iterable[Mapping[str, Sparse]], whole_runs: int, years: int, cutoffs: Mapping[str, int]
    ) -> dict[str, "Curve"]:
        """Each named curve, from every run's counts. The first `whole_runs` were kept down to calm."""
        totals = {name: np.zeros((2, LEVELS)) for name in cutoffs}
        for index, run in enumerate(runs):
            row = 0 if index < whole_runs else 1
            for name, (levels, counts) in run.items():
                totals[name][row, levels] += counts
        curves = {}
        for name, (whole, rest) in totals.items():
            counts = whole + rest
            cutoff = cutoffs[name]
            years_below = years - counts[cutoff:].sum()
            counts[:cutoff] = whole[:cutoff] * years_below / max(whole[:cutoff].sum(), 1)
            curves[name] = cls(years, int(whole.sum()), cutoff, np.cumsum(counts[::-1])[::-1])
        return curves

    def design_speed(self, return_period: float) -> tuple[float, float]:
        """The speed, sure to rest on all the years, and its Monte Carlo standard error."""
        if self.at_least[self.cutoff] < years_exceeding(self.years, return_period):
            raise CutOffTooHigh
        return self.speed_m_s(return_period), self.error_m_s(return_period)

    def speed_m_s(self, return_period: float) -> float:
        return float(speed_m_s(_level_reached(self.at_least, years_exceeding(self.years, return_period))))

    def error_m_s(self, return_period: float) -> float:
        count = years_exceeding(self.years, return_period)
        error = _error_m_s(self.at_least, count, self.years)
        if self.at_least[self.cutoff] < count:  # the speed rests on the whole years alone
            error *= math.sqrt(self.years / self.whole_years)
        return error

    def exceedances_per_year(self, speeds_m_s: ArrayLike) -> NDArray[np.float64]:
        """`-ln P(V < speed)`, which adds up over independent kinds of storm."""
        return -np.log1p(-np.minimum(self.at_least[level_of(speeds_m_s)] / self.years, 1 - 1e-9))

    def quantile_m_s(self, probability: ArrayLike) -> NDArray[np.float64]:
        counts = np.clip((self.years + 1) * (1 - np.asarray(probability)), 1, self.years)
        return speed_m_s(np.array([_level_reached(self.at_least, count) for count in counts.tolist()], int))


@dataclass(frozen=True)
class SectorSpeeds:
    speeds_m_s: NDArray[np.float64]
    errors_m_s: NDArray[np.float64]  # Monte Carlo standard errors
    probability: float  # that one sector's speed holds through a year


@dataclass(frozen=True)
class Tails:
    """The joint upper tail of the sectors. A value's place is how many of its sector's values are at least as high."""

    years: int
    at_least: NDArray[np.int32]  # [sector, level]
    years_by_place: NDArray[np.int32]  # how many years have a value of this place or better, up to the last sure place
    is_complete: bool  # nothing but calm was cut off

    @classmethod
    def merged(cls, entries: Callable[[], Iterable[NDArray]], years: int, cutoffs: NDArray[np.int64]) -> "Tails":
        """`entries` gives each run's tail entries. It is gone through twice, so that no two are held at once."""
        counts = np.zeros((len(cutoffs), LEVELS), np.int32)
        one = np.int32(1)
        for part in entries():
            np.add.at(counts.reshape(-1), part >> 1, one)
        np.cumsum(counts[:, ::-1], axis=1, out=counts[:, ::-1])
        cut = cutoffs > 1
        # A place is sure only while every sector that was cut off still has a value there.
        last = int(counts[cut, 0].min() if cut.any() else counts[:, 0].max())
        by_place = np.zeros(last + 2, np.int32)
        for part in entries():
            if len(part):
                year_starts = np.flatnonzero((part & 1).astype(bool))
                best = np.minimum.reduceat(counts.take(part >> 1), year_starts)
                np.add.at(by_place, np.minimum(best, last + 1), one)
        return cls(years, counts, np.cumsum(by_place[:-1], dtype=np.int32), not cut.any())

    def place(self, return_period: float) -> int:
        """Which largest of its values each sector's design speed is."""
        place = int(np.searchsorted(self.years_by_place, np.int32(years_exceeding(self.years, return_period))))
        if place < len(self.years_by_place):
            return place
        if self.is_complete:
            return self.years  # a year of calm in every sector, which takes the lowest rank
        raise CutOffTooHigh

    def probability(self, return_period: float) -> float:
        """That one sector's design speed holds through a year."""
        return (self.years + 1 - self.place(return_period)) / (self.years + 1)

    def gamma(self, return_period: float) -> float | None:
        """The paper's γ, from `p = (1 - 1/R)^(1 / M^γ)`, where p is `probability` and M the number of sectors.

        It is 1 for independent sectors, and 0 for sectors that move as one. None with one sector, or with no wind.
        """
        if len(self.at_least) == 1 or self.place(return_period) == self.years:
            return None
        ratio = math.log1p(-1 / return_period) / math.log(self.probability(return_period))
        return math.log(ratio) / math.log(len(self.at_least))

    def design_speeds(self, return_period: float) -> SectorSpeeds:
        place = self.place(return_period)
        speeds = speed_m_s([_level_reached(row, place) for row in self.at_least])
        errors = np.array([_error_m_s(row, place, self.years) for row in self.at_least])
        return SectorSpeeds(speeds, errors, self.probability(return_period))


def find_cutoffs(climate: Climate, seed: np.random.SeedSequence, return_periods: Sequence[float]) -> Cutoffs:
    """Levels that a short trial puts six standard errors below every answer. Its coarse steps only lower them."""
    years = _TRIAL_YEARS
    shortest = min(return_periods)
    if typhoon := climate.typhoon:
        years = min(years, int(_TRIAL_STORMS / typhoon.rate_per_year))
        climate = replace(climate, typhoon=replace(typhoon, step_h=max(typhoon.step_h, _TRIAL_STEP_H)))
    nothing = Cutoffs.none(climate)
    tally = simulate(climate, seed, years, nothing)

    def safely_below(at_least: NDArray, count: int) -> int:
        count += int(6 * math.sqrt(count)) + 10
        if count >= years:
            return 0
        return _level_reached(at_least, count)

    curves = {}
    for name, curve in Curve.merged([tally["curves"]], 1, years, nothing.curves).items():
        curves[name] = safely_below(curve.at_least, years_exceeding(years, shortest))
    tails = {}
    for name, no_cutoffs in nothing.tails.items():
        trial = Tails.merged([tally[f"tails {name}"]].copy, years, no_cutoffs)
        tails[name] = np.array([safely_below(row, trial.place(shortest)) for row in trial.at_least])
    return Cutoffs(curves, tails)
