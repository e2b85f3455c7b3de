"""The steps of a job. Each kind of map has its own, and they end in the same outputs."""

import numpy as np

from withstand.surfaces.contours import contour_features
from withstand_analyses.core.analysis import Chunks, Context, Inputs, Parts, Plan, Result
from withstand_analyses.core.display import facts
from withstand_analyses.core.records import as_record
from withstand_analyses.wind.common.publishing import MAP_HEIGHT
from withstand_analyses.wind.map import figures, from_stations, from_typhoons, messages, results
from withstand_analyses.wind.map.geotiff import geotiff
from withstand_analyses.wind.map.inputs import Request


def plan(inputs: Inputs, context: Context) -> Plan:
    request = as_record(Request, inputs)
    if request.typhoon:
        return from_typhoons.plan(request, request.typhoon, context)
    return from_stations.plan(request)


def run_chunk(inputs: Inputs, plan: Plan, index: int, context: Context) -> Parts:
    request = as_record(Request, inputs)
    if request.typhoon:
        return from_typhoons.run_chunk(request, request.typhoon, plan, index, context)
    return from_stations.run_chunk(request, plan, index, context)


def extend_plan(inputs: Inputs, plan: Plan, chunks: Chunks, context: Context) -> Plan | None:
    request = as_record(Request, inputs)
    if request.typhoon:
        return None
    return from_stations.extend_plan(request, plan, chunks, context)


def merge(inputs: Inputs, plan: Plan, chunks: Chunks, _context: Context) -> Result:
    request = as_record(Request, inputs)
    if request.typhoon:
        mapped = from_typhoons.mapped(request, request.typhoon, plan, chunks)
    else:
        mapped = from_stations.mapped(request, plan, chunks)
    surface = results.surface(request, mapped)
    levels = results.contour_levels(request, mapped)
    values = mapped.on_lattice(mapped.layers[request.return_period].node_m_s)
    weak = mapped.on_lattice(mapped.is_weak)
    by_period = {period: layer.node_m_s for period, layer in mapped.layers.items()}
    return Result(
        outputs={
            "points": results.point_rows(mapped),
            "grid": results.grid_rows(request, mapped),
            "surface": surface,
            "contours": contour_features(mapped.lattice, np.where(weak, np.nan, values), levels, "speed_m_s"),
            "map": figures.picture(request, mapped, levels),
            "geotiff": geotiff(mapped.lattice, by_period, mapped.quantity, weak),
            "tracks": mapped.tracks,
        },
        headline=messages.headline(request, mapped),
        summary=[facts("The map", {name: value for name, value in surface.items() if value is not None})],
        warnings=[*messages.note_cautions(request), *mapped.cautions],
        assumptions=mapped.assumptions,
        method=mapped.method,
        sources=mapped.sources,
        details=mapped.details,
        subject=request.title,
        stored={MAP_HEIGHT: mapped.height_m},
    )
