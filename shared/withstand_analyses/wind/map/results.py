"""From values on a lattice to the rows of either kind of map. The columns of further periods are named for them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from withstand.assumptions import Assumption
from withstand.cautions import Caution
from withstand.geo.sphere import wrap_longitude
from withstand.messages import Message
from withstand.surfaces.contours import round_levels
from withstand.surfaces.lattice import Floats, Lattice
from withstand_analyses.core.display import Display
from withstand_analyses.wind.common.publishing import period_column
from withstand_analyses.wind.common.track_sources import TracksRow
from withstand_analyses.wind.map.inputs import Request
from withstand_analyses.wind.map.state import Skill


class FromStations(Skill):
    """What the output `surface` says of how a map was made."""

    method: str
    stations: int
    max_distance_km: float
    law: str
    tail_parameter: float
    estimated_tail: float | None
    estimated_tail_sd: float | None


class FromTyphoons(TypedDict):
    """What the output `surface` says of how a map was made."""

    method: str
    years_simulated: int
    monte_carlo_error_m_s: float
    leave_one_out_rms_m_s: None


@dataclass(frozen=True, kw_only=True)
class Layer:
    """The speeds of one return period."""

    node_m_s: Floats  # for each node of the lattice; NaN where there is none
    point_m_s: list[float]  # for each point; zero where there is none


@dataclass(frozen=True, kw_only=True)
class Mapped:
    """Either kind of map. All but `layers` is for the main return period."""

    lattice: Lattice
    layers: dict[float, Layer]  # by return period
    points: Sequence[Mapping[str, Any]]  # each a `StationPoint` or a `NodePoint`
    is_weak: NDArray[np.bool_]  # for each node: it gives no design speed
    quantity: Message
    height_m: float | None  # of that quantity, if it is known
    making: FromStations | FromTyphoons
    cautions: list[Caution]
    assumptions: list[Assumption]
    method: list[Message]
    sources: list[str]
    details: Sequence[Display] = ()
    tracks: Sequence[TracksRow] = ()

    def on_lattice(self, by_node: NDArray[Any]) -> NDArray[Any]:
        return by_node.reshape(self.lattice.rows, self.lattice.columns)


def point_rows(mapped: Mapped) -> list[dict[str, Any]]:
    rows = [dict(point) for point in mapped.points]
    if len(mapped.layers) > 1:
        for period, layer in mapped.layers.items():
            for row, speed in zip(rows, layer.point_m_s, strict=True):
                row[period_column(period)] = speed or None
    return rows


def grid_rows(request: Request, mapped: Mapped) -> list[dict[str, Any]]:
    """The nodes that have a speed at the main period."""
    speeds = mapped.layers[request.return_period].node_m_s
    known = np.isfinite(speeds)
    latitudes, longitudes = mapped.lattice.nodes()
    columns = {
        "latitude": latitudes[known].tolist(),
        "longitude": wrap_longitude(longitudes[known]).round(8).tolist(),
        "speed_m_s": speeds[known].round(3).tolist(),
    }
    if request.typhoon:
        columns["is_design_speed"] = (~mapped.is_weak[known]).tolist()
    if len(mapped.layers) > 1:
        for period, layer in mapped.layers.items():
            rounded = layer.node_m_s[known].round(3).tolist()
            columns[period_column(period)] = [None if np.isnan(speed) else speed for speed in rounded]
    return [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]


def surface(request: Request, mapped: Mapped) -> dict[str, Any]:
    speeds = _known_speeds(mapped.layers[request.return_period])
    return {
        "return_period": request.return_period,
        "quantity": mapped.quantity,
        "step_deg": mapped.lattice.step_deg,
        "nodes": len(speeds),
        "lowest_m_s": float(speeds.min()),
        "highest_m_s": float(speeds.max()),
        **mapped.making,
        "return_periods": request.return_periods,
    }


def contour_levels(request: Request, mapped: Mapped) -> Floats:
    """They span the points as well as the nodes."""
    layer = mapped.layers[request.return_period]
    speeds = [*_known_speeds(layer).tolist(), *layer.point_m_s]
    return round_levels(min(speeds), max(speeds), request.contour_step_m_s)


def _known_speeds(layer: Layer) -> Floats:
    return layer.node_m_s[np.isfinite(layer.node_m_s)].round(3)
