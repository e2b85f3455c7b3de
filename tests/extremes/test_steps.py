"""Records with steps of known place and size, at the edges of the rules in docs/files.md."""

import numpy as np
import pytest
from scipy import stats

from withstand.extremes.record import StationRecord
from withstand.extremes.steps import level_steps

UNITS = {"daily": "D", "monthly": "M", "annual": "Y"}


def steps_in(speeds, resolution):
    """As the number of months or years before each step, and its ratio."""
    start = np.datetime64("1950", UNITS[resolution])
    time = (start + np.arange(len(speeds))).astype("datetime64[s]")
    steps = level_steps(StationRecord(time, np.array(speeds, float), None, None, resolution))
    return [(int((step.time - np.datetime64("1950")).astype(int)), pytest.approx(step.ratio)) for step in steps]


@pytest.mark.parametrize(
    ("resolution", "lengths", "ratio", "is_step"),
    [
        ("annual", (6, 6), 1.16, True),
        ("annual", (6, 6), 1 / 1.16, True),
        ("annual", (6, 6), 1.14, False),
        ("annual", (5, 6), 2, False),
        ("annual", (6, 5), 2, False),
        ("monthly", (24, 24), 1.16, True),
        ("monthly", (24, 24), 1.14, False),
        ("monthly", (23, 24), 1.4, False),
        ("monthly", (9, 9), 1.51, True),
        ("monthly", (9, 9), 1.49, False),
        ("monthly", (8, 9), 2, False),
    ],
)
def test_the_least_step_and_the_least_time_either_side(resolution, lengths, ratio, is_step):
    expected = [(lengths[0], ratio)] if is_step else []
    assert steps_in(np.repeat([0.8, 0.8 * ratio], lengths), resolution) == expected


@pytest.mark.parametrize(
    ("resolution", "lengths", "least_t"), [("annual", (6, 7), 4.2), ("monthly", (9, 10), 6), ("monthly", (24, 24), 7)]
)
@pytest.mark.parametrize("share", [0.99, 1.01])
def test_a_step_must_stand_out_of_the_scatter_by_students_t(resolution, lengths, least_t, share):
    before, after = (np.cos(np.pi * (np.arange(count) // 12 + np.arange(count))) for count in lengths)
    before -= before.mean()
    after -= after.mean()
    ratio = 1.3 if lengths[0] == 24 else 2
    scatter = stats.ttest_ind(after + np.log(ratio), before).statistic / (share * least_t)
    speeds = 20 * np.exp(np.r_[scatter * before, scatter * after + np.log(ratio)])
    assert steps_in(speeds, resolution) == ([(lengths[0], ratio)] if share > 1 else [])


@pytest.mark.parametrize(("resolution", "window"), [("annual", 25), ("monthly", 60)])
def test_a_step_is_measured_over_its_window_alone(resolution, window):
    speeds = np.repeat([10.0, 10.5, 21, 22], [12, window, window, 12])
    assert steps_in(speeds, resolution) == [(12 + window, 2)]


def test_a_short_step_is_measured_over_a_year_either_side():
    assert steps_in(np.repeat([10.0, 10.5, 21, 22], [3, 12, 12, 3]), "monthly") == [(15, 2)]


def test_a_calm_year_is_passed_over():
    assert steps_in([10, 0] + [10] * 6 + [20] * 6, "annual") == [(8, 2)]


def test_the_scatter_is_that_of_the_two_windows_alone():
    """A shift as large as the scatter has a t of about 3.5 over 25 years either side, however long the record."""
    level = np.repeat([0, 0.4], [200, 50]) + np.resize([0.4, -0.4], 250)
    assert steps_in(20 * np.exp(level), "annual") == []


def test_each_step_is_found_once_and_no_more_than_four():
    assert steps_in(np.repeat([10, 20, 12], 30), "annual") == [(30, 2), (60, 0.6)]
    assert len(steps_in(np.repeat([10, 20] * 4, 30), "annual")) == 4


def test_the_seasons_are_no_step_and_hide_none():
    seasons = np.tile([30, 30, 25, 12, 8, 5, 5, 6, 8, 12, 20, 28], 4)
    assert steps_in(seasons, "monthly") == []
    assert steps_in(seasons * np.repeat([1, 1.2], 24), "monthly") == [(24, 1.2)]


@pytest.mark.parametrize(("windy_days", "expected"), [(15, [(9, 2)]), (14, [])])
def test_a_month_of_days_counts_by_its_mean_if_fifteen_have_wind(windy_days, expected):
    days = np.arange("1950-01", "1951-07", dtype="datetime64[D]")
    speeds = np.where(days < np.datetime64("1950-10"), 0.6, 1.2)
    speeds[windy_days:31] = 0
    assert steps_in(speeds, "daily") == expected


def test_a_record_of_calms_has_no_step():
    assert steps_in(np.zeros(20), "annual") == []
