"""Laws of annual maxima and of peaks, against SciPy's distributions and the published equations."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

from withstand.extremes import annual, de_haan, likelihood, ximis
from withstand.extremes.laws import Law, exceeding

MAXIMA = np.array([24.1, 19.3, 31.8, 20.9, 22.2, 27.8, 19.5, 25.1, 18.7, 23.5, 21.2, 26.0])


@pytest.mark.parametrize("tail", [-0.4, -0.001, 0, 0.3])
def test_a_law_has_scipys_quantiles_and_the_moments_that_it_was_given(tail):
    law = annual.from_moments(25, 4, tail)
    yearly = stats.genextreme(-tail, law.location, law.scale)
    assert (yearly.mean(), yearly.std()) == pytest.approx((25, 4))
    assert law.return_levels([2, 50]) == pytest.approx(yearly.ppf([0.5, 0.98]))
    assert (law.upper_bound or math.inf) == pytest.approx(yearly.support()[1])


def test_peaks_pass_their_return_level_once_in_its_period():
    (speed,) = Law(20, 3, -0.2, rate_per_year=4).return_levels([50])
    assert 4 * 50 * stats.genpareto(-0.2, 20, 3).sf(speed) == pytest.approx(1)


def test_a_return_level_is_never_negative():
    assert Law(1.0, 5.0).return_levels([1.01]) == [0]


def test_a_speed_that_only_rounding_lifts_over_the_threshold_does_not_exceed_it():
    assert exceeding(np.array([20 + 1e-9, 19, 20.001]), 20).tolist() == [20.001]


def test_gumbels_line_and_gb_50009s():
    variates = stats.gumbel_r.ppf(np.arange(1, 13) / 13)
    line = annual.gumbel_least_squares(MAXIMA)
    assert (line.scale, line.location) == pytest.approx(np.polyfit(variates, np.sort(MAXIMA), 1))
    ten = MAXIMA[:10]
    law = annual.gumbel_gb50009(ten)
    c1, c2 = 0.9497, 0.4952  # Gumbel's table for ten years, which the code repeats
    assert (ten.std(ddof=1) / law.scale, (ten.mean() - law.location) / law.scale) == pytest.approx((c1, c2), abs=1e-4)


def test_the_law_by_l_moments_has_the_samples_own():
    """The sample's are by their definition, as means over all pairs and triples; the law's are by integration."""
    ordered = np.sort(MAXIMA)
    second = np.mean([high - low for low, high in itertools.combinations(ordered, 2)]) / 2
    third = np.mean([high - 2 * middle + low for low, middle, high in itertools.combinations(ordered, 3)]) / 3
    law = annual.gev_l_moments(MAXIMA)
    p = (np.arange(50_000) + 0.5) / 50_000
    speeds = stats.genextreme.ppf(p, -law.tail, law.location, law.scale)
    of_law = [np.mean(speeds * weight) for weight in (1, 2 * p - 1, 6 * p**2 - 6 * p + 1)]
    assert of_law == pytest.approx([MAXIMA.mean(), second, third], abs=2e-4)


def test_the_scatter_of_the_tail_by_l_moments_is_as_published():
    tails = annual.gev_l_moments(np.random.default_rng(0).gumbel(size=(4000, 100))).tail
    assert annual.l_moment_tail_sd(100) == pytest.approx(tails.std(), rel=0.03)


@pytest.mark.parametrize("logs", [[0.1, 0.2, 0.3], [0.01, 0.02, 0.03, 1.0]])
def test_de_haans_estimator_by_hand(logs):
    first, second = np.mean(logs), np.mean(np.square(logs))
    tail = first + 1 - 0.5 / (1 - first**2 / second)
    law = de_haan.de_haan(20 * np.expm1(logs), 20)
    assert (law.location, law.scale, law.tail) == pytest.approx((0, 20 * first * max(1 - tail, 1), tail))


def test_the_scatter_of_de_haans_tail():
    """Below 0, the published variance simplifies to this form."""
    for c in (-0.6, -0.1):
        variance = (1 - c) ** 2 * (1 - 2 * c) * (1 - c + 6 * c**2) / ((1 - 3 * c) * (1 - 4 * c))
        assert de_haan.tail_sd(c, 25) == pytest.approx(math.sqrt(variance) / 5)
    assert de_haan.tail_sd(0.75, 25) == pytest.approx(1.25 / 5)


@pytest.mark.parametrize("tail", [-0.5, 0.02, 0.6])
def test_no_law_nearby_is_likelier_than_the_fit_nor_far_from_the_coarse_one(tail):
    p = (np.arange(40) + 0.5) / 40
    maxima, excess = stats.genextreme.ppf(p, -tail, 22, 3), stats.genpareto.ppf(p, tail, 0, 3)
    nudges = np.array([[0, 0, 0], *np.eye(3), *-np.eye(3)]).T[..., None] * 1e-5
    gev, gpd = likelihood.gev(maxima), likelihood.gpd(excess)
    of_gev = stats.genextreme.logpdf(maxima, nudges[0] - gev.tail, nudges[1] + gev.location, nudges[2] + gev.scale)
    of_gpd = stats.genpareto.logpdf(excess, nudges[0] + gpd.tail, gpd.location, nudges[2] + gpd.scale)
    assert of_gev.sum(axis=1).argmax() == of_gpd.sum(axis=1).argmax() == gpd.location == 0
    for fit, sample, fine in ((likelihood.gev, maxima, gev), (likelihood.gpd, excess, gpd)):
        coarse = fit(np.array([sample, 2 * sample]), likelihood.COARSE)
        assert coarse.tail == pytest.approx([fine.tail] * 2, abs=0.001)
        assert coarse.scale == pytest.approx([fine.scale, 2 * fine.scale], rel=0.002)


def test_a_tail_with_no_likeliest_value_stops_at_its_limit():
    p = (np.arange(40) + 0.5) / 40
    assert likelihood.gpd(np.sqrt(p)).tail == pytest.approx(-0.95, abs=1e-3)
    assert likelihood.gpd(stats.genpareto.ppf(p, 1.5)).tail == pytest.approx(0.95, abs=1e-3)
    assert annual.gev_l_moments(-(p**-2.0)).tail == -0.95


@pytest.mark.parametrize("exponent", [0.5, 1.35, 4])
def test_ximis_recovers_a_law_from_its_mean_ranks(exponent):
    variates = np.log(20) + np.euler_gamma - np.r_[0, np.cumsum(1 / np.arange(1, 40))]
    law = ximis.ximis((100 + 12 * variates[::-1]) ** (1 / exponent), 20, None)
    assert (law.exponent, law.location, law.scale) == pytest.approx((exponent, 100, 12))


def test_moments_take_the_samples_standard_deviation_and_gumbels_law_by_default():
    assert annual.moments(np.array([21.0, 25, 29])) == annual.from_moments(25, 4) == annual.from_moments(25, 4, 0)


def test_a_law_of_a_power_of_the_speed_gives_back_the_speed():
    assert Law(400, 60, exponent=2).return_levels([50]) ** 2 == pytest.approx([stats.gumbel_r(400, 60).ppf(0.98)])


def test_thailands_tail_gives_the_published_distribution_at_chiang_mai():
    law = annual.from_moments(46.548, 9.392, annual.THAI_TAIL)
    chances = stats.genextreme.cdf([27, 35, 45, 64], -law.tail, law.location, law.scale)
    assert chances == pytest.approx([0.01281, 0.10817, 0.44920, 0.96321], abs=5e-5)
