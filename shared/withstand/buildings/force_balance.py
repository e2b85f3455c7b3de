"""The high-frequency force balance: a rigid model's base moments, made into a flexible building's response.

After Zhou, Kijewski and Kareem (2003). It presumes straight sway modes that are not coupled.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from withstand.buildings.oscillator import Array, peak_factor
from withstand.buildings.structure import Building, Mode
from withstand.buildings.tunnel import AngleTest, Spectrum, reference_moments_n_m
from withstand.buildings.wind import Wind

TORSION = 2


@dataclass(frozen=True)
class Moment:
    """A base moment. Its background and resonant parts are peak fluctuations, which act either way."""

    mean_n_m: float
    background_n_m: float
    resonant_n_m: float

    @property
    def fluctuation_n_m(self) -> float:
        return math.hypot(self.background_n_m, self.resonant_n_m)

    @property
    def peak_n_m(self) -> float:
        """The larger extreme, with the mean's sign. A mean that is only noise about zero does not make it negative."""
        size = abs(self.mean_n_m) + self.fluctuation_n_m
        return -size if self.mean_n_m < -0.02 * self.fluctuation_n_m else size

    @property
    def side(self) -> float:
        """The multiple of the fluctuation that takes the mean to the peak: 1 or -1, but for that noise."""
        return (self.peak_n_m - self.mean_n_m) / self.fluctuation_n_m


@dataclass(frozen=True)
class FloorLoads:
    """Forces in N, or torques in N m, each of which gives back that part of the base moment."""

    mean: Array
    background: Array
    resonant: Array
    fluctuation: Array  # background and resonant, each weighted by its share of their root sum of squares


@dataclass(frozen=True)
class Tower:
    """A building with its three modes, in its design wind."""

    building: Building
    modes: tuple[Mode, ...]  # along, across, torsion
    inertias_kg_m2: Array  # of each floor, about the vertical axis
    wind: Wind
    background_peak_factor: float = 3.4

    def reduced_frequency(self, direction: int) -> float:
        return self.modes[direction].frequency_hz * self.building.width_m / self.wind.roof_speed_m_s

    def resonant_peak_factor(self, direction: int) -> float:
        return peak_factor(self.modes[direction].frequency_hz, self.wind.duration_s)

    def reference_n_m(self, direction: int) -> float:
        sizes = self.building.height_m, self.building.width_m, self.building.depth_m
        return float(reference_moments_n_m(self.wind.roof_pressure_pa, *sizes)[direction])

    def moment(self, test: AngleTest, direction: int) -> Moment:
        return Moment(*(float(part) for part in self._parts(test, direction, 1.0)))

    def peak_sizes_n_m(self, test: AngleTest, direction: int, speed_ratios: ArrayLike) -> Array:
        """The size of the peak moment in winds of these multiples of the design speed."""
        mean, background, resonant = self._parts(test, direction, speed_ratios)
        return np.abs(mean) + np.hypot(background, resonant)

    def measured_ratios(self, test: AngleTest, direction: int) -> tuple[float, float]:
        """The multiples of the design speed between which the spectrum was measured."""
        spectrum = test.moments[direction].spectrum
        if not isinstance(spectrum, Spectrum):
            return 0.0, math.inf
        low, high = spectrum.span
        return self.reduced_frequency(direction) / high, self.reduced_frequency(direction) / low

    def _parts(self, test: AngleTest, direction: int, speed_ratios: ArrayLike) -> tuple[Array, Array, Array]:
        ratios, measured = np.asarray(speed_ratios, dtype=float), test.moments[direction]
        reference = self.reference_n_m(direction) * ratios**2
        spectral = measured.spectral_value(self.reduced_frequency(direction) / ratios)
        amplified = np.sqrt(np.pi * spectral / (4 * self.modes[direction].damping))
        rms = measured.rms * reference
        resonant = self.resonant_peak_factor(direction) * rms * amplified
        return measured.mean * reference, self.background_peak_factor * rms, resonant

    def arms(self, direction: int) -> Array:
        """What a unit load at each floor adds to the base moment."""
        return np.ones_like(self.building.elevations_m) if direction == TORSION else self.building.elevations_m

    def floor_loads(self, moment: Moment, direction: int) -> FloorLoads:
        """Mean and background loads follow the mean pressure, and the resonant load the inertia of the mode."""
        pressure, inertia = self.building.lumped(self.wind.pressure_pa), self._modal_inertia(direction)
        pressure, inertia = (shape / (shape @ self.arms(direction)) for shape in (pressure, inertia))
        background, resonant = moment.background_n_m * pressure, moment.resonant_n_m * inertia
        both = (moment.background_n_m * background + moment.resonant_n_m * resonant) / moment.fluctuation_n_m
        return FloorLoads(moment.mean_n_m * pressure, background, resonant, both)

    def peak_acceleration(self, moment: Moment, direction: int) -> float:
        """The top floor's resonant load over its mass, in m/s2, or its torque over its inertia, in rad/s2."""
        top = self.modes[direction].shape(self.building.elevations_m)[-1]
        return float(moment.resonant_n_m * top / (self._modal_inertia(direction) @ self.arms(direction)))

    def _modal_inertia(self, direction: int) -> Array:
        inertia = self.inertias_kg_m2 if direction == TORSION else self.building.masses_kg
        return inertia * self.modes[direction].shape(self.building.elevations_m)


def corner_accelerations(building: Building, along: float, across: float, twist: float) -> tuple[float, float]:
    """Twist moves a corner both ways. The modes are independent, so they add as a root sum of squares."""
    return math.hypot(along, twist * building.width_m / 2), math.hypot(across, twist * building.depth_m / 2)


def mean_moment_coefficient(drag: float, building: Building, wind: Wind) -> float:
    """The mean along-wind moment over its reference, for one drag coefficient over the whole height."""
    if wind.exponent is not None:
        return drag / (2 * wind.exponent + 2)
    moment = building.lumped(wind.pressure_pa) @ building.elevations_m
    return float(drag * moment / (wind.roof_pressure_pa * building.height_m**2))
