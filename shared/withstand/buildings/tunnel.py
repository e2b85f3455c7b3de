"""What a force-balance test says, free of scale: coefficients and spectra of three base moments at each angle.

The three directions are fixed to the building. `along` sways with the wind of angle 0, `across` at right angles
to it, and `torsion` twists. The reference moments and the width in f b / U are the same at every angle.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from withstand.buildings.oscillator import Array
from withstand.errors import InputError
from withstand.messages import Message

DIRECTIONS = ("along", "across", "torsion")
_ROUNDING = 1e-9


class OutsideSpectrum(InputError):
    """A reduced frequency that the test does not reach."""


@dataclass(frozen=True)
class Spectrum:
    """C_M = f S_M / sigma_M^2 against the reduced frequency f b / U, which rises."""

    reduced_frequency: Array
    values: Array

    @property
    def span(self) -> tuple[float, float]:
        return float(self.reduced_frequency[0]), float(self.reduced_frequency[-1])

    def at(self, reduced_frequency: ArrayLike) -> Array:
        """Straight between points on logarithmic axes, and never beyond the ends."""
        wanted = np.asarray(reduced_frequency, dtype=float)
        low, high = self.span
        outside = wanted[(wanted < low * (1 - _ROUNDING)) | (wanted > high * (1 + _ROUNDING))]
        if outside.size:
            reason = Message(
                "buildings.spectrum.not-measured",
                "The reduced frequency f b / U is {reduced_frequency:.4g}, outside the measured spectrum, which runs "
                "from {low:.4g} to {high:.4g}. A spectrum is never extrapolated.",
                reduced_frequency=outside[0],
                low=low,
                high=high,
            )
            raise OutsideSpectrum(reason)
        return np.exp(np.interp(np.log(wanted), np.log(self.reduced_frequency), np.log(self.values)))


@dataclass(frozen=True)
class Coefficients:
    """One base moment over its reference moment. A lone number for `spectrum` is C_M at the natural frequency.

    The gains raise the spectral method's answers to those of the history itself.
    """

    mean: float
    rms: float
    spectrum: Spectrum | float
    moment_gain: float = 1.0
    acceleration_gain: float = 1.0

    def spectral_value(self, reduced_frequency: ArrayLike) -> Array:
        if isinstance(self.spectrum, Spectrum):
            return self.spectrum.at(reduced_frequency)
        return np.full(np.shape(reduced_frequency), self.spectrum)


@dataclass(frozen=True)
class AngleTest:
    """The correlations of the loads and of the responses, where known, are keyed by two directions, lower first."""

    angle_deg: float
    moments: tuple[Coefficients, ...]  # in the order of DIRECTIONS; a test of sway alone has two
    correlations: Mapping[tuple[int, int], float] = field(default_factory=dict)
    response_correlations: Mapping[tuple[int, int], float] = field(default_factory=dict)


def windward_axis(angle_deg: float) -> int | None:
    """The index of the sway direction that this wind blows along, or None if it is oblique."""
    quarters = angle_deg / 90
    return round(quarters) % 2 if abs(quarters - round(quarters)) < 1e-6 else None


def reference_moments_n_m(pressure_pa: float, height_m: float, width_m: float, depth_m: float) -> Array:
    """The roof's velocity pressure times b H^2, d H^2 and b d H."""
    return pressure_pa * height_m * np.array([width_m * height_m, depth_m * height_m, width_m * depth_m])
