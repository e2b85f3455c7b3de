"""What a test's coefficients and frequencies are measured against."""

from collections.abc import Iterator

import numpy as np

from withstand.assumptions import Assumption
from withstand.buildings._words import direction_name
from withstand.buildings.force_balance import Tower
from withstand.buildings.structure import Building
from withstand.buildings.tunnel import AngleTest, OutsideSpectrum, reference_moments_n_m
from withstand.cautions import Caution
from withstand.errors import InputError
from withstand.messages import Message
from withstand_analyses.buildings.force_balance.inputs import TunnelRequest


def reference_factors(request: TunnelRequest, building: Building) -> list[float]:
    """What each of the laboratory's coefficients is multiplied by, to be over q b H², q d H² and q b d H."""
    pressure_ratio = (request.reference_speed_ratio or 1.0) ** 2
    theirs = reference_moments_n_m(pressure_ratio, 1.0, *_reference_sides_m(request, building))
    return np.divide(theirs, reference_moments_n_m(1.0, 1.0, building.width_m, building.depth_m)).tolist()


def _reference_sides_m(request: TunnelRequest, building: Building) -> tuple[float, float]:
    """What the laboratory took for b and for d."""
    if request.reference is None or request.reference == "b-d":
        return building.width_m, building.depth_m
    if request.reference == "b":
        return building.width_m, building.width_m
    if request.reference == "d":
        return building.depth_m, building.depth_m
    return request.reference, request.reference


def reference_assumptions(request: TunnelRequest) -> Iterator[Assumption]:
    if request.reference_speed_ratio is None:
        yield Assumption.ours(
            "buildings.test.pressure-at-roof", "the coefficients' q is that at the roof (`test.reference_speed_ratio`)."
        )
    if request.reference is None:
        yield Assumption.ours(
            "buildings.test.usual-reference", "the coefficients are over q b H², q d H² and q b d H (`test.reference`)."
        )


def file_reference_cautions(request: TunnelRequest, building: Building) -> Iterator[Caution]:
    """Nothing in a file of coefficients shows their reference, whereas a form names it beside each one."""
    aspect = building.width_m / building.depth_m
    if request.reference is None and abs(aspect - 1) > 0.02:
        yield Caution.check(
            "buildings.test.reference-unknown",
            "The coefficients were taken to be over q b H², q d H² and q b d H. Many laboratories use the width alone, "
            "which would make the across and torsion moments {aspect:.2f} times these.",
            remedy="Set `test.reference` to say which: b-d, b or d.",
            field="test.reference",
            aspect=aspect,
        )


def require_covered(test: AngleTest, tower: Tower, fields: list[str]) -> None:
    """Refuse a spectrum that does not reach its mode's frequency. `fields` name the spectra, by direction."""
    for direction, field in enumerate(fields):
        try:
            tower.moment(test, direction)
        except OutsideSpectrum as error:
            reason = Message(
                "buildings.spectrum.misses-mode",
                "At {frequency_hz:g} Hz ({direction}) and {speed_m_s:.1f} m/s: {reason}",
                frequency_hz=tower.modes[direction].frequency_hz,
                direction=direction_name(direction),
                speed_m_s=tower.wind.roof_speed_m_s,
                reason=error.reason,
            )
            raise InputError(reason, field=field) from None
