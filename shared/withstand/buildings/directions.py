"""The R-year base moment over all wind directions, from a test at many angles and years of sector maxima."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from withstand.buildings.force_balance import Tower
from withstand.buildings.oscillator import Array
from withstand.buildings.tunnel import AngleTest

WIDEST_GAP_DEG = 45.0
_RESOLVED = 0.005  # bounds this close count as one answer


@dataclass(frozen=True)
class DirectionalMoment:
    all_directions_n_m: float
    worst_direction_n_m: float  # the worst angle's, at the all-direction speed
    sector_shares: Array  # of the years that reach the moment, those in which each sector gives the largest


def widest_gap_deg(angles_deg: Sequence[float]) -> float:
    ordered = np.sort(np.mod(angles_deg, 360))
    return float(np.diff(ordered, append=ordered[0] + 360).max())


def sector_angles(bearings_deg: Sequence[float], centres_deg: Sequence[float]) -> list[list[int]]:
    """The tested winds that stand for each sector: those within it, or else the nearest on either side."""
    members = []
    for centre in centres_deg:
        clockwise = (np.asarray(bearings_deg) - centre) % 360
        within = np.flatnonzero(np.minimum(clockwise, 360 - clockwise) <= 180 / len(centres_deg) + 1e-6)
        members.append(within.tolist() or [int(clockwise.argmin()), int(clockwise.argmax())])
    return members


def moment_bounds(tower: Tower, test: AngleTest, direction: int, speed_ratios: Array) -> tuple[Array, Array]:
    """The least and the most that a storm can bring as it rises to each of these speeds, which ascend.

    It passes through every lower speed, and vortex shedding can make one of those the worst. Beyond the measured
    spectrum nothing is extrapolated: a slower wind does at most what the slowest measured one does, and a faster
    one may do anything.
    """
    slowest, fastest = tower.measured_ratios(test, direction)
    reached = np.maximum.accumulate(tower.peak_sizes_n_m(test, direction, np.clip(speed_ratios, slowest, fastest)))
    return np.where(speed_ratios < slowest, 0.0, reached), np.where(speed_ratios > fastest, np.inf, reached)


def directional_moment(
    tower: Tower,
    tests: Sequence[AngleTest],
    direction: int,
    members: Sequence[Sequence[int]],
    maxima: np.ndarray,
    floors: Array,
    return_period: float,
) -> DirectionalMoment | None:
    """The 1 - 1/R quantile of each year's largest moment, or None if it rests on speeds that are not covered.

    `maxima` are whole numbers, years by sectors, in any unit of speed, and unresolved below each sector's entry in
    `floors`. They are scaled so that their own all-direction R-year speed is the tower's design speed. That brings
    them to the roof, and takes their sampling error out of the comparison with the worst direction.
    """
    rank = min(max(round((len(maxima) + 1) * (1 - 1 / return_period)), 1), len(maxima)) - 1
    strongest = maxima.max(axis=1)
    design = int(np.partition(strongest, rank)[rank])
    if design < max(float(floors.max()), 1):
        return None
    speeds = np.arange(int(strongest.max()) + 1)
    bounds = [moment_bounds(tower, test, direction, np.maximum(speeds, 1e-3) / design) for test in tests]
    least, most = np.zeros(len(maxima)), np.zeros(len(maxima))
    governing = np.zeros(len(maxima), dtype=np.intp)
    for sector, angles in enumerate(members):
        low, high = (np.max([bounds[angle][side] for angle in angles], axis=0) for side in (0, 1))
        floor = int(np.ceil(floors[sector]))
        low[:floor], high[:floor] = 0.0, high[floor]
        yearly = high[maxima[:, sector]]
        governing[yearly > most] = sector
        most, least = np.maximum(most, yearly), np.maximum(least, low[maxima[:, sector]])
    lower, upper = (float(np.partition(years, rank)[rank]) for years in (least, most))
    worst = max(float(high[design]) for _, high in bounds)
    if upper > lower * (1 + _RESOLVED) or not np.isfinite(worst):
        return None
    counts = np.bincount(governing[most >= upper], minlength=len(members))
    return DirectionalMoment(upper, worst, counts / counts.sum())
