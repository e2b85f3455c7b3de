"""From values on a lattice to the outputs of either kind of map."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from withstand.geo.sphere import wrap_longitude
from withstand.surfaces.contours import contour_features, round_levels
from withstand.surfaces.lattice import Floats, Lattice
from withstand_analyses.common.maps import map_axes, name_towns
from withstand_analyses.core.analysis import Inputs, Result
from withstand_analyses.core.display import Display, facts
from withstand_analyses.core.figures import INK, drawable, new_figure, png
from withstand_analyses.wind.common.publishing import period_column
from withstand_analyses.wind.map.geotiff import geotiff

_NO_DESIGN_SPEED = "#b9c0c8"


@dataclass(frozen=True)
class Mapped:
    lattice: Lattice
    values: Floats  # for each node, in m/s; NaN where there is none
    points: list[dict[str, Any]]
    quantity: str
    about: dict[str, Any]
    warnings: Sequence[str]
    assumptions: Sequence[str]
    method: Sequence[str]
    sources: Sequence[str]
    details: Sequence[Display] = ()
    tracks: Sequence[dict[str, Any]] = ()


def result(inputs: Inputs, by_period: Mapping[float, Mapped]) -> Result:
    mapped = by_period[inputs["return_period"]]
    lattice, period, known = mapped.lattice, inputs["return_period"], np.isfinite(mapped.values)
    latitudes, longitudes = lattice.nodes()
    columns = latitudes[known], wrap_longitude(longitudes[known]).round(8), mapped.values[known].round(3)
    grid = [{"latitude": y, "longitude": x, "speed_m_s": speed} for y, x, speed in np.column_stack(columns).tolist()]
    speeds = [point["speed_m_s"] for point in mapped.points]
    weak = np.zeros(lattice.size, bool)
    if "typhoon" in inputs:  # its points are its nodes
        weak[known] = [not point["is_design_speed"] for point in mapped.points]
        grid = [row | {"is_design_speed": not flag} for row, flag in zip(grid, weak[known].tolist(), strict=True)]
    for other, own in by_period.items() if len(by_period) > 1 else ():
        for row, speed in zip(grid, own.values[known].round(3).tolist(), strict=True):
            row[period_column(other)] = None if np.isnan(speed) else speed
        for point, beside in zip(mapped.points, own.points, strict=True):
            point[period_column(other)] = beside["speed_m_s"] or None
    low, high = float(columns[2].min()), float(columns[2].max())
    levels = round_levels(min(low, *speeds), max(high, *speeds), inputs.get("contour_step_m_s"))
    values = mapped.values.reshape(lattice.rows, lattice.columns)
    surface = {"return_period": period, "quantity": mapped.quantity, "step_deg": lattice.step_deg, "nodes": len(grid)}
    surface |= {"lowest_m_s": low, "highest_m_s": high, **mapped.about, "return_periods": list(by_period)}
    where = f"{len(speeds):,} {'stations' if 'stations' in inputs else 'nodes'}"
    headline = f"The {period:g}-year {mapped.quantity} runs from {min(speeds):.1f} to {max(speeds):.1f} m/s at {where}."
    if (error := surface["leave_one_out_rms_m_s"]) is not None:
        headline += f" Between stations, the map's typical error is {error:.1f} m/s."
    if weak.any():
        headline += f" At {weak.sum():,} of them that is no design speed: other winds must govern there."
    weak = weak.reshape(values.shape)
    outputs = {
        "points": mapped.points,
        "grid": grid,
        "surface": surface,
        "contours": contour_features(lattice, np.where(weak, np.nan, values), levels, "speed_m_s"),
        "map": _picture(inputs, mapped, values, levels, weak),
        "geotiff": geotiff(lattice, {other: own.values for other, own in by_period.items()}, mapped.quantity, weak),
        "tracks": mapped.tracks,
    }
    return Result(
        outputs,
        headline,
        [facts("The map", {name: value for name, value in surface.items() if value is not None})],
        [*([inputs["note"]] if "note" in inputs else []), *mapped.warnings],
        mapped.assumptions,
        mapped.method,
        mapped.sources,
        mapped.details,
        inputs.get("title", ""),
    )


def _picture(inputs: Inputs, mapped: Mapped, values: Floats, levels: Floats, weak: NDArray[np.bool_]) -> bytes:
    from matplotlib import colormaps
    from matplotlib.colors import BoundaryNorm, ListedColormap

    x, y = mapped.lattice.longitudes, mapped.lattice.latitudes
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
    if "stations" in inputs:
        north, east, speed = (
            np.array([p[name] for p in mapped.points]) for name in ("latitude", "longitude", "speed_m_s")
        )
        east = wrap_longitude(east, float(x.mean()))
        stations = np.column_stack([east, north])
        axes.scatter(east, north, 16, speed, edgecolors=INK, linewidths=0.7, zorder=4, **shading)
        axes.plot([], [], "o", color=INK, markerfacecolor="none", markersize=4, label="Station")
        axes.legend(loc="lower right", frameon=True)
    name_towns(axes, stations)
    figure.colorbar(cells, ax=axes, shrink=0.7, label=f"{inputs['return_period']:g}-year speed (m/s)", format="%g")
    title = drawable(inputs.get("title", ""), f"{inputs['return_period']:g}-year wind speed")
    figure.suptitle(textwrap.fill(title, 50), fontweight="bold")
    axes.set_title(mapped.quantity[0].upper() + mapped.quantity[1:], fontsize=9, fontweight="normal")
    return png(figure)
