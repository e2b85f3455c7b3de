"""Velocity pressure by height."""

from withstand_analyses.core.analysis import Analysis, Output
from withstand_analyses.wind.pressure.inputs import RequestSchema
from withstand_analyses.wind.pressure.job import merge

ANALYSIS = Analysis(
    id="wind-pressure",
    title="Wind pressure",
    description="Velocity pressure by height to ASCE 7-98, beside the values of Thailand's B.E. 2522.",
    inputs=RequestSchema,
    outputs={
        "pressures": Output("table", "Pressures", "Kz and the velocity pressure at each height."),
        "factors": Output("object", "Factors", "Kzt, Kd and I."),
        "profile": Output("figure", "Pressure by height"),
    },
    example={"basic_speed_m_s": 40, "exposure": "B", "heights_m": [10, 20, 40, 60, 100]},
    merge=merge,
)
