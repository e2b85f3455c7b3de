"""Each method's sample, law and intervals."""

import numpy as np
import pytest
from scipy import stats

from withstand.errors import InputError, LimitError
from withstand.extremes import annual, bootstrap, de_haan, likelihood, ximis
from withstand.extremes.laws import Law
from withstand.extremes.methods import fit_maxima, fit_peaks, fit_storms

MAXIMA = np.random.default_rng(4).gumbel(22, 3, 30)
PEAKS = 15 + np.random.default_rng(0).exponential(3, 60)
FIFTY = np.array([50.0])


def random():
    return np.random.default_rng(0)


def parameters(law):
    return np.array(np.broadcast_arrays(law.location, law.scale, law.tail)).T


def test_an_interval_holds_95_percent_of_the_resamples_and_the_estimate():
    """The m-th of 999 values stands at the probability m / 1000."""
    laws = Law(np.arange(1.0, 1000), 0.0)
    intervals = bootstrap.interval(laws, np.array([10, 50, 100]), np.array([500, 3, 990]))
    assert intervals == pytest.approx(np.array([[25, 975], [3, 975], [25, 990]]))


@pytest.mark.parametrize(
    ("method", "options", "estimator"),
    [
        ("gumbel-moments", {}, annual.moments),
        ("gumbel-least-squares", {}, annual.gumbel_least_squares),
        ("gumbel-gb50009", {}, annual.gumbel_gb50009),
        ("reverse-weibull", {"tail": -0.2}, lambda maxima: annual.moments(maxima, -0.2)),
    ],
)
def test_with_a_known_tail_each_resampled_law_gives_back_the_observed_fit_exactly(method, options, estimator):
    fit = fit_maxima(MAXIMA, method, random(), **options)
    observed = parameters(estimator(MAXIMA))
    refitted = estimator(fit.resampled.speed(random().gumbel(size=(1000, 30))))
    assert parameters(fit.law) == pytest.approx(observed)
    assert np.allclose(parameters(refitted), observed)
    assert fit.sample.tolist() == sorted(MAXIMA)
    assert 1 - 1 / fit.return_periods == pytest.approx(np.arange(1, 31) / 31)


@pytest.mark.parametrize(
    ("method", "options", "estimator", "matched"),
    [
        ("gev", {}, annual.gev_l_moments, annual.gev_l_moments),
        ("gev", {"by_likelihood": True}, likelihood.gev, likelihood.gev),
        ("gumbel-moments", {"tail_is_estimated": True}, annual.moments, annual.gev_l_moments),
    ],
)
def test_with_a_free_tail_the_resampled_laws_come_close_to_it(method, options, estimator, matched):
    fit = fit_maxima(MAXIMA, method, random(), resamples=20, **options)
    refitted = matched(fit.resampled.speed(random().gumbel(size=(20, 30))))
    assert parameters(fit.law) == pytest.approx(parameters(estimator(MAXIMA)))
    assert np.median(np.abs(parameters(refitted) - parameters(matched(MAXIMA))), axis=0).max() < 0.005


@pytest.mark.parametrize(
    ("method", "estimator"), [("pot-mle", likelihood.gpd), ("pot-de-haan", lambda excess: de_haan.de_haan(excess, 15))]
)
def test_peaks_over_a_threshold(method, estimator):
    fit = fit_peaks(np.r_[PEAKS, 15, 3], 15, 20, method, random(), 200)
    observed = estimator(PEAKS - 15)
    assert parameters(fit.law) == pytest.approx([15, observed.scale, observed.tail])
    assert (fit.law.rate_per_year, fit.resampled.location) == (3, 15)
    assert 1 / fit.return_periods == pytest.approx(3 * np.arange(60, 0, -1) / 61)
    refitted = estimator(fit.resampled.speed(random().exponential(size=(200, 60))) - 15)
    assert np.median(np.abs(parameters(refitted) - parameters(observed)), axis=0).max() < 0.005
    rates = fit.resampled.rate_per_year  # a Poisson count of 60 in 20 years
    assert stats.kstest(20 * rates, stats.gamma(60).cdf).pvalue > 0.01


def test_ximis_takes_three_peaks_a_year_and_each_resampled_law_gives_back_its_line():
    fit = fit_storms(PEAKS, 10, random(), resamples=20)
    top = np.sort(PEAKS)[-30:]
    observed = ximis.ximis(top, 10, 2)
    assert fit.sample.tolist() == top.tolist()
    assert fit.levels(FIFTY)[0] == pytest.approx(observed.return_levels(FIFTY))
    assert stats.gumbel_r.isf(1 / fit.return_periods[::-1]) == pytest.approx(ximis.variates(30, 10)[0])
    arrivals_a_year = np.cumsum(random().exponential(size=(20, 30)), axis=1) / 10
    intercepts, slopes = ximis.line(fit.resampled.speed(-np.log(arrivals_a_year)), 10)
    assert np.allclose(intercepts, observed.location) and np.allclose(slopes, observed.scale)


def test_a_fitted_exponent_varies_among_the_resamples():
    assert fit_storms(PEAKS, 10, random(), exponent=None, resamples=20).resampled.exponent.std() > 0.2


@pytest.mark.parametrize(
    ("fewest", "fit"),
    [
        (5, lambda speeds: fit_maxima(speeds, "gumbel-moments", random(), resamples=2)),
        (10, lambda speeds: fit_maxima(speeds, "gev", random(), resamples=2)),
        (10, lambda speeds: fit_peaks(speeds, 0.01, 5, "pot-de-haan", random(), 2)),
        (10, lambda speeds: fit_storms(np.r_[speeds, 0], 5, random(), resamples=2)),
    ],
)
def test_the_smallest_sample_that_each_method_takes(fewest, fit):
    assert len(fit(np.resize([0.5, 21, 25], fewest)).sample) == fewest
    with pytest.raises(InputError, match="Too few"):
        fit(MAXIMA[: fewest - 1])
    with pytest.raises(InputError, match="three different values"):
        fit(np.resize([20, 20 + 1e-9, 25], fewest))


def test_a_threshold_of_zero_and_too_many_resamples_are_refused():
    with pytest.raises(InputError, match="threshold is zero"):
        fit_peaks(PEAKS, 0, 20, "pot-mle", random())
    assert fit_maxima(MAXIMA[:20], "gumbel-moments", random(), resamples=100_000).resampled.scale.size == 100_000
    with pytest.raises(LimitError, match="2,000,000"):
        fit_maxima(MAXIMA[:20], "gumbel-moments", random(), resamples=100_001)
