"""The levels, and the compiled loops against NumPy."""

import numpy as np
import pytest

from withstand.climate import counting, levels

SPEEDS = np.array([[20, 10, 5], [0, 0, 0], [3, 4, 600], [0.5, 0.25, 1], [12, 12, 1], [0, 0, 8]], np.float32)


def test_levels_run_from_calm_to_512_m_s_with_4096_to_a_doubling():
    assert levels.level_of([0, 1 / 128, 1 / 64, 1, 511.99, 1e6]).tolist() == [0, 0, 4096, 7 * 4096, 65535, 65535]
    assert levels.lower_edge_m_s([0, 1, 4096]).tolist() == [0, (1 + 1 / 4096) / 128, 1 / 64]
    assert levels.speed_m_s([0, 1, 7 * 4096]).tolist() == [0, (1 + 1.5 / 4096) / 128, 1 + 0.5 / 4096]


def test_bands_run_from_1_to_256_m_s_with_64_to_a_doubling():
    expected = np.outer(2 ** np.arange(8), 1 + np.arange(64) / 64).ravel()
    assert levels.band_edges_m_s().tolist() == expected.tolist()


def test_each_year_counts_once_at_its_highest_scaled_speed():
    scale, counts = np.array([0.25, 2, 1], np.float32), np.zeros(levels.LEVELS, np.int32)
    counting.count_highest(SPEEDS, scale, counts)
    assert np.array_equal(counts, np.bincount(levels.level_of([20, 0, 600, 1, 24, 8]), minlength=levels.LEVELS))


@pytest.mark.parametrize("cutoffs", [[12, 10, 8], [0, 0, 0], [700, 700, 700]])
def test_tails_hold_each_value_from_its_sectors_cut_off_and_mark_a_years_first(cutoffs):
    entries = counting.tail_entries(SPEEDS, np.array(cutoffs, np.float32))
    year, sector = np.nonzero(np.greater_equal(SPEEDS, cutoffs))
    assert (entries // 2).tolist() == (sector * levels.LEVELS + levels.level_of(SPEEDS[year, sector])).tolist()
    assert (entries % 2).tolist() == (np.diff(year, prepend=-1) > 0).tolist()


def test_storms_are_counted_by_lineage_in_each_sector_and_each_way_of_joining_them():
    lineage, scales = np.array([0, 1, 1, 0, 0, 1]), np.array([[1, 1, 1], [0.5, 2, 0.25]], np.float32)
    counts = np.zeros((2, 5, levels.BANDS), np.int32)
    counting.count_storms(SPEEDS, lineage, scales, counts)
    columns = np.column_stack([SPEEDS, *((SPEEDS * scale).max(axis=1) for scale in scales)])
    for each, column in np.ndindex(2, 5):
        expected, _ = np.histogram(columns[lineage == each, column], [*levels.band_edges_m_s(), np.inf])
        assert np.array_equal(counts[each, column], expected)
