"""A map from typhoon simulation. Each node has its own fitted model and its own random stream."""

from dataclasses import replace
from typing import Any

import numpy as np

from withstand.errors import InputError, LimitError
from withstand.extremes.conversion import STANDARD, basic_speed_factor
from withstand.extremes.laws import exceedances_per_year
from withstand.geo.sphere import wrap_longitude
from withstand.messages import Message
from withstand.surfaces.lattice import Lattice
from withstand.terrain import maps
from withstand.terrain.ground import LEAST_GAIN
from withstand.typhoon import governing
from withstand.typhoon.model import TooFewPassages
from withstand.typhoon.simulation import Simulation
from withstand.typhoon.strongest import strongest
from withstand.typhoon.warming import Change, scenarios
from withstand_analyses.common.sources import QUAN
from withstand_analyses.core.analysis import Chunks, Context, Parts, Plan
from withstand_analyses.core.records import as_plain, as_record
from withstand_analyses.wind.common import track_sources, warming
from withstand_analyses.wind.common.anemometer import CODE_QUANTITY
from withstand_analyses.wind.common.simulations import TyphoonSite
from withstand_analyses.wind.common.sites import Place
from withstand_analyses.wind.common.track_sources import Sources, TracksRow
from withstand_analyses.wind.common.typhoon_inputs import Typhoon
from withstand_analyses.wind.map import messages
from withstand_analyses.wind.map.inputs import Request, check_work
from withstand_analyses.wind.map.results import Layer, Mapped
from withstand_analyses.wind.map.state import Node, NodePoint, NodeSpeed, TyphoonsState

_MOST_NODES_A_CHUNK = 50
_YEARS_A_CHUNK = 5_000_000
_MOST_STEPS_A_NODE = 3e10
_SECTORS = 16  # of mapped surroundings


def plan(request: Request, typhoon: Typhoon, context: Context) -> Plan:
    lattice = _lattice(request)
    nodes = np.arange(lattice.size)
    if request.coast_km:
        nodes = nodes[np.isfinite(maps.km_to_coast(*lattice.nodes(), request.coast_km))]
        if not len(nodes):
            reason = Message(
                "wind.map.grid-far-from-coast",
                "No node of the grid is within {distance_km:g} km of a coast.",
                distance_km=request.coast_km,
            )
            raise InputError(reason, field="coast_km")
        check_work(request, typhoon, len(nodes))
    state = TyphoonsState(nodes=nodes, installed=track_sources.installed(context))
    return Plan(-(-len(nodes) // _nodes_a_chunk(request)), as_plain(state), "Simulating typhoons")


def _lattice(request: Request) -> Lattice:
    assert request.grid is not None
    return request.grid.lattice


def _nodes_a_chunk(request: Request) -> int:
    return int(np.clip(_YEARS_A_CHUNK // request.simulated_years, 1, _MOST_NODES_A_CHUNK))


def run_chunk(request: Request, typhoon: Typhoon, plan: Plan, index: int, context: Context) -> Parts:
    state = as_record(TyphoonsState, plan.state)
    latitudes, longitudes = _lattice(request).nodes()
    longitudes = wrap_longitude(longitudes).round(8)
    sources = Sources(context, typhoon.tracks, state.installed)
    count = _nodes_a_chunk(request)
    nodes = []
    for number in state.nodes[index * count : (index + 1) * count].tolist():
        place = Place.at(float(latitudes[number]), float(longitudes[number]))
        node = _simulated(request, TyphoonSite(typhoon=typhoon, place=place, terrain=request.terrain), number, sources)
        if node:
            nodes.append(node)
    return {"nodes": as_plain(nodes)}


def _simulated(request: Request, site: TyphoonSite, number: int, sources: Sources) -> Node | None:
    """None where too few cyclones pass."""
    place = site.place
    choice = site.typhoon.track_choice
    source = None
    model = None
    if site.typhoon.tracks or not site.typhoon.is_wholly_given:
        source = sources.at(place, choice)
        try:
            model = source.model(place, choice)
        except TooFewPassages:
            return None
    simulation = site.simulation(model)
    if simulation.steps_per_year() * request.simulated_years > _MOST_STEPS_A_NODE:
        reason = Message(
            "wind.map.node-too-much-work", "A node takes too much work. Use fewer years or a longer time step."
        )
        raise LimitError(reason, field="years")
    speeds, strength = _speeds(request, site, simulation, seed=[request.seed, number])
    return Node(
        number=number,
        latitude=place.latitude,
        longitude=place.longitude,
        is_land=bool(maps.is_ashore(place.latitude, place.longitude)),
        speeds=speeds,
        is_design_speed=strength.governs,
        rate_per_year=simulation.rate_per_year,
        tracks=source.row(place, choice) if source else None,
        passages=len(model.passages) if model else None,
        is_under_built_in=site.stronger_built_in_m_s(source, strength) is not None,
        storms_estimated=model.estimated_from_wind if model else 0,
        storms_without_intensity=model.without_intensity if model else 0,
    )


def _speeds(
    request: Request, site: TyphoonSite, simulation: Simulation, seed: list[int]
) -> tuple[list[NodeSpeed], governing.Strength]:
    """A node's speeds by return period, and its strength. Warming only rescales today's storms and their rate."""
    climates = scenarios(site.place.basin, site.typhoon.warming_c or 0)
    median = climates["median"]
    rates = exceedances_per_year(request.return_periods)
    # The count of storms above the true speed is nearly Poisson, so 100 exceedances can be 20% out.
    most_per_year = 1.3 * max(*rates, governing.PER_YEAR) / min(change.frequency for change in climates.values())
    today = replace(simulation, change=Change())
    uniform = strongest(today, request.simulated_years, most_per_year, seed)
    storms = uniform
    if site.terrain.is_mapped:
        gains = site.terrain.ground(site.place.latitude, site.place.longitude).design_gains(_SECTORS)
        storms = strongest(today, request.simulated_years, most_per_year, seed, gains.tolist())
    to_code = 1.0
    if request.code:  # then the terrain is the standard one
        to_code = basic_speed_factor(request.code, STANDARD, request.code_roughness_m)
    speeds = []
    for rate in rates.tolist():
        by_climate = {
            name: to_code * change.intensity * float(storms.speed_m_s(rate / change.frequency))
            for name, change in climates.items()
        }
        speed_m_s = round(by_climate["median"], 3)
        interval_m_s = to_code * median.intensity * storms.interval_m_s(rate / median.frequency)
        uniform_m_s = None
        if site.terrain.is_mapped:
            uniform_m_s = round(median.intensity * float(uniform.speed_m_s(rate / median.frequency)), 3)
            speed_m_s = max(speed_m_s, round(LEAST_GAIN * uniform_m_s, 4))
        speeds.append(
            NodeSpeed(
                speed_m_s=speed_m_s,
                monte_carlo_interval_m_s=interval_m_s.round(3).tolist(),
                uniform_m_s=uniform_m_s,
                warming=warming.columns(by_climate) if site.typhoon.warming_c else None,
            )
        )
    return speeds, governing.strength_in(uniform, today)


def mapped(request: Request, typhoon: Typhoon, plan: Plan, chunks: Chunks) -> Mapped:
    """Of the nodes that storms reach often enough for the main return period."""
    state = as_record(TyphoonsState, plan.state)
    main = request.main_index
    nodes = [node for part in chunks.each("nodes") for node in as_record(list[Node], part)]
    nodes = [node for node in nodes if node.speeds[main].speed_m_s > 0]
    if not nodes:
        reason = Message(
            "wind.map.too-few-cyclones",
            "Too few cyclones pass any node. Check the box, the tracks' basin and the years.",
        )
        raise InputError(reason, field="grid")
    lattice = _lattice(request)
    is_weak = np.zeros(lattice.size, bool)
    is_weak[[node.number for node in nodes]] = [not node.is_design_speed for node in nodes]
    tracks = _distinct_tracks(nodes)
    half_widths_m_s = [np.ptp(node.speeds[main].monte_carlo_interval_m_s) / 2 for node in nodes]
    quantity = CODE_QUANTITY[request.code] if request.code else request.terrain.quantity
    sources = [QUAN, *track_sources.credits(tracks)]
    if request.terrain.is_mapped:
        sources.append(maps.CREDIT)
    return Mapped(
        lattice=lattice,
        layers={period: _layer(lattice, nodes, at) for at, period in enumerate(request.return_periods)},
        points=[_point(node, node.speeds[main]) for node in nodes],
        is_weak=is_weak,
        quantity=warming.warmed_quantity(quantity, typhoon.warming_c),
        height_m=request.terrain.height_m,
        making={
            "method": "typhoon simulation at each node",
            "years_simulated": request.simulated_years,
            "monte_carlo_error_m_s": float(np.median(half_widths_m_s)),
            "leave_one_out_rms_m_s": None,
        },
        cautions=messages.typhoon_cautions(request, typhoon, nodes, tracks, simulated=len(state.nodes)),
        assumptions=messages.typhoon_assumptions(request, typhoon, nodes[0]),
        method=messages.typhoon_method(request, typhoon, tracks),
        sources=sources,
        tracks=tracks,
    )


def _distinct_tracks(nodes: list[Node]) -> list[TracksRow]:
    by_cells = {tuple(node.tracks.values()): node.tracks for node in nodes if node.tracks}
    return list(by_cells.values())


def _layer(lattice: Lattice, nodes: list[Node], period_index: int) -> Layer:
    point_m_s = [node.speeds[period_index].speed_m_s for node in nodes]
    node_m_s = np.full(lattice.size, np.nan)
    node_m_s[[node.number for node in nodes]] = [speed or np.nan for speed in point_m_s]
    return Layer(node_m_s=node_m_s, point_m_s=point_m_s)


def _point(node: Node, speed: NodeSpeed) -> dict[str, Any]:
    point: NodePoint = {
        "latitude": node.latitude,
        "longitude": node.longitude,
        "speed_m_s": speed.speed_m_s,
        "monte_carlo_interval_m_s": speed.monte_carlo_interval_m_s,
        "passages": node.passages,
        "rate_per_year": node.rate_per_year,
        "land": node.is_land,
        "tracks": node.tracks["name"] if node.tracks else None,
        "is_design_speed": node.is_design_speed,
    }
    if speed.uniform_m_s is not None:
        point["uniform_m_s"] = speed.uniform_m_s
    return {**point, **(speed.warming or {})}
