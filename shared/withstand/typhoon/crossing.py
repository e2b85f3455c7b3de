"""Storms that cross a site's circle on straight lines, and the wind they bring: the plain float64 definition."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from withstand.geo.land import is_land
from withstand.geo.sphere import position_at
from withstand.typhoon.wind_field import WindField, site_wind

LAND_CELL_KM = 5.0  # under half a cell of the land mask


@dataclass(frozen=True)
class Storms:
    """Each storm at its closest approach to the site."""

    deficit_hpa: NDArray
    speed_m_s: NDArray
    heading_rad: NDArray  # towards, clockwise from north
    distance_km: NDArray  # positive where the site lies to the right of the track
    radius_km: NDArray  # of maximum wind
    shape: NDArray  # Holland's B
    filling_per_h: NDArray
    deepest_hpa: NDArray  # what the deficit may rise to, going back in time over land
    phase: NDArray  # the first step falls this share of a step after the closest approach

    def __len__(self) -> int:
        return len(self.deficit_hpa)


@dataclass(frozen=True)
class Circle:
    radius_km: float
    land: NDArray[np.uint8]  # [north, east] in cells of LAND_CELL_KM, with the site at the middle corner

    @classmethod
    def around(cls, latitude: float, longitude: float, radius_km: float) -> "Circle":
        half = math.ceil(radius_km / LAND_CELL_KM) + 1
        centres = (np.arange(-half, half) + 0.5) * LAND_CELL_KM
        land = is_land(*position_at(latitude, longitude, centres[None, :], centres[:, None]))
        return cls(radius_km, land.astype(np.uint8))

    @cached_property
    def least_km_to_land(self) -> NDArray[np.float64]:
        """No point of a cell is nearer to land than this."""
        from scipy.ndimage import distance_transform_edt

        if not self.land.any():
            return np.full(self.land.shape, 1e6)
        return LAND_CELL_KM * (distance_transform_edt(self.land == 0) - 1.5)

    def on_land(self, east_km: NDArray, north_km: NDArray) -> NDArray[np.uint8]:
        size = len(self.land)
        row, column = (np.clip(km / LAND_CELL_KM + size // 2, 0, size - 1).astype(int) for km in (north_km, east_km))
        return self.land[row, column]


def steps_inside(storms: Storms, radius_km: float, step_h: float) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """How many steps fall inside the circle after each storm's closest approach, and how many before it."""
    half_chord_km = np.sqrt(np.maximum(radius_km**2 - storms.distance_km**2, 0))
    steps = half_chord_km / (3.6 * step_h * storms.speed_m_s)
    return np.ceil(steps - storms.phase).astype(np.int32), np.floor(steps + storms.phase).astype(np.int32)


def points(storms: Storms, circle: Circle, step_h: float) -> tuple[NDArray[np.intp], list[NDArray[np.float64]]]:
    """Every step of every storm: the storm's index, and the arguments of `site_wind`."""
    counts = np.concatenate(steps_inside(storms, circle.radius_km, step_h))
    leg = np.repeat(np.arange(len(counts)), counts)  # every storm's way out, then every storm's way in
    first = (np.cumsum(counts) - counts)[leg]
    storm, sense, number = leg % len(storms), np.where(leg < len(storms), 1, -1), np.arange(len(leg)) - first
    at = Storms(**{name: values.astype(float)[storm] for name, values in vars(storms).items()})

    lead = np.where(sense > 0, at.phase, 1 - at.phase)
    along_km = sense * (number + lead) * step_h * 3.6 * at.speed_m_s
    sine, cosine = np.sin(at.heading_rad), np.cos(at.heading_rad)
    east_km, north_km = at.distance_km * cosine - along_km * sine, -at.distance_km * sine - along_km * cosine

    # A step that ends on land counts as spent on land.
    spent_h = circle.on_land(-east_km, -north_km) * np.where(number == 0, lead, 1) * step_h
    total_h = np.cumsum(spent_h)
    ashore_h = total_h - (total_h - spent_h)[first]
    deficit = np.minimum(at.deficit_hpa * np.exp(np.minimum(-sense * at.filling_per_h * ashore_h, 50)), at.deepest_hpa)
    return storm, [east_km, north_km, at.speed_m_s * sine, at.speed_m_s * cosine, deficit, at.radius_km, at.shape]


def sector_peaks(storms: Storms, field: WindField, circle: Circle, step_h: float, sectors: int) -> NDArray[np.float64]:
    """Each storm's highest speed in each sector, zero where it brings none. The first sector is centred on north."""
    peaks = np.zeros((len(storms), sectors))
    for start in range(0, len(storms), 100):
        block = Storms(**{name: values[start : start + 100] for name, values in vars(storms).items()})
        storm, (east, north, velocity_east, velocity_north, deficit, radius, shape) = points(block, circle, step_h)
        speed, direction = site_wind(field, east, north, velocity_east, velocity_north, deficit, radius, shape, 1e-7)
        np.maximum.at(peaks, (start + storm, (direction * sectors / 360 + 0.5).astype(int) % sectors), speed)
    return peaks
