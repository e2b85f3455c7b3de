"""A design-wind job by the plain definition: float64 winds, no step skipped, and every year ranked."""

import numpy as np
from scipy.stats import rankdata

from withstand.climate.levels import level_of, speed_m_s
from withstand.climate.mixing import year_tables
from withstand_analyses.core.records import as_record
from withstand_analyses.core.validation import load_inputs
from withstand_analyses.local import Local
from withstand_analyses.wind.design import ANALYSIS
from withstand_analyses.wind.design.inputs import Request
from withstand_analyses.wind.design.state import Runs, State


def every_year(given, tuned):
    """The job's own years by sectors."""
    inputs = load_inputs(ANALYSIS, given)
    runs = Runs.of(as_record(Request, inputs), as_record(State, ANALYSIS.plan(inputs, Local()).state))
    batches = (year_tables(runs.climate, runs.stream(i), years, 0.0, tuned) for i, years in enumerate(runs.years))
    return np.concatenate([tables["mixed"] for batch in batches for tables, _, _ in batch])


def by_the_paper(table, period):
    """Sector speeds, and the chance that each holds."""
    years = len(table)
    highest = np.sort(rankdata(table, "min", axis=0).max(axis=1))
    rank = highest[round((years + 1) * (1 - 1 / period)) - 1]
    return np.sort(table, axis=0)[rank - 1], rank / (years + 1)


def design_speeds_by_definition(given, tuned=False):
    """For each return period: the all-direction speed, then the sectors'.

    If `tuned`, from the job's own winds counted in its own levels, so that only what it cuts off could differ.
    """
    table, periods = every_year(given, tuned), given.get("return_periods", [10, 50, 100])
    table = speed_m_s(level_of(table)) if tuned else table
    overall = table.max(axis=1, keepdims=True)
    return np.array([[*by_the_paper(overall, period)[0], *by_the_paper(table, period)[0]] for period in periods])
