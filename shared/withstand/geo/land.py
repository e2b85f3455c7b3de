"""Land and sea on a 0.1 degree grid: a cell is land if at least half of it is. Most lakes count as land.

Made by `scripts/make_land_mask.py` from global-land-mask (Todd Karin, MIT), itself from NOAA's GLOBE elevations.
"""

from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

CELLS_PER_DEGREE = 10
MASK_FILE = Path(__file__).with_name("land_mask.npz")
_ROWS, _COLUMNS = 180 * CELLS_PER_DEGREE, 360 * CELLS_PER_DEGREE


def is_land(latitude: ArrayLike, longitude: ArrayLike) -> NDArray[np.bool_]:
    """Arguments broadcast. A longitude may be given in any turn of the globe."""
    row = np.floor((np.asarray(latitude) + 90) * CELLS_PER_DEGREE).astype(np.intp)
    column = np.floor((np.asarray(longitude) + 180) * CELLS_PER_DEGREE).astype(np.intp)
    return _mask()[np.clip(row, 0, _ROWS - 1), column % _COLUMNS]


def land_window(
    west: float, south: float, east: float, north: float
) -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.bool_]]:
    """Rising longitudes and latitudes of cell centres, and `mask[latitude, longitude]`, to draw a coastline from.

    The centres reach past the box on each side. Across 180 degrees, longitudes rise on from `west` without a jump.
    """
    if east < west:
        east += 360
    longitudes = _centres(west, east)
    latitudes = _centres(south, north)
    latitudes = latitudes[np.abs(latitudes) < 90]
    return longitudes, latitudes, is_land(latitudes[:, None], longitudes[None, :])


def _centres(low: float, high: float) -> NDArray[np.float64]:
    cells = np.arange(np.floor(low * CELLS_PER_DEGREE) - 1, np.ceil(high * CELLS_PER_DEGREE) + 1)
    return (cells + 0.5) / CELLS_PER_DEGREE


@cache
def _mask() -> NDArray[np.bool_]:
    """Rows run north from the south pole, columns east from 180 degrees."""
    with np.load(MASK_FILE) as file:
        return np.unpackbits(file["land"], axis=1).view(np.bool_)
