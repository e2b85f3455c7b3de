"""How fragile each bridge is, and which retrofits pay."""

from withstand_analyses.bridges.common.results import STOCK_OUTPUTS
from withstand_analyses.bridges.fragility.inputs import FragilityInputs, check
from withstand_analyses.bridges.fragility.job import extend_plan, merge, plan, run_chunk
from withstand_analyses.core.analysis import Analysis, Output

ANALYSIS = Analysis(
    id="bridge-fragility",
    title="Bridge fragility",
    description="Each bridge's chance of damage and closure, parameter sweeps, and the best retrofits.",
    inputs=FragilityInputs,
    outputs={
        "damage": Output(
            "table", "Damage", "Each bridge as it stands, at each intensity. States run from none to complete."
        ),
        "bridges": Output("table", "Bridges", "Most fragile first: each one's class, corrected medians and defaults."),
        "totals": Output("table", "Totals", "The whole inventory at each intensity."),
        "retrofits": Output("table", "Retrofits", "Seismic retrofits and scour repairs, by the expected loss saved."),
        "sweep": Output("table", "Sweep", "Each bridge at each intensity, in each case of the sweep."),
        "sweep_totals": Output("table", "Totals of the sweep", "The whole inventory, in each case."),
        "curves": Output("figure", "Fragility curves", "For whole bridges, under shaking alone."),
        **STOCK_OUTPUTS,
    },
    example={
        "bridges": [
            {"id": "three-span", "class": "HWB7C", "spans": 3, "units": 1, "design_pga_g": 0.208, "soil_factor": 1},
            {"id": "viaduct", "class": "HWB2S", "spans": 27, "units": 9, "design_pga_g": 0.28, "soil_factor": 1.25},
        ],
        "sweep": {"retrofitted": [False, True], "scour_depth_m": [0, 2, 4]},
    },
    plan=plan,
    run_chunk=run_chunk,
    extend_plan=extend_plan,
    merge=merge,
    check=check,
)
