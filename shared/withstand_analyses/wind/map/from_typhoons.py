"""A map from typhoon simulation. Each node has its own fitted model and its own random stream."""

from dataclasses import replace
from typing import Any

import numpy as np

from withstand.errors import InputError, LimitError
from withstand.extremes.laws import exceedances_per_year
from withstand.geo.sphere import wrap_longitude
from withstand.terrain import maps
from withstand.terrain.ground import LEAST_GAIN
from withstand.typhoon import governing, warming, world_tracks
from withstand.typhoon.basins import basin_of
from withstand.typhoon.model import TooFewPassages
from withstand.typhoon.model_error import FACTORS
from withstand.typhoon.simulation import Simulation
from withstand.typhoon.strongest import strongest
from withstand_analyses.common.sources import QUAN
from withstand_analyses.core.analysis import Context, Inputs, Parts, Plan, assumed, routine
from withstand_analyses.core.display import listed
from withstand_analyses.wind.common import anemometer, terrain_inputs, track_sources, typhoon_inputs
from withstand_analyses.wind.common import warming as warming_words
from withstand_analyses.wind.common.track_sources import Sources, TrackChoice
from withstand_analyses.wind.design.inputs import lacking_parameters
from withstand_analyses.wind.design.typhoons import simulation_of, stronger_built_in_m_s
from withstand_analyses.wind.map.inputs import check_work, lattice_of, simulated_years
from withstand_analyses.wind.map.results import Mapped

_MOST_NODES_A_CHUNK, _YEARS_A_CHUNK = 50, 5_000_000
_MOST_STEPS_A_NODE = 3e10
_FEW_PASSAGES, _SECTORS = 30, 16

Node = dict[str, Any]


def _nodes_a_chunk(inputs: Inputs) -> int:
    return int(np.clip(_YEARS_A_CHUNK // simulated_years(inputs), 1, _MOST_NODES_A_CHUNK))


def _terrain(inputs: Inputs) -> dict[str, Any]:
    return dict(inputs.get("terrain") or terrain_inputs.TerrainSchema().load({}))


def plan(inputs: Inputs, context: Context) -> Plan:
    lattice = lattice_of(inputs["grid"])
    nodes = np.arange(lattice.size)
    if "coast_km" in inputs:
        nodes = nodes[np.isfinite(maps.km_to_coast(*lattice.nodes(), inputs["coast_km"]))]
        if not len(nodes):
            raise InputError(f"No node of the grid is within {inputs['coast_km']:g} km of a coast.", field="coast_km")
        check_work(inputs, len(nodes))
    state = {"nodes": nodes, "installed": track_sources.installed(context)}
    return Plan(-(-len(nodes) // _nodes_a_chunk(inputs)), state, "Simulating typhoons")


def run_chunk(inputs: Inputs, plan: Plan, index: int, context: Context) -> Parts:
    latitudes, longitudes = lattice_of(inputs["grid"]).nodes()
    count, longitudes = _nodes_a_chunk(inputs), wrap_longitude(longitudes).round(8)
    sources = Sources(context, inputs["typhoon"].get("tracks"), plan.state["installed"])
    nodes = plan.state["nodes"][index * count : (index + 1) * count].tolist()
    found = (_node(inputs, node, float(latitudes[node]), float(longitudes[node]), sources) for node in nodes)
    return {"nodes": [node for node in found if node]}


def _node(inputs: Inputs, number: int, latitude: float, longitude: float, sources: Sources) -> Node | None:
    typhoon, source, model, tracks = inputs["typhoon"], None, None, None
    if "tracks" in typhoon or lacking_parameters(typhoon):
        choice = TrackChoice.of(typhoon)
        source = sources.at(latitude, longitude, choice)
        try:
            model, tracks = source.model(latitude, longitude, choice), source.row(latitude, longitude, choice)
        except TooFewPassages:
            return None
    site = {"latitude": latitude, "longitude": longitude}
    alone = {"typhoon": typhoon, "site": site, "terrain": _terrain(inputs)}
    simulation = simulation_of(alone, model)
    if simulation.steps_per_year() * simulated_years(inputs) > _MOST_STEPS_A_NODE:
        raise LimitError("A node takes too much work. Use fewer years or a longer time step.", field="years")
    about: Node = {"passages": len(model.passages) if model else None, "rate_per_year": simulation.rate_per_year}
    about |= {"land": bool(maps.is_ashore(latitude, longitude)), "tracks": tracks and tracks["name"]}
    speeds, strength = _speeds(inputs, simulation, [inputs["seed"], number], latitude, longitude)
    return {
        "number": number,
        "site": site,
        "speeds": speeds,
        "about": about | {"is_design_speed": strength.governs},
        "tracks": tracks,
        "under_built_in": stronger_built_in_m_s(alone, source, strength) is not None,
        "lacking": [model.estimated_from_wind, model.without_intensity] if model else [0, 0],
    }


def _speeds(
    inputs: Inputs, simulation: Simulation, seed: list[int], latitude: float, longitude: float
) -> tuple[list[Node], governing.Strength]:
    """A node's speeds by return period, and its strength. Warming only rescales today's storms and their rate."""
    terrain, years, warming_c = _terrain(inputs), simulated_years(inputs), inputs["typhoon"].get("warming_c")
    climates = warming.scenarios(basin_of(latitude, longitude), warming_c or 0)
    median, rates = climates["median"], exceedances_per_year(inputs["return_periods"])
    # The count of storms above the true speed is nearly Poisson, so 100 exceedances can be 20% out.
    most = 1.3 * max(*rates, governing.PER_YEAR) / min(change.frequency for change in climates.values())
    today = replace(simulation, change=warming.Change())
    storms = uniform = strongest(today, years, most, seed)
    if terrain_inputs.is_mapped(terrain):
        gains = terrain_inputs.ground_of(terrain, latitude, longitude).design_gains(_SECTORS)
        storms = strongest(today, years, most, seed, gains.tolist())
    to_code = anemometer.code_factor(terrain | {"averaging_s": 600}, inputs["code"], inputs) if "code" in inputs else 1
    rows = []
    for rate in rates.tolist():
        speeds = {
            name: to_code * c.intensity * float(storms.speed_m_s(rate / c.frequency)) for name, c in climates.items()
        }
        ends = to_code * median.intensity * storms.interval_m_s(rate / median.frequency)
        row: Node = {"speed_m_s": round(speeds["median"], 3), "monte_carlo_interval_m_s": ends.round(3).tolist()}
        if storms is not uniform:
            row["uniform_m_s"] = round(median.intensity * float(uniform.speed_m_s(rate / median.frequency)), 3)
            row["speed_m_s"] = max(row["speed_m_s"], round(LEAST_GAIN * row["uniform_m_s"], 4))
        rows.append(row | (warming_words.columns(speeds) if warming_c else {}))
    return rows, governing.strength_in(uniform, today)


def with_speed(inputs: Inputs, nodes: list[Node]) -> list[Node]:
    """Those that storms reach often enough for the map's main return period."""
    at = inputs["return_periods"].index(inputs["return_period"])
    return [node for node in nodes if node["speeds"][at]["speed_m_s"] > 0]


def mapped(inputs: Inputs, nodes: list[Node], simulated: int) -> Mapped:
    """The map of `inputs["return_period"]`, from the nodes that have storms, of the `simulated` ones."""
    typhoon, terrain, code = inputs["typhoon"], _terrain(inputs), inputs.get("code")
    at, lattice = inputs["return_periods"].index(inputs["return_period"]), lattice_of(inputs["grid"])
    if not nodes:
        raise InputError(
            "Too few cyclones pass any node. Check the box, the tracks' basin and the years.", field="grid"
        )
    points, values = [_point(node, at) for node in nodes], np.full(lattice.size, np.nan)
    values[[node["number"] for node in nodes]] = [point["speed_m_s"] or np.nan for point in points]
    tracks = list({str(node["tracks"]): node["tracks"] for node in nodes if node["tracks"]}.values())
    years, warming_c = simulated_years(inputs), typhoon.get("warming_c")
    about = {
        "method": "typhoon simulation at each node",
        "years_simulated": years,
        "monte_carlo_error_m_s": float(np.median([np.ptp(point["monte_carlo_interval_m_s"]) / 2 for point in points])),
        "leave_one_out_rms_m_s": None,
    }
    sampling = assumed(
        f"storms are drawn by {typhoon['sampling']} sampling, and cross each node's circle in a straight line."
    )
    origin = listed(list(dict.fromkeys(map(track_sources.named, tracks)))) if tracks else "the given laws"
    return Mapped(
        lattice,
        values,
        points,
        (anemometer.CODE_QUANTITY[code] if code else terrain_inputs.quantity(terrain))
        + (f", with {warming_c:g} °C of warming" if warming_c else ""),
        about,
        _warnings(inputs, nodes, points, tracks, simulated),
        [
            *typhoon_inputs.wind_assumptions(typhoon),
            *terrain_inputs.terrain_assumptions(terrain_inputs.ground_of(terrain, **nodes[0]["site"])),
            sampling,
            *(anemometer.code_assumptions(code, inputs.get("code_roughness_m")) if code else []),
            *([warming_words.assumption(warming_c)] if warming_c else []),
        ],
        [
            f"At each node, {years:,} years of the storms within {typhoon['radius_km']:g} km were simulated as in "
            f"design-wind, from {origin}. Storms too weak to matter are drawn less often, and count for as much more. "
            "The Monte Carlo error is half the width of a typical node's 95% interval."
        ],
        [
            QUAN,
            *track_sources.credits(tracks),
            *[maps.CREDIT] * terrain_inputs.is_mapped(terrain),
        ],
        tracks=tracks,
    )


def _point(node: Node, at: int) -> dict[str, Any]:
    speeds = dict(node["speeds"][at])
    first = {name: speeds.pop(name) for name in ("speed_m_s", "monte_carlo_interval_m_s")}
    return node["site"] | first | node["about"] | speeds


def _warnings(inputs: Inputs, nodes: list[Node], points: list[Node], tracks: list[Node], simulated: int) -> list[str]:
    said = []
    if weak := sum(not point["is_design_speed"] for point in points):
        said.append(
            f"{weak:,} of the nodes give no design speed. {typhoon_inputs.WEAK_RULE} There, use design-wind with a "
            "station's record, or the local code."
        )
    said += [
        "The map holds tropical cyclones only. Where other storms are as strong, its speeds are too low: design-wind "
        "mixes both.",
        f"Monte Carlo error is small beside the model's, which puts true speeds at {FACTORS[0]:.2f} to "
        f"{FACTORS[1]:.2f} times these, and that of a short record of tracks. design-wind gives an interval with both.",
        f"The maps show no single hill, where the wind is faster. Shelter is held to {LEAST_GAIN:.0%} of the speed on "
        "uniform ground."
        if terrain_inputs.is_mapped(_terrain(inputs))
        else routine("Every node, at sea too, has the same flat terrain."),
    ]
    counts = np.max([node["lacking"] for node in nodes], axis=0).tolist()
    for node in {(node["tracks"] or {}).get("basin"): node for node in nodes}.values():
        said += typhoon_inputs.wind_warnings(typhoon_inputs.Place.of(node["site"]), inputs["typhoon"], *counts)
    said += [warning for row in tracks for warning in track_sources.warnings(row)]
    built_in = [node["site"] for node in nodes if (node["tracks"] or {}).get("origin") == track_sources.BUILT_IN]
    if low := [found for site in built_in if (found := world_tracks.shortfall(**site))]:
        said.append(
            f"The built-in tracks are known to run low at {len(low):,} nodes: their 45 years give speeds up to "
            f"{max(low)[0]:.0%} under those from {listed(sorted({record for _, record in low}))}."
        )
    if under := sum(node["under_built_in"] for node in nodes):
        said.append(
            f"At {under:,} nodes the operator's tracks give over {world_tracks.NOTABLE_SHORTFALL:.0%} less than the "
            "built-in ones. Their older years may understate the storms: try a later first year."
        )
    if inputs["typhoon"].get("warming_c"):
        said += warming_words.warnings([row for node in nodes for row in node["speeds"]])
    if len(nodes) < simulated:
        said.append(
            routine(f"{simulated - len(nodes)} of {simulated} nodes have no value: too few cyclones pass them.")
        )
    if thin := sum((point["passages"] or _FEW_PASSAGES) < _FEW_PASSAGES for point in points):
        said.append(f"{thin} nodes rest on fewer than {_FEW_PASSAGES} historical storms.")
    return said
