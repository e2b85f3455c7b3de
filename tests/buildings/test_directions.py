import math

import numpy as np
import pytest

from withstand.buildings.directions import directional_moment, sector_angles, widest_gap_deg
from withstand.buildings.force_balance import Tower
from withstand.buildings.structure import Building, Mode, power_shape
from withstand.buildings.tunnel import AngleTest, Coefficients, Spectrum
from withstand.buildings.wind import Wind

BUILDING = Building.uniform(200, 40, 40, 250, 50)
TOWER = Tower(BUILDING, (Mode(0.2, 0.02, power_shape(200)),) * 3, BUILDING.masses_kg, Wind(200, 50, exponent=0.3))
MAXIMA = np.round(100 * np.random.default_rng(0).gumbel(15, 2, (200_000, 8))).astype(np.uint16)
OWN = [[index] for index in range(8)]


def around(scales, spectrum=0.05):
    return [AngleTest(45 * i, (Coefficients(0.5 * s, 0.1 * s, spectrum),) * 3) for i, s in enumerate(scales)]


def over_all(tests, floor=0.0):
    return directional_moment(TOWER, tests, 0, OWN, MAXIMA, np.full(8, floor), 50)


def test_a_building_that_is_the_same_all_round_saves_nothing():
    found = over_all(around([1] * 8))
    assert found.all_directions_n_m == found.worst_direction_n_m
    assert found.worst_direction_n_m == pytest.approx(TOWER.moment(around([1])[0], 0).peak_n_m)


def test_one_weak_side_gives_the_exact_gumbel_ratio():
    found = over_all(around([0.01, 0.01, 1] + [0.01] * 5))
    alone = 15 - 2 * math.log(-math.log(0.98))
    expected = (alone / (alone + 2 * math.log(8))) ** 2
    assert found.all_directions_n_m / found.worst_direction_n_m == pytest.approx(expected, rel=0.01)
    assert found.sector_shares[2] == 1


def test_fresh_years_exceed_the_moment_once_in_the_return_period():
    falling = Spectrum(np.array([0.01, 10]), np.array([5, 5e-6]))
    tests = around([1, 0.9, 0.5, 0.95, 0.7, 0.6, 1, 0.8], falling)
    found = over_all(tests)
    ratios = np.random.default_rng(1).gumbel(15, 2, (8, 200_000)) / (15 + 2 * math.log(8 / -math.log(0.98)))
    yearly = np.max([TOWER.peak_sizes_n_m(test, 0, ratio) for test, ratio in zip(tests, ratios, strict=True)], axis=0)
    assert np.mean(yearly > found.all_directions_n_m) == pytest.approx(0.02, rel=0.06)


def test_no_answer_rests_on_speeds_that_are_not_covered():
    scales = [1] + [0.5] * 7  # the answer comes at 0.85 of the design speed, where f b / U is 0.19
    flat = np.array([0.05, 0.05])
    whole = over_all(around(scales))
    assert over_all(around(scales, Spectrum(np.array([0.1, 0.17]), flat))) is None
    assert over_all(around(scales), floor=2500) is None
    covered = over_all(around(scales, Spectrum(np.array([0.1, 0.22]), flat)), floor=1800)
    assert covered.all_directions_n_m == pytest.approx(whole.all_directions_n_m)


def test_a_slower_wind_that_resonates_counts():
    peaked = Spectrum(np.array([0.01, 0.18, 0.2, 0.22, 10]), np.array([0.01, 0.01, 5, 0.01, 0.01]))
    tests = around([1] * 8, peaked)
    assert over_all(tests).all_directions_n_m == pytest.approx(TOWER.peak_sizes_n_m(tests[0], 0, 0.8), rel=0.01)


def test_sectors_take_the_angles_within_them_or_their_neighbours():
    assert sector_angles(list(range(0, 360, 10)), np.arange(16) * 22.5)[:2] == [[0, 1, 35], [2, 3]]
    assert sorted(sector_angles(list(range(0, 360, 45)), np.arange(16) * 22.5)[15]) == [0, 7]
    assert widest_gap_deg([-10, 0, 90, 360]) == 260
