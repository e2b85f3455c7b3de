"""De Haan's moment estimator for peaks over a threshold (Simiu and Heckert 1996)."""

import math

import numpy as np

from withstand.extremes.laws import Floats, Law


def tail_of(first: Floats, second: Floats) -> Floats:
    """From the first two moments of `ln(V / threshold)`."""
    return first + 1 - 1 / (2 * np.maximum(1 - first**2 / second, 1e-9))


def de_haan(excess: Floats, threshold: float) -> Law:
    """The law of the excesses, along the last axis."""
    logs = np.log1p(excess / threshold)
    first = logs.mean(axis=-1)
    tail = tail_of(first, (logs**2).mean(axis=-1))
    return Law(0.0, threshold * first * (1 - np.minimum(tail, 0)), tail)


def tail_sd(tail: float, count: int) -> float:
    if tail >= 0:
        return math.sqrt((1 + tail**2) / count)
    two, three, four = (1 - times * tail for times in (2, 3, 4))
    return math.sqrt((1 - tail) ** 2 * two * (4 - 8 * two / three + (5 - 11 * tail) * two / (three * four)) / count)
