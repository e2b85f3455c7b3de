"""The map of a library's worst scenarios."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from withstand.earthquakes.grid import ScenarioGrid
from withstand_analyses.bridges.common.figures import framed, places_of
from withstand_analyses.common.maps import name_towns
from withstand_analyses.core.figures import INK, png


def library_map(grid: ScenarioGrid, interrupted: np.ndarray, labels: Sequence[Sequence[Any]]) -> bytes:
    """`interrupted` is each scenario's expected number."""
    east = _cell_edges(grid.longitudes, grid.step_deg)
    north = _cell_edges(grid.latitudes, grid.step_deg)
    bridges = places_of(labels, east.mean())
    figure, axes = framed(np.vstack([bridges, [(east[0], north[0]), (east[-1], north[-1])]]))
    worst = interrupted.reshape(len(grid.latitudes), len(grid.longitudes), -1).max(axis=2)
    mesh = axes.pcolormesh(east, north, worst, cmap="YlOrRd", vmin=0, vmax=max(worst.max(), 0.01), alpha=0.85, zorder=1)
    size = float(np.clip(60 / math.sqrt(len(bridges)), 1, 20))
    axes.scatter(bridges[:, 0], bridges[:, 1], s=size, c=INK, linewidths=0, zorder=3, label="bridge")
    figure.colorbar(mesh, ax=axes, label="Bridges expected to be interrupted", shrink=0.8)
    name_towns(axes)
    axes.set_title("The worst scenario at each epicentre")
    axes.legend(loc="upper left", frameon=True, markerscale=math.sqrt(20 / size))
    return png(figure)


def _cell_edges(centres_deg: Sequence[float], step_deg: float) -> np.ndarray:
    return np.append(centres_deg, centres_deg[-1] + step_deg) - step_deg / 2
