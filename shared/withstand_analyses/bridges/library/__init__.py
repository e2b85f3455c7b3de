"""Scenarios run beforehand, so that an earthquake's report is answered at once."""

from withstand_analyses.bridges.common.example import SYNTHETIC_BRIDGES
from withstand_analyses.bridges.common.kernels import warm
from withstand_analyses.bridges.common.notes import SHARED_OUTPUTS
from withstand_analyses.bridges.library.chunks import plan, run_chunk
from withstand_analyses.bridges.library.inputs import LibraryInputs, check
from withstand_analyses.bridges.library.job import merge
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
        **SHARED_OUTPUTS,
    },
    example={
        "bridges": SYNTHETIC_BRIDGES,
        "grid": {"bbox": [120.4, 23.6, 121.0, 24.2], "step_deg": 0.1},
        "magnitudes": [5, 5.5, 6, 6.5, 7],
    },
    plan=plan,
    run_chunk=run_chunk,
    merge=merge,
    check=check,
    warm=warm,
    keeps_chunks=True,
)
