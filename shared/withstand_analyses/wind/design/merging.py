"""From the runs' counts to design speeds, with their intervals."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from withstand.climate.design import Curve, CutOffTooHigh, SectorSpeeds, Tails
from withstand.climate.laws import SectorLaws
from withstand.climate.levels import BANDS
from withstand.climate.mixing import Climate, Cutoffs
from withstand.climate.resampling import RESAMPLES, Resampling
from withstand.errors import InputError
from withstand.loads.directional import directional_load
from withstand.terrain.ground import LEAST_GAIN
from withstand.typhoon.hindcast import resampled_years
from withstand.typhoon.model_error import total_interval_m_s
from withstand_analyses.core.analysis import Chunks, Context, Inputs, Plan
from withstand_analyses.wind.design.job import RESAMPLING, Runs

_CURVE_PERIODS = (1.1, 1.5, 2, 3, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000, 100_000)
_IMPOSSIBLE_M_S = 200

Rows = list[dict[str, Any]]


@dataclass(frozen=True)
class Answer:
    climate: Climate
    curves: dict[str, Curve]  # mixed, and those of typhoon, synoptic, load and uniform that the job has
    design_speeds: Rows
    hazard: Rows
    loads: Rows | None
    interval_basis: str  # "record", or "monte carlo" where the climate rests on no record


def answer(inputs: Inputs, plan: Plan, chunks: Chunks, context: Context) -> Answer:
    runs = Runs.of(inputs, plan)
    resampling = _resampling(inputs, runs, plan, chunks)
    try:
        return _answer(inputs, runs, chunks.each, resampling)
    except CutOffTooHigh:
        # The trial's margin makes this all but impossible. The same storms are drawn again, with nothing cut off.
        uncut = replace(runs, cutoffs=Cutoffs.none(runs.climate))

        def again(name: str) -> Iterator[Any]:
            for index in range(len(uncut.years)):
                context.progress(index / len(uncut.years), "Counting the years again, in full")
                yield uncut.simulate(index)[name]

        return _answer(inputs, uncut, again, resampling)


def _answer(inputs: Inputs, runs: Runs, each: Callable[[str], Iterator[Any]], resampling: Resampling) -> Answer:
    climate, years, periods = runs.climate, inputs["years"], inputs["return_periods"]
    curves = Curve.merged(each("curves"), runs.whole, years, runs.cutoffs.curves)
    tails = {
        name: Tails.merged(partial(each, f"tails {name}"), years, cutoffs)
        for name, cutoffs in runs.cutoffs.tails.items()
    }
    if not climate.is_mixed:
        kind = "typhoon" if climate.typhoon else "synoptic"
        curves[kind], tails[kind] = curves["mixed"], tails["mixed"]

    by_sector = [tails["mixed"].design_speeds(period) for period in periods]
    if max(found.speeds_m_s.max() for found in by_sector) > _IMPOSSIBLE_M_S:
        raise InputError(
            f"These inputs give design speeds over {_IMPOSSIBLE_M_S} m/s. Check their units and exponents."
        )
    longest = max(*periods, min(1000, years / 100))
    shown = sorted({*periods, *(period for period in _CURVE_PERIODS if period <= longest)})
    overall = _curve_rows(curves["mixed"], shown, resampling, climate.sectors)
    hazard = [
        {"return_period": _tidy(period), "all_direction_m_s": speed, "interval_m_s": interval}
        | {f"{kind}_only_m_s": _speed(curves.get(kind), period, period in periods) for kind in ("typhoon", "synoptic")}
        | _gammas(climate, tails, period, period in periods or 10 <= period <= years / 1000)
        | {"total_interval_m_s": total}
        for period, (speed, interval, total) in zip(shown, overall, strict=True)
    ]
    design_speeds = []
    for period, found, intervals, totals in zip(
        periods, by_sector, *_sector_intervals(by_sector, resampling), strict=True
    ):
        row = hazard[shown.index(period)]
        design_speeds.append(
            {name: row[name] for name in ("return_period", "all_direction_m_s", "interval_m_s")}
            | {"sector_m_s": _rounded(found.speeds_m_s), "sector_interval_m_s": _rounded(intervals)}
            | {name: value for name, value in row.items() if name != "total_interval_m_s"}
            | {"monte_carlo_error_m_s": _rounded(curves["mixed"].design_speed(period)[1])}
            | {"sector_monte_carlo_error_m_s": _rounded(found.errors_m_s), "sector_probability": found.probability}
            | {"total_interval_m_s": row["total_interval_m_s"], "sector_total_interval_m_s": _rounded(totals)}
        )
        if climate.gains:
            design_speeds[-1] |= _beside_uniform(design_speeds[-1], curves["uniform"], tails["uniform"])
    loads = _loads(inputs, curves, resampling) if "load" in curves else None
    return Answer(climate, curves, design_speeds, hazard, loads, "record" if _has_record(resampling) else "monte carlo")


def _beside_uniform(row: dict[str, Any], curve: Curve, tails: Tails) -> dict[str, Any]:
    """The gains hold every year's speeds to the floor. Ranking two kinds of storm together can still dip just under."""
    period = row["return_period"]
    overall, by_sector = curve.design_speed(period)[0], tails.design_speeds(period).speeds_m_s
    floors = np.ceil(1000 * LEAST_GAIN * np.round([overall, *by_sector], 3)) / 1000
    held, *sectors = np.maximum([row["all_direction_m_s"], *row["sector_m_s"]], floors).tolist()
    uniform = {"uniform_m_s": _rounded(overall), "sector_uniform_m_s": _rounded(by_sector)}
    return {"all_direction_m_s": held, "sector_m_s": sectors} | uniform


def _has_record(resampling: Resampling) -> bool:
    return resampling.weights is not None or resampling.laws is not None


def _resampling(inputs: Inputs, runs: Runs, plan: Plan, chunks: Chunks) -> Resampling:
    climate, storms, weights, laws = runs.climate, None, None, None
    if typhoon := climate.typhoon:
        storms = np.zeros((typhoon.lineages, climate.sectors + len(climate.scales), BANDS))
        for index in range(runs.whole):
            cells, counts = chunks.get(index, "storms")
            storms.reshape(-1)[cells] += counts / sum(runs.years[: runs.whole])
        given = {"rate_per_year", "pressure_deficit_hpa"} <= set(inputs["typhoon"]["parameters"])
        if typhoon.model and not given:
            random = np.random.default_rng(np.random.SeedSequence(runs.seed, spawn_key=(RESAMPLING,)))
            weights = typhoon.lineage_weights(resampled_years(len(typhoon.model.years), RESAMPLES, random))
    if climate.synoptic and plan.state["synoptic"]["resampled"]:
        laws = SectorLaws(**plan.state["synoptic"]["resampled"]).scaled(climate.gains.synoptic if climate.gains else 1)
    return Resampling(climate, storms, weights, laws)


def _curve_rows(curve: Curve, periods: list[float], resampling: Resampling, column: int) -> list[Any]:
    """The speed, its interval and its total interval at each return period."""
    speeds, errors = np.array([(curve.speed_m_s(period), curve.error_m_s(period)) for period in periods]).T
    intervals = _intervals(resampling, column, 1 - 1 / np.array(periods), speeds, errors)
    return list(zip(_rounded(speeds), *_rounded(intervals), strict=True))


def _sector_intervals(by_period: list[SectorSpeeds], resampling: Resampling) -> NDArray[np.float64]:
    """`[the record's or the total, return period, sector, 2]`"""
    speeds, errors = np.transpose([(found.speeds_m_s, found.errors_m_s) for found in by_period], (1, 2, 0))
    probabilities = np.array([found.probability for found in by_period])
    return np.stack([_intervals(resampling, at, probabilities, speeds[at], errors[at]) for at in range(len(speeds))], 2)


def _intervals(
    resampling: Resampling, column: int, probabilities: NDArray, speeds: NDArray, errors: NDArray
) -> NDArray:
    """The record's, and the total."""
    has_record = _has_record(resampling)
    record = resampling.intervals_m_s(column, probabilities, speeds) if has_record else _monte_carlo(speeds, errors)
    model = resampling.model_intervals_m_s(column, probabilities, speeds)
    return np.array([record, total_interval_m_s(speeds, record, model)])


def _monte_carlo(speeds: NDArray, errors: NDArray) -> NDArray[np.float64]:
    return np.stack([np.maximum(speeds - 1.96 * errors, 0), speeds + 1.96 * errors], axis=-1)


def _speed(curve: Curve | None, period: float, is_asked: bool) -> float | None:
    if curve is None:
        return None
    return _rounded(curve.design_speed(period)[0] if is_asked else curve.speed_m_s(period))


def _gammas(climate: Climate, tails: dict[str, Tails], period: float, wanted: bool) -> dict[str, float | None]:
    gammas = {
        kind: tails[kind].gamma(period) if wanted and kind in tails else None
        for kind in ("mixed", "typhoon", "synoptic")
    }
    if wanted and climate.is_mixed and climate.sectors > 1:
        gammas["synoptic"] = 1.0  # its sectors are drawn independently
    return {"gamma" if kind == "mixed" else f"{kind}_gamma": _rounded(value) for kind, value in gammas.items()}


def _loads(inputs: Inputs, curves: dict[str, Curve], resampling: Resampling) -> Rows:
    periods, rows = inputs["return_periods"], []
    load_at = partial(directional_load, inputs["load_coefficients"], air_density_kg_m3=inputs["air_density_kg_m3"])
    spreads = _curve_rows(curves["load"], periods, resampling, inputs["sectors"] + 1)
    for period, (_, *intervals) in zip(periods, spreads, strict=True):
        equivalent, overall = (curves[name].design_speed(period)[0] for name in ("load", "mixed"))
        load = load_at(equivalent, overall)
        bounds, total = ([load_at(speed, overall).load_pa for speed in ends] for ends in intervals)
        rows.append(
            {
                "return_period": _tidy(period),
                "load_pa": load.load_pa,
                "interval_pa": [min(bounds[0], load.load_pa), max(bounds[1], load.load_pa)],
                "worst_case_pa": load.worst_case_pa,
                "directionality_factor": load.directionality_factor,
                "total_interval_pa": [min(total[0], load.load_pa), max(total[1], load.load_pa)],
            }
        )
    return rows


def _tidy(period: float) -> float:
    return int(period) if period == int(period) else period


def _rounded(values: Any) -> Any:
    return None if values is None else np.round(values, 3).tolist()
