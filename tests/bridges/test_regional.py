"""The models for outside Taiwan, against tables that were computed without them."""

from importlib import import_module

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from withstand.earthquakes import regional
from withstand.earthquakes.amplification import MOTIONS
from withstand.earthquakes.conditioning import CORRELATION_WITH_PGA
from withstand.earthquakes.magnitude import Magnitude
from withstand.earthquakes.sources import Distances, Earthquake, along_trace, distances
from withstand.geo.sphere import KM_PER_DEGREE
from withstand_analyses.bridges.common.stored_library.estimate import estimate

pytestmark = pytest.mark.usefixtures("no_figures")

TO_CLASS_B = np.array([0.9 / 0.8, 0.9 / 0.8, 1])


def motions(name, mw, km, vs30_m_s, mechanism="unknown", depth_km=10):
    earthquake, away = Earthquake(Magnitude(mw, "Mw"), 0, 0, depth_km, mechanism=mechanism), np.array([float(km)])
    found = [regional.motion_g(name, own, earthquake, Distances(away, None, away, away), vs30_m_s) for own in MOTIONS]
    return np.concatenate(found)


# PGA, Sa(0.3) and Sa(1.0) in pyGMM's test tables, at its own tolerances. Those tables add a basin's term from 0.65 s,
# which we do not have, so the crust's Sa(1.0) is taken only where the basin is of about the average depth.
@pytest.mark.parametrize(
    ("case", "expected", "tolerance"),
    [
        (("active-crust", 6.0, 1, 300, "strike-slip"), (0.48927, 0.91981), 0.01),
        (("active-crust", 7.1, 2, 450, "reverse"), (0.51697, 1.18731, 0.53402), 0.01),
        (("active-crust", 6.0, 1, 450, "strike-slip"), (0.48705, 0.91272, 0.28838), 0.01),
        (("active-crust", 4.5, 8, 1000, "reverse"), (0.025442, 0.028426, 0.0032951), 0.01),
        (("subduction-slab", 6, 250, 1000, "unknown", 60), (0.0037403, 0.0054573, 0.001187), 0.02),
        # Its row is for the back-arc, whose term at 80 km is exp(t15 + t16 ln(100 / 40)): 1.084 for PGA.
        (("subduction-interface", 8, 80, 400), (0.19693 / np.exp(0.9969 - np.log(2.5)),), 0.02),
    ],
)
def test_pygmms_own_tables(case, expected, tolerance):
    assert motions(*case)[: len(expected)] == pytest.approx(expected, rel=tolerance)


# pyGMM has no table for this model. These hard-rock values are from OpenQuake's verification table.
@pytest.mark.parametrize(
    ("mw", "km", "expected"),
    [
        (5, 5, (0.73525, 0.30310, 0.035364)),
        (6, 70, (0.024487, 0.025732, 0.0058927)),
        (7, 20, (0.31624, 0.29719, 0.099728)),
    ],
)
def test_the_stable_continents_table(mw, km, expected):
    assert motions("stable-continent", mw, km, 760) / TO_CLASS_B == pytest.approx(expected, rel=0.01)


def test_scatters_are_of_natural_logarithms_and_the_correlations_are_pygmms():
    calc_correls = import_module(f"{regional._pygmm().__name__}.baker_jayaram_2008").calc_correls
    found = [regional.scatter_ln(name, "pga") for name in regional.REGIONS]
    assert found == pytest.approx(
        [0.6051, np.log(10) * np.hypot(0.3778 - 0.02105 * 6.5, 0.021), 0.7382, 0.7382], abs=1e-3
    )
    assert [CORRELATION_WITH_PGA[name] for name in MOTIONS[1:]] == pytest.approx(calc_correls([0.3, 1], 0.01), abs=5e-4)


@settings(max_examples=20)
@given(st.sampled_from(list(regional.REGIONS)), st.floats(0, 500), st.floats(150, 1500))
def test_the_tabulation_is_within_two_percent_of_the_model(name, km, vs30_m_s):
    direct = regional._run(name, 7, 10, "unknown", vs30_m_s, km)
    scale = TO_CLASS_B[::2] if name == "stable-continent" else 1
    expected = scale * np.array([direct.pga, direct.interp_spec_accels([1.0])[0]])
    assert motions(name, 7, km, vs30_m_s)[::2] == pytest.approx(expected, rel=0.02)


def test_the_distance_to_the_ground_above_a_rupture():
    size, sites = Magnitude(7, "Mw"), np.array([[-3.0, 5, 14, 0], [0, 0, 0, 25]])
    trace = [[[0, -20 / KM_PER_DEGREE], [0, 20 / KM_PER_DEGREE]]]
    north, east, strike = along_trace(trace)
    for earthquake, expected in (
        (Earthquake(size, 0, 0, 10), [3, 5, 14, 25]),
        (Earthquake(size, 0, 0, 10, 0, given_length_km=40), [3, 5, 14, 5]),
        (Earthquake(size, 0, 0, 20, 0, 60, given_length_km=40, given_width_km=20), [0, 0, 9, 5]),
        (Earthquake(size, north, east, 0, strike, 60, given_width_km=20, trace=trace), [3, 0, 4, 5]),
        (Earthquake(size, north, east, 0, strike, trace=trace), [3, 5, 14, 5]),
    ):
        assert distances(earthquake, sites).level_km == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(("name", "length_km"), [("active-crust", 49), ("subduction-interface", 41.5)])
def test_a_scenario_and_a_library_use_the_model_alike(local, name, length_km):
    common = {
        "bridges": [{"class": "HWB2C", "latitude": 47, "longitude": -122.2, "vs30_m_s": 400}],
        "attenuation": name,
    }
    event = {"magnitude": 7, "latitude": 47, "longitude": -122, "depth_km": 12}
    outputs = local.run("bridge-scenario", common | {"earthquake": event | {"strike_deg": 0}}).outputs
    row, grid = outputs["damage"][0], {"grid": {"bbox": [-122.2, 47, -122, 47]}, "magnitudes": [7], "depths_km": [12]}
    km = np.sqrt(row["distance_km"] ** 2 - 144 * (name == "active-crust"))
    assert row["pga_g"] == pytest.approx(motions(name, 7, km, 400)[0]) and "Taiwan" not in str(outputs["warnings"])
    assert (outputs["source"]["mw"], outputs["source"]["length_km"]) == pytest.approx((7, length_km), abs=0.05)
    library = local.run("bridge-library", common | grid | {"strikes_deg": [0]})
    assert estimate(library, event)["damage"][0]["pga_g"] == pytest.approx(row["pga_g"], rel=0.003)
