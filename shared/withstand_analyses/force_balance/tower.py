"""The building's three modes, from the inputs."""

import math

import numpy as np

from withstand.buildings.force_balance import Tower
from withstand.buildings.structure import Mode
from withstand.buildings.wind import Wind
from withstand_analyses.building_parts.notes import Notes
from withstand_analyses.building_parts.structure import floor_values, make_building, make_shape
from withstand_analyses.core.analysis import Inputs, assumed


def make_tower(inputs: Inputs, wind: Wind, notes: Notes) -> Tower:
    given = inputs["building"]
    building = make_building(given, notes)
    modes = tuple(
        Mode(
            given.get(f"{prefix}frequency_hz", given["frequency_hz"]),
            given.get(f"{prefix}damping", given["damping"]),
            make_shape(given, building, f"{prefix}mode_shape"),
        )
        for prefix in ("", "across_", "torsion_")
    )
    if "across_frequency_hz" not in given:
        notes.assumptions.append(assumed("both sway modes have one frequency (building.across_frequency_hz)."))
    inertias = floor_values(given, "inertia_kg_m2")
    if inertias is None:
        radius = given.get("radius_of_gyration_m", math.hypot(building.width_m, building.depth_m) / math.sqrt(12))
        inertias = building.masses_kg * radius**2
        if "radius_of_gyration_m" not in given:
            notes.assumptions.append(
                assumed(f"a radius of gyration of {radius:.3g} m (building.radius_of_gyration_m).")
            )
    if inputs["background_peak_factor"] == 3.4:
        notes.assumptions.append(assumed("a background peak factor of 3.4, of the source's 3 to 4."))
    tower = Tower(building, modes, inertias, wind, inputs["background_peak_factor"])
    notes.warnings += _warnings(tower)
    return tower


def _warnings(tower: Tower) -> list[str]:
    said = []
    heights = np.linspace(0, tower.building.height_m, 101)
    bow = max(float(np.abs(mode.shape(heights) - heights / heights[-1]).max()) for mode in tower.modes[:2])
    if bow > 0.1:
        said.append(
            f"A sway mode departs from a straight line by {bow:.0%} of its sway at the roof. The method presumes a "
            "straight one: the shape spreads the resonant load over the floors, but the base moments are not corrected."
        )
    if any(abs(mode.frequency_hz / tower.modes[2].frequency_hz - 1) < 0.1 for mode in tower.modes[:2]):
        said.append(
            "The torsional frequency is within 10% of a sway frequency. Such modes often couple, which the method "
            "leaves out; the corner acceleration may then be higher."
        )
    return said
