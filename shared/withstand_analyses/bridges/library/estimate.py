"""The early estimate: the stored motion of the nearest scenarios, conditioned on any stations, on the stored curves."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np
import orjson

from withstand.cautions import in_order
from withstand.earthquakes.catalogue import Event
from withstand.earthquakes.grid import Neighbour, ScenarioGrid
from withstand.errors import InputError
from withstand.geo.sphere import distance_km
from withstand_analyses.bridges.common import findings
from withstand_analyses.bridges.common.effects import damage_of
from withstand_analyses.bridges.common.inputs import priority_rule
from withstand_analyses.bridges.common.losses import Losses, Row
from withstand_analyses.bridges.common.stations import Correction, Network, corrected
from withstand_analyses.bridges.library import estimate_notes, prediction
from withstand_analyses.bridges.library.request import EstimateBody, EstimateQuery, Request, merged, read_request
from withstand_analyses.bridges.library.storage import Library
from withstand_analyses.core.analysis import FinishedJob
from withstand_analyses.core.fields import nearest

__all__ = ["Estimate", "EstimateBody", "EstimateQuery", "as_json", "estimate", "estimated"]

_GAPS = ("distance_km", "magnitude_gap", "depth_gap_km")


@dataclass(frozen=True)
class Estimate:
    request: Request
    losses: Losses
    correction: Correction
    scenarios: list[Row]
    totals: Row
    headline: str
    alerts: list[str]  # why a calm result may be false: they lead the headline and the warnings
    warnings: list[str]
    assumptions: list[str]

    def rows(self, decimals: int | None = None) -> Iterator[Row]:
        office = self.request.office
        return islice(
            (row for row in self.losses.rows(decimals) if office in (None, row["office"])), self.request.limit
        )

    def overview(self) -> dict[str, Any]:
        """All that is not a row for each bridge, or words."""
        event, closest = self.request.event, _nearest(self.scenarios)
        return {
            "event": {"magnitude": event.magnitude.value, "scale": event.magnitude.scale, "latitude": event.latitude}
            | {"longitude": event.longitude, "depth_km": event.depth_km, **self.request.report},
            "nearest": closest and {name: closest[name] for name in ("scenario", *_GAPS)},
            "stations": self.correction.effect() | {"statement": self.correction.statement()},
            "scenarios": self.scenarios,
            "totals": self.totals,
            "by_office": self.losses.grouped("office"),
            "by_route": self.losses.grouped("route"),
        }


def estimate(library: FinishedJob, query: Mapping[str, Any], body: Any = None) -> dict[str, Any]:
    """`query` is text, as `EstimateQuery` takes it. An event outside the library raises InputError."""
    kept = Library.opened(library)
    found = estimated(kept, read_request(merged(query, body), kept.grid.scale))
    return {
        "headline": found.headline,
        "alerts": found.alerts,
        **found.overview(),
        "damage": list(found.rows(decimals=6)),
        "warnings": found.warnings,
        "assumptions": found.assumptions,
    }


def as_json(answer: Mapping[str, Any]) -> bytes:
    """The standard library would take a third of the estimate's time over this."""
    return orjson.dumps(answer, option=orjson.OPT_SERIALIZE_NUMPY)


def estimated(kept: Library, request: Request) -> Estimate:
    about, event, sites, scatter = kept.about, request.event, kept.sites(), kept.scatter
    rule, near = priority_rule(about["priority"], request.priority), prediction.neighbours(kept, request)
    shaken, correction, misfits = prediction.at_bridges(kept, near, event, sites), Correction(), None
    if request.readings:
        network = Network.of(request.readings, (event.latitude, event.longitude), sites, about["site_type"])
        predicted, each_g = prediction.at_stations(kept, near, event, network.sites)
        shaken, correction = corrected(shaken, sites, network, predicted, scatter)
        if correction.used.any():
            recorded = np.array([own.pga_g for own in request.readings])
            misfits = np.sqrt((np.log(recorded / each_g)[..., correction.used] ** 2).mean(axis=-1))
    # Asked as it was then, a library of the first format still gives the numbers that it gave.
    usual = about["format"] > 1 or shaken.scatter_ln is not None
    if not (usual if request.shaking_uncertainty is None else request.shaking_uncertainty):
        shaken = replace(shaken, scatter_ln=None)
    elif shaken.scatter_ln is None:
        shaken = replace(shaken, scatter_ln={name: np.full(len(sites.latitude), sd) for name, sd in scatter.ln.items()})
    values, weights = kept.arrays("values"), about["loss"]["interruption_weights"]
    damage, columns = damage_of(shaken, kept.curves(), sites, kept.ground.liquefaction, about["held_ln"], weights)
    losses = Losses(
        kept.rows("labels"), columns, damage, values["cost"], values["ratios"], about["loss"], kept.rows("missed"),
        rule, about["currency"], values.get("interruption_costs"),
    )  # fmt: skip
    if request.office is not None and request.office not in losses.offices:
        hint = nearest(request.office, list(filter(None, losses.offices))[:200])
        raise InputError(f"No bridge of the library has this office. {hint}", field="office")
    scenarios = _scenario_rows(kept.grid, near, shaken.weights, misfits, event)
    totals, nearest_km = losses.totals() | {"rejected": about["rejected"]}, float(columns["distance_km"].min())
    alerts = findings.place_alerts(
        (event.latitude, event.longitude), sites.latitude, sites.longitude, nearest_km, losses
    )
    alerts += [*request.alerts, *correction.alerts()]
    alerts += estimate_notes.alerts(kept, event, sites, losses) if near else []
    warnings = estimate_notes.warnings(kept, event, shaken, _nearest(scenarios))
    return Estimate(
        request, losses, correction, scenarios, totals,
        findings.headline(estimate_notes.title(request), alerts, totals, nearest_km),
        alerts,
        in_order([*alerts, *request.warnings, *correction.warnings(), *warnings, *about["warnings"]]),
        estimate_notes.assumptions(kept, shaken, correction, rule, bool(near)),
    )  # fmt: skip


def _nearest(scenarios: list[Row]) -> Row | None:
    return min(scenarios, key=lambda row: [abs(row[name]) for name in _GAPS], default=None)


def _scenario_rows(
    grid: ScenarioGrid, near: list[Neighbour], by_strike: np.ndarray, misfits: np.ndarray | None, event: Event
) -> list[Row]:
    """The best fit to the stations first, or else the heaviest. A gap is the event's value less the scenario's."""
    rows = []
    for index, each in enumerate(near):
        place = grid.earthquake(each.epicentre)
        apart_km = round(float(distance_km(event.latitude, event.longitude, place.latitude, place.longitude)), 3)
        for strike, share in enumerate(by_strike.tolist()):
            own = grid.earthquake(each.epicentre, each.magnitude, each.depth, strike)
            rows.append(
                {
                    "scenario": grid.number(each, strike),
                    "magnitude": own.magnitude.value,
                    "scale": grid.scale,
                    **{name: getattr(own, name) for name in ("latitude", "longitude", "depth_km", "strike_deg")},
                    "distance_km": apart_km,
                    "magnitude_gap": round(event.magnitude.on(grid.scale) - own.magnitude.value, 3),
                    "depth_gap_km": round(event.depth_km - own.depth_km, 3),
                    "station_misfit_ln": None if misfits is None else float(misfits[index, strike]),
                    "weight": each.weight * share,
                }
            )
    return sorted(rows, key=lambda row: (row["station_misfit_ln"] or 0, -row["weight"]))
