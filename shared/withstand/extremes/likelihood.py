"""Likelihood fits of the GEV and the generalised Pareto law, for many samples at once.

With `z = ln(1 + theta x) / theta`, a GEV sample is Gumbel and a Pareto one exponential. Their scale has a closed or
quick solution, and the tail is `theta` times it, which leaves a search over `theta` alone (as Grimshaw 1993).
"""

from collections.abc import Callable

import numpy as np

from withstand.extremes.laws import TAIL_LIMIT, Floats, Law, grown, off_zero

_GRID = np.linspace(-9, 9, 13)  # of ln(1 + theta), with samples scaled to end at 1
_GOLDEN = (5**0.5 - 1) / 2
FINE = 32  # steps of the search for an estimate
COARSE = 14  # and for its resamples

Profile = Callable[[Floats], tuple[Floats, Law]]


def gpd(excess: Floats, steps: int = FINE) -> Law:
    """The likeliest `F(x) = 1 - (1 + tail x / scale)^(-1/tail)` for the excesses x, in their unit."""
    top = excess.max(axis=-1)
    unit = excess / top[..., None]

    def profile(theta: Floats) -> tuple[Floats, Law]:
        tail = np.log1p(theta[..., None] * unit).mean(axis=-1)
        return -np.log(tail / theta) - tail, Law(0.0, top * tail / theta, tail)

    return _most_likely(profile, top.shape, steps)


def gev(maxima: Floats, steps: int = FINE) -> Law:
    """The likeliest `F(V) = exp(-(1 + tail (V - location) / scale)^(-1/tail))`, in the unit of the maxima."""
    low = maxima.min(axis=-1)
    span = np.ptp(maxima, axis=-1)
    unit = (maxima - low[..., None]) / span[..., None]

    def profile(theta: Floats) -> tuple[Floats, Law]:
        z = np.log1p(theta[..., None] * unit) / theta[..., None]
        mean = z.mean(axis=-1)
        mode, scale = _gumbel(z, mean, steps // 5 + 1)
        law = Law(low + span * grown(mode, theta), span * scale * np.exp(theta * mode), theta * scale)
        return -np.log(scale) - (mean - mode) / scale - theta * mean, law

    return _most_likely(profile, low.shape, steps)


def _gumbel(z: Floats, mean: Floats, steps: int) -> tuple[Floats, Floats]:
    """Gumbel's likeliest mode and scale. The least of `z` is 0.

    Newton's method solves `scale = mean - Σ z w / Σ w`, where `w = exp(-z / scale)`.
    """
    scale = np.minimum(0.78 * z.std(axis=-1), mean)
    for _ in range(steps):
        weight = np.exp(z / -scale[..., None])
        total = weight.sum(axis=-1)
        weight *= z
        first = weight.sum(axis=-1) / total
        second = (weight * z).sum(axis=-1) / total
        residual = scale - mean + first
        slope = 1 + (second - first**2) / scale**2
        scale = np.maximum(scale - residual / slope, scale / 4)
    mode = -scale * np.log(np.exp(z / -scale[..., None]).mean(axis=-1))
    return mode, scale


def _most_likely(profile: Profile, shape: tuple[int, ...], steps: int) -> Law:
    def merit(position: Floats) -> Floats:
        likelihood, law = profile(off_zero(np.expm1(position)))
        return np.where(np.abs(law.tail) > TAIL_LIMIT, -1e6 * np.abs(law.tail), likelihood)

    best = _GRID[np.argmax([merit(np.full(shape, position)) for position in _GRID], axis=0)]
    spacing = _GRID[1] - _GRID[0]
    # Golden sections: `inner` lies between `near` and `far`, closer to `near`.
    near = best - spacing
    far = best + spacing
    inner = far + _GOLDEN * (near - far)
    highest = merit(inner)
    for _ in range(steps):
        trial = near + _GOLDEN * (far - near)
        trial_merit = merit(trial)
        better = trial_merit > highest
        near, far = np.where(better, inner, trial), np.where(better, far, near)
        inner = np.where(better, trial, inner)
        highest = np.maximum(trial_merit, highest)
    return profile(off_zero(np.expm1(inner)))[1]
