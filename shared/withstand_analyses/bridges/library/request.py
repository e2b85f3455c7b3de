"""What an early estimate is asked: the event, by its facts or an agency's report, and any stations."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from marshmallow import fields, missing, validate

from withstand.earthquakes.catalogue import Event, Reading
from withstand.earthquakes.magnitude import SCALES
from withstand.errors import InputError, LimitError
from withstand.geo.sphere import distance_km
from withstand.readers import cwa_report, usgs_event
from withstand_analyses.bridges.common.ground import magnitude_of
from withstand_analyses.bridges.common.inputs import LEAST_PRIORITY_CHANCE, PriorityLimits
from withstand_analyses.bridges.common.stations import readings_of, stations_field
from withstand_analyses.core.analysis import routine
from withstand_analyses.core.fields import InputSchema, choice, flag, group, longitude, number, text, whole
from withstand_analyses.core.validation import InvalidFields, load

_EVENT = ("magnitude", "latitude", "longitude", "depth_km")
_SWAPPED = "Latitude and longitude may be swapped."
_SAME_REGION_KM = 300
_ABOUT = {
    "magnitude": "The reported magnitude. The four facts of the event are needed unless a report has them.",
    "scale": "The magnitude's scale; by default the library's.",
    "latitude": "The epicentre, in degrees north.",
    "depth_km": "The depth of the hypocentre.",
    "earthquake_no": "Which earthquake of a CWA report; by default the latest.",
    "event_id": "Which earthquake of a USGS feed; by default the latest.",
    "office": "List only this office's bridges. The totals still count all.",
    "limit": "List only this many of the worst bridges. The totals still count all.",
    "beyond_library": "Whether an earthquake beyond the library's scenarios is computed from its ground model.",
    "shaking_uncertainty": "Whether the probabilities carry the shaking's uncertainty; by default they do.",
}


def _amount(description: str, low: float, high: float, hint: str = "") -> fields.Float:
    """Query values arrive as text."""
    bounds = validate.Range(low, high, error=f"Must be from {low:g} to {high:g}. {hint}".strip())
    return fields.Float(validate=bounds, metadata={"description": description})


def _count(description: str, high: int) -> fields.Integer:
    return fields.Integer(validate=validate.Range(1, high), metadata={"description": description})


class EstimateQuery(InputSchema):
    magnitude = _amount(_ABOUT["magnitude"], 0.1, 9.5)
    scale = choice(_ABOUT["scale"], SCALES)
    latitude = _amount(_ABOUT["latitude"], -90, 90, _SWAPPED)
    longitude = _amount("The epicentre, in degrees east.", -180, 360)
    depth_km = _amount(_ABOUT["depth_km"], 0, 800)
    earthquake_no = _count(_ABOUT["earthquake_no"], 10**9)
    event_id = text(_ABOUT["event_id"])
    priority_high = _amount(
        "The chance of interruption from which priority is high: 0.1 is 10%.", LEAST_PRIORITY_CHANCE, 1
    )
    priority_medium = _amount("And from which it is medium. Both default to the library's.", LEAST_PRIORITY_CHANCE, 1)
    shaking_uncertainty = fields.Boolean(metadata={"description": _ABOUT["shaking_uncertainty"]})
    beyond_library = fields.Boolean(metadata={"description": _ABOUT["beyond_library"]})
    office = text(_ABOUT["office"])
    limit = _count(_ABOUT["limit"], 10**6)
    f = choice(
        "The whole answer as json, the default, or its bridges as a download.", ["json", "csv", "xlsx", "geojson"]
    )


class EstimateBody(InputSchema):
    """Station PGAs, with the event here or in the query; or CWA's report or USGS's GeoJSON event, as it comes."""

    magnitude = number(_ABOUT["magnitude"], 0.1, 9.5)
    scale = choice(_ABOUT["scale"], SCALES)
    latitude = number(_ABOUT["latitude"], -90, 90, hint=_SWAPPED)
    longitude = longitude()
    depth_km = number(_ABOUT["depth_km"], 0, 800)
    stations = stations_field([])
    report = fields.Dict(metadata={"description": "CWA's earthquake report, or USGS's GeoJSON event or feed."})
    records = fields.Dict(metadata={"description": "A report may also stand here bare: CWA's has this member."})
    earthquake_no = whole(_ABOUT["earthquake_no"], 1, 10**9)
    event_id = text(_ABOUT["event_id"])
    priority = group("Changes the library's rule of priority.", PriorityLimits)
    shaking_uncertainty = flag(_ABOUT["shaking_uncertainty"], default=missing)
    beyond_library = flag(_ABOUT["beyond_library"], default=missing)
    office = text(_ABOUT["office"])
    limit = whole(_ABOUT["limit"], 1, 10**6)

    def load(self, data: Any, **options: Any) -> Any:
        """A bare report's own members go under `report`, before they can be refused as unknown."""
        if (cwa_report.is_report(data) or usgs_event.is_geojson(data)) and "report" not in data:
            ours = self.load_fields.keys() - {"records"}
            report = {name: own for name, own in data.items() if name not in ours}
            data = {name: own for name, own in data.items() if name in ours} | {"report": report}
        return super().load(data, **options)


@dataclass(frozen=True)
class Request:
    event: Event
    readings: tuple[Reading, ...] = ()
    priority: Mapping[str, float] = field(default_factory=dict)  # the limits that it changes
    shaking_uncertainty: bool | None = None
    office: str | None = None
    limit: int | None = None
    report: Mapping[str, Any] = field(default_factory=dict)  # what names the agency's report
    warnings: tuple[str, ...] = ()
    alerts: tuple[str, ...] = ()
    beyond_library: bool = False


def merged(query: Mapping[str, Any], body: Any) -> dict[str, Any]:
    """A valid `EstimateBody`. The query's values go before the body's."""
    asked = load(EstimateQuery, query)
    given = load(EstimateBody, {"stations": body} if isinstance(body, list) else {} if body is None else body)
    limits = {name: asked.pop(f"priority_{name}") for name in ("high", "medium") if f"priority_{name}" in asked}
    return given | asked | {"priority": given.get("priority", {}) | limits}


def read_request(given: Mapping[str, Any], scale: str) -> Request:
    """From a valid `EstimateBody`. Facts that are given go before a report's, so that it can be corrected."""
    readings, (report, named, warnings) = readings_of(given["stations"]), _report(given)
    facts = dict(given)
    if report:
        if "scale" in given and "magnitude" not in given:
            raise InputError("A report states its own scale. Give a scale only with a magnitude.", field="scale")
        event, readings = report.event, report.readings + readings
        reported = event.magnitude.value, event.latitude, event.longitude, event.depth_km
        facts = dict(zip(_EVENT, reported, strict=True)) | {"scale": event.magnitude.scale} | facts
    if len(readings) > cwa_report.MOST_STATIONS:
        raise LimitError(f"There are more than the limit of {cwa_report.MOST_STATIONS:,} stations.", field="stations")
    if absent := [name for name in _EVENT if name not in facts]:
        raise InvalidFields([(name, "Is needed, unless a CWA report or a USGS event is given.") for name in absent])
    magnitude = magnitude_of(facts["magnitude"], facts.get("scale", scale), "magnitude")
    event = Event(magnitude, facts["latitude"], facts["longitude"], facts["depth_km"])
    options = given.get("shaking_uncertainty"), given.get("office"), given.get("limit")
    notes = tuple(warnings), _larger(given, report) if report else ()
    return Request(
        event, readings, given.get("priority", {}), *options, named, *notes, given.get("beyond_library", False)
    )


def _larger(given: Mapping[str, Any], taken: cwa_report.Report) -> tuple[str, ...]:
    """Minutes after a large earthquake, the latest of a feed is an aftershock, whose calm must not stand for it."""
    if not taken.other_reports or "event_id" in given or "earthquake_no" in given:
        return ()
    is_usgs, event, larger = usgs_event.is_geojson(given["report"]), taken.event, []
    for each in (usgs_event if is_usgs else cwa_report).earthquakes(given["report"]):
        with suppress(InputError):
            other = usgs_event.read_event(each) if is_usgs else cwa_report.read_report(each)
            place = other.event.latitude, other.event.longitude
            if other.event.magnitude.mw > event.magnitude.mw:
                larger += [other] if distance_km(event.latitude, event.longitude, *place) <= _SAME_REGION_KM else []
    if not larger:
        return ()
    other = max(larger, key=lambda own: own.event.magnitude.mw)
    return (
        f"This is only the report's latest earthquake. It holds a larger one, {other.event.magnitude.scale} "
        f"{other.event.magnitude.value:g} at {other.origin_time or 'a time not given'}: ask for "
        f"{'event_id' if is_usgs else 'earthquake_no'} {other.number}.",
    )


def _report(given: Mapping[str, Any]) -> tuple[cwa_report.Report | None, dict[str, Any], list[str]]:
    """The report, what names it, and its warnings."""
    document = given.get("report")
    key = "event_id" if usgs_event.is_geojson(document) else "earthquake_no" if cwa_report.is_report(document) else None
    if (document is not None and not key) or "records" in given:
        raise InputError("Must be one report: CWA's, or USGS's GeoJSON.", field="report")
    for name, needed in (("earthquake_no", "a CWA report"), ("event_id", "a USGS event or feed")):
        if name in given and name != key:
            raise InputError(f"Needs {needed}.", field=name)
    if key is None:
        return None, {}, []
    read: Any = usgs_event.read_event if key == "event_id" else cwa_report.read_report
    report: cwa_report.Report = read(document, given.get(key))
    warnings = [] if "magnitude" in given else list(report.warnings)
    if report.other_reports and key not in given:
        warnings.append(f"The report holds several earthquakes. This is the latest, {report.number}; see {key}.")
    if report.stations_without_pga:
        warnings.append(routine(f"Stations of the report that give no usable PGA: {report.stations_without_pga}."))
    return report, {key: report.number, "origin_time": report.origin_time, "place": report.place}, warnings
