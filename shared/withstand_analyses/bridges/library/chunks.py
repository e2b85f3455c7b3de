"""The work of a library: chunks of epicentres, then chunks of the catalogue's events."""

import math
from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from withstand.bridges import loss
from withstand.bridges.arrays import column, sites_of
from withstand.bridges.damage import Damage, earthquake_demand
from withstand.bridges.fragility import Curves
from withstand.bridges.uncertainty import narrowed
from withstand.earthquakes.catalogue import Event
from withstand.earthquakes.grid import ScenarioGrid
from withstand.earthquakes.ground_motion import FAULT, Motion, Sites, ground_motion
from withstand.earthquakes.magnitude import Magnitude
from withstand.earthquakes.sources import Earthquake, distances, offsets_km
from withstand.errors import LimitError
from withstand.geo.sphere import distance_km
from withstand_analyses.bridges.common.ground import ground_model, ground_settings, held_scatter_ln, scatter_of
from withstand_analyses.bridges.common.kernels import damage_kernel
from withstand_analyses.bridges.common.stock import interruption_costs, placed, stock_of
from withstand_analyses.bridges.library.inputs import MOST_EVALUATIONS, grid_of
from withstand_analyses.bridges.library.storage import encoded
from withstand_analyses.core.analysis import Context, Inputs, Parts, Plan

CHUNK_EVALUATIONS = 8_000_000
FARTHEST_EVENT_KM = 300
_OVERHEAD_BRIDGES = 1500  # a scenario costs as much again as this many bridges
_SCATTER_POINTS = 13


def plan(inputs: Inputs, context: Context) -> Plan:
    stock = stock_of(inputs, context)
    bridges, grid = placed(stock)[0], grid_of(inputs, stock.model)
    sites, (epicentres, *others) = sites_of(bridges), grid.shape
    effort = len(bridges) + _OVERHEAD_BRIDGES
    each = max(CHUNK_EVALUATIONS // (math.prod(others) * effort), 1)
    events = _events(inputs, context, grid, sites)
    per_event = len(grid.strikes_deg) * (_SCATTER_POINTS if inputs["catalogue_scatter"] else 1) * effort
    if len(events) * per_event > 2 * MOST_EVALUATIONS:
        reason = (
            f"{len(events):,} events are too many; the limit here is {2 * MOST_EVALUATIONS // per_event:,}. Raise it."
        )
        raise LimitError(reason, field="catalogue_min_magnitude")
    state = {
        "grid": asdict(grid),
        "ground": ground_settings(inputs, stock.model),
        "curves": vars(stock.curves(bridges)),
        "sites": vars(sites),
        "values": {"cost": column(bridges, "replacement_cost"), "ratios": stock.ratios(bridges, inputs)}
        | {"interruption_costs": interruption_costs(bridges)},
        "scatter_ln": list(scatter_of(inputs, stock.model).ln.values())[-1],  # of the motion that the curves are on
        "held_ln": held_scatter_ln(inputs, stock.model),
        "epicentres_per_chunk": each,
        "grid_chunks": math.ceil(epicentres / each),
        "events": events,
        "events_per_chunk": max(CHUNK_EVALUATIONS // per_event, 1),
    }
    chunks = math.ceil(epicentres / each) + math.ceil(len(events) / max(CHUNK_EVALUATIONS // per_event, 1))
    return Plan(chunks, state, f"Running {math.prod(grid.shape):,} scenarios")


def _events(inputs: Inputs, context: Context, grid: ScenarioGrid, sites: Sites) -> np.ndarray:
    """Rows of magnitude on the grid's scale, latitude, longitude and depth, for the events that can matter."""
    events = context.dataset(inputs["catalogue"]).read().events if "catalogue" in inputs else ()
    rows = [(each.magnitude.on(grid.scale), each.latitude, each.longitude, each.depth_km) for each in events]
    table = np.array([row for row in rows if row[0] >= inputs["catalogue_min_magnitude"]]).reshape(-1, 4)
    near = np.zeros(len(table), dtype=bool)
    for north, east in np.unique(np.round([sites.latitude, sites.longitude], 1), axis=1).T:
        left = np.flatnonzero(~near & (np.abs(table[:, 1] - north) < FARTHEST_EVENT_KM / 100))
        near[left] = distance_km(north, east, table[left, 1], table[left, 2]) <= FARTHEST_EVENT_KM
    return table[near]


class _Model:
    def __init__(self, inputs: Inputs, state: Parts, scatter_ln: float = 0) -> None:
        """`scatter_ln` is what the caller applies to the shaking, and the curves must then not hold."""
        self.grid, self.ground = ScenarioGrid(**state["grid"]), ground_model(state["ground"])
        self.curves = narrowed(Curves(**state["curves"]), scatter_ln, state.get("held_ln", 0))
        self.sites = Sites(**state["sites"])
        self.costs = state["values"]["ratios"] * state["values"]["cost"]
        self.kernel = damage_kernel(self.curves, inputs["loss"]["interruption_weights"])

    def offsets(self, earthquake: Earthquake) -> np.ndarray:
        return offsets_km(earthquake, self.sites.latitude, self.sites.longitude)

    def motion(self, earthquakes: Sequence[Earthquake], offsets: np.ndarray) -> Motion:
        """Shaped (earthquakes, bridges)."""
        each = [ground_motion(own, distances(own, offsets), self.sites, self.ground) for own in earthquakes]
        return {name: np.array([own[name] for own in each]) for name in (*self.ground.motions, FAULT)}

    def damage(self, motion: Motion, mw: float) -> Damage:
        return self.kernel(earthquake_demand(self.curves, motion, mw, self.sites, self.ground.liquefaction))


def run_chunk(inputs: Inputs, plan: Plan, index: int, context: Context) -> Parts:
    state = plan.state
    if index < state["grid_chunks"]:
        each, model = state["epicentres_per_chunk"], _Model(inputs, state)
        return _scenarios(model, range(index * each, min((index + 1) * each, model.grid.shape[0])), context)
    first = (index - state["grid_chunks"]) * state["events_per_chunk"]
    events = state["events"][first : first + state["events_per_chunk"]]
    scatter_ln = state["scatter_ln"] if inputs["catalogue_scatter"] else 0
    return {"risk": _risk(_Model(inputs, state, scatter_ln), events, scatter_ln)}


def _scenarios(model: _Model, epicentres: range, context: Context) -> Parts:
    """The parts that `storage` describes, and each scenario's greatest PGA, closures, damaged bridges and cost."""
    grid, parts, totals = model.grid, {}, []
    _, magnitudes, depths, strikes = grid.shape
    for done, epicentre in enumerate(epicentres):
        offsets = model.offsets(grid.earthquake(epicentre))
        order = np.lexsort((np.hypot(*offsets), model.sites.site_type))
        parts[f"order/{epicentre}"] = order.astype(np.uint16)
        for magnitude in range(magnitudes):
            earthquakes = [grid.earthquake(epicentre, magnitude, *rest) for rest in np.ndindex(depths, strikes)]
            motion = model.motion(earthquakes, offsets)
            damage = model.damage(motion, earthquakes[0].magnitude.mw)
            sums = damage.interruption, damage.exceedance[0], loss.expected(damage.exceedance, model.costs)
            totals.append([motion["pga"].max(axis=1), *(each.sum(axis=1, dtype=float) for each in sums)])
            layers = np.array(list(motion.values())).take(order, axis=-1).reshape(len(motion), depths, strikes, -1)
            parts[f"motion/{epicentre}/{magnitude}"] = encoded(layers, list(motion))
        context.progress((done + 1) / len(epicentres))
    return parts | {"totals": np.concatenate(totals, axis=1).T}


def _risk(model: _Model, events: np.ndarray, scatter_ln: float) -> np.ndarray:
    """Each bridge's expected interruptions, damaging events and repair cost, summed over the events.

    Each runs at its own place and magnitude, with the library's strikes equally likely.
    """
    grid, sums = model.grid, np.zeros((3, model.costs.shape[1]))
    points = np.linspace(-4.5, 4.5, _SCATTER_POINTS) if scatter_ln else np.zeros(1)
    weights = np.exp(-(points**2) / 2) / np.exp(-(points**2) / 2).sum()
    for magnitude, *place in events.tolist():
        event = Event(Magnitude(magnitude, grid.scale), *place)
        earthquakes = [grid.ruptured(event, strike) for strike in range(len(grid.strikes_deg))]
        median = model.motion(earthquakes, model.offsets(earthquakes[0]))
        for point, weight in zip(points, weights, strict=True):
            motion = {
                name: own if name == FAULT else own * math.exp(point * scatter_ln) for name, own in median.items()
            }
            damage = model.damage(motion, event.magnitude.mw)
            found = damage.interruption, damage.exceedance[0], loss.expected(damage.exceedance, model.costs)
            sums += weight * np.array([each.mean(axis=0, dtype=float) for each in found])
    return sums
