"""An estimate's result."""

from dataclasses import replace

from withstand.earthquakes.sources import Earthquake
from withstand_analyses.bridges import library as bridge_library
from withstand_analyses.bridges.common import findings, ground_notes, notes
from withstand_analyses.bridges.common.maps import scenario_map
from withstand_analyses.bridges.estimate.inputs import EXAMPLE_LIBRARY
from withstand_analyses.bridges.library.estimate import estimated
from withstand_analyses.bridges.library.request import read_request
from withstand_analyses.bridges.library.storage import Library
from withstand_analyses.core.analysis import Chunks, Context, Inputs, Plan, Result
from withstand_analyses.local import Local


def merge(inputs: Inputs, _plan: Plan, _chunks: Chunks, context: Context) -> Result:
    is_example = inputs["library"] == EXAMPLE_LIBRARY
    job = (
        Local().run("bridge-library", bridge_library.ANALYSIS.example) if is_example else context.job(inputs["library"])
    )
    kept = Library.opened(job)
    request = read_request(inputs, kept.grid.scale)
    found = estimated(kept, request)
    overview, event = found.overview(), request.event
    listed = findings.inspection_list(found.losses, overview["by_office"])
    if request.office is not None:
        listed = [row for row in listed if row["office"] == request.office]
    point = Earthquake(event.magnitude, event.latitude, event.longitude, event.depth_km)
    title = (
        f"{event.magnitude.scale} {event.magnitude.value:g}, {request.report.get('origin_time') or 'early estimate'}"
    )
    # Those of the library's own result are added to every job that builds on it.
    inherited = () if is_example else job.output("warnings")
    result = Result(
        outputs=overview
        | {
            "damage": found.rows(),
            "inspection_list": listed,
            "recordings": found.correction.rows(),
            "map": scenario_map(found.losses, title, point, None, found.correction, bool(found.alerts)),
        },
        headline=found.headline,
        summary=findings.summary_tables(found.losses, overview["by_office"], found.correction.statement()),
        warnings=[each for each in found.warnings if each not in inherited],
        assumptions=found.assumptions,
        method=[
            "The median shaking at each bridge is interpolated between the library's scenarios around the earthquake."
            if found.scenarios
            else "The earthquake is beyond the library's scenarios, so its shaking is computed by their ground model.",
            *([notes.CONDITIONING_METHOD] if found.correction.used.any() else []),
            notes.fragility_method(kept.about["model"]),
        ],
        sources=(*notes.SOURCES, *ground_notes.sources(kept.ground)),
        details=findings.detail_tables(listed, overview["by_route"], found.totals),
        subject=kept.about["subject"],
    )
    return replace(result, headline=f"Made-up bridges, as an example. {result.headline}") if is_example else result
