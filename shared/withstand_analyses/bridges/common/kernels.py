"""Reaches the compiled kernel only when a worker asks, so that the web services never load numba."""

from collections.abc import Callable, Sequence

from withstand.bridges.damage import Damage, Demand
from withstand.bridges.fragility import Curves


def damage_kernel(curves: Curves, weights: Sequence[float]) -> Callable[[Demand], Damage]:
    from withstand.bridges.kernel import DamageKernel

    return DamageKernel(curves, weights)


def warm() -> None:
    from withstand.bridges import kernel

    kernel.warm()
