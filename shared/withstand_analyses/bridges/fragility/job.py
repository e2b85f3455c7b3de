"""The steps of a fragility job. Chunks write its long tables, and the merge only joins their pages.

The first chunks write `retrofits`, `bridges`, `sweep` and `damage`. Further ones write `sweep_totals`, which needs the
whole sweep. The merge writes the last rows of `damage` and `sweep_totals`: less than a chunk of each.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from withstand_analyses.bridges.common.messages.losses import priority_assumption
from withstand_analyses.bridges.common.messages.phrases import MOST_SHOWN
from withstand_analyses.bridges.common.messages.stock import SOURCES, stock_assumptions, stock_cautions
from withstand_analyses.bridges.common.results import default_rows, rejected_rows, stock_tables
from withstand_analyses.bridges.common.stock import stock_of
from withstand_analyses.bridges.fragility import long_tables, messages, results
from withstand_analyses.bridges.fragility.figures import curves_figure
from withstand_analyses.bridges.fragility.inputs import Request
from withstand_analyses.core.analysis import Chunks, Context, Inputs, Parts, Plan, Result
from withstand_analyses.core.pages import PAGE_ROWS, PagedTable, pages_part
from withstand_analyses.core.records import as_plain, as_record

CHUNK_ROWS = 30 * PAGE_ROWS
_CHUNK_PAIRS = 10 * PAGE_ROWS  # of case and bridge: with few intensities, it is these that take the time

_Table = Literal["retrofits", "bridges", "damage", "sweep", "sweep_totals"]


@dataclass(frozen=True, kw_only=True)
class _Stretch:
    """The rows that one chunk writes. A ranked table is written whole, and needs no bounds."""

    table: _Table
    start: int = 0
    stop: int = 0


@dataclass(frozen=True, kw_only=True)
class _State:
    stretches: list[_Stretch]  # one for each chunk
    bridge_count: int
    currency: str | None
    sweep_sums: np.ndarray | None = None  # once the plan has been extended


def plan(inputs: Inputs, context: Context) -> Plan:
    request = as_record(Request, inputs)
    level_count = len(request.intensities_g)
    stock = stock_of(request, context)
    damage_count = len(stock.bridges) * level_count
    sweep_count = damage_count * request.case_count
    per_chunk = min(CHUNK_ROWS, _CHUNK_PAIRS * level_count)
    stretches = [_Stretch(table="retrofits"), _Stretch(table="bridges")]
    stretches += [
        _Stretch(table="sweep", start=start, stop=min(start + per_chunk, sweep_count))
        for start in range(0, sweep_count, per_chunk)
    ]
    stretches += _whole_stretches("damage", damage_count)
    state = _State(stretches=stretches, bridge_count=len(stock.bridges), currency=stock.currency)
    return Plan(len(stretches), as_plain(state), _progress_message(request.case_count))


def _progress_message(case_count: int) -> str:
    if case_count == 0:
        return "Assessing the bridges"
    if case_count == 1:
        return "Sweeping 1 case"
    return f"Sweeping {case_count:,} cases"


def extend_plan(inputs: Inputs, plan: Plan, chunks: Chunks, _context: Context) -> Plan | None:
    request = as_record(Request, inputs)
    state = as_record(_State, plan.state)
    further = _whole_stretches("sweep_totals", request.case_count * len(request.intensities_g))
    if not further or state.sweep_sums is not None:
        return None
    state = replace(state, stretches=state.stretches + further, sweep_sums=_sweep_sums(request, state, chunks))
    return Plan(len(state.stretches), as_plain(state), "Adding up the sweep")


def run_chunk(inputs: Inputs, plan: Plan, index: int, context: Context) -> Parts:
    request = as_record(Request, inputs)
    state = as_record(_State, plan.state)
    stretch = state.stretches[index]
    rows = range(stretch.start, stretch.stop)
    if stretch.table == "sweep_totals":
        assert state.sweep_sums is not None
        return {"pages": pages_part(long_tables.sweep_total_rows(request, state.sweep_sums, state.currency, rows))}
    stock = stock_of(request, context)
    if stretch.table == "retrofits":
        retrofits = results.retrofit_rows(request, stock)
        best = (retrofits[: results.RETROFITS_SHOWN], len(retrofits))
        return {"pages": pages_part(map(dict, retrofits)), "best": best}
    if stretch.table == "bridges":
        order = _most_fragile_first(long_tables.numbers_of(request, stock, stock.bridges))
        return {"pages": pages_part(map(dict, results.bridge_rows(stock, order)))}
    if stretch.table == "damage":
        return {"pages": pages_part(long_tables.damage_rows(request, stock, rows))}
    swept, terms = long_tables.sweep_rows(request, stock, rows)
    return {"pages": pages_part(swept), "terms": terms}


def _whole_stretches(table: _Table, row_count: int) -> list[_Stretch]:
    stops = range(CHUNK_ROWS, row_count + 1, CHUNK_ROWS)
    return [_Stretch(table=table, start=stop - CHUNK_ROWS, stop=stop) for stop in stops]


def _rows_left(row_count: int) -> range:
    return range(row_count - row_count % CHUNK_ROWS, row_count)


def _parts(state: _State, chunks: Chunks, table: _Table, name: str = "pages") -> Iterator[Any]:
    for index, stretch in enumerate(state.stretches):
        if stretch.table == table:
            yield chunks.get(index, name)


def _sweep_sums(request: Request, state: _State, chunks: Chunks) -> np.ndarray:
    return long_tables.sweep_sums(request, state.bridge_count, _parts(state, chunks, "sweep", "terms"))


def _most_fragile_first(numbers: np.ndarray) -> list[int]:
    return np.argsort(-numbers[:, :, long_tables.INTERRUPTION].sum(axis=1), kind="stable").tolist()


def merge(inputs: Inputs, plan: Plan, chunks: Chunks, context: Context) -> Result:
    request = as_record(Request, inputs)
    state = as_record(_State, plan.state)
    stock = stock_of(request, context)
    levels_g = request.intensities_g
    strongest = int(np.argmax(levels_g))
    numbers = long_tables.numbers_of(request, stock, stock.bridges)
    order = _most_fragile_first(numbers)
    totals = long_tables.total_rows(levels_g, numbers, stock.currency)
    best_retrofits, retrofit_count = next(_parts(state, chunks, "retrofits", "best"))
    last_damage = long_tables.damage_rows(request, stock, _rows_left(len(order) * len(levels_g)))
    defaults = default_rows(stock, unused=results.GROUND_DEFAULTS)

    summary = [results.interruption_table(stock, order, numbers[:, :, long_tables.INTERRUPTION], levels_g)]
    assumptions = [priority_assumption(request.priority), *stock_assumptions(stock, defaults)]
    if best_retrofits:
        summary.append(results.retrofit_table(best_retrofits, retrofit_count, stock.currency))
    if best_retrofits and request.intensity_weights is None:
        assumptions.append(messages.equal_weights())

    sweep = None
    sweep_totals = None
    if request.sweep:
        sums = _sweep_sums(request, state, chunks)
        row_count = request.case_count * len(levels_g)
        last_totals = long_tables.sweep_total_rows(request, sums, stock.currency, _rows_left(row_count))
        sweep = PagedTable(_parts(state, chunks, "sweep"))
        sweep_totals = PagedTable(_parts(state, chunks, "sweep_totals"), last_totals)
        shown = range(strongest, row_count, len(levels_g))[:MOST_SHOWN]
        summary.append(results.sweep_table(request, long_tables.sweep_total_rows(request, sums, stock.currency, shown)))

    return Result(
        outputs={
            "damage": PagedTable(_parts(state, chunks, "damage"), last_damage),
            "bridges": PagedTable(_parts(state, chunks, "bridges")),
            "totals": totals,
            "retrofits": PagedTable(_parts(state, chunks, "retrofits")),
            "sweep": sweep,
            "sweep_totals": sweep_totals,
            "curves": curves_figure(request, stock, order),
            "rejected": rejected_rows(stock),
            "defaults_used": defaults,
        },
        headline=messages.headline(stock, stock.bridges[order[0]], totals[strongest]),
        summary=summary,
        warnings=messages.sweep_cautions(request, stock) + stock_cautions(stock, defaults),
        assumptions=assumptions,
        method=messages.method(stock.model),
        sources=SOURCES,
        details=[results.totals_table(totals, stock.currency), *stock_tables(stock, defaults)],
        subject=stock.subject,
    )
