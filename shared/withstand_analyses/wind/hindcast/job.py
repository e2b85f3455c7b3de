"""Replays the storms, a share of them in each chunk, and reports them."""

from collections.abc import Sequence

import numpy as np

from withstand.errors import InputError
from withstand.messages import Message, sentences
from withstand.typhoon import hindcast
from withstand.typhoon.passages import Visit, visits
from withstand.typhoon.tracks import Track
from withstand_analyses.core.analysis import Chunks, Context, Inputs, Parts, Plan, Result
from withstand_analyses.core.display import listed
from withstand_analyses.core.fields import nearest
from withstand_analyses.core.records import as_plain, as_record
from withstand_analyses.wind.common import track_sources
from withstand_analyses.wind.common.simulations import WindModel, site_output
from withstand_analyses.wind.common.track_sources import Source
from withstand_analyses.wind.hindcast import figures, messages, results
from withstand_analyses.wind.hindcast.inputs import Request
from withstand_analyses.wind.hindcast.observed import Station
from withstand_analyses.wind.hindcast.results import StormRow
from withstand_analyses.wind.hindcast.state import State

_EVALUATIONS_A_CHUNK = 2e8
_MOST_NAMESAKES = 12
_LONGEST_HINT = 300  # in characters


def plan(inputs: Inputs, context: Context) -> Plan:
    request = as_record(Request, inputs)
    installed = track_sources.installed(context)
    source = request.source(context, installed)
    years = source.years(request.place, request.track_choice)
    inside = _visits(request, source)
    passed = [visit for visit in inside if visit.is_passage]
    if not passed:
        reason = Message(
            "wind.hindcast.no-cyclone",
            "No cyclone of the tracks for {first_year} to {last_year} came within {radius_km:g} km of {site} with a "
            "known pressure deficit. Check the position, and the tracks' basin.",
            first_year=years[0],
            last_year=years[-1],
            radius_km=request.radius_km,
            site=request.place.name,
        )
        raise InputError(reason, field="site")
    Station.of(request, context)  # a record that cannot serve fails before the work
    state = State(
        years=years,
        installed=installed,
        tracks=source.row(request.place, request.track_choice),
        shown_id=_storm_id(request.storm, passed, request.radius_km, source) if request.storm else None,
        storms_estimated=sum(visit.is_estimated for visit in passed),
        storms_without_intensity=sum(visit.has_no_intensity for visit in inside),
    )
    evaluations = sum(len(visit.hours) for visit in passed) / request.time_step_h * (request.draws + 50)
    chunks = min(int(evaluations / _EVALUATIONS_A_CHUNK) + 1, len(passed))
    return Plan(chunks, as_plain(state), f"Replaying {len(passed)} storms")


def run_chunk(inputs: Inputs, plan: Plan, index: int, context: Context) -> Parts:
    request = as_record(Request, inputs)
    state = as_record(State, plan.state)
    replay = _replay(request)
    random = np.random.default_rng(np.random.SeedSequence(request.seed, spawn_key=(index,)))
    rows = []
    peaks = []
    for visit in _passages(request, state, context)[index :: plan.chunks]:
        series = replay.series(visit)
        drawn_m_s = replay.peaks(visit, request.draws, random)
        peaks.append(drawn_m_s)
        rows.append(results.storm_row(visit.path.track, series, drawn_m_s))
    return {"storms": rows, "peaks": np.array(peaks)}


def merge(inputs: Inputs, plan: Plan, chunks: Chunks, context: Context) -> Result:
    request = as_record(Request, inputs)
    state = as_record(State, plan.state)
    storms: list[StormRow] = [row for rows in chunks.each("storms") for row in rows]
    levels = results.level_rows(request, np.concatenate(list(chunks.each("peaks"))), storms, state.years)
    storms.sort(key=lambda row: -row["peak_m_s"])
    shown = next(row for row in storms if state.shown_id in (None, row["id"]))
    replay = _replay(request)
    passed = _passages(request, state, context)
    series = replay.series(next(visit for visit in passed if visit.path.track.id == shown["id"]))
    station = Station.of(request, context)
    if station:
        station.add_peaks(storms, replay, passed)
    seen = [storm for storm in storms if storm["measured_m_s"] is not None]
    scores = results.score_rows(seen)
    quantity = request.terrain.quantity
    return Result(
        outputs={
            "storms": storms,
            "return_levels": levels,
            "series": results.series_rows(shown["id"], series),
            "scores": scores,
            "tracks": [state.tracks],
            "site": site_output(request.place, request.terrain),
            "peaks": figures.peaks(storms, levels, quantity),
            "history": figures.history(series, shown, quantity),
            "comparison": figures.comparison(seen, scores[0], quantity) if seen else None,
        },
        headline=messages.headline(request, state, storms, scores),
        summary=results.tables(state.tracks, storms, levels, scores),
        warnings=[
            *messages.cautions(request, state, replay.ground, len(storms), levels),
            *messages.station_cautions(station, seen),
        ],
        assumptions=messages.assumptions(request, replay.ground, station),
        method=messages.method(request, state),
        sources=messages.sources(request, state),
        subject=request.place.name,
    )


def _visits(request: Request, source: Source) -> list[Visit]:
    place = request.place
    choice = request.track_choice
    years = source.years(place, choice)
    return list(visits(source.tracks, place.latitude, place.longitude, choice.radius_km, years, choice.ambient_hpa))


def _passages(request: Request, state: State, context: Context) -> list[Visit]:
    return [visit for visit in _visits(request, request.source(context, state.installed)) if visit.is_passage]


def _replay(request: Request) -> hindcast.Replay:
    place = request.place
    wind = WindModel.of(place, request.terrain, request.parameters)
    return hindcast.Replay(
        wind.field, place.longitude, request.radius_km, request.time_step_h, wind.size, wind.shape, wind.ground
    )


def _storm_id(asked: str, passed: Sequence[Visit], radius_km: float, source: Source) -> str:
    """The id of the one storm that `asked` names."""

    def plain(text: str) -> str:
        return "".join(filter(str.isalnum, text.casefold()))

    tracks = [visit.path.track for visit in passed]
    matches = [track for track in tracks if plain(track.id) == plain(asked)]
    if not matches:
        matches = [track for track in tracks if plain(asked) in (plain(track.name), plain(f"{track.name}{track.year}"))]
    if len(matches) == 1:
        return matches[0].id
    if matches:
        reason = Message(
            "wind.hindcast.storm-ambiguous",
            "{count} storms of that name came near. Add the year, or give an id: {choices:, }.",
            count=len(matches),
            choices=[f"{track.id} ({track.year})" for track in matches[:_MOST_NAMESAKES]],
        )
        raise InputError(reason, field="storm")
    reason = Message(
        "wind.hindcast.storm-unknown",
        "None of the storms that came within {radius_km:g} km has that id or name. Give a name with its year, or an id "
        "from the storms table, such as {example}.",
        radius_km=radius_km,
        example=tracks[-1].id,
    )
    hint = _hint(asked, tracks, source)
    if len(hint) < _LONGEST_HINT:
        reason = sentences(reason, hint)
    raise InputError(reason, field="storm")


def _hint(asked: str, tracks: Sequence[Track], source: Source) -> str:
    if source.origin != "built-in":
        return nearest(asked, dict.fromkeys(track.name.lower() or track.id for track in tracks))
    return Message(
        "wind.hindcast.built-in-names",
        "The built-in tracks name only some well-known storms. Here: {names}.",
        names=listed([f"{track.name} {track.year}" for track in reversed(tracks) if track.name]),
    )
