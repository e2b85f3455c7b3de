"""The steps of a fragility job. Chunks write its long tables, and the merge only joins their pages.

The first chunks write `retrofits`, `bridges`, `sweep` and `damage`. Further ones write `sweep_totals`, which needs the
whole sweep. The merge writes the last rows of `damage` and `sweep_totals`: less than a chunk of each.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from withstand.bridges.classes import is_retrofitted, model_of
from withstand_analyses.bridges.common import notes
from withstand_analyses.bridges.common.inputs import priority_rule
from withstand_analyses.bridges.common.losses import LABELS
from withstand_analyses.bridges.common.stock import Stock, stock_of
from withstand_analyses.bridges.fragility.cases import retrofit_rows
from withstand_analyses.bridges.fragility.figures import curves_figure
from withstand_analyses.bridges.fragility.inputs import cases_of
from withstand_analyses.bridges.fragility.long_tables import (
    SUMMED,
    damage_rows,
    numbers_of,
    sweep_rows,
    sweep_sums,
    sweep_total_rows,
    total_row,
)
from withstand_analyses.core.analysis import Chunks, Context, Inputs, Parts, Plan, Result, assumed, routine
from withstand_analyses.core.display import Display, display
from withstand_analyses.core.pages import PAGE_ROWS, PagedTable, Row, pages_part

CHUNK_ROWS = 30 * PAGE_ROWS
_CHUNK_PAIRS = 10 * PAGE_ROWS  # of case and bridge: with few intensities, it is these that take the time
_RETROFITS_SHOWN = 10


def plan(inputs: Inputs, context: Context) -> Plan:
    level_count = len(inputs["intensities_g"])
    case_count = len(cases_of(inputs))
    stock = stock_of(inputs, context)
    damage_count = len(stock.bridges) * level_count
    sweep_count = damage_count * case_count
    each = min(CHUNK_ROWS, _CHUNK_PAIRS * level_count)
    stretches = [(table, 0, 0) for table in ("retrofits", "bridges")]  # ranked, so each is written whole
    stretches += [("sweep", start, min(start + each, sweep_count)) for start in range(0, sweep_count, each)]
    stretches += _whole_stretches("damage", damage_count)
    state = {"stretches": stretches, "bridge_count": len(stock.bridges), "currency": stock.currency}
    message = f"Sweeping {notes.counted(case_count, 'case')}" if case_count else "Assessing the bridges"
    return Plan(len(stretches), state, message)


def extend_plan(inputs: Inputs, plan: Plan, chunks: Chunks, _context: Context) -> Plan | None:
    further = _whole_stretches("sweep_totals", len(cases_of(inputs)) * len(inputs["intensities_g"]))
    if not further or "sums" in plan.state:
        return None
    stretches = plan.state["stretches"] + further
    state = plan.state | {"stretches": stretches, "sums": _sweep_sums(inputs, plan, chunks)}
    return Plan(len(stretches), state, "Adding up the sweep")


def run_chunk(inputs: Inputs, plan: Plan, index: int, context: Context) -> Parts:
    table, start, stop = plan.state["stretches"][index]
    rows = range(start, stop)
    if table == "sweep_totals":
        return {"pages": pages_part(sweep_total_rows(inputs, plan.state["sums"], plan.state["currency"], rows))}
    stock = stock_of(inputs, context)
    if table == "retrofits":
        retrofits = retrofit_rows(stock, inputs)
        return {"pages": pages_part(retrofits), "best": (retrofits[:_RETROFITS_SHOWN], len(retrofits))}
    if table == "bridges":
        order = _most_fragile_first(numbers_of(stock, stock.bridges, inputs))
        return {"pages": pages_part(_bridge_rows(stock, order))}
    if table == "damage":
        return {"pages": pages_part(damage_rows(stock, inputs, rows))}
    swept, terms = sweep_rows(stock, inputs, rows)
    return {"pages": pages_part(swept), "terms": terms}


def _whole_stretches(table: str, row_count: int) -> list[tuple[str, int, int]]:
    return [(table, stop - CHUNK_ROWS, stop) for stop in range(CHUNK_ROWS, row_count + 1, CHUNK_ROWS)]


def _rows_left(row_count: int) -> range:
    return range(row_count - row_count % CHUNK_ROWS, row_count)


def _parts(plan: Plan, chunks: Chunks, table: str, name: str = "pages") -> Iterator[Any]:
    for index, (written_table, _, _) in enumerate(plan.state["stretches"]):
        if written_table == table:
            yield chunks.get(index, name)


def _sweep_sums(inputs: Inputs, plan: Plan, chunks: Chunks) -> np.ndarray:
    return sweep_sums(inputs, plan.state["bridge_count"], _parts(plan, chunks, "sweep", "terms"))


def _most_fragile_first(numbers: np.ndarray) -> list[int]:
    return np.argsort(-numbers[:, :, 5].sum(axis=1), kind="stable").tolist()


def _bridge_rows(stock: Stock, order: list[int]) -> Iterator[Row]:
    curves = stock.curves(stock.bridges)
    facts = (
        "spans",
        "skew_deg",
        *(("units", "design_pga_g", "soil_factor", "scour_depth_m") * (stock.model == "teles")),
    )
    for rank, index in enumerate(order, 1):
        bridge = stock.bridges[index]
        yield {"rank": rank, **{name: bridge.get(name) for name in (*LABELS, *facts, "replacement_cost")}} | {
            **{name: getattr(curves, name)[:, index].tolist() for name in ("medians_g", "log_sd", "pgd_medians_cm")},
            "defaults": ", ".join(sorted(bridge["defaults"] - set(notes.GROUND_DEFAULTS))),
        }


def _interruption_table(stock: Stock, order: list[int], numbers: np.ndarray, levels: Sequence[float]) -> Display:
    shown = np.unique(np.linspace(0, len(levels) - 1, 8).round().astype(int))
    rows = [
        [
            *(stock.bridges[i].get(name, "–") for name in ("id", "name", "class")),
            *(f"{p:.1%}" for p in numbers[i, shown, 5]),
        ]
        for i in order[: notes.MOST_SHOWN]
    ]
    columns = ["ID", "Name", "Class", *(f"{levels[level]:g} g" for level in shown)]
    return Display("Chance of interruption, most fragile first", columns, rows, notes.first_of(len(order), "damage"))


def _sweep_warnings(stock: Stock, cases: list[Row]) -> list[str]:
    done = sum(
        is_retrofitted(own) or (model_of(own["class"]) == "teles" and own["class"][-1] == "R") for own in stock.bridges
    )
    if not done or all(case.get("retrofitted", True) for case in cases):
        return []
    return [
        routine(
            "In the sweep, 'not retrofitted' means as it stands. It does not undo the retrofit of "
            f"{notes.counted(done)}."
        )
    ]


def merge(inputs: Inputs, plan: Plan, chunks: Chunks, context: Context) -> Result:
    stock, cases, levels = stock_of(inputs, context), cases_of(inputs), inputs["intensities_g"]
    numbers = numbers_of(stock, stock.bridges, inputs)
    order = _most_fragile_first(numbers)
    best_retrofits, retrofit_count = next(_parts(plan, chunks, "retrofits", "best"))
    summed = numbers.sum(axis=0)[:, SUMMED]
    totals = [total_row(level, summed[at], stock.currency) for at, level in enumerate(levels)]
    last_damage = damage_rows(stock, inputs, _rows_left(len(order) * len(levels)))
    defaults = notes.default_rows(stock, notes.GROUND_DEFAULTS)
    top, worst = int(np.argmax(levels)), stock.bridges[order[0]]
    shaking = f"At {'a PGA' if stock.model == 'teles' else 'an Sa(1.0)'} of {levels[top]:g} g"
    chance = f"{worst['id']} ({worst['class']}) has a {numbers[order[0], top, 5]:.1%} chance of interruption"
    many = f"{totals[top]['expected_interrupted']:,.1f} of {len(order):,} bridges are expected to be interrupted"
    sums = {"intensity_g": "g", "expected_damaged": ",.2f", "expected_interrupted": ",.2f", "repair_cost": ",.0f"}
    summary, assumptions = (
        [_interruption_table(stock, order, numbers, levels)],
        [assumed(f"{priority_rule(inputs['priority'])}."), *notes.stock_assumptions(stock, defaults)],
    )
    if best_retrofits:
        formats = {
            "id": "",
            "measure": "",
            "class": "",
            "class_after": "",
            "expected_loss": ",.0f",
            "loss_saved": ",.0f",
        }
        which = notes.first_of(retrofit_count, "retrofits", _RETROFITS_SHOWN)
        note = f"{notes.money_note(stock.currency)} {which}".strip()
        summary.append(display("Retrofits that cut the expected loss most", best_retrofits, formats, note))
        if "intensity_weights" not in inputs:
            assumptions.append(
                assumed("in the ranking of retrofits, every intensity is equally likely at every bridge.")
            )
    sweep = sweep_totals = None
    if cases:
        by_case = _sweep_sums(inputs, plan, chunks)
        every_row = range(len(cases) * len(levels))
        last_totals = sweep_total_rows(inputs, by_case, stock.currency, _rows_left(len(every_row)))
        sweep = PagedTable(_parts(plan, chunks, "sweep"))
        sweep_totals = PagedTable(_parts(plan, chunks, "sweep_totals"), last_totals)
        shown = every_row[top :: len(levels)][: notes.MOST_SHOWN]
        strongest = list(sweep_total_rows(inputs, by_case, stock.currency, shown))
        note = notes.first_of(len(cases), "sweep_totals")
        summary.append(display("The sweep", strongest, dict.fromkeys(cases[0], "") | sums, note))
    note = f"{notes.money_note(stock.currency)} {notes.first_of(len(totals), 'totals')}".strip()
    every = display("All bridges", totals[: notes.MOST_SHOWN], sums, note)
    return Result(
        outputs={
            "damage": PagedTable(_parts(plan, chunks, "damage"), last_damage),
            "bridges": PagedTable(_parts(plan, chunks, "bridges")),
            "totals": totals,
            "retrofits": PagedTable(_parts(plan, chunks, "retrofits")),
            "sweep": sweep,
            "sweep_totals": sweep_totals,
            "curves": curves_figure(stock, order, inputs),
            "rejected": stock.rejected_rows(),
            "defaults_used": defaults,
        },
        headline=f"{shaking}, {many}; the most fragile is {worst['id']}."
        if len(order) > 1
        else f"{shaking}, {chance}.",
        summary=summary,
        warnings=_sweep_warnings(stock, cases) + notes.stock_warnings(stock, inputs, defaults),
        assumptions=assumptions,
        method=[notes.fragility_method(stock.model), "Only shaking is counted; a scenario adds ground failure."],
        sources=notes.SOURCES,
        details=[every, *notes.stock_tables(stock, defaults)],
        subject=stock.subject,
    )
