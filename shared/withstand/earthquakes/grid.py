"""The scenarios of a library: epicentres by magnitudes, depths and strikes, and those nearest to a real event."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from withstand.earthquakes.catalogue import Event
from withstand.earthquakes.magnitude import Magnitude
from withstand.earthquakes.sources import Earthquake
from withstand.errors import InputError
from withstand.messages import Message


def axis_length(low: float, high: float, step: float) -> int:
    """Points from `low` in steps, until `high` is reached or passed."""
    return math.ceil((high - low) / step - 1e-6) + 1


@dataclass(frozen=True)
class Neighbour:
    """A place on the grid, with all its strikes."""

    epicentre: int
    magnitude: int
    depth: int
    weight: float


@dataclass(frozen=True)
class ScenarioGrid:
    """Epicentres are numbered eastwards, then northwards. Every axis rises. A strike of None is a point source."""

    latitudes: Sequence[float]
    longitudes: Sequence[float]
    step_deg: float
    magnitudes: Sequence[float]
    scale: str
    depths_km: Sequence[float]
    strikes_deg: Sequence[float | None]
    dip_deg: float | None
    mechanism: str
    scaling: str = "teles"

    @property
    def shape(self) -> tuple[int, int, int, int]:
        epicentres = len(self.latitudes) * len(self.longitudes)
        return epicentres, len(self.magnitudes), len(self.depths_km), len(self.strikes_deg)

    def earthquake(self, epicentre: int, magnitude: int = 0, depth: int = 0, strike: int = 0) -> Earthquake:
        row, column = divmod(epicentre, len(self.longitudes))
        size = Magnitude(self.magnitudes[magnitude], self.scale)
        return self.ruptured(Event(size, self.latitudes[row], self.longitudes[column], self.depths_km[depth]), strike)

    def ruptured(self, event: Event, strike: int) -> Earthquake:
        place = event.latitude, event.longitude, event.depth_km
        fault = self.strikes_deg[strike], self.dip_deg, self.mechanism
        return Earthquake(event.magnitude, *place, *fault, scaling=self.scaling)

    def holds(self, latitude: np.ndarray, longitude: np.ndarray) -> np.ndarray:
        """Whether places are within half a step of the epicentres."""
        half = self.step_deg / 2 + 1e-9
        between = (latitude >= self.latitudes[0] - half) & (latitude <= self.latitudes[-1] + half)
        return between & ((longitude - self.longitudes[0] + half) % 360 <= np.ptp(self.longitudes) + 2 * half)

    def spans(self, event: Event) -> bool:
        """Whether the event lies among the scenarios, in place, magnitude and depth."""
        axes = (self.magnitudes, event.magnitude.on(self.scale)), (self.depths_km, event.depth_km)
        within = all(axis[0] - 1e-9 <= value <= axis[-1] + 1e-9 for axis, value in axes)
        return within and bool(self.holds(np.array(event.latitude), np.array(event.longitude)))

    def number(self, near: Neighbour, strike: int) -> int:
        """A scenario's number, from 1."""
        return int(np.ravel_multi_index((near.epicentre, near.magnitude, near.depth, strike), self.shape)) + 1

    def around(self, event: Event, magnitude_reach: float, depth_reach_km: float) -> list[Neighbour]:
        """The corners of the cell that holds the event, weighted for linear interpolation.

        An event is refused if it is more than half a step, or the given reach, beyond the ends of an axis.
        """
        middle = (self.longitudes[0] + self.longitudes[-1]) / 2
        longitude = event.longitude - 360 * round((event.longitude - middle) / 360)
        if not self.holds(np.array(self.latitudes[0]), np.array(longitude)):
            longitude = event.longitude  # so that the refusal repeats what was given
        sides = itertools.product(
            _sides("latitude", self.latitudes, event.latitude, self.step_deg / 2, "°N"),
            _sides("longitude", self.longitudes, longitude, self.step_deg / 2, "°E"),
            _sides("magnitude", self.magnitudes, event.magnitude.on(self.scale), magnitude_reach, f" {self.scale}"),
            _sides("depth_km", self.depths_km, event.depth_km, depth_reach_km, " km"),
        )
        return [
            Neighbour(row * len(self.longitudes) + column, magnitude, depth, a * b * c * d)
            for (row, a), (column, b), (magnitude, c), (depth, d) in sides
        ]


def _sides(name: str, axis: Sequence[float], value: float, reach: float, unit: str) -> list[tuple[int, float]]:
    if not axis[0] - reach - 1e-9 <= value <= axis[-1] + reach + 1e-9:
        reason = Message(
            "bridges.event.outside-library",
            "The event is outside the library: {value:g}{unit} is more than {reach:g} beyond its scenarios, which "
            "run from {low:g} to {high:g}{unit}. Run it as a `bridge-scenario`, or give `beyond_library`.",
            value=value,
            unit=unit,
            reach=reach,
            low=axis[0],
            high=axis[-1],
        )
        raise InputError(reason, field=name)
    index, share = divmod(round(float(np.interp(value, axis, np.arange(len(axis)))), 6), 1)
    return [(int(index), 1 - share), (int(index) + 1, share)] if share else [(int(index), 1.0)]
