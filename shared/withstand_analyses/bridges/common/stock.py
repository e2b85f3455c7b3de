"""From a job's inputs to the bridges that it assesses: classified, completed and priced."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from withstand.bridges import classes, loss
from withstand.bridges.arrays import column, structures_of
from withstand.bridges.defaults import Defaults, completed, fill_costs
from withstand.bridges.fragility import ClassCurves, Curves, bridge_curves, published_curves
from withstand.bridges.inventory import Bridge, Inventory, Rejection
from withstand.cautions import attributed
from withstand.earthquakes.susceptibility import SUSCEPTIBILITIES, UNKNOWN, borehole_class, from_boreholes
from withstand.errors import InputError
from withstand_analyses.bridges.common.inputs import priority_rule
from withstand_analyses.core.analysis import Context, Inputs

_GENERAL_CLASS = {"teles": "HWB8C", "hazus": "HWB28"}


@dataclass(frozen=True)
class Stock:
    model: str
    subject: str
    given: list[Bridge]  # as the inventory has them
    bridges: list[Bridge]  # the same, completed
    rejected: list[Rejection]
    table: Mapping[str, ClassCurves]
    defaults: Defaults
    unit_cost_per_m2: float
    currency: str | None  # None if the user's own is not named
    warnings: Sequence[str]  # of the file

    def ratios(self, bridges: Sequence[Bridge], inputs: Inputs) -> np.ndarray:
        """Repair over replacement cost in each damaged state, shaped (4, bridges)."""
        own = inputs["loss"]
        ratios = np.array([self.table[bridge["class"]].damage_ratios or own["damage_ratios"] for bridge in bridges]).T
        return loss.damage_ratios(ratios, column(bridges, "spans"), floored=own["floor_complete_ratio"])

    def curves(self, bridges: Sequence[Bridge]) -> Curves:
        return bridge_curves(structures_of(bridges), self.model, self.table)

    def rejected_rows(self) -> list[dict[str, Any]]:
        return [asdict(row) for row in self.rejected]

    def defaults_used(self) -> Counter[str]:
        return Counter(name for bridge in self.bridges for name in sorted(bridge["defaults"]))


def bridge_count(inputs: Inputs, context: Context) -> int:
    """Without reading the file."""
    given = inputs["bridges"]
    return len(given) if isinstance(given, list) else context.dataset(given).summary["bridges"]


def model_for(inputs: Inputs, context: Context) -> str:
    given = inputs["bridges"]
    if "model" in inputs:
        return inputs["model"]
    return classes.suited_model(_inline(given)) if isinstance(given, list) else context.dataset(given).summary["model"]


def check_bridges(inputs: Inputs, context: Context) -> None:
    """Refuse a row of the request that has no curves, and a faulty table."""
    model = model_for(inputs, context)
    table = fragility_table(inputs, model)
    priority_rule(inputs["priority"])
    for index, bridge in enumerate(_inline(inputs["bridges"]) if isinstance(inputs["bridges"], list) else ()):
        name = classes.classify(bridge, model, set())
        if name not in table:
            raise InputError(_no_curves(bridge, name, model), field=f"bridges.{index}.class")


def stock_of(inputs: Inputs, context: Context) -> Stock:
    model, given = model_for(inputs, context), inputs["bridges"]
    if isinstance(given, list):
        inventory = Inventory(_inline(given), model)
        subject = (
            given[0].get("name", given[0].get("id", "One bridge")) if len(given) == 1 else f"{len(given):,} bridges"
        )
    else:
        dataset = context.dataset(given)
        inventory, subject = dataset.read(), dataset.name
    table, defaults = fragility_table(inputs, model), defaults_of(inputs)
    table = {**inventory.curves, **table} if inventory.model == model else table
    kept, bridges, rejected = [], [], list(inventory.rejected)
    for bridge in _with_boreholes(inventory.bridges, inputs.get("boreholes")):
        done = completed(bridge, model, defaults)
        if done and done["class"] in table:
            kept.append(bridge)
            bridges.append(done)
        else:
            rejected.append(Rejection(None, bridge["id"], _no_curves(bridge, done["class"] if done else None, model)))
    if not bridges:
        raise InputError(f"No bridge can be assessed. {rejected[-1].id}: {rejected[-1].reason}", field="bridges")
    unit_cost = fill_costs(bridges, defaults, inputs["loss"].get("unit_cost_per_m2"))
    currency = _currency(inputs["loss"], inventory.currency, bridges)
    warnings = [attributed(subject, warning) for warning in inventory.warnings]
    return Stock(model, subject, kept, bridges, rejected, table, defaults, unit_cost, currency, warnings)


def is_unpriced(settings: Mapping[str, Any], bridges: Sequence[Bridge]) -> bool:
    """Whether repairs are priced by the built-in cost, which is in US dollars."""
    return "unit_cost_per_m2" not in settings and all("replacement_cost" in bridge["defaults"] for bridge in bridges)


def interruption_costs(bridges: Sequence[Bridge]) -> np.ndarray:
    """For each interruption and for each day, shaped (2, bridges); NaN where unknown."""
    return np.array([column(bridges, "interruption_cost"), column(bridges, "interruption_cost_per_day")])


def _currency(settings: Mapping[str, Any], of_file: str | None, bridges: Sequence[Bridge]) -> str | None:
    named = settings.get("currency", of_file)
    if of_file and named != of_file:
        raise InputError(f"The inventory's costs are in {of_file}, and are not converted.", field="loss.currency")
    if not is_unpriced(settings, bridges):
        return named
    if named not in (None, "USD"):
        reason = f"No bridge has a replacement cost in {named}, and the built-in one is in USD. Give this."
        raise InputError(reason, field="loss.unit_cost_per_m2")
    return "USD" if named or np.isnan(interruption_costs(bridges)).all() else "USD (repairs only)"


def fragility_table(inputs: Inputs, model: str) -> dict[str, ClassCurves]:
    """The published classes, with the user's values over them."""
    published, rows = published_curves(model), inputs.get("fragility_table", ())
    table = dict(published)
    for index, row in enumerate(rows):
        name = classes.class_name(row["class"])
        if name not in published and classes.model_of(name):
            raise InputError(f"{name} is not of the {model} model.", field=f"fragility_table.{index}.class")
        if name not in published and "medians_g" not in row:
            raise InputError("A new class needs its medians.", field=f"fragility_table.{index}.medians_g")
        base = published.get(name) or replace(published[_GENERAL_CLASS[model]], k3d_a=0)
        table[name] = replace(base, **{key: row[key] for key in row if key not in ("class", "retrofitted_class")})
    for index, row in enumerate(rows):
        if classes.class_name(row.get("retrofitted_class", row["class"])) not in table:
            raise InputError("There is no such class.", field=f"fragility_table.{index}.retrofitted_class")
    return table


def defaults_of(inputs: Inputs) -> Defaults:
    towns: dict[str, list[tuple[int, float]]] = {}
    for row in sorted(inputs.get("design_pga_table", ()), key=lambda row: row["from_year"]):
        towns.setdefault(row["town"], []).append((row["from_year"], row["design_pga_g"]))
    rows = [row for row in inputs.get("fragility_table", ()) if "retrofitted_class" in row]
    values = dict(inputs["defaults"])
    by_code = values.pop("soil_factor_by_code", "soil_factor" not in values)  # an older library's inputs lack it
    return Defaults(
        **values,
        design_pga_by_town=towns,
        soil_factor_is_given=not by_code,
        retrofitted_classes={
            classes.class_name(row["class"]): classes.class_name(row["retrofitted_class"]) for row in rows
        },
    )


def placed(stock: Stock) -> tuple[list[Bridge], list[tuple[Bridge, str]]]:
    """The bridges that have a position, and the rest with the reason."""
    found = [bridge for bridge in stock.bridges if "latitude" in bridge]
    if not found:
        raise InputError("No bridge has a position. Give latitude and longitude.", field="bridges")
    lost = [bridge for bridge in stock.bridges if "latitude" not in bridge]
    return found, [(bridge, bridge.get("position_fault", "It has no position.")) for bridge in lost]


def check_placed(inputs: Inputs, context: Context) -> None:
    given = inputs["bridges"]
    if isinstance(given, list):
        some = any("latitude" in row for row in given)
    else:
        some = context.dataset(given).summary["without_position"] < bridge_count(inputs, context)
    if not some:
        raise InputError("No bridge has a position. Give latitude and longitude.", field="bridges")


def _inline(rows: list[Bridge]) -> list[Bridge]:
    return [
        {"id": f"row {number}", **row} | ({"class": classes.class_name(row["class"])} if "class" in row else {})
        for number, row in enumerate(rows, 1)
    ]


def _no_curves(bridge: Bridge, name: str | None, model: str) -> str:
    if name:
        known = "HWB1C to HWB8S" if model == "teles" else "HWB1 to HWB28"
        return f"'{name}' is no class of the {model} model ({known}) or of your own curves."
    needed = "pier_type" if model == "teles" else "nbi_class"
    return f"{bridge['class']} is no class of the {model} model. Change the model, or give spans and {needed}."


def _with_boreholes(bridges: list[Bridge], rows: list[dict[str, Any]] | None) -> list[Bridge]:
    """The inventory's own susceptibility stands. The rest take that of the boreholes that reach them."""
    if not rows:
        return bridges

    def code(row: dict[str, Any]) -> int:
        return (
            borehole_class(row["severe_pga_g"])
            if "severe_pga_g" in row
            else SUSCEPTIBILITIES.index(row["liquefaction"])
        )

    holes = [(row["latitude"], row["longitude"], code(row)) for row in rows]
    found = from_boreholes(column(bridges, "latitude"), column(bridges, "longitude"), holes)
    return [
        bridge if level == UNKNOWN else {"liquefaction": SUSCEPTIBILITIES[level]} | bridge
        for bridge, level in zip(bridges, found, strict=True)
    ]
