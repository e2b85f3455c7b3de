"""What a test's coefficients and frequencies are measured against."""

import numpy as np

from withstand.buildings.force_balance import Tower
from withstand.buildings.structure import Building
from withstand.buildings.tunnel import DIRECTIONS, AngleTest, OutsideSpectrum, reference_moments_n_m
from withstand.errors import InputError
from withstand_analyses.buildings.common.notes import Notes
from withstand_analyses.core.analysis import Inputs, assumed


def to_own_reference(given: Inputs, building: Building) -> list[float]:
    """What each of the laboratory's coefficients is multiplied by, to be over q b H², q d H² and q b d H."""
    width, depth, named = building.width_m, building.depth_m, given.get("reference", "b-d")
    sides = {"b-d": (width, depth), "b": (width, width), "d": (depth, depth)}.get(named, (named, named))
    theirs = reference_moments_n_m(given.get("reference_speed_ratio", 1.0) ** 2, 1.0, *sides)
    return np.divide(theirs, reference_moments_n_m(1.0, 1.0, width, depth)).tolist()


def note_reference(given: Inputs, building: Building, notes: Notes, *, is_typed: bool) -> None:
    """Nothing in a file of coefficients shows their reference. A form names it beside each one."""
    if "reference_speed_ratio" not in given:
        notes.assumptions.append(assumed("the coefficients' q is that at the roof (test.reference_speed_ratio)."))
    if "reference" in given:
        return
    notes.assumptions.append(assumed("the coefficients are over q b H², q d H² and q b d H (test.reference)."))
    aspect = building.width_m / building.depth_m
    if not is_typed and abs(aspect - 1) > 0.02:
        notes.warnings.append(
            "The coefficients were taken to be over q b H², q d H² and q b d H. Many laboratories use the width alone, "
            f"which would make the across and torsion moments {aspect:.2f} times these. Set test.reference to say "
            "which: b-d, b or d."
        )


def require_covered(test: AngleTest, tower: Tower, fields: list[str]) -> None:
    for direction, field in enumerate(fields):
        try:
            tower.moment(test, direction)
        except OutsideSpectrum as error:
            where = f"{tower.modes[direction].frequency_hz:g} Hz ({DIRECTIONS[direction]})"
            raise InputError(
                f"At {where} and {tower.wind.roof_speed_m_s:.1f} m/s: {error.reason}", field=field
            ) from None
