"""The building's modes, from the inputs."""

import math
from collections.abc import Iterator

from withstand.buildings.force_balance import TORSION, Tower
from withstand.buildings.tunnel import DIRECTIONS
from withstand.buildings.wind import Wind
from withstand.errors import InputError
from withstand_analyses.buildings.common.notes import Notes
from withstand_analyses.buildings.common.structure import (
    floor_values,
    has_shape,
    make_building,
    make_mode,
    shared_by_modes,
)
from withstand_analyses.core.analysis import Inputs, assumed

_PREFIXES = ("", "across_", "torsion_")


def make_tower(inputs: Inputs, wind: Wind, twists: bool, notes: Notes) -> Tower:
    given, prefixes = inputs["building"], _PREFIXES[: 2 + twists]
    if twists and "torsion_frequency_hz" not in given:
        raise InputError("Needed, since the test has a torque.", field="building.torsion_frequency_hz")
    building = make_building(given, notes)
    modes = tuple(make_mode(given, building, prefix) for prefix in prefixes)
    notes.assumptions += shared_by_modes(given, prefixes[1:])
    inertias = floor_values(given, "inertia_kg_m2")
    if inertias is None:
        radius = given.get("radius_of_gyration_m", math.hypot(building.width_m, building.depth_m) / math.sqrt(12))
        inertias = building.masses_kg * radius**2
        if twists and "radius_of_gyration_m" not in given:
            notes.assumptions.append(
                assumed(f"a radius of gyration of {radius:.3g} m (building.radius_of_gyration_m).")
            )
    corrections = tuple(inputs.get("mode_corrections", {}).get(name) for name in DIRECTIONS)
    tower = Tower(building, modes, inertias, wind, inputs["background_peak_factor"], corrections)
    notes.assumptions += _assumptions(given, tower)
    notes.warnings += _warnings(tower)
    return tower


def _assumptions(given: Inputs, tower: Tower) -> Iterator[str]:
    if tower.background_peak_factor == 3.4:
        yield assumed("a background peak factor of 3.4; 3 to 4 is usual (background_peak_factor).")
    if not has_shape(given):
        yield assumed("a mode whose shape is not given is straight (building.mode_exponent).")
    elif len(tower.modes) > TORSION and floor_values(given, "torsion_mode_shape") is None:
        yield assumed("the twist has the shape of the along-wind sway (building.floors).")
    for direction, name in enumerate(DIRECTIONS[: len(tower.modes)]):
        correction = tower.mode_correction(direction)
        if not tower.given_corrections[direction] and abs(correction - 1) > 0.005:
            yield assumed(f"the {name} mode correction is {correction:.2f}, from its shape (mode_corrections.{name}).")


def _warnings(tower: Tower) -> Iterator[str]:
    if len(tower.modes) <= TORSION:
        yield (
            "The test has no torque, so there are no torsional loads. The accelerations are for the floor's centre: "
            "twist adds to them at the corners."
        )
    elif any(abs(mode.frequency_hz / tower.modes[TORSION].frequency_hz - 1) < 0.1 for mode in tower.modes[:TORSION]):
        yield (
            "The torsional frequency is within 10% of a sway frequency. Such modes often couple, which the method "
            "leaves out; the corner acceleration may then be higher."
        )
    for direction, name in enumerate(DIRECTIONS[: len(tower.modes)]):
        factor = tower.resonant_factor(direction)
        if factor > 1.2 and not tower.given_corrections[direction]:
            yield (
                f"The {name} mode's shape and mass raise its resonant moment {factor:.2f} times. That rests on an "
                "estimate of how the load is spread over the height, which a base balance does not measure."
            )
