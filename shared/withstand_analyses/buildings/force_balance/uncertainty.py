"""How sure the governing moments are."""

from dataclasses import replace

import numpy as np

from withstand.buildings.directions import moment_bounds
from withstand.buildings.tunnel import DIRECTIONS, OutsideSpectrum
from withstand_analyses.buildings.common.notes import Notes
from withstand_analyses.buildings.common.wind import DesignWind
from withstand_analyses.buildings.force_balance.envelope import Envelope, Rows
from withstand_analyses.buildings.force_balance.tunnel_test import TunnelTest

_NOTABLE_ERROR = 0.05


def governing_rows(envelope: Envelope, test: TunnelTest, design: DesignWind, notes: Notes) -> Rows:
    """The worst angle's moments in each direction, with what the wind's record and the test's length leave open."""
    rows: Rows = []
    for direction, angle in enumerate(envelope.governing):
        error = None
        if test.measured:
            periodogram, reduced = (
                test.measured[angle].periodograms[direction],
                envelope.tower.reduced_frequency(direction),
            )
            error = periodogram.sampling_error(reduced)
            if ratio := periodogram.hidden_peak(reduced):
                notes.warnings.append(
                    f"The {DIRECTIONS[direction]} spectrum has a narrow peak at the natural frequency. A band a third "
                    f"as wide gives a resonant moment {ratio**0.5 - 1:.0%} higher: lower test.smoothing."
                )
        extra = {"resonant_sampling_error": error, "peak_interval_n_m": _interval(envelope, design, direction)}
        extra["peak_total_interval_n_m"] = _interval(envelope, design, direction, total=True)
        rows.append(envelope.moment_row(angle, direction) | extra)
        notes.warnings += _slower_wind(envelope, direction)
    largest = max(row["resonant_sampling_error"] or 0 for row in rows)
    if largest > _NOTABLE_ERROR:
        notes.warnings.append(
            f"The histories are short: the resonant moments and accelerations have a standard error of up to "
            f"{largest:.0%}. A record four times as long would halve it."
        )
    return rows


def _interval(envelope: Envelope, design: DesignWind, direction: int, total: bool = False) -> list[float] | None:
    """The size of the peak at the ends of the design speed's interval, where the spectra reach that far."""
    try:
        ends = [
            max(abs(replace(envelope.tower, wind=wind).moment(test, direction).peak_n_m) for test in envelope.tests)
            for wind in design.interval_winds(total)
        ]
    except OutsideSpectrum:
        return None
    peak = abs(envelope.worst(direction).peak_n_m)
    return [min(*ends, peak), max(*ends, peak)] if ends else None


def _slower_wind(envelope: Envelope, direction: int) -> list[str]:
    """Vortex shedding can load a building more in a lesser storm than in the design one."""
    ratios = np.linspace(0.3, 1, 141)
    reached = np.max([moment_bounds(envelope.tower, test, direction, ratios)[0] for test in envelope.tests], axis=0)
    excess = reached[-1] / abs(envelope.worst(direction).peak_n_m) - 1
    if excess < 0.02:
        return []
    speed = ratios[reached.argmax()] * envelope.tower.wind.roof_speed_m_s
    return [
        f"A slower wind is worse: at {speed:.1f} m/s the peak {DIRECTIONS[direction]} moment is {excess:.0%} above "
        "that at the design speed, because the spectrum peaks there. Run that speed too, and design for both."
    ]
