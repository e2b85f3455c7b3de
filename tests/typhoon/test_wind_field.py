import numpy as np
import pytest

from withstand.typhoon import kernel, wind_field
from withstand.typhoon.parameters import ShapeRelation, SizeRelation
from withstand.typhoon.wind_field import WindField

both = pytest.mark.parametrize("site_wind", [wind_field.site_wind, kernel.site_wind], ids=["definition", "kernel"])
EAST, NORTH = np.array([40, 0, -40, 0, 120, 300]), np.array([0, 40, 0, -40, 0, 0])
SPEEDS = [36.750, 34.754, 32.866, 34.754, 24.054, 11.420]
DIRECTIONS = np.array([160.01, 70.38, 340.76, 250.38, 148.30, 152.63])


@both
def test_a_moving_storm_gives_the_check_values(site_wind):
    speed, direction = site_wind(WindField(30), EAST, NORTH, 0, 6, 60, 40, 1.2)
    assert speed == pytest.approx(SPEEDS, abs=1e-3)
    assert direction == pytest.approx(DIRECTIONS, abs=0.01)


@both
def test_the_southern_hemisphere_is_the_mirror_image(site_wind):
    speed, direction = site_wind(WindField(-30), EAST, -NORTH, 0, -6, 60, 40, 1.2)
    assert speed == pytest.approx(SPEEDS, abs=1e-3)
    assert direction == pytest.approx((180 - DIRECTIONS) % 360, abs=0.01)


@both
@pytest.mark.parametrize(
    ("roughness", "height", "expected", "inflow"),
    [(0.02, 10, 28.008, 22.19), (0.02, 110, 30.882, 21.51), (1, 10, 17.119, 41.77)],
)
def test_terrain_and_height_give_the_check_values(site_wind, roughness, height, expected, inflow):
    speed, direction = site_wind(WindField(22.5, roughness, height, 1.2), 80, 0, 0, 0, 60, 40, 1)
    assert speed == pytest.approx(expected, abs=1e-3)
    assert 180 - direction == pytest.approx(inflow, abs=0.01)


def test_the_gradient_wind_and_its_slope():
    field, r = WindField(22.5, air_density_kg_m3=1.2), np.array([79_999.0, 80_000, 80_001])
    speed, slope = wind_field.gradient_wind(field, r, np.zeros(3), 60, 40, 1)
    assert speed[1] == pytest.approx(36.772, abs=1e-3)
    assert slope[1] == pytest.approx((speed[2] - speed[0]) / 2, rel=1e-6)


@both
def test_the_log_law_holds_below_ten_metres(site_wind):
    speed, _ = site_wind(WindField(30, height_m=2), 40, 0, 0, 6, 60, 40, 1.2)
    assert speed == pytest.approx(36.750 * np.log(2 / 0.05) / np.log(10 / 0.05), abs=1e-3)


@pytest.mark.parametrize(
    "field",
    [
        WindField(31),
        WindField(-15, 1, 100),
        WindField(0, 3, 1000, 0.8, 10, 0.01),
        WindField(90, 0.0001, 1, 1.4, 500, 1),
    ],
)
def test_the_kernel_follows_the_definition_over_every_allowed_storm(field):
    random, count = np.random.default_rng(0), 4000
    east, north = random.normal(size=(2, count)) * np.geomspace(1e-3, 700, count)
    east[0] = north[0] = 0
    ranges = (-28, 28), (-28, 28), (0.01, 160), (2, 300), (0.3, 3)
    storm = [east, north, *(random.uniform(*ends, count) for ends in ranges)]
    (speed, direction), (tuned, tuned_direction) = wind_field.site_wind(field, *storm), kernel.site_wind(field, *storm)
    assert tuned == pytest.approx(speed, rel=1e-3, abs=1e-3)
    assert np.abs((tuned_direction - direction + 180) % 360 - 180)[speed > 1].max() < 0.05


def test_size_and_shape_follow_vickery_and_wadhera():
    radius = SizeRelation().radius_km(np.full(3, 60.0), -30, [0, 9, -9])
    assert radius == pytest.approx([np.exp(3.015 - 6.291e-5 * 3600 + 0.0337 * 30), 150, 8])
    shape = ShapeRelation().holland_b(np.full(3, 40.0), WindField(30), [1, 9, -9])
    assert shape == pytest.approx([1.833 - 0.326 * np.sqrt(7.2921e-5 * 40_000) + 0.221, 2.2, 0.7])
