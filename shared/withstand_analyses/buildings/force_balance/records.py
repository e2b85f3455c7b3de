"""Uploaded histories: mended as the request says, then measured and integrated."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from withstand.buildings.force_balance import TORSION, Tower
from withstand.buildings.histories import (
    History,
    Measured,
    measure,
    require_frequency,
    to_building_axes,
    without_ringing,
)
from withstand.buildings.oscillator import Array
from withstand.buildings.time_history import Response, integrate, skew_gain
from withstand.buildings.tunnel import DIRECTIONS, AngleTest, Coefficients, OutsideSpectrum, reference_moments_n_m
from withstand.errors import InputError
from withstand_analyses.buildings.common.notes import Notes
from withstand_analyses.buildings.force_balance.envelope import Rows
from withstand_analyses.buildings.force_balance.references import note_reference, require_covered, to_own_reference
from withstand_analyses.core.analysis import Context, Inputs, assumed
from withstand_analyses.core.display import listed

_FIELD = "test.histories"
_NOTABLE_EXCESS = 0.1  # a short record's two answers differ by this much through chance alone
_METHOD = (
    "Each history is divided by the model's reference moment. Its spectrum is Welch's, from half-overlapping Hann "
    "windows an eighth of the record long, averaged over a band of frequencies.",
    "Each mode's equation of motion is also solved for the whole history, taken as repeating. That gives the "
    "responses' correlations, and a peak that allows for their skew by Hermite's model. Where the load and the "
    "response are both skewed, the spectral answer's fluctuation is raised by the same model.",
)


def check(given: Inputs, tower: Tower, summary: Mapping[str, Any]) -> None:
    for name in ("reference", "reference_speed_ratio"):
        if name in given and not summary["coefficients"]:
            raise InputError("Only for coefficients, and the file holds moments with a unit.", field=f"test.{name}")
    rate = _sampling_rate_hz(given, summary)
    for direction in range(len(tower.modes)):
        model_hz = tower.reduced_frequency(direction) * model_hz_per_reduced(given, tower)
        try:
            require_frequency(summary["fewest_samples"], rate, model_hz, f"the {DIRECTIONS[direction]} frequency")
        except OutsideSpectrum as error:
            raise InputError(error.reason, field=_FIELD) from None


def model_hz_per_reduced(given: Inputs, tower: Tower) -> float:
    """U / b in the tunnel."""
    return given["model_speed_m_s"] * given["length_scale"] / tower.building.width_m


def _sampling_rate_hz(given: Inputs, summary: Mapping[str, Any]) -> float:
    stated, timed = given.get("sampling_rate_hz"), summary["sampling_rate_hz"]
    if stated is None and timed is None:
        raise InputError(
            "Needed: the file has no times with a unit, such as 'time (s)'.", field="test.sampling_rate_hz"
        )
    if stated and timed and abs(stated / timed - 1) > 0.005:
        raise InputError(
            f"The file's times give {timed:.6g} Hz, not {stated:g} Hz. If its clock is wrong, leave this out and set "
            f"test.time_factor to {timed / stated:.6g}.",
            field="test.sampling_rate_hz",
        )
    return (stated or timed) / given.get("time_factor", 1.0)


def read(given: Inputs, tower: Tower, context: Context, notes: Notes) -> tuple[list[Measured], Rows]:
    """Each angle's measurements, and the rows of `time_history`."""
    context.progress(0.0, "Reading the histories")
    dataset, building, count = context.dataset(given["histories"]), tower.building, len(tower.modes)
    uploaded, rate_hz = dataset.read(), _sampling_rate_hz(given, dataset.summary)
    reduced_rate = rate_hz / model_hz_per_reduced(given, tower)
    density = given.get("model_air_density_kg_m3", tower.wind.air_density_kg_m3)
    sizes = (size / given["length_scale"] for size in (building.height_m, building.width_m, building.depth_m))
    references = reference_moments_n_m(0.5 * density * given["model_speed_m_s"] ** 2, *sizes)[:count]
    scales = references * to_own_reference(given, building)[:count] if uploaded.dimensionless else np.ones(count)
    measured, rows = [], []
    for index, as_read in enumerate(uploaded.histories):
        context.progress(0.5 + 0.4 * index / len(uploaded.histories), "Estimating spectra")
        history = _mended(as_read, given, scales, rate_hz)
        try:
            found = measure(history, references, reduced_rate, given.get("smoothing"))
        except InputError as error:
            raise InputError(error.reason, field=_FIELD) from None
        require_covered(found.test, tower, [_FIELD] * count)
        responses, correlations = integrate(tower, history.moments / references[:, None], reduced_rate)
        moments = tuple(
            _gained(tower, found.test, *each, given.get("peaks", "skewed")) for each in enumerate(responses)
        )
        test = replace(found.test, moments=moments, response_correlations=correlations)
        measured.append(replace(found, test=test))
        rows += [_row(tower, test, *each) for each in enumerate(responses)]
    if uploaded.dimensionless:
        note_reference(given, building, notes, is_typed=False)
    elif "model_air_density_kg_m3" not in given:
        notes.assumptions.append(assumed(f"the tunnel's air was {density:g} kg/m³ (test.model_air_density_kg_m3)."))
    notes.assumptions += _assumptions(given, measured)
    notes.method += _METHOD
    notes.warnings += [*_record_doubts(measured), *_shortfalls(rows)]
    return measured, rows


def _mended(history: History, given: Inputs, scales: Array, rate_hz: float) -> History:
    """In N m on the model, and in the building's axes."""
    moments = history.moments[[1, 0, 2][: len(scales)]] if given.get("swap_axes") else history.moments[: len(scales)]
    moments = moments * scales[:, None]
    balance = given.get("balance", {})
    for direction, name in enumerate(DIRECTIONS[: len(scales)]):
        if name in given.get("reverse", ()):
            moments[direction] *= -1
        if f"{name}_hz" in balance:
            moments[direction] = without_ringing(moments[direction], rate_hz, balance[f"{name}_hz"], balance["damping"])
    history = replace(history, moments=moments)
    return to_building_axes(history, given["clockwise"]) if given.get("axes") == "wind" else history


def _gained(tower: Tower, test: AngleTest, direction: int, response: Response, peaks: str) -> Coefficients:
    """With the gains that bring the spectral answer up to what the history shows."""
    own, moment = test.moments[direction], tower.moment(test, direction)
    if peaks == "gaussian":
        return own
    gain = skew_gain(moment, response, tower.resonant_peak_factor(direction))
    if peaks != "larger":
        return replace(own, moment_gain=gain)
    return replace(
        own,
        moment_gain=max(gain, (response.peak_n_m - abs(moment.mean_n_m)) / moment.fluctuation_n_m),
        acceleration_gain=max(response.peak_acceleration / tower.peak_acceleration(moment, direction), 1.0),
    )


def _row(tower: Tower, test: AngleTest, direction: int, response: Response) -> dict[str, Any]:
    moment = tower.moment(test, direction)
    values = asdict(response) | {"spectral_peak_acceleration": tower.peak_acceleration(moment, direction)}
    row = {"direction": DIRECTIONS[direction], "angle_deg": test.angle_deg, "spectral_peak_n_m": abs(moment.peak_n_m)}
    for name, value in values.items():
        if name.endswith("acceleration"):
            sway, twist = (None, value) if direction == TORSION else (value, None)
            row |= {f"{name}_m_s2": sway, f"{name}_rad_s2": twist}
        else:
            row[name] = value
    return row


def _shortfalls(rows: Rows) -> Iterator[str]:
    """Of each direction's largest peak over the angles."""
    found = []
    for name in dict.fromkeys(row["direction"] for row in rows):
        own = [row for row in rows if row["direction"] == name]
        unit = "rad_s2" if name == DIRECTIONS[TORSION] else "m_s2"
        for column, words in (("peak_n_m", "moment"), (f"peak_acceleration_{unit}", "acceleration")):
            excess = max(row[column] for row in own) / max(row[f"spectral_{column}"] for row in own) - 1
            found += [f"{excess:.0%} more {name} {words}"] * (excess > _NOTABLE_EXCESS)
    if found:
        yield (
            f"Time integration gives {listed(found)} than the spectral answer, which the loads are for. To design for "
            "whichever is higher, set test.peaks to larger."
        )


def _assumptions(given: Inputs, measured: list[Measured]) -> Iterator[str]:
    if "smoothing" not in given:
        yield assumed("spectra are averaged 3% to 10% either side of a frequency (test.smoothing).")
    if "axes" not in given and any(each.test.angle_deg % 360 for each in measured):
        yield assumed("the balance turned with the model (test.axes).")
    if "reverse" not in given:
        yield assumed(
            "a sway moment has the sign of its force, across is to the left of along, and torque is positive "
            "anticlockwise from above (test.reverse)."
        )
    if "balance" not in given:
        yield assumed("the balance is rigid, and measures about the building's foot (test.balance).")
    if "peaks" not in given:
        yield assumed("the loads are the spectral ones, raised where the skewness passes 0.2 (test.peaks).")


def _record_doubts(measured: list[Measured]) -> Iterator[str]:
    for values, limit, words in (
        ([each.drifts for each in measured], 0.5, "drifts: the means of its halves differ by"),
        ([each.extremes for each in measured], 10, "has a spike: one sample is away from the mean by"),
    ):
        sizes = np.abs(values)
        angle, direction = np.unravel_index(sizes.argmax(), sizes.shape)
        if sizes.max() > limit:
            others = int((sizes > limit).sum()) - 1
            yield (
                f"The {DIRECTIONS[direction]} history at {measured[angle].test.angle_deg:g}° {words} {sizes.max():.1f} "
                f"standard deviations{f', and {others} more are like it' if others else ''}. It was used as it is."
            )
