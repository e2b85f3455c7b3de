"""Steps in a record's level, such as a new instrument, mast or unit leaves."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from withstand.extremes.record import StationRecord
from withstand.extremes.sampling import Floats, daily_maxima, has_days

# Values on either side, the fewest that will do, the least ratio, and the least t statistic. All are assumed.
_MONTHLY = ((60, 24, 1.15, 7.0), (12, 9, 1.5, 6.0))
_ANNUAL = ((25, 6, 1.15, 4.2),)
_FEWEST_DAYS = 15
_MOST_STEPS = 4


@dataclass(frozen=True)
class Step:
    time: np.datetime64  # the first month or year at the new level
    ratio: float  # of the level after to that before


def level_steps(record: StationRecord) -> list[Step]:
    """Compares the mean logarithm of the speeds before and after each month, or each year of an annual record."""
    time, level = _levels(record)
    searches = _ANNUAL if record.resolution == "annual" else _MONTHLY
    ratios: dict[int, float] = {}  # by the place of each step
    for window, fewest, least_ratio, least_t in searches:
        while len(ratios) < _MOST_STEPS:
            # A window stops at a step that is already found, which would otherwise be found again beside it.
            shift, t = _contrasts(level, np.array([0, *sorted(ratios), len(level)]), window, fewest)
            t[np.abs(shift) < np.log(least_ratio)] = 0
            if not len(t) or t.max() < least_t:
                break
            ratios[int(t.argmax())] = float(np.exp(shift[t.argmax()]))
    return [Step(time[place], ratio) for place, ratio in sorted(ratios.items())]


def _levels(record: StationRecord) -> tuple[NDArray[np.datetime64], Floats]:
    """The logarithm of each month's mean daily maximum, less its season's; or of each monthly or annual value."""
    if has_days(record):
        days = daily_maxima(record)
        days = days.take(days.speed_m_s > 0)
        time, month, counts = np.unique(
            days.day.astype("datetime64[D]").astype("datetime64[M]"), return_inverse=True, return_counts=True
        )
        speed = np.where(counts >= _FEWEST_DAYS, np.bincount(month, days.speed_m_s) / counts, 0)
    else:
        unit = "Y" if record.resolution == "annual" else "M"
        time = record.time.astype(f"datetime64[{unit}]")
        speed = record.speed_m_s
    time = time[speed > 0]
    level = np.log(speed[speed > 0])
    if record.resolution != "annual" and len(level) >= 48:
        season = time.view(np.int64) % 12
        seasonal_means = np.bincount(season, level, 12) / np.maximum(np.bincount(season, minlength=12), 1)
        level -= seasonal_means[season]
    return time, level


def _contrasts(level: Floats, edges: NDArray[np.int64], window: int, fewest: int) -> tuple[Floats, Floats]:
    """At each value, the mean from it on less the mean before it, and Student's t for that.

    `t = |late - early| / √(s² (1 / before + 1 / after))`, where s² is the pooled variance of the two windows.
    """
    at = np.arange(len(level))
    part = np.searchsorted(edges, at, "right")
    start = np.maximum(at - window, edges[part - 1])
    end = np.minimum(at + window, edges[part])
    before = np.maximum(at - start, 1)
    after = end - at
    sums = np.r_[0, np.cumsum(level)]
    squares = np.r_[0, np.cumsum(level**2)]
    early = (sums[at] - sums[start]) / before
    late = (sums[end] - sums[at]) / after
    spread = (squares[end] - squares[start] - before * early**2 - after * late**2) / np.maximum(end - start - 2, 1)
    t = np.abs(late - early) / np.sqrt(np.maximum(spread, 1e-4) * (1 / before + 1 / after))
    return late - early, np.where((at - start >= fewest) & (after >= fewest), t, 0)
