"""Replays the storms, a share of them in each chunk, and reports them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from withstand.climate.resampling import RESAMPLES
from withstand.errors import InputError
from withstand.terrain import maps
from withstand.terrain.ground import LEAST_GAIN
from withstand.typhoon import hindcast
from withstand.typhoon.model import FEWEST_PASSAGES
from withstand.typhoon.model_error import total_interval_m_s
from withstand.typhoon.passages import Visit, visits
from withstand.typhoon.wind_field import AVERAGING_S
from withstand_analyses.common.sources import QUAN
from withstand_analyses.core.analysis import Chunks, Context, Inputs, Parts, Plan, Result, assumed, routine
from withstand_analyses.core.display import display, listed
from withstand_analyses.core.fields import nearest
from withstand_analyses.wind.common import track_sources
from withstand_analyses.wind.common.terrain_inputs import is_mapped, quantity, terrain_assumptions, terrain_cautions
from withstand_analyses.wind.common.track_sources import Source, TrackChoice
from withstand_analyses.wind.common.typhoon_inputs import Place, WindModel, wind_assumptions, wind_warnings
from withstand_analyses.wind.hindcast import figures, observed
from withstand_analyses.wind.hindcast.inputs import source_of

_EVALUATIONS_A_CHUNK = 2e8
_MOST_SHOWN = 15


def plan(inputs: Inputs, context: Context) -> Plan:
    installed, place = track_sources.installed(context), Place.of(inputs["site"])
    source = source_of(inputs, context, installed)
    years, inside = _visits(inputs, source)
    passed = [visit for visit in inside if visit.is_passage]
    if not passed:
        raise InputError(
            f"No cyclone of the tracks for {years[0]} to {years[-1]} came within {inputs['radius_km']:g} km of "
            f"{place.name} with a known pressure deficit. Check the position, and the tracks' basin.",
            field="site",
        )
    if "observations" in inputs:
        observed.Station.of(inputs, place.longitude, context)  # a record that cannot serve fails before the work
    evaluations = sum(len(visit.hours) for visit in passed) / inputs["time_step_h"] * (inputs["draws"] + 50)
    state = {
        "years": years,
        "installed": installed,
        "tracks": source.row(place.latitude, place.longitude, TrackChoice.of(inputs)),
        "asked": _find(inputs["storm"], passed, inputs["radius_km"], source) if "storm" in inputs else None,
        "estimated": sum(visit.is_estimated for visit in passed),
        "without_intensity": sum(visit.has_no_intensity for visit in inside),
    }
    return Plan(min(int(evaluations / _EVALUATIONS_A_CHUNK) + 1, len(passed)), state, f"Replaying {len(passed)} storms")


def run_chunk(inputs: Inputs, plan: Plan, index: int, context: Context) -> Parts:
    replay, rows, peaks = _replay(inputs), [], []
    random = np.random.default_rng(np.random.SeedSequence(inputs["seed"], spawn_key=(index,)))
    for visit in _passages(inputs, plan, context)[index :: plan.chunks]:
        series, track = replay.series(visit), visit.path.track
        at, draws = int(np.argmax(series.speed_m_s)), replay.peaks(visit, inputs["draws"], random)
        peaks.append(draws)
        rows.append(
            {"id": track.id, "name": track.name, "year": track.year}
            | {"peak_m_s": round(series.speed_m_s[at], 3), "direction_deg": round(series.direction_deg[at], 1) % 360}
            | {"closest_km": round(series.distance_km.min(), 1), "time_utc": _time(series.hours[at])}
            | {"pressure_deficit_hpa": round(series.deficit_hpa[at], 1)}
            | {"peak_interval_m_s": np.percentile(draws, [2.5, 97.5]).round(3)}
        )
    return {"storms": rows, "peaks": np.array(peaks)}


def merge(inputs: Inputs, plan: Plan, chunks: Chunks, context: Context) -> Result:
    place, years, measured = Place.of(inputs["site"]), plan.state["years"], quantity(inputs["terrain"])
    storms = [row for rows in chunks.each("storms") for row in rows]
    levels = _return_levels(inputs, np.concatenate(list(chunks.each("peaks"))), [row["year"] for row in storms], years)
    storms.sort(key=lambda row: -row["peak_m_s"])
    shown = next(row for row in storms if plan.state["asked"] in (None, row["id"]))
    replay, passed = _replay(inputs), _passages(inputs, plan, context)
    series = replay.series(next(visit for visit in passed if visit.path.track.id == shown["id"]))
    station = observed.Station.of(inputs, place.longitude, context) if "observations" in inputs else None
    beside = station.beside(replay, passed) if station else {}
    for storm in storms:
        storm |= beside.get(storm["id"], {"measured_m_s": None, "modelled_m_s": None})
    seen = [storm for storm in storms if storm["id"] in beside]
    scores = observed.scores(seen)
    columns = {"speed_m_s": series.speed_m_s, "direction_deg": series.direction_deg}
    columns |= {"distance_km": series.distance_km, "pressure_deficit_hpa": series.deficit_hpa}
    outputs = {
        "storms": storms,
        "return_levels": levels,
        "series": [
            {"id": shown["id"], "time_utc": _time(hours)} | {name: round(v[at], 3) for name, v in columns.items()}
            for at, hours in enumerate(series.hours)
        ],
        "scores": scores,
        "tracks": [plan.state["tracks"]],
        "site": {"name": place.name, "latitude": place.latitude, "longitude": place.longitude}
        | {**inputs["terrain"], "averaging_s": AVERAGING_S},
        "peaks": figures.peaks(storms, levels, measured),
        "history": figures.history(series, shown, measured),
        "comparison": figures.comparison(seen, scores[0], measured) if seen else None,
    }
    formats = {"name": "", "year": "d", "id": "", "peak_m_s": ".1f", "peak_interval_m_s": ".1f"}
    formats |= {"direction_deg": ".0f", "closest_km": ".0f"} | ({"measured_m_s": ".1f"} if seen else {})
    return Result(
        outputs,
        f"{len(storms)} {'cyclone' if len(storms) == 1 else 'cyclones'} came within {inputs['radius_km']:g} km of "
        f"{place.name} in the years {years[0]} to {years[-1]}. The strongest there was {figures.called(storms[0])}, "
        f"with {storms[0]['peak_m_s']:.1f} m/s as a {measured}." + (observed.sentence(scores[0]) if seen else ""),
        [
            *([observed.table(scores)] if seen else []),
            display(
                "Return levels",
                levels,
                {"return_period": ",g", "speed_m_s": ".1f", "total_interval_m_s": ".1f", "interval_m_s": ".1f"},
                f"Typhoons only, from {track_sources.named(plan.state['tracks'])}. Intervals are 95%, from resampling "
                "the record's years. The total adds the model's error.",
            ),
            display(
                "The strongest storms",
                storms[:_MOST_SHOWN],
                formats,
                "A storm's interval holds 95% of its peaks over the sizes and shapes that it may have had.",
            ),
        ],
        [*_warnings(inputs, plan, len(storms), levels), *(observed.warnings(station, scores) if station else [])],
        [
            *wind_assumptions(inputs),
            *terrain_assumptions(replay.ground),
            *(station.assumptions if station else []),
            assumed("tracks run straight between fixes, at their mean velocity over six hours."),
        ],
        [
            f"Each of {track_sources.named(plan.state['tracks'])} is moved through the Yan Meng boundary-layer model, "
            "which gives the speed and direction at the site. Best tracks do not give a storm's size or shape: its "
            "listed peak takes the mean for its pressure.",
            f"For return levels, each storm is replayed with {inputs['draws']} draws of size and shape. The R-year "
            f"speed is the one that −ln(1 − 1/R) storms a year exceed, over {len(years)} years.",
            *([observed.METHOD] if station else []),
        ],
        [QUAN, *track_sources.credits([plan.state["tracks"]]), *[maps.CREDIT] * is_mapped(inputs["terrain"])],
        subject=place.name,
    )


def _visits(inputs: Inputs, source: Source) -> tuple[tuple[int, ...], list[Visit]]:
    place, choice = Place.of(inputs["site"]), TrackChoice.of(inputs)
    years, _ = source.years(place.latitude, place.longitude, choice)
    inside = visits(source.tracks, place.latitude, place.longitude, choice.radius_km, years, choice.ambient_hpa)
    return years, list(inside)


def _passages(inputs: Inputs, plan: Plan, context: Context) -> list[Visit]:
    _, inside = _visits(inputs, source_of(inputs, context, plan.state["installed"]))
    return [visit for visit in inside if visit.is_passage]


def _replay(inputs: Inputs) -> hindcast.Replay:
    place = Place.of(inputs["site"])
    wind = WindModel.of(place, inputs["terrain"], inputs["parameters"])
    span = inputs["radius_km"], inputs["time_step_h"]
    return hindcast.Replay(wind.field, place.longitude, *span, wind.size, wind.shape, wind.ground)


def _find(asked: str, passed: Sequence[Visit], radius_km: float, source: Source) -> str:
    """The id of the one storm that `asked` names."""

    def plain(text: str) -> str:
        return "".join(filter(str.isalnum, text.casefold()))

    tracks = [visit.path.track for visit in passed]
    found = [t for t in tracks if plain(t.id) == plain(asked)]
    found = found or [t for t in tracks if plain(asked) in (plain(t.name), plain(f"{t.name}{t.year}"))]
    if len(found) == 1:
        return found[0].id
    if found:
        choices = ", ".join(f"{track.id} ({track.year})" for track in found[:12])
        raise InputError(
            f"{len(found)} storms of that name came near. Add the year, or give an id: {choices}.", field="storm"
        )
    hint = nearest(asked, dict.fromkeys(track.name.lower() or track.id for track in tracks))
    if source.origin == track_sources.BUILT_IN:
        names = [f"{track.name} {track.year}" for track in tracks if track.name]
        hint = f"The built-in tracks name only some well-known storms. Here: {listed(names[::-1])}."
    raise InputError(
        f"None of the storms that came within {radius_km:g} km has that id or name. Give a name with its year, or an "
        f"id from the storms table, such as {tracks[-1].id}. {hint if len(hint) < 300 else ''}".strip(),
        field="storm",
    )


def _return_levels(inputs: Inputs, peaks: Any, storm_years: list[int], years: list[int]) -> list[dict[str, Any]]:
    picks = hindcast.resampled_years(len(years), RESAMPLES, np.random.default_rng(inputs["seed"]))
    speeds, intervals = hindcast.return_levels(peaks, storm_years, years, inputs["return_periods"], picks)
    rows = []
    for period, speed, (low, high) in zip(inputs["return_periods"], speeds.tolist(), intervals.tolist(), strict=True):
        known = speed > 0 and len(peaks) >= FEWEST_PASSAGES and period <= len(years) * inputs["draws"]
        bounds = [round(min(low, speed), 3), round(max(high, speed), 3)]
        rows.append(
            {"return_period": int(period) if period == int(period) else period}
            | {"speed_m_s": round(speed, 3) if known else None, "interval_m_s": bounds if known else None}
            | {"total_interval_m_s": total_interval_m_s(speed, bounds).round(3).tolist() if known else None}
        )
    return rows


def _warnings(inputs: Inputs, plan: Plan, storms: int, levels: list[dict[str, Any]]) -> list[str]:
    state, years = plan.state, len(plan.state["years"])
    said = [
        routine(
            "These speeds are modelled from typhoons only. They are not measurements, and other winds are left out."
        )
    ]
    place = Place.of(inputs["site"])
    said += track_sources.shortfall_warning(state["tracks"], place.latitude, place.longitude)
    said += track_sources.warnings(state["tracks"])
    said += wind_warnings(place, inputs, state["estimated"], state["without_intensity"], storms)
    ground = _replay(inputs).ground
    said += terrain_cautions(ground)
    if ground.gains(np.arange(360)).min() < LEAST_GAIN:
        said.append(
            f"Shelter takes the wind from some directions under {LEAST_GAIN:.0%} of that over uniform ground. A "
            "hindcast gives the best estimate, and no design speed: design-wind holds shelter to that share."
        )
    if storms < FEWEST_PASSAGES:
        return [*said, f"Return levels need at least {FEWEST_PASSAGES} storms. With {storms}, none is given."]
    if any(row["speed_m_s"] is None for row in levels):
        said.append(
            routine("Some return levels are empty: storms come less often than that, or the record is far too short.")
        )
    if max(inputs["return_periods"]) > years:
        said.append(
            routine(
                f"The tracks cover {years} {'year' if years == 1 else 'years'}. Longer return periods rest on the few "
                "strongest storms, and their intervals are too narrow. Use design-wind for them."
            )
        )
    return said


def _time(hours: float) -> str:
    return f"{np.datetime64(round(3600 * hours), 's')}Z"
