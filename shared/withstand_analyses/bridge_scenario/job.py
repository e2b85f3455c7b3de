"""A scenario's result."""

from itertools import islice
from typing import Any

import numpy as np

from withstand.bridges.arrays import column
from withstand.bridges.damage import Damage, bridge_damage, earthquake_demand
from withstand.earthquakes.sources import Earthquake
from withstand_analyses.bridge_parts import ground, notes
from withstand_analyses.bridge_parts.losses import Losses, demand_columns, labels_of, missed_rows
from withstand_analyses.bridge_parts.maps import scenario_map
from withstand_analyses.bridge_parts.stock import ratios_of
from withstand_analyses.bridge_scenario.shaking import Shaking, shaking_of
from withstand_analyses.bridge_scenario.spread import spread_rows
from withstand_analyses.core.analysis import Chunks, Context, Inputs, Plan, Result, assumed
from withstand_analyses.core.display import Display, display

_WORST = {"id": "", "name": "", "office": "", "class": "", "pga_g": ".3f", "likeliest_state": ""}
_WORST |= {"interruption_probability": ".1%", "repair_cost": ",.0f"}
_GROUP = {"bridges": ",", "not_assessed": ",", "expected_interrupted": ",.1f", "repair_cost": ",.0f"}


def losses_of(shaking: Shaking, inputs: Inputs) -> Losses:
    bridges = shaking.bridges
    damage, columns = Damage(np.zeros((4, 0)), np.zeros(0)), {"pga_g": np.zeros(0)}
    if bridges:
        curves = shaking.stock.curves(bridges)
        demand = earthquake_demand(curves, shaking.motion, shaking.mw, shaking.sites, shaking.ground.liquefaction)
        damage = bridge_damage(curves, demand, inputs["loss"]["interruption_weights"])
        columns = {} if shaking.distance_km is None else {"distance_km": shaking.distance_km}
        columns |= demand_columns(shaking.motion, demand)
    cost, ratios = column(bridges, "replacement_cost"), ratios_of(bridges, inputs)
    return Losses(labels_of(bridges), columns, damage, cost, ratios, inputs["loss"], missed_rows(shaking.missed))


def merge(inputs: Inputs, _plan: Plan, chunks: Chunks, context: Context) -> Result:
    shaking = shaking_of(inputs, context)
    stock, losses = shaking.stock, losses_of(shaking, inputs)
    totals = losses.totals() | {"rejected": len(stock.rejected)}
    groups = {key: losses.grouped(key) for key in ("office", "route")}
    spread = spread_rows(chunks) if len(chunks) else None
    defaults = notes.default_rows(stock, ("site_type",) if shaking.shakemap else ())
    worst = list(islice(losses.rows(), notes.MOST_SHOWN))
    filled = {name: spec for name, spec in _WORST.items() if any(row.get(name) is not None for row in worst)}
    summary = [
        display("Inspect first", worst, filled, f"{notes.MONEY} {notes.first_of(totals['bridges'], 'damage')}".strip())
    ]
    by_office, by_route = (_group_tables(key, rows) for key, rows in groups.items())
    if spread:
        formats = {"quantity": ""} | dict.fromkeys(("mean", "p05", "p50", "p95"), "")
        note = f"{inputs['monte_carlo']['samples']:,} samples. Counts are of bridges; p05 to p95 holds 90% of outcomes."
        summary.append(display("Totals with the scatter of shaking", spread, formats, note))
    event = _event(shaking)
    return Result(
        outputs={
            "damage": losses.rows(),
            "totals": totals,
            "by_office": groups["office"],
            "by_route": groups["route"],
            "spread": spread,
            "source": _source(shaking.earthquake) if shaking.earthquake else None,
            "map": scenario_map(losses, event, shaking.earthquake, shaking.shakemap),
            "rejected": stock.rejected_rows(),
            "defaults_used": defaults,
        },
        headline=f"{event}: {_outcome(totals)}",
        summary=summary + by_office,
        warnings=_warnings(shaking, totals) + notes.stock_warnings(stock, inputs, defaults),
        assumptions=_assumptions(shaking, inputs) + notes.stock_assumptions(stock, defaults),
        method=[
            "Shaking is interpolated in the ShakeMap, which already holds the ground's amplification."
            if shaking.shakemap
            else f"Median shaking follows the {shaking.ground.attenuation} relation on the shortest distance to the "
            "rupture, amplified for each site.",
            notes.fragility_method(stock.model),
            "Ground failure is the larger of a quarter of the damage by fault displacement and the damage by "
            "liquefaction times its probability. It combines with shaking as an independent cause.",
        ],
        sources=(*notes.SOURCES, "Wells and Coppersmith (1994), for the size and displacement of a rupture."),
        details=[*by_route, *_restoration(totals), *notes.stock_tables(stock, defaults)],
        subject=stock.subject,
    )


def _event(shaking: Shaking) -> str:
    if shaking.shakemap:
        return f"M {shaking.mw:g}, {shaking.shakemap.description}"
    assert shaking.earthquake
    magnitude, shape = shaking.earthquake.magnitude, shaking.earthquake.shape
    where = "on a fault trace" if shape == "trace" else f"at a depth of {shaking.earthquake.depth_km:g} km"
    return f"{magnitude.scale} {magnitude.value:g} {where}"


def _outcome(totals: dict[str, Any]) -> str:
    if not totals["assessed"]:
        return "no bridge lies within the ShakeMap, so none is assessed."
    missed = f" Not assessed: {totals['not_assessed']:,}." if totals["not_assessed"] else ""
    interrupted, cost = totals["expected_interrupted"], totals["repair_cost"]
    return (
        f"expect {interrupted:,.1f} of {notes.counted(totals['assessed'])} to be interrupted, and repairs to cost "
        f"{cost / totals['replacement_cost']:.2%} of the replacement value, or about {float(f'{cost:.3g}'):,.0f} in "
        f"its currency.{missed}"
    )


def _source(earthquake: Earthquake) -> dict[str, Any]:
    return {
        "shape": earthquake.shape,
        "ml": earthquake.magnitude.ml,
        "mw": earthquake.magnitude.mw,
        **{name: getattr(earthquake, name) for name in ("latitude", "longitude", "strike_deg", "dip_deg", "mechanism")},
        "length_km": None if earthquake.shape == "point" else earthquake.length_km,
        "width_km": earthquake.width_km if earthquake.shape in ("plane", "trace") else None,
    }


def _group_tables(key: str, rows: list[dict[str, Any]]) -> list[Display]:
    table = display(f"By {key}", rows[: notes.MOST_SHOWN], {key: ""} | _GROUP, notes.first_of(len(rows), f"by_{key}"))
    return [table] if any(row[key] for row in rows) else []


def _restoration(totals: dict[str, Any]) -> list[Display]:
    formats = {"day": "", "bridges": ",.1f"}
    return (
        [display("Bridges expected to be still under repair", totals["unrestored"], formats)]
        if totals["assessed"]
        else []
    )


def _warnings(shaking: Shaking, totals: dict[str, Any]) -> list[str]:
    warnings = []
    if shaking.missed:
        warnings.append(
            f"Not assessed, and so not known to be undamaged: {notes.counted(totals['not_assessed'])} without a "
            "position or outside the ShakeMap. They end the table of damage, and are in no total."
        )
    if shaking.earthquake and shaking.shakemap:
        warnings += ground.rupture_warnings(shaking.earthquake)
    elif shaking.earthquake:
        warnings += ground.source_warnings([shaking.earthquake], shaking.ground)
    if shaking.distance_km is not None and len(shaking.distance_km) and shaking.distance_km.min() > 300:
        warnings.append(
            f"The nearest bridge is {shaking.distance_km.min():,.0f} km from the source. Check the positions."
        )
    return warnings


def _assumptions(shaking: Shaking, inputs: Inputs) -> list[str]:
    earthquake, own = shaking.earthquake, inputs.get("earthquake", {})
    found = [] if shaking.shakemap else ground.shaking_assumptions(shaking.ground)
    found += ground.failure_assumptions(shaking.ground, earthquake, bool(shaking.sites.susceptibility.any()))
    found.append(
        assumed("each bridge feels the median shaking, except in the Monte Carlo, whose mean is usually higher.")
    )
    if shaking.shakemap:
        found.append(
            assumed("the ShakeMap's magnitude is Mw" + ("." if earthquake else ", and no fault breaks the ground."))
        )
    if earthquake and "scale" not in own:
        found.append(assumed(f"the magnitude is {earthquake.magnitude.scale}."))
    if earthquake and earthquake.trace and earthquake.strike_deg is not None:
        side = (
            f"dips {own['dip_deg']:g}° towards {(earthquake.strike_deg + 90) % 360:.0f}°"
            if "dip_deg" in own
            else "is vertical"
        )
        found.append(assumed(f"the whole trace ruptures, and the fault {side}."))
    if "monte_carlo" in inputs and shaking.bridges:
        found.append(
            assumed(
                f"ln(shaking) scatters by {shaking.scatter_ln.mean():.2f} on average, alike for PGA and Sa, with "
                f"{inputs['between_event_share']:.0%} of the variance common to all bridges and the rest correlated "
                f"over {inputs['monte_carlo']['correlation_range_km']:g} km. Given that, bridges fail independently."
            )
        )
    return found
