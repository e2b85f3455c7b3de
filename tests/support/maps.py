"""A published map of any size, without the job that would make it."""

from withstand_analyses.wind.common.publishing import Values, speed_column
from withstand_jobs import publications

STEP_DEG = 0.01
PERIODS = [50, 10, 20, 25, 100, 200, 300, 500, 700, 1000]


def publish_map(database, name, speed_m_s, side=2, job="job"):
    """`side` nodes each way from 20 N, 120 E. Each of PERIODS has 1 m/s more than the one before."""
    surface = {"return_period": PERIODS[0], "step_deg": STEP_DEG}
    speeds = {speed_column(surface, period): speed_m_s + index for index, period in enumerate(PERIODS)}
    rows = [
        {"latitude": 20 + north * STEP_DEG, "longitude": 120 + east * STEP_DEG, **speeds}
        for north in range(side)
        for east in range(side)
    ]
    about = {
        "kind": "map",
        "quantity": "10-minute mean at 10 m",
        "return_periods": PERIODS,
        "surface": surface,
        "warnings": [],
        "provenance": {"process": "wind-map", "version": "0.3.0", "seed": 0, "datasets": []},
    }
    return publications.publish(database, "", name, job, Values(about, rows, 19, 30), b"")[0]
