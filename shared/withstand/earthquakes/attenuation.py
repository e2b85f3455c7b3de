"""Median ground motion, in g, by magnitude and shortest distance to the source.

Both relations were fitted to shallow earthquakes in Taiwan.
"""

import math
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from withstand.earthquakes.coefficients import coefficients

RELATIONS = ("teles", "lin2009")
ROCK_VS30_M_S = 1130.0
DEEPEST_CRUSTAL_KM = 35.0
_LIN_ROWS = {"pga": "PGA", "sa03": "SA(0.3)", "sa10": "SA(1.0)"}


def teles_pga_g(ml: float, distance_km: ArrayLike) -> np.ndarray:
    """On hard ground: `0.0036944 exp(1.7537666 ML) (R + 0.1221955 exp(0.7831508 ML))^-2.0564446`."""
    near_field_km = 0.1221955 * math.exp(0.7831508 * ml)
    return 0.0036944 * math.exp(1.7537666 * ml) * (np.asarray(distance_km) + near_field_km) ** -2.0564446


def lin2009_g(
    motion: str, mw: float, distance_km: ArrayLike, mechanism: str = "unknown", vs30_m_s: ArrayLike = ROCK_VS30_M_S
) -> np.ndarray:
    """Lin (2009), for `motion` `pga`, `sa03` or `sa10`. An unknown mechanism counts as strike-slip.

    `ln Y = C1 + C3 (8.5-M)^2 + F + (C4 + C5 (M-6.3)) ln sqrt(R^2 + exp(H)^2) + C6 normal + C7 reverse
    + C8 ln(Vs30/1130)`, with `F = C2 (M-6.3)` up to Mw 6.3 and `-H C5 (M-6.3)` above.
    """
    c = _lin(motion)
    excess = mw - 6.3
    source = c["C1"] + c["C3"] * (8.5 - mw) ** 2 + excess * (c["C2"] if excess <= 0 else -c["H"] * c["C5"])
    source += {"normal": c["C6"], "reverse": c["C7"]}.get(mechanism, 0.0)
    path = (c["C4"] + c["C5"] * excess) * 0.5 * np.log(np.square(distance_km) + math.exp(2 * c["H"]))
    return np.exp(source + path + c["C8"] * np.log(np.asarray(vs30_m_s) / ROCK_VS30_M_S))


def scatter_ln(motion: str) -> float:
    """Lin's total standard deviation of ln(motion). TELES's relation comes without one."""
    return _lin(motion)["sigma_ln"]


def in_taiwan(latitude: ArrayLike, longitude: ArrayLike) -> np.ndarray:
    """Whether a place is in Taiwan, its outlying islands or the seas whose earthquakes shake them."""
    north, east = np.asarray(latitude), np.asarray(longitude)
    return (north >= 20) & (north <= 27) & (east >= 118) & (east <= 124)


@cache
def _lin(motion: str) -> dict[str, float]:
    row = next(row for row in coefficients(__file__, "lin2009_taiwan_gmpe.csv") if row["imt"] == _LIN_ROWS[motion])
    return {name: float(value) for name, value in row.items() if name != "imt"}
