"""What `along-wind-response` takes."""

from typing import Any

from marshmallow import ValidationError, post_load, validates_schema

from withstand.buildings.along_wind import LEAST_PEAK_FACTOR
from withstand.buildings.buffeting import Aerodynamics
from withstand.buildings.wind import SPECTRA
from withstand_analyses.buildings.common.comfort import ComfortInputs
from withstand_analyses.buildings.common.comparison import ComparisonInputs
from withstand_analyses.buildings.common.structure import BuildingInputs, floor_values
from withstand_analyses.buildings.common.wind_inputs import WindInputs, check_roughness
from withstand_analyses.core.analysis import Inputs
from withstand_analyses.core.fields import InputSchema, choice, group, number

DEFAULT_SPECTRUM = {"integration": "davenport", "closed-form": "kaimal", "single-mass": "von-karman"}


class SwayingBuildingInputs(BuildingInputs):
    area_m2 = number("For single-mass: the area that faces the wind; width times height by default.", 0.01, 1e6)
    mass_kg = number("For single-mass: the mass, in place of a density.", 0.1, 1e11)


class GustyWindInputs(WindInputs):
    spectrum = choice(
        "Of the gusts. By default davenport for integration, which agrees best with the codes; kaimal for closed-form, "
        "and von-karman for single-mass.",
        SPECTRA,
    )
    turbulence_intensity = number(
        "The gusts' standard deviation over the mean speed, at the roof. By default it follows from the roughness.",
        0.01,
        0.6,
        hint="It is a fraction: 15% is 0.15.",
    )
    turbulence_factor = number("Beta, the gusts' variance over the friction velocity squared; 6 by default.", 2, 10)
    length_scale_m = number("For von-karman: the gusts' integral length; 100 sqrt(z / 30 m) by default.", 1, 2000)


class AerodynamicInputs(InputSchema):
    windward_coefficient = number("Mean pressure on the windward face.", 0.05, 3, default=Aerodynamics.windward)
    leeward_coefficient = number(
        "Mean suction on the leeward face. The drag coefficient is the sum of the two.",
        0,
        3,
        default=Aerodynamics.leeward,
        hint="Give suction as a positive number.",
    )
    vertical_decay = number("For integration: decay of coherence with height.", 1, 40, default=10.0)
    lateral_decay = number("For integration: decay of coherence across the face.", 1, 40, default=16.0)


class AlongWindInputs(InputSchema):
    method = choice(
        "integration suits any tall building; closed-form is its short formula for a straight mode; single-mass is "
        "for a sign, a tank or another small structure on a support.",
        DEFAULT_SPECTRUM,
        default="integration",
    )
    building = group("The structure.", SwayingBuildingInputs, required=True)
    wind = group("A speed, a friction velocity, or a finished job to take it from.", GustyWindInputs, required=True)
    aerodynamics = group("Pressure coefficients and coherence.", AerodynamicInputs, filled=True)
    least_peak_factor = number("The peak factor is never taken as less.", 1, 5, default=LEAST_PEAK_FACTOR)
    comfort = group("The everyday winds, if they are not to come from the job.", ComfortInputs, filled=True)
    compare_with = group("A code whose base moment to show beside this one.", ComparisonInputs)

    @validates_schema
    def _suits_the_method(self, inputs: Inputs, **_: Any) -> None:
        check_roughness(inputs)
        wind = inputs["wind"]
        faults = _unused(inputs)
        if "roughness_m" not in wind and "job" not in wind:
            faults["wind.roughness_m"] = "Needed: it sets how gusty the wind is."
        if "turbulence_intensity" in wind and "turbulence_factor" in wind:
            faults["wind.turbulence_factor"] = "Give this or turbulence_intensity, not both."
        if "length_scale_m" in wind and wind.get("spectrum", DEFAULT_SPECTRUM[inputs["method"]]) != "von-karman":
            faults["wind.length_scale_m"] = "Only the von-karman spectrum has a length scale."
        if "mass_kg" in inputs["building"] and "density_kg_m3" in inputs["building"]:
            faults["building.mass_kg"] = "Give this or density_kg_m3, not both."
        if faults:
            raise ValidationError({field: [message] for field, message in faults.items()})

    @post_load
    def _name_the_spectrum(self, inputs: Inputs, **_: Any) -> Inputs:
        inputs["wind"].setdefault("spectrum", DEFAULT_SPECTRUM[inputs["method"]])
        return inputs


def _unused(inputs: Inputs) -> dict[str, str]:
    """Inputs that the method would ignore. They are refused, so that nobody believes they counted."""
    method, building, wind, faces = inputs["method"], inputs["building"], inputs["wind"], inputs["aerodynamics"]
    single = method == "single-mass"
    given = {f"building.{name}": name in building and not single for name in ("area_m2", "mass_kg")}
    if single:
        given |= {f"building.{name}": name in building for name in ("floors", "mode_exponent")}
        given |= {name: bool(inputs.get(name)) for name in ("comfort", "compare_with")}
    if method != "integration":
        for name in ("vertical_decay", "lateral_decay"):
            given[f"aerodynamics.{name}"] = faces[name] != getattr(Aerodynamics, name)
    if method == "closed-form":
        given["building.mode_exponent"] = building.get("mode_exponent", 1) != 1
        given["building.floors"] = floor_values(building, "mode_shape") is not None
        given["wind.spectrum"] = wind.get("spectrum", "kaimal") != "kaimal"
        given |= {f"wind.{name}": name in wind for name in ("exponent", "turbulence_intensity")}
    why = {
        "integration": "Only single-mass takes this.",
        "single-mass": "single-mass is one mass at roof height, and has no use for this. Use integration.",
        "closed-form": "closed-form is fitted to a straight mode, the log law, Kaimal's spectrum and the usual "
        "coherence, and cannot take this. Use integration.",
    }
    only_single = ("building.area_m2", "building.mass_kg")
    return {field: why["integration" if field in only_single else method] for field, there in given.items() if there}
