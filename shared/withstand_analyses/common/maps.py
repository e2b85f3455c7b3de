"""Axes for a map: coasts, borders and towns, degrees with their hemisphere, and true proportions in the middle."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from withstand.geo import outlines, places
from withstand.geo.sphere import wrap_longitude
from withstand_analyses.core.figures import INK, drawable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SEA, _LAND, _BORDER, _TOWN = "#e9f2f8", "#f6f1e2", "#6d6478", "#39444f"
_MOST_TOWNS, _TOWNS_TRIED = 12, 150
# In shares of the map's width and height: a name's letter, half its line, and the least way between two named towns.
_LETTER, _LINE, _APART = 0.013, 0.022, (0.14, 0.07)


def map_axes(figure: "Figure", west: float, south: float, east: float, north: float) -> "Axes":
    """Across 180 degrees, plot longitudes that rise on from `west`. The coast lies above fills and below markers."""
    from matplotlib.ticker import FuncFormatter, MaxNLocator

    east += 360 * (east < west)
    south, north = max(south, -90), min(north, 90)
    axes = figure.add_subplot(facecolor=_SEA, xlim=(west, east), ylim=(south, north))
    _draw_outlines(axes, west, south, east, north)
    axes.set_aspect(1 / max(math.cos(math.radians((south + north) / 2)), 0.2))
    for axis, letters in ((axes.xaxis, "EW"), (axes.yaxis, "NS")):
        axis.set_major_locator(MaxNLocator(5 if letters == "EW" else 7, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(FuncFormatter(lambda value, _, letters=letters: _degrees(value, letters)))
    axes.spines[:].set_visible(True)
    credit = "Natural Earth; GeoNames (CC BY)"
    axes.text(0.005, 0.005, credit, transform=axes.transAxes, size=5, color=_TOWN, zorder=2.6, in_layout=False)
    return axes


def name_towns(axes: "Axes", markers: ArrayLike = ()) -> None:
    """The largest whose names hide nothing. Call it last, with the longitude and latitude of each marker to spare."""
    from matplotlib.patheffects import withStroke

    (west, east), (south, north) = axes.get_xlim(), axes.get_ylim()
    labels = [getattr(text, "xy", text.get_position()) for text in axes.texts]
    spared = axes.transLimits.transform(np.vstack([np.reshape(markers, (-1, 2)), *labels]))
    letter = _LETTER * max(1, axes.get_data_ratio() * float(axes.get_aspect()))  # a tall map is a narrow one
    halo = [withStroke(linewidth=1.8, foreground="white", alpha=0.85)]
    # Above the markers of bridges of low priority, and below all others.
    style: dict[str, Any] = {"color": _TOWN, "zorder": 3.35, "in_layout": False}
    lettering: dict[str, Any] = {
        **style,
        "size": 7,
        "va": "center",
        "textcoords": "offset points",
        "path_effects": halo,
    }
    named = np.empty((0, 2))
    for town in places.within(west, south, east, north, _TOWNS_TRIED):
        position = float(wrap_longitude(town.longitude, (west + east) / 2)), town.latitude
        spot, name = axes.transLimits.transform(position), drawable(town.name, "")
        if not name or abs(spot[1] - 0.5) > 0.47 or (np.abs(named - spot) < _APART).all(axis=1).any():
            continue
        half = np.array([letter * (len(name) + 1) / 2, _LINE])
        for side, alignment in ((1, "left"), (-1, "right")):
            middle = spot + np.array([side * (half[0] + letter), 0])
            if abs(middle[0] - 0.5) < 0.5 - half[0] and not (np.abs(spared - middle) < half).all(axis=1).any():
                axes.annotate(name, position, (4 * side, 0), ha=alignment, **lettering)
                axes.plot(*position, "o", ms=2.2, mew=0, **style)
                named = np.vstack([named, spot])
                spared = np.vstack([spared, middle, 2 * middle - spot])
                break
        if len(named) == _MOST_TOWNS:
            return


def _draw_outlines(axes: "Axes", west: float, south: float, east: float, north: float) -> None:
    from matplotlib.collections import LineCollection
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    margin = 0.02 * max(east - west, north - south)  # the cut edges of the land stay out of sight
    found = outlines.outlines(west - margin, south - margin, east + margin, north + margin)
    if found.land:
        land = Path.make_compound_path(*(Path(np.vstack([ring, ring[0]]), closed=True) for ring in found.land))
        # As plain artists, which spares measuring them.
        axes.add_artist(PathPatch(land, color=_LAND, linewidth=0, zorder=0, in_layout=False))
        axes.add_artist(PathPatch(land, fill=False, color=INK, lw=0.55, joinstyle="round", zorder=2.5, in_layout=False))
    borders = LineCollection(found.borders, colors=_BORDER, linewidths=0.6, linestyles=(0, (4, 1.5)), zorder=2.5)
    axes.add_collection(borders, autolim=False).set_in_layout(False)


def _degrees(value: float, letters: str) -> str:
    value = round((float(value) + 180) % 360 - 180, 6)
    return f"{abs(value):g}°{'' if abs(value) in (0, 180) else letters[value < 0]}"
