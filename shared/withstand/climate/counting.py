"""Compiled loops that reduce tables of speeds to counts of levels."""

from typing import Any

import numpy as np

from withstand.climate.levels import BAND_SHIFT, BANDS, FIRST_BAND_LEVEL, LEVELS, OFFSET, SHIFT
from withstand.typhoon.vector_math import F, bits_of, compiled, inline

U = np.uint64


@inline
def _level(speed: Any) -> Any:
    return min(max((bits_of(speed) >> SHIFT) - OFFSET, 0), LEVELS - 1)


@compiled
def count_highest(table: Any, scale: Any, counts: Any) -> None:
    """Add each row's highest `scale * speed` to `counts[level]`."""
    for row in range(len(table)):
        highest = F(0)
        for sector in range(table.shape[1]):
            highest = max(highest, scale[sector] * table[row, sector])
        counts[U(_level(highest))] += 1


@compiled
def tail_entries(table: Any, cutoffs_m_s: Any) -> Any:
    """Each value at or over its sector's cut-off, as `(sector * LEVELS + level) * 2`, plus 1 for a year's first."""
    entries = np.empty(table.size + 1, np.uint32)
    used = 0
    for row in range(len(table)):
        excess = F(-1)
        for sector in range(table.shape[1]):
            excess = max(excess, table[row, sector] - cutoffs_m_s[sector])
        if excess >= 0:
            first = used
            # Every value is written, and only one that is kept moves `used` on. So the loop has no branch.
            for sector in range(table.shape[1]):
                entries[U(used)] = (sector * LEVELS + _level(table[row, sector])) * 2
                used += table[row, sector] >= cutoffs_m_s[sector]
            entries[U(first)] += 1
    return entries[:used].copy()


@compiled
def count_storms(peaks: Any, lineage: Any, scales: Any, counts: Any) -> None:
    """Add to `counts[lineage, column, band]`: a column for each sector, then one for each row of `scales`."""
    sectors = peaks.shape[1]
    for storm in range(len(peaks)):
        for column in range(sectors + len(scales)):
            if column < sectors:
                speed = peaks[storm, column]
            else:
                speed = F(0)
                for sector in range(sectors):
                    speed = max(speed, scales[column - sectors, sector] * peaks[storm, sector])
            band = (_level(speed) - FIRST_BAND_LEVEL) >> BAND_SHIFT
            if band >= 0:
                counts[U(lineage[storm]), column, U(min(band, BANDS - 1))] += 1


def warm() -> None:
    table = np.ones((1, 1), F)
    count_highest(table, table[0], np.zeros(LEVELS, np.int32))
    tail_entries(table, table[0])
    count_storms(table, np.zeros(1, np.intp), table, np.zeros((1, 2, BANDS), np.int32))
