"""Inverse-distance weighting with a finite reach (Shepard 1968, with Franke and Nielson's weights).

The surface passes through every station and never leaves the range of their values.
"""

from dataclasses import dataclass

import numpy as np

from withstand.geo.sphere import distance_km
from withstand.surfaces.lattice import Floats

REACH = 3  # a station's weight falls to zero at this many times `max_distance_km`
_NEAREST_KM, _PAIRS_AT_ONCE = 1e-3, 500_000


@dataclass(frozen=True)
class Shepard:
    latitude: Floats
    longitude: Floats
    values: Floats  # for each station; or a row of them for each of several surfaces, which then share the work
    max_distance_km: float
    power: float = 2.0

    def at(self, latitude: Floats, longitude: Floats) -> Floats:
        """NaN where no station is within `max_distance_km`."""
        count = max(_PAIRS_AT_ONCE // len(self.latitude), 1)
        parts = [slice(start, start + count) for start in range(0, len(latitude), count)]
        blended = [self._blend(self._distances(latitude[part], longitude[part])) for part in parts]
        return np.concatenate(blended, axis=-1)

    def left_out(self) -> Floats:
        """What the map would show at each station, had it been made without that station."""
        distances = self._distances(self.latitude, self.longitude)
        np.fill_diagonal(distances, 1e9)
        return self._blend(distances)

    def _distances(self, latitude: Floats, longitude: Floats) -> Floats:
        return distance_km(latitude[:, None], longitude[:, None], self.latitude, self.longitude)

    def _blend(self, distances: Floats) -> Floats:
        closeness = 1 / np.maximum(distances, _NEAREST_KM) - 1 / (REACH * self.max_distance_km)
        weights = np.maximum(closeness, 0) ** self.power
        # A product for each surface, so that its rounding does not depend on how many there are.
        sums = np.apply_along_axis(lambda values: weights @ values, -1, self.values)
        blended = sums / np.maximum(weights.sum(axis=1), 1e-300)
        return np.where(distances.min(axis=1) <= self.max_distance_km, blended, np.nan)
