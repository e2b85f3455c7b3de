"""What an estimate's job takes: a library, and what the estimate route takes."""

from withstand_analyses.bridges.common.inputs import priority_rule
from withstand_analyses.bridges.library.prediction import neighbours
from withstand_analyses.bridges.library.request import EstimateBody, read_request
from withstand_analyses.bridges.library.storage import Library
from withstand_analyses.core.analysis import Context, Inputs
from withstand_analyses.core.fields import InputSchema, choice, either, finished_job

EXAMPLE_LIBRARY = "synthetic-example"


class _LibraryInput(InputSchema):
    library = either(
        "A finished bridge-library job.",
        finished_job("The library.", ["bridge-library"]),
        choice("To try it out: five made-up bridges in central Taiwan.", [EXAMPLE_LIBRARY]),
        required=True,
    )


class EstimateInputs(_LibraryInput, EstimateBody):
    """The order of the bases puts the library first in the form."""


def check(inputs: Inputs, context: Context) -> None:
    if inputs["library"] == EXAMPLE_LIBRARY:
        read_request(inputs, "ML")
        return
    kept = Library.opened(context.job(inputs["library"]))
    request = read_request(inputs, kept.grid.scale)
    neighbours(kept, request)
    priority_rule(kept.about["priority"], request.priority)
