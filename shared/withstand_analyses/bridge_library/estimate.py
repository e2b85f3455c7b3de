"""The early estimate: the stored motion of the nearest scenarios, weighed by any stations, on the stored curves."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from withstand.bridges.damage import Damage, bridge_damage, earthquake_demand
from withstand.earthquakes.catalogue import Event, Reading
from withstand.earthquakes.grid import Neighbour, ScenarioGrid
from withstand.earthquakes.ground_motion import FAULT, Motion, Sites, ground_motion
from withstand.earthquakes.magnitude import Magnitude
from withstand.earthquakes.scatter import MOST_INDEPENDENT_STATIONS, event_term
from withstand.earthquakes.sources import distances, offsets_km
from withstand.geo.sphere import distance_km
from withstand_analyses.bridge_library.request import EstimateBody, EstimateQuery, read_request
from withstand_analyses.bridge_library.storage import Library
from withstand_analyses.bridge_parts.ground import ground_model, source_warnings
from withstand_analyses.bridge_parts.losses import Losses, demand_columns
from withstand_analyses.core.analysis import FinishedJob, assumed

__all__ = ["EstimateBody", "EstimateQuery", "estimate"]

FARTHEST_STATION_KM = 200
_WILDEST_STATION = 20  # times more or less than expected: a fault of the instrument or of the unit
_COARSE_KM = 10


@dataclass(frozen=True)
class _Fit:
    """Of each scenario, shaped (neighbours, strikes)."""

    weights: np.ndarray
    event_terms: np.ndarray
    misfits: np.ndarray | None = None
    stations: int = 0
    warnings: Sequence[str] = ()


def estimate(library: FinishedJob, query: Mapping[str, Any], body: Any = None) -> dict[str, Any]:
    """`query` is text, as `EstimateQuery` takes it. An event outside the library raises InputError."""
    kept = Library.opened(library)
    about, grid = kept.about, kept.grid
    request = read_request(query, body, grid.scale)
    event = request.event
    near = grid.around(event, about["reach"]["magnitude"], about["reach"]["depth_km"])
    fit = _fit(kept, near, event, request.readings)
    losses, scenarios = _losses(kept, near, fit), _scenario_rows(grid, near, fit, event)
    nearest = min(scenarios, key=lambda row: (row["distance_km"], abs(row["magnitude_gap"]), abs(row["depth_gap_km"])))
    warnings = [*request.warnings, *fit.warnings, *_gap_warnings(grid, event, nearest["distance_km"])]
    warnings += source_warnings([grid.ruptured(event, 0)], ground_model(about["ground"])) + about["warnings"]
    return {
        "event": {"magnitude": event.magnitude.value, "scale": event.magnitude.scale, "latitude": event.latitude}
        | {"longitude": event.longitude, "depth_km": event.depth_km, **request.report},
        "nearest": {name: nearest[name] for name in ("scenario", "distance_km", "magnitude_gap", "depth_gap_km")},
        "stations": {"used": fit.stations, "shaking_factor": math.exp((fit.weights * fit.event_terms).sum())},
        "scenarios": scenarios,
        "totals": losses.totals() | {"rejected": about["rejected"]},
        "by_office": losses.grouped("office"),
        "by_route": losses.grouped("route"),
        "damage": list(islice(losses.rows(decimals=6), request.limit)),
        "warnings": warnings,
        "assumptions": _assumptions(about, fit) + about["assumptions"],
    }


def _fit(kept: Library, near: list[Neighbour], event: Event, readings: Sequence[Reading]) -> _Fit:
    """Each scenario's weight by interpolation, times its likelihood given the stations."""
    strikes = len(kept.grid.strikes_deg)
    prior = np.repeat([[each.weight / strikes] for each in near], strikes, axis=1)
    north, east, pga_g = np.array([(each.latitude, each.longitude, each.pga_g) for each in readings]).reshape(-1, 3).T
    close = np.flatnonzero(distance_km(event.latitude, event.longitude, north, east) <= FARTHEST_STATION_KM)
    far = len(readings) - len(close)
    warnings = [f"Stations left out as over {FARTHEST_STATION_KM} km from the epicentre: {far}."] if far else []
    if not len(close):
        return _Fit(prior, np.zeros_like(prior), warnings=warnings)
    types = np.array([readings[index].site_type or kept.about["site_type"] for index in close.tolist()])
    unknown = np.full(len(close), np.nan)
    sites = Sites(north[close], east[close], types, unknown, np.zeros_like(types), unknown)
    misfits = np.log(pga_g[close] / _predicted_g(kept, near, sites))
    sane = np.abs(prior.ravel() @ misfits) <= math.log(_WILDEST_STATION)
    if not sane.all():
        names = ", ".join(readings[index].name for index in close[~sane][:10])
        warnings.append(
            f"Stations left out as over {_WILDEST_STATION} times from the expected PGA: {(~sane).sum()} ({names}). "
            "Check their unit, and the magnitude."
        )
    if not sane.any():
        return _Fit(prior, np.zeros_like(prior), warnings=warnings)
    terms, likelihood = event_term(misfits[:, sane], kept.about["scatter_ln"], kept.about["between_event_share"])
    weights = prior * np.exp(likelihood - likelihood.max()).reshape(prior.shape)
    spread = np.sqrt((misfits[:, sane] ** 2).mean(axis=1)).reshape(prior.shape)
    return _Fit(weights / weights.sum(), terms.reshape(prior.shape), spread, int(sane.sum()), warnings)


def _predicted_g(kept: Library, near: list[Neighbour], stations: Sites) -> np.ndarray:
    """Shaped (scenarios, stations)."""
    model, rows = ground_model({**kept.about["ground"], "motions": ["pga"]}), []
    for each in near:
        offsets = offsets_km(kept.grid.earthquake(each.epicentre), stations.latitude, stations.longitude)
        for strike in range(len(kept.grid.strikes_deg)):
            earthquake = kept.grid.earthquake(each.epicentre, each.magnitude, each.depth, strike)
            rows.append(ground_motion(earthquake, distances(earthquake, offsets), stations, model)["pga"])
    return np.array(rows)


def _motion(kept: Library, near: list[Neighbour], fit: _Fit) -> Motion:
    """For each strike, the weighted mean of the scenarios' motions, shaped (strikes, bridges).

    A geometric mean would flatten the peak between two epicentres more, and so understate the damage.
    """
    weights = fit.weights + 1e-300
    shares, shaking, fault = weights / weights.sum(axis=0), np.zeros(()), np.zeros(())
    for layers, share, term in zip(kept.motions(near), shares, fit.event_terms, strict=True):
        shaking = shaking + (share * np.exp(term))[:, None] * layers[:-1]
        fault = fault + share[:, None] * layers[-1]
    return dict(zip(kept.about["layers"][:-1], shaking, strict=True)) | {FAULT: fault}


def _losses(kept: Library, near: list[Neighbour], fit: _Fit) -> Losses:
    """Damage is averaged over the strikes, since the true one is unknown."""
    about, curves, values, motion = kept.about, kept.curves(), kept.arrays("values"), _motion(kept, near, fit)
    by_strike = fit.weights.sum(axis=0)
    magnitude = fit.weights.sum(axis=1) @ [kept.grid.magnitudes[each.magnitude] for each in near]
    mw = Magnitude(float(magnitude), kept.grid.scale).mw
    demand = earthquake_demand(curves, motion, mw, kept.sites(), about["ground"]["liquefaction"])
    each = bridge_damage(curves, demand, about["loss"]["interruption_weights"])
    exceedance = np.minimum.accumulate(np.minimum(by_strike @ each.exceedance, 1))
    damage = Damage(exceedance, np.minimum(by_strike @ each.interruption, 1))
    columns = {name: by_strike @ own for name, own in demand_columns(motion, demand).items()}
    return Losses(
        kept.rows("labels"), columns, damage, values["cost"], values["ratios"], about["loss"], kept.rows("missed")
    )


def _scenario_rows(grid: ScenarioGrid, near: list[Neighbour], fit: _Fit, event: Event) -> list[dict[str, Any]]:
    """The best fit to the stations first, or else the heaviest. A gap is the event's value less the scenario's."""
    rows = []
    for index, strike in np.ndindex(fit.weights.shape):
        each = near[index]
        own = grid.earthquake(each.epicentre, each.magnitude, each.depth, strike)
        rows.append(
            {
                "scenario": grid.number(each, strike),
                "magnitude": own.magnitude.value,
                "scale": grid.scale,
                **{name: getattr(own, name) for name in ("latitude", "longitude", "depth_km", "strike_deg")},
                "distance_km": round(
                    float(distance_km(event.latitude, event.longitude, own.latitude, own.longitude)), 3
                ),
                "magnitude_gap": round(event.magnitude.on(grid.scale) - own.magnitude.value, 3),
                "depth_gap_km": round(event.depth_km - own.depth_km, 3),
                "station_misfit_ln": None if fit.misfits is None else float(fit.misfits[index, strike]),
                "weight": float(fit.weights[index, strike]),
            }
        )
    return sorted(rows, key=lambda row: (row["station_misfit_ln"] or 0, -row["weight"]))


def _gap_warnings(grid: ScenarioGrid, event: Event, nearest_km: float) -> list[str]:
    warnings = []
    for name, value, axis, worse_above in (
        ("magnitude", event.magnitude.on(grid.scale), grid.magnitudes, True),
        ("depth", event.depth_km, grid.depths_km, False),
    ):
        if not axis[0] - 1e-9 <= value <= axis[-1] + 1e-9:
            above = value > axis[-1]
            warnings.append(
                f"The {name}, {value:.3g}, is beyond the library's. Its scenarios at {axis[-1 if above else 0]:g} "
                f"stand in, so the damage is {'understated' if above == worse_above else 'overstated'}."
            )
    if nearest_km > _COARSE_KM:
        warnings.append(f"The nearest scenario is {nearest_km:.0f} km away: damage near the epicentre is understated.")
    return warnings


def _assumptions(about: Mapping[str, Any], fit: _Fit) -> list[str]:
    found = [
        assumed("shaking is interpolated between the scenarios listed, and damage is averaged over their strikes.")
    ]
    if fit.stations:
        found.append(
            assumed(
                f"stations without a site type are on type {about['site_type']}. They count as at most "
                f"{MOST_INDEPENDENT_STATIONS} independent ones, with a scatter of {about['scatter_ln']:.2f} in ln PGA, "
                f"{about['between_event_share']:.0%} of whose variance is common to all and scales the shaking."
            )
        )
    return found
