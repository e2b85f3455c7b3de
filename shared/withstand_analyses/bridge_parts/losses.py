"""Damage as the rows and totals that a scenario and an early estimate both give."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from withstand.bridges import loss
from withstand.bridges.damage import Damage, Demand
from withstand.bridges.fragility import STATES
from withstand.bridges.inventory import Bridge

LABELS = ("id", "name", "office", "route", "class", "latitude", "longitude")
_WORTH_INSPECTING = 0.001  # the chance of interruption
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

    @property
    def repair_cost(self) -> np.ndarray:
        return self.cost * loss.expected(self.damage.exceedance, self.ratios)

    def rows(self, decimals: int | None = None) -> Iterator[Row]:
        """Worst first, then the bridges that were not assessed, with no numbers. Rounded rows are quicker to send."""
        states, exceedance = self.damage.states, self.damage.exceedance
        order = np.lexsort((-self.demands["pga_g"], -self.damage.interruption))
        columns = {
            **self.demands,
            "state_probabilities": states.T,
            "likeliest_state": np.array(STATES)[states.argmax(axis=0)],
            "interruption_probability": self.damage.interruption,
            "damage_ratio": loss.expected(exceedance, self.ratios),
            "repair_cost": self.repair_cost,
            "restoration_days": loss.expected(exceedance, self.settings["restoration_mean_days"]),
        }
        if decimals:
            rounded = Damage(exceedance.round(decimals), self.damage.interruption)  # so that the states still sum to 1
            columns["state_probabilities"] = rounded.states.T
            columns = {name: own.round(decimals) if own.dtype == float else own for name, own in columns.items()}
        names = ("rank", *LABELS, "status", *columns, "reason")
        values = zip(order.tolist(), *(column[order].tolist() for column in columns.values()), strict=True)
        for rank, (index, *numbers) in enumerate(values, 1):
            yield dict(zip(names, (rank, *self.labels[index], "assessed", *numbers, None), strict=True))
        for *labels, reason in self.missed:
            yield dict(zip(names, (None, *labels, "not assessed", *[None] * len(columns), reason), strict=True))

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
        counts = {"assessed": len(self.labels), "not_assessed": len(self.missed)}
        return {"bridges": sum(counts.values()), **counts, **(sums if self.labels else dict.fromkeys(sums))}

    def grouped(self, key: str) -> list[Row]:
        """Totals by `office` or `route`, worst first. A group with no assessed bridge has no numbers."""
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
        worst = np.argsort(-self.damage.interruption, kind="stable")
        worst = worst[self.damage.interruption[worst] >= _WORTH_INSPECTING]
        for bridge, group in zip(worst.tolist(), assessed[worst].tolist(), strict=True):
            if len(first.setdefault(group, [])) < 5:
                first[group].append(self.labels[bridge][0])
        rows = [
            {key: name, "bridges": everyone[group], "not_assessed": everyone[group] - counts[group]}
            | {column: values[group] if counts[group] else None for column, values in sums.items()}
            | {"inspect_first": ", ".join(first.get(group, ()))}
            for name, group in numbers.items()
        ]
        return sorted(rows, key=lambda row: -(row["expected_interrupted"] or 0))

    def _summed(self) -> tuple[np.ndarray, ...]:
        return self.damage.interruption, self.damage.exceedance[0], self.repair_cost, self.cost


def missed_rows(missed: Sequence[tuple[Bridge, str]]) -> list[list[Any]]:
    return [[*map(bridge.get, LABELS), reason] for bridge, reason in missed]


def demand_columns(motion: Mapping[str, np.ndarray], demand: Demand) -> dict[str, np.ndarray]:
    return {f"{name}_g": motion[name] for name in ("pga", "sa03", "sa10") if name in motion} | {
        "fault_pgd_cm": demand.fault_pgd_cm,
        "liquefaction_probability": demand.liquefaction_probability,
        "liquefaction_pgd_cm": np.where(demand.liquefaction_probability > 0, demand.liquefaction_pgd_cm, 0),
    }
