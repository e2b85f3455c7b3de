"""A job's typhoon climate: from tracks, a preset or given laws."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from withstand.climate.resampling import RESAMPLES
from withstand.errors import InputError
from withstand.terrain.ground import Ground
from withstand.typhoon import hindcast, warming
from withstand.typhoon.basins import basin_of
from withstand.typhoon.crossing import Circle
from withstand.typhoon.governing import Strength, strength_of
from withstand.typhoon.model import TooFewPassages, TyphoonModel
from withstand.typhoon.parameters import DEFAULT_RADIUS_KM, Filling, Perturbation
from withstand.typhoon.passages import visits
from withstand.typhoon.simulation import Simulation
from withstand.typhoon.tracks import TrackSet
from withstand.typhoon.world_tracks import NOTABLE_SHORTFALL
from withstand_analyses.core.analysis import Context, Inputs, Parts
from withstand_analyses.wind.common.terrain_inputs import TerrainSchema, ground_of
from withstand_analyses.wind.common.track_sources import (
    Row,
    Source,
    Sources,
    TrackChoice,
    built_in,
    installed,
    tracks_row,
)
from withstand_analyses.wind.common.typhoon_inputs import Place, WindModel, WindParameters, with_basin_defaults
from withstand_analyses.wind.design.inputs import LAW_RANGES, lacking_parameters
from withstand_analyses.wind.design.storm_tracks import storm_tracks

_HINDCAST_PERIODS, _HINDCAST_DRAWS = (10, 50, 100), 100
_HINDCAST_AGREES, _EQUATORIAL = 0.1, 7


def prepare(inputs: Inputs, context: Context, source: Source | None) -> Parts | None:
    """The fitted `model`, its `tracks`, the `hindcast` to check it by (any may be None), and the storms' `strength`.

    None where too few cyclones come, the request named no tracks, and ordinary storms can answer alone.
    """
    place = Place.of(inputs["site"])
    try:
        model, tracks, levels = _fitted(inputs, place, source)
    except TooFewPassages as error:
        if source is None or source.origin == "request":
            advice = (
                "Check the position and the tracks' basin, use more years, or switch typhoons off and give a "
                "station's record."
            )
            raise InputError(f"{error.reason} {advice}", field="site") from None
        if _has_storms(inputs, place, context):
            raise InputError(f"{error.reason} Use more years, or a wider radius.", field="typhoon") from None
        if inputs["synoptic"]:
            return None
        raise InputError(_out_of_reach(place, error), field="site") from None
    except InputError as error:
        raise InputError(error.reason, field=error.field or "typhoon") from None
    strength = strength_of(simulation_of(inputs, model))
    state = {"model": model and model.to_dict(), "tracks": tracks, "hindcast": levels, "strength": asdict(strength)}
    state["storm_tracks"] = storm_tracks(source or built_in(), place, TrackChoice.of(inputs["typhoon"]), model)
    return state | {"built_in_m_s": stronger_built_in_m_s(inputs, source, strength)}


def stronger_built_in_m_s(inputs: Inputs, source: Source | None, strength: Strength) -> float | None:
    """Where the operator's tracks give notably less than the built-in ones: the 50-year speed of those."""
    if source is None or source.origin != "operator":
        return None
    place = Place.of(inputs["site"])
    try:
        model = built_in().model(place.latitude, place.longitude, TrackChoice.of(inputs["typhoon"]))
    except InputError:
        return None
    speed = strength_of(simulation_of(inputs, model)).speed_m_s
    return speed if strength.speed_m_s < (1 - NOTABLE_SHORTFALL) * speed else None


def _has_storms(inputs: Inputs, place: Place, context: Context) -> bool:
    """With every year and the usual circle. If so, it is the request that has too few cyclones, and not the site."""
    usual = replace(TrackChoice.of(inputs["typhoon"]), radius_km=DEFAULT_RADIUS_KM, first_year=None, last_year=None)
    try:
        position = place.latitude, place.longitude
        Sources(context, None, installed(context)).at(*position, usual).model(*position, usual)
    except TooFewPassages:
        return False
    return True


def source_of(inputs: Inputs, context: Context) -> Source | None:
    """None for a preset with its own storms, or a climate that is wholly given."""
    typhoon, place = inputs["typhoon"], Place.of(inputs["site"])
    if "tracks" not in typhoon and (place.preset or not lacking_parameters(typhoon)):
        return None
    sources = Sources(context, typhoon.get("tracks"), installed(context))
    return sources.at(place.latitude, place.longitude, TrackChoice.of(typhoon))


def _fitted(inputs: Inputs, place: Place, source: Source | None) -> tuple[TyphoonModel | None, Row | None, Any]:
    typhoon, position = inputs["typhoon"], (place.latitude, place.longitude)
    choice = TrackChoice.of(typhoon)
    if source:
        model, ground = source.model(*position, choice), ground_of(inputs["terrain"], *position)
        gains = () if ground.is_uniform else tuple(ground.design_gains(inputs["sectors"]).tolist())
        levels = hindcast_rows(source.tracks, simulation_of(inputs, model), choice.ambient_hpa, inputs["seed"], gains)
        return model, source.row(*position, choice), levels
    if not lacking_parameters(typhoon):
        return None, None, None
    assert place.preset is not None
    whole = place.preset.model()
    model = whole.narrowed(choice.radius_km, choice.first_year, choice.last_year)
    as_fitted = inputs["terrain"] == TerrainSchema().load({}) and len(model.passages) == len(whole.passages)
    defaults = with_basin_defaults(WindParameters().load({}), place)
    as_fitted &= all(typhoon["parameters"][name] == value for name, value in defaults.items())
    return model, tracks_row("preset", "CMA", model.years, *position), place.preset.hindcast() if as_fitted else None


def _out_of_reach(place: Place, error: TooFewPassages) -> str:
    why = " They need the Earth's spin, and so seldom form or go near the equator." * (
        abs(place.latitude) < _EQUATORIAL
    )
    return (
        f"Tropical cyclones hardly reach {place.name}, so they give no design speed there.{why} {error.reason} Other "
        "winds govern: give a station's record of ordinary storms, or fit that record alone with the station "
        "analysis."
    )


def simulation_of(inputs: Inputs, model: TyphoonModel | None) -> Simulation:
    typhoon, place = inputs["typhoon"], Place.of(inputs["site"])
    parameters = typhoon["parameters"]
    fitted_filling = model.filling if model else Filling()
    wind = WindModel.of(place, inputs["terrain"], parameters)
    return Simulation(
        wind.field,
        Circle.around(place.latitude, place.longitude, typhoon["radius_km"]),
        parameters.get("rate_per_year", model.rate_per_year if model else None),
        model,
        typhoon["sampling"],
        {name: parameters[name] for name in LAW_RANGES if name in parameters},
        typhoon["time_step_h"],
        Filling(**parameters["filling"]) if "filling" in parameters else fitted_filling,
        wind.size,
        wind.shape,
        Perturbation(**parameters["perturbation"]),
        warming.changes(basin_of(place.latitude, place.longitude), typhoon.get("warming_c", 0))[1],
    )


def hindcast_rows(
    tracks: TrackSet, simulation: Simulation, ambient_hpa: float, seed: int, gains: Sequence[float] = ()
) -> list[dict[str, Any]]:
    """Return levels of the tracks that the simulation was fitted to, with the same `gains` by sector."""
    model, random = simulation.model, np.random.default_rng(seed)
    assert model is not None
    inside = visits(tracks, model.latitude, model.longitude, model.radius_km, model.years, ambient_hpa)
    # Only all-direction speeds are compared, and those need no finer step.
    step_h = max(simulation.step_h, 0.1)
    replay = hindcast.Replay(
        simulation.field,
        model.longitude,
        model.radius_km,
        step_h,
        simulation.size,
        simulation.shape,
        Ground(speed_up=gains),
    )
    peaks = np.array([replay.peaks(visit, _HINDCAST_DRAWS, random) for visit in inside if visit.is_passage])
    periods = [period for period in _HINDCAST_PERIODS if period <= max(2 * len(model.years), 10)]
    picks = hindcast.resampled_years(len(model.years), RESAMPLES, random)
    speeds, intervals = hindcast.return_levels(peaks, model.passages.year.tolist(), model.years, periods, picks)
    return [
        {"return_period": period, "hindcast_m_s": round(float(speed), 2), "interval_m_s": bounds.round(2).tolist()}
        for period, speed, bounds in zip(periods, speeds, intervals, strict=True)
    ]


def compared(row: dict[str, Any], simulated_m_s: float) -> dict[str, Any]:
    """They agree if the simulation is within 10% of the hindcast, or inside its interval."""
    speed, (low, high) = row["hindcast_m_s"], row["interval_m_s"]
    agrees = abs(simulated_m_s - speed) <= _HINDCAST_AGREES * speed or low <= simulated_m_s <= high
    return row | {"simulated_m_s": round(simulated_m_s, 2), "agrees": agrees}


def described(simulation: Simulation, strength: Strength) -> dict[str, Any]:
    """The `typhoon_model` output."""
    model = simulation.model
    laws = simulation.key_laws if simulation.sampling == "independent" else simulation.laws
    stages = model.passages.extratropical if model else None
    return {
        "passages": len(model.passages) if model else None,
        "rate_per_year": simulation.rate_per_year,
        "first_year": model.years[0] if model else None,
        "last_year": model.years[-1] if model else None,
        "record_years": len(model.years) if model else None,
        "radius_km": simulation.circle.radius_km,
        "sampling": simulation.sampling,
        "time_step_h": simulation.step_h,
        "filling": asdict(simulation.filling),
        "landfalls": model.landfalls if model else None,
        "pressure_estimated_from_wind": model.estimated_from_wind if model else None,
        "dropped_without_intensity": model.without_intensity if model else None,
        "distributions": {name: {k: v for k, v in law.items() if k != "values"} for name, law in laws.items()},
        "extratropical_passages": None if stages is None else int(stages.sum()),
        "extratropical_share": None if stages is None else round(strength.extratropical_share, 3),
    }
