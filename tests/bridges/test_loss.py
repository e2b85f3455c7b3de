"""HAZUS's costs and times of repair, TELES's interruption, and the priorities, worked by hand."""

import numpy as np
import pytest
from scipy.stats import norm

from withstand.bridges import loss
from withstand.bridges.priority import PRIORITIES, PriorityRule

# The four damaged states have the chances 0.4, 0.3, 0.15 and 0.05.
EXCEEDANCE = np.array([0.9, 0.5, 0.2, 0.05])


def test_complete_damage_costs_two_spans():
    spans = np.array([1, 2, 4, 20])
    expected = [[0.03] * 4, [0.08] * 4, [0.25] * 4, [1, 1, 0.5, 0.1]]
    assert loss.damage_ratios(loss.DAMAGE_RATIOS, spans) == pytest.approx(np.array(expected))
    assert loss.damage_ratios(loss.DAMAGE_RATIOS, spans, floored=True)[3] == pytest.approx([1, 1, 0.5, 0.25])


def test_the_chance_of_interruption_weighs_each_state():
    expected = 0.01 * 0.4 + 0.2 * 0.3 + 0.8 * 0.15 + 0.05
    assert loss.expected(EXCEEDANCE, loss.INTERRUPTION_WEIGHTS) == pytest.approx(expected)


def test_an_interruption_costs_once_and_by_the_day_and_is_unknown_only_without_either():
    costs = np.array([[1000, 1000, np.nan, np.nan], [10, np.nan, 10, np.nan]])
    total = loss.interruption_cost(np.outer(EXCEEDANCE, np.ones(4)), np.full(4, 0.3), costs, (0, 10, 20, 100))
    assert total == pytest.approx([410, 300, 110, np.nan], nan_ok=True)


@pytest.mark.parametrize("day", [1, 90])
def test_the_days_of_repair_are_normal(day):
    share = loss.unrestored_share(day, loss.RESTORATION_MEAN_DAYS, loss.RESTORATION_SD_DAYS)
    assert share == pytest.approx(norm.sf(day, [0.6, 2.5, 75, 230], [0.6, 2.7, 42, 110]))


def test_priority_is_high_from_ten_percent_and_medium_from_one():
    levels = PriorityRule().levels(np.array([0.1, 0.099, 0.01, 0.0099]))
    assert [PRIORITIES[level] for level in levels] == ["high", "medium", "medium", "low"]


def test_each_bridge_can_have_its_own_ratios():
    ratios = np.array([[0.1, 0.2, 0.3, 0.8], [0.2, 0.4, 0.5, 1]]).T
    assert loss.damage_ratios(ratios, np.array([1, 2])).tolist() == ratios.tolist()
