from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.cyclones import many_tracks
from tests.support.definition import by_the_paper
from withstand.climate import counting, levels
from withstand.climate.design import Curve, CutOffTooHigh, Tails
from withstand.climate.laws import SectorLaws
from withstand.climate.mixing import Climate, Cutoffs, simulate
from withstand.climate.record_check import check_record, single_gumbel_m_s
from withstand.climate.resampling import RESAMPLES, Resampling
from withstand.typhoon.hindcast import resampled_years
from withstand.typhoon.model import Passages, fit_model
from withstand.typhoon.simulation import Simulation, return_levels


def tails_of(table, cutoff_m_s=0.0):
    cutoffs = np.full(table.shape[1], levels.level_of(cutoff_m_s))
    lowest = levels.lower_edge_m_s(np.maximum(cutoffs, 1)).astype(np.float32)
    parts = [counting.tail_entries(part, lowest) for part in np.array_split(table.astype(np.float32), 3)]
    return Tails.merged(parts.copy, len(table), cutoffs)


def whole_tally(climate, years):
    return simulate(climate, np.random.SeedSequence(0), years, Cutoffs.none(climate), whole=True)


@given(st.floats(0.0078125 * 1.001, 511, width=64))
def test_a_level_keeps_a_speed_to_a_hundredth_of_a_percent(speed):
    assert levels.speed_m_s(levels.level_of(speed)) == pytest.approx(speed, rel=1.3e-4)


@given(st.integers(0, 100), st.integers(1, 9), st.floats(1.05, 200), st.floats(0, 0.995), st.floats(0, 30))
def test_merged_tails_give_the_papers_ranks_or_say_that_they_cannot(seed, sectors, period, calm_share, cutoff):
    random = np.random.default_rng(seed)
    table = np.abs(random.gumbel(10, 2, (2000, 1)) + random.gumbel(2, 2, (2000, sectors)))
    table = levels.speed_m_s(levels.level_of(table * (random.random(table.shape) >= calm_share)))
    speeds, probability = by_the_paper(table, period)
    found = tails_of(table).design_speeds(period)
    assert (found.speeds_m_s.tolist(), found.probability) == (speeds.tolist(), probability)
    try:
        assert tails_of(table, cutoff).design_speeds(period).speeds_m_s.tolist() == speeds.tolist()
    except CutOffTooHigh:
        assert speeds.min() < cutoff


def test_sectors_that_move_as_one_have_gamma_zero():
    table = np.random.default_rng(0).gumbel(15, 2, (50_000, 1)) * [1, 0.8, 1.3]
    assert tails_of(table).gamma(50) == pytest.approx(0, abs=0.01)


def test_a_curve_refuses_a_design_speed_below_its_cut_off_but_still_draws_it():
    counts = [levels.level_of(np.arange(1.0, 100)), np.ones(99)]
    top = [values[90:] for values in counts]
    curve = Curve.merged([{"mixed": counts}, {"mixed": top}], 1, 198, {"mixed": int(counts[0][90])})["mixed"]
    assert curve.design_speed(20)[0] == pytest.approx(95, rel=1e-3)
    assert curve.speed_m_s(2) == pytest.approx(50, rel=1e-3)
    with pytest.raises(CutOffTooHigh):
        curve.design_speed(2)


@pytest.mark.parametrize("exponent", [[1, 1], [2, 2], [0.8, 3]])
def test_ordinary_storms_follow_their_law(exponent):
    w = np.array(exponent, dtype=float)
    drawn = SectorLaws(np.array([15.0, 20]), np.array([2.0, 8]), w).draw(np.random.default_rng(0), 200_001)
    expected = (np.array([15, 20]) ** w + np.array([2, 8]) ** w * -np.log(-np.log(0.98))) ** (1 / w)
    assert np.quantile(drawn, 0.98, axis=0) == pytest.approx(expected, rel=0.005)


def test_records_drawn_from_the_climate_fall_inside_the_bounds_95_times_in_100():
    climate = Climate(1, synoptic=SectorLaws(np.array([20.0]), np.array([2.0]), np.ones(1)))
    curve = Curve.merged([whole_tally(climate, 200_000)["curves"]], 1, 200_000, {"mixed": 0})["mixed"]
    records = np.random.default_rng(0).gumbel(20 - 2 * np.log(12), 2, (150, 240))  # 20 years of monthly maxima
    assert np.mean([check_record(record, 12, curve).inside.mean() for record in records]) == pytest.approx(
        0.95, abs=0.02
    )
    assert check_record(records[0] * 1.2, 12, curve).inside.mean() < 0.2
    assert single_gumbel_m_s(records.ravel(), 12, [50]) == pytest.approx([27.804], rel=0.005)


@pytest.mark.parametrize("sampling", ["joint", "independent"])
def test_reweighting_storms_equals_simulating_the_resampled_record(sampling):
    model = fit_model(many_tracks((20.0, 150.0)), 20.0, 150.0)
    simulation = Simulation.of(model, step_h=0.5, sampling=sampling)
    picks = resampled_years(40, 50, np.random.default_rng(0))
    copies = picks[:, np.searchsorted(model.years, model.passages.year)]
    weakest = np.argmin(copies @ model.passages.deficit_hpa**3)
    columns = {name: np.repeat(values, copies[weakest]) for name, values in vars(model.passages).items()}
    again = Simulation.of(replace(model, passages=Passages(**columns)), step_h=0.5, sampling=sampling)
    if sampling == "independent":  # of which only the rate and the deficit are resampled
        again = replace(again, laws={k: v for k, v in simulation.key_laws.items() if k != "pressure_deficit_hpa"})

    climate, storms = Climate(1, simulation), np.zeros((simulation.lineages, 2, levels.BANDS))
    cells, counts = whole_tally(climate, 60_000)["storms"]
    storms.reshape(-1)[cells] = counts / 60_000
    weights = simulation.lineage_weights(np.tile(picks[weakest], (RESAMPLES, 1)))
    estimate = return_levels(simulation, [10], 60_000)
    low, _ = Resampling(climate, storms, weights, None).intervals_m_s(1, np.array([0.9]), estimate)[0]
    assert low < 0.98 * estimate[0]
    assert low == pytest.approx(return_levels(again, [10], 60_000)[0], rel=0.007)
