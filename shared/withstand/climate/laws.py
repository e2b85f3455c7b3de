"""The annual maximum of ordinary (synoptic) storms in each sector."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class SectorLaws:
    """`V = max(U^w + C^w y, 0)^(1/w)`, with y a standard Gumbel variate: the law that XIMIS fits (Harris 2009).

    U is the mode, C the dispersion and w the exponent. Sectors lie along the last axis.
    A sector that storms seldom touch can be fitted a negative `U^w`. Its mode U is then negative too.
    """

    mode_m_s: NDArray[np.float64]
    dispersion_m_s: NDArray[np.float64]
    exponent: NDArray[np.float64]

    def scaled(self, factor: float | NDArray[np.float64]) -> "SectorLaws":
        return SectorLaws(factor * self.mode_m_s, factor * self.dispersion_m_s, self.exponent)

    def speed_m_s(self, variate: NDArray) -> NDArray:
        """In the precision of `variate`."""
        mode = _signed_power(self.mode_m_s, self.exponent).astype(variate.dtype)
        dispersion = (self.dispersion_m_s**self.exponent).astype(variate.dtype)
        root = (1 / self.exponent).astype(variate.dtype)
        powered = np.maximum(mode + dispersion * variate, 0)
        if np.all(root == root.flat[0]):  # NumPy takes a single square root faster than an array of powers
            return powered ** root.flat[0].item()
        return powered**root

    def draw(self, random: np.random.Generator, years: int) -> NDArray[np.float32]:
        """Years by sectors, all independent. The chance of exceedance is drawn, to keep float32 exact in the tail."""
        count = years * len(self.mode_m_s)
        chance = random.bit_generator.random_raw((count + 1) // 2).view(np.uint32)[:count].astype(np.float32)
        chance = np.minimum((chance + 0.5) * 2.0**-32, np.float32(1 - 2.0**-24))
        return self.speed_m_s(-np.log(-np.log1p(-chance)).reshape(years, -1))

    def exceedances_per_year(self, sector: int, speeds_m_s: NDArray[np.float64]) -> NDArray[np.float64]:
        """`-ln P(V < speed) = exp(-y)`. The speeds take the place of the sectors, along the last axis."""
        mode = self.mode_m_s[..., sector, None]
        dispersion = self.dispersion_m_s[..., sector, None]
        w = self.exponent[sector]
        variate = (speeds_m_s**w - _signed_power(mode, w)) / np.maximum(dispersion**w, 1e-30)
        return np.exp(-np.clip(variate, -200, 200))


def _signed_power(values: NDArray[np.float64], exponent: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.sign(values) * np.abs(values) ** exponent
