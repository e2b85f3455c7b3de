"""What a hindcast's plan hands to its other steps."""

from dataclasses import dataclass

from withstand_analyses.wind.common.track_sources import Link, TracksRow


@dataclass(frozen=True, kw_only=True)
class State:
    years: tuple[int, ...]  # of the tracks that are used
    installed: list[Link]  # the operator's tracks
    tracks: TracksRow
    shown_id: str | None  # of the storm that the request asks to see through time
    storms_estimated: int  # some of their pressures came from the wind
    storms_without_intensity: int
