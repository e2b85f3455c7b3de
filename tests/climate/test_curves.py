"""Curves, tails and cut-offs against Gumbel's law, whose quantiles and their errors are known exactly."""

import numpy as np
import pytest
from scipy import stats

from withstand.climate import counting
from withstand.climate.design import Curve, CutOffTooHigh, Tails, find_cutoffs, years_exceeding
from withstand.climate.laws import SectorLaws
from withstand.climate.levels import LEVELS, level_of, lower_edge_m_s
from withstand.climate.mixing import Climate

YEARLY = stats.gumbel_r(15, 2)
SHARE_REACHING = YEARLY.sf(lower_edge_m_s(np.arange(LEVELS)))


def counted(speeds_m_s):
    return {"mixed": list(np.unique(level_of(speeds_m_s), return_counts=True))}


def tails(table, cutoffs_m_s):
    cutoffs = level_of(cutoffs_m_s).astype(np.int64)
    entries = counting.tail_entries(np.float32(table), np.float32(lower_edge_m_s(np.maximum(cutoffs, 1))))
    return Tails.merged([entries, entries[:0]].copy, len(table), cutoffs)


def test_which_year_stands_for_a_return_period():
    assert [years_exceeding(999, period) for period in (1, 2, 50, 1000, 1e6)] == [999, 500, 20, 1, 1]


@pytest.mark.parametrize(("cutoff_m_s", "years_behind"), [(0, 100_000), (30, 10_000)])
def test_a_curves_error_is_that_of_a_sample_quantile_of_the_years_behind_it(cutoff_m_s, years_behind):
    curve = Curve(100_000, 10_000, int(level_of(cutoff_m_s)), 100_000 * SHARE_REACHING)
    for period in (2, 50):
        speed = YEARLY.isf(1 / period)
        error = np.sqrt((1 - 1 / period) / period / years_behind) / YEARLY.pdf(speed)
        assert curve.speed_m_s(period) == pytest.approx(speed, rel=2e-4)
        assert curve.error_m_s(period) == pytest.approx(error, rel=0.06)
    assert curve.exceedances_per_year([16, 24]) == pytest.approx(np.exp([-0.5, -4.5]))
    assert 20 < curve.exceedances_per_year([0])[0] < np.inf


def test_whole_years_stand_in_for_all_below_the_cut_off():
    """Ten whole years, and twenty more of which only the two from 9 m/s were kept."""
    runs = [counted(np.arange(1, 11)), counted([20]), counted([30])]
    curve = Curve.merged(runs, 1, 30, {"mixed": int(level_of(9))})["mixed"]
    assert curve.whole_years == 10
    assert curve.at_least[level_of([0, 5, 9, 20, 31])] == pytest.approx([30, 4 + 26 / 2, 4, 2, 0])
    assert curve.quantile_m_s([0, 29 / 31 + 1e-9, 1]) == pytest.approx([1, 20, 30], rel=2e-4)
    speed, error = curve.design_speed(31 / 4)
    assert speed == pytest.approx(9, rel=2e-4)
    assert error == Curve(30, 30, 0, curve.at_least).error_m_s(31 / 4)
    assert curve.error_m_s(1000) == 0  # no year lies above the highest, to give a slope
    with pytest.raises(CutOffTooHigh):
        curve.design_speed(31 / 5)


def test_independent_sectors_have_gamma_one_and_the_speed_of_all_together():
    """Of four, each must hold with the probability 0.9^(1/4)."""
    years, holds = 40_000, 0.9**0.25
    merged = tails(np.random.default_rng(0).gumbel(15, 2, (years, 4)), [20] * 4)
    design = merged.design_speeds(10)
    speed = YEARLY.ppf(holds)
    error = np.sqrt(holds * (1 - holds) / years) / YEARLY.pdf(speed)
    assert merged.gamma(10) == pytest.approx(1, abs=0.01)
    assert design.probability == pytest.approx(holds, abs=3e-4)
    assert design.speeds_m_s == pytest.approx([speed] * 4, abs=3 * error)
    assert design.errors_m_s.mean() == pytest.approx(error, rel=0.15)


def test_tails_answer_down_to_the_last_place_that_every_cut_sector_holds():
    table = np.outer(np.arange(1, 10), [1, 2, 3])
    merged = tails(table, [7, 8, 0])
    assert merged.design_speeds(10 / 3).speeds_m_s == pytest.approx([7, 14, 21], rel=2e-4)
    assert (merged.probability(10 / 3), merged.gamma(10 / 3)) == pytest.approx((0.7, 0))
    with pytest.raises(CutOffTooHigh):
        merged.place(10 / 4)


def test_calm_years_and_a_single_sector_have_no_gamma():
    table = np.zeros((9, 2))
    table[:3, 0], table[0, 1] = [30, 20, 10], 5
    merged = tails(table, [0, 0])
    assert merged.design_speeds(10 / 3).speeds_m_s == pytest.approx([10, 0], rel=2e-4)
    assert merged.design_speeds(2).speeds_m_s.tolist() == [0, 0]
    assert merged.gamma(2) is None
    assert tails(table[:, :1], [0]).gamma(10) is None


def test_cut_offs_lie_safely_but_not_far_below_the_answers():
    climate = Climate(2, synoptic=SectorLaws(np.full(2, 15.0), np.full(2, 2.0), np.ones(2)))
    cutoffs = find_cutoffs(climate, np.random.SeedSequence(0), [100, 10])
    levels = [cutoffs.curves["mixed"], *cutoffs.tails["mixed"]]
    margins = YEARLY.ppf(0.9**0.5) - lower_edge_m_s(levels)
    assert np.all((margins > 0.1) & (margins < 0.6))  # a standard error of the trial is 0.04 to 0.06 m/s
    assert find_cutoffs(climate, np.random.SeedSequence(0), [1.01]).curves == {"mixed": 0}


def test_a_single_whole_year_below_the_cut_off_stands_for_them_all():
    curve = Curve.merged([counted([5, 20]), counted([30])], 1, 10, {"mixed": int(level_of(9))})["mixed"]
    assert curve.at_least[level_of([5, 6])].tolist() == [10, 2]
