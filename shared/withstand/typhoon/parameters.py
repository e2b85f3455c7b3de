"""The constants of the typhoon model that a user may change."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from withstand.typhoon.wind_field import WindField

DEFAULT_RADIUS_KM = 500.0
DEFAULT_TIME_STEP_H = 0.1  # hourly steps miss the peaks of sectors that the wind turns through, by up to 8%
AMBIENT_PRESSURE_HPA = 1010.0
SLOWEST_M_S = 1.0  # a storm on a straight line has to leave the circle
FASTEST_M_S = 40.0
DEEPEST_HPA = 160.0  # the deepest deficit on record, Tip's in 1979, is 140


@dataclass(frozen=True)
class SizeRelation:
    """`ln r_m[km] = intercept + per_deficit_squared dp^2 + per_latitude |latitude| + sd e` (Vickery, Wadhera 2008)."""

    intercept: float = 3.015
    per_deficit_squared: float = -6.291e-5
    per_latitude: float = 0.0337
    sd: float = 0.448
    min_km: float = 8.0
    max_km: float = 150.0

    def radius_km(self, deficit_hpa: NDArray, latitude: float, noise: ArrayLike) -> NDArray:
        mean = self.intercept + self.per_latitude * abs(latitude) + self.per_deficit_squared * deficit_hpa**2
        return np.clip(np.exp(mean + self.sd * np.asarray(noise)), self.min_km, self.max_km)


@dataclass(frozen=True)
class ShapeRelation:
    """Holland's `B = intercept + slope sqrt(f r_m[m]) + sd e` (Vickery and Wadhera 2008)."""

    intercept: float = 1.833
    slope: float = -0.326
    sd: float = 0.221
    min: float = 0.7
    max: float = 2.2

    def holland_b(self, radius_km: NDArray, field: WindField, noise: ArrayLike) -> NDArray:
        mean = self.intercept + self.slope * np.sqrt(1000 * field.coriolis_per_s * radius_km)
        return np.clip(mean + self.sd * np.asarray(noise), self.min, self.max)


@dataclass(frozen=True)
class Perturbation:
    """How far `joint` sampling strays from a historical passage. The two factors are lognormal, with mean 1."""

    deficit_log_sd: float = 0.12
    speed_log_sd: float = 0.15
    heading_sd_rad: float = 0.2
    distance_sd_km: float = 50.0


@dataclass(frozen=True)
class Filling:
    """Over land `dp(t) = dp0 exp(-a t)`, with `a = max(intercept + slope dp0 + sd e, 0)` per hour."""

    intercept_per_h: float = 0.0
    slope_per_hpa_h: float = 0.0
    sd_per_h: float = 0.0

    def rate_per_h(self, deficit_hpa: NDArray, noise: NDArray) -> NDArray:
        return np.maximum(self.intercept_per_h + self.slope_per_hpa_h * deficit_hpa + self.sd_per_h * noise, 0)
