"""From best tracks to the storms that passed a site."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from withstand.errors import InputError
from withstand.geo.sphere import east_north_km
from withstand.messages import Message
from withstand.typhoon.basins import ATKINSON_HOLLIDAY, basin_numbers
from withstand.typhoon.fix_table import FixTable
from withstand.typhoon.parameters import AMBIENT_PRESSURE_HPA
from withstand.typhoon.tracks import Track, TrackSet
from withstand.typhoon.wind_pressure import deficits_hpa, from_wind_hpa

Floats = NDArray[np.float64]

HALF_WINDOW_H = 3.0  # a storm's velocity is its mean over this long either side


@dataclass(frozen=True)
class Path:
    """A track's fixes, each with a pressure deficit. Times are hours since 1970, UTC."""

    track: Track
    hours: Floats
    latitude: Floats
    longitude: Floats
    deficit_hpa: Floats  # NaN throughout if the track has neither pressure nor wind
    estimated: NDArray[np.bool_]  # the fixes whose deficit comes from their wind

    def times(self, step_h: float = 1.0) -> Floats:
        return self.hours[0] + step_h * np.arange(int((self.hours[-1] - self.hours[0]) / step_h + 1e-9) + 1)

    def position(self, hours: Floats) -> tuple[Floats, Floats]:
        return np.interp(hours, self.hours, self.latitude), np.interp(hours, self.hours, self.longitude)

    def deficit(self, hours: Floats) -> Floats:
        """NaN before the first fix that has a deficit and after the last."""
        known = np.isfinite(self.deficit_hpa)
        if not known.any():
            return np.full(len(hours), np.nan)
        return np.interp(hours, self.hours[known], self.deficit_hpa[known], left=np.nan, right=np.nan)

    def offset_km(self, latitude: float, longitude: float, hours: Floats) -> tuple[Floats, Floats]:
        """The centre, east and north of the site."""
        return east_north_km(latitude, longitude, *self.position(hours))

    def velocity_m_s(self, latitude: float, longitude: float, hours: Floats) -> tuple[Floats, Floats]:
        """East and north on the site's map: the mean over three hours either side."""
        early = np.maximum(hours - HALF_WINDOW_H, self.hours[0])
        late = np.minimum(hours + HALF_WINDOW_H, self.hours[-1])
        (east0, north0), (east1, north1) = (self.offset_km(latitude, longitude, time) for time in (early, late))
        span = 3.6 * np.maximum(late - early, 1e-9)
        return (east1 - east0) / span, (north1 - north0) / span


@dataclass(frozen=True)
class Visit:
    """A track's time inside a site's circle."""

    path: Path
    hours: Floats  # each hour inside
    distance_km: Floats
    deficit_hpa: Floats

    @property
    def is_passage(self) -> bool:
        return bool(np.any(self.deficit_hpa > 0))

    @property
    def has_no_intensity(self) -> bool:
        return bool(np.all(np.isnan(self.deficit_hpa)))

    @property
    def is_estimated(self) -> bool:
        return bool(np.any(np.interp(self.hours, self.path.hours, self.path.estimated) > 0))

    @property
    def closest(self) -> int:
        """Of the hours with a deficit."""
        return int(np.argmin(np.where(self.deficit_hpa > 0, self.distance_km, np.inf)))

    def spells_h(self) -> Floats:
        """The first and last hour of each unbroken stay."""
        breaks = np.flatnonzero(np.diff(self.hours) > 1.5)
        return np.column_stack([self.hours[np.r_[0, breaks + 1]], self.hours[np.r_[breaks, -1]]])


def deficit_from_wind_hpa(wind_m_s: Floats, averaging_s: float | None) -> Floats:
    """Atkinson and Holliday's relation. A 10-minute wind is first raised to a 1-minute one."""
    return from_wind_hpa(wind_m_s, averaging_s, *ATKINSON_HOLLIDAY)


def path_of(track: Track, averaging_s: float | None, ambient_hpa: float = AMBIENT_PRESSURE_HPA) -> Path:
    basin = basin_numbers(track.latitude, track.longitude)
    deficit, estimated = deficits_hpa(track.pressure_hpa, track.wind_m_s, averaging_s, basin, ambient_hpa)
    hours = track.time_utc.astype("datetime64[s]").astype(np.int64) / 3600
    return Path(track, hours, track.latitude, track.longitude, deficit, estimated)


def chosen_years(covered: Sequence[int], first_year: int | None, last_year: int | None) -> tuple[int, ...]:
    years = tuple(
        y for y in covered if (first_year is None or y >= first_year) and (last_year is None or y <= last_year)
    )
    if not years:
        reason = Message(
            "wind.tracks.none-of-the-years",
            "The tracks cover {first_year} to {last_year}, and hold none of the years asked for.",
            first_year=covered[0],
            last_year=covered[-1],
        )
        raise InputError(reason)
    return years


def visits(
    tracks: TrackSet,
    latitude: float,
    longitude: float,
    radius_km: float,
    years: Sequence[int] | None = None,
    ambient_hpa: float = AMBIENT_PRESSURE_HPA,
) -> Iterator[Visit]:
    """Each track that, interpolated hourly, comes within `radius_km` of the site."""
    if not tracks.tracks:
        return
    table = FixTable.of(tracks, ambient_hpa)
    stays = table.stays(latitude, longitude, radius_km, tracks.years if years is None else tuple(years))
    for number, start, end in zip(stays.tracks.tolist(), stays.starts, stays.ends, strict=True):
        hours = table.hours(number, stays.clock[start:end])
        yield Visit(path_in(table, tracks, number), hours, stays.distance_km[start:end], stays.deficit_hpa[start:end])


def path_in(table: FixTable, tracks: TrackSet, number: int) -> Path:
    """As `path_of`, from what the table has worked out already."""
    track, fixes = tracks.tracks[number], slice(table.first[number], table.last[number] + 1)
    hours = table.hours(number, table.clock[fixes])
    return Path(track, hours, track.latitude, track.longitude, table.given_hpa[fixes], table.estimated[fixes])


def spells_h(tracks: TrackSet, latitude: float, longitude: float, radius_km: float) -> Floats:
    """The first and last hour of every stay of a cyclone, however weak, within `radius_km` of the site."""
    return np.vstack(
        [np.empty((0, 2)), *(visit.spells_h() for visit in visits(tracks, latitude, longitude, radius_km))]
    )
