"""The earthquake that an early estimate is for: from the facts that were given, and from an agency's report."""

from dataclasses import dataclass
from typing import Literal

from withstand.cautions import Caution
from withstand.earthquakes.catalogue import Event, Reading
from withstand.errors import InputError, LimitError
from withstand.geo.sphere import distance_km
from withstand.messages import Message
from withstand.readers import cwa_report, usgs_event
from withstand.readers.cwa_report import MOST_STATIONS, Report
from withstand_analyses.bridges.common.ground import magnitude_of
from withstand_analyses.bridges.common.stations import readings_of
from withstand_analyses.bridges.common.stored_library.inputs import EstimateRequest
from withstand_analyses.core.validation import InvalidFields

_SAME_REGION_KM = 300


@dataclass(frozen=True, kw_only=True)
class AgencyReport:
    taken: Report  # the one earthquake that was taken from the document
    chooser: Literal["earthquake_no", "event_id"]  # the input that chooses among CWA's, or among USGS's
    is_latest_of_several: bool  # the request chose none
    larger: Report | None  # if so, the largest earthquake nearby that is larger


@dataclass(frozen=True, kw_only=True)
class ReportedEvent:
    event: Event
    readings: tuple[Reading, ...]
    report: AgencyReport | None
    reading_cautions: list[Caution]  # those of the report's reader that still hold


def reported_event(request: EstimateRequest, library_scale: str) -> ReportedEvent:
    """Facts that are given go before a report's, so that it can be corrected."""
    report = _agency_report(request)
    readings = readings_of(request.stations)
    cautions = []
    if report:
        if request.scale is not None and request.magnitude is None:
            reason = Message(
                "bridges.report.scale-without-magnitude",
                "A report states its own scale. Give a scale only with a magnitude.",
            )
            raise InputError(reason, field="scale")
        readings = report.taken.readings + readings
        if request.magnitude is None:  # they are about the report's magnitude
            cautions = [Caution.of(warning) for warning in report.taken.warnings]
    if len(readings) > MOST_STATIONS:
        reason = Message(
            "bridges.stations.too-many", "There are more than the limit of {most:,} stations.", most=MOST_STATIONS
        )
        raise LimitError(reason, field="stations")
    event = _corrected_event(request, report.taken.event) if report else _given_event(request, library_scale)
    return ReportedEvent(event=event, readings=readings, report=report, reading_cautions=cautions)


def _given_event(request: EstimateRequest, library_scale: str) -> Event:
    if request.magnitude is None or request.latitude is None or request.longitude is None or request.depth_km is None:
        reason = Message("bridges.event.fact-needed", "Is needed, unless a CWA report or a USGS event is given.")
        facts = ("magnitude", "latitude", "longitude", "depth_km")
        raise InvalidFields([(name, reason) for name in facts if getattr(request, name) is None])
    magnitude = magnitude_of(request.magnitude, request.scale or library_scale, "magnitude")
    return Event(magnitude, request.latitude, request.longitude, request.depth_km)


def _corrected_event(request: EstimateRequest, reported: Event) -> Event:
    value = _given_or(request.magnitude, reported.magnitude.value)
    return Event(
        magnitude=magnitude_of(value, request.scale or reported.magnitude.scale, "magnitude"),
        latitude=_given_or(request.latitude, reported.latitude),
        longitude=_given_or(request.longitude, reported.longitude),
        depth_km=_given_or(request.depth_km, reported.depth_km),
    )


def _given_or(value: float | None, reported: float) -> float:
    return reported if value is None else value


def _agency_report(request: EstimateRequest) -> AgencyReport | None:
    is_usgs = usgs_event.is_geojson(request.report)
    is_cwa = not is_usgs and cwa_report.is_report(request.report)
    if request.records is not None or (request.report is not None and not (is_usgs or is_cwa)):
        reason = Message("bridges.report.not-one-report", "Must be one report: CWA's, or USGS's GeoJSON.")
        raise InputError(reason, field="report")
    if request.earthquake_no is not None and not is_cwa:
        raise InputError(Message("bridges.report.needs-cwa", "Needs a CWA report."), field="earthquake_no")
    if request.event_id is not None and not is_usgs:
        raise InputError(Message("bridges.report.needs-usgs", "Needs a USGS event or feed."), field="event_id")
    if is_usgs:
        taken = usgs_event.read_event(request.report, request.event_id)
    elif is_cwa:
        taken = cwa_report.read_report(request.report, request.earthquake_no)
    else:
        return None
    is_latest = bool(taken.other_reports) and request.event_id is None and request.earthquake_no is None
    return AgencyReport(
        taken=taken,
        chooser="event_id" if is_usgs else "earthquake_no",
        is_latest_of_several=is_latest,
        larger=_larger_nearby(request, taken.event, is_usgs) if is_latest else None,
    )


def _larger_nearby(request: EstimateRequest, event: Event, is_usgs: bool) -> Report | None:
    """Minutes after a large earthquake, the latest of a feed is an aftershock, whose calm must not stand for it."""
    agency = usgs_event if is_usgs else cwa_report
    larger = []
    for document in agency.earthquakes(request.report):
        try:
            other = usgs_event.read_event(document) if is_usgs else cwa_report.read_report(document)
        except InputError:
            continue
        if other.event.magnitude.mw <= event.magnitude.mw:
            continue
        if distance_km(event.latitude, event.longitude, other.event.latitude, other.event.longitude) <= _SAME_REGION_KM:
            larger.append(other)
    return max(larger, key=lambda other: other.event.magnitude.mw, default=None)
