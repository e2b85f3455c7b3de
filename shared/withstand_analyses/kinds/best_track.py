"""Historical cyclone tracks."""

from typing import Any

import numpy as np

from withstand.readers.tracks import FORMATS, read_tracks
from withstand.typhoon.tracks import TrackSet
from withstand_analyses.core.analysis import DatasetKind
from withstand_analyses.core.fields import InputSchema


class BestTrackOptions(InputSchema):
    """None are needed: the format is recognised."""


def summarise(found: TrackSet) -> tuple[dict[str, Any], list[str]]:
    pressure, wind, latitude = (
        np.concatenate([getattr(track, name) for track in found.tracks])
        for name in ("pressure_hpa", "wind_m_s", "latitude")
    )
    no_pressure, no_wind = np.isnan(pressure), np.isnan(wind)
    absent = sorted(set(range(found.years[0], found.years[-1])) - set(found.years))
    summary = {
        "format": found.source,
        "storms": len(found.tracks),
        "fixes": len(pressure),
        "first_year": found.years[0],
        "last_year": found.years[-1],
        "years": len(found.years),
        "missing_years": absent,
        "fixes_without_pressure": int(no_pressure.sum()),
        "fixes_without_wind": int(no_wind.sum()),
        "min_pressure_hpa": None if no_pressure.all() else float(np.nanmin(pressure)),
        "max_wind_m_s": None if no_wind.all() else round(float(np.nanmax(wind)), 2),
        "wind_averaging_s": found.wind_averaging_s,
        "latitude_range": [float(latitude.min()), float(latitude.max())],
        "dropped": found.dropped,
    }
    warnings = list(found.warnings)
    if absent:
        listed = ", ".join(map(str, absent[:10])) + (", ..." if len(absent) > 10 else "")
        warnings.append(f"There are no storms of {listed}. Those years are taken as not covered, not as calm.")
    if no_pressure.any():
        warnings.append(
            f"{no_pressure.sum():,} of {len(pressure):,} fixes have no central pressure, "
            f"and {(no_pressure & no_wind).sum():,} of those have no wind to estimate it from."
        )
    warnings += [
        f"Left out: {count:,} {reason}."
        for reason, count in found.dropped.items()
        if reason not in ("sub-centres", "spur tracks")
    ]
    return summary, warnings


KIND = DatasetKind(
    id="best-track",
    description=f"Historical cyclone tracks: {FORMATS} files, singly or in an archive.",
    options=BestTrackOptions,
    read=lambda data, name, _options: read_tracks(data, name),
    summarise=summarise,
)
