import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from withstand.earthquakes import liquefaction
from withstand.earthquakes.amplification import amplified
from withstand.earthquakes.attenuation import lin2009_g, teles_pga_g
from withstand.earthquakes.ground_motion import fault_displacement_cm
from withstand.earthquakes.magnitude import Magnitude, rupture_length_km
from withstand.earthquakes.scatter import event_term, residuals
from withstand.earthquakes.sources import Distances, Earthquake, distances
from withstand.earthquakes.susceptibility import UNKNOWN, borehole_class, from_boreholes
from withstand.geo.sphere import KM_PER_DEGREE, position_at

M7 = Magnitude(7, "Mw")


def test_attenuation_gives_the_check_values():
    assert teles_pga_g(7, 10) == pytest.approx(0.4157, abs=5e-5)
    assert teles_pga_g(6, 30) == pytest.approx(0.0588, abs=5e-5)


def test_lin_at_its_hinge_is_a_power_of_distance():
    expected = np.exp(1.0109 + 0.1322) * np.hypot(20, np.exp(1.5184)) ** -1.1634 * 0.5**-0.4741
    assert lin2009_g("pga", 6.3, 20, "reverse", 565) == pytest.approx(expected)


def test_magnitudes_convert_both_ways():
    assert Magnitude(7.6, "Mw").ml == pytest.approx(7.1, abs=0.01)
    assert Magnitude(M7.ml, "ML").mw == pytest.approx(7)
    assert rupture_length_km(7) == pytest.approx(55.3, abs=0.05)


def test_amplification_is_relative_to_hard_ground_and_can_be_replaced():
    rock, types = np.full(4, 0.1), np.array([1, 2, 3, 5])
    assert amplified("pga", rock, types, {}) == pytest.approx(np.array([0.9, 1.3, 1.6, 2.4]) / 9)
    assert amplified("pga", rock, types, {("pga", 5): ([0, 0.2], [2, 1])})[3] == pytest.approx(0.15)


@given(st.floats(0, 360), st.floats(10, 90), st.floats(0, 30), st.floats(-60, 60), st.floats(-60, 60))
def test_distance_to_a_plane_is_that_of_a_search_over_it(strike, dip, depth, east, north):
    s, d = np.radians([strike, dip])
    along, down = (
        np.array([np.sin(s), np.cos(s), 0]),
        np.array([np.cos(s) * np.cos(d), -np.sin(s) * np.cos(d), np.sin(d)]),
    )
    top = max(-10, -depth / np.sin(d))
    points = (
        [0, 0, depth]
        + np.linspace(-20, 20, 201)[:, None, None] * along
        + np.linspace(top, top + 20, 101)[:, None] * down
    )
    found = distances(Earthquake(M7, 0, 0, depth, strike, dip, "unknown", 40, 20), np.array([[east], [north]])).km
    assert found[0] == pytest.approx(np.linalg.norm(points - [east, north, 0], axis=-1).min(), abs=0.15)


def test_a_straight_trace_is_a_plane_that_reaches_the_surface():
    north, east = position_at(0, 0, [0, 0, 0], [-20, 3, 20])
    trace = Earthquake(M7, 0, 0, 0, 0, 30, given_width_km=20, trace=[np.column_stack([east, north]).tolist()])
    sites = np.random.default_rng(0).uniform(-50, 50, (2, 200))
    found, plane = distances(trace, sites), distances(Earthquake(M7, 0, 0, 0, 0, 30, "unknown", 40, 20), sites)
    assert found.km == pytest.approx(plane.km) and (found.hanging_wall == (sites[0] > 0)).all()


def test_a_line_is_nearest_abreast_and_then_at_its_end():
    line = Earthquake(M7, 0, 0, 4, 90, given_length_km=20)
    assert distances(line, np.array([[8.0, 13], [3, 0]])).km == pytest.approx([5, 5])


def test_fault_displacement_follows_both_formulas():
    largest_cm, away = 100 * 10 ** (-5.46 + 0.82 * 7), np.array([2.0, 2.0])
    line = fault_displacement_cm(Earthquake(M7, 0, 0, 2, 0), Distances(away), 10)
    plane = fault_displacement_cm(Earthquake(M7, 0, 0, 2, 0, 45), Distances(away, np.array([True, False])), 10)
    assert line == pytest.approx(0.125 * largest_cm * np.exp(-0.4))
    assert plane == pytest.approx([0.25 * f * largest_cm * np.exp(-0.2 / f) for f in (0.75, 0.25)])


@pytest.mark.parametrize(
    ("code", "low", "high"), [(5, 0, 0.15), (4, 0.15, 0.2), (3, 0.2, 0.25), (2, 0.25, 0.35), (1, 0.35, 0.45)]
)
def test_the_liquefaction_index_reaches_15_in_the_published_band(code, low, high):
    index = liquefaction.teles_index(np.array([low, high]), 7.5, np.array([code] * 2), np.full(2, 1.5))
    assert index[0] < 15 < index[1] and borehole_class((low + high) / 2) == code


def test_teles_settles_by_half_at_its_median():
    chance, settlement = liquefaction.teles(np.array([0.1613, 1]), 7.5, np.array([3, 3]), np.full(2, 1.5))
    assert settlement == pytest.approx([46.21 / 2, 46.21], rel=0.07) and chance[1] == 1


def test_hazus_liquefaction_starts_at_its_thresholds():
    codes, water, thresholds = np.arange(1, 6), np.full(5, 1.5), np.array([0.26, 0.21, 0.15, 0.12, 0.09])
    assert not liquefaction.hazus(thresholds - 0.005, 7.5, codes, water)[0].any()
    assert liquefaction.hazus(thresholds + 0.005, 7.5, codes, water)[0].all()
    chance, moved_cm = liquefaction.hazus(3 * thresholds, 7.5, codes, water)
    assert chance == pytest.approx(np.array([0.02, 0.05, 0.1, 0.2, 0.25]) / (1.01474 * 1.0383), rel=1e-4)
    assert moved_cm == pytest.approx(30 * 2.54 * 1.026875)


def test_the_highest_borehole_within_reach_wins():
    north = np.array([150, 250, 700, 900]) / 1000 / KM_PER_DEGREE
    assert from_boreholes(north, np.zeros(4), [(0, 0, 5), (0, 0, 1)]).tolist() == [5, 1, 1, UNKNOWN]


def test_residuals_have_unit_variance_and_the_stated_correlation():
    drawn = residuals(np.random.default_rng(1), 40_000, np.array([[0, 6, 300.0], [0, 8, 0]]), 0.3, 30)
    assert drawn.std(axis=0) == pytest.approx(1, abs=0.015)
    assert np.corrcoef(drawn.T)[0, 1:] == pytest.approx([0.3 + 0.7 * np.exp(-1), 0.3], abs=0.015)


def test_the_event_term_is_the_conditional_mean_of_a_normal():
    misfits, covariance = np.array([[0.5, 0.1, 0.9], [0, 0.2, -0.1]]), 0.25 * (0.3 + 0.7 * np.eye(3))
    solved = np.linalg.solve(covariance, misfits.T).T
    terms, likelihood = event_term(misfits, 0.5, 0.3)
    assert terms == pytest.approx(0.075 * solved.sum(axis=1))
    assert likelihood == pytest.approx(-0.5 * (solved * misfits).sum(axis=1))
