import json
from pathlib import Path

import pytest

from withstand.errors import InputError
from withstand.geo.sphere import position_at
from withstand_analyses.wind.hindcast import ANALYSIS


def northbound(site, sense=1, name="Synthetic"):
    """The wind field's check storm: 60 hPa, 6 m/s towards the pole, 120 km west of the site."""
    fixes = []
    for hour in range(0, 24, 2):
        north, east = position_at(*site, -120, sense * 21.6 * (hour - 12))
        position = {"latitude": float(north), "longitude": float(east + 180) % 360 - 180}
        fixes.append({"time_utc": f"2001-08-01T{hour:02}:00Z", "pressure_hpa": 950} | position)
    return {"name": name, "fixes": fixes}


def test_the_example_is_the_file_and_runs(local):
    request = json.loads((Path(__file__).parents[2] / "examples" / "typhoon-hindcast.json").read_text())
    assert request["inputs"] == ANALYSIS.example
    outputs = local.run("typhoon-hindcast", ANALYSIS.example).outputs
    assert max(row["speed_m_s"] for row in outputs["series"]) == outputs["storms"][0]["peak_m_s"]
    assert 20 < outputs["return_levels"][0]["speed_m_s"] < outputs["return_levels"][1]["speed_m_s"]


@pytest.mark.parametrize(("site", "direction"), [((30, 130), 148.3), ((-30, -178.76), 31.7)])
def test_one_storm_gives_the_check_value_in_either_hemisphere_and_no_return_level(local, site, direction):
    fixed = {"size": {"min_km": 40, "max_km": 40}, "shape": {"min": 1.2, "max": 1.2}, "outer_wind_m_s": 0}
    inputs = {"site": {"latitude": site[0], "longitude": site[1]}, "parameters": fixed}
    outputs = local.run("typhoon-hindcast", inputs | {"tracks": [northbound(site, site[0] / 30)]}).outputs
    (storm,) = outputs["storms"]
    assert (storm["peak_m_s"], storm["closest_km"]) == pytest.approx((24.054, 120), abs=0.01)
    assert (storm["direction_deg"], storm["time_utc"]) == (direction, "2001-08-01T12:00:00Z")
    assert [row["speed_m_s"] for row in outputs["return_levels"]] == [None] * 3
    assert "need at least 10 storms" in outputs["warnings"][0]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"site": {"latitude": 50, "longitude": 0}}, "site: No cyclone"),
        ({"tracks": [northbound((22, 114))] * 2, "storm": "synthetic"}, "storm: 2 storms of that name"),
        ({"tracks": [{"name": "A", "fixes": northbound((22, 114))["fixes"][::-1]}]}, "tracks.0.fixes: Times must rise"),
        ({"tracks": "cma.zip"}, "tracks: Must be"),
    ],
)
def test_bad_input_is_named(local, changes, message):
    with pytest.raises(InputError, match=message):
        local.run("typhoon-hindcast", ANALYSIS.example | changes)
