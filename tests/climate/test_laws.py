from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from withstand.climate.laws import SectorLaws

# The second sector is seldom touched: its U² is -9.
LAWS = SectorLaws(np.array([15.0, -3]), np.array([2.0, 4]), np.array([1.0, 2]))


def test_speeds_and_rates_of_exceedance_are_each_others_inverse():
    speeds = LAWS.speed_m_s(np.array([[0.0, 0], [4, 4]]))
    assert speeds == pytest.approx(np.array([[15, 0], [23, (16 * 4 - 9) ** 0.5]]))
    for sector in (0, 1):
        assert LAWS.exceedances_per_year(sector, speeds[1:, sector]) == pytest.approx([np.exp(-4)])


def test_scaling_a_law_scales_its_speeds():
    variates = np.array([[3.0, 3]])
    assert LAWS.scaled(np.array([1.5, 0.5])).speed_m_s(variates) == pytest.approx([1.5, 0.5] * LAWS.speed_m_s(variates))


@pytest.mark.parametrize("sectors", [1, 3])
def test_drawn_years_are_gumbel_in_the_power_of_the_speed(sectors):
    laws = SectorLaws(np.full(sectors, 20.0), np.full(sectors, 8.0), np.full(sectors, 2.0))
    drawn = laws.draw(np.random.default_rng(0), 20_001)
    assert drawn.shape == (20_001, sectors)
    assert stats.kstest(drawn.ravel() ** 2, stats.gumbel_r(400, 64).cdf).pvalue > 0.01


def test_a_law_with_no_dispersion_has_finite_rates():
    steady = SectorLaws(np.array([10.0]), np.zeros(1), np.ones(1))
    below, above = steady.exceedances_per_year(0, np.array([9.0, 11]))
    assert 1e30 < below < np.inf and 0 < above < 1e-30


def test_the_least_and_greatest_random_bits_give_finite_speeds():
    """They stand for the chances of exceedance 2^-33 and 1 - 2^-24, the nearest to 1 in float32."""
    bits = np.array([0, 2**32 - 1], np.uint32).view(np.uint64)
    random = SimpleNamespace(bit_generator=SimpleNamespace(random_raw=lambda _: bits))
    drawn = SectorLaws(np.array([20.0]), np.array([2.0]), np.ones(1)).draw(random, 2)
    assert drawn.ravel() == pytest.approx(stats.gumbel_r(20, 2).isf([2.0**-33, 1 - 2.0**-24]), rel=1e-5)
