"""What a user can ask of design-wind, and what they are told."""

import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from withstand import fitted
from withstand.errors import InputError, LimitError
from withstand_analyses.core.validation import load_inputs
from withstand_analyses.local import Local
from withstand_analyses.wind.design import ANALYSIS

SHANGHAI, POSITION = {"site": {"preset": "shanghai"}, "years": 2000}, {"latitude": -17.0, "longitude": 181.0}
GUMBEL = {"mode_m_s": 15, "dispersion_m_s": 2}
LAWS = {
    "rate_per_year": 3,
    "pressure_deficit_hpa": {"distribution": "weibull", "shape": 1.6, "scale": 30},
    "speed_m_s": {"distribution": "lognormal", "log_mean": 1.8, "log_sd": 0.4},
    "heading_deg": {"distribution": "normal", "mean": 0, "sd": 45},
    "distance_km": {"distribution": "uniform", "low": -500, "high": 500},
}


def constant(value):
    return {"distribution": "constant", "value": value}


@pytest.mark.parametrize("name", ["hong-kong", "shanghai"])
def test_the_examples_give_a_whole_report(local, name):
    inputs = json.loads((Path(__file__).parents[2] / "examples" / f"{name}.json").read_text())["inputs"]
    outputs = local.run("design-wind", inputs | {"years": 5000}).outputs
    assert outputs["rose"][:4] == outputs["hazard_curve"][:4] == b"\x89PNG"
    assert outputs["site"]["sector_centres_deg"][:2] == [0, 22.5]
    assert (len(outputs["sector_speeds"]), outputs["record_check"]) == (48, None)
    assert "between sectors is unreliable" in " ".join(outputs["warnings"])
    assert ("weak record" if name == "hong-kong" else "typhoons only") in outputs["report"].decode()
    assert load_inputs(ANALYSIS, outputs["provenance"]["inputs"]) == outputs["provenance"]["inputs"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"site": {"latitude": 95, "longitude": 0}}, "site.latitude: Must be from -90 to 90"),
        ({"site": {"latitude": 20}}, "site: Give a preset, or both"),
        ({"site": POSITION, "typhoon": False}, "typhoon: There is no wind to simulate"),
        ({"code": "asce7-22", "return_periods": ["a"]}, "return_periods.0: Not a valid number"),
        ({"years": 0}, "years: Must be from"),
        ({"years": 50}, "years: Must be at least the longest return period"),
        ({"return_periods": [0.9]}, "return_periods.0: Must be"),
        ({"terrain": {"roughness_m": float("nan")}}, "terrain.roughness_m: Must be a finite"),
        ({"terrain": {"roughness_m": 2, "height_m": 3}}, "terrain.height_m: Must be at least three times"),
        ({"typhoon": {"time_step": 1}}, "typhoon.time_step: Unknown name. Did you mean 'time_step_h'"),
        ({"typhoon": {"radius_km": 600}}, "typhoon.radius_km: A preset holds storms within 500 km"),
        ({"typhoon": {"first_year": 2024}}, "site: Only . cyclones .* needs at least 10"),
        ({"typhoon": {"first_year": 2030}}, "typhoon: The tracks cover 1949 to 2024"),
        ({"typhoon": {"sampling": "joint", "parameters": LAWS}}, "typhoon.sampling: .* needs independent"),
        ({"typhoon": {"parameters": {"pressure_deficit_hpa": constant(950)}}}, "median is about 950"),
        ({"typhoon": {"parameters": {"speed_m_s": {"distribution": "normal"}}}}, "takes exactly: mean, sd"),
        ({"synoptic": {}}, "synoptic: Give a record or sectors"),
        ({"synoptic": {"sectors": [GUMBEL] * 8}, "sectors": 16}, "synoptic.sectors: Give one law for each of 16"),
        ({"synoptic": {"sectors": [GUMBEL | {"dispersion_m_s": 60}]}}, "over 200 m/s"),
        ({"site": {"preset": "hong-kong"}, "sectors": 7}, "sectors: This preset's ordinary storms are fitted for"),
        ({"load_coefficients": [1, 2]}, "load_coefficients: Give one for each of 16"),
        ({"load_coefficients": [0] * 16}, "load_coefficients: At least one"),
    ],
)
def test_bad_input_is_named(local, changes, message):
    with pytest.raises(InputError, match=message):
        local.run("design-wind", SHANGHAI | changes)


@pytest.mark.parametrize("changes", [{"return_periods": [1.5]}, {"sectors": 72}, {"typhoon": {"time_step_h": 0.01}}])
def test_too_much_work_is_refused(local, changes):
    with pytest.raises(LimitError, match="years"):
        local.run("design-wind", SHANGHAI | {"years": 10**8} | changes)


@pytest.mark.usefixtures("no_figures")
class TestWithoutFigures:
    def test_one_given_storm_brings_the_wind_fields_check_value(self, local):
        fixed = {"pressure_deficit_hpa": 60, "speed_m_s": 6, "heading_deg": 0, "distance_km": 120}
        fixed |= {"radius_max_wind_km": 40, "holland_b": 1.2}
        typhoon = {"parameters": {"rate_per_year": 1} | {name: constant(value) for name, value in fixed.items()}}
        typhoon["parameters"]["outer_wind_m_s"] = 0
        inputs = {"site": {"latitude": 30, "longitude": 150}, "typhoon": typhoon, "years": 1000}
        outputs = local.run("design-wind", inputs).outputs
        row = outputs["design_speeds"][1]
        assert (row["all_direction_m_s"], row["sector_m_s"][7]) == pytest.approx((24.054, 24.054), abs=0.01)
        assert outputs["typhoon_model"]["passages"] is None
        said = " ".join(outputs["warnings"])
        assert all(
            text in said for text in ("Zero is no design speed", "Monte Carlo error alone", "strength over land")
        )

    def test_a_site_takes_its_basins_constants_and_an_unmeasured_basin_is_warned_of(self, local):
        parameters = LAWS | {"shape": {"sd": 0.1}}
        site = {"latitude": 20, "longitude": 181}
        outputs = local.run("design-wind", {"site": site, "typhoon": {"parameters": parameters}, "years": 2000}).outputs
        assert outputs["site"]["longitude"] == -179
        assert "eastern North Pacific the wind field" in " ".join(outputs["warnings"])
        shape = outputs["provenance"]["inputs"]["typhoon"]["parameters"]["shape"]
        assert (shape["intercept"], shape["sd"]) == (fitted.SHAPE_INTERCEPTS["eastern-pacific"], 0.1)

    def test_a_simulation_far_from_the_hindcast_is_warned_of(self, local):
        typhoon = {"parameters": {"pressure_deficit_hpa": constant(100)}}
        outputs = local.run("design-wind", SHANGHAI | {"typhoon": typhoon}).outputs
        assert not any(row["agrees"] for row in outputs["hindcast_check"])
        assert "disagrees with the historical tracks" in " ".join(outputs["warnings"])

    @pytest.mark.parametrize(
        ("changes", "low", "high"),
        [
            ({"terrain": {"roughness_m": 1}}, 0.55, 0.8),
            ({"terrain": {"height_m": 100}}, 1.39, 1.44),
            ({"typhoon": {"radius_km": 300}}, 0.96, 1.04),
            ({"typhoon": {"parameters": {"shape": {"intercept": 2.1}}}}, 1.02, 1.2),
            ({"typhoon": {"parameters": {"size": {"min_km": 150}}}}, 0.6, 0.95),
        ],
    )
    def test_each_choice_moves_the_speed_as_it_should(self, local, changes, low, high):
        def speed(inputs):
            return local.run("design-wind", inputs | {"years": 10_000}).outputs["design_speeds"][1]["all_direction_m_s"]

        assert low < speed(SHANGHAI | changes) / speed(SHANGHAI) < high

    @settings(max_examples=20)
    @given(
        years=st.integers(10, 400),
        sectors=st.sampled_from([1, 2, 3, 16, 72]),
        period=st.floats(1.000001, 10),
        height=st.sampled_from([1, 10, 1000]),
        rate=st.sampled_from([0.01, 1, 50]),
        distance=st.sampled_from([0, 499, 900]),
        deficit_sd=st.sampled_from([0, 5]),
        mixed=st.booleans(),
    )
    def test_odd_inputs_give_finite_numbers(self, years, sectors, period, height, rate, distance, deficit_sd, mixed):
        laws = LAWS | {"rate_per_year": rate, "distance_km": constant(distance)}
        laws["pressure_deficit_hpa"] = {"distribution": "lognormal", "log_mean": 3, "log_sd": deficit_sd}
        inputs = {"site": {"latitude": 0, "longitude": 10}, "typhoon": {"parameters": laws, "time_step_h": 3}}
        inputs |= {"years": years, "sectors": sectors, "return_periods": [period, 10], "terrain": {"height_m": height}}
        inputs |= {"load_coefficients": [1] * sectors, "synoptic": mixed and {"sectors": [GUMBEL]}}
        short, long = Local().run("design-wind", inputs).outputs["design_speeds"]  # which refuses NaN
        assert 0 <= short["interval_m_s"][0] <= short["all_direction_m_s"] <= long["all_direction_m_s"]
