"""How sure the governing moments are."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from withstand.buildings._words import direction_name
from withstand.buildings.directions import moment_bounds
from withstand.buildings.histories import Measured
from withstand.buildings.tunnel import OutsideSpectrum
from withstand.buildings.wind import Wind
from withstand.cautions import Caution
from withstand_analyses.buildings.common.messages import Remarks
from withstand_analyses.buildings.common.wind import DesignWind
from withstand_analyses.buildings.force_balance.envelope import Envelope

_NOTABLE_ERROR = 0.05
_NOTABLE_EXCESS = 0.02


@dataclass(frozen=True, kw_only=True)
class Uncertainty:
    """What the test's length and the wind's record leave open in one direction's worst moment."""

    sampling_error: float | None  # the relative standard error of the resonant part, with histories
    interval_n_m: list[float] | None
    total_interval_n_m: list[float] | None


def uncertainties(
    envelope: Envelope, measured: list[Measured], design: DesignWind, remarks: Remarks
) -> list[Uncertainty]:
    """By direction. `measured` is empty without histories."""
    by_direction = []
    for direction, angle in enumerate(envelope.governing):
        error = None
        if measured:
            periodogram = measured[angle].periodograms[direction]
            reduced_frequency = envelope.tower.reduced_frequency(direction)
            error = periodogram.sampling_error(reduced_frequency)
            if ratio := periodogram.hidden_peak(reduced_frequency):
                remarks.cautions.append(_hidden_peak(direction, ratio))
        remarks.cautions += _slower_wind(envelope, direction)
        by_direction.append(
            Uncertainty(
                sampling_error=error,
                interval_n_m=_interval_n_m(envelope, direction, design.interval_winds()),
                total_interval_n_m=_interval_n_m(envelope, direction, design.interval_winds(total=True)),
            )
        )
    largest = max(each.sampling_error or 0 for each in by_direction)
    if largest > _NOTABLE_ERROR:
        remarks.cautions.append(
            Caution.check(
                "buildings.history.short",
                "The histories are short: the resonant moments and accelerations have a standard error of up to "
                "{error:.0%}.",
                remedy="A record four times as long would halve it.",
                field="test.histories",
                error=largest,
            )
        )
    return by_direction


def _interval_n_m(envelope: Envelope, direction: int, winds: list[Wind]) -> list[float] | None:
    """The size of the peak at the ends of the design speed's interval, where the spectra reach that far."""
    if not winds:
        return None
    sizes_n_m = [abs(envelope.worst(direction).peak_n_m)]
    for wind in winds:
        tower = replace(envelope.tower, wind=wind)
        try:
            sizes_n_m.append(max(abs(tower.moment(test, direction).peak_n_m) for test in envelope.tests))
        except OutsideSpectrum:
            return None
    return [min(sizes_n_m), max(sizes_n_m)]


def _hidden_peak(direction: int, spectral_ratio: float) -> Caution:
    return Caution.check(
        "buildings.spectrum.hidden-peak",
        "The {direction} spectrum has a narrow peak at the natural frequency.",
        remedy="A band a third as wide gives a resonant moment {excess:.0%} higher: lower `test.smoothing`.",
        field="test.smoothing",
        direction=direction_name(direction),
        excess=spectral_ratio**0.5 - 1,
    )


def _slower_wind(envelope: Envelope, direction: int) -> Iterator[Caution]:
    """Vortex shedding can load a building more in a lesser storm than in the design one."""
    ratios = np.linspace(0.3, 1, 141)
    reached = np.max([moment_bounds(envelope.tower, test, direction, ratios)[0] for test in envelope.tests], axis=0)
    excess = reached[-1] / abs(envelope.worst(direction).peak_n_m) - 1
    if excess >= _NOTABLE_EXCESS:
        yield Caution.check(
            "buildings.wind.slower-is-worse",
            "A slower wind is worse: at {speed_m_s:.1f} m/s the peak {direction} moment is {excess:.0%} above that at "
            "the design speed, because the spectrum peaks there.",
            remedy="Run that speed too, and design for both.",
            field="wind",
            speed_m_s=ratios[reached.argmax()] * envelope.tower.wind.roof_speed_m_s,
            direction=direction_name(direction),
            excess=excess,
        )
