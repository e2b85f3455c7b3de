import numpy as np
import pytest

from withstand.bridges.damage import Demand, bridge_damage
from withstand.bridges.fragility import Curves
from withstand.bridges.kernel import fast_damage

WEIGHTS = (0.05, 0.3, 0.6, 0.9)
# The second bridge's curves cross.
CURVES = Curves(
    medians_g=np.array([[0.2, 0.3, 0.4, 0.5], [0.4, 0.41, 0.42, 0.43], [0.3, 0.5, 0.7, 0.9]]).T,
    log_sd=np.array([[0.5, 0.45, 0.4, 0.4], [0.6, 0.4, 0.9, 0.3], [0.6] * 4]).T,
    pgd_medians_cm=np.outer([1, 2, 4, 8], [12, 6, 10]),
    pgd_log_sd=np.array([0.8, 0.8, 0.2]),
    short_period=np.zeros(3),
    exponent=np.array([0.3, 1, 3]),
)


@pytest.mark.parametrize("slides", [False, True])
def test_the_kernel_is_the_definition_to_float32s_precision(slides):
    """The cases have firm ground, a fault alone, liquefaction alone, and both."""
    shaking = np.array([[0, 0.9, 0.3], [0.1, 0.2, 0.05], [0.3, 0.05, 0.2], [0.5, 0.4, 0]])
    fault_cm = np.array([[0, 0, 0], [0.9, 0.9, 0], [0, 0, 0], [40, 9, 25]])
    chance = np.outer([0, 0, 0.4, 0.1], np.ones(3))
    sliding = (np.full((4, 3), 0.3), np.roll(fault_cm, 1, axis=0)) if slides else ()
    demand = Demand(shaking, 1.2 * shaking, fault_cm, chance, np.full((4, 3), 20.0), *sliding)
    exact, fast = bridge_damage(CURVES, demand, WEIGHTS), fast_damage(CURVES, demand, WEIGHTS)
    assert fast.exceedance == pytest.approx(exact.exceedance, abs=2e-6)
    assert fast.interruption == pytest.approx(exact.interruption, abs=2e-6)


def test_one_case_in_which_one_bridge_is_on_the_fault_and_all_can_slide():
    ones = np.ones((1, 3))
    demand = Demand(0.1 * ones, 0.1 * ones, np.array([[30.0, 0, 0]]), 0 * ones, ones, 0.3 * ones, 20 * ones)
    exact = bridge_damage(CURVES, demand, WEIGHTS)
    assert fast_damage(CURVES, demand, WEIGHTS).exceedance == pytest.approx(exact.exceedance, abs=2e-6)
