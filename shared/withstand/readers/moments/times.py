"""Mends a simulation's history: its uneven steps, and its start-up."""

import math

import numpy as np

from withstand.buildings.histories import Samples
from withstand.buildings.oscillator import Array

_MOST_START_UP = 0.25


def resampled(moments: Samples, times: Array, step: float) -> Samples:
    """By cubic splines: straight lines would take the top off every high frequency."""
    from scipy.interpolate import make_interp_spline

    even = times[0] + step * np.arange(math.floor((times[-1] - times[0]) / step + 1e-6) + 1)
    return np.array([make_interp_spline(times, row)(even) for row in moments], np.float32)


def start_up_samples(moments: Samples) -> int:
    """How many samples pass before the flow has settled; 0 unless the record opens far outside its later range.

    The start-up lasts half as long again as the moment takes to first reach its later mean.
    """
    longest = int(_MOST_START_UP * moments.shape[1])
    samples = 0
    for row in moments:
        mean = float(row[longest:].mean())
        deviation = float(row[longest:].std())
        opening = row[: max(len(row) // 100, 3)] - mean
        if deviation > 0 and (abs(opening.mean()) > 4 * deviation or np.abs(opening[:3]).max() > 8 * deviation):
            farthest = int(np.abs(opening).argmax())
            reached = np.flatnonzero((row[farthest:longest] - mean) * np.sign(opening[farthest]) <= 0)
            if reached.size:
                samples = max(samples, math.ceil(1.5 * (farthest + reached[0])))
    return min(samples, longest)
