"""Direction sectors: the first is centred on north, and they are numbered clockwise."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

_COMPASS = ["N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW"]


def sector_of(direction_deg: ArrayLike, count: int) -> NDArray[np.intp]:
    """From 0; -1 where the direction is NaN. A boundary belongs to the sector that it opens."""
    turned = np.floor(np.asarray(direction_deg, dtype=float) * count / 360 + 0.5) % count
    return np.nan_to_num(turned, nan=-1).astype(np.intp)


def sector_centres_deg(count: int) -> list[float]:
    return [360 * index / count for index in range(count)]


def sector_names(count: int) -> list[str]:
    """Compass points where they fit, else the centres in degrees."""
    if count == 1:
        return ["All"]
    if 16 % count == 0:
        return _COMPASS[:: 16 // count]
    return [f"{centre:.4g}°" for centre in sector_centres_deg(count)]
