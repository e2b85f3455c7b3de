"""What an early estimate is asked: the event from the query or a CWA report, and any stations."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from marshmallow import ValidationError, fields, validate, validates_schema

from withstand.earthquakes.catalogue import Event, Reading
from withstand.earthquakes.magnitude import SCALES
from withstand.errors import InputError
from withstand.readers.cwa_report import GAL_PER_G, MOST_STATIONS, REPORT_KEYS, read_report
from withstand_analyses.bridge_parts.ground import magnitude_of
from withstand_analyses.bridge_parts.inputs import attribute
from withstand_analyses.core.fields import InputSchema, choice, group, items, latitude, longitude, number, text
from withstand_analyses.core.validation import InvalidFields, load

_EVENT = ("magnitude", "latitude", "longitude", "depth_km")


def _amount(description: str, low: float, high: float) -> fields.Float:
    """Query values arrive as text."""
    return fields.Float(validate=validate.Range(low, high), metadata={"description": description})


def _count(description: str, high: int) -> fields.Integer:
    return fields.Integer(validate=validate.Range(1, high), metadata={"description": description})


class EstimateQuery(InputSchema):
    magnitude = _amount(
        "The reported magnitude. The four facts of the event are needed unless the body has them.", 0.1, 9.5
    )
    scale = choice("The magnitude's scale; by default the library's.", SCALES)
    latitude = _amount("The epicentre, in degrees north.", -90, 90)
    longitude = _amount("The epicentre, in degrees east.", -180, 360)
    depth_km = _amount("The depth of the hypocentre.", 0, 800)
    earthquake_no = _count("Which earthquake of a CWA report; by default the latest.", 10**9)
    limit = _count("List only this many of the worst bridges. The totals still count all.", 10**6)


class Station(InputSchema):
    id = text("The station's code.")
    name = text("Its name.")
    latitude = latitude(required=True)
    longitude = longitude(required=True)
    pga_g = number("The geometric mean of its two horizontal peaks.", 0, 5, above=True, hint="For gal, use pga_gal.")
    pga_gal = number("The same, in cm/s².", 0, 5000, above=True)
    site_type = attribute("site_type")

    @validates_schema
    def _one_unit(self, data: dict[str, Any], **_: Any) -> None:
        if ("pga_g" in data) == ("pga_gal" in data):
            raise ValidationError("Give either pga_g or pga_gal.")


class EstimateBody(InputSchema):
    """Station PGAs, with the event here or in the query; or a CWA earthquake report as it comes."""

    stations = items("What stations recorded.", group("One station.", Station), 0, MOST_STATIONS, default=[])
    magnitude = number("The reported magnitude.", 0.1, 9.5)
    scale = choice("Its scale; by default the library's.", SCALES)
    latitude = latitude()
    longitude = longitude()
    depth_km = number("The depth of the hypocentre.", 0, 800)
    records = fields.Dict(metadata={"description": "A CWA report (E-A0015-001) has this. Post the whole report."})


@dataclass(frozen=True)
class Request:
    event: Event
    readings: tuple[Reading, ...]
    limit: int | None
    report: dict[str, Any] = field(default_factory=dict)  # what names a CWA report
    warnings: tuple[str, ...] = ()


def read_request(query: Mapping[str, Any], body: Any, scale: str) -> Request:
    """The query's facts go before the body's, so that a report can be corrected."""
    asked, named, warnings = load(EstimateQuery, query), {}, []
    if isinstance(body, dict) and any(key.lower() in REPORT_KEYS for key in body):
        report = read_report(body, asked.get("earthquake_no"))
        readings, event = report.readings, report.event
        given: dict[str, Any] = dict(
            zip(_EVENT, (event.magnitude.value, event.latitude, event.longitude, event.depth_km), strict=True)
        )
        given, named = given | {"scale": "ML"}, {"earthquake_no": report.number, "origin_time": report.origin_time}
        if "scale" in asked and "magnitude" not in asked:
            raise InputError("A CWA report's magnitude is ML. Give a scale only with a magnitude.", field="scale")
        if report.other_reports and "earthquake_no" not in asked:
            warnings.append(
                f"The report holds several earthquakes. This is the latest, {report.number}; see earthquake_no."
            )
        if report.stations_without_pga:
            warnings.append(f"Stations of the report that give no usable PGA: {report.stations_without_pga}.")
    else:
        if "earthquake_no" in asked:
            raise InputError("Needs a CWA report as the body.", field="earthquake_no")
        given = load(EstimateBody, {"stations": body} if isinstance(body, list) else {} if body is None else body)
        readings = tuple(map(_reading, range(1, MOST_STATIONS + 1), given["stations"]))
    given |= asked
    if absent := [name for name in _EVENT if name not in given]:
        raise InvalidFields([(name, "Is needed, unless a CWA report is posted.") for name in absent])
    magnitude = magnitude_of(given["magnitude"], given.get("scale", scale), "magnitude")
    event = Event(magnitude, given["latitude"], given["longitude"], given["depth_km"])
    return Request(event, readings, asked.get("limit"), named, tuple(warnings))


def _reading(place: int, station: dict[str, Any]) -> Reading:
    name = station.get("id") or station.get("name") or f"station {place}"
    pga_g = max(station.get("pga_g") or station["pga_gal"] / GAL_PER_G, 1e-9)
    return Reading(name, station["latitude"], station["longitude"], pga_g, station.get("site_type"))
