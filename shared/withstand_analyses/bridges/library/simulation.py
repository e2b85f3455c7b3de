"""The work of a library's chunks: its scenarios, and the catalogue's events."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from withstand.bridges import loss
from withstand.bridges.damage import earthquake_demand
from withstand.bridges.fragility import Curves
from withstand.bridges.uncertainty import narrowed
from withstand.earthquakes.catalogue import Catalogue, Event
from withstand.earthquakes.grid import ScenarioGrid
from withstand.earthquakes.ground_motion import FAULT, Motion, Sites, ground_motion
from withstand.earthquakes.magnitude import Magnitude
from withstand.earthquakes.sources import Earthquake, distances, offsets_km
from withstand.geo.sphere import distance_km
from withstand_analyses.bridges.common.ground import GroundSettings
from withstand_analyses.bridges.common.kernels import damage_kernel
from withstand_analyses.bridges.common.stock import Prices
from withstand_analyses.bridges.common.stored_library.storage import encoded
from withstand_analyses.core.analysis import Context, Parts

FARTHEST_EVENT_KM = 300
SCATTER_POINTS = 13


@dataclass(frozen=True, kw_only=True)
class Setting:
    """The bridges, and what shakes them."""

    grid: ScenarioGrid
    ground: GroundSettings
    curves: Curves
    sites: Sites
    prices: Prices
    interruption_weights: list[float]
    held_ln: float  # the part of the shaking's scatter that the curves hold


class _Model:
    def __init__(self, setting: Setting, scatter_ln: float = 0) -> None:
        """`scatter_ln` is what the caller applies to the shaking, and the curves must then not hold."""
        self._ground = setting.ground.model()
        self._curves = narrowed(setting.curves, scatter_ln, setting.held_ln)
        self._sites = setting.sites
        self._costs = setting.prices.ratios * setting.prices.cost
        self._kernel = damage_kernel(self._curves, setting.interruption_weights)

    def offsets(self, earthquake: Earthquake) -> np.ndarray:
        return offsets_km(earthquake, self._sites.latitude, self._sites.longitude)

    def motion(self, earthquakes: Sequence[Earthquake], offsets: np.ndarray) -> Motion:
        """Shaped (earthquakes, bridges)."""
        motions = [ground_motion(each, distances(each, offsets), self._sites, self._ground) for each in earthquakes]
        return {name: np.array([motion[name] for motion in motions]) for name in (*self._ground.motions, FAULT)}

    def losses(self, motion: Motion, mw: float) -> tuple[np.ndarray, ...]:
        """The chances of interruption and of damage, and the cost of repair, each shaped (earthquakes, bridges)."""
        demand = earthquake_demand(self._curves, motion, mw, self._sites, self._ground.liquefaction)
        damage = self._kernel(demand)
        return damage.interruption, damage.exceedance[0], loss.expected(damage.exceedance, self._costs)


def scenario_parts(setting: Setting, epicentres: range, context: Context) -> Parts:
    """The parts that `storage` describes, and each scenario's greatest PGA, closures, damaged bridges and cost."""
    grid = setting.grid
    model = _Model(setting)
    _, magnitudes, depths, strikes = grid.shape
    parts = {}
    totals = []
    for done, epicentre in enumerate(epicentres, 1):
        offsets = model.offsets(grid.earthquake(epicentre))
        order = np.lexsort((np.hypot(*offsets), setting.sites.site_type))
        parts[f"order/{epicentre}"] = order.astype(np.uint16)
        for magnitude in range(magnitudes):
            earthquakes = [grid.earthquake(epicentre, magnitude, *rest) for rest in np.ndindex(depths, strikes)]
            motion = model.motion(earthquakes, offsets)
            losses = model.losses(motion, earthquakes[0].magnitude.mw)
            totals.append([motion["pga"].max(axis=1), *(values.sum(axis=1, dtype=float) for values in losses)])
            layers = np.array(list(motion.values())).take(order, axis=-1).reshape(len(motion), depths, strikes, -1)
            parts[f"motion/{epicentre}/{magnitude}"] = encoded(layers, list(motion))
        context.progress(done / len(epicentres))
    return parts | {"totals": np.concatenate(totals, axis=1).T}


def relevant_events(catalogue: Catalogue, least_magnitude: float, scale: str, sites: Sites) -> np.ndarray:
    """Rows of magnitude on that scale, latitude, longitude and depth, for the events that can matter."""
    rows = [(each.magnitude.on(scale), each.latitude, each.longitude, each.depth_km) for each in catalogue.events]
    table = np.array([row for row in rows if row[0] >= least_magnitude]).reshape(-1, 4)
    near = np.zeros(len(table), dtype=bool)
    for north, east in np.unique(np.round([sites.latitude, sites.longitude], 1), axis=1).T:
        left = np.flatnonzero(~near & (np.abs(table[:, 1] - north) < FARTHEST_EVENT_KM / 100))
        near[left] = distance_km(north, east, table[left, 1], table[left, 2]) <= FARTHEST_EVENT_KM
    return table[near]


def summed_risk(setting: Setting, events: np.ndarray, scatter_ln: float) -> np.ndarray:
    """Each bridge's expected interruptions, damaging events and repair cost, summed over the events.

    Each runs at its own place and magnitude, with the library's strikes equally likely. A scatter is taken at even
    steps of the normal law, out to 4.5 standard deviations.
    """
    grid = setting.grid
    model = _Model(setting, scatter_ln)
    points = np.linspace(-4.5, 4.5, SCATTER_POINTS) if scatter_ln else np.zeros(1)
    weights = np.exp(-(points**2) / 2) / np.exp(-(points**2) / 2).sum()
    sums = np.zeros((3, len(setting.prices.cost)))
    for magnitude, *place in events.tolist():
        event = Event(Magnitude(magnitude, grid.scale), *place)
        earthquakes = [grid.ruptured(event, strike) for strike in range(len(grid.strikes_deg))]
        median = model.motion(earthquakes, model.offsets(earthquakes[0]))
        for point, weight in zip(points, weights, strict=True):
            shaking = {name: median[name] * math.exp(point * scatter_ln) for name in setting.ground.motions}
            losses = model.losses(median | shaking, event.magnitude.mw)
            sums += weight * np.array([values.mean(axis=0, dtype=float) for values in losses])
    return sums
