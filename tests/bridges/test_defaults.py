"""What is filled in for a bridge, by TELES's rules and the defaults in docs/bridges.md."""

import numpy as np
import pytest

from withstand.bridges.arrays import sites_of, structures_of
from withstand.bridges.defaults import Defaults, completed, fill_costs, site_type_of


def filled(name="HWB2C", defaults=None, model="teles", **bridge):
    return completed({"class": name, **bridge}, model, defaults or Defaults())


def test_a_bridge_of_which_only_the_class_is_known():
    expected = {"spans": 3, "units": 1, "skew_deg": 0, "design_pga_g": 0.23, "soil_factor": 1, "scour_depth_m": 0}
    expected |= {"site_type": 2, "liquefaction": "none", "landslide": "none"}
    expected |= {"foundation_factor": 1, "geometry_factor": 1}
    assert filled() == expected | {"class": "HWB2C", "defaults": set(expected)}
    assert filled("HWB1C")["spans"] == filled("HWB3", model="hazus")["spans"] == 1
    assert completed({}, "teles", Defaults()) is None


@pytest.mark.parametrize(
    ("bridge", "name", "value", "counted_as"),
    [
        ({"skew_deg": 99}, "skew_deg", 45, "varying_skew"),
        ({"liquefaction": "low"}, "water_depth_m", 1.5, "water_depth_m"),
        ({"scour_depth_m": 1}, "foundation", "piles", "foundation"),
        ({"length_m": 100, "max_span_m": 20}, "spans", 5, "spans"),
    ],
)
def test_a_default_is_counted_by_name(bridge, name, value, counted_as):
    done = filled(**bridge)
    assert done[name] == value and counted_as in done["defaults"]


@pytest.mark.parametrize(
    ("name", "unit_m"), [("HWB4C", 60), ("HWB2S", 100), ("HWB5R", 120), ("HWB7S", 200), ("BOXES", 120)]
)
def test_without_spans_there_is_a_unit_for_each_typical_length(name, unit_m):
    assert [filled(name, length_m=20 * unit_m + more)["units"] for more in (0, 1)] == [20, 21]


def test_simple_spans_make_a_unit_of_every_three():
    assert [filled(spans=spans, length_m=900)["units"] for spans in (1, 3, 4, 27)] == [1, 1, 2, 9]
    assert filled("BOXES", spans=12, continuous=False, length_m=900)["units"] == 4
    assert filled("HWB5C", spans=1, length_m=900)["units"] == 1
    assert filled("HWB5C", spans=12)["units"] == 4
    assert filled(spans=12, units=2)["units"] == 2


def test_the_soil_factor_is_that_of_the_code_in_force_on_type_2_soil():
    assert [filled(design_year=year)["soil_factor"] for year in (1986, 1987, 1994, 1995)] == [1, 1.167, 1.167, 1.25]
    assert filled("HWB2S")["soil_factor"] == 1.25
    assert filled("HWB2S", design_year=1990)["soil_factor"] == 1.167
    assert filled("HWB2S", site_type=3)["soil_factor"] == 1


def test_a_users_soil_factor_goes_before_the_codes_only_where_the_soil_is_assumed():
    defaults = Defaults(soil_factor=1.5, soil_factor_is_given=True)
    assert filled("HWB2S", defaults)["soil_factor"] == 1.5
    assert filled("HWB2S", defaults, site_type=2)["soil_factor"] == 1.25
    assert filled("HWB2C", defaults, design_year=1980)["soil_factor"] == 1


def test_a_towns_design_acceleration_is_the_last_before_the_design():
    defaults = Defaults(design_pga_by_town={"Puli": [(1960, 0.15), (1987, 0.2), (1995, 0.33)]})
    by_year = [filled("HWB2C", defaults, town="Puli", design_year=year) for year in (1959, 1986, 1987, 2000)]
    assert [bridge["design_pga_g"] for bridge in by_year] == [0.23, 0.15, 0.2, 0.33]
    assert filled("HWB2C", defaults, town="Puli")["design_pga_g"] == 0.23


def test_a_users_own_retrofitted_class():
    defaults = Defaults(retrofitted_classes={"arch": "tied arch"})
    assert [filled("arch", defaults, retrofitted=so)["class"] for so in (False, True)] == ["arch", "tied arch"]


def test_site_types_are_nehrps_classes():
    assert [site_type_of(speed) for speed in (760, 759, 360, 359, 180, 179)] == [1, 2, 2, 3, 3, 4]
    assert filled(vs30_m_s=200)["site_type"] == 3


def test_costs_go_by_deck_area():
    def costs(bridges, unit_cost):
        done = [filled(**bridge) for bridge in bridges]
        used = fill_costs(done, Defaults(), unit_cost)
        return used, [bridge["replacement_cost"] for bridge in done], done[0]["defaults"] - filled()["defaults"]

    unpriced = [{"length_m": 40}, {"spans": 2, "max_span_m": 30, "width_m": 8}, {}, {"length_m": 1, "width_m": 0.1}]
    areas = np.array([400, 480, 750, 1])
    priced = [{"length_m": 10, "replacement_cost": cost} for cost in (100, 300, 9000)]
    assert costs(unpriced, None)[:2] == (2500, list(2500 * areas))
    assert costs(unpriced + priced, None)[:2] == (3, [*3 * areas, 100, 300, 9000])
    assert costs(unpriced + priced, 7)[:2] == (7, [*7 * areas, 100, 300, 9000])
    assert costs(unpriced, 7)[2] - {"units_by_length"} == {"replacement_cost", "width_m"}


def test_what_hazus_does_not_fill_in_changes_no_curve():
    structures = structures_of([filled("HWB5", model="hazus", foundation_factor=2, geometry_factor=3)])
    neutral = [structures.units, structures.soil_factor, structures.scour_depth_m, structures.on_piles]
    assert np.ravel(neutral).tolist() == [3, 1, 0, False]
    assert (structures.pgd_factor, structures.squatness) == (6, 0)
    sites = sites_of([filled(), filled(liquefaction="high", landslide="low")])
    assert np.array([sites.susceptibility, sites.landslide, sites.water_depth_m]).tolist() == [[0, 4], [0, 2], [0, 1.5]]


def test_squatness_is_all_the_spans_times_the_width_over_half_the_length():
    deck = {"length_m": 100, "width_m": 10, "nbi_class": 101}
    bridges = [deck | {"spans": 3}, deck | {"spans": 3, "approach_spans": 2}, deck | {"spans": 1, "approach_spans": 3}]
    bridges += [deck | {"spans": 2, "width_m": width_m} for width_m in (0, 1e-6, 1e6)]
    structures = structures_of([completed(bridge, "hazus", Defaults()) for bridge in bridges])
    assert structures.squatness == pytest.approx([0.6, 1, 0.8, np.nan, 0.001, 1000], nan_ok=True)
