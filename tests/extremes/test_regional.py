import numpy as np
import pytest

from withstand.extremes import annual, de_haan
from withstand.extremes.regional import Tail, family, is_refuted, regional_tail, station_tail

SPEEDS = np.array([24.1, 20.3, 31.8, 20.9, 22.2, 27.8, 20.5, 25.1, 20.7, 23.5])


def test_a_tail_over_two_errors_from_zero_picks_its_law():
    chosen = [Tail(value, 0.125, "").chosen() for value in (-2, -0.26, -0.25, 0.25, 0.26, 2)]
    assert chosen == [-0.9, -0.26, 0, 0, 0.26, 0.45]
    assert [family(tail) for tail in (-0.1, 0, 0.1)] == ["reverse Weibull", "Gumbel", "Frechet"]


def test_a_record_that_has_passed_a_laws_bound_refutes_it():
    """The bound lies one standard deviation over the mean for a tail of -1, and 1.91 over for -0.5."""
    maxima = np.array([20.0, 20, 20, 24])  # 1.5 over
    assert [is_refuted(tail, maxima) for tail in (-1, -0.5, 0)] == [True, False, False]


def test_ten_peaks_over_the_threshold_give_de_haans_tail():
    tail = station_tail(SPEEDS[:3], np.r_[SPEEDS, 15], 20)
    expected = de_haan.de_haan(SPEEDS - 20, 20).tail
    assert (tail.value, tail.sd) == pytest.approx((expected, de_haan.tail_sd(expected, 10)))
    assert station_tail(SPEEDS[:3], np.resize(SPEEDS[:3], 10), 20)


@pytest.mark.parametrize(
    ("peaks", "threshold"), [(None, 20), (SPEEDS, None), (SPEEDS[:9], 20), (np.resize(SPEEDS[:2], 10), 20)]
)
def test_without_them_ten_annual_maxima_give_that_of_the_l_moments(peaks, threshold):
    tail = station_tail(SPEEDS, peaks, threshold)
    assert (tail.value, tail.sd**2) == pytest.approx((float(annual.gev_l_moments(SPEEDS).tail), 0.05633))


def test_too_few_maxima_or_too_few_different_ones_give_no_tail():
    assert station_tail(SPEEDS[:9]) is None
    assert station_tail(np.resize(SPEEDS[:2], 10)) is None
    assert station_tail(np.resize(SPEEDS[:3], 10))


@pytest.mark.parametrize(
    ("stations", "mean", "sd"),
    [([(-0.2, 0.1)], -0.2, 0.1), ([(-0.3, 0.1), (0.1, 0.1)], -0.1, 0.2), ([(-0.3, 0.1), (0.1, 0.7)], -0.1, 0.125**0.5)],
)
def test_a_regions_error_is_from_its_stations_errors_or_their_scatter_whichever_is_more(stations, mean, sd):
    region = regional_tail([Tail(value, error, "") for value, error in stations])
    assert (region.value, region.sd) == pytest.approx((mean, sd))
