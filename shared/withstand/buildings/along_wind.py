"""From a mode's load to its peak response, by Davenport's gust factor."""

import math
from dataclasses import dataclass

from withstand.buildings.buffeting import ModalLoad
from withstand.buildings.oscillator import peak_factor
from withstand.buildings.structure import Mode

LEAST_PEAK_FACTOR = 3.0


@dataclass(frozen=True)
class AlongWindResponse:
    """Displacements and accelerations are at the roof."""

    gust_factor: float
    peak_factor: float
    crossing_rate_hz: float
    stiffness_n_per_m: float
    mean_displacement_m: float
    background_rms_displacement_m: float
    resonant_rms_displacement_m: float
    peak_displacement_m: float
    rms_acceleration_m_s2: float
    peak_acceleration_m_s2: float


def respond(
    load: ModalLoad,
    mode: Mode,
    modal_mass_kg: float,
    duration_s: float,
    *,
    narrow_band: bool = False,
    least_peak_factor: float = LEAST_PEAK_FACTOR,
) -> AlongWindResponse:
    """G = 1 + g sqrt(B + R) / mean.

    The response crosses its mean f0 sqrt(R / (B + R)) times a second, or f0 times if `narrow_band`. The first
    counts no crossings of the background, and falls to nothing for a stiff building: hence the least peak factor.
    """
    variance = load.background_n2 + load.resonant_n2
    rate = mode.frequency_hz * (1.0 if narrow_band else math.sqrt(load.resonant_n2 / variance))
    peak = max(peak_factor(rate, duration_s), least_peak_factor)
    gust = 1 + peak * math.sqrt(variance) / load.mean_n
    stiffness = (2 * math.pi * mode.frequency_hz) ** 2 * modal_mass_kg
    acceleration = math.sqrt(load.resonant_n2) / modal_mass_kg
    return AlongWindResponse(
        gust_factor=gust,
        peak_factor=peak,
        crossing_rate_hz=rate,
        stiffness_n_per_m=stiffness,
        mean_displacement_m=load.mean_n / stiffness,
        background_rms_displacement_m=math.sqrt(load.background_n2) / stiffness,
        resonant_rms_displacement_m=math.sqrt(load.resonant_n2) / stiffness,
        peak_displacement_m=gust * load.mean_n / stiffness,
        rms_acceleration_m_s2=acceleration,
        peak_acceleration_m_s2=max(peak_factor(mode.frequency_hz, duration_s), least_peak_factor) * acceleration,
    )
