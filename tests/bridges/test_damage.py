import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from withstand.bridges.arrays import structures_of
from withstand.bridges.classes import classify
from withstand.bridges.damage import Demand, bridge_damage, shaking_demand, unit_damage
from withstand.bridges.defaults import Defaults, completed
from withstand.bridges.fragility import bridge_curves, published_curves, scour_factor
from withstand.bridges.kernel import fast_damage
from withstand.bridges.loss import INTERRUPTION_WEIGHTS as WEIGHTS

LEVELS = np.array([0.06, 0.15, 0.23, 0.31, 0.38, 0.45])[:, None]


def curves_of(model, *bridges):
    done = [completed(bridge, model, Defaults()) for bridge in bridges]
    return bridge_curves(structures_of(done), model, published_curves(model))


@pytest.mark.parametrize(
    ("bridge", "medians", "slight", "unit_closed", "closed"),
    [
        (
            {"class": "HWB7C", "spans": 3, "design_pga_g": 0.208, "soil_factor": 1, "units": 1},
            [0.355, 0.427, 0.461, 0.494],
            [0.0002, 0.0427, 0.1934, 0.3942, 0.5552, 0.6833],
            [0.0000, 0.0041, 0.0484, 0.1703, 0.3215, 0.4783],
            [0.0000, 0.0029, 0.0338, 0.1214, 0.2358, 0.3631],
        ),
        (
            {"class": "HWB2S", "spans": 27, "design_pga_g": 0.28, "soil_factor": 1.25},
            [0.507, 0.608, 0.705, 0.802],
            [0.0000, 0.0075, 0.0571, 0.1628, 0.2824, 0.4061],
            [0.0000, 0.0003, 0.0052, 0.0281, 0.0737, 0.1451],
            [0.0000, 0.0004, 0.0075, 0.0401, 0.1044, 0.2021],
        ),
    ],
)
def test_the_published_teles_tables(bridge, medians, slight, unit_closed, closed):
    curves = curves_of("teles", bridge)
    demand = shaking_demand(curves, LEVELS)
    unit = unit_damage(curves, demand, WEIGHTS)
    assert curves.medians_g.ravel() == pytest.approx(medians, abs=5e-4)
    assert unit.exceedance[0].ravel() == pytest.approx(slight, abs=1e-4)
    assert unit.interruption.ravel() == pytest.approx(unit_closed, abs=1e-4)
    rounded_q = 5e-4 if bridge["spans"] == 27 else 1e-4  # the source takes 1.44 for the cube root of 3
    assert bridge_damage(curves, demand, WEIGHTS).interruption.ravel() == pytest.approx(closed, abs=rounded_q)


def test_the_third_published_example():
    bridge = {"class": "HWB2C", "spans": 2, "design_pga_g": 0.15, "soil_factor": 1.167, "geometry_factor": 2.56637}
    curves = curves_of("teles", bridge)
    assert curves.medians_g.ravel() == pytest.approx([0.19940, 0.27304, 0.29778, 0.3216], abs=5e-5)
    assert curves.pgd_medians_cm.ravel() == pytest.approx([30.796, 61.593, 123.186, 246.372], abs=1e-3)


def test_the_hazus_memphis_example():
    bridge = {"nbi_class": 501, "year_built": 1968, "state": "TN", "spans": 3, "max_span_m": 23, "length_m": 56}
    curves = curves_of("hazus", bridge | {"skew_deg": 32})
    states = bridge_damage(curves, shaking_demand(curves, np.array([0.43]), np.array([2.1])), WEIGHTS).states.ravel()
    assert classify(bridge, "hazus", set()) == "HWB17"
    assert states == pytest.approx([0.18, 0.20, 0.16, 0.26, 0.20], abs=0.01)  # the manual rounds its medians
    assert states == pytest.approx([0.1830, 0.2051, 0.1654, 0.2546, 0.1918], abs=1e-4)  # OpenQuake and pelicun


def test_a_short_period_class_lowers_its_slight_median():
    curves = curves_of("hazus", {"class": "HWB3"})
    found = bridge_damage(curves, shaking_demand(curves, np.array([0.43]), np.array([2.1])), WEIGHTS).exceedance[0]
    assert found == pytest.approx(norm.cdf(np.log(0.43 / (0.8 * 2.5 * 0.43 / 2.1)) / 0.6))


def test_attributes_reach_every_class_of_both_models():
    teles = {
        classify({"spans": spans, "continuous": joined, "pier_type": pier, **era}, "teles", set())
        for spans in (1, 4)
        for joined in (False, True)
        for pier in ("single column", "frame", "wall", "other")
        for era in ({"year_built": 1996}, {"year_built": 1997}, {"retrofitted": True})
    }
    hazus = {
        classify(
            {
                "spans": n,
                "max_span_m": span,
                "length_m": 2 * span,
                "nbi_class": code,
                "state": state,
                "year_built": year,
            },
            "hazus",
            set(),
        )
        for n, span in ((1, 9), (2, 9), (2, 30), (2, 151))
        for code in (101, 201, 205, 301, 402, 501, 601, 605, 702)
        for state in ("CA", "TN")
        for year in (1974, 1990)
    }
    assert teles == set(published_curves("teles")) and len(teles) == 24
    assert hazus == set(published_curves("hazus")) and len(hazus) == 28


@pytest.mark.parametrize(
    ("model", "bridge", "name"),
    [
        ("teles", {"continuous": False, "pier_type": "wall", "year_built": 1996}, "HWB4C"),
        ("teles", {"continuous": True, "pier_type": "frame", "year_built": 1997, "retrofitted": True}, "HWB6S"),
        ("teles", {"continuous": True, "pier_type": "single column", "retrofit_year": 2005}, "HWB5R"),
        ("hazus", {"nbi_class": 205, "state": "06", "year_built": 1975}, "HWB9"),
        ("hazus", {"nbi_class": 205, "state": "54", "year_built": 1989}, "HWB10"),
        ("hazus", {"nbi_class": 302, "state": "CA", "length_m": 19}, "HWB25"),
        ("hazus", {"nbi_class": 302, "max_span_m": 151, "spans": 1}, "HWB1"),
    ],
)
def test_classes(model, bridge, name):
    assert classify({"spans": 3} | bridge, model, set()) == name


def test_scour_weakens_piles_only():
    assert scour_factor(np.array([0, 1, 2, 4, 6, 9.0])) == pytest.approx([1, 0.8, 0.7, 0.6, 0.5, 0.5])
    scoured = {"class": "HWB2C", "scour_depth_m": 2}
    assert curves_of("teles", scoured, scoured | {"foundation": "other"}).medians_g[0] == pytest.approx([0.1834, 0.262])


def test_ground_failure_combines_with_shaking():
    curves, one = curves_of("teles", {"class": "HWB2C", "units": 3}), np.ones(1)
    by_fault, by_sinking = (Demand(0.262 * one, 0.262 * one, 12 * one, p * one, 12 * one) for p in (0.1, 0.6))
    assert bridge_damage(curves, by_fault, WEIGHTS).exceedance[0] == pytest.approx(1 - 0.5 * (1 - 0.125))
    assert bridge_damage(curves, by_sinking, WEIGHTS).exceedance[0] == pytest.approx(1 - 0.5 * (1 - 0.3))


@given(
    st.sampled_from(["teles", "hazus"]),
    st.sampled_from([1, 2, 3, 27, 5000]),
    st.floats(0, 89) | st.just(99),
    st.floats(0.01, 500),
    st.floats(0, 500),
    st.floats(0, 1),
)
def test_states_are_probabilities_that_worsen_with_shaking(model, spans, skew, units, moved_cm, chance):
    """Every class, from no shaking to past where its curves cross, by the definition and by the kernel."""
    own = {"spans": spans, "skew_deg": skew, "units": units, "width_m": 0}
    curves = curves_of(model, *({"class": name, **own} for name in published_curves(model)))
    shaking = np.outer([0, *np.geomspace(0.01, 10, 60)], np.ones(len(curves.exponent)))
    demand = Demand(shaking, shaking, *(np.full_like(shaking, value) for value in (moved_cm / 3, chance, moved_cm)))
    exact, fast = bridge_damage(curves, demand, WEIGHTS), fast_damage(curves, demand, WEIGHTS)
    for damage, rounding in ((exact, 1e-9), (fast, 1e-6)):
        assert (damage.states >= 0).all() and np.abs(damage.states.sum(axis=0) - 1).max() < rounding
        assert np.diff(damage.exceedance, axis=1).min() > -rounding
        assert np.diff(damage.interruption, axis=0).min() > -rounding
    assert np.abs(fast.exceedance - exact.exceedance).max() < 2e-4
    assert np.abs(fast.interruption - exact.interruption).max() < 2e-4
