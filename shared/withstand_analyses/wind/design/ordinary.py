"""A job's ordinary (synoptic) storms: from a record, a preset or given laws."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from withstand.climate.design import Curve
from withstand.climate.laws import SectorLaws
from withstand.climate.record_check import check_record, single_gumbel_m_s
from withstand.climate.station import FEWEST_PEAKS, FEWEST_YEARS, Cyclones, fit_station, usable
from withstand.errors import InputError
from withstand.extremes.conversion import Measurement, speed_factor
from withstand.extremes.record import StationRecord
from withstand.extremes.sampling import DAYS_A_YEAR, STORM_PERCENTILE, Days
from withstand.extremes.sectors import sector_names
from withstand.extremes.ximis import EXPONENT
from withstand.typhoon.parameters import DEFAULT_RADIUS_KM
from withstand.typhoon.passages import spells_h
from withstand.typhoon.tracks import TrackSet
from withstand.typhoon.wind_field import AVERAGING_S
from withstand_analyses.core.analysis import Context, Inputs, Parts, assumed, restored, routine
from withstand_analyses.core.display import Display, display, facts, listed
from withstand_analyses.wind.common.anemometer import clock_offset_h
from withstand_analyses.wind.common.track_sources import Source
from withstand_analyses.wind.common.typhoon_inputs import Place
from withstand_analyses.wind.design.inputs import lacking_parameters

_CHECK_DAYS, _BLOCK_DAYS, _FEWEST_BLOCKS = 8, (8, 30, 91, 182, 365), 5
_STANDARD = {"height_m": 10, "roughness_m": 0.05, "averaging_s": AVERAGING_S}
_SHORT_RECORD_YEARS = 10


def prepare(inputs: Inputs, context: Context, source: Source | None) -> Parts:
    """The `laws` at the job's height and terrain, their `resampled` ones if any, and what there is to say of them."""
    synoptic, sectors = inputs["synoptic"], inputs["sectors"]
    state: Parts = {"fit": None, "resampled": None, "blocks": None, "warnings": [], "assumptions": [], "sources": []}
    state["assumptions"].append(assumed("ordinary storms are independent from sector to sector, and of typhoons."))
    if "sectors" in synoptic:
        factor = _conversion(inputs, None, state) if "anemometer" in synoptic else 1.0
        columns = ([law[name] for law in synoptic["sectors"]] for name in ("mode_m_s", "dispersion_m_s", "exponent"))
        laws = SectorLaws(*(np.resize(np.array(column, dtype=float), sectors) for column in columns))
        method = "Ordinary storms. Each sector's annual maximum is drawn from its given law, V = (U^w + C^w y)^(1/w)."
        if "anemometer" not in synoptic:
            state["assumptions"].append(
                assumed(
                    "the given laws are of 10-minute means at the job's height, over uniform ground of its roughness."
                )
            )
        return state | {"laws": asdict(laws.scaled(factor)), "factor": factor, "method": method}

    if "record" in synoptic:
        try:
            fit, factor = _from_record(inputs, context, source, state)
        except InputError as error:
            raise InputError(error.reason, field="synoptic.record") from None
    else:
        preset = Place.of(inputs["site"]).preset
        assert preset is not None
        station = preset.station_fit()
        fit, factor = dict(station["fits"][str(sectors)]), _conversion(inputs, None, state)
        state["warnings"].append(routine(station["limits"]))
        state["sources"].append(station["credit"])
    for name in ("laws", "resampled"):
        state[name] = asdict(SectorLaws(**{key: np.array(v) for key, v in fit.pop(name).items()}).scaled(factor))
    state["warnings"] += _warnings(fit, sector_names(sectors), synoptic)
    state["assumptions"] += _assumptions(synoptic)
    method = (
        f"Ordinary storms. The record, {fit['years_observed']:.1f} years of data from {fit['first_year']} to "
        f"{fit['last_year']}, is cut into storms: runs of days above {fit['threshold_m_s']:.1f} m/s. Of these, "
        f"{fit['cyclone_storms']:,} had a tropical cyclone near and are left out. The other {fit['storms']:,} give a "
        "peak in each sector that they touched. XIMIS fits each sector's annual maximum as V = (U^w + C^w y)^(1/w), "
        f"with y a Gumbel variate. Speeds are multiplied by {factor:.3f} for height, terrain and averaging time."
    )
    return state | {"fit": fit, "factor": factor, "method": method}


def _from_record(inputs: Inputs, context: Context, source: Source | None, state: Parts) -> tuple[dict[str, Any], float]:
    synoptic = inputs["synoptic"]
    record = context.dataset(synoptic["record"]).read()
    cyclones, keep_spikes = _cyclones(inputs, context, source, record, state), synoptic["keep_spikes"]
    choices = synoptic.get("threshold_m_s"), keep_spikes, synoptic.get("exponent", EXPONENT), inputs["seed"]
    fit, factor = fit_station(record, inputs["sectors"], cyclones, *choices), _conversion(inputs, record, state)
    day, used, _ = usable(record, cyclones, keep_spikes)
    days = Days.of(day[used], factor * record.speed_m_s[used])
    state["blocks"] = {str(length): _block_maxima(days, length) for length in _BLOCK_DAYS}
    return fit.to_dict(), factor


def _block_maxima(days: Days, length: int) -> NDArray[np.float64]:
    """Of the blocks that have data for at least half their days."""
    peaks, filled = days.block_peaks(length), np.bincount((days.day - days.day[0]) // length)
    return peaks.speed_m_s[2 * filled[(peaks.day - days.day[0]) // length] >= length]


def _cyclones(
    inputs: Inputs, context: Context, source: Source | None, record: StationRecord, state: Parts
) -> Cyclones | None:
    synoptic, typhoon = inputs["synoptic"], inputs["typhoon"] or {}
    place = Place.of(inputs["site"]) if "site" in inputs else None
    tracks = context.dataset(synoptic["tracks"]).read() if "tracks" in synoptic else _serving(source, record)
    if place and tracks:
        radius_km = typhoon.get("radius_km", DEFAULT_RADIUS_KM)
        spells, years = spells_h(tracks, place.latitude, place.longitude, radius_km), tracks.years
    elif place and place.preset:
        spells, years, radius_km = place.preset.spells_h(), place.preset.model().years, DEFAULT_RADIUS_KM
    else:
        twice = ", and are counted twice" if source or (typhoon and not lacking_parameters(typhoon)) else ""
        state["warnings"].append(
            "With no tracks for its years, any tropical cyclones in the record stay among the ordinary "
            f"storms{twice}. Where there are some, give best tracks that cover those years."
        )
        return None
    if len(spells) == 0:
        state["warnings"].append("No cyclone of the tracks came near, so no storm was left out. Check their basin.")
    offset_h, said = clock_offset_h(synoptic.get("utc_offset_h"), record, place.longitude)
    state["assumptions"] += said
    state["assumptions"].append(
        assumed(f"a storm is left out if a cyclone was within {radius_km:g} km on any of its days.")
    )
    return Cyclones(spells, years, offset_h)


def _serving(source: Source | None, record: StationRecord) -> TrackSet | None:
    """The typhoons' tracks. Unless the user chose them, not if they would cost the record half of its years."""
    if source is None or source.origin == "request":
        return source.tracks if source else None
    years = np.unique(record.time.astype("datetime64[Y]")).astype(int) + 1970
    return source.tracks if np.isin(years, source.tracks.years).sum() > max(len(years) / 2, FEWEST_YEARS) else None


def _conversion(inputs: Inputs, record: StationRecord | None, state: Parts) -> float:
    stated = {"averaging_s": record.averaging_s} if record and record.averaging_s else {}
    stated |= inputs["synoptic"].get("anemometer", {})
    anemometer = _STANDARD | stated
    words = {"height_m": "a height of 10 m", "roughness_m": "a roughness of 0.05 m", "averaging_s": "10-minute means"}
    if unknown := [text for name, text in words.items() if name not in stated]:
        state["assumptions"].append(assumed(f"the anemometer has {listed(unknown)}."))
        if record:
            state["warnings"].append(
                f"The anemometer is taken to have {listed(unknown)}. If it has not, describe it: gusts taken for "
                "means overstate the speeds by about 40%."
            )
    terrain = inputs["terrain"]
    factor = speed_factor(
        Measurement(**anemometer), Measurement(terrain["height_m"], AVERAGING_S, terrain["roughness_m"])
    )
    if factor != 1:
        state["assumptions"].append(
            restored("conversion by Eurocode 1's profile for height and terrain, and Simiu and Scanlan's gust factors.")
        )
    return factor


def _warnings(fit: Mapping[str, Any], names: Sequence[str], synoptic: Mapping[str, Any]) -> Iterator[str]:
    if thin := [
        f"{name} ({n})"
        for name, n, is_thin in zip(names, fit["peaks"], fit["borrows_dispersion"], strict=True)
        if is_thin
    ]:
        yield routine(
            f"Few ordinary storms touched {', '.join(thin)}. Those sectors take their dispersion from all directions."
        )
    if "record" in synoptic and (spikes := fit["spikes"]):
        keep_spikes = synoptic["keep_spikes"]
        worst = max(spikes, key=lambda spike: spike["speed_m_s"])
        yield (
            f"Days of the record that look like faults were {'kept' if keep_spikes else 'left out'}: {len(spikes)}, "
            f"the highest {worst['speed_m_s']:.1f} m/s on {worst['date']}."
            + ("" if keep_spikes else " If they were real storms, choose to keep spikes.")
        )
    if years := fit["years_left_out"]:
        shown = (
            ", ".join(map(str, years)) if len(years) <= 6 else f"{len(years)} years between {years[0]} and {years[-1]}"
        )
        yield routine(f"Years of the record that the tracks do not cover were left out: {shown}.")
    if count := fit["strong_storms_without_direction"]:
        yield (
            f"{count} of the strongest ordinary storms have no direction at their peak. Those peaks are left out, "
            "which lowers the speeds."
        )
    if fit["years_observed"] < _SHORT_RECORD_YEARS:
        yield f"The record has only {fit['years_observed']:.1f} years of data. Its intervals are likely too narrow."


def _assumptions(synoptic: Mapping[str, Any]) -> Iterator[str]:
    yield restored("the XIMIS fit, with its plotting positions and weights.")
    yield assumed(
        f"XIMIS uses w = {synoptic.get('exponent', EXPONENT):g} and each sector's top peaks, one for each year "
        f"observed. A sector with fewer than that, or than {FEWEST_PEAKS}, takes its dispersion from all directions."
    )
    if "threshold_m_s" not in synoptic:
        yield assumed(f"a storm is a run of days above the {STORM_PERCENTILE}th percentile of daily maxima.")
    yield assumed(
        "a spike is a day above the 99th percentile and over 2.5 times both neighbours, with no gust as high."
    )
    yield assumed("the station has the same ordinary storms as the site.")


def described(state: Parts, names: Sequence[str]) -> dict[str, Any]:
    """The `synoptic_model` output. Its laws are at the job's height, over uniform ground of its roughness."""
    fit = dict(state["fit"] or {})
    columns = {name: np.round(values, 4).tolist() for name, values in state["laws"].items()}
    columns |= {name: fit.pop(name) for name in ("peaks", "borrows_dispersion") if name in fit}
    rows = [{"sector": name} | {key: values[at] for key, values in columns.items()} for at, name in enumerate(names)]
    return {"sectors": rows, "conversion_factor": state["factor"], **fit}


def record_check(state: Parts, curve: Curve, return_periods: Sequence[float]) -> dict[str, Any] | None:
    if state["blocks"] is None:
        return None
    check = check_record(state["blocks"][str(_CHECK_DAYS)], DAYS_A_YEAR / _CHECK_DAYS, curve)
    columns = check.speeds_m_s.round(3), check.return_periods, check.bounds_m_s.round(3), check.inside
    return {
        "block_days": _CHECK_DAYS,
        "observations": len(check.speeds_m_s),
        "inside": int(check.inside.sum()),
        "points": [
            dict(zip(("speed_m_s", "return_period", "interval_m_s", "inside"), point, strict=True))
            for point in zip(*(column.tolist() for column in columns), strict=True)
        ],
        "single_gumbel": [
            {"block_days": int(days), "return_periods": return_periods}
            | {"speeds_m_s": single_gumbel_m_s(maxima, DAYS_A_YEAR / int(days), return_periods).round(3).tolist()}
            for days, maxima in state["blocks"].items()
            if len(maxima) >= _FEWEST_BLOCKS
        ],
    }


def tables(model: Mapping[str, Any], check: Mapping[str, Any] | None) -> list[Display]:
    formats = {"sector": "", "mode_m_s": ".2f", "dispersion_m_s": ".2f", "exponent": "g"}
    formats |= {"peaks": "d"} if "peaks" in model["sectors"][0] else {}
    note = "Over uniform ground. A negative mode U stands for −|U|^w: most years bring no storm from there."
    negative = any(row["mode_m_s"] < 0 for row in model["sectors"])
    shown = [
        display("Ordinary storms by sector", model["sectors"], formats, note if negative else note.partition(" A")[0])
    ]
    if model.get("spikes"):
        shown.append(display("Suspect spikes", model["spikes"][:50], {"date": "", "speed_m_s": ".1f"}, "As measured."))
    if check:
        counts = {"highest_8-day_maxima_compared": check["observations"], "inside_the_95%_bounds": check["inside"]}
        shown.append(facts("The simulation against the record", counts, "Typhoons are included in both."))
    if check and check["single_gumbel"]:
        columns = [f"{period:,g} years (m/s)" for period in check["single_gumbel"][0]["return_periods"][:8]]
        rows = [[str(r["block_days"]), *(f"{v:.1f}" for v in r["speeds_m_s"][:8])] for r in check["single_gumbel"]]
        note = (
            "For comparison only. With two kinds of storm in one fit, the answer drifts with the length of the block."
        )
        shown.append(Display("One Gumbel fit to the unseparated record", ["Block (days)", *columns], rows, note))
    return shown
