"""A regular lattice of latitudes and longitudes. Across 180 degrees, its longitudes rise on without a jump."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from withstand.geo.sphere import KM_PER_DEGREE

Floats = NDArray[np.float64]
_STEPS_DEG = (0.01, 0.02, 0.05, 0.1, 0.2, 0.25, 0.5, 1.0, 2.0, 5.0)


@dataclass(frozen=True)
class Lattice:
    west: float
    south: float
    columns: int
    rows: int
    step_deg: float

    @classmethod
    def over(cls, west: float, south: float, east: float, north: float, step_deg: float) -> "Lattice":
        """From the south-west corner, as far as fits. An `east` below `west` lies across 180 degrees."""
        width = east - west if east >= west else (east - west) % 360
        return cls(west, south, int(width / step_deg + 1e-6) + 1, int((north - south) / step_deg + 1e-6) + 1, step_deg)

    @classmethod
    def around(cls, latitude: Floats, longitude: Floats, margin_km: float, most_nodes: int) -> "Lattice":
        """The finest lattice of round degrees that holds the points and their margin."""
        margin = margin_km / KM_PER_DEGREE
        south, north = max(latitude.min() - margin, -90), min(latitude.max() + margin, 90)
        margin /= max(math.cos(math.radians(max(-south, north))), 0.1)
        ordered = np.sort(longitude % 360)
        gaps = np.diff(ordered, append=ordered[0] + 360)
        west = (ordered[(gaps.argmax() + 1) % len(ordered)] - margin + 180) % 360 - 180
        width = 360 - gaps.max() + 2 * margin
        step = next(step for step in _STEPS_DEG if (width / step + 2) * ((north - south) / step + 2) <= most_nodes)
        first_x, first_y = math.floor(west / step) * step, math.floor(south / step) * step
        east = min(west + width + step, first_x + 360 - step)
        return cls.over(first_x, first_y, east, min(north + step, 90), step)

    @property
    def size(self) -> int:
        return self.rows * self.columns

    @property
    def longitudes(self) -> Floats:
        return (self.west + self.step_deg * np.arange(self.columns)).round(8)

    @property
    def latitudes(self) -> Floats:
        return (self.south + self.step_deg * np.arange(self.rows)).round(8)

    def nodes(self) -> tuple[Floats, Floats]:
        """Latitude and longitude of every node, row by row from the south."""
        return np.repeat(self.latitudes, self.columns), np.tile(self.longitudes, self.rows)
