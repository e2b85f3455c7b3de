"""Each slip is named, and the option that its warning advises gives back the sound test's loads."""

import re

import numpy as np
import pytest

from tests.buildings import synthetic
from tests.buildings.synthetic import BUILDING, MODEL, WIND
from tests.buildings.test_force_balance import COEFFICIENTS, measured, run, table
from withstand.buildings.oscillator import transfer
from withstand.errors import InputError
from withstand_analyses.local import Local

ANGLES, SAMPLES = (0, 45, 90, 135), 4096
SOUND = {angle: synthetic.history(SAMPLES, 100, angle) for angle in ANGLES}
HEADER = "angle (deg),time (s),along ({0}),across ({0}),torsion ({0})"
IN_DOUBT = "look wrong"

pytestmark = pytest.mark.usefixtures("no_drawing")


def saved(change=lambda angle, moments: moments, rate_hz=100, unit="N m", angles=ANGLES):
    parts = (synthetic.as_csv(np.array(change(a, SOUND[a])), rate_hz, "", f"{a},") for a in angles)
    return b"".join([HEADER.format(unit).encode() + b"\n", *parts])


def advised(outputs):
    """The options that the first warning says to set, up to any second choice."""
    advice = outputs["cautions"][0]["remedy"].partition("If instead")[0]
    options = dict(re.findall(r"set `test\.(\w+)` to (\w+)", advice))
    options |= dict.fromkeys(re.findall(r"switch on `test\.(\w+)`", advice), True)
    for choices, name in re.findall(r"list ([\w ]+) in `test\.(\w+)`", advice):
        options[name] = choices.split(" and ")
    for name, hertz in re.findall(r"`test\.balance\.(\w+)` to ([\d.]+)", advice):
        options.setdefault("balance", {})[name] = float(hertz)
    return options


def of_wind(angle, moments):
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    return np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]]) @ moments


def ringing(_, moments):
    magnified = np.fft.irfft(np.fft.rfft(moments[:2]) * transfer(np.fft.rfftfreq(SAMPLES, 0.01), 36, 0.01))
    return [*magnified, moments[2]]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda _, m: m[[1, 0, 2]], "be swapped"),
        (lambda _, m: m * [[1], [-1], [1]], "across sign reversed"),
        (lambda _, m: m * [[-1], [1], [1]], "along sign reversed"),
        (lambda _, m: m[[1, 0, 2]] * [[-1], [1], [1]], "be swapped and have the across sign"),
        (of_wind, "follow the wind"),
        (ringing, "36 Hz in the along moment"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_slip_is_named_and_its_advice_mends_it(change, words):
    sound, slipped = measured(saved()), measured(saved(change))
    assert words in slipped["warnings"][0] and IN_DOUBT in slipped["summary"]["headline"]
    mended = measured(saved(change), **advised(slipped))
    assert slipped["cautions"][0]["level"] == "stop"
    assert "stop" not in [caution["level"] for caution in mended["cautions"] + sound["cautions"]]
    assert IN_DOUBT not in mended["summary"]["headline"] + sound["summary"]["headline"]
    assert table(mended) == pytest.approx(table(sound), rel=0.01, abs=1e5)


def test_one_angle_shows_swapped_axes_and_an_upwind_mean():
    assert advised(measured(saved(lambda _, m: m[[1, 0, 2]], angles=[0]))) == {"swap_axes": True}
    assert advised(measured(saved(lambda _, m: -m, angles=[0]))) == {"reverse": ["along"]}
    upwind = COEFFICIENTS | {"along": {"mean_coefficient": -0.5, "rms_coefficient": 0.1, "spectrum": 0.05}}
    assert "does not point downwind" in run(upwind)["warnings"][0]


def test_a_wrong_clock_is_told_by_the_strouhal_number():
    slipped = measured(saved(rate_hz=400))
    assert re.search(r"f b / U = 0\.[34].*test\.time_factor", slipped["warnings"][0])
    assert table(measured(saved(rate_hz=400), time_factor=4)) == pytest.approx(table(measured(saved())))
    circular = synthetic.tabulated(lowest=0.01)
    for point in circular["across"]["spectrum"]:
        point["reduced_frequency"] *= 2 * np.pi
    assert "Strouhal number of 0.6" in run(circular)["warnings"][0]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda _, m: m[[0, 2, 1]], "torsion moment's RMS"),
        (lambda _, m: m * [[1], [0.001], [1]], "across moment's RMS"),
        (lambda _, m: m * [[1], [1], [0.001]], "torsion moment's RMS"),
    ],
)
def test_one_wrong_channel(change, words):
    assert words in str(measured(saved(change, angles=[0]))["warnings"])


def test_narrow_vortex_shedding_is_not_taken_for_ringing():
    def shedding(_, moments):
        return moments + [[0], [0.3], [0]] * np.sin(2 * np.pi * 19 * np.arange(SAMPLES) / 100)

    assert IN_DOUBT not in measured(saved(shedding, angles=[0]))["summary"]["headline"]


def test_forces_are_not_moments():
    forces = saved(lambda _, m: m / [[0.28], [0.28], [1]], unit="{}").replace(b" ({})", b"")
    assert "forces read as moments" in measured(forces, options={"unit": "N m"})["warnings"][0]
    with pytest.raises(InputError, match="is a force"):
        measured(saved(unit="N"), options={"unit": "N m"})


def test_coefficients_over_the_width_alone():
    oblong = BUILDING | {"depth_m": 25}
    expected = table(measured(saved(angles=[0]), oblong))
    data = saved(lambda _, m: m / synthetic.REFERENCES_N_M[:, None], unit="-", angles=[0])
    assert "1.60 times these" in str(measured(data, oblong)["warnings"])
    for reference in ("b", 40):
        outputs = measured(data, oblong, reference=reference)
        assert table(outputs) == pytest.approx(expected, rel=1e-3, abs=1e4) and "width alone" not in str(
            outputs["warnings"]
        )
    faster = table(measured(data, oblong, reference="b", reference_speed_ratio=1.1))
    assert faster == pytest.approx(1.21 * expected, rel=1e-3, abs=1e4)
    with pytest.raises(InputError, match="Only for coefficients"):
        measured(saved(), reference="b")


def test_sound_records_raise_no_alarm():
    for seed in range(8):
        local = Local()
        link = local.upload("moment-histories", synthetic.as_csv(synthetic.history(2048, 100, seed=seed), 100), "a.csv")
        outputs = local.run(
            "force-balance", {"building": BUILDING, "wind": WIND, "test": MODEL | {"histories": link}}
        ).outputs
        assert IN_DOUBT not in outputs["summary"]["headline"] and "start-up" not in str(outputs["warnings"])
