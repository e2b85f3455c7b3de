"""What a scenario takes."""

from typing import Any

import numpy as np
from marshmallow import ValidationError, fields, missing, validates_schema

from withstand.earthquakes.magnitude import MECHANISMS, SCALES
from withstand.earthquakes.sources import Earthquake, along_trace
from withstand.errors import InputError, LimitError
from withstand.geo.sphere import distance_km
from withstand_analyses.bridges.common.ground import (
    GroundInputs,
    ground_settings,
    magnitude_of,
    scaling_of,
    usual_scale,
)
from withstand_analyses.bridges.common.stations import stations_field
from withstand_analyses.bridges.common.stock import bridge_count, check_bridges, check_placed, model_for
from withstand_analyses.core.analysis import Context, Inputs
from withstand_analyses.core.fields import InputSchema, choice, dataset, flag, group, longitude, number, seed, whole

MOST_TRACE_POINTS = 3000
MOST_DRAWS = 100_000_000
_LONGEST_TRACE_KM = 1500


class FaultTrace(fields.Dict):
    """GeoJSON lines, bare or in features, as one MultiLineString."""

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> dict[str, Any]:
        lines = _lines(value, 0)
        if not 0 < sum(map(len, lines)) <= MOST_TRACE_POINTS:
            raise ValidationError(f"Must have 2 to {MOST_TRACE_POINTS:,} points: send the one fault that ruptures.")
        lines = [[_point(point) for point in line] for line in lines]
        east, north = np.concatenate(lines).T
        if distance_km(north[0], east[0], north, east).max() > _LONGEST_TRACE_KM:
            raise ValidationError(f"Must lie within {_LONGEST_TRACE_KM:,} km.")
        if max(distance_km(*line[0][::-1], *line[-1][::-1]) for line in lines) < 0.1:
            raise ValidationError("Must have a line whose ends are at least 100 m apart.")
        return {"type": "MultiLineString", "coordinates": lines}


def _lines(item: Any, depth: int) -> list[list[Any]]:
    kind = item.get("type") if isinstance(item, dict) else None
    if kind == "FeatureCollection" and depth == 0 and isinstance(item.get("features"), list):
        return [line for feature in item["features"] for line in _lines(feature, 1)]
    if kind == "Feature" and depth < 2:
        return _lines(item.get("geometry"), 2)
    if kind in ("LineString", "MultiLineString"):
        lines = [item.get("coordinates")] if kind == "LineString" else item.get("coordinates")
        if isinstance(lines, list) and all(isinstance(line, list) and len(line) > 1 for line in lines):
            return lines
    raise ValidationError("Must be a GeoJSON LineString or MultiLineString, or features of them.")


def _point(point: Any) -> list[float]:
    pair = point[:2] if isinstance(point, list) else []
    if (
        len(pair) < 2
        or {type(each) for each in pair} - {int, float}
        or not (-180 <= pair[0] <= 360 and abs(pair[1]) <= 90)
    ):
        raise ValidationError("Each point must be [longitude, latitude], in degrees.")
    return [float(each) for each in pair]


class EarthquakeInputs(InputSchema):
    magnitude = number("On the scale below.", 3, 9.5, required=True)
    scale = choice("By default ML for TELES's curves in Taiwan, else Mw.", SCALES)
    latitude = number("Degrees north; south is negative.", -90, 90, hint="Latitude and longitude may be swapped.")
    longitude = longitude()
    depth_km = number("The depth of the hypocentre.", 0, 700)
    strike_deg = number(
        "Clockwise from north. It makes the source a line; for a trace, it sets the side of the dip.", 0, 360
    )
    dip_deg = number("Down to the right of the strike. It makes the source a plane.", 5, 90)
    mechanism = choice("The kind of faulting.", MECHANISMS, default="unknown")
    length_km = number("The rupture's length; by default from the magnitude.", 0.1, _LONGEST_TRACE_KM)
    width_km = number("Its width down the dip; by default from the magnitude.", 0.1, 300)
    trace = FaultTrace(
        metadata={"description": "In place of an epicentre: the fault's line at the surface, as GeoJSON."}
    )

    @validates_schema
    def _one_source(self, data: dict[str, Any], **_: Any) -> None:
        place = ("latitude", "longitude", "depth_km")
        if "trace" in data:
            faults = {name: "A trace fixes this; leave it out." for name in (*place, "length_km") if name in data}
        else:
            faults = {name: "Is needed, unless a trace is given." for name in place if name not in data}
            needs = {"dip_deg": "strike_deg", "length_km": "strike_deg", "width_km": "dip_deg"}
            faults |= {name: f"Needs {other}." for name, other in needs.items() if name in data and other not in data}
        if faults:
            raise ValidationError({name: [fault] for name, fault in faults.items()})


class MonteCarlo(InputSchema):
    samples = whole("How many earthquakes to draw.", 10, 100_000, default=1000)
    correlation_range_km = number(
        "The distance at which local residuals correlate by 5%; 0 for none.", 0, 500, default=25
    )


class ScenarioInputs(GroundInputs):
    earthquake = group(
        "A point, a line, a plane or a trace. Beside a ShakeMap, it adds only rupture.", EarthquakeInputs
    )
    shakemap = dataset("The shaking of a real earthquake.", "shakemap")
    stations = stations_field()
    shaking_uncertainty = flag(
        "Whether the probabilities carry the shaking's uncertainty. By default, if stations or the ShakeMap give it.",
        default=missing,
    )
    monte_carlo = group("Asks for the spread of the totals under the scatter of shaking.", MonteCarlo)
    seed = seed()

    @validates_schema
    def _some_shaking(self, data: dict[str, Any], **_: Any) -> None:
        if "earthquake" not in data and "shakemap" not in data:
            raise ValidationError("Give an earthquake or a ShakeMap.", "earthquake")
        for name in {"attenuation", "amplification"} & set(data) if "shakemap" in data else ():
            raise ValidationError("A ShakeMap is already the shaking at the surface; leave this out.", name)
        if "shakemap" in data and data.get("stations"):
            raise ValidationError("A ShakeMap is already conditioned on its stations; leave this out.", "stations")
        if data.get("attenuation") == "subduction-slab" and "trace" in data["earthquake"]:
            raise ValidationError("This model needs a hypocentre, which a trace lacks.", "attenuation")


def earthquake_of(inputs: Inputs, model: str) -> Earthquake | None:
    if "earthquake" not in inputs:
        return None
    own = inputs["earthquake"]
    trace = own["trace"]["coordinates"] if "trace" in own else None
    north, east, strike = along_trace(trace) if trace else (own["latitude"], own["longitude"], None)
    return Earthquake(
        magnitude_of(own["magnitude"], own.get("scale", usual_scale(inputs, model)), "earthquake.magnitude"),
        north,
        east,
        own.get("depth_km", 0),
        own.get("strike_deg", strike),
        own.get("dip_deg"),
        own["mechanism"],
        own.get("length_km"),
        own.get("width_km"),
        trace,
        scaling_of(inputs),
    )


def check(inputs: Inputs, context: Context) -> None:
    model = model_for(inputs, context)
    draws = inputs.get("monte_carlo", {}).get("samples", 0) * bridge_count(inputs, context)
    if draws > MOST_DRAWS:
        raise LimitError(
            f"Samples by bridges make {draws:,}; the limit is {MOST_DRAWS:,}.", field="monte_carlo.samples"
        )
    motions = ground_settings(inputs, model)["motions"]
    if "shakemap" in inputs:
        peaks = [context.dataset(inputs["shakemap"]).summary[f"max_{name}_g"] for name in motions]
        if None in peaks:
            raise InputError("The HAZUS model needs PSA03 and PSA10, which this map lacks.", field="shakemap")
        if 0 in peaks:
            reason = "The map's shaking is zero everywhere, so it is faulty. Get it again, or a later version."
            raise InputError(reason, field="shakemap")
    earthquake_of(inputs, model)
    check_bridges(inputs, context)
    check_placed(inputs, context)
