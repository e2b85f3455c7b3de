"""A map of wind speeds, from stations or from typhoon simulation."""

import json
from pathlib import Path

from withstand_analyses.core.analysis import Analysis, Chunks, Context, Inputs, Output, Parts, Plan, Result
from withstand_analyses.wind.common import track_sources
from withstand_analyses.wind.map import from_stations, from_typhoons, geotiff
from withstand_analyses.wind.map.inputs import MapInputs, check
from withstand_analyses.wind.map.results import result


def plan(inputs: Inputs, context: Context) -> Plan:
    return from_stations.plan(inputs) if "stations" in inputs else from_typhoons.plan(inputs, context)


def run_chunk(inputs: Inputs, plan: Plan, index: int, context: Context) -> Parts:
    if "stations" in inputs:
        return from_stations.run_chunk(inputs, plan, index, context)
    return from_typhoons.run_chunk(inputs, plan, index, context)


def extend_plan(inputs: Inputs, plan: Plan, chunks: Chunks, context: Context) -> Plan | None:
    return from_stations.extend_plan(inputs, plan, chunks, context) if "stations" in inputs else None


def merge(inputs: Inputs, plan: Plan, chunks: Chunks, context: Context) -> Result:
    if "stations" in inputs:
        return result(inputs, from_stations.maps(inputs, plan, chunks))
    each = {period: inputs | {"return_period": period} for period in inputs["return_periods"]}
    nodes, count = [node for part in chunks.each("nodes") for node in part], len(plan.state["nodes"])
    nodes = from_typhoons.with_speed(inputs, nodes)
    return result(inputs, {period: from_typhoons.mapped(own, nodes, count) for period, own in each.items()})


ANALYSIS = Analysis(
    id="wind-map",
    title="Wind map",
    description="A map of wind speeds by return period, from many stations or from typhoon simulation over a grid.",
    inputs=MapInputs,
    outputs={
        "points": Output("table", "Points", "Each station, or each simulated node, with its speed and interval."),
        "grid": Output("table", "Grid", "The speed at each node that has one."),
        "surface": Output("object", "Surface", "What the map shows, how it was made, and its error."),
        "contours": Output("geojson", "Contours", "Lines of equal speed."),
        "map": Output("figure", "Map", leads=True),
        "geotiff": Output("file", "GeoTIFF", "The grid, with a band for each return period.", geotiff.MEDIA_TYPE),
        "tracks": track_sources.OUTPUT,
    },
    example=json.loads(Path(__file__).with_name("thailand.json").read_text(encoding="utf-8")),
    check=check,
    plan=plan,
    run_chunk=run_chunk,
    extend_plan=extend_plan,
    merge=merge,
)
