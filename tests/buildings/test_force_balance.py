import copy
import math

import numpy as np
import pytest

from tests.buildings import synthetic
from tests.buildings.synthetic import BUILDING, DIRECTIONS, MODEL, WIND
from withstand.buildings.oscillator import transfer
from withstand.errors import InputError
from withstand_analyses.local import Local

COEFFICIENTS = {
    "along": {"drag_coefficient": 1.3, "rms_coefficient": 0.109, "spectrum": 0.048},
    "across": {"rms_coefficient": 0.133, "spectrum": 0.192},
    "torsion": {"rms_coefficient": 0.044, "spectrum": 0.059},
}
PARTS = ("mean_n_m", "background_n_m", "resonant_n_m", "peak_n_m")
ROUND = [{"angle_deg": angle, **synthetic.tabulated(angle)} for angle in range(0, 360, 45)]

pytestmark = pytest.mark.usefixtures("no_drawing")


def run(test, building=BUILDING, wind=WIND):
    return Local().run("force-balance", {"building": building, "wind": wind, "test": test}).outputs


def measured(data, building=BUILDING, options=None, **test):
    local = Local()
    test = MODEL | {"histories": local.upload("moment-histories", data, "test.csv", **options or {})} | test
    return local.run("force-balance", {"building": building, "wind": WIND, "test": test}).outputs


def table(outputs):
    return np.array([[row[part] for part in PARTS] for row in outputs["moments"]])


def base_moments(floors):
    sway = [sum(floor[f"{name}_n"] * floor["elevation_m"] for floor in floors) for name in DIRECTIONS[:2]]
    return [*sway, sum(floor["torsion_n_m"] for floor in floors)]


def test_check_values():
    expected = [[1.2829, 0.9753, 1.4913, 3.0648], [0, 1.1901, 3.6393, 3.8289], [0, 0.0787, 0.1386, 0.1594]]
    outputs = run(COEFFICIENTS)
    assert [row["direction"] for row in outputs["moments"]] == list(DIRECTIONS)
    assert table(outputs) / 1e9 == pytest.approx(np.array(expected), abs=1e-4)


def test_accelerations_of_an_even_tower():
    centre, corner = run(COEFFICIENTS)["accelerations"]
    per_metre = 250 * 40 * 40
    along, across = (3 * moment / (per_metre * 200**2) for moment in (1.4913e9, 3.6393e9))
    correction = (4 / 7 + math.sqrt(5 / 11)) / 2  # (1 + a) / (2 + a) and the root of (1 + 2a) / (3 + 2a), for a = 1/3
    twist = 3 * correction * 0.1386e9 / (per_metre * 18**2 * 200)
    assert [centre["along_peak_m_s2"], centre["across_peak_m_s2"]] == pytest.approx([along, across], rel=1e-3)
    assert corner["peak_m_s2"] == pytest.approx(math.hypot(along, across, twist * math.hypot(20, 20)), rel=1e-3)


def test_a_podiums_inertia_does_not_damp_the_towers_twist():
    floors = [
        {"elevation_m": 20 * n, "mass_kg": 8e6 * (9 if n == 1 else 1), "inertia_kg_m2": 2.592e9 * (81 if n == 1 else 1)}
        for n in range(1, 11)
    ]
    building = {name: value for name, value in BUILDING.items() if not name.startswith(("density", "radius"))}
    inputs = {"building": building | {"floors": floors}, "wind": WIND, "test": COEFFICIENTS}
    for more, tolerance in (({"mode_corrections": {"torsion": 0.6}}, 0.006), ({}, 0.04)):
        outputs = Local().run("force-balance", inputs | more).outputs
        assert outputs["accelerations"][0]["torsion_peak_rad_s2"] == pytest.approx(0.0069, rel=tolerance)
        assert outputs["moments"][2]["resonant_n_m"] == pytest.approx(241e6, rel=tolerance)


@pytest.mark.parametrize("exponent", [0.6, 1.5, 2])
def test_the_sway_correction_is_near_holmess_and_never_lowers_a_moment(exponent):
    straight, bent = run(COEFFICIENTS), run(COEFFICIENTS, BUILDING | {"mode_exponent": exponent})
    correction = bent["moments"][1]["mode_correction"]
    assert correction == pytest.approx(math.sqrt(4 / (3 * exponent + 1)), rel=0.03)
    ratio = bent["accelerations"][0]["across_peak_m_s2"] / straight["accelerations"][0]["across_peak_m_s2"]
    assert ratio == pytest.approx(correction * (2 * exponent + 1) / 3, rel=2e-3)
    assert (table(bent) >= table(straight) * (1 - 1e-9)).all()


def test_loads_that_agree_only_at_resonance_are_combined_by_their_responses():
    moments, rate = synthetic.history(60_000, angle_deg=45), 250
    along, across = np.fft.rfft(moments[:2])
    near = np.abs(np.fft.rfftfreq(60_000, 1 / rate) / 15.595 - 1) < 0.15
    across[near] = along[near]
    moments[1] = np.fft.irfft(across)
    data = synthetic.as_csv(moments, header="angle,time (s),along (N m),across (N m),torsion (N m)", prefix="45,")
    outputs = measured(data, BUILDING | {"damping": 0.005})
    row, across = outputs["correlations"][0], outputs["moments"][1]
    assert abs(row["along_across"]) < 0.05 and row["along_across_used"] == row["along_across_response"] > 0.7
    companion = max(case["across_n_m"] for case in outputs["load_cases"] if case["leading"] == "along")
    assert companion - across["mean_n_m"] > 0.85 * math.hypot(across["background_n_m"], across["resonant_n_m"])


def test_a_table_of_uncorrelated_loads_is_not_trusted_at_resonance():
    angles = [{"angle_deg": 45, "along_across_correlation": 0, **synthetic.tabulated(45)}]

    def used(building=BUILDING, **test):
        return run({"angles": angles, **test}, building)["correlations"][0]["along_across_used"]

    assert used() > 0.7 and used(correlations_of="responses") == 0
    assert used(BUILDING | {"across_frequency_hz": 0.3}) < 0.02


def test_sway_alone_gives_the_same_sway():
    moments, building = synthetic.history(8000), {k: v for k, v in BUILDING.items() if k != "torsion_frequency_hz"}
    data = synthetic.as_csv(moments, header="time (s),along (N m),across (N m),Q")
    for whole, swaying in (
        (measured(synthetic.as_csv(moments)), measured(data, building)),
        (run(COEFFICIENTS), run({name: COEFFICIENTS[name] for name in DIRECTIONS[:2]}, building)),
    ):
        assert table(swaying) == pytest.approx(table(whole)[:2]) and len(swaying["load_cases"]) == 8
        assert "no torsional loads" in str(swaying["warnings"])
    assert "If it is one of 'Q'" in str(measured(data, building)["warnings"])
    with pytest.raises(InputError, match="torsion_frequency_hz: Needed"):
        run(COEFFICIENTS, building)


def test_an_oblong_plan_has_its_own_references_and_arms():
    square, oblong = run(COEFFICIENTS), run(COEFFICIENTS, BUILDING | {"depth_m": 20})
    assert table(oblong) == pytest.approx(table(square) * [[1], [0.5], [0.5]])
    centre, corner = oblong["accelerations"]
    twist = corner["torsion_peak_rad_s2"]
    assert corner["along_peak_m_s2"] == pytest.approx(math.hypot(centre["along_peak_m_s2"], 20 * twist))
    assert corner["across_peak_m_s2"] == pytest.approx(math.hypot(centre["across_peak_m_s2"], 10 * twist))


@pytest.mark.parametrize(("given", "share"), [({}, 1), ({"correlation": -0.3}, math.sqrt(2.6) - 1)])
def test_combinations(given, share):
    rows = run(COEFFICIENTS | given)["combinations"]
    along = 0.414 + 0.586 * 1.2829 / 3.0648
    factors = [[row[f"{name}_factor"] for name in DIRECTIONS] for row in rows]
    assert factors == pytest.approx(np.array([[1, 0.414, 0.414], [along, 1, share], [along, share, 1]]), abs=5e-4)


def test_floor_loads_add_up_to_the_base_moments():
    floors = [{"elevation_m": z, "mass_kg": 9e6 - 3e4 * z, "mode_shape": z**1.3} for z in (9, 30, 75, 120, 160, 190)]
    building = {name: value for name, value in BUILDING.items() if name != "density_kg_m3"} | {"floors": floors}
    outputs = run({"angles": ROUND}, building)
    assert base_moments(outputs["floors"]) == pytest.approx([row["peak_n_m"] for row in outputs["moments"]])
    for case in outputs["load_cases"]:
        loads = [row for row in outputs["case_loads"] if row["case"] == case["case"]]
        assert base_moments(loads) == pytest.approx([case[f"{name}_n_m"] for name in DIRECTIONS])
    shape = [floor["across_resonant_n"] / floor["mass_kg"] / floor["elevation_m"] ** 1.3 for floor in outputs["floors"]]
    assert shape == pytest.approx([shape[0]] * 6)


def test_load_cases_hold_every_extreme_and_the_oblique_winds():
    outputs = run({"angles": ROUND})
    for name in DIRECTIONS:
        rows = [row for row in outputs["angles"] if row["direction"] == name]
        swings = [(row["mean_n_m"], math.hypot(row["background_n_m"], row["resonant_n_m"])) for row in rows]
        cases = [case[f"{name}_n_m"] for case in outputs["load_cases"]]
        assert max(cases) == pytest.approx(max(mean + swing for mean, swing in swings))
        assert min(cases) == pytest.approx(min(mean - swing for mean, swing in swings))
    assert {45, 135, 225, 315} <= {case["angle_deg"] for case in outputs["load_cases"]}


def test_at_a_quarter_turn_the_other_axis_is_the_independent_one():
    used = {row["angle_deg"]: row for row in run({"angles": ROUND})["correlations"]}
    pairs = ("along_across_used", "along_torsion_used", "across_torsion_used")
    assert [[used[angle][pair] for pair in pairs] for angle in (0, 45, 90)] == [[0, 0, 1], [1, 1, 1], [0, 1, 0]]


@pytest.mark.parametrize("seed", range(2))
def test_a_history_gives_back_the_moments_of_its_spectrum(seed):
    outputs = measured(synthetic.as_csv(synthetic.history(200_000, 100, seed=seed, correlation=0.6), 100))
    assert table(outputs) == pytest.approx(table(run(synthetic.tabulated())), rel=0.03, abs=1e3)
    reduced = np.geomspace(1e-3, 0.5, 2000)
    shared = 0.6 * np.trapezoid(np.sqrt(np.prod(synthetic.spectra(reduced)[1:], axis=0)), np.log(reduced))
    assert outputs["correlations"][0]["across_torsion"] == pytest.approx(shared, abs=0.01)
    frequency = np.geomspace(1e-3, 0.5, 20_000)
    across, torsion = (
        np.sqrt(synthetic.spectra(frequency)[row]) * transfer(frequency, hertz * 40 / 51.3, 0.02)
        for row, hertz in ((1, 0.2), (2, 0.35))
    )
    together = 0.6 * np.vdot(across, torsion).real / (np.linalg.norm(across) * np.linalg.norm(torsion))
    assert outputs["combinations"][1]["torsion_factor"] == pytest.approx(math.sqrt(2 + 2 * together) - 1, abs=0.01)
    assert outputs["warnings"] == []


def test_the_stated_sampling_error_is_the_scatter_between_records():
    from withstand.buildings.histories import History, measure

    found = [
        measure(History(0, synthetic.history(8192, seed=seed)), synthetic.REFERENCES_N_M, 2.5) for seed in range(200)
    ]
    resonant = [each.test.moments[2].rms * each.test.moments[2].spectrum.at(0.27) ** 0.5 for each in found]
    assert np.std(resonant) / np.mean(resonant) == pytest.approx(
        found[0].periodograms[2].sampling_error(0.27), rel=0.15
    )


def test_coefficients_and_wind_axes_give_what_the_moments_do():
    moments = synthetic.history(20_000, angle_deg=90)
    header = "time (s),along ({0}),across ({0}),torsion ({0})"
    building = BUILDING | {"depth_m": 20}

    def at_ninety(values, unit, **test):
        data = synthetic.as_csv(values, header="angle," + header.format(unit), prefix="90,")
        return table(measured(data, building, **test))

    expected = at_ninety(moments, "N m")
    references = synthetic.REFERENCES_N_M * [1, 0.5, 0.5]
    assert at_ninety(moments / references[:, None], "-") == pytest.approx(expected, rel=1e-4, abs=1e3)
    # The wind of 90° clockwise blows towards -across, and has +along on its left.
    turned = np.array([-moments[1], moments[0], moments[2]])
    assert at_ninety(turned, "N m", axes="wind") == pytest.approx(expected, rel=1e-4, abs=1e3)


def test_doubtful_tests_are_warned_of():
    same = [{"angle_deg": angle, **synthetic.tabulated(0)} for angle in range(0, 360, 45)]
    assert "follow the wind" in str(run({"angles": same})["warnings"])
    moments = synthetic.history(10_000)
    assert "Check the units" in str(measured(synthetic.as_csv(1000 * moments))["warnings"])
    assert "along history at 0° drifts" in str(
        measured(synthetic.as_csv(moments + np.linspace(0, 0.5, 10_000) * [[1], [0], [0]]))["warnings"]
    )
    assert "histories are short" in str(measured(synthetic.as_csv(moments[:, :3000]))["warnings"])


def test_a_slower_wind_that_resonates_is_warned_of():
    test = copy.deepcopy(COEFFICIENTS)
    points = [(0.1, 0.01), (0.18, 0.01), (0.2, 3), (0.22, 0.01)]
    test["across"]["spectrum"] = [{"reduced_frequency": reduced, "value": value} for reduced, value in points]
    assert "A slower wind is worse: at 40.0 m/s" in str(run(test)["warnings"])


def test_a_narrow_peak_that_the_band_hides_is_warned_of():
    moments = synthetic.history(50_000)
    moments[1] += 0.1 * np.sin(2 * np.pi * 15.595 * np.arange(50_000) / 250)
    assert "across spectrum has a narrow peak" in str(measured(synthetic.as_csv(moments))["warnings"])


@pytest.mark.parametrize(
    ("test", "words"),
    [
        (synthetic.tabulated(highest=0.2), r"test.torsion.spectrum.*0.2729, outside.*0.02 to 0.2.*never extrapolated"),
        ({"angles": [ROUND[0], {"angle_deg": 5, **synthetic.tabulated(lowest=0.2)}]}, "test.angles.1.along.spectrum"),
        ({"angles": [ROUND[0], ROUND[0]]}, "0° is given twice"),
        (COEFFICIENTS | {"angles": ROUND}, "not `angles` and `along` together"),
        ({"along": COEFFICIENTS["along"]}, "test.across: Needed"),
        (COEFFICIENTS | {"along": COEFFICIENTS["across"]}, "one of `mean_coefficient` and `drag"),
        (COEFFICIENTS | {"length_scale": 400}, "Only used with histories"),
    ],
)
def test_bad_tests_say_why(test, words):
    with pytest.raises(InputError, match=words):
        run(test)


@pytest.mark.parametrize(
    ("samples", "test", "words"),
    [
        (1000, {}, r"too short for the along frequency.*62.4 cycles.*6.41\d s"),
        (5000, {"model_speed_m_s": 60}, "outside the measured spectrum: the torsion frequency"),
        (5000, {"model_speed_m_s": 44}, "outside the measured spectrum, which runs"),
        (5000, {"sampling_rate_hz": 500}, "times give 250 Hz"),
        (5000, {"length_scale": 0.0025}, "1:400 model, give 400"),
    ],
)
def test_histories_that_cannot_serve_say_why(samples, test, words):
    with pytest.raises(InputError, match=words):
        measured(synthetic.as_csv(synthetic.history(samples)), **test)


def test_a_time_with_no_unit_gives_no_rate_and_a_dead_channel_no_spectrum():
    moments = synthetic.history(5000)
    with pytest.raises(InputError, match=r"test\.sampling_rate_hz: Needed"):
        measured(synthetic.as_csv(moments, header="time,along,across,torsion"), options={"unit": "N m"})
    with pytest.raises(InputError, match="torsion moment at 0° never changes"):
        measured(synthetic.as_csv(moments * [[1], [1], [0]]))
