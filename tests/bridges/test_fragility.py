"""The corrections to a class's curves, and the damage and loss that follow, worked by hand."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

from withstand.bridges import fragility
from withstand.bridges.arrays import sites_of, structures_of
from withstand.bridges.damage import Demand, bridge_damage, earthquake_demand, shaking_demand
from withstand.bridges.defaults import Defaults, completed
from withstand.bridges.fragility import ClassCurves, bridge_curves, published_curves
from withstand.earthquakes import landslide, liquefaction
from withstand.earthquakes.ground_motion import FAULT

WEIGHTS = (0.1, 0.3, 0.6, 0.9)


def curves_of(model, *bridges, table=None):
    done = [completed(bridge, model, Defaults()) for bridge in bridges]
    return bridge_curves(structures_of(done), model, table or published_curves(model))


def test_the_published_scatter_and_displacements():
    teles, hazus = published_curves("teles")["HWB2C"], published_curves("hazus")["HWB1"]
    assert (teles.log_sd, teles.pgd_log_sd, teles.short_period) == ((0.5, 0.45, 0.4, 0.4), 0.8, False)
    assert (hazus.log_sd, hazus.pgd_log_sd, hazus.short_period) == ((0.6, 0.6, 0.6, 0.6), 0.2, False)
    assert teles.pgd_medians_cm == (12, 24, 48, 96)
    assert hazus.pgd_medians_cm == pytest.approx([9.906, 9.906, 9.906, 35.052])  # 3.9 and 13.8 inches


def test_hazuss_last_class_has_no_arch_action():
    assert curves_of("hazus", {"class": "HWB28"}).medians_g.ravel().tolist() == [0.8, 1, 1.2, 1.7]


def test_each_correction():
    spans = np.array([1, 2, 5])
    assert fragility.span_factor(0.25, 1, spans) == pytest.approx([1, 1.25, 1.0625])
    assert fragility.span_factor(0.33, 0, spans) == pytest.approx([1.33, 1.165, 1.066])
    assert fragility.skew_factor(np.array([0, 60])) == pytest.approx([1, 0.5**0.5])
    assert fragility.scour_factor(np.array([1.5, 2.5, 7])) == pytest.approx([0.7375, 0.675, 0.5])
    assert fragility.unit_exponent(np.array([0.01, 3, 24, 500])) == pytest.approx([0.3, 1, 2, 3])


def test_teless_corrections_reach_the_curves_and_hazus_takes_only_those_of_span_and_skew():
    table = {
        "arch": ClassCurves((1, 2, 3, 4), (0.5,) * 4, (10, 20, 30, 40), 0.5, k3d_a=1),
        "slab": ClassCurves((1,) * 4, (0.5,) * 4, (10,) * 4, 0.5),
    }
    bridge = {"class": "arch", "spans": 4, "skew_deg": 60, "units": 24, "design_pga_g": 0.46, "soil_factor": 1.5}
    bridge |= {"scour_depth_m": 6, "foundation_factor": 2}
    by_span_and_skew = np.array([1, 2, 3, 4]) * [1, *[1.25 * 0.5**0.5] * 3]
    teles, hazus = (curves_of(model, bridge, {"class": "slab"}, table=table) for model in ("teles", "hazus"))
    assert teles.medians_g[:, 0] == pytest.approx(by_span_and_skew * 2 * 1.5 * 0.5)
    assert hazus.medians_g[:, 0] == pytest.approx(by_span_and_skew)
    assert teles.medians_g[:, 1].tolist() == [1, 1, 1, 1]
    assert (teles.exponent[0], hazus.exponent[0]) == (2, 1)
    assert teles.pgd_medians_cm[:, 0].tolist() == [20, 40, 60, 80]


def test_hazuss_geometry_factors_for_every_class():
    continuous = {8, 9, 10, 11, 15, 16, 20, 21, 26, 27}
    for number in range(1, 29):
        expected = [[1, 1, 1, 1], [1, 1, 1, 1]]
        if number in continuous:
            expected = [[1, 1, 1, 0.5], [1, 1, 1, 0.5]]
        elif 5 <= number <= 25:
            expected = [[1, 1.5, 1.5, 1.5], [1, 0.5, 0.5, 0.5]]
        factors = fragility.geometry_factors(np.full(3, f"HWB{number}"), np.array([3, np.nan, 0]), np.full(3, 60))
        assert pytest.approx(np.array([*expected, [1, 1, 1, 1]])) == factors.T, number
    deck = {"class": "HWB5", "spans": 5, "width_m": 20, "length_m": 100}
    assert curves_of("hazus", deck).pgd_medians_cm[:2, 0] == pytest.approx([9.906, 2 * 9.906])


def test_only_a_short_period_class_reads_its_slight_curve_at_the_short_period():
    curves = curves_of("hazus", {"class": "HWB3"}, {"class": "HWB3"}, {"class": "HWB5"})
    demand = shaking_demand(curves, np.full(3, 0.4), np.array([2, 0.5, 2]))
    assert demand.slight_intensity_g == pytest.approx([0.8, 0.4, 0.4])


def test_the_worst_kind_of_ground_failure_joins_the_shaking():
    """Across the three cases and two bridges, each of the fault, liquefaction and landslide is the worst somewhere."""
    curves = curves_of("teles", {"class": "HWB2C", "units": 24}, {"class": "HWB1C", "units": 3})
    shaking = np.array([[0.1, 0.9], [0.3, 0.2], [0.8, 0.05]])
    fault_cm, sinking_cm, sliding_cm = (np.roll([[60, 0], [0.5, 30], [0, 9]], shift, axis=0) for shift in range(3))
    demand = Demand(
        shaking, 1.2 * shaking, fault_cm, np.full((3, 2), 0.4), sinking_cm, np.full((3, 2), 0.3), sliding_cm
    )
    medians, log_sd, pgd_medians = (each[:, None] for each in (curves.medians_g, curves.log_sd, curves.pgd_medians_cm))
    by_shaking = norm.cdf(np.log(np.array([1.2, 1, 1, 1])[:, None, None] * shaking / medians) / log_sd)
    kinds = ((0.25, fault_cm), (0.4, sinking_cm), (0.3, sliding_cm))
    by_ground = np.max([chance * norm.cdf(np.log((cm + 1e-99) / pgd_medians) / 0.8) for chance, cm in kinds], axis=0)
    unit = np.minimum.accumulate(1 - (1 - by_shaking) * (1 - by_ground))
    closed = np.tensordot(WEIGHTS, -np.diff(unit, axis=0, append=0), 1)
    damage = bridge_damage(curves, demand, WEIGHTS)
    assert damage.exceedance == pytest.approx(1 - (1 - unit) ** [2, 1])
    assert damage.interruption == pytest.approx(1 - (1 - closed) ** [2, 1])
    assert damage.states[:2] == pytest.approx(
        np.array([1 - damage.exceedance[0], -np.diff(damage.exceedance[:2], axis=0)[0]])
    )
    assert damage.states.sum(axis=0) == pytest.approx(1)


def test_an_earthquakes_demand_takes_each_ground_failure_from_the_pga():
    bridges = [{"class": "HWB3", "landslide": "high"}, {"class": "HWB3", "liquefaction": "high", "water_depth_m": 3}]
    curves, sites = curves_of("hazus", *bridges), sites_of([completed(each, "hazus", Defaults()) for each in bridges])
    pga = np.array([0.5, 0.6])
    motion = {"pga": pga, "sa10": np.full(2, 0.3), "sa03": np.ones(2), FAULT: np.array([7.0, 0])}
    demand = earthquake_demand(curves, motion, 7, sites, "hazus")
    chance, pgd_cm = liquefaction.MODELS["hazus"](pga[1:], 7, np.array([4]), np.array([3.0]))
    expected = [[0.3, 0.3], [0.4, 0.4], [7, 0], [0, *chance], [0, *pgd_cm], *landslide.hazus(pga, 7, np.array([4, 0]))]
    assert np.array(list(vars(demand).values())) == pytest.approx(np.array(expected))
    for slopes in (None, np.zeros(2, int)):
        assert earthquake_demand(curves, motion, 7, replace(sites, landslide=slopes), "hazus").landslide_pgd_cm is None
