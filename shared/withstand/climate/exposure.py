"""Brings an anemometer's speeds to another height and terrain, as 10-minute means."""

import math

import numpy as np

# Simiu and Scanlan: the gust factor's terms, by averaging time and by roughness.
_SECONDS = (1, 10, 20, 30, 50, 100, 200, 300, 600, 1000, 3600)
_PEAK_FACTORS = (3.00, 2.32, 2.00, 1.73, 1.35, 1.02, 0.70, 0.54, 0.36, 0.16, 0)
_ROUGHNESS_M, _TURBULENCE = (0.005, 0.07, 0.3, 1, 2.5), (6.5, 6.0, 5.25, 4.85, 4.0)


def speed_scale(height_m: float, roughness_m: float, averaging_s: float) -> float:
    """Speeds of one storm are in proportion to this: Eurocode 1's profile times the gust factor."""
    turbulence = np.interp(roughness_m, _ROUGHNESS_M, _TURBULENCE)
    gust = math.sqrt(turbulence) * np.interp(averaging_s, _SECONDS, _PEAK_FACTORS) / 2.5
    return float(roughness_m**0.07 * (math.log(height_m / roughness_m) + gust))
