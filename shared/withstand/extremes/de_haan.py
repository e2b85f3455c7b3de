"""De Haan's moment estimator for peaks over a threshold (Simiu and Heckert 1996)."""

import math

import numpy as np

from withstand.extremes.laws import Floats, Law


def tail_of(first: Floats, second: Floats) -> Floats:
    """`c = M1 + 1 - 1 / (2 (1 - M1² / M2))`, from the first two moments of `ln(V / threshold)`."""
    return first + 1 - 1 / (2 * np.maximum(1 - first**2 / second, 1e-9))


def de_haan(excess: Floats, threshold: float) -> Law:
    """The law of the excesses, along the last axis. Its scale is `threshold M1 (1 - min(c, 0))`, in their unit."""
    logs = np.log1p(excess / threshold)
    first = logs.mean(axis=-1)
    tail = tail_of(first, (logs**2).mean(axis=-1))
    return Law(0.0, threshold * first * (1 - np.minimum(tail, 0)), tail)


def tail_sd(tail: float, count: int) -> float:
    """The standard deviation of the tail c from k peaks, for large k. From c = 0 up, its square is `(1 + c²) / k`.

    Below 0 it is `(1-c)² (1-2c) (4 - 8 (1-2c) / (1-3c) + (5-11c) (1-2c) / ((1-3c) (1-4c))) / k`.
    """
    if tail >= 0:
        return math.sqrt((1 + tail**2) / count)
    two = 1 - 2 * tail
    three = 1 - 3 * tail
    four = 1 - 4 * tail
    variance = (1 - tail) ** 2 * two * (4 - 8 * two / three + (5 - 11 * tail) * two / (three * four))
    return math.sqrt(variance / count)
