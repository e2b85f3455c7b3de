"""The inputs of the two analyses that model an earthquake: attenuation, amplification and ground failure."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from marshmallow import ValidationError, validates_schema

from withstand.bridges.uncertainty import HELD_SCATTER_LN
from withstand.earthquakes import attenuation, regional
from withstand.earthquakes.amplification import MOTIONS
from withstand.earthquakes.ground_motion import GroundModel
from withstand.earthquakes.magnitude import LARGEST, Magnitude
from withstand.earthquakes.scatter import BETWEEN_EVENT_SHARE, CORRELATION_RANGE_KM, NEAR_SOURCE_KM, Scatter
from withstand.earthquakes.susceptibility import SUSCEPTIBILITIES
from withstand.errors import InputError
from withstand_analyses.bridges.common.inputs import BridgeInputs, must_differ, must_not_fall
from withstand_analyses.core.analysis import Inputs
from withstand_analyses.core.fields import InputSchema, choice, group, items, latitude, longitude, number, whole

FAULT_ZONE_KM = {"teles": None, "hazus": 1.0}


class Borehole(InputSchema):
    latitude = latitude(required=True)
    longitude = longitude(required=True)
    liquefaction = choice("Its class of susceptibility.", SUSCEPTIBILITIES)
    severe_pga_g = number("Or the PGA at which its liquefaction potential index reaches 15.", 0, 10, above=True)

    @validates_schema
    def _one_class(self, data: dict[str, Any], **_: Any) -> None:
        if ("liquefaction" in data) == ("severe_pga_g" in data):
            raise ValidationError("Give either its class, or the PGA of severe liquefaction.")


class AmplificationCurve(InputSchema):
    site_type = whole("The site type that it is for.", 1, 7, required=True)
    motion = choice("PGA, Sa(0.3) or Sa(1.0).", MOTIONS, default="pga")
    rock_g = items("Rising motions on hard ground.", number("g.", 0, 10), 1, 50, required=True)
    factors = items("The factor at each.", number("A factor.", 0.1, 10), 1, 50, required=True)

    @validates_schema
    def _paired(self, data: dict[str, Any], **_: Any) -> None:
        must_not_fall(data, "rock_g")
        must_differ(data["rock_g"], "rock_g")
        if len(data["rock_g"]) != len(data["factors"]):
            raise ValidationError("Must have one item for each motion on hard ground.", "factors")


class GroundInputs(BridgeInputs):
    attenuation = choice(
        "In Taiwan, TELES's relation (its default) or Lin's (HAZUS's default). Elsewhere, the tectonic setting.",
        (*attenuation.RELATIONS, *regional.REGIONS),
    )
    amplification = items("Your own site curves.", group("One curve.", AmplificationCurve), 1, 21)
    liquefaction_model = choice("The model of liquefaction.", ["hazus", "teles"], default="hazus")
    boreholes = items("They class the ground of bridges that have no class.", group("One.", Borehole), 1, 20_000)
    surface_rupture_depth_km = number("The depth within which rupture reaches the surface.", 0.5, 50, default=10)
    fault_zone_km = number("The ground is offset only this near the rupture: 1 in HAZUS, any in TELES.", 0.01, 100)
    scatter_ln = number("The standard deviation of ln(shaking). By default a ShakeMap's, or the relation's.", 0.01, 1.5)
    held_scatter_ln = number("The part of it that the curves already hold: 0.5 in HAZUS, none in TELES.", 0, 1.5)
    between_event_share = number(
        "The share of that variance which is common to all places.", 0, 0.99, default=BETWEEN_EVENT_SHARE
    )
    station_range_km = number(
        "The distance at which a station's residual correlates by 5%.", 0.1, 500, default=CORRELATION_RANGE_KM
    )
    near_source_km = number(
        "This near the rupture, stations lower the shaking only beside themselves.", 0, 100, default=NEAR_SOURCE_KM
    )

    @validates_schema
    def _one_curve_each(self, data: dict[str, Any], **_: Any) -> None:
        must_differ([(row["motion"], row["site_type"]) for row in data.get("amplification", ())], "amplification")


def ground_settings(inputs: Inputs, model: str) -> dict[str, Any]:
    """What `ground_model` needs, as JSON."""
    if model == "hazus" and inputs.get("attenuation") == "teles":
        raise InputError("HAZUS's curves need Sa(1.0), which TELES's relation does not give.", field="attenuation")
    return {
        "attenuation": inputs.get("attenuation", "teles" if model == "teles" else "lin2009"),
        "motions": MOTIONS if model == "hazus" else ("pga",),
        "amplification": inputs.get("amplification", []),
        "surface_rupture_depth_km": inputs["surface_rupture_depth_km"],
        "liquefaction": inputs["liquefaction_model"],
        "fault_zone_km": inputs.get("fault_zone_km", FAULT_ZONE_KM[model]),
    }


def ground_model(settings: Mapping[str, Any]) -> GroundModel:
    own = {(row["motion"], row["site_type"]): (row["rock_g"], row["factors"]) for row in settings["amplification"]}
    return GroundModel(**{**settings, "motions": tuple(settings["motions"]), "amplification": own})


def scatter_of(inputs: Inputs, model: str) -> Scatter:
    settings = ground_settings(inputs, model)
    name = settings["attenuation"]
    usual = partial(regional.scatter_ln, name) if name in regional.REGIONS else attenuation.scatter_ln
    ln = {motion: inputs.get("scatter_ln") or usual(motion) for motion in settings["motions"]}
    return Scatter(ln, inputs["between_event_share"], inputs["station_range_km"], inputs["near_source_km"])


def held_scatter_ln(inputs: Inputs, model: str) -> float:
    return inputs.get("held_scatter_ln", HELD_SCATTER_LN[model])


def usual_scale(inputs: Inputs, model: str) -> str:
    return "Mw" if model == "hazus" or inputs.get("attenuation") in regional.REGIONS else "ML"


def scaling_of(inputs: Inputs) -> str:
    """Whose rule sizes the ruptures."""
    region = regional.REGIONS.get(inputs.get("attenuation", ""))
    return region.scaling if region else "teles"


def magnitude_of(value: float, scale: str, field: str) -> Magnitude:
    if value > LARGEST[scale]:
        raise InputError(f"ML saturates, and is at most {LARGEST['ML']:g} here. Give {value:g} as Mw.", field=field)
    return Magnitude(value, scale)
