"""A library's result."""

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from itertools import islice
from typing import Any

import numpy as np

from withstand.bridges.inventory import Bridge
from withstand.earthquakes.grid import ScenarioGrid
from withstand.earthquakes.ground_motion import FAULT, Sites
from withstand.geo.sphere import distance_km, wrap_longitude
from withstand_analyses.bridges.common import ground, ground_notes, notes
from withstand_analyses.bridges.common.losses import LABELS, labels_of, missed_rows
from withstand_analyses.bridges.common.maps import library_map
from withstand_analyses.bridges.common.stock import placed, stock_of
from withstand_analyses.bridges.library.chunks import FARTHEST_EVENT_KM
from withstand_analyses.bridges.library.storage import stored_parts
from withstand_analyses.core.analysis import Chunks, Context, Inputs, Plan, Result, assumed, routine
from withstand_analyses.core.display import display

Row = dict[str, Any]
_TOTALS = ("max_pga_g", "expected_interrupted", "expected_damaged", "repair_cost")
_RATES = ("interruption_rate_per_year", "damage_rate_per_year", "expected_loss_per_year")
_WORST = {"scenario": "", "magnitude": "g", "latitude": ".2f", "longitude": ".2f", "depth_km": "g", "strike_deg": "g"}
_WORST |= {"expected_interrupted": ",.1f", "repair_cost": ",.0f"}


@dataclass(frozen=True)
class _Risk:
    rows: list[Row]
    totals: Row
    warnings: list[str]


def _scenario_rows(grid: ScenarioGrid, totals: np.ndarray, numbers: np.ndarray) -> Iterator[Row]:
    places = np.transpose(np.unravel_index(numbers, grid.shape))
    for number, place in zip(numbers.tolist(), places, strict=True):
        own = grid.earthquake(*place.tolist())
        yield {
            "scenario": number + 1,
            "magnitude": own.magnitude.value,
            "scale": grid.scale,
            **{name: getattr(own, name) for name in ("latitude", "longitude", "depth_km", "strike_deg")},
            **dict(zip(_TOTALS, totals[number].round(5).tolist(), strict=True)),
        }


def _risk(
    inputs: Inputs,
    plan: Plan,
    chunks: Chunks,
    context: Context,
    bridges: list[Bridge],
    missed: list[tuple[Bridge, str]],
) -> _Risk:
    catalogue, events = context.dataset(inputs["catalogue"]).read(), plan.state["events"]
    sums = (chunks.get(index, "risk") for index in range(plan.state["grid_chunks"], len(chunks)))
    rates = sum(sums, start=np.zeros((3, len(bridges)))) / catalogue.years
    found = [(bridges[i], rates[:, i].tolist(), None) for i in np.argsort(-rates[0], kind="stable")]
    rows = [
        {name: bridge.get(name) for name in LABELS}
        | {"status": "not assessed" if reason else "assessed", **dict(zip(_RATES, own, strict=True)), "reason": reason}
        for bridge, own, reason in (*found, *((bridge, [None] * 3, reason) for bridge, reason in missed))
    ]
    totals = {"years": catalogue.years, "events": len(catalogue.events), "events_used": len(events)}
    largest = f"the largest of magnitude {events[:, 0].max():.1f}" if len(events) else "so every rate is 0"
    warnings = [
        routine(
            f"The annual risk rests on {notes.counted(len(events), 'event')} in {catalogue.years:.1f} years, "
            f"{largest}. Rarer earthquakes, which usually govern the risk, are not in it: it is no hazard analysis."
        )
    ]
    if not inputs["catalogue_scatter"]:
        warnings.append(
            routine(
                "The annual risk takes the median shaking, which understates it. You can count the scatter of shaking."
            )
        )
    return _Risk(rows, totals | dict(zip(_RATES, rates.sum(axis=1).tolist(), strict=True)), warnings)


def _box_alerts(grid: ScenarioGrid, sites: Sites) -> list[str]:
    """A box off a coast may rightly hold no bridge, so it is not refused."""
    north, east = sites.latitude, sites.longitude
    if grid.holds(north, east).any():
        return []
    middle = np.mean(grid.longitudes)
    closest_east = np.clip(wrap_longitude(east, float(middle)), grid.longitudes[0], grid.longitudes[-1])
    apart_km = distance_km(north, east, np.clip(north, grid.latitudes[0], grid.latitudes[-1]), closest_east).min()
    swapped = " Latitude and longitude may be swapped." if grid.holds(east, north).any() else ""
    return [
        f"No bridge lies within the library's box: the nearest is {apart_km:,.0f} km from it. The box is given as "
        f"west, south, east, north.{swapped}"
    ]


def merge(inputs: Inputs, plan: Plan, chunks: Chunks, context: Context) -> Result:
    state, stock = plan.state, stock_of(inputs, context)
    (bridges, missed), grid, model = placed(stock), ScenarioGrid(**state["grid"]), ground.ground_model(state["ground"])
    totals = np.concatenate([chunks.get(index, "totals") for index in range(state["grid_chunks"])])
    defaults, first = notes.default_rows(stock), grid.earthquake(0)
    sites = Sites(**state["sites"])
    alerts = _box_alerts(grid, sites)
    warnings = notes.stock_warnings(stock, inputs, defaults)
    if missed:
        warnings.insert(0, f"Not assessed, for want of a position: {notes.counted(len(missed))}.")
    assumptions = ground_notes.shaking_assumptions(model) + notes.stock_assumptions(stock, defaults)
    assumptions += ground_notes.failure_assumptions(model, first, sites)
    about = {name: state[name] for name in ("grid", "ground", "epicentres_per_chunk")}
    about |= {name: inputs[name] for name in ("loss", "reach", "priority")}
    about |= {"scatter": asdict(ground.scatter_of(inputs, stock.model)), "currency": stock.currency}
    about |= {"held_ln": ground.held_scatter_ln(inputs, stock.model), "subject": stock.subject}
    about |= {"layers": [*model.motions, FAULT], "site_type": stock.defaults.site_type, "rejected": len(stock.rejected)}
    about |= {"model": stock.model, "warnings": [*warnings, *stock.warnings], "assumptions": assumptions}
    worst = list(_scenario_rows(grid, totals, np.argsort(-totals[:, 1], kind="stable")[:10]))
    summary = [display("The scenarios that interrupt most bridges", worst, _WORST, notes.money_note(stock.currency))]
    headline = (
        f"A library of {notes.counted(math.prod(grid.shape), 'scenario')} for {notes.counted(len(bridges))} is ready "
        f"for early estimates. The worst is expected to interrupt {worst[0]['expected_interrupted']:,.1f}."
    )
    risk = _risk(inputs, plan, chunks, context, bridges, missed) if "catalogue" in inputs else None
    method = [
        f"Epicentres {grid.step_deg:g}° apart each have {first.shape} sources of every magnitude, depth and strike. "
        "Each scenario's median shaking and fault displacement at every bridge are kept.",
        notes.fragility_method(stock.model),
    ]
    if risk:
        formats = {"id": "", "name": "", "office": "", "class": "", _RATES[0]: ".2e", _RATES[2]: ",.0f"}
        note = f"{notes.money_note(stock.currency)} {notes.first_of(len(risk.rows), 'annual_risk')}".strip()
        summary.append(display("Annual risk, highest first", islice(risk.rows, notes.MOST_SHOWN), formats, note))
        headline += (
            f" The catalogue gives {risk.totals[_RATES[0]]:.3g} interruptions a year, without the rarer earthquakes "
            "that usually govern the risk."
        )
        method.append(
            f"Each event of the catalogue from {grid.scale} {inputs['catalogue_min_magnitude']:g} and within "
            f"{FARTHEST_EVENT_KM} km of a bridge runs at its own place, depth and magnitude, at every strike."
        )
    middle = grid.shape[0] // 2
    extremes = [grid.earthquake(0), grid.earthquake(middle, -1, -1), grid.earthquake(grid.shape[0] - 1)]
    return Result(
        outputs={
            "scenarios": _scenario_rows(grid, totals, np.arange(len(totals))),
            "annual_risk": risk.rows if risk else None,
            "annual_totals": risk.totals | {"currency": stock.currency} if risk else None,
            "map": library_map(grid, totals[:, 1], labels_of(bridges)),
            "rejected": stock.rejected_rows(),
            "defaults_used": defaults,
        },
        headline=" ".join([*alerts, headline]),
        summary=summary,
        warnings=alerts + (risk.warnings if risk else []) + ground_notes.source_warnings(extremes, model) + warnings,
        assumptions=[assumed(f"magnitudes are {grid.scale}, and every strike is equally likely."), *assumptions],
        method=method,
        sources=(*notes.SOURCES, *ground_notes.sources(model)),
        details=notes.stock_tables(stock, defaults),
        subject=stock.subject,
        stored=stored_parts(
            about,
            {name: state[name] for name in ("curves", "sites", "values")},
            {"labels": labels_of(bridges), "missed": missed_rows(missed)},
        ),
    )
