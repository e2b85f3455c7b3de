import io
import json
from pathlib import Path

import numpy as np
import pytest
import tifffile

from withstand.errors import InputError, LimitError
from withstand.geo.sphere import distance_km
from withstand.surfaces.contours import contour_features
from withstand.surfaces.lattice import Lattice
from withstand.surfaces.shepard import Shepard
from withstand_analyses.wind.common.publishing import Grid, extract, speed_column
from withstand_analyses.wind.map import ANALYSIS

FIJI = [(-17, 179.2, 20), (-17.3, -179.5, 26), (-16.5, 179.9, 23)]
STATIONS = [{"latitude": y, "longitude": x, "mean": mean, "sd": 3, "years": 30} for y, x, mean in FIJI]
LAWS = {"pressure_deficit_hpa": 50, "speed_m_s": 5, "heading_deg": 300}
TYPHOON = {
    "parameters": {name: {"distribution": "constant", "value": value} for name, value in LAWS.items()}
    | {"rate_per_year": 2, "distance_km": {"distribution": "uniform", "low": -250, "high": 250}}
}


def test_thailand(local):
    example = json.loads((Path(__file__).parents[2] / "examples" / "thailand-map.json").read_text())
    assert example["inputs"] == ANALYSIS.example
    outputs = local.run("wind-map", ANALYSIS.example).outputs
    speeds = {point["name"]: point["speed_m_s"] for point in outputs["points"]}
    assert speeds["Chiang Mai"] == pytest.approx(35.29, abs=0.005)
    assert (round(min(speeds.values())), round(max(speeds.values()))) == (20, 35)
    assert any("no design map for a typhoon coast" in warning for warning in outputs["warnings"])
    nodes, stations = (
        np.array([[r["latitude"], r["longitude"]] for r in outputs[name]]) for name in ("grid", "points")
    )
    assert 95 < distance_km(nodes[:, :1], nodes[:, 1:], *stations.T).min(axis=1).max() <= 100
    assert len(outputs["contours"]["features"]) > 3


def test_the_surface_meets_its_stations_and_left_out_means_left_out():
    latitude, longitude, values = np.random.default_rng(0).uniform(10, 12, (3, 15))
    surface = Shepard(latitude, longitude, values, 150)
    assert surface.at(latitude, longitude) == pytest.approx(values)
    without = Shepard(latitude[1:], longitude[1:], values[1:], 150)
    assert surface.left_out()[0] == pytest.approx(without.at(latitude[:1], longitude[:1])[0])


def test_contours_lie_on_their_level_and_are_cut_at_180():
    lattice = Lattice.over(178, 0, -178, 4, 0.5)
    latitude, longitude = lattice.nodes()
    values = (latitude + (longitude - 180) / 4).reshape(lattice.rows, -1)
    (feature,) = contour_features(lattice, values, np.array([2.1, 50]), "level")["features"]
    for line in map(np.array, feature["geometry"]["coordinates"]):
        assert np.ptp(line[:, 0]) == 2 and np.abs(line[:, 0]).max() == 180
        assert line[:, 1] + (line[:, 0] % 360 - 180) / 4 == pytest.approx(2.1, abs=1e-4)


def test_stations_across_180(local):
    outputs = local.run("wind-map", {"stations": STATIONS, "unit": "m/s"}).outputs
    longitudes = np.array([row["longitude"] for row in outputs["grid"]])
    assert np.abs(longitudes).min() > 178 and longitudes.min() < 0 < longitudes.max()
    assert outputs["points"][0]["speed_m_s"] == pytest.approx(20 + 2.5923 * 3, abs=1e-3)


def test_the_regional_tail_is_estimated_and_a_short_record_is_left_out(local):
    random = np.random.default_rng(0)
    stations = [
        {"latitude": 10 + i / 5, "longitude": 100, "annual_maxima": (35 - 12 * random.weibull(4, 40)).tolist()}
        for i in range(20)
    ]
    short = local.upload("station-record", b"year,speed (m/s)\n2001,20\n2002,25\n2003,22\n")
    stations.append({"name": "New", "latitude": 10, "longitude": 101, "record": short})
    outputs = local.run("wind-map", {"stations": stations, "unit": "m/s"}).outputs
    assert outputs["surface"]["tail_parameter"] == pytest.approx(-0.25, abs=0.06)
    assert len(outputs["points"]) == 20 and outputs["warnings"][0].startswith("New is left out")


def test_unlike_anemometers_are_never_mixed(local):
    inputs = {"stations": [s | {"anemometer": {"height_m": h}} for s, h in zip(STATIONS, (10, 40, 10), strict=True)]}
    with pytest.raises(InputError, match="anemometers differ"):
        local.run("wind-map", inputs | {"unit": "m/s"})
    anemometer = {"averaging_s": 600, "roughness_m": 0.05}
    low, high, _ = local.run("wind-map", inputs | {"unit": "m/s", "anemometer": anemometer}).outputs["points"]
    assert low["speed_m_s"] == pytest.approx(low["measured_m_s"]) and high["speed_m_s"] < 0.85 * high["measured_m_s"]


def test_a_typhoon_map_agrees_with_design_wind(local):
    outputs = local.run("wind-map", {"typhoon": TYPHOON, "grid": {"bbox": [130, 20, 133, 22], "step_deg": 1}}).outputs
    site = {"site": {"latitude": 22, "longitude": 133}, "years": 50_000, "return_periods": [50], "synoptic": False}
    (alone,) = local.run("design-wind", site | {"typhoon": TYPHOON}).outputs["design_speeds"]
    assert len(outputs["grid"]) == 12
    assert outputs["grid"][-1] == {
        "latitude": 22,
        "longitude": 133,
        "speed_m_s": pytest.approx(alone["all_direction_m_s"], rel=0.02),
        "is_design_speed": True,
    }


def test_a_coastal_map_of_several_periods_is_one_geotiff_and_publishes_only_its_design_speeds(local):
    grid = {"bbox": [100, 10, 110, 16], "step_deg": 2}
    given = {"typhoon": {"warming_c": 2}, "grid": grid, "coast_km": 100, "code": "asce7-22", "return_periods": [10, 50]}
    job = local.run("wind-map", given)
    points = {(point["latitude"], point["longitude"]): point for point in job.outputs["points"]}
    assert (16, 102) not in points  # far inland
    assert points[16, 108]["is_design_speed"] and not points[14, 100]["is_design_speed"]
    alone = {"site": {"latitude": 16, "longitude": 108}, "typhoon": {"warming_c": 2}, "code": "asce7-22", "sectors": 1}
    rows = local.run("design-wind", alone | {"return_periods": [10, 50], "years": 20_000}).outputs["design_speeds"]
    speeds = [points[16, 108][name] for name in ("speed_10_years_m_s", "speed_m_s")]
    assert speeds == pytest.approx([row["basic_speed_m_s"] for row in rows], rel=0.025)

    with tifffile.TiffFile(io.BytesIO(job.outputs["geotiff"])) as file:
        (bands, shown), geo = (page.asarray() for page in file.pages), file.geotiff_metadata
    assert (geo["GeographicTypeGeoKey"], geo["ModelTiepoint"][3:5], geo["ModelPixelScale"][:2]) == (
        4326,
        [99, 17],
        [2, 2],
    )
    assert bands[:, 0, 4] == pytest.approx(speeds) and np.isnan(bands[:, 0, 1]).all()
    assert shown[0, 4] and not shown[1, 0]

    published = extract(job, {"name": "coast"})
    assert len(published.rows) == sum(point["is_design_speed"] for point in points.values()) < len(points)
    column = speed_column(published.about["surface"], 10)
    assert Grid(published.rows, 2, [column]).speed_m_s(16, 108, column)[0] == speeds[0]
    assert len(extract(job, {"name": "coast", "insist": True}).rows) == len(points)


def test_a_period_too_short_for_a_node_blanks_only_itself(local):
    rare = {"parameters": TYPHOON["parameters"] | {"rate_per_year": 0.2}}
    given = {"typhoon": rare, "grid": {"bbox": [130, 20, 131, 21], "step_deg": 1}, "return_periods": [2, 50]}
    grid = local.run("wind-map", given).outputs["grid"]
    assert [(row["speed_2_years_m_s"], row["speed_m_s"] > 20) for row in grid] == [(None, True)] * 4


def test_a_station_map_of_several_periods_has_each_periods_own_map(local):
    given = {"stations": STATIONS, "unit": "kn"}
    both, rare = (
        local.run("wind-map", given | more).outputs for more in ({"return_periods": [50, 500]}, {"return_period": 500})
    )
    assert [row["speed_500_years_m_s"] for row in both["grid"]] == [row["speed_m_s"] for row in rare["grid"]]


def test_a_mapped_map_gains_at_sea_and_is_sheltered_inland_beside_uniform_ground(local):
    given = {"typhoon": TYPHOON, "grid": {"bbox": [113, 25, 133, 35], "step_deg": 10}, "years": 5000}
    points = local.run("wind-map", given | {"terrain": {"surroundings": "mapped"}}).outputs["points"]
    ratios = {(p["latitude"], p["longitude"]): p["speed_m_s"] / p["uniform_m_s"] for p in points}
    assert (ratios[25, 133], ratios[25, 113]) == pytest.approx((1.15, 0.8), abs=0.002)


@pytest.mark.parametrize(
    ("inputs", "kind", "words"),
    [
        (
            {"typhoon": TYPHOON, "grid": {"bbox": [0, 0, 1, 1], "step_deg": 1}, "terrain": {"speed_up": 2}},
            InputError,
            "one site",
        ),
        ({"typhoon": TYPHOON, "grid": {"bbox": [100, 0, 140, 40], "step_deg": 0.1}}, LimitError, "160,801 nodes"),
        ({"typhoon": {}, "grid": {"bbox": [0, 0, 1, 1], "step_deg": 1}}, InputError, "Too few cyclones pass"),
        (
            {"typhoon": {}, "grid": {"bbox": [150, 20, 151, 21], "step_deg": 1}, "coast_km": 50},
            InputError,
            "of a coast",
        ),
        ({"stations": STATIONS, "unit": "kn", "grid": {"bbox": [0, 0, 1, 1], "step_deg": 1}}, InputError, "No node"),
        ({"stations": STATIONS}, InputError, "never guessed"),
    ],
)
def test_refusals(local, inputs, kind, words):
    with pytest.raises(kind, match=words):
        local.run("wind-map", inputs)


def test_the_grid_may_stand_inside_the_typhoon(local):
    grid = {"bbox": [130, 20, 131, 21], "step_deg": 1}
    inside, beside = {"typhoon": TYPHOON | {"grid": grid}}, {"typhoon": TYPHOON, "grid": grid}
    assert local.run("wind-map", inside).outputs["grid"] == local.run("wind-map", beside).outputs["grid"]
