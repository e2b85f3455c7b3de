"""What a job's report says in words: warnings, assumptions, method and sources."""

from collections.abc import Iterator, Mapping
from typing import Any

from withstand.climate.presets import TRACKS_CREDIT
from withstand.climate.resampling import RESAMPLES
from withstand.extremes.conversion import from_standard
from withstand.terrain import maps
from withstand.terrain.ground import LEAST_GAIN
from withstand.typhoon.governing import Strength
from withstand.typhoon.model_error import FACTORS
from withstand.typhoon.parameters import DEEPEST_HPA, DEFAULT_TIME_STEP_H, FASTEST_M_S, SLOWEST_M_S
from withstand.typhoon.simulation import Simulation
from withstand_analyses.common.sources import QUAN
from withstand_analyses.core.analysis import Inputs, Parts, assumed, routine
from withstand_analyses.core.display import listed
from withstand_analyses.wind.common import track_sources, warming
from withstand_analyses.wind.common.anemometer import code_assumptions
from withstand_analyses.wind.common.terrain_inputs import (
    is_mapped,
    terrain_assumptions,
    terrain_cautions,
)
from withstand_analyses.wind.common.typhoon_inputs import WEAK_RULE, Place, wind_assumptions, wind_warnings
from withstand_analyses.wind.design import codes
from withstand_analyses.wind.design.inputs import ONCE_A_YEAR
from withstand_analyses.wind.design.job import site_ground
from withstand_analyses.wind.design.merging import Answer

_YEARS_A_PERIOD = 1000
_SHORT_RECORD_YEARS, _FEW_PASSAGES, _PERIODS_A_RECORD = 30, 30, 10
_UNDER_ANY_CODE_M_S, _UNHEARD_OF_M_S, _NOTABLE_SHARE = 18, 100, 0.25
_HIGHEST_POINTS, _FEW_SECTORS = 10, 8


def warnings(inputs: Inputs, state: Parts, found: Answer, outputs: Mapping[str, Any]) -> list[str]:
    under, other_winds = list(codes.warnings(outputs["code_check"])), list(_about_other_winds(inputs, state))
    said = under + other_winds if found.design_speeds[0]["is_design_speed"] else other_winds + under
    said += warming.warnings(outputs["warming"])
    for row in outputs["tracks"]:
        place = Place.of(inputs["site"])
        said += [*track_sources.shortfall_warning(row, place.latitude, place.longitude), *track_sources.warnings(row)]
        if built_in_m_s := state["typhoon"]["built_in_m_s"]:
            said.append(
                "The operator's tracks give less here than the built-in ones: "
                f"{state['typhoon']['strength']['speed_m_s']:.1f} m/s against {built_in_m_s:.1f}, for 50 years at 10 "
                "m over open country. Their older years may understate the storms: try a later first year."
            )
    said += _about_the_answer(inputs, found)
    said += _about_the_ground(inputs, outputs["surroundings"] or [], bool(state["typhoon"]))
    if simulation := found.climate.typhoon:
        said += _about_typhoons(inputs, simulation, outputs["hindcast_check"] or [])
    if state["synoptic"]:
        said += state["synoptic"]["warnings"]
    if check := outputs["record_check"]:
        said += _about_the_record(check)
    return said


def _about_the_ground(inputs: Inputs, rows: list[dict[str, Any]], cyclones: bool) -> Iterator[str]:
    flags = site_ground(inputs).is_held(inputs["sectors"], cyclones)
    if held := [row["sector"] for row, flag in zip(rows, flags, strict=False) if flag]:
        where = "in every direction" if len(held) == len(rows) else f"for wind from {listed(held, 16)}"
        yield routine(floor_warning(where))
    if rows and len(rows) < _FEW_SECTORS:
        yield routine(
            "Each sector takes the most exposed direction within it. With so few sectors, that may overstate speeds."
        )
    yield from terrain_cautions(site_ground(inputs))


def floor_warning(where: str) -> str:
    return (
        f"Shelter is held to {LEAST_GAIN:.0%} of the speed without it, {where}. If the ground is rougher in every "
        "direction, give that as the site's roughness."
    )


def _about_the_record(check: Mapping[str, Any]) -> Iterator[str]:
    highest = check["points"][-_HIGHEST_POINTS:]
    above = sum(point["speed_m_s"] > point["interval_m_s"][1] for point in highest)
    below = sum(point["speed_m_s"] < point["interval_m_s"][0] for point in highest)
    if check["inside"] < 0.8 * check["observations"] or above + below > _HIGHEST_POINTS / 3:
        yield (
            f"The record disagrees with the simulation: {check['inside']} of its {check['observations']} highest 8-day "
            f"maxima lie within the 95% bounds. Of the top {len(highest)}, {above} lie above them and {below} below. "
            "Look at the hazard curve, and check the anemometer's height, exposure and averaging time."
        )


def _about_other_winds(inputs: Inputs, state: Parts) -> Iterator[str]:
    strength = state["typhoon"] and Strength(**state["typhoon"]["strength"])
    if not state["synoptic"] and not strength.governs:
        yield (
            f"This is no design speed. {WEAK_RULE} Here it is {strength.speed_m_s:.1f} m/s. Add a station's record of "
            "ordinary storms. Until then the result cannot be published, or taken to a building, unless you insist."
        )
    elif not state["synoptic"]:
        yield (
            "These speeds are from typhoons only. Other winds (monsoons, fronts, thunderstorms) are left out, and "
            "may govern in some directions or at short return periods. Add a station's record of ordinary storms to "
            "mix them in."
        )
    if not strength and inputs["typhoon"]:
        yield "Too few tropical cyclones reach the site to simulate, so these speeds are of ordinary storms alone."
    elif not strength:
        yield "No typhoons are simulated. Where tropical cyclones reach the site, these speeds may be far too low."
    elif strength.extratropical_share > _NOTABLE_SHARE:
        yield (
            f"Extratropical stages {'govern' if strength.is_extratropical else 'weigh on'} the cyclones' speeds: they "
            f"bring {strength.extratropical_share:.0%} of the winds above the 50-year one. The wind field is that of a "
            "tropical cyclone, and such storms are wider and more lopsided."
        )


def _about_the_answer(inputs: Inputs, found: Answer) -> Iterator[str]:
    years, longest = inputs["years"], max(inputs["return_periods"])
    if years < _YEARS_A_PERIOD * longest:
        yield (
            f"{years:,} simulated years are few for a return period of {longest:,g}: the correlation between sectors "
            "is unreliable, and sector speeds are uncertain, and too low if the years are very few. Simulate at "
            f"least {_YEARS_A_PERIOD * longest:,.0f}."
        )
    if calm := [row["return_period"] for row in found.design_speeds if min(row["sector_m_s"]) == 0]:
        yield (
            f"At return periods up to {max(calm):,g} years some speeds are zero: the simulated storms bring wind from "
            "those directions less often than that. Zero is no design speed: other winds govern there."
        )
    terrain, curve = inputs["terrain"], found.curves.get("uniform", found.curves["mixed"])
    standard_m_s = curve.speed_m_s(50) / from_standard(terrain["height_m"], terrain["roughness_m"])
    if found.climate.synoptic and standard_m_s < _UNDER_ANY_CODE_M_S:
        yield (
            f"The 50-year speed comes to only {standard_m_s:.1f} m/s at 10 m over open country, which is under any "
            "code's that we know. Check the ordinary storms' unit and anemometer, and that they are maxima."
        )
    if max(max(row["sector_m_s"]) for row in found.design_speeds) > _UNHEARD_OF_M_S:
        yield f"Some speeds are over {_UNHEARD_OF_M_S} m/s, beyond any mean wind measured. Check the inputs."
    if found.interval_basis != "record":
        yield (
            "The climate was given, not fitted, so its own error is in no interval: the record's shows Monte Carlo "
            "error alone. The true uncertainty is larger."
        )


def _about_typhoons(inputs: Inputs, simulation: Simulation, hindcast: list[dict[str, Any]]) -> Iterator[str]:
    model, place, typhoon = simulation.model, Place.of(inputs["site"]), inputs["typhoon"]
    counts = (model.estimated_from_wind, model.without_intensity, len(model.passages)) if model else (0, 0, 0)
    yield from wind_warnings(place, typhoon, *counts)
    for row in hindcast:
        if not row["agrees"]:
            yield (
                f"The simulated {row['return_period']}-year typhoon speed, {row['simulated_m_s']:.1f} m/s, disagrees "
                f"with the historical tracks, which give {row['hindcast_m_s']:.1f} m/s (95% interval "
                f"{row['interval_m_s'][0]:.1f} to {row['interval_m_s'][1]:.1f})."
            )
    if simulation.step_h > 1.5 * DEFAULT_TIME_STEP_H and inputs["sectors"] > 1:
        yield (
            f"A step of {simulation.step_h:g} h misses peaks as the wind turns. With 16 sectors, 50-year speeds come "
            "out up to 1% low at 0.25 h and 4% low at 1 h; shorter return periods lose more."
        )
    filling_given = "filling" in typhoon["parameters"]
    if not filling_given and (model is None or model.filling_source == "none"):
        yield "No filling could be fitted and none was given, so storms keep their strength over land."
    if model is None:
        return
    if not filling_given and model.filling_source == "whole record":
        yield routine(
            f"The circle has too few landfalls to fit filling to, so all {model.landfalls} in the basin were used."
        )
    if simulation.sampling == "independent":
        yield (
            "Independent sampling moves strong storms that passed far out at sea over the site, and the reverse. It "
            "can be over 20% from the hindcast, which joint sampling stays near."
        )
    if len(model.years) < _SHORT_RECORD_YEARS or len(model.passages) < _FEW_PASSAGES:
        yield (
            f"The typhoon model rests on only {len(model.passages)} passages in {len(model.years)} years. So short a "
            "record may lack the strong storms, and its interval cannot show that."
        )
    elif max(inputs["return_periods"]) > _PERIODS_A_RECORD * len(model.years):
        yield (
            routine(
                f"Return periods over {_PERIODS_A_RECORD * len(model.years):,} years reach far beyond the "
                f"{len(model.years)} years of tracks, and rest on the model's assumptions more than the intervals "
                "show."
            )
        )


def assumptions(inputs: Inputs, state: Parts, found: Answer) -> list[str]:
    said: list[str] = [*terrain_assumptions(site_ground(inputs))]
    if simulation := found.climate.typhoon:
        said += [*wind_assumptions(inputs["typhoon"]), *map(assumed, _typhoon_assumptions(simulation))]
    if state["synoptic"]:
        said += state["synoptic"]["assumptions"]
        if is_mapped(inputs["terrain"]):
            said.append(assumed("ordinary storms gain from the sea upwind, and take no shelter from land or relief."))
    if found.loads:
        said.append(assumed(f"loads are quasi-static, in air of {inputs['air_density_kg_m3']:g} kg/m³."))
    if "code" in inputs:
        said += code_assumptions(inputs["code"], inputs.get("code_roughness_m"))
    warming_c = state["typhoon"] and inputs["typhoon"].get("warming_c")
    said.append(warming.assumption(warming_c) if warming_c else assumed("the climate does not change."))
    if ONCE_A_YEAR in inputs["return_periods"]:
        said.append(
            assumed(
                f"the 1-year wind is the one passed once a year on average. It has the row for {ONCE_A_YEAR:g} years, "
                "since some years pass it twice and others not at all."
            )
        )
    said.append(assumed("years of equal speed, such as calm ones, take the lowest rank."))
    if found.interval_basis == "record":
        said.append(
            assumed(
                "intervals leave out the error of any given parameter, and of the ordinary storms' law. In "
                "each resample, the chance that a sector's speed holds is kept at its estimate."
            )
        )
    return said


def _typhoon_assumptions(simulation: Simulation) -> Iterator[str]:
    yield (
        f"storms arrive as a Poisson process and cross the circle on straight lines at {SLOWEST_M_S:g} to "
        f"{FASTEST_M_S:g} m/s, with deficits of at most {DEEPEST_HPA:g} hPa."
    )
    if simulation.sampling == "joint":
        by = simulation.perturbation
        yield (
            f"each storm is a historical passage, with its deficit and speed times lognormal factors (sd "
            f"{by.deficit_log_sd:g} and {by.speed_log_sd:g}), and normal changes of heading ({by.heading_sd_rad:g} "
            f"rad) and distance ({by.distance_sd_km:g} km)."
        )
    elif simulation.model:
        yield (
            "key parameters are independent. Unless given, deficit and speed are lognormal, and heading and distance "
            "are drawn from the record. Only the rate and the deficit's law are resampled for the intervals."
        )
    yield (
        "the deficit holds at closest approach and decays exponentially over the hours spent on land. Going back in "
        "time it rises no higher than the deepest in the circle's record, or the storm's own."
    )


def method(inputs: Inputs, state: Parts, found: Answer) -> list[str]:
    said = []
    if simulation := found.climate.typhoon:
        origin = f"The given laws describe the storms that come within {simulation.circle.radius_km:g} km"
        if model := simulation.model:
            origin = (
                f"In {len(model.years)} years of {track_sources.named(state['typhoon']['tracks'])}, "
                f"{len(model.passages)} cyclones came within {model.radius_km:g} km"
            )
        said.append(
            f"Typhoons. {origin}. Each simulated year draws storms at a rate of {simulation.storms_per_year:.2f}, by "
            f"{simulation.sampling} sampling, and moves them past the site. The Yan Meng boundary-layer model gives "
            "the speed and direction at each step, and the year's highest speed in each sector is kept."
        )
    if state["synoptic"]:
        said.append(state["synoptic"]["method"])
    mixing = "each sector takes the larger of its typhoon and ordinary-storm speeds. " if found.climate.is_mixed else ""
    said.append(
        f"Design speeds. {f'In each of the years, {mixing}' if mixing else ''}The {inputs['years']:,} years are ranked "
        f"in each of {inputs['sectors']} sectors. The sector speeds of a return period R are those that all hold "
        "through a year with probability 1 − 1/R, each as likely as any other to be exceeded. The all-direction "
        "speed is the 1 − 1/R quantile of each year's highest speed."
    )
    if found.interval_basis == "record":
        said.append(
            f"Uncertainty. The years of each record are drawn with replacement {RESAMPLES} times. Simulated typhoons "
            "are reweighted, and ordinary storms fitted again, to match. The record's interval holds the middle 95% of "
            "the results. The Monte Carlo error, one standard error, is reported apart."
        )
    if found.climate.typhoon:
        said.append(
            "The model's error. Against masts in severe storms, the error that stays with a site puts 95% of "
            f"true typhoon speeds between {FACTORS[0]:.2f} and {FACTORS[1]:.2f} times the model's. The total interval "
            "adds the effect of that to the record's interval, in quadrature on logarithms."
        )
    return said


def sources(inputs: Inputs, state: Parts) -> list[str]:
    said = [QUAN]
    if tracks := state["typhoon"] and state["typhoon"]["tracks"]:
        said += [TRACKS_CREDIT] if tracks["origin"] == "preset" else track_sources.credits([tracks])
    said += [maps.CREDIT] * is_mapped(inputs["terrain"])
    return said + (state["synoptic"]["sources"] if state["synoptic"] else [])
