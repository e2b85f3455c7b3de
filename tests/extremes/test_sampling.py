"""Small records, sampled by hand by the rules in docs/extremes.md."""

from dataclasses import replace

import numpy as np
import pytest

from withstand.extremes import sampling
from withstand.extremes.record import StationRecord
from withstand.extremes.sampling import Days, annual_maxima, spike_flags, years_observed


def record_of(speeds, unit="D", resolution="daily"):
    time = np.datetime64("2003", unit) + np.arange(len(speeds))
    return StationRecord(time.astype("datetime64[s]"), np.array(speeds, float), None, None, resolution)


def spikes(changes, **more):
    """Among 300 days of 4 m/s."""
    speeds = np.full(300, 4.0)
    speeds[list(changes)] = list(changes.values())
    return np.flatnonzero(spike_flags(replace(record_of(speeds), **more))).tolist()


def test_a_storm_is_a_run_of_days_above_the_threshold():
    days = Days(np.array([0, 1, 2, 3, 5, 6]), np.array([6.0, 9, 5, 8, 7, 11]))
    assert days.storms(5).tolist() == [0, 0, -1, 1, 2, 2]
    assert days.storm_peaks(days.storms(5)).day.tolist() == [1, 3, 6]


@pytest.mark.parametrize(
    ("speeds", "peak_days"),
    [
        ({0: 1, 6: 9, 10: 8, 15: 2}, [6, 10]),  # half a block apart is enough
        ({0: 1, 7: 9, 10: 8, 11: 3, 15: 2}, [7, 11]),
        ({0: 1, 4: 3, 7: 8, 8: 9}, [4, 8]),
        ({0: 1, 7: 9, 8: 9, 14: 2}, [7, 14]),  # of equals, the earlier stays
        ({0: 1, 7: 9, 8: 8, 16: 2}, [7, 16]),  # nothing in the second block is far enough
        ({0: 1, 7: 9, 8: 5, 11: 4, 12: 3, 15: 6, 16: 9}, [7, 11, 16]),  # the stand-in keeps clear of both neighbours
    ],
)
def test_block_maxima_give_way_to_a_higher_neighbour(speeds, peak_days):
    days = Days(101 + np.array(list(speeds)), np.array(list(speeds.values()), float))
    assert (days.block_peaks().day - 101).tolist() == peak_days


@pytest.mark.parametrize(
    ("unit", "resolution", "count", "years", "coverage"),
    [
        ("h", "hourly", 24 * 73, 73 / 365.25, [0.2]),
        ("D", "daily", 731 + 73, 804 / 365.25, [1, 1, 0.2]),
        ("M", "monthly", 15, 1.25, [1, 0.25]),
        ("Y", "annual", 2, 2, [1, 1]),
    ],
)
def test_years_and_coverage_are_time_with_data(unit, resolution, count, years, coverage):
    record = record_of(np.arange(count), unit, resolution)
    maxima = annual_maxima(record)
    assert years_observed(record) == pytest.approx(years)
    assert maxima.coverage == pytest.approx(coverage)
    assert (maxima.year[0], maxima.speed_m_s[-1]) == (2003, count - 1)
    assert annual_maxima(record, 2 * record.speed_m_s).speed_m_s == pytest.approx(2 * maxima.speed_m_s)


def test_an_incomplete_value_counts_for_the_maximum_but_not_the_coverage():
    maxima = annual_maxima(replace(record_of([9, 30, 8, 7], "M", "monthly"), incomplete=np.arange(4) == 1))
    assert (maxima.speed_m_s.tolist(), maxima.coverage.tolist()) == ([30], [0.25])


def test_a_spike_is_over_two_and_a_half_times_both_neighbours():
    assert spikes({0: 10.1, 50: 10, 299: 10.1}) == [0, 299]
    assert spikes({50: 20, 51: 8}) == spikes({49: 8, 50: 20}) == []
    assert spikes({0: 1, 1: 0.2, 298: 0.2, 299: 1} | dict.fromkeys(range(2, 298), 0.1)) == [0, 299]
    assert spikes({50: 30}, resolution="monthly") == []


def test_a_spike_is_among_the_highest_hundredth_of_days():
    assert spikes({10: 20, 20: 21, 30: 22, 40: 23, 50: 24}) == [30, 40, 50]


def test_a_gust_as_high_or_a_cyclone_spares_a_day():
    gusts = np.full(300, np.nan)
    gusts[[10, 20]] = 30, 29
    assert spikes({10: 30, 20: 30, 30: 30}, gust_m_s=gusts) == [20, 30]
    record = record_of([4] * 200 + [30, 4])
    assert not spike_flags(record, sampling.day_numbers(record)[[200]]).any()


@pytest.mark.parametrize(("zeros", "speed", "flagged"), [(15, 9, True), (16, 9, False), (16, 10.1, True)])
def test_where_many_days_are_zero_they_stand_for_the_records_least_wind(zeros, speed, flagged):
    assert spikes(dict.fromkeys(range(zeros + 1), 0) | {5: speed}) == ([5] if flagged else [])


def test_only_the_hours_that_are_too_high_are_spikes():
    speeds = np.full(24 * 200, 4.0)
    speeds[[100, 101, 102]] = 30, 9, 20
    assert np.flatnonzero(spike_flags(record_of(speeds, "h", "hourly"))).tolist() == [100, 102]


def test_a_day_takes_its_highest_hour():
    assert sampling.daily_maxima(record_of(np.arange(30), "h", "hourly")).speed_m_s.tolist() == [23, 29]


def test_the_least_wind_that_zeros_stand_for_can_be_very_light():
    assert spikes(dict.fromkeys(range(30), 0) | {5: 9, 100: 0.5}) == [5]


def test_a_year_needs_four_fifths_of_its_days():
    enough = [annual_maxima(record_of(np.ones(days))).coverage[0] >= sampling.LEAST_COVERAGE for days in (291, 292)]
    assert enough == [False, True]
