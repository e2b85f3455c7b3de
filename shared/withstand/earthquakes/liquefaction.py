"""The chance that ground liquefies, and how far it then moves: HAZUS's model and TELES's.

Susceptibility is a code from 0 (none) to 5 (very high), the index into `SUSCEPTIBILITIES`. Magnitudes are Mw.
"""

from functools import cache

import numpy as np
from scipy.special import ndtr

from withstand.earthquakes.coefficients import coefficients
from withstand.earthquakes.susceptibility import SUSCEPTIBILITIES

CM_PER_INCH = 2.54


def hazus(
    pga_g: np.ndarray, mw: float | np.ndarray, susceptibility: np.ndarray, water_depth_m: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The probability, `clip(slope PGA + intercept, 0, 1) P_ml / (K_M K_w)`, and the displacement in cm.

    The displacement is the larger of the settlement and the lateral spread, which is held from 4 times the
    threshold PGA.
    """
    c = {name: column[susceptibility] for name, column in _columns("hazus_liquefaction.csv").items()}
    k_magnitude = 0.0027 * mw**3 - 0.0267 * mw**2 - 0.2055 * mw + 2.9188
    k_water = 0.0722 * water_depth_m + 0.93
    k_spread = np.maximum(0.0086 * mw**3 - 0.0914 * mw**2 + 0.4698 * mw - 0.9835, 0)
    probability = np.clip(c["slope_per_g"] * pga_g + c["intercept"], 0, 1) * (c["p_ml"] / k_water) / k_magnitude
    spread_in = k_spread * np.interp(pga_g / c["pga_threshold_g"], [1, 2, 3, 4], [0, 12, 30, 100])
    return probability, np.maximum(spread_in, c["settlement_in"]) * CM_PER_INCH


def teles_index(
    pga_g: np.ndarray, mw: float | np.ndarray, susceptibility: np.ndarray, water_depth_m: np.ndarray
) -> np.ndarray:
    """The liquefaction potential index `P_L = alpha f(M) g(dw) PGA + beta`: slight to 5, severe above 15."""
    c = _columns("teles_liquefaction.csv")
    f = 0.0353 * mw**2 - 0.1855 * mw + 0.4069
    g = np.polyval([0.000192, -0.005145, 0.0535, -0.2758, 1.3105], _within_fit(water_depth_m))
    return c["alpha"][susceptibility] * g * f * pga_g + c["beta"][susceptibility]


def teles(
    pga_g: np.ndarray, mw: float | np.ndarray, susceptibility: np.ndarray, water_depth_m: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The probability, `clip(P_L / 20, 0, 1)`, and the settlement in cm, `S Phi(ln(PGA / m) / sigma)`."""
    c = {name: column[susceptibility] for name, column in _columns("teles_liquefaction.csv").items()}
    depth = _within_fit(water_depth_m)
    median = c["mu"] * np.polyval([-0.007188, 0.145195, 0.7919], depth) * (0.1231 * mw**2 - 2.2052 * mw + 10.5954)
    sigma = c["lambda"] * np.polyval([0.003208, -0.042231, 1.0611], depth)
    with np.errstate(divide="ignore"):
        settlement_cm = c["settlement_cm"] * ndtr(np.log(pga_g / median) / sigma)
    return np.clip(teles_index(pga_g, mw, susceptibility, water_depth_m) / 20, 0, 1), settlement_cm


MODELS = {"hazus": hazus, "teles": teles}


def _within_fit(water_depth_m: np.ndarray) -> np.ndarray:
    """TELES's polynomials turn back beyond 10 m."""
    return np.clip(water_depth_m, 0, 10)


@cache
def _columns(table: str) -> dict[str, np.ndarray]:
    """Each column, indexed by susceptibility. The one blank is the threshold of ground that never liquefies."""
    rows = {row["susceptibility"]: row for row in coefficients(__file__, table)}
    names = [name for name in rows["none"] if name != "susceptibility"]
    return {name: np.array([float(rows[level][name] or "inf") for level in SUSCEPTIBILITIES]) for name in names}
