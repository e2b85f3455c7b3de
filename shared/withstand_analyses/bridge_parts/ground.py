"""The inputs of the two analyses that model an earthquake: attenuation, amplification and ground failure."""

from collections.abc import Mapping, Sequence
from typing import Any

from marshmallow import ValidationError, validates_schema

from withstand.earthquakes import attenuation
from withstand.earthquakes.amplification import MOTIONS
from withstand.earthquakes.ground_motion import GroundModel
from withstand.earthquakes.magnitude import CONVERSION_RANGE, LARGEST, Magnitude
from withstand.earthquakes.scatter import BETWEEN_EVENT_SHARE
from withstand.earthquakes.sources import Earthquake
from withstand.earthquakes.susceptibility import SUSCEPTIBILITIES
from withstand.errors import InputError
from withstand_analyses.bridge_parts.inputs import BridgeInputs, must_differ, must_not_fall
from withstand_analyses.core.analysis import Inputs, assumed, restored
from withstand_analyses.core.fields import InputSchema, choice, group, items, latitude, longitude, number, whole

USUAL_SCALE = {"teles": "ML", "hazus": "Mw"}


class Borehole(InputSchema):
    latitude = latitude(required=True)
    longitude = longitude(required=True)
    liquefaction = choice("Its class of susceptibility.", SUSCEPTIBILITIES)
    severe_pga_g = number("Or the PGA at which its liquefaction potential index reaches 15.", 0, 10, above=True)

    @validates_schema
    def _one_class(self, data: dict[str, Any], **_: Any) -> None:
        if ("liquefaction" in data) == ("severe_pga_g" in data):
            raise ValidationError("Give either liquefaction or severe_pga_g.")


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
            raise ValidationError("Must have one item for each of rock_g.", "factors")


class GroundInputs(BridgeInputs):
    attenuation = choice("TELES's relation, its default, or Lin's (2009), which HAZUS needs.", attenuation.RELATIONS)
    amplification = items("Your own site curves.", group("One curve.", AmplificationCurve), 1, 21)
    liquefaction_model = choice("The model of liquefaction.", ["hazus", "teles"], default="hazus")
    boreholes = items("They class the ground of bridges that have no class.", group("One.", Borehole), 1, 20_000)
    surface_rupture_depth_km = number("The depth within which rupture reaches the surface.", 0.5, 50, default=10)
    scatter_ln = number("The standard deviation of ln(shaking). By default a ShakeMap's own, or Lin's.", 0.01, 1.5)
    between_event_share = number(
        "The share of that variance which is common to all places.", 0, 0.99, default=BETWEEN_EVENT_SHARE
    )

    @validates_schema
    def _one_curve_each(self, data: dict[str, Any], **_: Any) -> None:
        must_differ([(row["motion"], row["site_type"]) for row in data.get("amplification", ())], "amplification")


def ground_settings(inputs: Inputs, model: str) -> dict[str, Any]:
    """What `ground_model` needs, as JSON."""
    if model == "hazus" and inputs.get("attenuation") == "teles":
        raise InputError("HAZUS's curves need Sa(1.0), which only lin2009 gives.", field="attenuation")
    return {
        "attenuation": inputs.get("attenuation", "teles" if model == "teles" else "lin2009"),
        "motions": MOTIONS if model == "hazus" else ("pga",),
        "amplification": inputs.get("amplification", []),
        "surface_rupture_depth_km": inputs["surface_rupture_depth_km"],
        "liquefaction": inputs["liquefaction_model"],
    }


def ground_model(settings: Mapping[str, Any]) -> GroundModel:
    own = {(row["motion"], row["site_type"]): (row["rock_g"], row["factors"]) for row in settings["amplification"]}
    return GroundModel(**{**settings, "motions": tuple(settings["motions"]), "amplification": own})


def scatter_of(inputs: Inputs, model: str) -> float:
    return inputs.get("scatter_ln") or attenuation.scatter_ln("sa10" if model == "hazus" else "pga")


def magnitude_of(value: float, scale: str, field: str) -> Magnitude:
    if value > LARGEST[scale]:
        raise InputError(f"ML saturates, and is at most {LARGEST['ML']:g} here. Give {value:g} as Mw.", field=field)
    return Magnitude(value, scale)


def source_warnings(earthquakes: Sequence[Earthquake], ground: GroundModel) -> list[str]:
    """Where the relations are taken beyond what they were fitted to."""
    first, warnings = earthquakes[0], []
    if not any(attenuation.in_taiwan(each.latitude, each.longitude) for each in earthquakes):
        warnings.append(
            "The attenuation relation was fitted in Taiwan, and this is elsewhere: shaking may be wrong by a factor "
            "of two or more. Prefer a ShakeMap."
        )
    if any(each.magnitude.is_extrapolated for each in earthquakes):
        low, high = CONVERSION_RANGE[first.magnitude.scale]
        warnings.append(
            f"Outside {first.magnitude.scale} {low} to {high}, the conversion of ML and Mw is extrapolated."
        )
    if any(each.depth_km > attenuation.DEEPEST_CRUSTAL_KM for each in earthquakes):
        warnings.append(
            f"The {ground.attenuation} relation is for shallow earthquakes. It tends to understate the shaking of "
            f"those deeper than {attenuation.DEEPEST_CRUSTAL_KM:g} km."
        )
    if first.shape == "point" and any(each.magnitude.mw > 6.5 for each in earthquakes):
        warnings.append("A point source understates the shaking along a large rupture, and has no fault displacement.")
    return warnings + rupture_warnings(first)


def rupture_warnings(earthquake: Earthquake) -> list[str]:
    if earthquake.mechanism == "reverse" and earthquake.shape != "point":
        return ["Wells and Coppersmith's fit of displacement for reverse faults is not statistically significant."]
    return []


def shaking_assumptions(ground: GroundModel) -> list[str]:
    notes = [
        assumed(
            "site amplification, where no curve is given, is HAZUS's factors over those of class B, with site types "
            "1, 2, 3 and 4 to 7 as B, C, D and E. TELES's own curves are lost."
        )
    ]
    if ground.attenuation == "lin2009":
        notes.append(restored("Lin's (2009) coefficients. Its own site term replaces the curves where Vs30 is known."))
    return notes


def failure_assumptions(ground: GroundModel, earthquake: Earthquake | None, liquefiable: bool) -> list[str]:
    notes = []
    if earthquake and earthquake.shape != "point":
        notes.append(assumed(f"rupture reaches the surface from within {ground.surface_rupture_depth_km:g} km."))
    if earthquake and earthquake.shape in ("plane", "trace") and not earthquake.given_width_km:
        notes.append(assumed(f"the rupture's width is Wells and Coppersmith's ({earthquake.width_km:.1f} km)."))
    if liquefiable and ground.liquefaction == "teles":
        notes.append(restored("alpha, f and most of the settlement terms of TELES's liquefaction model."))
        notes.append(assumed("the chance of liquefaction rises in a line to 1 at an index of 20."))
    elif liquefiable:
        notes.append(restored("HAZUS's liquefaction coefficients."))
    return notes
