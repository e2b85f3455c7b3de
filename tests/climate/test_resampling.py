"""Intervals from resamples whose answers are known exactly."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from withstand.climate.laws import SectorLaws
from withstand.climate.levels import BANDS, band_edges_m_s
from withstand.climate.mixing import Climate
from withstand.climate.resampling import RESAMPLES, Resampling
from withstand.typhoon.model_error import FACTORS

HOLDS = np.array([0.9, 0.98])
VARIATES = -np.log(-np.log(HOLDS))
NORMAL = stats.norm.ppf((np.arange(RESAMPLES) + 0.5) / RESAMPLES)  # a standard normal sample, without noise


def gumbel(modes_m_s):
    """With a dispersion of 2 m/s."""
    modes = np.array(modes_m_s, float)
    return SectorLaws(modes, np.full(modes.shape, 2.0), np.ones(modes.shape[-1]))


def typhoons(*modes_m_s):
    """One sector's storms, a lineage for each mode, which pass a speed V exp((mode - V) / 4) times a year."""
    at_least = np.exp((np.array(modes_m_s)[:, None] - band_edges_m_s()) / 4)
    return np.repeat(-np.diff(at_least, append=0)[:, None], 2, axis=1)


def test_the_interval_from_a_stations_record_holds_95_percent_of_its_resamples():
    resampling = Resampling(Climate(1, synoptic=gumbel([20])), None, None, gumbel(20 + NORMAL[:, None]))
    speeds = 20 + 2 * VARIATES
    expected = speeds[:, None] + [-1.96, 1.96]
    assert resampling.intervals_m_s(0, HOLDS, speeds) == pytest.approx(expected, abs=0.025)
    assert resampling.intervals_m_s(0, HOLDS, 1.5 * speeds) == pytest.approx(1.5 * expected, abs=0.04)


def test_the_interval_from_the_tracks_holds_95_percent_of_their_resamples():
    """A weight of exp(x / 4) raises these typhoons' speeds by x. The second lineage is never drawn again."""
    weights = np.column_stack([2 * np.exp(NORMAL / 4), np.zeros(RESAMPLES)])
    speeds = 30 + 4 * (VARIATES + np.log(2))
    intervals = Resampling(Climate(1), typhoons(30, 30), weights, None).intervals_m_s(1, HOLDS, speeds)
    assert intervals == pytest.approx(speeds[:, None] + [-1.96, 1.96], abs=0.025)


@pytest.mark.parametrize("shift", [-1, 1])
def test_an_interval_holds_its_estimate(shift):
    laws = gumbel(np.full((RESAMPLES, 1), 20 + shift))
    speeds = 20 + 2 * VARIATES
    intervals = Resampling(Climate(1, synoptic=gumbel([20])), None, None, laws).intervals_m_s(0, HOLDS, speeds)
    assert intervals == pytest.approx(np.sort(speeds[:, None] + [0, shift]))


@pytest.mark.parametrize(("column", "scales"), [(0, [1, 0]), (1, [0, 1]), (2, [1, 1]), (3, [1, 0.9])])
def test_typhoons_and_each_sectors_ordinary_storms_add_their_rates(column, scales):
    def speed(modes, typhoon_factor=1):
        def rate(v):
            ordinary = sum(np.exp((mode - v / scale) / 2) for mode, scale in zip(modes, scales, strict=True) if scale)
            return ordinary + np.exp((12 - v / typhoon_factor) / 4)

        return optimize.brentq(lambda v: rate(v) + np.log(0.98), 5, 80)

    climate = Climate(2, synoptic=gumbel([20, 22]), load_scales=np.array([1, 0.9]))
    storms = np.zeros((1, 4, BANDS))
    storms[:, column] = typhoons(12)[:, 0]
    resampling = Resampling(climate, storms, None, gumbel(np.tile([21, 25], (RESAMPLES, 1))))
    estimate = np.array([speed([20, 22])])
    (by_record,) = resampling.intervals_m_s(column, HOLDS[1:], estimate)
    (by_model,) = resampling.model_intervals_m_s(column, HOLDS[1:], estimate)
    assert by_record == pytest.approx([estimate[0], speed([21, 25])], rel=1e-4)
    assert by_model == pytest.approx([speed([20, 22], factor) for factor in FACTORS], rel=2e-4)


def test_the_models_error_is_all_of_a_typhoon_climates_and_none_of_an_ordinary_ones():
    speeds = np.array([30.0, 40])
    typhoon = Resampling(Climate(1), typhoons(30), None, None)
    ordinary = Resampling(Climate(1, synoptic=gumbel([20])), None, None, None)
    assert typhoon.model_intervals_m_s(0, HOLDS, speeds) == pytest.approx(np.outer(speeds, FACTORS))
    for intervals in (ordinary.model_intervals_m_s, ordinary.intervals_m_s, typhoon.intervals_m_s):
        assert intervals(0, HOLDS, speeds) == pytest.approx(np.outer(speeds, [1, 1]))


def test_a_calm_estimate_keeps_the_spread_of_its_resamples():
    """A storm comes once in 100 years, so the 50-year speed is 0. In half the resamples it comes once in 10."""
    storms = np.zeros((1, 2, BANDS))
    storms[0, :, np.searchsorted(band_edges_m_s(), 32)] = 0.01
    resampling = Resampling(Climate(1), storms, np.resize([10.0, 1], (RESAMPLES, 1)), None)
    for estimate in (0.0, 5.0):
        ((low, high),) = resampling.intervals_m_s(0, HOLDS[1:], np.array([estimate]))
        assert low == 0 and 32 < high < 32.5  # within the storm's band


def test_an_estimate_of_calm_does_not_shrink_the_interval_to_nothing():
    resampling = Resampling(Climate(1, synoptic=gumbel([20])), None, None, None)
    (interval,) = resampling.intervals_m_s(0, HOLDS[:1], np.zeros(1))
    assert interval == pytest.approx([0, 20 + 2 * VARIATES[0]])


def test_the_lightest_winds_have_intervals_too():
    light = Climate(1, synoptic=SectorLaws(np.array([0.78]), np.array([0.1]), np.ones(1)))
    speed = 0.78 + 0.1 * VARIATES[:1]  # 1.005 m/s, in the first band
    resampling = Resampling(light, None, None, replace(light.synoptic, mode_m_s=np.full((RESAMPLES, 1), 0.88)))
    assert resampling.intervals_m_s(0, HOLDS[:1], speed / 2)[0] == pytest.approx((speed + np.array([0, 0.1])) / 2)
    assert resampling.model_intervals_m_s(0, HOLDS[:1], speed)[0] == pytest.approx([*speed, *speed])


def test_a_resample_past_the_last_band_stops_at_its_edge():
    resampling = Resampling(Climate(1, synoptic=gumbel([20])), None, None, gumbel(np.full((RESAMPLES, 1), 300)))
    ((_, high),) = resampling.intervals_m_s(0, HOLDS[:1], 20 + 2 * VARIATES[:1])
    assert high == pytest.approx(254)
