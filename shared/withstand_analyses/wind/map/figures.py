"""The picture of a map."""

import textwrap
from typing import Any

import numpy as np

from withstand.geo.sphere import wrap_longitude
from withstand.surfaces.lattice import Floats
from withstand_analyses.common.maps import map_axes, name_towns
from withstand_analyses.core.figures import INK, drawable, new_figure, png
from withstand_analyses.wind.map.inputs import Request
from withstand_analyses.wind.map.results import Mapped

_NO_DESIGN_SPEED = "#b9c0c8"


def picture(request: Request, mapped: Mapped, levels: Floats) -> bytes:
    from matplotlib import colormaps
    from matplotlib.colors import BoundaryNorm, ListedColormap

    values = mapped.on_lattice(mapped.layers[request.return_period].node_m_s)
    weak = mapped.on_lattice(mapped.is_weak)
    x = mapped.lattice.longitudes
    y = mapped.lattice.latitudes
    tallness = np.ptp(y) / np.ptp(x) / max(np.cos(np.radians(y.mean())), 0.2)
    figure = new_figure(float(np.clip(7 / tallness + 1.8, 5.5, 8)), float(np.clip(6.2 * tallness + 1.2, 3.5, 8.2)))
    axes = map_axes(figure, x[0], y[0], x[-1], y[-1])
    colours = ListedColormap(colormaps["YlOrRd"](np.linspace(0.03, 0.72, 1024)))  # light enough to read labels on
    shading: dict[str, Any] = {"cmap": colours, "norm": BoundaryNorm(levels, colours.N)}
    surface = np.ma.masked_invalid(values)
    # Cells lie under the contours, so that a node with no neighbours still shows.
    cells = axes.pcolormesh(x, y, surface, shading="nearest", zorder=1, **shading)
    axes.contourf(x, y, surface, levels=levels, zorder=1.5, **shading)
    strong = np.ma.masked_where(weak, surface)
    if crossed := [level for level in levels if strong.count() and strong.min() < level < strong.max()]:
        lines = axes.contour(x, y, strong, levels=crossed, colors="#5b4636", linewidths=0.35, zorder=2)
        for text in axes.clabel(lines, fmt="%g", fontsize=7, colors=INK):
            across = axes.transLimits.transform(text.get_position())
            text.set_visible(bool(np.all(np.abs(across - 0.5) < 0.485)))  # the frame would cut it
    if weak.any():
        faded = ListedColormap([_NO_DESIGN_SPEED])
        axes.pcolormesh(x, y, np.ma.masked_equal(weak, False), shading="nearest", cmap=faded, zorder=2.2)
        axes.fill([], [], color=_NO_DESIGN_SPEED, label="No design speed: other winds govern")
        axes.legend(loc="best", frameon=True, fontsize=8)
    stations = np.empty((0, 2))
    if request.stations:
        north, east, speed = (
            np.array([point[name] for point in mapped.points]) for name in ("latitude", "longitude", "speed_m_s")
        )
        east = wrap_longitude(east, float(x.mean()))
        stations = np.column_stack([east, north])
        axes.scatter(east, north, 16, speed, edgecolors=INK, linewidths=0.7, zorder=4, **shading)
        axes.plot([], [], "o", color=INK, markerfacecolor="none", markersize=4, label="Station")
        axes.legend(loc="lower right", frameon=True)
    name_towns(axes, stations)
    figure.colorbar(cells, ax=axes, shrink=0.7, label=f"{request.return_period:g}-year speed (m/s)", format="%g")
    title = drawable(request.title, f"{request.return_period:g}-year wind speed")
    figure.suptitle(textwrap.fill(title, 50), fontweight="bold")
    axes.set_title(mapped.quantity[0].upper() + mapped.quantity[1:], fontsize=9, fontweight="normal")
    return png(figure)
