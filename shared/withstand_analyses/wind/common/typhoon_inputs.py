"""The `typhoon` input of design-wind and wind-map: the climate of storms to simulate."""

from dataclasses import dataclass
from typing import Any, Literal

from marshmallow import ValidationError, post_load, validates_schema

from withstand.messages import Message
from withstand.typhoon import distributions
from withstand.typhoon.distributions import Law
from withstand.typhoon.parameters import Filling, Perturbation
from withstand.typhoon.simulation import KEY_PARAMETERS
from withstand_analyses.core import fields as f
from withstand_analyses.core.fields import Reference
from withstand_analyses.wind.common.requests import require_order
from withstand_analyses.wind.common.wind_field_inputs import (
    ReplayChoices,
    ReplaySchema,
    WindParameters,
    WindParametersSchema,
)


class _LawSchema(f.InputSchema):
    distribution = f.choice("The kind of law.", distributions.PARAMETERS, required=True)
    value = f.number("The value of a constant.", -1e4, 1e4)
    low = f.number("The lower end of a uniform or trapezoid law.", -1e4, 1e4)
    high = f.number("The upper end of a uniform or trapezoid law.", -1e4, 1e4)
    ratio = f.number("A trapezoid law's density at the upper end over that at the lower.", 0, 1000)
    mean = f.number("The mean of a normal law, or the first of a binormal one.", -1e4, 1e4)
    sd = f.number("The standard deviation of a normal law, or the first of a binormal one.", 0, 1e4)
    second_mean = f.number("The second mean of a binormal law.", -1e4, 1e4)
    second_sd = f.number("The second standard deviation of a binormal law.", 0, 1e4)
    weight = f.number("The share of a binormal law's first part, from 0 to 1.", 0, 1)
    log_mean = f.number("A lognormal law's mean of the natural logarithm.", -10, 10)
    log_sd = f.number("A lognormal law's standard deviation of the natural logarithm.", 0, 5)
    shape = f.number("The shape of a Weibull or gamma law.", 0.1, 1000)
    scale = f.number("The scale of a Weibull or gamma law.", 0, 1e4, above=True)
    values = f.items("The values that an empirical law draws from.", f.number("A value.", -1e4, 1e4), 1, 5000)

    @validates_schema
    def _has_its_parameters(self, data: dict[str, Any], **_: Any) -> None:
        wanted = distributions.PARAMETERS[data["distribution"]]
        if set(data) - {"distribution"} != set(wanted):
            reason = Message(
                "wind.typhoon.law-has-wrong-parameters",
                "A {distribution} distribution takes exactly: {names:, }.",
                distribution=data["distribution"],
                names=wanted,
            )
            raise ValidationError(reason)
        require_order(data, "low", "high")


class _FillingSchema(f.InputSchema):
    intercept_per_h = f.number("Constant term.", -1, 1, required=True)
    slope_per_hpa_h = f.number("For each hPa of deficit.", -0.02, 0.02, default=0)
    sd_per_h = f.number("Standard deviation from storm to storm.", 0, 1, default=0)


class _PerturbationSchema(f.InputSchema):
    deficit_log_sd = f.number("Of the logarithm of the deficit.", 0, 1, default=Perturbation.deficit_log_sd)
    speed_log_sd = f.number("Of the logarithm of the speed.", 0, 1, default=Perturbation.speed_log_sd)
    heading_sd_rad = f.number("Of the heading.", 0, 3.2, default=Perturbation.heading_sd_rad)
    distance_sd_km = f.number("Of the closest distance.", 0, 200, default=Perturbation.distance_sd_km)


class _ParametersSchema(WindParametersSchema):
    rate_per_year = f.number("Storms a year in the circle, in place of the fitted rate.", 0.01, 50)
    pressure_deficit_hpa = f.group("The law of the deficit at closest approach.", _LawSchema)
    speed_m_s = f.group("The law of the storm's forward speed.", _LawSchema)
    heading_deg = f.group("The law of the direction it moves towards, clockwise from north.", _LawSchema)
    distance_km = f.group("The law of the closest distance: positive with the site right of the track.", _LawSchema)
    radius_max_wind_km = f.group("A law in place of the size relation, kept within its limits.", _LawSchema)
    holland_b = f.group("A law in place of the shape relation, kept within its limits.", _LawSchema)
    filling = f.group("The rate at which the deficit decays over land, in place of the fitted one.", _FillingSchema)
    perturbation = f.group(
        "Standard deviations of joint sampling about each passage.", _PerturbationSchema, filled=True
    )


class TyphoonSchema(ReplaySchema):
    tracks = f.dataset(
        "Best tracks to fit the site's storms to. By default a preset's own, else the operator's or the built-in.",
        "best-track",
    )
    sampling = f.choice(
        "How storms are drawn. Joint sampling varies past storms a little, and is the default. Independent sampling "
        "draws each of a storm's properties from its own law, and is the default when you give such a law.",
        ["joint", "independent"],
    )
    parameters = f.group("Constants and laws in place of the default and fitted ones.", _ParametersSchema, filled=True)
    warming_c = f.number("Degrees of warming above the climate of the record's own years.", 0, 5)

    @post_load
    def _choose_sampling(self, data: dict[str, Any], **_: Any) -> dict[str, Any]:
        with_laws = [name for name in KEY_PARAMETERS if name in data["parameters"]]
        if with_laws and data.get("sampling") == "joint":
            reason = Message(
                "wind.typhoon.law-needs-independent-sampling",
                "A law for {name} needs independent sampling.",
                name=with_laws[0],
            )
            raise ValidationError(reason, "sampling")
        return {"sampling": "independent" if with_laws else "joint", **data}


@dataclass(frozen=True, kw_only=True)
class StormParameters(WindParameters):
    """What is None is fitted to the tracks, or follows from the size and the shape."""

    rate_per_year: float | None = None
    pressure_deficit_hpa: Law | None = None
    speed_m_s: Law | None = None
    heading_deg: Law | None = None
    distance_km: Law | None = None
    radius_max_wind_km: Law | None = None
    holland_b: Law | None = None
    filling: Filling | None = None
    perturbation: Perturbation

    @property
    def laws(self) -> dict[str, Law]:
        """Those that are given, by name."""
        names = (*KEY_PARAMETERS, "radius_max_wind_km", "holland_b")
        return {name: getattr(self, name) for name in names if getattr(self, name) is not None}


@dataclass(frozen=True, kw_only=True)
class Typhoon(ReplayChoices):
    tracks: Reference | None = None
    sampling: Literal["joint", "independent"]
    parameters: StormParameters
    warming_c: float | None = None

    @property
    def is_wholly_given(self) -> bool:
        """Whether the request gives the rate and every key law, so that nothing has to come from tracks."""
        return self.parameters.rate_per_year is not None and set(KEY_PARAMETERS) <= set(self.parameters.laws)
