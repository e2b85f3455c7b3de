"""A library's tables: its scenarios, and each bridge's annual risk."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypedDict

import numpy as np

from withstand.bridges.inventory import Bridge
from withstand.earthquakes.catalogue import Catalogue
from withstand.earthquakes.grid import ScenarioGrid
from withstand.messages import sentences
from withstand_analyses.bridges.common.losses import named_labels
from withstand_analyses.bridges.common.messages.phrases import MOST_SHOWN, first_of, money_note
from withstand_analyses.bridges.common.results import scenario_row
from withstand_analyses.bridges.common.rows import Labels, ScenarioRow
from withstand_analyses.bridges.common.stock import Missed
from withstand_analyses.core.display import Display, display

_WORST_FORMATS = {
    "scenario": "",
    "magnitude": "g",
    "latitude": ".2f",
    "longitude": ".2f",
    "depth_km": "g",
    "strike_deg": "g",
    "expected_interrupted": ",.1f",
    "repair_cost": ",.0f",
}
_RISK_FORMATS = {
    "id": "",
    "name": "",
    "office": "",
    "class": "",
    "interruption_rate_per_year": ".2e",
    "expected_loss_per_year": ",.0f",
}


class ScenarioTotalsRow(ScenarioRow):
    max_pga_g: float
    expected_interrupted: float
    expected_damaged: float
    repair_cost: float


class RiskRow(Labels):
    status: str
    interruption_rate_per_year: float | None
    damage_rate_per_year: float | None
    expected_loss_per_year: float | None
    reason: str | None


class RiskTotals(TypedDict):
    years: float
    events: int
    events_used: int
    interruption_rate_per_year: float
    damage_rate_per_year: float
    expected_loss_per_year: float
    currency: str | None


@dataclass(frozen=True, kw_only=True)
class Risk:
    rows: list[RiskRow]
    totals: RiskTotals
    largest_magnitude: float | None  # of the events used


def scenario_rows(grid: ScenarioGrid, totals: np.ndarray, indices: np.ndarray) -> Iterator[ScenarioTotalsRow]:
    """Of the scenarios at those `indices` of `totals`, which has a row for each."""
    places = np.transpose(np.unravel_index(indices, grid.shape))
    for index, place in zip(indices.tolist(), places, strict=True):
        max_pga_g, interrupted, damaged, repair_cost = totals[index].round(5).tolist()
        yield {
            **scenario_row(index + 1, grid.earthquake(*place.tolist())),
            "max_pga_g": max_pga_g,
            "expected_interrupted": interrupted,
            "expected_damaged": damaged,
            "repair_cost": repair_cost,
        }


def annual_risk(
    sums: np.ndarray,
    *,
    catalogue: Catalogue,
    events: np.ndarray,
    bridges: Sequence[Bridge],
    missed: Sequence[Missed],
    currency: str | None,
) -> Risk:
    """`sums` are over the `events` that were used, as `summed_risk` gives them."""
    rates = sums / catalogue.years
    highest_first = np.argsort(-rates[0], kind="stable")
    rows = [_risk_row(bridges[index], rates[:, index].tolist(), None) for index in highest_first]
    rows += [_risk_row(bridge, (None, None, None), reason) for bridge, reason in missed]
    interruptions, damaging_events, repair_cost = rates.sum(axis=1).tolist()
    totals: RiskTotals = {
        "years": catalogue.years,
        "events": len(catalogue.events),
        "events_used": len(events),
        "interruption_rate_per_year": interruptions,
        "damage_rate_per_year": damaging_events,
        "expected_loss_per_year": repair_cost,
        "currency": currency,
    }
    return Risk(rows=rows, totals=totals, largest_magnitude=max(events[:, 0].tolist(), default=None))


def _risk_row(bridge: Bridge, rates: Sequence[float | None], reason: str | None) -> RiskRow:
    interruptions, damaging_events, repair_cost = rates
    return {
        **named_labels(bridge),
        "status": "not assessed" if reason else "assessed",
        "interruption_rate_per_year": interruptions,
        "damage_rate_per_year": damaging_events,
        "expected_loss_per_year": repair_cost,
        "reason": reason,
    }


def summary_tables(worst: Sequence[ScenarioTotalsRow], risk: Risk | None, currency: str | None) -> list[Display]:
    tables = [display("The scenarios that interrupt most bridges", worst, _WORST_FORMATS, money_note(currency))]
    if risk:
        note = sentences(money_note(currency), first_of(len(risk.rows), "annual_risk"))
        tables.append(display("Annual risk, highest first", risk.rows[:MOST_SHOWN], _RISK_FORMATS, note))
    return tables
