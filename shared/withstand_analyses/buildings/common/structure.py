"""The `building` input."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from marshmallow import ValidationError, validates_schema

from withstand.buildings.structure import Building, Mode, Shape, floor_shape, power_shape
from withstand_analyses.buildings.common.notes import Notes
from withstand_analyses.core.analysis import Inputs, assumed
from withstand_analyses.core.fields import InputSchema, Number, either, group, items, number, text, whole

MOST_FLOORS = 300
_STOREY_M = 4.0
_DENSITY_KG_M3 = 200.0


def damping(description: str, *, required: bool = False) -> Number:
    hint = "Damping is a fraction of critical, so 2% is 0.02. With none, resonance has no bound."
    return number(description, 0.0005, 0.2, required=required, hint=hint)


def frequency(description: str, *, required: bool = False) -> Number:
    return number(description, 0.02, 50, required=required, hint="It is in hertz: 1 over the period in seconds.")


def mode_ordinate(description: str) -> Number:
    return number(f"{description} Any scale; give it for every floor or for none.", -1e6, 1e6)


def floors(schema: type[InputSchema]) -> Any:
    return either(
        f"The number of equal storeys (by default one every {_STOREY_M:g} m), or the floors above the ground.",
        whole("Equal storeys.", 1, MOST_FLOORS),
        items("From the lowest up.", group("A floor.", schema), 1, MOST_FLOORS),
    )


class FloorInputs(InputSchema):
    elevation_m = number("Height above the ground.", 0.1, 1500, required=True)
    mass_kg = number("The mass that moves with this floor.", 1, 1e10, required=True)
    mode_shape = mode_ordinate("The floor's sway in the first along-wind mode.")


class BuildingInputs(InputSchema):
    name = text("For the report's title.")
    height_m = number("Roof height H.", 1, 1500, required=True)
    width_m = number("Width b, facing the wind.", 0.05, 1000, required=True)
    depth_m = number("Depth d, along the wind.", 0.05, 1000, required=True)
    frequency_hz = frequency("First natural frequency in along-wind sway.", required=True)
    damping = damping("Damping as a fraction of critical: 0.02 for 2%.", required=True)
    density_kg_m3 = number(
        "Mass over the whole enclosed volume, about 150 to 400. Leave it out if floors have masses.",
        1,
        10_000,
        hint="It is in kg/m³, about 150 to 400 for a building.",
    )
    mode_exponent = number("The sway mode is (z/H) to this power; 1, a straight mode, by default.", 0.3, 4)
    floors = floors(FloorInputs)

    @validates_schema
    def _floors_fit(self, building: Inputs, **_: Any) -> None:
        listed = listed_floors(building)
        if not listed:
            return
        if "density_kg_m3" in building:
            raise ValidationError("The floors have masses already. Give one or the other.", "density_kg_m3")
        if "mode_exponent" in building and "mode_shape" in listed[0]:
            raise ValidationError("The floors have a mode shape already. Give one or the other.", "mode_exponent")
        fault = _elevation_fault(listed, building["height_m"]) or _column_fault(listed)
        if fault:
            raise ValidationError(fault, "floors")


class TwoWayFloorInputs(FloorInputs):
    across_mode_shape = mode_ordinate("Its sway in the first across-wind mode, if that differs.")


class TwoWayBuildingInputs(BuildingInputs):
    across_frequency_hz = frequency("First natural frequency in across-wind sway; by default as along the wind.")
    across_damping = damping("Of across-wind sway, if that differs.")
    floors = floors(TwoWayFloorInputs)


def _elevation_fault(listed: list[Inputs], height_m: float) -> str | None:
    elevations = [floor["elevation_m"] for floor in listed]
    for index in range(1, len(elevations)):
        if elevations[index] < elevations[index - 1] + 0.01:
            return (
                f"List the floors from the lowest up: floor {index + 1}, at {elevations[index]:g} m, is not above "
                f"floor {index}, at {elevations[index - 1]:g} m."
            )
    if not 0.7 * height_m <= elevations[-1] <= height_m * (1 + 1e-9):
        return f"The top floor is at {elevations[-1]:g} m. It must be at the roof, {height_m:g} m, or within 30% below."
    return None


def _column_fault(listed: list[Inputs]) -> str | None:
    for name in sorted({name for floor in listed for name in floor}):
        lacking = [index + 1 for index, floor in enumerate(listed) if name not in floor]
        if lacking:
            return f"Give {name} for every floor or for none: floor {lacking[0]} has none."
        if name.endswith("mode_shape"):
            top, values = listed[-1][name], np.array([floor[name] for floor in listed])
            if abs(top) < 1e-30 or (values / top).min() < -0.02 or (values / top).max() > 10:
                return f"{name} must be a first mode: of one sign, and at the top at least a tenth of its largest."
    return None


def listed_floors(given: Inputs) -> list[Inputs]:
    return given["floors"] if isinstance(given.get("floors"), list) else []


def floor_values(given: Inputs, name: str) -> np.ndarray | None:
    listed = listed_floors(given)
    return np.array([floor[name] for floor in listed]) if listed and name in listed[0] else None


def make_building(given: Inputs, notes: Notes, *, enclosed: bool = True) -> Building:
    """What is not `enclosed`, such as a sign on a pole, may be as light as it likes."""
    height, width, depth = given["height_m"], given["width_m"], given["depth_m"]
    if given["damping"] > 0.05:
        notes.warnings.append(
            f"Damping of {given['damping']:.1%} is more than a building has without dampers, which is 0.5% to 3%."
        )
    elevations, masses = floor_values(given, "elevation_m"), floor_values(given, "mass_kg")
    if elevations is not None and masses is not None:
        building = Building(height, width, depth, np.minimum(elevations, height), masses)
    else:
        count = given.get("floors", min(max(round(height / _STOREY_M), 1), MOST_FLOORS))
        building = Building.uniform(height, width, depth, given.get("density_kg_m3", _DENSITY_KG_M3), count)
        if "floors" not in given:
            notes.assumptions.append(assumed(f"storeys of {height / count:.3g} m (building.floors)."))
        if "density_kg_m3" not in given:
            notes.assumptions.append(assumed(f"a mass of {_DENSITY_KG_M3:g} kg/m³ (building.density_kg_m3)."))
            notes.warnings.append(
                f"No mass was given. Displacements and accelerations are for {_DENSITY_KG_M3:g} kg/m³, and go "
                "inversely with the true figure."
            )
    density = building.masses_kg.sum() / (height * width * depth)
    if enclosed and density < 20:
        notes.warnings.append(f"The mass is {density:.3g} kg/m³ of the volume; buildings have 150 to 400. Is it in kg?")
    return building


def make_shape(given: Inputs, building: Building, name: str = "mode_shape") -> Shape:
    """The floors' values of that name, else their along-wind shape, else the power law."""
    for column in (name, "mode_shape"):
        values = floor_values(given, column)
        if values is not None:
            # Validation lets through only the trace of the other sign that a structural program leaves at the base.
            return floor_shape(building.height_m, building.elevations_m, np.maximum(values / values[-1], 0))
    return power_shape(building.height_m, given.get("mode_exponent", 1.0))


def has_shape(given: Inputs, prefix: str = "") -> bool:
    columns = (floor_values(given, name) for name in (f"{prefix}mode_shape", "mode_shape"))
    return "mode_exponent" in given or any(column is not None for column in columns)


def make_mode(given: Inputs, building: Building, prefix: str = "") -> Mode:
    """`prefix` is `across_` or `torsion_`. What that mode is not given, it shares with the along-wind one."""
    return Mode(
        given.get(f"{prefix}frequency_hz") or given["frequency_hz"],
        given.get(f"{prefix}damping") or given["damping"],
        make_shape(given, building, f"{prefix}mode_shape"),
    )


def shared_by_modes(given: Inputs, prefixes: Sequence[str]) -> Iterator[str]:
    """The assumptions that `make_mode` makes."""
    if "across_frequency_hz" not in given:
        yield assumed("both sway modes have one frequency (building.across_frequency_hz).")
    if lacking := [f"building.{prefix}damping" for prefix in prefixes if f"{prefix}damping" not in given]:
        yield assumed(f"the other modes have the along-wind mode's damping ({', '.join(lacking)}).")
