"""What a hindcast says."""

from collections.abc import Iterator

import numpy as np

from withstand.assumptions import Assumption
from withstand.cautions import Caution
from withstand.messages import Message, sentences
from withstand.terrain import maps
from withstand.terrain.ground import LEAST_GAIN, Ground
from withstand.typhoon.model import FEWEST_PASSAGES
from withstand.typhoon.scoring import NEAR_KM, WIDEST_GAP_H
from withstand_analyses.common.sources import QUAN
from withstand_analyses.core.display import listed
from withstand_analyses.wind.common import track_sources
from withstand_analyses.wind.common.terrain_inputs import terrain_assumptions, terrain_cautions
from withstand_analyses.wind.common.typhoon_messages import wind_assumptions, wind_cautions
from withstand_analyses.wind.hindcast import results
from withstand_analyses.wind.hindcast.inputs import Request
from withstand_analyses.wind.hindcast.observed import Station
from withstand_analyses.wind.hindcast.results import LevelRow, ScoreRow, StormRow
from withstand_analyses.wind.hindcast.state import State

_FEW_STORMS = 10
_LARGE_BIAS = 0.15
_NO_NAMES = ("", "nameless", "unnamed", "not named")  # as the agencies' files have them


def called(storm: StormRow) -> Message:
    if storm["name"].strip("()").casefold().replace("_", " ") in _NO_NAMES:
        return Message("wind.hindcast.unnamed-storm", "storm {storm} ({year})", storm=storm["id"], year=storm["year"])
    return Message("wind.hindcast.named-storm", "{name} ({year})", name=storm["name"], year=storm["year"])


def headline(request: Request, state: State, storms: list[StormRow], scores: list[ScoreRow]) -> Message:
    if len(storms) == 1:
        cyclones = Message("wind.hindcast.one-cyclone", "1 cyclone")
    else:
        cyclones = Message("wind.hindcast.cyclones", "{count} cyclones", count=len(storms))
    strongest = Message(
        "wind.hindcast.headline",
        "{cyclones} came within {radius_km:g} km of {site} in the years {first_year} to {last_year}. The strongest "
        "there was {storm}, with {speed_m_s:.1f} m/s as a {quantity}.",
        cyclones=cyclones,
        radius_km=request.radius_km,
        site=request.place.name,
        first_year=state.years[0],
        last_year=state.years[-1],
        storm=called(storms[0]),
        speed_m_s=storms[0]["peak_m_s"],
        quantity=request.terrain.quantity,
    )
    if not scores:
        return strongest
    against_station = Message(
        "wind.hindcast.headline-scores",
        "Against the station's peaks in {storms} of them, the model's bias is {bias_m_s:+.1f} m/s and its RMS error "
        "{rmse_m_s:.1f} m/s.",
        storms=scores[0]["storms"],
        bias_m_s=scores[0]["bias_m_s"],
        rmse_m_s=scores[0]["rmse_m_s"],
    )
    return sentences(strongest, against_station)


def cautions(request: Request, state: State, ground: Ground, storms: int, levels: list[LevelRow]) -> Iterator[Caution]:
    yield Caution.note(
        "wind.hindcast.modelled-typhoons-only",
        "These speeds are modelled from typhoons only. They are not measurements, and other winds are left out.",
    )
    yield from track_sources.shortfall_cautions(state.tracks, request.place, prefix="")
    yield from track_sources.year_cautions(state.tracks, prefix="")
    yield from wind_cautions(
        request.place.basin,
        request,
        prefix="",
        estimated=state.storms_estimated,
        without_intensity=state.storms_without_intensity,
        used=storms,
    )
    yield from terrain_cautions(ground)
    if ground.gains(np.arange(360)).min() < LEAST_GAIN:
        yield Caution.check(
            "wind.hindcast.shelter-not-held",
            "Shelter takes the wind from some directions under {share:.0%} of that over uniform ground. A hindcast "
            "gives the best estimate, and no design speed: design-wind holds shelter to that share.",
            field="terrain",
            share=LEAST_GAIN,
        )
    yield from _of_levels(request, len(state.years), storms, levels)


def _of_levels(request: Request, years: int, storms: int, levels: list[LevelRow]) -> Iterator[Caution]:
    if storms < FEWEST_PASSAGES:
        yield Caution.check(
            "wind.hindcast.too-few-for-levels",
            "Return levels need at least {fewest} storms. With {storms}, none is given.",
            fewest=FEWEST_PASSAGES,
            storms=storms,
        )
        return
    if any(row["speed_m_s"] is None for row in levels):
        yield Caution.note(
            "wind.hindcast.levels-empty",
            "Some return levels are empty: storms come less often than that, or the record is far too short.",
            field="return_periods",
        )
    if max(request.return_periods) > years:
        if years == 1:
            length = Message("wind.years.one", "1 year")
        else:
            length = Message("wind.years.count", "{count} years", count=years)
        yield Caution.note(
            "wind.hindcast.periods-beyond-tracks",
            "The tracks cover {length}. Longer return periods rest on the few strongest storms, and their intervals "
            "are too narrow.",
            remedy="Use design-wind for them.",
            field="return_periods",
            length=length,
        )


def station_cautions(station: Station | None, seen: list[StormRow]) -> Iterator[Caution]:
    """`seen` are the storms whose peak the station observed."""
    if station is None:
        return
    if not seen:
        yield Caution.check(
            "wind.hindcast.no-peak-observed",
            "The observations, from {first} to {last}, cover no storm's peak, so there are no scores.",
            field="observations",
            first=station.record.time[0].astype("datetime64[D]").astype(str),
            last=station.record.time[-1].astype("datetime64[D]").astype(str),
        )
        return
    if station.assumed_features:
        yield Caution.check(
            "wind.hindcast.anemometer-assumed",
            "The anemometer is taken to have {features}.",
            remedy="If it has not, describe it: gusts are about 40% above means, and a day's mean is far below its "
            "peak.",
            field="anemometer",
            features=listed(station.assumed_features),
        )
    if len(seen) < _FEW_STORMS:
        yield Caution.note(
            "wind.hindcast.few-storms-scored",
            "The scores rest on only {storms} of the storms.",
            field="observations",
            storms=len(seen),
        )
    near = results.near_storms(seen)
    ratio = results.score_row("near", near)["modelled_over_measured"] if near else None
    if ratio and abs(ratio - 1) > _LARGE_BIAS:
        yield Caution.check(
            "wind.hindcast.large-bias",
            "In storms within {distance_km:g} km, which set design speeds, the model gives {ratio:.2f} times what the "
            "station measured.",
            remedy="Check the anemometer, and whether the job's terrain describes the station's ground.",
            distance_km=NEAR_KM,
            ratio=ratio,
        )


def assumptions(request: Request, ground: Ground, station: Station | None) -> list[Assumption]:
    assumptions = [*wind_assumptions(request), *terrain_assumptions(ground)]
    if station:
        assumptions += station.clock_assumptions
        assumptions.append(Assumption.ours("wind.hindcast.station-at-site", "the station stands at the site."))
    assumptions.append(
        Assumption.ours(
            "wind.hindcast.straight-tracks", "tracks run straight between fixes, at their mean velocity over six hours."
        )
    )
    return assumptions


def method(request: Request, state: State) -> list[Message]:
    paragraphs = [
        Message(
            "wind.hindcast.method-replay",
            "Each of {tracks} is moved through the Yan Meng boundary-layer model, which gives the speed and direction "
            "at the site. Best tracks do not give a storm's size or shape: its listed peak takes the mean for its "
            "pressure.",
            tracks=track_sources.named(state.tracks),
        ),
        Message(
            "wind.hindcast.method-levels",
            "For return levels, each storm is replayed with {draws} draws of size and shape. The R-year speed is the "
            "one that −ln(1 − 1/R) storms a year exceed, over {years} years.",
            draws=request.draws,
            years=len(state.years),
        ),
    ]
    if request.observations:
        paragraphs.append(
            Message(
                "wind.hindcast.method-scores",
                "A storm's measured peak is the record's highest speed while the storm was inside the circle. It is "
                "compared with the model's highest at the times observed or, for daily values, on the days observed. A "
                "storm counts only if the record has a value within {gap_h:g} hours, or on the day, of its modelled "
                "peak. When two cyclones are near at once, a value belongs to the one that is modelled to bring more "
                "wind.",
                gap_h=WIDEST_GAP_H,
            )
        )
    return paragraphs


def sources(request: Request, state: State) -> list[str]:
    cited = [QUAN, *track_sources.credits([state.tracks])]
    if request.terrain.is_mapped:
        cited.append(maps.CREDIT)
    return cited
