"""The job is one quick step."""

from withstand_analyses.common.sources import THAI_WIND_MAP
from withstand_analyses.core.analysis import Chunks, Context, Inputs, Plan, Result
from withstand_analyses.core.display import facts
from withstand_analyses.core.records import as_record
from withstand_analyses.wind.pressure import figures, messages, results
from withstand_analyses.wind.pressure.inputs import Request


def merge(inputs: Inputs, _plan: Plan, _chunks: Chunks, _context: Context) -> Result:
    request = as_record(Request, inputs)
    rows = [results.pressure_row(request, height_m) for height_m in request.heights_m]
    factors = results.factors_of(request)
    profile = figures.profile(results.curve(request), request.exposure)
    return Result(
        outputs={"pressures": rows, "factors": factors, "profile": profile},
        headline=messages.headline(request, rows),
        summary=[results.table(rows)],
        warnings=messages.cautions(request),
        assumptions=messages.assumptions(request),
        method=[messages.METHOD],
        sources=[THAI_WIND_MAP],
        details=[facts("Factors", factors)],
    )
