"""Bridges under shaking alone: as they stand, in each case of a sweep, and after each measure."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from withstand.bridges import classes, loss
from withstand.bridges.arrays import column
from withstand.bridges.damage import Damage, shaking_demand, unit_damage, whole_bridge
from withstand.bridges.defaults import completed
from withstand.bridges.inventory import Bridge
from withstand_analyses.bridges.common.losses import interruption_cost, with_nulls
from withstand_analyses.bridges.common.stock import Stock, interruption_costs
from withstand_analyses.core.analysis import Inputs


def shaken(stock: Stock, bridges: Sequence[Bridge], levels_g: Sequence[float], inputs: Inputs) -> tuple[Damage, Damage]:
    """One unit's damage and the whole bridge's, shaped (levels, bridges)."""
    curves = stock.curves(bridges)
    intensity = np.repeat(np.array(levels_g, dtype=float)[:, None], len(bridges), axis=1)
    demand = shaking_demand(curves, intensity, intensity * inputs["sa03_over_sa10"] if stock.model == "hazus" else None)
    unit = unit_damage(curves, demand, inputs["loss"]["interruption_weights"])
    return unit, whole_bridge(unit, curves)


def retrofitter(stock: Stock) -> Callable[[str], str]:
    return lambda name: stock.defaults.retrofitted_classes.get(name) or classes.retrofitted_class(name)


def varied(stock: Stock, index: int, case: Mapping[str, Any], retrofit: Callable[[str], str]) -> Bridge:
    """A bridge with a case's values. What followed from the values replaced, such as its units, follows anew."""
    name = stock.bridges[index]["class"]
    given = classes.with_approaches(stock.given[index]) or stock.given[index]
    changed = {**given, **case, "class": retrofit(name) if case.get("retrofitted") else name}
    changed = {key: own for key, own in changed.items() if not key.startswith("retrofit")}  # the class has said it
    bridge = completed(changed, stock.model, stock.defaults)
    assert bridge is not None  # it has a class of this model
    return bridge | {"replacement_cost": stock.bridges[index]["replacement_cost"]}


def retrofit_rows(stock: Stock, inputs: Inputs) -> list[dict[str, Any]]:
    """Each measure that is open to each bridge, by the expected loss that it saves."""
    retrofit, levels = retrofitter(stock), inputs["intensities_g"]
    weights = np.array(inputs.get("intensity_weights") or [1 / len(levels)] * len(levels))
    measures: list[tuple[str, Bridge, dict[str, Any]]] = []
    for bridge in stock.bridges:
        stronger = {"class": retrofit(bridge["class"])}
        if stock.table[stronger["class"]] != stock.table[bridge["class"]]:
            measures.append(("seismic retrofit", bridge, stronger))
        if stock.model == "teles" and bridge["scour_depth_m"] and bridge["foundation"] == "piles":
            measures.append(("scour repair", bridge, {"scour_depth_m": 0}))
    if not measures:
        return []

    def expected(bridges: list[Bridge]) -> tuple[list[float], list[float], np.ndarray]:
        damage = shaken(stock, bridges, levels, inputs)[1]
        ratio = weights @ loss.expected(damage.exceedance, stock.ratios(bridges, inputs))
        traffic = interruption_cost(damage, interruption_costs(bridges), inputs["loss"])
        traffic = np.full(len(bridges), np.nan) if traffic is None else weights @ traffic
        return (ratio * column(bridges, "replacement_cost")).tolist(), (weights @ damage.interruption).tolist(), traffic

    cost, closed, traffic = expected([bridge for _, bridge, _ in measures])
    cost_after, closed_after, traffic_after = expected([bridge | change for _, bridge, change in measures])
    traffic_saved = with_nulls(traffic - traffic_after).tolist()
    return [
        {
            "rank": rank,
            **{name: measures[i][1].get(name) for name in ("id", "name", "office", "route", "class")},
            "measure": measures[i][0],
            "class_after": measures[i][2].get("class", measures[i][1]["class"]),
            "expected_loss": cost[i],
            "expected_loss_after": cost_after[i],
            "loss_saved": cost[i] - cost_after[i],
            "share_of_replacement_saved": (cost[i] - cost_after[i]) / measures[i][1]["replacement_cost"],
            "expected_interruption": closed[i],
            "expected_interruption_after": closed_after[i],
            "interruption_cost_saved": traffic_saved[i],
            "currency": stock.currency,
        }
        for rank, i in enumerate(sorted(range(len(measures)), key=lambda i: cost_after[i] - cost[i]), 1)
    ]
