"""Classes of liquefaction susceptibility, and how TELES maps them from boreholes."""

from bisect import bisect_right

import numpy as np

from withstand.geo.sphere import distance_km

SUSCEPTIBILITIES = ("none", "very low", "low", "moderate", "high", "very high")  # by code, 0 to 5
UNKNOWN = -1
_BAND_EDGES_G = (0.15, 0.20, 0.25, 0.35, 0.45)
# A borehole that does not liquefy has no published reach: it takes that of the class next to it.
_REACH_M = (800, 800, 600, 400, 300, 200)


def borehole_class(severe_pga_g: float) -> int:
    """The class of a borehole, from the PGA at which its liquefaction potential index reaches 15."""
    return 5 - bisect_right(_BAND_EDGES_G, severe_pga_g)


def from_boreholes(
    latitude: np.ndarray, longitude: np.ndarray, boreholes: list[tuple[float, float, int]]
) -> np.ndarray:
    """The highest class among the boreholes (latitude, longitude, class) that reach each place, or `UNKNOWN`."""
    found = np.full(len(latitude), UNKNOWN)
    by_latitude = np.argsort(latitude)
    northings = latitude[by_latitude]
    for north, east, code in boreholes:
        first, last = np.searchsorted(northings, [north - 0.01, north + 0.01])  # 1.1 km: past the longest reach
        near = by_latitude[first:last]
        reached = near[1000 * distance_km(north, east, latitude[near], longitude[near]) <= _REACH_M[code]]
        found[reached] = np.maximum(found[reached], code)
    return found
