"""Assembles a job's outputs and its headline."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from withstand.climate.mixing import Climate
from withstand.extremes.sectors import sector_centres_deg, sector_names
from withstand.typhoon.governing import Strength
from withstand.typhoon.warming import Change
from withstand.typhoon.wind_field import AVERAGING_S
from withstand_analyses.core.analysis import Chunks, Context, Inputs, Parts, Plan, Result
from withstand_analyses.core.display import interval
from withstand_analyses.core.figures import drawable
from withstand_analyses.wind.common import warming
from withstand_analyses.wind.common.anemometer import CODE_QUANTITY, main_period
from withstand_analyses.wind.common.terrain_inputs import quantity
from withstand_analyses.wind.common.typhoon_inputs import Place
from withstand_analyses.wind.design import climates, codes, figures, ordinary, statements, tables, typhoons
from withstand_analyses.wind.design.job import table_runs
from withstand_analyses.wind.design.merging import Answer, Rows, answer


def merge(inputs: Inputs, plan: Plan, chunks: Chunks, context: Context) -> Result:
    context.progress(0, "Merging the simulated years")
    found, sectors = answer(inputs, plan, chunks, context), inputs["sectors"]
    place, periods = Place.of(inputs["site"]) if "site" in inputs else None, inputs["return_periods"]
    names, centres = sector_names(sectors), sector_centres_deg(sectors)
    typhoon, synoptic = plan.state["typhoon"], plan.state["synoptic"]
    strength = typhoon and Strength(**typhoon["strength"])
    warming_c = typhoon and inputs["typhoon"].get("warming_c")
    warmed = climates.warming_rows(found, place, warming_c) if place and warming_c else []
    for index, row in enumerate(found.design_speeds):
        row["is_design_speed"] = bool(synoptic) or strength.governs
        row |= codes.basic_speeds(inputs, row) if "code" in inputs else {}
        row |= {"today_m_s": warmed[index]["today_m_s"]} if warmed else {}
    hindcast = typhoon and typhoon["hindcast"]
    outputs: dict[str, Any] = {
        "design_speeds": found.design_speeds,
        "sector_speeds": _sector_rows(found.design_speeds, names, centres),
        "hazard": found.hazard,
        "loads": found.loads,
        "site": {name: getattr(place, name, None) for name in ("name", "latitude", "longitude")}
        | {**inputs["terrain"], "averaging_s": AVERAGING_S, "sector_centres_deg": centres},
        "surroundings": _gain_rows(found.climate, names, centres),
        "code_check": codes.code_check(inputs, found, place),
        "warming": warmed,
        "tracks": [typhoon["tracks"]] if typhoon and typhoon["tracks"] else [],
        "storm_tracks": typhoon and typhoon["storm_tracks"],
        "typhoon_model": found.climate.typhoon and typhoons.described(found.climate.typhoon, strength),
        "synoptic_model": synoptic and ordinary.described(synoptic, names),
        "hindcast_check": hindcast
        and [
            typhoons.compared(row, climates.speed_m_s(found, Change(), row["return_period"], False)) for row in hindcast
        ],
        # A station's record is of today's climate.
        "record_check": ordinary.record_check(synoptic, found.curves["mixed"], periods)
        if synoptic and not warmed
        else None,
    }

    context.progress(0.5, "Drawing the figures")
    leading = periods.index(main_period(inputs.get("code"), periods))
    main, measured = found.design_speeds[leading], quantity(inputs["terrain"])
    at = f" at {name}" if place and (name := drawable(place.name, "")) and len(name) <= 30 else ""
    title = f"Design wind speeds{at}" if main["is_design_speed"] else "Cyclones alone: no design speeds"
    climate = f", with {warming_c:g} °C of warming" if warmed else ""
    headline = _headline(found, main, names, place, measured, inputs.get("code"))
    headline += warming.sentence(warmed[leading], warming_c) if warmed else ""
    outputs["rose"] = figures.rose(found.design_speeds, main, names, title, measured + climate)
    outputs["hazard_curve"] = figures.hazard_curve(
        found,
        hindcast,
        outputs["record_check"],
        f"Wind hazard{at}, all directions" if main["is_design_speed"] else title,
        measured + climate,
    )
    overall, *by_direction = tables.summary(found, names, inputs["years"], outputs["tracks"])
    beside = [codes.table(outputs["code_check"])] if outputs["code_check"] else []
    return Result(
        outputs,
        headline,
        [overall, *beside, *([warming.table(warmed, warming_c)] if warmed else []), *by_direction],
        statements.warnings(inputs, plan.state, found, outputs),
        statements.assumptions(inputs, plan.state, found),
        statements.method(inputs, plan.state, found),
        statements.sources(inputs, plan.state),
        tables.details(outputs),
        place.name if place else "",
        _stored(plan, chunks, found.climate),
    )


def _stored(plan: Plan, chunks: Chunks, climate: Climate) -> Parts:
    """The first years in full, for analyses of buildings. No wind was skipped in them."""
    parts = {"sector": "table"} | {kind: f"table {kind}" for kind in climate.kinds_kept}
    return {"annual_sector_floor_m_s": 0.0} | {
        f"annual_{name}_maxima_cm_s": np.concatenate([chunks.get(index, part) for index in table_runs(plan)])
        for name, part in parts.items()
    }


def _sector_rows(design_speeds: Rows, names: Sequence[str], centres: Sequence[float]) -> Rows:
    return [
        {"return_period": row["return_period"], "sector": name, "direction_deg": centres[at]}
        | {"speed_m_s": row["sector_m_s"][at]}
        | {
            f"{kind}_{end}_m_s": speed
            for kind in ("interval", "total_interval")
            for end, speed in zip(("low", "high"), row[f"sector_{kind}_m_s"][at], strict=True)
        }
        | ({"uniform_m_s": row["sector_uniform_m_s"][at]} if "uniform_m_s" in row else {})
        for row in design_speeds
        for at, name in enumerate(names)
    ]


def _gain_rows(climate: Climate, names: Sequence[str], centres: Sequence[float]) -> Rows | None:
    if (gains := climate.gains) is None:
        return None
    return [
        {"sector": name, "direction_deg": centres[at]}
        | {"typhoon_factor": round(float(gains.typhoon[at]), 4) if climate.typhoon else None}
        | {"synoptic_factor": round(float(gains.synoptic[at]), 4) if climate.synoptic else None}
        for at, name in enumerate(names)
    ]


def _headline(
    found: Answer, main: Mapping[str, Any], names: Sequence[str], place: Place | None, measured: str, code: str | None
) -> str:
    period, at = f"{main['return_period']:,g}-year", f" at {place.name}" if place else ""
    if not main["is_design_speed"]:
        return (
            f"This is no design speed: other winds must govern{at}, and none were given. Add a station's record of "
            f"ordinary storms, or take the local code's speed. The {period} speed from cyclones alone is only "
            f"{main['all_direction_m_s']:.1f} m/s, as a {measured}."
        )
    said = ""
    if code:
        said = (
            f"The {period} basic speed{at} is {main['basic_speed_m_s']:.1f} m/s (95% total interval "
            f"{interval(main['basic_total_interval_m_s'])}), as a {CODE_QUANTITY[code]}. "
        )
    kind = "typhoons" if found.climate.typhoon else "ordinary storms"
    said += (
        f"The {period} speed{'' if code else at}{'' if found.climate.is_mixed else f' from {kind} alone'} is "
        f"{main['all_direction_m_s']:.1f} m/s over all directions (95% total interval "
        f"{interval(main['total_interval_m_s'])}), as a {measured}."
    )
    if "uniform_m_s" in main:
        said += f" On flat, uniform ground it is {main['uniform_m_s']:.1f} m/s."
    speeds = main["sector_m_s"]
    weakest, strongest = (f"{speeds[i]:.1f} m/s ({names[i]})" for i in map(speeds.index, (min(speeds), max(speeds))))
    return said + (f" Sector speeds run from {weakest} to {strongest}." if len(speeds) > 1 else "")
