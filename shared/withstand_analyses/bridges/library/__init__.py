"""Scenarios run beforehand, so that an earthquake's report is answered at once."""

from withstand_analyses.bridges.common.example import SYNTHETIC_LIBRARY_INPUTS
from withstand_analyses.bridges.common.kernels import warm
from withstand_analyses.bridges.common.results import STOCK_OUTPUTS
from withstand_analyses.bridges.library.inputs import LibraryInputs, check
from withstand_analyses.bridges.library.job import merge, plan, run_chunk
from withstand_analyses.core.analysis import Analysis, Output

ANALYSIS = Analysis(
    id="bridge-library",
    title="Bridge scenario library",
    description="A grid of earthquakes run beforehand, from which an early estimate says which bridges to "
    "inspect first. With a catalogue, each bridge's annual risk.",
    inputs=LibraryInputs,
    outputs={
        "scenarios": Output("table", "Scenarios", "Each scenario, with its totals over the bridges."),
        "annual_risk": Output("table", "Annual risk", "With a catalogue: each bridge's rates and expected loss."),
        "annual_totals": Output("object", "Annual totals", "With a catalogue: the events used, and the sums."),
        "map": Output("figure", "Map", "The bridges that the worst scenario at each epicentre would interrupt."),
        **STOCK_OUTPUTS,
    },
    example=SYNTHETIC_LIBRARY_INPUTS,
    plan=plan,
    run_chunk=run_chunk,
    merge=merge,
    check=check,
    warm=warm,
    keeps_chunks=True,
)
