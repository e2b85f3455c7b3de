"""What one earthquake does to an inventory of bridges."""

from withstand_analyses.bridges.common.example import SYNTHETIC_BRIDGES
from withstand_analyses.bridges.common.kernels import warm
from withstand_analyses.bridges.common.results import LOSS_OUTPUTS, STATION_OUTPUTS, STOCK_OUTPUTS
from withstand_analyses.bridges.scenario.inputs import ScenarioInputs, check
from withstand_analyses.bridges.scenario.job import merge, plan, run_chunk
from withstand_analyses.core.analysis import Analysis, Output

ANALYSIS = Analysis(
    id="bridge-scenario",
    title="Bridges in an earthquake",
    description="Damage, closures, repair cost and time from one earthquake: a source, a fault trace or a ShakeMap.",
    inputs=ScenarioInputs,
    outputs={
        **LOSS_OUTPUTS,
        "spread": Output("table", "Spread of the totals", "From the Monte Carlo, if it was asked for."),
        "source": Output("object", "Source", "The rupture as it was modelled."),
        "map": Output(
            "figure", "Map", "Each bridge's priority for inspection. Numbers are ranks, shown where there is room."
        ),
        **STATION_OUTPUTS,
        **STOCK_OUTPUTS,
    },
    example={
        "bridges": SYNTHETIC_BRIDGES,
        "earthquake": {
            "magnitude": 6.8,
            "scale": "ML",
            "latitude": 23.9,
            "longitude": 120.75,
            "depth_km": 8,
            "strike_deg": 5,
        },
    },
    plan=plan,
    run_chunk=run_chunk,
    merge=merge,
    check=check,
    warm=warm,
)
