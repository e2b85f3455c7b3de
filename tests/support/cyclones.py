"""Synthetic best tracks."""

import numpy as np

from withstand.geo.sphere import position_at
from withstand.typhoon.tracks import Track, TrackSet


def straight_track(site, year, distance_km, heading_deg, speed_m_s=5.0, deficit_hpa=50.0, name="Synthetic"):
    """Three-hourly fixes. The site lies `distance_km` to the right of the track."""
    hours = np.arange(-48, 49, 3)
    along, heading = 3.6 * speed_m_s * hours, np.radians(heading_deg)
    east = along * np.sin(heading) - distance_km * np.cos(heading)
    north = along * np.cos(heading) + distance_km * np.sin(heading)
    latitude, longitude = position_at(*site, east, north)
    time = np.datetime64(f"{year}-08-15T00", "s") + hours * np.timedelta64(3600, "s")
    pressure = np.full(len(hours), 1010.0 - deficit_hpa)
    return Track(f"{year}-{distance_km:.3f}", name, year, time, latitude, longitude, pressure, pressure * np.nan)


def track_set(tracks, years):
    return TrackSet(tuple(tracks), "synthetic", tuple(years), 60, {})


def many_tracks(site, count=120, years=range(1981, 2021), mirrored=False):
    """`mirrored` reflects them north to south."""
    random, tracks = np.random.default_rng(1), []
    for _ in range(count):
        distance, heading = random.uniform(-480, 480), random.normal(300, 30)
        if mirrored:
            distance, heading = -distance, 180 - heading
        year = int(random.choice(years))
        tracks.append(straight_track(site, year, distance, heading, random.uniform(3, 8), random.uniform(10, 80)))
    return track_set(tracks, years)
