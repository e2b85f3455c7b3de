"""Uploaded histories: mended as the request says, then measured and integrated."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from withstand.assumptions import Assumption
from withstand.buildings._words import direction_name
from withstand.buildings.force_balance import Tower
from withstand.buildings.histories import (
    History,
    Measured,
    MomentHistories,
    measure,
    require_frequency,
    to_building_axes,
    without_ringing,
)
from withstand.buildings.oscillator import Array
from withstand.buildings.time_history import Response, integrate, skew_gain
from withstand.buildings.tunnel import DIRECTIONS, AngleTest, Coefficients, OutsideSpectrum, reference_moments_n_m
from withstand.cautions import Caution
from withstand.errors import InputError
from withstand.messages import Message
from withstand_analyses.buildings.common.messages import Remarks
from withstand_analyses.buildings.force_balance import references
from withstand_analyses.buildings.force_balance.inputs import TunnelRequest
from withstand_analyses.core.analysis import Context, Dataset
from withstand_analyses.core.display import listed

_FIELD = "test.histories"
_NOTABLE_EXCESS = 0.1  # a short record's two answers differ by this much through chance alone
_NOTABLE_DRIFT = 0.5  # this and the next are in standard deviations
_NOTABLE_SPIKE = 10


@dataclass(frozen=True, kw_only=True)
class Summary:
    """What is known of an upload without reading it."""

    has_coefficients: bool
    has_torsion: bool
    fewest_samples: int
    sampling_rate_hz: float | None


@dataclass(frozen=True, kw_only=True)
class Integrated:
    """One direction's response at one angle, sample by sample, beside the spectral method's peaks."""

    direction: int
    angle_deg: float
    response: Response
    spectral_peak_n_m: float
    spectral_peak_acceleration: float  # in m/s² or rad/s²


def read_summary(dataset: Dataset) -> Summary:
    return Summary(
        has_coefficients=dataset.summary["coefficients"],
        has_torsion=dataset.summary.get("torsion", True),  # release 0.1 read no other kind
        fewest_samples=dataset.summary["fewest_samples"],
        sampling_rate_hz=dataset.summary["sampling_rate_hz"],
    )


def check(request: TunnelRequest, tower: Tower, dataset: Dataset) -> None:
    summary = read_summary(dataset)
    if not summary.has_coefficients:
        reason = Message(
            "buildings.test.only-for-coefficients", "Only for coefficients, and the file holds moments with a unit."
        )
        if request.reference is not None:
            raise InputError(reason, field="test.reference")
        if request.reference_speed_ratio is not None:
            raise InputError(reason, field="test.reference_speed_ratio")
    rate_hz = _sampling_rate_hz(request, summary)
    for direction in range(len(tower.modes)):
        model_hz = tower.reduced_frequency(direction) * model_hz_per_reduced(request, tower)
        name = Message("buildings.mode.frequency", "the {direction} frequency", direction=direction_name(direction))
        try:
            require_frequency(summary.fewest_samples, rate_hz, model_hz, name)
        except OutsideSpectrum as error:
            raise InputError(error.reason, field=_FIELD) from None


def model_hz_per_reduced(request: TunnelRequest, tower: Tower) -> float:
    """U / b in the tunnel."""
    assert request.model_speed_m_s and request.length_scale
    return request.model_speed_m_s * request.length_scale / tower.building.width_m


def _sampling_rate_hz(request: TunnelRequest, summary: Summary) -> float:
    stated_hz = request.sampling_rate_hz
    timed_hz = summary.sampling_rate_hz
    rate_hz = stated_hz or timed_hz
    if rate_hz is None:
        reason = Message(
            "buildings.history.rate-needed", "Needed: the file has no times with a unit, such as 'time (s)'."
        )
        raise InputError(reason, field="test.sampling_rate_hz")
    if stated_hz and timed_hz and abs(stated_hz / timed_hz - 1) > 0.005:
        reason = Message(
            "buildings.history.rate-contradicted",
            "The file's times give {timed_hz:.6g} Hz, not {stated_hz:g} Hz. If its clock is wrong, leave this out and "
            "set `test.time_factor` to {factor:.6g}.",
            timed_hz=timed_hz,
            stated_hz=stated_hz,
            factor=timed_hz / stated_hz,
        )
        raise InputError(reason, field="test.sampling_rate_hz")
    return rate_hz / (request.time_factor or 1.0)


def read(
    request: TunnelRequest, tower: Tower, context: Context, remarks: Remarks
) -> tuple[list[Measured], list[Integrated]]:
    """Each angle's measurements, and each direction's response at each."""
    assert request.histories is not None
    context.progress(0.0, "Reading the histories")
    dataset = context.dataset(request.histories)
    upload: MomentHistories = dataset.read()
    count = len(tower.modes)
    rate_hz = _sampling_rate_hz(request, read_summary(dataset))
    reduced_rate = rate_hz / model_hz_per_reduced(request, tower)
    references_n_m = _model_references_n_m(request, tower)[:count]
    scales = np.ones(count)
    if upload.dimensionless:
        scales = references_n_m * references.reference_factors(request, tower.building)[:count]
    measured = []
    integrated: list[Integrated] = []
    for index, as_read in enumerate(upload.histories):
        context.progress(0.5 + 0.4 * index / len(upload.histories), "Estimating spectra")
        history = _mended(as_read, request, scales, rate_hz)
        try:
            angle = measure(history, references_n_m, reduced_rate, request.smoothing)
        except InputError as error:
            raise InputError(error.reason, field=_FIELD) from None
        references.require_covered(angle.test, tower, [_FIELD] * count)
        responses, correlations = integrate(tower, history.moments / references_n_m[:, None], reduced_rate)
        moments = tuple(
            _gained(request, tower, angle.test, direction, response) for direction, response in enumerate(responses)
        )
        test = replace(angle.test, moments=moments, response_correlations=correlations)
        measured.append(replace(angle, test=test))
        integrated += [_integrated(tower, test, direction, response) for direction, response in enumerate(responses)]

    if upload.dimensionless:
        remarks.assumptions += references.reference_assumptions(request)
        remarks.cautions += references.file_reference_cautions(request, tower.building)
    elif request.model_air_density_kg_m3 is None:
        remarks.assumptions.append(
            Assumption.ours(
                "buildings.history.tunnel-air",
                "the tunnel's air was {density_kg_m3:g} kg/m³ (`test.model_air_density_kg_m3`).",
                density_kg_m3=tower.wind.air_density_kg_m3,
            )
        )
    remarks.assumptions += _assumptions(request, measured)
    remarks.method += _method()
    remarks.cautions += _irregularities(measured)
    remarks.cautions += _shortfalls(integrated, count)
    return measured, integrated


def _model_references_n_m(request: TunnelRequest, tower: Tower) -> Array:
    """q b H², q d H² and q b d H of the model, with `q = ρ U² / 2` in the tunnel."""
    assert request.model_speed_m_s and request.length_scale
    density_kg_m3 = request.model_air_density_kg_m3 or tower.wind.air_density_kg_m3
    return reference_moments_n_m(
        pressure_pa=0.5 * density_kg_m3 * request.model_speed_m_s**2,
        height_m=tower.building.height_m / request.length_scale,
        width_m=tower.building.width_m / request.length_scale,
        depth_m=tower.building.depth_m / request.length_scale,
    )


def _mended(history: History, request: TunnelRequest, scales: Array, rate_hz: float) -> History:
    """In N m on the model, and in the building's axes."""
    order = [1, 0, 2] if request.swap_axes else [0, 1, 2]
    moments = history.moments[order[: len(scales)]] * scales[:, None]
    balance = request.balance
    for direction, name in enumerate(DIRECTIONS[: len(scales)]):
        if name in (request.reverse or []):
            moments[direction] *= -1
        if balance and (balance_hz := balance.frequencies_hz[direction]):
            moments[direction] = without_ringing(moments[direction], rate_hz, balance_hz, balance.damping)
    history = replace(history, moments=moments)
    return to_building_axes(history, request.clockwise) if request.axes == "wind" else history


def _gained(request: TunnelRequest, tower: Tower, test: AngleTest, direction: int, response: Response) -> Coefficients:
    """With the gains that bring the spectral answer up to what the history shows."""
    coefficients = test.moments[direction]
    if request.peaks == "gaussian":
        return coefficients
    moment = tower.moment(test, direction)
    gain = skew_gain(moment, response, tower.resonant_peak_factor(direction))
    if request.peaks != "larger":
        return replace(coefficients, moment_gain=gain)
    return replace(
        coefficients,
        moment_gain=max(gain, (response.peak_n_m - abs(moment.mean_n_m)) / moment.fluctuation_n_m),
        acceleration_gain=max(response.peak_acceleration / tower.peak_acceleration(moment, direction), 1.0),
    )


def _integrated(tower: Tower, test: AngleTest, direction: int, response: Response) -> Integrated:
    moment = tower.moment(test, direction)
    return Integrated(
        direction=direction,
        angle_deg=test.angle_deg,
        response=response,
        spectral_peak_n_m=abs(moment.peak_n_m),
        spectral_peak_acceleration=tower.peak_acceleration(moment, direction),
    )


def _shortfalls(integrated: list[Integrated], directions: int) -> Iterator[Caution]:
    """Of each direction's largest peak over the angles."""
    excesses = []
    for direction in range(directions):
        by_angle = [each for each in integrated if each.direction == direction]
        name = direction_name(direction)
        spectral_n_m = max(each.spectral_peak_n_m for each in by_angle)
        excess = max(each.response.peak_n_m for each in by_angle) / spectral_n_m - 1
        if excess > _NOTABLE_EXCESS:
            excesses.append(
                Message(
                    "buildings.history.more-moment",
                    "{excess:.0%} more {direction} moment",
                    excess=excess,
                    direction=name,
                )
            )
        spectral_acceleration = max(each.spectral_peak_acceleration for each in by_angle)
        excess = max(each.response.peak_acceleration for each in by_angle) / spectral_acceleration - 1
        if excess > _NOTABLE_EXCESS:
            excesses.append(
                Message(
                    "buildings.history.more-acceleration",
                    "{excess:.0%} more {direction} acceleration",
                    excess=excess,
                    direction=name,
                )
            )
    if excesses:
        yield Caution.check(
            "buildings.history.integration-higher",
            "Time integration gives {excesses} than the spectral answer, which the loads are for.",
            remedy="To design for whichever is higher, set `test.peaks` to larger.",
            field="test.peaks",
            excesses=listed(excesses),
        )


def _irregularities(measured: list[Measured]) -> Iterator[Caution]:
    drifts = np.abs([each.drifts for each in measured])
    if drifts.max() > _NOTABLE_DRIFT:
        yield Caution.check(
            "buildings.history.drifts",
            "{history} drifts: the means of its halves differ by {size}. It was used as it is.",
            field=_FIELD,
            history=_worst_history(measured, drifts),
            size=_deviations(drifts, _NOTABLE_DRIFT),
        )
    extremes = np.abs([each.extremes for each in measured])
    if extremes.max() > _NOTABLE_SPIKE:
        yield Caution.check(
            "buildings.history.has-spike",
            "{history} has a spike: one sample is away from the mean by {size}. It was used as it is.",
            field=_FIELD,
            history=_worst_history(measured, extremes),
            size=_deviations(extremes, _NOTABLE_SPIKE),
        )


def _worst_history(measured: list[Measured], sizes: Array) -> Message:
    """`sizes` are by angle, then direction."""
    angle, direction = np.unravel_index(sizes.argmax(), sizes.shape)
    return Message(
        "buildings.history.of-direction",
        "The {direction} history at {angle_deg:g}°",
        direction=direction_name(int(direction)),
        angle_deg=measured[angle].test.angle_deg,
    )


def _deviations(sizes: Array, limit: float) -> Message:
    others = int((sizes > limit).sum()) - 1
    if not others:
        return Message("buildings.history.deviations", "{size:.1f} standard deviations", size=sizes.max())
    return Message(
        "buildings.history.deviations-and-others",
        "{size:.1f} standard deviations, and {others} more are like it",
        size=sizes.max(),
        others=others,
    )


def _assumptions(request: TunnelRequest, measured: list[Measured]) -> Iterator[Assumption]:
    if request.smoothing is None:
        yield Assumption.ours(
            "buildings.history.usual-smoothing",
            "spectra are averaged 3% to 10% either side of a frequency (`test.smoothing`).",
        )
    if request.axes is None and any(each.test.angle_deg % 360 for each in measured):
        yield Assumption.ours("buildings.history.balance-turned", "the balance turned with the model (`test.axes`).")
    if request.reverse is None:
        yield Assumption.ours(
            "buildings.history.usual-signs",
            "a sway moment has the sign of its force, across is to the left of along, and torque is positive "
            "anticlockwise from above (`test.reverse`).",
        )
    if request.balance is None:
        yield Assumption.ours(
            "buildings.history.rigid-balance",
            "the balance is rigid, and measures about the building's foot (`test.balance`).",
        )
    if request.peaks is None:
        yield Assumption.ours(
            "buildings.history.skewed-peaks",
            "the loads are the spectral ones, raised where the skewness passes 0.2 (`test.peaks`).",
        )


def _method() -> list[Message]:
    return [
        Message(
            "buildings.history.method.spectra",
            "Each history is divided by the model's reference moment. Its spectrum is Welch's, from half-overlapping "
            "Hann windows an eighth of the record long, averaged over a band of frequencies.",
        ),
        Message(
            "buildings.history.method.integration",
            "Each mode's equation of motion is also solved for the whole history, taken as repeating. That gives the "
            "responses' correlations, and a peak that allows for their skew by Hermite's model. Where the load and the "
            "response are both skewed, the spectral answer's fluctuation is raised by the same model.",
        ),
    ]
