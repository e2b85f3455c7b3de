"""A map of wind speeds, from stations or from typhoon simulation."""

import json
from pathlib import Path

from withstand_analyses.core.analysis import Analysis, Output
from withstand_analyses.wind.common import track_sources
from withstand_analyses.wind.map import geotiff
from withstand_analyses.wind.map.inputs import RequestSchema, check
from withstand_analyses.wind.map.job import extend_plan, merge, plan, run_chunk

ANALYSIS = Analysis(
    id="wind-map",
    title="Wind map",
    description="A map of wind speeds by return period, from many stations or from typhoon simulation over a grid.",
    inputs=RequestSchema,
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
