"""From a model's measured base moments to coefficients, Welch spectra and correlations."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from withstand.buildings._words import direction_name
from withstand.buildings.oscillator import Array, transfer
from withstand.buildings.tunnel import AngleTest, Coefficients, OutsideSpectrum, Spectrum
from withstand.errors import InputError
from withstand.messages import Message

Samples = NDArray[np.floating]  # single precision will do: it has more digits than any balance

FEWEST_CYCLES = 100  # of a frequency, for its spectral value to be worth using
FEWEST_SAMPLES = 512
SEGMENTS = 8  # end to end; with half overlap there are fifteen
_STEP = 0.005  # between the points of a smoothed spectrum, in ln f


@dataclass(frozen=True)
class History:
    angle_deg: float
    moments: Samples  # rows in the order of DIRECTIONS: three, or two without torsion


@dataclass(frozen=True)
class MomentHistories:
    """An uploaded test, in rising order of angle."""

    histories: Sequence[History]
    dimensionless: bool  # already over the reference moments; else in N m at model scale
    sampling_rate_hz: float | None = None  # where the file's times give it
    warnings: Sequence[str] = ()


@dataclass(frozen=True)
class Periodogram:
    """Welch's estimate for one moment, as the share of its variance below each frequency.

    Frequency is counted in cycles over the whole record, which is what decides how sure an estimate is.
    """

    cycles: Array
    share_below: Array
    reduced_per_cycle: float
    smoothing: float | None = None

    def half_width(self, cycles: Array) -> Array:
        """Of the band averaged, as a fraction of its centre: 10%, narrowing to 3% as the record allows."""
        return np.clip(500 / cycles, 0.03, 0.1) if self.smoothing is None else np.full_like(cycles, self.smoothing)

    def band_value(self, cycles: Array, half_width: Array) -> Array:
        """f S / sigma^2, with S averaged over the band."""
        low, high = (np.interp(cycles * (1 + sign * half_width), self.cycles, self.share_below) for sign in (-1, 1))
        return np.maximum((high - low) / (2 * half_width), 1e-30)

    def spectrum(self) -> Spectrum:
        """From the lowest frequency that the record holds often enough, to the last whole band below Nyquist's."""
        top = self.cycles[-1] / (1 + self.half_width(self.cycles[-1:])[0])
        cycles = np.geomspace(FEWEST_CYCLES, top, 2 + int(math.log(top / FEWEST_CYCLES) / _STEP))
        return Spectrum(cycles * self.reduced_per_cycle, self.band_value(cycles, self.half_width(cycles)))

    def sampling_error(self, reduced_frequency: float) -> float:
        """The relative standard error of the resonant moment, which goes as the root of the spectral value."""
        cycles = np.array(reduced_frequency / self.reduced_per_cycle)
        return 0.5 * _band_error(float(2 * self.half_width(cycles) * cycles))

    def hidden_peak(self, reduced_frequency: float) -> float | None:
        """How much higher the spectrum is in a band a third as wide, if that is more than chance and matters."""
        cycles = np.array(reduced_frequency / self.reduced_per_cycle)
        half_width = self.half_width(cycles)
        ratio = float(self.band_value(cycles, half_width / 3) / self.band_value(cycles, half_width))
        by_chance = math.sqrt(2) * _band_error(float(2 * half_width * cycles))
        return ratio if ratio > 1 + max(0.1, 3.5 * by_chance) else None


@dataclass(frozen=True)
class Measured:
    test: AngleTest
    periodograms: tuple[Periodogram, ...]
    drifts: Array  # the second half's mean less the first's, in standard deviations
    extremes: Array  # the farthest sample from the mean, in standard deviations


def _band_error(bandwidth_cycles: float) -> float:
    """1 / sqrt(B T), and a little for the part of the record that half-overlapped Hann windows leave unused."""
    return math.sqrt(1.1 / bandwidth_cycles)


def to_building_axes(history: History, clockwise: bool = True) -> History:
    """From moments along and across the wind itself. Across is positive to the left, looking downwind."""
    turn = math.radians(history.angle_deg if clockwise else -history.angle_deg)
    cos, sin = math.cos(turn), math.sin(turn)
    rows = len(history.moments)
    turning = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])[:rows, :rows]
    return History(history.angle_deg, turning @ history.moments)


def without_ringing(moments: Samples, sampling_rate_hz: float, balance_hz: float, damping: float) -> Array:
    """One moment with the balance's own magnification divided out.

    Well above its frequency a balance passes little but noise, which is not magnified back.
    """
    from scipy.fft import irfft, rfft, rfftfreq

    inverse = 1 / transfer(rfftfreq(len(moments), 1 / sampling_rate_hz), balance_hz, damping)
    return irfft(rfft(moments) * inverse / np.maximum(np.abs(inverse), 1), len(moments))


def measure(history: History, references: Array, reduced_rate: float, smoothing: float | None = None) -> Measured:
    """`references` are the model's reference moments, and `reduced_rate` is its sampling rate times b / U."""
    rows, samples = history.moments.shape
    if samples < FEWEST_SAMPLES:
        reason = Message(
            "buildings.history.too-few-samples",
            "A history of {samples} samples is too short for a spectrum: {fewest} are the least.",
            samples=samples,
            fewest=FEWEST_SAMPLES,
        )
        raise InputError(reason)
    coefficients = history.moments / references[:rows, None]
    means, deviations = coefficients.mean(axis=1), coefficients.std(axis=1)
    for direction, (mean, deviation) in enumerate(zip(means, deviations, strict=True)):
        if not deviation > 1e-9 * abs(mean):
            reason = Message(
                "buildings.history.never-changes",
                "The {direction} moment at {angle_deg:g}° never changes. Was its channel connected?",
                direction=direction_name(direction),
                angle_deg=history.angle_deg,
            )
            raise InputError(reason)
    standard = (coefficients - means[:, None]) / deviations[:, None]
    cycles, shares = _welch(standard)
    periodograms = tuple(Periodogram(cycles, share, reduced_rate / samples, smoothing) for share in shares)
    products = np.clip(standard @ standard.T / samples, -1, 1)
    test = AngleTest(
        history.angle_deg,
        tuple(Coefficients(float(means[i]), float(deviations[i]), periodograms[i].spectrum()) for i in range(rows)),
        {pair: float(products[pair]) for pair in combinations(range(rows), 2)},
    )
    drifts = standard[:, samples // 2 :].mean(axis=1) - standard[:, : samples // 2].mean(axis=1)
    return Measured(test, periodograms, drifts, np.abs(standard).max(axis=1))


def require_frequency(samples: int, sampling_rate_hz: float, model_frequency_hz: float, what: str) -> None:
    """Refuse a record that is too short, or sampled too slowly, for a natural frequency at model scale."""
    duration_s = samples / sampling_rate_hz
    if duration_s * model_frequency_hz < FEWEST_CYCLES:
        reason = Message(
            "buildings.history.too-few-cycles",
            "The history is too short for {what}, which is {frequency_hz:.4g} Hz at model scale. Its "
            "{duration_s:.4g} s hold {cycles:.3g} cycles; {fewest_cycles} are the least, which takes {needed_s:.4g} s.",
            what=what,
            frequency_hz=model_frequency_hz,
            duration_s=duration_s,
            cycles=duration_s * model_frequency_hz,
            fewest_cycles=FEWEST_CYCLES,
            needed_s=FEWEST_CYCLES / model_frequency_hz,
        )
        raise OutsideSpectrum(reason)
    if model_frequency_hz > sampling_rate_hz / 2:
        reason = Message(
            "buildings.history.sampled-too-slowly",
            "The reduced frequency lies outside the measured spectrum: {what} is {frequency_hz:.4g} Hz at model "
            "scale, and sampling at {rate_hz:.6g} Hz measures nothing above {highest_hz:.6g} Hz. "
            "A spectrum is never extrapolated.",
            what=what,
            frequency_hz=model_frequency_hz,
            rate_hz=sampling_rate_hz,
            highest_hz=sampling_rate_hz / 2,
        )
        raise OutsideSpectrum(reason)


def _welch(standard: Array) -> tuple[Array, Array]:
    """The upper edge of each frequency bin in cycles a record, and each row's variance up to it."""
    from scipy.fft import prev_fast_len
    from scipy.signal import welch

    samples = standard.shape[1]
    length = prev_fast_len(samples // SEGMENTS, real=True)
    frequency, density = welch(standard, window="hann", nperseg=length, detrend=False)
    # The last bin is only half a bin wide where it lies on Nyquist's frequency, so it is left out.
    return (frequency[:-1] + 0.5 / length) * samples, np.cumsum(density[:, :-1], axis=1) / length
