import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Geod

from withstand.geo.sphere import bearing_deg, distance_km, east_north_km, position_at, wrap_longitude

LATITUDES, LONGITUDES, OFFSETS = st.floats(-85, 85), st.floats(-180, 360), st.floats(-3000, 3000)


@given(LATITUDES, LONGITUDES, LATITUDES, LONGITUDES)
def test_distance_and_bearing_agree_with_proj(latitude, longitude, to_latitude, to_longitude):
    bearing, _, metres = Geod(a=6_371_000, f=0).inv(longitude, latitude, to_longitude, to_latitude)
    assert distance_km(latitude, longitude, to_latitude, to_longitude) == pytest.approx(metres / 1000, abs=1e-6)
    if 1e3 < metres < 19e6:
        found = bearing_deg(latitude, longitude, to_latitude, to_longitude)
        assert wrap_longitude(found - bearing) == pytest.approx(0, abs=1e-6)


@given(LATITUDES, LONGITUDES, OFFSETS, OFFSETS)
def test_the_flat_map_goes_there_and_back(latitude, longitude, east, north):
    there = position_at(latitude, longitude, east, north)
    assert east_north_km(latitude, longitude, *there) == pytest.approx((east, north), abs=1e-6)


def test_across_180_degrees():
    assert east_north_km(0, 179.5, 0, -179.5) == pytest.approx((111.195, 0), abs=1e-3)
    assert wrap_longitude([190, -181, 180]).tolist() == [-170, 179, -180]
    assert wrap_longitude(-170, centre=178) == 190
