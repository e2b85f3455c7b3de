"""Load combinations: where the other two base moments stand while one peaks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from withstand.buildings.force_balance import Moment
from withstand.buildings.oscillator import Array
from withstand.buildings.tunnel import AngleTest, windward_axis

# A sample of independent moments shows a little correlation by chance. More than this is the building's own.
NEGLIGIBLE_CORRELATION = 0.2


@dataclass(frozen=True)
class LoadCase:
    """Each moment is its mean plus `shares` of its peak fluctuation."""

    angle: int  # an index into the test's angles
    leading: int
    shares: Array
    moments_n_m: Array


def companion_share(correlation: float) -> float:
    """k = sqrt(2 + 2 |r|) - 1, from the octagon round the ellipse on which two correlated responses lie."""
    return math.sqrt(2 + 2 * abs(correlation)) - 1


def correlation(test: AngleTest, first: int, second: int) -> float:
    """What the test says, else 1, the safe side. The moment along the wind is independent unless shown otherwise."""
    known = test.correlations.get((min(first, second), max(first, second)))
    if windward_axis(test.angle_deg) in (first, second) and abs(known or 0) <= NEGLIGIBLE_CORRELATION:
        return 0.0
    return 1.0 if known is None else known


def combine(
    test: AngleTest, moments: Sequence[Moment], leading: int, signs: Sequence[float], angle: int = 0
) -> LoadCase:
    sizes = [1.0 if other == leading else companion_share(correlation(test, leading, other)) for other in range(3)]
    shares = np.multiply(sizes, signs)
    values = [moment.mean_n_m + share * moment.fluctuation_n_m for moment, share in zip(moments, shares, strict=True)]
    return LoadCase(angle, leading, shares, np.array(values))


def load_cases(tests: Sequence[AngleTest], moments: Sequence[Sequence[Moment]]) -> list[LoadCase]:
    """Each direction leading, with every sign, at the angle where it is largest: 24 cases.

    An oblique wind can load two axes at once though it governs neither. So any case is added that reaches farther
    than those along a diagonal, with each moment measured against its own largest value.
    """
    patterns = list(product(range(3), product((1, -1), repeat=3)))
    every = [
        combine(test, moments[angle], leading, signs, angle)
        for leading, signs in patterns
        for angle, test in enumerate(tests)
    ]
    values = np.array([case.moments_n_m for case in every])
    by_pattern = values.reshape(len(patterns), len(tests), 3)
    chosen = [
        index * len(tests) + int(np.argmax(signs[leading] * by_pattern[index, :, leading]))
        for index, (leading, signs) in enumerate(patterns)
    ]
    scaled = values / np.abs(values).max(axis=0)
    for diagonal in product((1, 0, -1), repeat=3):
        reach = scaled @ diagonal
        if reach.max() > reach[chosen].max() + 1e-9:
            chosen.append(int(np.argmax(reach)))
    return [every[index] for index in chosen]
