"""Gauss-Legendre rules for the integrals over a building's height and face."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from withstand.buildings.oscillator import Array


@cache
def _unit_rule(order: int) -> tuple[Array, Array]:
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


def panels(edges: ArrayLike, order: int) -> tuple[Array, Array]:
    """Nodes and weights, `order` of them between each pair of edges."""
    ends = np.asarray(edges, dtype=float)
    nodes, weights = _unit_rule(order)
    widths = np.diff(ends)[:, None]
    return (ends[:-1, None] + widths * nodes).ravel(), (widths * weights).ravel()


def crowded_at_zero(length: float, order: int) -> tuple[Array, Array]:
    """A rule on 0..length for an integrand that may die away within a thousandth of it."""
    nodes, weights = _unit_rule(order)
    return length * nodes**4, length * 4 * nodes**3 * weights
