"""Load effects that depend on the wind's direction: `max over sectors of 0.5 rho c V^2`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class DirectionalLoad:
    load_pa: float
    worst_case_pa: float  # the largest coefficient with the all-direction speed
    directionality_factor: float | None  # their ratio; None if there is no wind


def speed_scales(coefficients: Sequence[float]) -> NDArray[np.float64]:
    """A sector's speed times its scale is the speed that gives the same load with the largest coefficient."""
    return np.sqrt(np.asarray(coefficients, dtype=float) / max(coefficients))


def directional_load(
    coefficients: Sequence[float], equivalent_m_s: float, all_direction_m_s: float, air_density_kg_m3: float
) -> DirectionalLoad:
    """From the same quantile of each year's highest scaled speed, and of its highest speed."""
    per_speed_squared = 0.5 * air_density_kg_m3 * max(coefficients)
    factor = (equivalent_m_s / all_direction_m_s) ** 2 if all_direction_m_s > 0 else None
    return DirectionalLoad(per_speed_squared * equivalent_m_s**2, per_speed_squared * all_direction_m_s**2, factor)
