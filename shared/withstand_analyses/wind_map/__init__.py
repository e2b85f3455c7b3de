"""A map of wind speeds, from stations or from typhoon simulation."""

import json
from pathlib import Path

from withstand_analyses.core.analysis import Analysis, Chunks, Context, Inputs, Output, Parts, Plan, Result
from withstand_analyses.wind_map import from_stations, from_typhoons
from withstand_analyses.wind_map.inputs import MapInputs, check
from withstand_analyses.wind_map.results import result


def plan(inputs: Inputs, _context: Context) -> Plan:
    return from_stations.plan(inputs) if "stations" in inputs else from_typhoons.plan(inputs)


def run_chunk(inputs: Inputs, _plan: Plan, index: int, context: Context) -> Parts:
    run = from_stations.run_chunk if "stations" in inputs else from_typhoons.run_chunk
    return run(inputs, index, context)


def merge(inputs: Inputs, _plan: Plan, chunks: Chunks, context: Context) -> Result:
    if "stations" in inputs:
        return result(inputs, from_stations.mapped(inputs, chunks, context))
    return result(inputs, from_typhoons.mapped(inputs, chunks))


ANALYSIS = Analysis(
    id="wind-map",
    title="Wind map",
    description="A map of the speed of one return period, from many stations or from typhoon simulation over a grid.",
    inputs=MapInputs,
    outputs={
        "points": Output("table", "Points", "Each station, or each simulated node, with its speed and interval."),
        "grid": Output("table", "Grid", "The speed at each node that has one."),
        "surface": Output("object", "Surface", "What the map shows, how it was made, and its error."),
        "contours": Output("geojson", "Contours", "Lines of equal speed."),
        "map": Output("figure", "Map"),
    },
    example=json.loads(Path(__file__).with_name("thailand.json").read_text(encoding="utf-8")),
    check=check,
    plan=plan,
    run_chunk=run_chunk,
    merge=merge,
)
