"""A hindcast's rows and tables."""

from collections.abc import Sequence
from typing import TypedDict

import numpy as np

from withstand.climate.resampling import RESAMPLES
from withstand.extremes.laws import Floats
from withstand.messages import Message
from withstand.typhoon import hindcast
from withstand.typhoon.model import FEWEST_PASSAGES
from withstand.typhoon.model_error import total_interval_m_s
from withstand.typhoon.scoring import NEAR_KM, score
from withstand.typhoon.tracks import Track
from withstand_analyses.core.display import Display, display
from withstand_analyses.wind.common import track_sources
from withstand_analyses.wind.common.requests import tidy_period
from withstand_analyses.wind.common.track_sources import TracksRow
from withstand_analyses.wind.hindcast.inputs import Request

_MOST_STORMS_SHOWN = 15


class StormRow(TypedDict):
    id: str
    name: str
    year: int
    peak_m_s: float
    direction_deg: float
    closest_km: float
    time_utc: str
    pressure_deficit_hpa: float
    peak_interval_m_s: list[float]
    measured_m_s: float | None  # the station's peak, where it saw the storm
    modelled_m_s: float | None  # the model's, at the times that the station observed


class LevelRow(TypedDict):
    return_period: float
    speed_m_s: float | None
    interval_m_s: list[float] | None
    total_interval_m_s: list[float] | None


class SeriesRow(TypedDict):
    id: str
    time_utc: str
    speed_m_s: float
    direction_deg: float
    distance_km: float
    pressure_deficit_hpa: float


class ScoreRow(TypedDict):
    group: str
    storms: int
    bias_m_s: float
    rmse_m_s: float
    modelled_over_measured: float | None
    correlation: float | None


def storm_row(track: Track, series: hindcast.Series, drawn_m_s: Floats) -> StormRow:
    """`drawn_m_s` are its peaks with many draws of its size and shape."""
    at = int(np.argmax(series.speed_m_s))
    return {
        "id": track.id,
        "name": track.name,
        "year": track.year,
        "peak_m_s": round(series.speed_m_s[at], 3),
        "direction_deg": round(series.direction_deg[at], 1) % 360,
        "closest_km": round(series.distance_km.min(), 1),
        "time_utc": _time(series.hours[at]),
        "pressure_deficit_hpa": round(series.deficit_hpa[at], 1),
        "peak_interval_m_s": np.percentile(drawn_m_s, [2.5, 97.5]).round(3).tolist(),
        "measured_m_s": None,
        "modelled_m_s": None,
    }


def series_rows(storm_id: str, series: hindcast.Series) -> list[SeriesRow]:
    return [
        {
            "id": storm_id,
            "time_utc": _time(hours),
            "speed_m_s": round(series.speed_m_s[at], 3),
            "direction_deg": round(series.direction_deg[at], 3),
            "distance_km": round(series.distance_km[at], 3),
            "pressure_deficit_hpa": round(series.deficit_hpa[at], 3),
        }
        for at, hours in enumerate(series.hours)
    ]


def _time(hours: float) -> str:
    return f"{np.datetime64(round(3600 * hours), 's')}Z"


def level_rows(request: Request, peaks_m_s: Floats, storms: list[StormRow], years: Sequence[int]) -> list[LevelRow]:
    """From `peaks_m_s[storm, draw]`."""
    picks = hindcast.resampled_years(len(years), RESAMPLES, np.random.default_rng(request.seed))
    storm_years = [storm["year"] for storm in storms]
    speeds, intervals = hindcast.return_levels(peaks_m_s, storm_years, years, request.return_periods, picks)
    rows = []
    for period, speed, (low, high) in zip(request.return_periods, speeds.tolist(), intervals.tolist(), strict=True):
        row = LevelRow(return_period=tidy_period(period), speed_m_s=None, interval_m_s=None, total_interval_m_s=None)
        if speed > 0 and len(storms) >= FEWEST_PASSAGES and period <= len(years) * request.draws:
            interval_m_s = [round(min(low, speed), 3), round(max(high, speed), 3)]
            row["speed_m_s"] = round(speed, 3)
            row["interval_m_s"] = interval_m_s
            row["total_interval_m_s"] = total_interval_m_s(speed, interval_m_s).round(3).tolist()
        rows.append(row)
    return rows


def score_rows(seen: list[StormRow]) -> list[ScoreRow]:
    """Of the storms that the station saw. The first row is for them all."""
    groups = {
        "all": seen,
        f"within {NEAR_KM:g} km": near_storms(seen),
        f"beyond {NEAR_KM:g} km": [storm for storm in seen if storm["closest_km"] > NEAR_KM],
    }
    return [score_row(group, storms) for group, storms in groups.items() if storms]


def near_storms(storms: list[StormRow]) -> list[StormRow]:
    return [storm for storm in storms if storm["closest_km"] <= NEAR_KM]


def score_row(group: str, seen: list[StormRow]) -> ScoreRow:
    modelled_m_s = np.array([storm["modelled_m_s"] for storm in seen])
    measured_m_s = np.array([storm["measured_m_s"] for storm in seen])
    scored = score(modelled_m_s, measured_m_s)
    return {
        "group": group,
        "storms": scored.storms,
        "bias_m_s": round(scored.bias_m_s, 3),
        "rmse_m_s": round(scored.rmse_m_s, 3),
        "modelled_over_measured": _rounded(scored.modelled_over_measured),
        "correlation": _rounded(scored.correlation),
    }


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(value, 3)


def tables(tracks: TracksRow, storms: list[StormRow], levels: list[LevelRow], scores: list[ScoreRow]) -> list[Display]:
    shown = [_levels_table(levels, tracks), _storms_table(storms, with_measured=bool(scores))]
    if scores:
        shown.insert(0, _scores_table(scores))
    return shown


def _scores_table(scores: list[ScoreRow]) -> Display:
    formats = {"group": "", "storms": "d", "bias_m_s": "+.1f", "rmse_m_s": ".1f"}
    formats |= {"modelled_over_measured": ".2f", "correlation": ".2f"}
    note = Message("wind.hindcast.scores-note", "Storms by closest approach. Bias is modelled less measured.")
    return display("Against the station", scores, formats, note)


def _levels_table(levels: list[LevelRow], tracks: TracksRow) -> Display:
    formats = {"return_period": ",g", "speed_m_s": ".1f", "total_interval_m_s": ".1f", "interval_m_s": ".1f"}
    note = Message(
        "wind.hindcast.levels-note",
        "Typhoons only, from {tracks}. Intervals are 95%, from resampling the record's years. The total adds the "
        "model's error.",
        tracks=track_sources.named(tracks),
    )
    return display("Return levels", levels, formats, note)


def _storms_table(storms: list[StormRow], *, with_measured: bool) -> Display:
    formats = {"name": "", "year": "d", "id": "", "peak_m_s": ".1f", "peak_interval_m_s": ".1f"}
    formats |= {"direction_deg": ".0f", "closest_km": ".0f"}
    if with_measured:
        formats["measured_m_s"] = ".1f"
    note = Message(
        "wind.hindcast.storms-note",
        "A storm's interval holds 95% of its peaks over the sizes and shapes that it may have had.",
    )
    return display("The strongest storms", storms[:_MOST_STORMS_SHOWN], formats, note)
