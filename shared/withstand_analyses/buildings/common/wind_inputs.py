"""The `wind` input."""

from typing import Any

from marshmallow import ValidationError, post_load, validates_schema

from withstand.buildings.wind import AIR_DENSITY_KG_M3
from withstand_analyses.core.analysis import Inputs
from withstand_analyses.core.fields import InputSchema, Number, finished_job, flag, number

SOURCES = ("speed_m_s", "friction_velocity_m_s", "job")
DESCRIBING = ("height_m", "averaging_s", "source_roughness_m")  # what a speed refers to
LOWEST_HEIGHT_IN_ROUGHNESSES = 3


def _roughness(description: str) -> Number:
    hint = (
        "The roughness length is about a tenth of the obstacles' height (0.03 m in open country, 1 m in a city), "
        "and can never be near or above the building's height."
    )
    return number(description, 0.0001, 5, hint=hint)


class WindInputs(InputSchema):
    roughness_m = _roughness("Roughness length upwind of the building: 0.03 open country, 0.3 suburbs, 1 city.")
    speed_m_s = number(
        "The design speed. It is the hourly mean at the roof, unless height_m and averaging_s say otherwise.", 1, 150
    )
    friction_velocity_m_s = number("In place of a speed: u* in the mean profile U = 2.5 u* ln(z / z0).", 0.05, 15)
    job = finished_job("In place of a speed: the job to take it from.", ["design-wind", "station-extremes"])
    return_period = number("With a job: which of its return periods, in years; 50 by default.", 1, 1e6)
    insist = flag("With a job: use its speed even where it says that it is no design speed.")
    height_m = number("The height of the speed, or of the anemometer if the job does not say.", 1, 1500)
    averaging_s = number("The speed's averaging time, such as 3, 600 or 3600; likewise.", 1, 3600)
    source_roughness_m = _roughness("The roughness length that the speed refers to, if not the building's; likewise.")
    exponent = number("Gives a power-law profile in place of the log law: 0.15 open country, 0.33 city.", 0.05, 0.6)
    duration_s = number(
        "The time over which the mean is taken and the peak expected: 3600 or 600.", 600, 3600, default=3600.0
    )
    air_density_kg_m3 = number("Air density.", 0.5, 1.6, default=AIR_DENSITY_KG_M3)

    @validates_schema
    def _one_source(self, wind: Inputs, **_: Any) -> None:
        given = [name for name in SOURCES if name in wind]
        if len(given) != 1:
            found = f", not {' and '.join(given)}" if given else ""
            raise ValidationError(f"Give one of speed_m_s, friction_velocity_m_s or job{found}.")
        if "return_period" in wind and "job" not in wind:
            raise ValidationError("Only picks a speed from a job. Leave it out.", "return_period")
        if "friction_velocity_m_s" in wind:
            for name in DESCRIBING:
                if name in wind:
                    raise ValidationError("Describes a speed, and a friction velocity was given.", name)
            if "roughness_m" not in wind:
                raise ValidationError("Needed with a friction velocity.", "roughness_m")
        if "job" not in wind and "roughness_m" not in wind and "exponent" not in wind:
            raise ValidationError("Needed: it shapes the wind's profile.", "roughness_m")

    @post_load
    def _name_the_period(self, wind: Inputs, **_: Any) -> Inputs:
        if "job" in wind:
            wind.setdefault("return_period", 50.0)
        return wind


def roughness_fault(roughness_m: float, height_m: float, what: str) -> str | None:
    if height_m >= LOWEST_HEIGHT_IN_ROUGHNESSES * roughness_m:
        return None
    return (
        f"A roughness length of {roughness_m:g} m is {'above' if roughness_m > height_m else 'too near'} {what}, "
        f"{height_m:g} m. The wind profile holds only from {LOWEST_HEIGHT_IN_ROUGHNESSES} roughness lengths up."
    )


def check_roughness(inputs: Inputs) -> None:
    fault = roughness_fault(
        inputs["wind"].get("roughness_m", 0), inputs["building"]["height_m"], "the building's height"
    )
    if fault:
        raise ValidationError({"wind.roughness_m": [fault]})
