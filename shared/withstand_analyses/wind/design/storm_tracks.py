"""The past storms to draw on a map of the site. No speed rests on this choice."""

from typing import Any

import numpy as np

from withstand.geo.sphere import distance_km, wrap_longitude
from withstand.typhoon.fix_table import FixTable
from withstand.typhoon.model import TyphoonModel
from withstand.typhoon.tracks import Track
from withstand_analyses.wind.common.sites import Place
from withstand_analyses.wind.common.track_sources import Source, TrackChoice

_MOST_STORMS = 40
_MOST_FIXES = 60
_DRAWN_KM = 1500.0
_CORE_KM = 50.0  # beyond it, a storm's pressure on the site is taken to fall as one over the distance


def storm_tracks(
    source: Source, place: Place, choice: TrackChoice, model: TyphoonModel | None
) -> dict[str, Any] | None:
    """GeoJSON lines, the most severe at the site first. A preset holds no tracks, so it is given the built-in ones."""
    years = [year for year in source.tracks.years if model and year in model.years]
    if not years:
        return None
    table = FixTable.of(source.tracks, choice.ambient_hpa)
    stays = table.stays(place.latitude, place.longitude, choice.radius_km, tuple(years))
    deficits = np.nan_to_num(stays.deficit_hpa)
    severity = stays.reduced(np.maximum, deficits / np.maximum(stays.distance_km, _CORE_KM))
    features = []
    for at in np.argsort(-severity, kind="stable")[: min(_MOST_STORMS, int((severity > 0).sum()))]:
        track = source.tracks.tracks[stays.tracks[at]]
        hours = slice(stays.starts[at], stays.ends[at])
        closest = hours.start + np.argmin(np.where(deficits[hours] > 0, stays.distance_km[hours], np.inf))
        properties = {"name": track.name, "year": track.year, "closest_km": round(stays.distance_km[closest])}
        properties["pressure_deficit_hpa"] = round(deficits[closest])
        if len(line := _line(track, place)) > 1:
            geometry = {"type": "LineString", "coordinates": line}
            features.append({"type": "Feature", "geometry": geometry, "properties": properties})
    return {"type": "FeatureCollection", "source": f"{source.name}, {years[0]} to {years[-1]}", "features": features}


def _line(track: Track, place: Place) -> list[list[float]]:
    """The part near the site, with longitudes that run on from the site's."""
    distances = distance_km(place.latitude, place.longitude, track.latitude, track.longitude)
    near = np.flatnonzero(distances <= max(_DRAWN_KM, distances.min()))
    first = max(near[0] - 1, 0)
    last = min(near[-1] + 1, len(distances) - 1)
    fixes = np.linspace(first, last, min(last - first + 1, _MOST_FIXES)).round().astype(int)
    longitudes = wrap_longitude(track.longitude[fixes], place.longitude)
    return np.column_stack([longitudes, track.latitude[fixes]]).round(2).tolist()
