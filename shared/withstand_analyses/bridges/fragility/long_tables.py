"""The tables that may have a million rows, any stretch of which can be made without the rest.

Each has a row for every intensity of an item: a bridge, a case, or a pair of case and bridge.
"""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from withstand.bridges import loss
from withstand.bridges.arrays import column
from withstand.bridges.inventory import Bridge
from withstand.bridges.priority import PRIORITIES
from withstand_analyses.bridges.common.inputs import priority_rule
from withstand_analyses.bridges.common.losses import interruption_cost
from withstand_analyses.bridges.common.stock import Stock, interruption_costs
from withstand_analyses.bridges.fragility.cases import retrofitter, shaken, varied
from withstand_analyses.bridges.fragility.inputs import cases_of
from withstand_analyses.core.analysis import Inputs
from withstand_analyses.core.pages import Row

SUMMED = slice(1, 7)  # of the numbers: the four damaged states, interruption and repair cost


def numbers_of(stock: Stock, bridges: Sequence[Bridge], inputs: Inputs) -> np.ndarray:
    """Shaped (bridges, levels, 11): the five states, interruption, repair cost, a unit's slight and interruption, the
    level of priority, and the cost of interruption, which may be NaN."""
    unit, whole = shaken(stock, bridges, inputs["intensities_g"], inputs)
    cost = loss.expected(whole.exceedance, stock.ratios(bridges, inputs)) * column(bridges, "replacement_cost")
    traffic = interruption_cost(whole, interruption_costs(bridges), inputs["loss"])
    rest = priority_rule(inputs["priority"]).levels(whole.interruption), cost * np.nan if traffic is None else traffic
    return np.array([*whole.states, whole.interruption, cost, unit.exceedance[0], unit.interruption, *rest]).T


def damage_rows(stock: Stock, inputs: Inputs, rows: range) -> Iterator[Row]:
    if not rows:
        return iter(())
    levels = inputs["intensities_g"]
    bridges = [stock.bridges[index] for index in _items_of(rows, levels)]
    heads = [{"id": bridge["id"], "class": bridge["class"]} for bridge in bridges]
    return _only(rows, levels, _rows(heads, numbers_of(stock, bridges, inputs), levels))


def sweep_rows(stock: Stock, inputs: Inputs, rows: range) -> tuple[Iterator[Row], np.ndarray]:
    """Also what each row adds to the sweep's totals."""
    levels = inputs["intensities_g"]
    cases = cases_of(inputs)
    retrofit = retrofitter(stock)
    heads = []
    bridges = []
    for pair in _items_of(rows, levels):
        case, index = divmod(pair, len(stock.bridges))
        bridge = varied(stock, index, cases[case], retrofit)
        bridges.append(bridge)
        heads.append({"case": case + 1, **cases[case], "id": stock.bridges[index]["id"], "class": bridge["class"]})
    numbers = numbers_of(stock, bridges, inputs)
    skipped = rows.start % len(levels)
    terms = numbers.reshape(-1, numbers.shape[-1])[skipped : skipped + len(rows), SUMMED]
    return _only(rows, levels, _rows(heads, numbers, levels)), terms


def sweep_sums(inputs: Inputs, bridge_count: int, terms_in_order: Iterable[np.ndarray]) -> np.ndarray:
    """Shaped (cases, levels, 6). Bridges are added one by one, so the rounding does not depend on the chunks."""
    level_count = len(inputs["intensities_g"])
    sums = np.zeros((len(cases_of(inputs)), level_count, SUMMED.stop - SUMMED.start))
    first_row = 0
    for terms in terms_in_order:
        pair, level = np.divmod(first_row + np.arange(len(terms)), level_count)
        np.add.at(sums, (pair // bridge_count, level), terms)
        first_row += len(terms)
    return sums


def sweep_total_rows(inputs: Inputs, sums: np.ndarray, currency: str | None, rows: Iterable[int]) -> Iterator[Row]:
    levels = inputs["intensities_g"]
    cases = cases_of(inputs)
    for row in rows:
        case, level = divmod(row, len(levels))
        yield {"case": case + 1, **cases[case], **total_row(levels[level], sums[case, level], currency)}


def total_row(level_g: float, sums: np.ndarray, currency: str | None) -> Row:
    *damaged, interrupted, repair_cost = sums.tolist()
    return {
        "intensity_g": level_g,
        "expected_damaged": sum(damaged),
        "expected_interrupted": interrupted,
        "repair_cost": repair_cost,
        "currency": currency,
    }


def _items_of(rows: range, levels: Sequence[float]) -> range:
    return range(rows.start // len(levels), math.ceil(rows.stop / len(levels)))


def _only(rows: range, levels: Sequence[float], rows_of_items: Iterator[Row]) -> Iterator[Row]:
    """A stretch may begin and end among an item's rows."""
    skipped = rows.start % len(levels)
    return itertools.islice(rows_of_items, skipped, skipped + len(rows))


def _rows(heads: Sequence[Row], numbers: np.ndarray, levels: Sequence[float]) -> Iterator[Row]:
    for head, by_level in zip(heads, numbers, strict=True):
        for level, values in zip(levels, by_level.tolist(), strict=True):
            yield head | {
                "intensity_g": level,
                "state_probabilities": values[:5],
                "interruption_probability": values[5],
                "repair_cost": values[6],
                "unit_damage_probability": values[7],
                "unit_interruption_probability": values[8],
                "priority": PRIORITIES[int(values[9])],
                "interruption_cost": None if math.isnan(values[10]) else values[10],
            }
