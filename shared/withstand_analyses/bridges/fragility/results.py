"""A fragility job's tables of bridges and of retrofits, and what it displays. `long_tables` has the rest."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TypedDict

import numpy as np

from withstand.bridges.inventory import Bridge
from withstand.messages import sentences
from withstand_analyses.bridges.common.losses import named_labels, with_nulls
from withstand_analyses.bridges.common.messages.phrases import MOST_SHOWN, first_of, money_note
from withstand_analyses.bridges.common.rows import Classed, Labels
from withstand_analyses.bridges.common.stock import Stock
from withstand_analyses.bridges.fragility.cases import expected_losses, open_measures
from withstand_analyses.bridges.fragility.inputs import Request
from withstand_analyses.bridges.fragility.long_tables import TotalRow
from withstand_analyses.core.display import Display, display

# Under shaking alone, these defaults change nothing.
GROUND_DEFAULTS = ("site_type", "liquefaction", "landslide", "water_depth_m", "foundation_factor", "geometry_factor")

RETROFITS_SHOWN = 10
_LEVELS_SHOWN = 8
_TOTAL_FORMATS = {"intensity_g": "g", "expected_damaged": ",.2f", "expected_interrupted": ",.2f", "repair_cost": ",.0f"}


class _TelesFacts(TypedDict, total=False):
    units: float
    design_pga_g: float
    soil_factor: float
    scour_depth_m: float


class BridgeRow(Labels, _TelesFacts):
    rank: int
    spans: int
    skew_deg: float
    replacement_cost: float
    medians_g: list[float]
    log_sd: list[float]
    pgd_medians_cm: list[float]
    defaults: str


class RetrofitRow(Classed):
    rank: int
    id: str
    name: str | None
    office: str | None
    route: str | None
    measure: str
    class_after: str
    expected_loss: float
    expected_loss_after: float
    loss_saved: float
    share_of_replacement_saved: float
    expected_interruption: float
    expected_interruption_after: float
    interruption_cost_saved: float | None
    currency: str | None


def bridge_rows(stock: Stock, order: Sequence[int]) -> Iterator[BridgeRow]:
    curves = stock.curves(stock.bridges)
    for rank, index in enumerate(order, 1):
        bridge = stock.bridges[index]
        yield {
            "rank": rank,
            **named_labels(bridge),
            "spans": bridge["spans"],
            "skew_deg": bridge["skew_deg"],
            **_teles_facts(bridge, stock.model),
            "replacement_cost": bridge["replacement_cost"],
            "medians_g": curves.medians_g[:, index].tolist(),
            "log_sd": curves.log_sd[:, index].tolist(),
            "pgd_medians_cm": curves.pgd_medians_cm[:, index].tolist(),
            "defaults": ", ".join(sorted(bridge["defaults"].difference(GROUND_DEFAULTS))),
        }


def _teles_facts(bridge: Bridge, model: str) -> _TelesFacts:
    if model != "teles":
        return {}
    return {
        "units": bridge["units"],
        "design_pga_g": bridge["design_pga_g"],
        "soil_factor": bridge["soil_factor"],
        "scour_depth_m": bridge["scour_depth_m"],
    }


def retrofit_rows(request: Request, stock: Stock) -> list[RetrofitRow]:
    """Each measure that is open to each bridge, by the expected loss that it saves."""
    measures = open_measures(stock)
    if not measures:
        return []
    before = expected_losses(request, stock, [measure.before for measure in measures])
    after = expected_losses(request, stock, [measure.after for measure in measures])
    saved = np.subtract(before.repair_cost, after.repair_cost).tolist()
    traffic_saved = with_nulls(before.interruption_cost - after.interruption_cost).tolist()
    best_first = sorted(range(len(measures)), key=lambda index: -saved[index])
    rows: list[RetrofitRow] = []
    for rank, index in enumerate(best_first, 1):
        measure = measures[index]
        bridge = measure.before
        rows.append(
            {
                "rank": rank,
                "id": bridge["id"],
                "name": bridge.get("name"),
                "office": bridge.get("office"),
                "route": bridge.get("route"),
                "class": bridge["class"],
                "measure": measure.name,
                "class_after": measure.after["class"],
                "expected_loss": before.repair_cost[index],
                "expected_loss_after": after.repair_cost[index],
                "loss_saved": saved[index],
                "share_of_replacement_saved": saved[index] / bridge["replacement_cost"],
                "expected_interruption": before.interruption[index],
                "expected_interruption_after": after.interruption[index],
                "interruption_cost_saved": traffic_saved[index],
                "currency": stock.currency,
            }
        )
    return rows


def interruption_table(
    stock: Stock, order: Sequence[int], interruption: np.ndarray, levels_g: Sequence[float]
) -> Display:
    """`interruption` is shaped (bridges, levels)."""
    shown = np.unique(np.linspace(0, len(levels_g) - 1, _LEVELS_SHOWN).round().astype(int))
    rows = []
    for index in order[:MOST_SHOWN]:
        bridge = stock.bridges[index]
        chances = [f"{chance:.1%}" for chance in interruption[index, shown]]
        rows.append([bridge["id"], bridge.get("name", "–"), bridge["class"], *chances])
    columns = ["ID", "Name", "Class", *(f"{levels_g[level]:g} g" for level in shown)]
    return Display("Chance of interruption, most fragile first", columns, rows, first_of(len(order), "damage"))


def retrofit_table(best: Sequence[RetrofitRow], count: int, currency: str | None) -> Display:
    formats = {"id": "", "measure": "", "class": "", "class_after": "", "expected_loss": ",.0f", "loss_saved": ",.0f"}
    note = sentences(money_note(currency), first_of(count, "retrofits", RETROFITS_SHOWN))
    return display("Retrofits that cut the expected loss most", best, formats, note)


def sweep_table(request: Request, at_strongest: Iterable[Mapping[str, Any]]) -> Display:
    formats = dict.fromkeys(request.sweep, "") | _TOTAL_FORMATS
    return display("The sweep", at_strongest, formats, first_of(request.case_count, "sweep_totals"))


def totals_table(totals: Sequence[TotalRow], currency: str | None) -> Display:
    note = sentences(money_note(currency), first_of(len(totals), "totals"))
    return display("All bridges", totals[:MOST_SHOWN], _TOTAL_FORMATS, note)
