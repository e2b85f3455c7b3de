"""Axes for a map: a coastline, degrees with their hemisphere, and true proportions at the middle latitude."""

import math
from typing import TYPE_CHECKING

from withstand.geo.land import land_window
from withstand_analyses.core.figures import INK

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SEA, _LAND = "#e9f2f8", "#f6f4ee"


def map_axes(figure: "Figure", west: float, south: float, east: float, north: float) -> "Axes":
    """Across 180 degrees, plot longitudes that rise on from `west`. The coast lies above fills and below markers."""
    from matplotlib.ticker import FuncFormatter, MaxNLocator

    east += 360 * (east < west)
    south, north = max(south, -90), min(north, 90)
    axes = figure.add_subplot()
    longitudes, latitudes, land = land_window(west, south, east, north)
    every = max(1, max(land.shape) // 800)
    coast = longitudes[::every], latitudes[::every], land[::every, ::every].astype(float)
    axes.set_facecolor(_LAND if land.all() else _SEA)
    if coast[2].any() and not coast[2].all() and min(coast[2].shape) > 1:
        axes.contourf(*coast, levels=[0.5, 1.5], colors=[_LAND], zorder=0)
        axes.contour(*coast, levels=[0.5], colors=[INK], linewidths=0.7, zorder=2.5)
    axes.set(xlim=(west, east), ylim=(south, north))
    axes.set_aspect(1 / max(math.cos(math.radians((south + north) / 2)), 0.2))
    for axis, letters in ((axes.xaxis, "EW"), (axes.yaxis, "NS")):
        axis.set_major_locator(MaxNLocator(5 if letters == "EW" else 7, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(FuncFormatter(lambda value, _, letters=letters: _degrees(value, letters)))
    axes.spines[:].set_visible(True)
    return axes


def _degrees(value: float, letters: str) -> str:
    value = round((float(value) + 180) % 360 - 180, 6)
    return f"{abs(value):g}°{'' if abs(value) in (0, 180) else letters[value < 0]}"
