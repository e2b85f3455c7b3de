"""Speeds as 16-bit levels, 4,096 to each doubling, so that any number of years can be counted in a fixed space.

A level is the leading bits of the float32. Its middle is within 0.013% of every speed in it.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

LEVELS = 1 << 16
SHIFT = 11
OFFSET = (127 - 7) << 12  # level 0 stands for calm: under 1/128 m/s. The last ends at 512 m/s.

# Resampling needs less: 64 bands to each doubling, from 1 to 256 m/s.
BANDS = 512
BAND_SHIFT = 6
FIRST_BAND_LEVEL = 7 << 12


def level_of(speed_m_s: ArrayLike) -> NDArray[np.int32]:
    return np.clip((np.asarray(speed_m_s, np.float32).view(np.int32) >> SHIFT) - OFFSET, 0, LEVELS - 1)


def lower_edge_m_s(level: ArrayLike) -> NDArray[np.float64]:
    bits = np.asarray((np.asarray(level) + OFFSET) << SHIFT, np.int32)
    return np.where(np.asarray(level) > 0, bits.view(np.float32).astype(float), 0.0)


def speed_m_s(level: ArrayLike) -> NDArray[np.float64]:
    return np.where(np.asarray(level) > 0, (lower_edge_m_s(level) + lower_edge_m_s(np.add(level, 1))) / 2, 0.0)


def band_edges_m_s() -> NDArray[np.float64]:
    """The lower edge of each band."""
    return lower_edge_m_s(FIRST_BAND_LEVEL + (np.arange(BANDS) << BAND_SHIFT))
