"""Damage as the rows and totals that a scenario and an early estimate both give."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count, repeat
from typing import Any

import numpy as np

from withstand.bridges import loss
from withstand.bridges.damage import Damage
from withstand.bridges.fragility import STATES
from withstand.bridges.inventory import Bridge
from withstand.bridges.priority import PRIORITIES, PriorityRule

LABELS = ("id", "name", "office", "route", "class", "latitude", "longitude")
_DAYS = (1, 3, 7, 30, 90, 365)
_SUMS = ("expected_interrupted", "expected_damaged", "repair_cost", "replacement_cost")
Row = dict[str, Any]


def labels_of(bridges: Sequence[Bridge]) -> list[list[Any]]:
    return [[bridge.get(name) for name in LABELS] for bridge in bridges]


@dataclass(frozen=True)
class Losses:
    """One earthquake's effect on an inventory. The arrays are over the bridges that were assessed."""

    labels: Sequence[Sequence[Any]]  # each bridge's `LABELS`
    demands: Mapping[str, np.ndarray]  # further columns of its row, `pga_g` among them
    damage: Damage
    cost: np.ndarray
    ratios: np.ndarray
    settings: Mapping[str, Any]  # the job's `loss`
    missed: Sequence[Sequence[Any]]  # of each bridge that was not assessed: its `LABELS`, then the reason
    priority: PriorityRule
    currency: str | None
    interruption_costs: np.ndarray | None  # as `stock.interruption_costs` gives them

    @cached_property
    def levels(self) -> np.ndarray:
        """Of priority: 0 is high."""
        return self.priority.levels(self.damage.interruption)

    @cached_property
    def order(self) -> np.ndarray:
        return np.lexsort((-self.demands["pga_g"], -self.damage.interruption))

    @property
    def to_inspect(self) -> int:
        """How many bridges have high or medium priority. They lead the rows."""
        return int((self.levels < 2).sum())

    @property
    def offices(self) -> set[str | None]:
        return {own[LABELS.index("office")] for own in (*self.labels, *self.missed)}

    @cached_property
    def interruption_cost(self) -> np.ndarray | None:
        return interruption_cost(self.damage, self.interruption_costs, self.settings)

    @cached_property
    def repair_cost(self) -> np.ndarray:
        return self.cost * loss.expected(self.damage.exceedance, self.ratios)

    def rows(self, decimals: int | None = None) -> Iterator[Row]:
        """Worst first, then the bridges that were not assessed, with no numbers. Rounded rows are quicker to send."""
        states, exceedance = self.damage.states, self.damage.exceedance
        order = self.order
        columns = {
            **self.demands,
            "state_probabilities": states.T,
            "likeliest_state": np.array(STATES)[states.argmax(axis=0)],
            "interruption_probability": self.damage.interruption,
            "extensive_or_worse": exceedance[2],
            "damage_ratio": loss.expected(exceedance, self.ratios),
            "repair_cost": self.repair_cost,
            "restoration_days": loss.expected(exceedance, self.settings["restoration_mean_days"]),
        }
        if self.interruption_cost is not None:
            columns["interruption_cost"] = self.interruption_cost
        if decimals:
            rounded = Damage(exceedance.round(decimals), self.damage.interruption)  # so that the states still sum to 1
            columns["state_probabilities"] = rounded.states.T
            columns = {name: own.round(decimals) if own.dtype == float else own for name, own in columns.items()}
        if self.interruption_cost is not None:
            columns["interruption_cost"] = with_nulls(columns["interruption_cost"])
        names = ("priority", "rank", *LABELS, "status", *columns, "currency", "reason")
        values = (
            map(PRIORITIES.__getitem__, self.levels[order].tolist()),
            count(1),
            *zip(*map(self.labels.__getitem__, order.tolist()), strict=True),
            repeat("assessed"),
            *(own[order].tolist() for own in columns.values()),
            repeat(self.currency),
            repeat(None),
        )
        yield from map(dict, map(zip, repeat(names), zip(*values, strict=False)))
        for *labels, reason in self.missed:
            yield dict(
                zip(names, (None, None, *labels, "not assessed", *[None] * len(columns), None, reason), strict=True)
            )

    def totals(self) -> Row:
        states = self.damage.states.sum(axis=1)
        days = self.settings["restoration_mean_days"], self.settings["restoration_sd_days"]
        sums = {
            **{name: float(values.sum()) for name, values in zip(_SUMS, self._summed(), strict=True)},
            "expected_by_state": dict(zip(STATES, states.tolist(), strict=True)),
            "likely_interrupted": int((self.damage.interruption >= 0.5).sum()),
            "max_pga_g": float(self.demands["pga_g"].max(initial=0)),
            "restoration_bridge_days": float(states[1:] @ days[0]),
            "unrestored": [
                {"day": day, "bridges": float(states[1:] @ loss.unrestored_share(day, *days))} for day in _DAYS
            ],
        }
        if self.interruption_cost is not None:
            sums["interruption_cost"] = float(np.nansum(self.interruption_cost))
            sums["without_interruption_cost"] = int(np.isnan(self.interruption_cost).sum())
        counts = {"assessed": len(self.labels), "not_assessed": len(self.missed)}
        return {
            **{f"{name}_priority": int((self.levels == level).sum()) for level, name in enumerate(PRIORITIES)},
            "bridges": sum(counts.values()),
            **counts,
            **(sums if self.labels else dict.fromkeys(sums)),
            "currency": self.currency,
        }

    def grouped(self, key: str) -> list[Row]:
        """Totals by `office` or `route`, by priority, then by interruptions. Without an assessed bridge, no numbers."""
        place = LABELS.index(key)
        numbers: dict[Any, int] = {}
        index = np.array([numbers.setdefault(own[place], len(numbers)) for own in (*self.labels, *self.missed)])
        assessed, size = index[: len(self.labels)], len(numbers)
        counts, everyone = np.bincount(assessed, minlength=size).tolist(), np.bincount(index).tolist()
        days = loss.expected(self.damage.exceedance, self.settings["restoration_mean_days"])
        sums = {
            name: np.bincount(assessed, values, size).tolist()
            for name, values in zip((*_SUMS, "restoration_bridge_days"), (*self._summed(), days), strict=True)
        }
        first: dict[int, list[str]] = {}
        if self.interruption_cost is not None:
            known = np.bincount(assessed, np.isfinite(self.interruption_cost), size) > 0
            costs = np.bincount(assessed, np.nan_to_num(self.interruption_cost), size)
            sums["interruption_cost"] = with_nulls(np.where(known, costs, np.nan)).tolist()
        by_level = np.bincount(3 * assessed + self.levels, minlength=3 * size).reshape(size, 3).tolist()
        worst = self.order[: self.to_inspect]
        for bridge, group in zip(worst.tolist(), assessed[worst].tolist(), strict=True):
            if len(first.setdefault(group, [])) < 5:
                first[group].append(self.labels[bridge][0])
        rows = [
            {"priority": next((own for own, some in zip(PRIORITIES, by_level[group], strict=True) if some), None)}
            | {key: name, "bridges": everyone[group], "not_assessed": everyone[group] - counts[group]}
            | {column: values[group] if counts[group] else None for column, values in sums.items()}
            | {"inspect_first": ", ".join(first.get(group, ()))}
            | {"high_priority": by_level[group][0], "medium_priority": by_level[group][1], "currency": self.currency}
            for name, group in numbers.items()
        ]
        places = {name: place for place, name in enumerate((*PRIORITIES, None))}
        return sorted(rows, key=lambda row: (places[row["priority"]], -(row["expected_interrupted"] or 0)))

    def _summed(self) -> tuple[np.ndarray, ...]:
        return self.damage.interruption, self.damage.exceedance[0], self.repair_cost, self.cost


def interruption_cost(damage: Damage, costs: np.ndarray | None, settings: Mapping[str, Any]) -> np.ndarray | None:
    """NaN for a bridge whose cost is unknown, and None if all are. A bridge stays closed until it is restored."""
    if costs is None or np.isnan(costs).all():
        return None
    closed_days = np.multiply(settings["interruption_weights"], settings["restoration_mean_days"]).tolist()
    return loss.interruption_cost(damage.exceedance, damage.interruption, costs, closed_days)


def with_nulls(values: np.ndarray) -> np.ndarray:
    """None for NaN, which JSON lacks."""
    return np.where(np.isnan(values), np.array(None), values)


def missed_rows(missed: Sequence[tuple[Bridge, str]]) -> list[list[Any]]:
    return [[*map(bridge.get, LABELS), reason] for bridge, reason in missed]
