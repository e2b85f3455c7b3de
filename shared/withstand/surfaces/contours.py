"""Contour lines of a lattice with holes, as GeoJSON."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from withstand.surfaces.lattice import Floats, Lattice

_STEPS = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50)
_MOST_BANDS = 10


def round_levels(low: float, high: float, step: float | None = None) -> Floats:
    """Multiples of a round step, from at or below `low` to above `high`."""
    step = step or next((step for step in _STEPS if high - low <= step * _MOST_BANDS), 100)
    return (step * np.arange(math.floor(low / step), math.floor(high / step) + 2)).round(6).astype(np.float64)


def contour_features(lattice: Lattice, values: Floats, levels: Floats, name: str) -> dict[str, Any]:
    """A MultiLineString for each level that occurs. `values[row, column]` is NaN where there is none."""
    from contourpy import contour_generator

    surface = np.ma.masked_invalid(values)
    generator: Any = contour_generator(lattice.longitudes, lattice.latitudes, surface, line_type="Separate")
    features = []
    for level in levels.tolist():
        if lines := [piece for line in generator.lines(level) for piece in _cut_at_180(line.tolist())]:
            geometry = {"type": "MultiLineString", "coordinates": lines}
            features.append({"type": "Feature", "properties": {name: level}, "geometry": geometry})
    return {"type": "FeatureCollection", "features": features}


def _cut_at_180(line: list[list[float]]) -> Iterator[list[list[float]]]:
    """RFC 7946 asks that no line cross the antimeridian."""

    def turn(longitude: float) -> int:
        return math.floor((longitude + 180) / 360)

    def wrapped(points: list[list[float]], turns: int) -> list[list[float]]:
        return [[round(x - 360 * turns, 5), round(y, 5)] for x, y in points]

    piece = line[:1]
    for (x0, y0), (x1, y1) in pairwise(line):
        if turn(x0) != turn(x1):
            edge = 360.0 * max(turn(x0), turn(x1)) - 180
            crossing = [edge, y0 + (y1 - y0) * (edge - x0) / (x1 - x0)]
            yield wrapped([*piece, crossing], turn(x0))
            piece = [crossing]
        piece.append([x1, y1])
    yield wrapped(piece, turn(line[-1][0]))
