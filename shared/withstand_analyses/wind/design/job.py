"""Plans a job as runs of years, and simulates one run."""

from dataclasses import asdict, dataclass

import numpy as np

from withstand.climate.design import find_cutoffs
from withstand.climate.laws import SectorLaws
from withstand.climate.mixing import Climate, Cutoffs, Gains, Tally, simulate
from withstand.errors import LimitError
from withstand.loads.directional import speed_scales
from withstand.terrain.ground import Ground
from withstand.typhoon.model import TyphoonModel
from withstand_analyses.core.analysis import Context, Inputs, Parts, Plan
from withstand_analyses.wind.common.terrain_inputs import ground_of
from withstand_analyses.wind.common.typhoon_inputs import Place
from withstand_analyses.wind.design import ordinary, typhoons

_WHOLE_YEARS, _MOST_WHOLE_YEARS, _WHOLE_YEARS_A_PERIOD = 100_000, 1_000_000, 200
_MOST_TABLE_YEARS = 200_000
_MOST_YEARS_A_RUN, _MOST_VALUES_A_RUN = 500_000, 8_000_000
# Work is counted in evaluations of the wind field, as if none were skipped: about 3 ns each.
_WORK_A_STORM, _WORK_A_SECTOR = 40, 3
_MOST_WORK_A_RUN, _MOST_WORK = 1.5e9, 6e11
_TRIAL, _RUNS, RESAMPLING = range(3)  # the job's random streams


@dataclass(frozen=True)
class Runs:
    """The job's years, cut into runs. The first few are kept whole; of the rest, only what is above the cut-offs."""

    climate: Climate
    seed: int
    years: list[int]
    whole: int
    cutoffs: Cutoffs

    @classmethod
    def of(cls, inputs: Inputs, plan: Plan) -> "Runs":
        state = plan.state
        return cls(
            climate_of(inputs, state), inputs["seed"], state["years"], state["whole"], Cutoffs(**state["cutoffs"])
        )

    def stream(self, index: int) -> np.random.SeedSequence:
        return np.random.SeedSequence(self.seed, spawn_key=(_RUNS, index))

    def simulate(self, index: int) -> Tally:
        table_years = max(_MOST_TABLE_YEARS - sum(self.years[:index]), 0)
        return simulate(
            self.climate, self.stream(index), self.years[index], self.cutoffs, index < self.whole, table_years
        )


def plan(inputs: Inputs, context: Context) -> Plan:
    context.progress(0, "Fitting the storm climate")
    source = typhoons.source_of(inputs, context) if inputs["typhoon"] else None
    state: Parts = {"typhoon": typhoons.prepare(inputs, context, source) if inputs["typhoon"] else None}
    source = source if state["typhoon"] else None
    state["synoptic"] = ordinary.prepare(inputs, context, source) if inputs["synoptic"] else None
    climate, periods = climate_of(inputs, state), inputs["return_periods"]
    years = _cut(inputs["years"], _work_a_year(climate), climate.sectors)
    whole_years = min(max(_WHOLE_YEARS, _WHOLE_YEARS_A_PERIOD * max(periods)), _MOST_WHOLE_YEARS)
    whole = min(int(np.searchsorted(np.cumsum(years), whole_years)) + 1, len(years))
    cutoffs = find_cutoffs(climate, np.random.SeedSequence(inputs["seed"], spawn_key=(_TRIAL,)), [*periods, 10])
    state |= {"years": years, "whole": whole, "cutoffs": asdict(cutoffs)}
    return Plan(len(years), state, f"Simulating {inputs['years']:,} years")


def run_chunk(inputs: Inputs, plan: Plan, index: int, _context: Context) -> Parts:
    return Runs.of(inputs, plan).simulate(index)


def table_runs(plan: Plan) -> list[int]:
    """The runs that hold a part of the stored table of years."""
    years = plan.state["years"]
    return [index for index in range(plan.state["whole"]) if sum(years[:index]) < _MOST_TABLE_YEARS]


def site_ground(inputs: Inputs) -> Ground:
    place = Place.of(inputs["site"]) if "site" in inputs else None
    return ground_of(inputs["terrain"], *((place.latitude, place.longitude) if place else ()))


def climate_of(inputs: Inputs, state: Parts) -> Climate:
    simulation = laws = gains = None
    if not (ground := site_ground(inputs)).is_uniform:
        gains = Gains(*(ground.design_gains(inputs["sectors"], cyclone) for cyclone in (True, False)))
    if typhoon := state["typhoon"]:
        simulation = typhoons.simulation_of(inputs, typhoon["model"] and TyphoonModel.from_dict(typhoon["model"]))
    if synoptic := state["synoptic"]:
        laws = SectorLaws(**synoptic["laws"]).scaled(gains.synoptic if gains else 1)
    scales = speed_scales(inputs["load_coefficients"]) if "load_coefficients" in inputs else None
    return Climate(inputs["sectors"], simulation, laws, scales, gains)


def _work_a_year(climate: Climate) -> float:
    work = float(_WORK_A_SECTOR * climate.sectors)
    if typhoon := climate.typhoon:
        work += typhoon.steps_per_year() + typhoon.storms_per_year * (_WORK_A_STORM + climate.sectors)
    return work


def _cut(years: int, work_a_year: float, sectors: int) -> list[int]:
    """The years of each run. The return periods play no part, so that asking for another changes no number."""
    if years * work_a_year > _MOST_WORK:
        raise LimitError(
            f"With this rate of storms, circle and time step, a job can simulate {int(_MOST_WORK / work_a_year):,} "
            "years at most.",
            field="years",
        )
    longest = min(int(_MOST_WORK_A_RUN / work_a_year), _MOST_YEARS_A_RUN, _MOST_VALUES_A_RUN // sectors)

    def pieces(total: int, usual: int) -> list[int]:
        count = 2 * -(-total // (2 * min(usual, longest)))  # an even number, for workers to share
        return [(total + index) // count for index in range(count) if (total + index) // count]

    first = min(years, _WHOLE_YEARS)
    return pieces(first, _WHOLE_YEARS // 2) + pieces(years - first, max(years // 16, 225_000))
