"""The `test` input, in any of its forms, as coefficients and spectra at each angle."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from withstand.buildings.directions import widest_gap_deg
from withstand.buildings.force_balance import Tower, mean_moment_coefficient
from withstand.buildings.histories import Measured, measure, require_frequency, to_building_axes
from withstand.buildings.tunnel import (
    DIRECTIONS,
    AngleTest,
    Coefficients,
    OutsideSpectrum,
    Spectrum,
    reference_moments_n_m,
)
from withstand.errors import InputError
from withstand_analyses.building_parts.notes import Notes
from withstand_analyses.core.analysis import Context, Inputs, assumed
from withstand_analyses.force_balance.inputs import CORRELATIONS

_FIELD = "test.histories"


@dataclass(frozen=True)
class TunnelTest:
    angles: list[AngleTest]
    measured: list[Measured] | None = None  # with histories, for each angle


def check_test(given: Inputs, tower: Tower, context: Context) -> None:
    """Whatever can be refused without reading a file."""
    if "histories" not in given:
        _tabulated(given, tower)
        return
    summary = context.dataset(given["histories"]).summary
    rate = _sampling_rate(given, summary)
    for direction, name in enumerate(DIRECTIONS):
        model_hz = tower.reduced_frequency(direction) * given["model_speed_m_s"] / _model_width_m(given, tower)
        try:
            require_frequency(summary["fewest_samples"], rate, model_hz, f"the {name} frequency")
        except OutsideSpectrum as error:
            raise InputError(error.reason, field=_FIELD) from None


def read_test(given: Inputs, tower: Tower, context: Context, notes: Notes) -> TunnelTest:
    test = _measured(given, tower, context, notes) if "histories" in given else TunnelTest(_tabulated(given, tower))
    notes.warnings += _doubts(test.angles, given)
    return test


def _tabulated(given: Inputs, tower: Tower) -> list[AngleTest]:
    tests = []
    for index, angle in enumerate(given.get("angles", [given])):
        moments = tuple(_coefficients(angle[name], tower) for name in DIRECTIONS)
        known = {pair: angle[name] for name, pair in CORRELATIONS.items() if name in angle}
        tests.append(AngleTest(angle.get("angle_deg", 0.0), moments, known))
        place = f"test.angles.{index}" if "angles" in given else "test"
        _require_covered(tests[-1], tower, [f"{place}.{name}.spectrum" for name in DIRECTIONS])
    return sorted(tests, key=lambda test: test.angle_deg)


def _coefficients(given: Inputs, tower: Tower) -> Coefficients:
    mean, spectrum = given.get("mean_coefficient", 0.0), given["spectrum"]
    if "drag_coefficient" in given:
        mean = mean_moment_coefficient(given["drag_coefficient"], tower.building, tower.wind)
    if isinstance(spectrum, list):
        spectrum = Spectrum(*(np.array([point[name] for point in spectrum]) for name in ("reduced_frequency", "value")))
    return Coefficients(mean, given["rms_coefficient"], spectrum)


def _require_covered(test: AngleTest, tower: Tower, fields: list[str]) -> None:
    for direction, field in enumerate(fields):
        try:
            tower.moment(test, direction)
        except OutsideSpectrum as error:
            where = f"{tower.modes[direction].frequency_hz:g} Hz ({DIRECTIONS[direction]})"
            raise InputError(
                f"At {where} and {tower.wind.roof_speed_m_s:.1f} m/s: {error.reason}", field=field
            ) from None


def _model_width_m(given: Inputs, tower: Tower) -> float:
    return tower.building.width_m / given["length_scale"]


def _sampling_rate(given: Inputs, summary: Mapping[str, Any]) -> float:
    stated, timed = given.get("sampling_rate_hz"), summary["sampling_rate_hz"]
    if stated is None and timed is None:
        raise InputError(
            "Needed: the file has no times with a unit, such as 'time (s)'.", field="test.sampling_rate_hz"
        )
    if stated and timed and abs(stated / timed - 1) > 0.005:
        raise InputError(f"The file's times give {timed:.6g} Hz, not {stated:g} Hz.", field="test.sampling_rate_hz")
    return stated or timed


def _measured(given: Inputs, tower: Tower, context: Context, notes: Notes) -> TunnelTest:
    context.progress(0.0, "Reading the histories")
    dataset, building = context.dataset(given["histories"]), tower.building
    uploaded, speed = dataset.read(), given["model_speed_m_s"]
    reduced_rate = _sampling_rate(given, dataset.summary) * _model_width_m(given, tower) / speed
    density = given.get("model_air_density_kg_m3", tower.wind.air_density_kg_m3)
    sizes = (size / given["length_scale"] for size in (building.height_m, building.width_m, building.depth_m))
    references = reference_moments_n_m(0.5 * density * speed**2, *sizes)
    measured = []
    for index, history in enumerate(uploaded.histories):
        context.progress(0.5 + 0.4 * index / len(uploaded.histories), "Estimating spectra")
        if uploaded.dimensionless:
            history = replace(history, moments=history.moments * references[:, None])
        if given.get("axes") == "wind":
            history = to_building_axes(history, given["clockwise"])
        try:
            measured.append(measure(history, references, reduced_rate, given.get("smoothing")))
        except InputError as error:
            raise InputError(error.reason, field=_FIELD) from None
        _require_covered(measured[-1].test, tower, [_FIELD] * 3)
    if "model_air_density_kg_m3" not in given and not uploaded.dimensionless:
        notes.assumptions.append(assumed(f"the tunnel's air was {density:g} kg/m³ (test.model_air_density_kg_m3)."))
    if "smoothing" not in given:
        notes.assumptions.append(assumed("spectra are averaged 3% to 10% either side of a frequency (test.smoothing)."))
    if "axes" not in given and any(history.angle_deg % 360 for history in uploaded.histories):
        notes.assumptions.append(assumed("the balance turned with the model (test.axes)."))
    notes.method.append(
        "Each history is divided by the model's reference moment. Its spectrum is Welch's, from half-overlapping Hann "
        "windows an eighth of the record long, averaged over a band of frequencies. The balance is taken as rigid: "
        "its own resonance must have been filtered out, or lie well above the building's scaled frequencies."
    )
    notes.warnings += _record_doubts(measured)
    return TunnelTest([each.test for each in measured], measured)


def _record_doubts(measured: list[Measured]) -> list[str]:
    said = []
    for values, limit, words in (
        ([each.drifts for each in measured], 0.5, "drifts: the means of its halves differ by"),
        ([each.extremes for each in measured], 10, "has a spike: one sample is away from the mean by"),
    ):
        sizes = np.abs(values)
        angle, direction = np.unravel_index(sizes.argmax(), sizes.shape)
        if sizes.max() > limit:
            others = int((sizes > limit).sum()) - 1
            said.append(
                f"The {DIRECTIONS[direction]} history at {measured[angle].test.angle_deg:g}° {words} {sizes.max():.1f} "
                f"standard deviations{f', and {others} more are like it' if others else ''}. It was used as it is."
            )
    return said


def _doubts(tests: list[AngleTest], given: Inputs) -> list[str]:
    said = []
    sway = [moment for test in tests for moment in test.moments[:2]]
    mean, rms = max(abs(moment.mean) for moment in sway), max(moment.rms for moment in sway)
    if not (0.05 < mean < 3 and 0.01 < rms < 1):
        said.append(
            f"The largest sway coefficients are {mean:.3g} (mean) and {rms:.3g} (RMS), where buildings have about 0.5 "
            "and 0.1. Check the units, the length scale and the tunnel's speed."
        )
    signs = {np.sign(test.moments[0].mean) for test in tests}
    if len(signs) == 1 and widest_gap_deg([test.angle_deg for test in tests]) < 150:
        mend = "set test.axes to match the balance" if "histories" in given else "turn them into the building's axes"
        said.append(
            "The mean along moment has one sign all round the compass, so these moments seem to follow the wind and "
            f"not the building. The results are then wrong at every angle but 0: {mend}."
        )
    return said
