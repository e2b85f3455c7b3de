"""Likelihood fits of the GEV and the generalised Pareto law, for many samples at once.

With `z = ln(1 + theta x) / theta`, a GEV sample is Gumbel and a Pareto one exponential. Their scale has a closed or
quick solution, and the tail is `theta` times it, which leaves a search over `theta` alone (as Grimshaw 1993).
"""

from collections.abc import Callable

import numpy as np

from withstand.extremes.laws import TAIL_LIMIT, Floats, Law, grown, off_zero

_GRID = np.linspace(-9, 9, 13)  # of ln(1 + theta), with samples scaled to end at 1
_GOLDEN = (5**0.5 - 1) / 2
FINE, COARSE = 32, 14  # steps of the search: for an estimate, and for its resamples

Profile = Callable[[Floats], tuple[Floats, Law]]


def gpd(excess: Floats, steps: int = FINE) -> Law:
    top = excess.max(axis=-1)
    unit = excess / top[..., None]

    def profile(theta: Floats) -> tuple[Floats, Law]:
        tail = np.log1p(theta[..., None] * unit).mean(axis=-1)
        return -np.log(tail / theta) - tail, Law(0.0, top * tail / theta, tail)

    return _most_likely(profile, top.shape, steps)


def gev(maxima: Floats, steps: int = FINE) -> Law:
    low, span = maxima.min(axis=-1), np.ptp(maxima, axis=-1)
    unit = (maxima - low[..., None]) / span[..., None]

    def profile(theta: Floats) -> tuple[Floats, Law]:
        z = np.log1p(theta[..., None] * unit) / theta[..., None]
        mean = z.mean(axis=-1)
        mode, scale = _gumbel(z, mean, steps // 5 + 1)
        law = Law(low + span * grown(mode, theta), span * scale * np.exp(theta * mode), theta * scale)
        return -np.log(scale) - (mean - mode) / scale - theta * mean, law

    return _most_likely(profile, low.shape, steps)


def _gumbel(z: Floats, mean: Floats, steps: int) -> tuple[Floats, Floats]:
    """Newton's method on the likelihood equation of the scale. The least of `z` is 0."""
    scale = np.minimum(0.78 * z.std(axis=-1), mean)
    for _ in range(steps):
        weight = np.exp(z / -scale[..., None])
        total = weight.sum(axis=-1)
        weight *= z
        first, second = weight.sum(axis=-1) / total, (weight * z).sum(axis=-1) / total
        scale = np.maximum(scale - (scale - mean + first) / (1 + (second - first**2) / scale**2), scale / 4)
    return -scale * np.log(np.exp(z / -scale[..., None]).mean(axis=-1)), scale


def _most_likely(profile: Profile, shape: tuple[int, ...], steps: int) -> Law:
    def merit(position: Floats) -> Floats:
        likelihood, law = profile(off_zero(np.expm1(position)))
        return np.where(np.abs(law.tail) > TAIL_LIMIT, -1e6 * np.abs(law.tail), likelihood)

    best = _GRID[np.argmax([merit(np.full(shape, position)) for position in _GRID], axis=0)]
    spacing = _GRID[1] - _GRID[0]
    # Golden sections: `inner` lies between `near` and `far`, closer to `near`.
    near, far = best - spacing, best + spacing
    inner = far + _GOLDEN * (near - far)
    highest = merit(inner)
    for _ in range(steps):
        trial = near + _GOLDEN * (far - near)
        found = merit(trial)
        better = found > highest
        near, far = np.where(better, inner, trial), np.where(better, far, near)
        inner, highest = np.where(better, trial, inner), np.maximum(found, highest)
    return profile(off_zero(np.expm1(inner)))[1]
