"""How fast cyclones weaken after landfall, fitted to best tracks."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from withstand.geo.land import is_land
from withstand.typhoon.parameters import Filling
from withstand.typhoon.passages import Path

FEWEST_LANDFALLS = 10
_AT_SEA_H, _FEWEST_ASHORE_H, _MOST_ASHORE_H = 3, 6, 24
_WEAKEST_HPA = 10.0  # below this, pressures given in steps of a few hPa say little about the rate


def landfall(path: Path, among_hours: NDArray[np.float64] | None = None) -> tuple[float, float] | None:
    """The deficit at the first landfall that lasts six hours, and the rate of filling over the day after it.

    With `among_hours`, only a landfall at one of those hours counts.
    """
    hours = path.times()
    ashore, deficit = is_land(*path.position(hours)), path.deficit(hours)
    for start in np.flatnonzero(ashore[1:] & ~ashore[:-1]) + 1:
        if ashore[max(start - _AT_SEA_H, 0) : start].any() or not deficit[start] >= _WEAKEST_HPA:
            continue
        if among_hours is not None and hours[start] not in among_hours:
            continue
        after = slice(start, start + _MOST_ASHORE_H + 1)
        length = int(np.cumprod(ashore[after] & (deficit[after] > 0)).sum())
        if length > _FEWEST_ASHORE_H:
            time_h, fall = np.arange(length), np.log(deficit[start] / deficit[start : start + length])
            return float(deficit[start]), float(time_h @ fall / (time_h @ time_h))
    return None


def fit_filling(landfalls: Iterable[tuple[float, float] | None]) -> tuple[Filling | None, int]:
    """Regress the rate on the deficit at landfall. Gives the fit, None if landfalls are too few, and their number."""
    found = [pair for pair in landfalls if pair is not None]
    if len(found) < FEWEST_LANDFALLS:
        return None, len(found)
    deficit, rate = np.array(found).T
    spread = deficit - deficit.mean()
    slope = float(spread @ rate / (spread @ spread)) if np.ptp(deficit) > 1 else 0.0
    intercept = float(rate.mean() - slope * deficit.mean())
    return Filling(intercept, slope, float(np.std(rate - intercept - slope * deficit, ddof=2))), len(found)
