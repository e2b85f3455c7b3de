"""A map from stations.

The first chunks reduce each record to its annual maxima and its tail. Once the region's tail is known, further chunks
find each station's speeds and their intervals. The merge draws the surface.
"""

from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np

from withstand.errors import DataLost, InputError
from withstand.extremes import annual, bootstrap, regional
from withstand.extremes.laws import Law
from withstand.extremes.methods import FEWEST_MAXIMA
from withstand.geo.sphere import wrap_longitude
from withstand.surfaces.lattice import Floats, Lattice
from withstand.surfaces.shepard import REACH, Shepard
from withstand_analyses.common.sources import THAI_WIND_MAP
from withstand_analyses.core.analysis import Chunks, Context, Inputs, Parts, Plan, assumed, routine
from withstand_analyses.core.display import display, listed
from withstand_analyses.wind.common import anemometer
from withstand_analyses.wind.map.inputs import FEWEST_STATIONS, common_code, lattice_of, measurements
from withstand_analyses.wind.map.results import Mapped
from withstand_analyses.wind.station import samples, statements

_STATIONS_A_CHUNK, _USUAL_NODES = 4, 20_000
_RESAMPLED_YEARS_A_CHUNK = 10_000  # about a second


def plan(inputs: Inputs) -> Plan:
    return Plan(-(-len(inputs["stations"]) // _STATIONS_A_CHUNK), message="Reading the stations")


def run_chunk(inputs: Inputs, plan: Plan, index: int, context: Context) -> Parts:
    if plan.state:
        return {"points": _resampled(inputs, plan.state, index - plan.state["first_chunk"])}
    chosen = inputs["stations"][index * _STATIONS_A_CHUNK : (index + 1) * _STATIONS_A_CHUNK]
    return {"stations": [_reduced(station, inputs, context) for station in chosen]}


def _reduced(station: Inputs, inputs: Inputs, context: Context) -> Parts:
    if "mean" in station:
        mean, sd = anemometer.to_m_s([station["mean"], station["sd"]], inputs["unit"], "stations")
        return {"years": station["years"], "mean": mean, "sd": sd, "tail": None, "highest": 0, "spikes": 0}
    if "record" in station:
        try:
            sample = samples.Sampler(context.dataset(station["record"]).read(), inputs).all_directions("blocks")
        except DataLost:
            raise
        except InputError as error:
            return {"fault": error.reason}
    else:
        sample = samples.typed(anemometer.to_m_s(station["annual_maxima"], inputs["unit"], "stations"))
    maxima, tail = sample["maxima"], samples.tail_of(sample)
    if len(maxima) < FEWEST_MAXIMA:
        return {"fault": f"It has {len(maxima)} complete years, and {FEWEST_MAXIMA} are needed."}
    if np.ptp(maxima) < 1e-6:
        return {"fault": "Its annual maxima are all the same."}
    moments = {"years": len(maxima), "mean": float(maxima.mean()), "sd": float(maxima.std(ddof=1))}
    return moments | {"tail": tail and asdict(tail), "highest": float(maxima.max()), "spikes": len(sample["spikes"])}


def extend_plan(inputs: Inputs, plan: Plan, chunks: Chunks, context: Context) -> Plan | None:
    """Settles which stations count, and shares them out by their years, which is what resampling costs."""
    if plan.state:
        return None
    measured = measurements(inputs, context)
    reduced = [station for part in chunks.each("stations") for station in part]
    everyone = [
        given | own | {"name": given.get("name", given.get("id", f"Station {index + 1}")), "measured": measured[index]}
        for index, (given, own) in enumerate(zip(inputs["stations"], reduced, strict=True))
    ]
    firsts: dict[str, Parts] = {}
    for station, own in zip(everyone, reduced, strict=True):  # a copy would predict its twin, and hide the map's error
        if (first := firsts.setdefault(f"{station['latitude']} {station['longitude']} {own}", station)) is not station:
            station["fault"] = f"It is listed twice: it repeats the position and the values of {first['name']}."
    stations = [station for station in everyone if "fault" not in station]
    faults = [f"{station['name']} is left out. {station['fault']}" for station in everyone if "fault" in station]
    if len(stations) < FEWEST_STATIONS:
        raise InputError(f"A map needs {FEWEST_STATIONS} usable stations. {' '.join(faults[:3])}", field="stations")
    for station in stations:
        station.pop("annual_maxima", None)  # every further step reads the plan
    batch_of_station = np.cumsum([station["years"] for station in stations]) // _RESAMPLED_YEARS_A_CHUNK
    batch_starts = np.unique(batch_of_station, return_index=True)[1].tolist()
    state = {
        "stations": stations,
        "faults": faults,
        "code": common_code(inputs, measured),
        "first_measured": measured[0],
        "first_chunk": plan.chunks,
        "batch_edges": [*batch_starts, len(stations)],
    }
    return Plan(plan.chunks + len(batch_starts), state, "Finding the stations' speeds")


def _resampled(inputs: Inputs, state: Parts, batch: int) -> list[list[Parts]]:
    """For each station of the batch, its point at each return period."""
    stations = state["stations"]
    start, end = state["batch_edges"][batch : batch + 2]
    tail = _regional_tail(inputs, stations)[0]
    # The stations draw from one stream in turn, one number for each year of each resample.
    stream = np.random.PCG64(inputs["seed"])
    stream.advance(bootstrap.RESAMPLES * sum(station["years"] for station in stations[:start]))
    random = np.random.Generator(stream)
    return [_points(station, inputs, tail, state["code"], random) for station in stations[start:end]]


def maps(inputs: Inputs, plan: Plan, chunks: Chunks) -> dict[float, Mapped]:
    """By return period."""
    batches = range(plan.state["first_chunk"], plan.chunks)
    by_station = [points for index in batches for points in chunks.get(index, "points")]
    by_period = [list(points) for points in zip(*by_station, strict=True)]
    latitude = np.array([point["latitude"] for point in by_period[0]])
    longitude = np.array([point["longitude"] for point in by_period[0]])
    speeds = np.array([[point["speed_m_s"] for point in points] for points in by_period])
    reach_km = inputs["max_distance_km"]
    surface = Shepard(latitude, longitude, speeds, reach_km, inputs["distance_power"])
    lattice = (
        lattice_of(inputs["grid"]) if "grid" in inputs else Lattice.around(latitude, longitude, reach_km, _USUAL_NODES)
    )
    values = surface.at(*lattice.nodes())
    if np.isnan(values).all():
        raise InputError(f"No node of the grid is within {reach_km:g} km of a station.", field="grid")
    errors = surface.left_out() - speeds
    return {
        period: _mapped(inputs, plan.state, lattice, values[at], by_period[at], errors[at])
        for at, period in enumerate(inputs["return_periods"])
    }


def _mapped(
    inputs: Inputs, state: Parts, lattice: Lattice, values: Floats, points: list[Parts], errors: Floats
) -> Mapped:
    stations = state["stations"]
    code = state["code"]
    reach_km = inputs["max_distance_km"]
    tail, estimate, reason = _regional_tail(inputs, stations)
    speed = np.array([point["speed_m_s"] for point in points])
    for point, error in zip(points, errors.tolist(), strict=True):
        point["leave_one_out_error_m_s"] = None if np.isnan(error) else error
    about = {
        "method": "inverse distance weighting",
        "stations": len(points),
        "max_distance_km": reach_km,
        "law": regional.family(tail),
        "tail_parameter": tail,
        "estimated_tail": estimate and estimate.value,
        "estimated_tail_sd": estimate and estimate.sd,
    } | _skill(errors, speed)
    formats = {
        "name": "",
        "latitude": ".3f",
        "longitude": ".3f",
        "years": "",
        "speed_m_s": ".1f",
        "interval_m_s": ".1f",
    }
    note = "The 95% intervals take the region's tail parameter as known."
    return Mapped(
        lattice,
        values,
        points,
        anemometer.CODE_QUANTITY[code] if code else anemometer.quantity(state["first_measured"]),
        about,
        state["faults"] + _warnings(inputs, stations, points, about, code),
        _assumptions(inputs, tail, estimate, code),
        [
            f"{reason} The {regional.family(tail)} law was fitted to each station's annual maxima by moments.",
            f"The surface is a mean of the stations, weighted by (1/d - 1/{REACH * reach_km:g} km) to the power "
            f"{inputs['distance_power']:g} at distance d. It passes through each station. The leave-one-out error "
            "compares each station with the map made without it, where that map has a value.",
        ],
        [THAI_WIND_MAP],
        [display("Stations", points, formats | {"leave_one_out_error_m_s": "+.1f"}, note)],
    )


def _regional_tail(inputs: Inputs, stations: list[Parts]) -> tuple[float, regional.Tail | None, str]:
    if "tail_parameter" in inputs:
        return inputs["tail_parameter"], None, f"The region's tail parameter was given as {inputs['tail_parameter']:g}."
    if tails := [regional.Tail(**station["tail"]) for station in stations if station["tail"]]:
        found = regional.regional_tail(tails)
        reason = (
            f"The tail parameter, from {found.source}, is {found.value:.3f} with a standard error of {found.sd:.3f}."
        )
        return found.chosen(inputs["tail_standard_errors"]), found, reason
    return 0.0, None, "No station has the data to estimate a tail parameter from."


def _points(
    station: Parts, inputs: Inputs, tail: float, code: str | None, random: np.random.Generator
) -> list[dict[str, Any]]:
    law = annual.from_moments(station["mean"], station["sd"], tail)
    laws = bootstrap.of_maxima(law, partial(annual.moments, tail=tail), station["years"], bootstrap.RESAMPLES, random)
    factor = anemometer.code_factor(station["measured"], code, inputs) if code else 1.0
    return [_point(station, law, laws, np.array([period]), factor) for period in inputs["return_periods"]]


def _point(station: Parts, law: Law, laws: Law, period: Floats, factor: float) -> dict[str, Any]:
    speed = law.return_levels(period)
    return {
        "id": station.get("id"),
        "name": station["name"],
        "latitude": station["latitude"],
        "longitude": round(float(wrap_longitude(station["longitude"])), 8),
        "years": station["years"],
        "speed_m_s": float(speed[0] * factor),
        "interval_m_s": (bootstrap.interval(laws, period, speed)[0] * factor).tolist(),
        "measured_m_s": float(speed[0]),
        "upper_bound_measured_m_s": law.upper_bound,
        "own_tail_parameter": station["tail"] and station["tail"]["value"],
        "suspect_spikes": station["spikes"],
    }


def _skill(errors: Floats, speed: Floats) -> dict[str, Any]:
    """Beside the surface's error, that of using the mean of all the other stations."""
    tested = np.isfinite(errors)
    of_mean = (speed.sum() - speed) / (len(speed) - 1) - speed
    found = {
        "leave_one_out_rms_m_s": lambda: np.sqrt(np.mean(errors[tested] ** 2)),
        "leave_one_out_bias_m_s": lambda: errors[tested].mean(),
        "regional_mean_rms_m_s": lambda: np.sqrt(np.mean(of_mean[tested] ** 2)),
    }
    skill = {name: float(value()) if tested.any() else None for name, value in found.items()}
    return skill | {"leave_one_out_stations": int(tested.sum())}


def _warnings(inputs: Inputs, stations: list[Parts], points: list[Parts], about: Parts, code: str | None) -> list[str]:
    warnings = [
        "Station records hold few tropical cyclones or none, so this is no design map for a typhoon coast. It takes no "
        "account of hills or shores between the stations, and is no licence to design below a national code."
    ]
    if code and "code" not in inputs:
        warnings.append(
            routine(f"The anemometers differ, so all speeds were brought to the {anemometer.CODE_QUANTITY[code]}.")
        )
    if not code and None in stations[0]["measured"].values():
        warnings.append("The anemometers are not fully described. The map takes all speeds to be measured alike.")
    if "tail_parameter" not in inputs and about["estimated_tail"] is None:
        warnings.append(
            "No tail parameter could be estimated, so the Gumbel law is used. Give the region's if you know it."
        )
    if about["leave_one_out_rms_m_s"] is None:
        warnings.append(
            "No station has another within the greatest distance allowed, so the surface's error is unknown."
        )
    elif about["leave_one_out_rms_m_s"] >= about["regional_mean_rms_m_s"]:
        warnings.append(
            f"The surface predicts a left-out station no better (error {about['leave_one_out_rms_m_s']:.1f} m/s) than "
            f"the mean of the others does ({about['regional_mean_rms_m_s']:.1f} m/s). Its local detail is not reliable."
        )
    groups = {
        routine("Stations with under 20 years"): [
            s["name"] for s in stations if s["years"] < statements.SHORT_RECORD_YEARS
        ],
        f"Stations with suspect spikes, which were {'kept' if inputs['keep_spikes'] else 'left out'}": [
            s["name"] for s in stations if s["spikes"]
        ],
        "Stations whose record exceeds the upper bound of their law, so that their speeds are too low": [
            s["name"]
            for s, p in zip(stations, points, strict=True)
            if s["highest"] > (p["upper_bound_measured_m_s"] or 1e9)
        ],
    }
    return warnings + [f"{what}: {listed(names)}." for what, names in groups.items() if names]


def _assumptions(inputs: Inputs, tail: float, estimate: regional.Tail | None, code: str | None) -> list[str]:
    found = [
        assumed("one tail parameter holds for every station."),
        assumed(
            f"speeds between stations follow inverse distance to the power {inputs['distance_power']:g}, up to "
            f"{inputs['max_distance_km']:g} km from the nearest."
        ),
    ]
    if estimate:
        found.append(assumed(f"a tail within {inputs['tail_standard_errors']:g} standard errors of zero is zero."))
    if any("record" in station for station in inputs["stations"]):
        found += [
            statements.SPIKE_RULE,
            assumed(f"an annual maximum needs data for {inputs['least_coverage']:.0%} of its year."),
        ]
    of_code = anemometer.code_assumptions(code, inputs.get("code_roughness_m")) if code else []
    return [*found, *[statements.BY_MOMENTS] * bool(tail), *of_code]
