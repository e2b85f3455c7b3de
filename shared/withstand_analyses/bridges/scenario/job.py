"""A scenario's result."""

from dataclasses import replace
from typing import Any

import numpy as np

from withstand.bridges.arrays import column
from withstand.bridges.damage import Damage
from withstand.earthquakes.sources import Earthquake
from withstand.geo.sphere import distance_km
from withstand_analyses.bridges.common import findings, ground_notes, notes
from withstand_analyses.bridges.common.effects import damage_of, uncertainty_assumptions
from withstand_analyses.bridges.common.inputs import priority_rule
from withstand_analyses.bridges.common.losses import Losses, labels_of, missed_rows
from withstand_analyses.bridges.common.maps import scenario_map
from withstand_analyses.bridges.common.stations import station_assumptions
from withstand_analyses.bridges.common.stock import interruption_costs, placed
from withstand_analyses.bridges.scenario.shaking import Shaking, shaking_of
from withstand_analyses.bridges.scenario.spread import spread_rows
from withstand_analyses.core.analysis import Chunks, Context, Inputs, Plan, Result, assumed, routine
from withstand_analyses.core.display import display, label

_GROUND = ("and amplified from rock for each site", "which already holds the ground's amplification")


def losses_of(shaking: Shaking, inputs: Inputs) -> Losses:
    stock, bridges, weights = shaking.stock, shaking.bridges, inputs["loss"]["interruption_weights"]
    damage, columns = Damage(np.zeros((4, 0)), np.zeros(0)), {"pga_g": np.zeros(0)}
    if bridges:
        curves, liquefaction = stock.curves(bridges), shaking.ground.liquefaction
        damage, columns = damage_of(shaking.shaken, curves, shaking.sites, liquefaction, shaking.held_ln, weights)
    return Losses(
        labels_of(bridges), columns, damage, column(bridges, "replacement_cost"), stock.ratios(bridges, inputs),
        inputs["loss"], missed_rows(shaking.missed), priority_rule(inputs["priority"]), stock.currency,
        interruption_costs(bridges),
    )  # fmt: skip


def merge(inputs: Inputs, _plan: Plan, chunks: Chunks, context: Context) -> Result:
    shaking = shaking_of(inputs, context)
    stock, losses, correction = shaking.stock, losses_of(shaking, inputs), shaking.correction
    totals = losses.totals() | {"rejected": len(stock.rejected)}
    offices, routes = losses.grouped("office"), losses.grouped("route")
    listed, spread = findings.inspection_list(losses, offices), spread_rows(chunks) if len(chunks) else None
    at_surface = shaking.shakemap is not None and not shaking.shakemap.on_rock
    defaults = notes.default_rows(stock, ("site_type",) if at_surface else ())
    summary = findings.summary_tables(losses, offices, correction.statement() if correction.network else "")
    if spread:
        formats = {"quantity": ""} | dict.fromkeys(("mean", "p05", "p50", "p95"), "")
        note = (
            f"{inputs['monte_carlo']['samples']:,} samples. Counts are of bridges; 90% of outcomes lie from the 5th "
            "to the 95th percentile."
        )
        table = display("Totals with the scatter of shaking", spread, formats, note)
        summary.insert(1, replace(table, rows=[[label(name), *cells] for name, *cells in table.rows]))
    event, (alerts, nearest_km) = _event(shaking), _alerts(shaking, losses)
    return Result(
        outputs={
            "damage": losses.rows(),
            "inspection_list": listed,
            "totals": totals,
            "by_office": offices,
            "by_route": routes,
            "spread": spread,
            "source": _source(shaking.earthquake) if shaking.earthquake else None,
            "map": scenario_map(losses, event, shaking.earthquake, shaking.shakemap, correction, bool(alerts)),
            "stations": correction.effect() | {"statement": correction.statement()},
            "recordings": correction.rows(),
            "rejected": stock.rejected_rows(),
            "defaults_used": defaults,
        },
        headline=findings.headline(event, alerts, totals, nearest_km),
        summary=summary,
        warnings=alerts + _warnings(shaking, totals) + notes.stock_warnings(stock, inputs, defaults),
        assumptions=[
            assumed(f"{losses.priority}."),
            *_assumptions(shaking, inputs),
            *notes.stock_assumptions(stock, defaults),
        ],
        method=[
            f"Shaking is interpolated in the ShakeMap, {_GROUND[at_surface]}."
            if shaking.shakemap
            else f"Median shaking follows the {shaking.ground.attenuation} relation on the distance to the rupture, "
            "amplified for each site.",
            *([notes.CONDITIONING_METHOD] if correction.used.any() else []),
            notes.fragility_method(stock.model),
            "A rupture's displacement follows Wells and Coppersmith's relations. Ground failure is the largest of a "
            "quarter of the damage by fault displacement, and the damage by liquefaction or by landslide times its "
            "probability. It combines with shaking as an independent cause.",
        ],
        sources=(*notes.SOURCES, *ground_notes.sources(shaking.ground)),
        details=[*findings.detail_tables(listed, routes, totals), *notes.stock_tables(stock, defaults)],
        subject=stock.subject,
    )


def _event(shaking: Shaking) -> str:
    if shaking.shakemap:
        return f"M {shaking.shaken.mw:g}, {shaking.shakemap.description}"
    assert shaking.earthquake
    magnitude, shape = shaking.earthquake.magnitude, shaking.earthquake.shape
    where = "on a fault trace" if shape == "trace" else f"at a depth of {shaking.earthquake.depth_km:g} km"
    return f"{magnitude.scale} {magnitude.value:g} {where}"


def _alerts(shaking: Shaking, losses: Losses) -> tuple[list[str], float]:
    """Why a calm result may be false, and the distance to the nearest bridge."""
    shakemap, bridges = shaking.shakemap, placed(shaking.stock)[0]
    epicentre = shaking.epicentre
    north, east = column(bridges, "latitude"), column(bridges, "longitude")
    away_km = distance_km(*epicentre, north, east) if shakemap else losses.demands["distance_km"]
    alerts = [] if shaking.bridges else ["The ShakeMap covers no bridge, so none is assessed."]
    alerts += findings.place_alerts(epicentre, north, east, float(away_km.min()), losses)
    alerts += shaking.correction.alerts()
    return alerts + (ground_notes.shakemap_alerts(shakemap) if shakemap else []), float(away_km.min())


def _source(earthquake: Earthquake) -> dict[str, Any]:
    return {
        "shape": earthquake.shape,
        "ml": earthquake.magnitude.ml,
        "mw": earthquake.magnitude.mw,
        **{name: getattr(earthquake, name) for name in ("latitude", "longitude", "strike_deg", "dip_deg", "mechanism")},
        "length_km": None if earthquake.shape == "point" else earthquake.length_km,
        "width_km": earthquake.width_km if earthquake.shape in ("plane", "trace") else None,
    }


def _warnings(shaking: Shaking, totals: dict[str, Any]) -> list[str]:
    warnings = []
    if shaking.missed:
        warnings.append(
            f"Not assessed, and so not known to be undamaged: {notes.counted(totals['not_assessed'])} without a "
            "position or outside the ShakeMap. They end the table of damage, and are in no total."
        )
    if shaking.earthquake and shaking.shakemap:
        warnings += ground_notes.rupture_warnings(shaking.earthquake)
    elif shaking.earthquake:
        warnings += ground_notes.source_warnings([shaking.earthquake], shaking.ground)
    if shaking.shakemap and shaking.shaken.scatter_ln is None and "pga_scatter" not in shaking.shakemap.layers:
        warnings.append(
            routine("The ShakeMap gives no uncertainty, so it is taken as exact. Upload its uncertainty.xml with it.")
        )
    return warnings + shaking.correction.warnings()


def _assumptions(shaking: Shaking, inputs: Inputs) -> list[str]:
    earthquake, own = shaking.earthquake, inputs.get("earthquake", {})
    found = (
        [] if shaking.shakemap and not shaking.shakemap.on_rock else ground_notes.shaking_assumptions(shaking.ground)
    )
    found += ground_notes.failure_assumptions(shaking.ground, earthquake, shaking.sites)
    found += station_assumptions(shaking.correction, shaking.scatter, shaking.stock.defaults.site_type)
    found += uncertainty_assumptions(shaking.shaken, shaking.stock.model, shaking.held_ln)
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
                f"in the Monte Carlo, ln(shaking) scatters by {shaking.scatter_ln.mean():.2f} on average, alike for "
                f"PGA and Sa, with {inputs['between_event_share']:.0%} of the variance common to all bridges and the "
                f"rest correlated over {inputs['monte_carlo']['correlation_range_km']:g} km. Given that, bridges fail "
                "independently, by curves without any scatter of shaking that they hold."
            )
        )
    return found
