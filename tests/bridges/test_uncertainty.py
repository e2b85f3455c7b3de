"""A lognormal curve under lognormal shaking is exactly a wider lognormal curve."""

import numpy as np
import pytest
from scipy.stats import norm

from withstand.bridges.damage import shaking_demand
from withstand.bridges.fragility import Curves
from withstand.bridges.uncertainty import HELD_SCATTER_LN, narrowed, uncertain_damage

MEDIANS_G = np.outer([0.3, 0.5, 0.7, 0.9], np.ones(3))
CURVES = Curves(MEDIANS_G, np.full((4, 3), 0.6), MEDIANS_G, np.ones(3), np.zeros(3), np.ones(3))


@pytest.mark.parametrize(
    ("model", "scatter", "together"),
    [("teles", 0, 0.6), ("teles", 0.45, 0.75), ("hazus", 0.3, 0.6), ("hazus", 0.8, 0.75**0.5)],
)
def test_only_scatter_beyond_what_the_curves_hold_widens_them(model, scatter, together):
    shaking = np.array([0.1, 0.5, 2])
    damage = uncertain_damage(
        CURVES,
        {"pga": np.ones(3), "sa10": shaking},
        {"pga": np.full(3, 0.1), "sa10": np.full(3, scatter)},
        HELD_SCATTER_LN[model],
        lambda motion: shaking_demand(CURVES, motion["sa10"]),
        (0, 0, 1, 1),
    )
    expected = norm.cdf(np.log(shaking / MEDIANS_G) / together)
    assert damage.exceedance == pytest.approx(expected, abs=1e-3)
    assert damage.interruption == pytest.approx(expected[2], abs=1e-3)


def test_a_curve_keeps_a_slope_however_much_it_is_said_to_hold():
    assert narrowed(CURVES, 2, 2).log_sd == pytest.approx(0.6 * (1 - 0.85**2) ** 0.5)
