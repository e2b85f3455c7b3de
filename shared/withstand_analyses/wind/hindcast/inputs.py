"""What a hindcast takes. Tracks come as an upload or, for a few storms, in the request itself."""

from dataclasses import dataclass, field
from datetime import UTC, datetime
from itertools import pairwise
from typing import Any

import numpy as np
from marshmallow import ValidationError, post_load, validates, validates_schema

from withstand.messages import Message
from withstand.typhoon.tracks import Track, TrackSet
from withstand_analyses.core import fields as f
from withstand_analyses.core.analysis import Context, Inputs
from withstand_analyses.core.fields import Reference
from withstand_analyses.core.records import as_record
from withstand_analyses.wind.common.anemometer import Anemometer, AnemometerSchema
from withstand_analyses.wind.common.sites import Place, Site, SiteSchema
from withstand_analyses.wind.common.terrain_inputs import Terrain, TerrainSchema
from withstand_analyses.wind.common.track_sources import Link, Source, Sources
from withstand_analyses.wind.common.wind_field_inputs import (
    ReplayChoices,
    ReplaySchema,
    WindParametersSchema,
    with_basin_defaults,
)

_LONGEST_DAYS = 60


def _moment(text: str) -> datetime:
    moment = datetime.fromisoformat(text)
    return moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment


class _FixSchema(f.InputSchema):
    time_utc = f.text("Such as 2018-09-16T06:00.", longest=40, required=True)
    latitude = f.latitude(required=True)
    longitude = f.longitude(required=True)
    pressure_hpa = f.number("At the centre.", 850, 1050, required=True)

    @validates("time_utc")
    def _is_a_time(self, value: str, **_: Any) -> None:
        try:
            year = _moment(value).year
        except (ValueError, OverflowError):
            reason = Message("wind.hindcast.not-a-time", "Must be a date and time such as 2018-09-16T06:00.")
            raise ValidationError(reason) from None
        if not 1800 <= year <= 2300:
            raise ValidationError(Message("wind.hindcast.time-out-of-range", "Must lie between 1800 and 2300."))


class _StormSchema(f.InputSchema):
    name = f.text("The storm's name.", longest=60, required=True)
    fixes = f.items("Its positions, in order of time.", f.group("A position.", _FixSchema), 2, 200, required=True)

    @validates_schema
    def _in_order(self, data: dict[str, Any], **_: Any) -> None:
        times = [_moment(fix["time_utc"]).replace(microsecond=0) for fix in data["fixes"]]
        if any(later <= earlier for earlier, later in pairwise(times)):
            raise ValidationError(Message("wind.hindcast.times-do-not-rise", "Times must rise."), "fixes")
        if (times[-1] - times[0]).days >= _LONGEST_DAYS:
            reason = Message("wind.hindcast.storm-too-long", "A storm must last under {days} days.", days=_LONGEST_DAYS)
            raise ValidationError(reason, "fixes")


class RequestSchema(ReplaySchema):
    site = f.group("Where: a preset city, or a position.", SiteSchema, required=True)
    terrain = f.group("The ground, and the height of the speeds.", TerrainSchema, filled=True)
    tracks = f.either(
        "Uploaded best tracks, or a list of storms, which is taken as every storm from its first year to its last. By "
        "default, the operator's tracks or the built-in ones.",
        f.dataset("Best tracks.", "best-track"),
        f.items("Storms.", f.group("A storm.", _StormSchema), 1, 100),
    )
    return_periods = f.return_periods()
    storm = f.text(
        "The storm whose wind is shown through time: an id, a name, or a name and year. By default, the strongest.",
        longest=80,
    )
    draws = f.whole("Draws of each storm's size and shape, for the return levels.", 10, 2000, default=200)
    parameters = f.group("Constants in place of the defaults.", WindParametersSchema, filled=True)
    observations = f.dataset("The hourly or daily record of a station at the site, to score on.", "station-record")
    anemometer = f.group(
        "How the observations were measured. By default, at the job's height and roughness, over 600 s.",
        AnemometerSchema,
    )
    utc_offset_h = f.number("Hours that their clock is ahead of UTC. By default, from the longitude.", -12, 14)
    seed = f.seed()

    @validates_schema
    def _has_observations(self, data: dict[str, Any], **_: Any) -> None:
        for name in ("anemometer", "utc_offset_h"):
            if name in data and "observations" not in data:
                reason = Message("wind.hindcast.only-with-observations", "Applies only to observations.")
                raise ValidationError(reason, name)

    @post_load
    def _fill_from_basin(self, data: dict[str, Any], **_: Any) -> dict[str, Any]:
        basin = as_record(Site, data["site"]).place.basin
        return data | {"parameters": with_basin_defaults(data["parameters"], basin)}


@dataclass(frozen=True, kw_only=True)
class Fix:
    time_utc: str
    latitude: float
    longitude: float
    pressure_hpa: float


@dataclass(frozen=True, kw_only=True)
class Storm:
    """One that the request lists."""

    name: str
    fixes: list[Fix]

    def track(self, storm_id: str) -> Track:
        times = [_moment(fix.time_utc) for fix in self.fixes]
        return Track(
            storm_id,
            self.name,
            times[0].year,
            np.array(times, "datetime64[s]"),
            np.array([fix.latitude for fix in self.fixes]),
            np.unwrap([fix.longitude for fix in self.fixes], period=360),
            np.array([fix.pressure_hpa for fix in self.fixes]),
            np.full(len(times), np.nan),  # it has no winds
        )


@dataclass(frozen=True, kw_only=True)
class Request(ReplayChoices):
    site: Site
    terrain: Terrain
    tracks: Reference | list[Storm] | None = None
    return_periods: list[float]
    storm: str | None = None  # the one whose wind is shown through time
    draws: int
    observations: Reference | None = None
    anemometer: Anemometer = field(default_factory=Anemometer)
    utc_offset_h: float | None = None
    seed: int

    @property
    def place(self) -> Place:
        return self.site.place

    def source(self, context: Context, installed: list[Link]) -> Source:
        """The tracks to replay."""
        if not isinstance(self.tracks, list):
            return Sources(context, self.tracks, installed).at(self.place, self.track_choice)
        tracks = tuple(storm.track(str(number)) for number, storm in enumerate(self.tracks, 1))
        years = [track.year for track in tracks]
        listed = TrackSet(tracks, "request", tuple(range(min(years), max(years) + 1)), None, {})
        return Source(origin="request", name=Message("wind.hindcast.listed-tracks", "a list"), tracks=listed)


def check(inputs: Inputs, _context: Context) -> None:
    request = as_record(Request, inputs)
    request.terrain.check_reach(request.place.latitude)


def example_tracks() -> list[dict[str, Any]]:
    """Ten made-up storms that cross the south China coast."""
    landings = [(112.2, 965), (115.1, 980), (113.6, 955), (111.0, 975), (114.5, 990)]
    landings += [(112.9, 945), (116.2, 960), (113.2, 985), (110.6, 950), (114.0, 972)]
    return [
        {
            "name": f"Synthetic {number}",
            "fixes": [
                {"time_utc": f"{2000 + number}-09-0{day}T00:00", "latitude": north, "longitude": round(east + step, 1)}
                | {"pressure_hpa": pressure}
                for day, north, step, pressure in ((1, 19.5, 4, deepest), (2, 22.0, 0, deepest), (3, 24.0, -4, 1000))
            ],
        }
        for number, (east, deepest) in enumerate(landings, 1)
    ]
