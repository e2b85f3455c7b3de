import pytest
from hypothesis import given
from hypothesis import strategies as st

from withstand_analyses.wind.common.publishing import Grid


def plane(latitude, east):
    return 30 + 2 * latitude - 3 * (east - 179) + latitude * (east - 179)


NODES = [
    {
        "latitude": north / 2,
        "longitude": (179 + east / 2 + 180) % 360 - 180,
        "speed_m_s": plane(north / 2, 179 + east / 2),
    }
    for north in range(-2, 3)
    for east in range(5)
]


@given(st.floats(-1, 1), st.floats(179, 181), st.sampled_from([0, -360]))
def test_a_bilinear_surface_is_read_exactly_across_180_degrees(latitude, east, turn):
    speed, how = Grid(NODES, 0.5).speed_m_s(latitude, east + turn)
    assert (speed, how) == (pytest.approx(plane(latitude, east), abs=1e-5), "bilinear")


def test_a_map_reaches_half_a_step_past_its_nodes_and_not_into_its_holes():
    grid = Grid([node for node in NODES if (node["latitude"], node["longitude"]) != (0, -180)], 0.5)
    assert grid.speed_m_s(1.2, 179) == (plane(1, 179), "nearest node")
    assert grid.speed_m_s(1.3, 179) is None and grid.speed_m_s(0.1, 180.1) is None
