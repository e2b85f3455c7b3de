"""What a design-wind job takes, and the checks that need no data."""

import math
from typing import Any

from marshmallow import ValidationError, post_load, pre_load, validates_schema

from withstand.buildings import comfort
from withstand.climate.presets import PRESETS, STATION_SECTORS
from withstand.errors import InputError, LimitError
from withstand.typhoon import distributions
from withstand.typhoon.parameters import AMBIENT_PRESSURE_HPA, DEEPEST_HPA, DEFAULT_RADIUS_KM, FASTEST_M_S, Perturbation
from withstand.typhoon.simulation import KEY_PARAMETERS
from withstand_analyses.core import fields as f
from withstand_analyses.core.analysis import Context, Inputs
from withstand_analyses.wind.common.anemometer import ASCE_7_22_PERIODS, Anemometer, CodeChoices
from withstand_analyses.wind.common.terrain_inputs import MOST_SECTORS, TerrainSchema, check_mapped
from withstand_analyses.wind.common.typhoon_inputs import (
    Place,
    Site,
    TrackChoices,
    WindParameters,
    require_order,
    with_basin_defaults,
)

MOST_YEARS = 100_000_000
ONCE_A_YEAR = round(comfort.ONCE_A_YEAR, 2)  # as its row is labelled
_MOST_TAIL_VALUES = 160_000_000
# Where the middle of each law has to lie. Beyond that, a unit or a logarithm has been mistaken.
LAW_RANGES = {
    "pressure_deficit_hpa": (0.1, DEEPEST_HPA),
    "speed_m_s": (0, FASTEST_M_S),
    "heading_deg": (-360, 360),
    "distance_km": (-1000, 1000),
    "radius_max_wind_km": (2, 300),
    "holland_b": (0.3, 3),
}


class Distribution(f.InputSchema):
    distribution = f.choice("The kind of law.", distributions.PARAMETERS, required=True)
    value = f.number("The value of a constant.", -1e4, 1e4)
    low = f.number("The lower end of a uniform or trapezoid law.", -1e4, 1e4)
    high = f.number("The upper end of a uniform or trapezoid law.", -1e4, 1e4)
    ratio = f.number("A trapezoid law's density at the upper end over that at the lower.", 0, 1000)
    mean = f.number("The mean of a normal law, or the first of a binormal one.", -1e4, 1e4)
    sd = f.number("The standard deviation of a normal law, or the first of a binormal one.", 0, 1e4)
    second_mean = f.number("The second mean of a binormal law.", -1e4, 1e4)
    second_sd = f.number("The second standard deviation of a binormal law.", 0, 1e4)
    weight = f.number("The share of a binormal law's first part, from 0 to 1.", 0, 1)
    log_mean = f.number("A lognormal law's mean of the natural logarithm.", -10, 10)
    log_sd = f.number("A lognormal law's standard deviation of the natural logarithm.", 0, 5)
    shape = f.number("The shape of a Weibull or gamma law.", 0.1, 1000)
    scale = f.number("The scale of a Weibull or gamma law.", 0, 1e4, above=True)
    values = f.items("The values that an empirical law draws from.", f.number("A value.", -1e4, 1e4), 1, 5000)

    @validates_schema
    def _has_its_parameters(self, data: dict[str, Any], **_: Any) -> None:
        wanted = distributions.PARAMETERS[data["distribution"]]
        if set(data) - {"distribution"} != set(wanted):
            raise ValidationError(f"A {data['distribution']} distribution takes exactly: {', '.join(wanted)}.")
        require_order(data, "low", "high")


class FillingInputs(f.InputSchema):
    intercept_per_h = f.number("Constant term.", -1, 1, required=True)
    slope_per_hpa_h = f.number("For each hPa of deficit.", -0.02, 0.02, default=0)
    sd_per_h = f.number("Standard deviation from storm to storm.", 0, 1, default=0)


class PerturbationInputs(f.InputSchema):
    deficit_log_sd = f.number("Of the logarithm of the deficit.", 0, 1, default=Perturbation.deficit_log_sd)
    speed_log_sd = f.number("Of the logarithm of the speed.", 0, 1, default=Perturbation.speed_log_sd)
    heading_sd_rad = f.number("Of the heading.", 0, 3.2, default=Perturbation.heading_sd_rad)
    distance_sd_km = f.number("Of the closest distance.", 0, 200, default=Perturbation.distance_sd_km)


class Parameters(WindParameters):
    rate_per_year = f.number("Storms a year in the circle, in place of the fitted rate.", 0.01, 50)
    pressure_deficit_hpa = f.group("The law of the deficit at closest approach.", Distribution)
    speed_m_s = f.group("The law of the storm's forward speed.", Distribution)
    heading_deg = f.group("The law of the direction it moves towards, clockwise from north.", Distribution)
    distance_km = f.group("The law of the closest distance: positive with the site right of the track.", Distribution)
    radius_max_wind_km = f.group("A law in place of the size relation, kept within its limits.", Distribution)
    holland_b = f.group("A law in place of the shape relation, kept within its limits.", Distribution)
    filling = f.group("The rate at which the deficit decays over land, in place of the fitted one.", FillingInputs)
    perturbation = f.group("Standard deviations of joint sampling about each passage.", PerturbationInputs, filled=True)


class Typhoon(TrackChoices):
    tracks = f.dataset(
        "Best tracks to fit the site's storms to. By default a preset's own, else the operator's or the built-in.",
        "best-track",
    )
    sampling = f.choice(
        "How storms are drawn. Joint sampling varies past storms a little, and is the default. Independent sampling "
        "draws each of a storm's properties from its own law, and is the default when you give such a law.",
        ["joint", "independent"],
    )
    parameters = f.group("Constants and laws in place of the default and fitted ones.", Parameters, filled=True)
    warming_c = f.number("Degrees of warming above the climate of the record's own years.", 0, 5)

    @post_load
    def _choose_sampling(self, data: dict[str, Any], **_: Any) -> dict[str, Any]:
        given = [name for name in KEY_PARAMETERS if name in data["parameters"]]
        if given and data.get("sampling") == "joint":
            raise ValidationError(f"A law for {given[0]} needs independent sampling.", "sampling")
        return {"sampling": "independent" if given else "joint", **data}


class SectorLaw(f.InputSchema):
    mode_m_s = f.number("U, the mode of the annual maximum.", 0, 100, required=True)
    dispersion_m_s = f.number("C, its dispersion.", 0, 60, above=True, required=True)
    exponent = f.number("w in V = (U^w + C^w y)^(1/w). 1 is the Gumbel distribution.", 0.5, 5, default=1)


class Synoptic(f.InputSchema):
    record = f.dataset("A station's hourly or daily speeds with directions.", "station-record")
    tracks = f.dataset("Best tracks that tell which days to leave out. By default, the typhoon's.", "best-track")
    utc_offset_h = f.number("Hours that the record's clock is ahead of UTC. By default, from the longitude.", -12, 14)
    threshold_m_s = f.number(
        "A storm is a run of days above this. By default, the 70th percentile of daily maxima.", 0, 100, above=True
    )
    anemometer = f.group("How the record was measured. By default, 10 m, 600 s and roughness 0.05 m.", Anemometer)
    keep_spikes = f.flag("Keep values that look like faults of the instrument.")
    exponent = f.number("The exponent w of the XIMIS fit to the record. By default, 2.", 0.5, 5)
    sectors = f.items(
        "In place of a record: each sector's law, clockwise from north, or one for all. Speeds are 10-minute means "
        "at the job's height over uniform ground of its roughness, unless an anemometer is given.",
        f.group("A sector's annual maximum.", SectorLaw),
        1,
        MOST_SECTORS,
    )

    @validates_schema
    def _one_way(self, data: dict[str, Any], **_: Any) -> None:
        if "record" in data and "sectors" in data:
            raise ValidationError("Give a record or sectors, not both.")
        for name in ("tracks", "utc_offset_h", "threshold_m_s", "exponent", "keep_spikes"):
            if "record" not in data and data.get(name, False) is not False:
                raise ValidationError("Applies only to an uploaded record.", name)


class _Question(f.InputSchema):
    site = f.group("Where: a preset city, or a position.", Site)
    terrain = f.group("The ground, and the height of the speeds.", TerrainSchema, filled=True)
    years = f.whole("Years to simulate: at least 1,000 times the longest return period.", 10, MOST_YEARS, default=10**6)
    return_periods = f.items(
        f"Return periods, in years. 1 means the wind passed once a year on average, and is listed as {ONCE_A_YEAR:g}.",
        f.number("Years.", 1, 100_000),
        1,
        20,
        default=[10, 50, 100],
    )
    sectors = f.whole("Directions, the first centred on north. By default 16.", 1, MOST_SECTORS)
    typhoon = f.either(
        "Typhoons and other tropical cyclones. They are simulated unless you switch them off.",
        f.Off(),
        f.group("The typhoon model.", Typhoon),
    )
    synoptic = f.either(
        "Ordinary storms, such as monsoons and fronts, from a station's record. A preset city brings any that it "
        "has, unless you switch them off.",
        f.Off(),
        f.group("The ordinary storms.", Synoptic),
    )
    load_coefficients = f.items(
        "For each sector, clockwise from north, the c of a load effect 0.5 × air density × c × speed².",
        f.number("A coefficient.", 0, 1e12, hint="Run each sign of a load effect apart, with 0 for the other."),
        1,
        MOST_SECTORS,
    )
    air_density_kg_m3 = f.number("For load effects.", 0.5, 1.5, default=1.25)
    seed = f.seed()


class DesignWind(CodeChoices, _Question):
    @pre_load
    def _fill_from_code(self, data: Any, **_: Any) -> Any:
        if not (isinstance(data, dict) and "code" in data):
            return data
        data = {"return_periods": ASCE_7_22_PERIODS} | data if data["code"] == "asce7-22" else data
        try:
            longest = max(self.fields["return_periods"].deserialize(data.get("return_periods", [1.5])))
        except ValidationError:
            return data  # the load itself names the fault
        return {"years": max(10**6, math.ceil(1000 * longest))} | data

    @post_load
    def _restate_one_year(self, data: dict[str, Any], **_: Any) -> dict[str, Any]:
        if 1 in (periods := data["return_periods"]):
            data["return_periods"] = list(dict.fromkeys(ONCE_A_YEAR if period == 1 else period for period in periods))
        return data

    @post_load
    def _fill_from_preset(self, data: dict[str, Any], **_: Any) -> dict[str, Any]:
        preset = PRESETS.get(data.get("site", {}).get("preset", ""))
        data.setdefault("typhoon", Typhoon().load({}) if "site" in data else False)
        data.setdefault("synoptic", Synoptic().load({}) if preset and preset.station else False)
        listed = len((data["synoptic"] or {}).get("sectors", []))
        data.setdefault("sectors", listed if listed > 1 else 16)
        if (typhoon := data["typhoon"]) and "site" in data:
            typhoon["parameters"] = with_basin_defaults(typhoon["parameters"], Place.of(data["site"]))
        return data


def check(inputs: Inputs, _context: Context) -> None:
    typhoon, synoptic, sectors = inputs["typhoon"], inputs["synoptic"], inputs["sectors"]
    if "site" not in inputs and (typhoon or not synoptic or "tracks" in synoptic):
        raise InputError("Give a site: a preset city, or a latitude and longitude.", field="site")
    check_mapped(inputs["terrain"], Place.of(inputs["site"]).latitude if "site" in inputs else None)
    if not typhoon and not synoptic:
        raise InputError(
            "There is no wind to simulate. Switch typhoons on, or give ordinary storms as a station's record or as "
            "laws by sector.",
            field="typhoon",
        )
    if typhoon:
        _check_typhoon(typhoon, "preset" in inputs["site"])
    if synoptic:
        _check_synoptic(synoptic, inputs)
    if coefficients := inputs.get("load_coefficients"):
        if len(coefficients) != sectors:
            raise InputError(
                f"Give one for each of {sectors} sectors, not {len(coefficients)}.", field="load_coefficients"
            )
        if not any(coefficients):
            raise InputError("At least one must be above zero.", field="load_coefficients")
    years, periods = inputs["years"], inputs["return_periods"]
    if years < max(periods):
        raise InputError(
            f"Must be at least the longest return period, {max(periods):g}; best 1,000 times it.", field="years"
        )
    most = int(_MOST_TAIL_VALUES * min(*periods, 10) / max(sectors, 16))
    if years > most:
        raise LimitError(
            f"With {sectors} sectors and a return period of {min(periods):g} years, at most {most:,} years can be "
            "kept.",
            field="years",
        )


def _check_typhoon(typhoon: dict[str, Any], is_preset: bool) -> None:
    parameters = typhoon["parameters"]
    for name, (low, high) in LAW_RANGES.items():
        if name in parameters and not low <= (middle := distributions.median(parameters[name])) <= high:
            raise InputError(
                f"This law's median is about {middle:.4g}, outside {low:g} to {high:g}. Check its unit.",
                field=f"typhoon.parameters.{name}",
            )
    if "tracks" in typhoon:
        return
    if not lacking_parameters(typhoon):
        if "first_year" in typhoon or "last_year" in typhoon:
            raise InputError("The whole climate is given, so no years of tracks can be chosen.", field="typhoon")
        return
    if not is_preset:
        return
    if typhoon["radius_km"] > DEFAULT_RADIUS_KM:
        raise InputError(
            f"A preset holds storms within {DEFAULT_RADIUS_KM:g} km. Upload best tracks for more.",
            field="typhoon.radius_km",
        )
    if parameters["ambient_pressure_hpa"] != AMBIENT_PRESSURE_HPA:
        raise InputError(
            "A preset's deficits are already fitted. Upload best tracks to change this.",
            field="typhoon.parameters.ambient_pressure_hpa",
        )


def lacking_parameters(typhoon: dict[str, Any]) -> list[str]:
    """What has to come from tracks or a preset."""
    return [name for name in ("rate_per_year", *KEY_PARAMETERS) if name not in typhoon["parameters"]]


def _check_synoptic(synoptic: dict[str, Any], inputs: Inputs) -> None:
    sectors = inputs["sectors"]
    if "sectors" in synoptic:
        if len(synoptic["sectors"]) not in (1, sectors):
            raise InputError(
                f"Give one law for each of {sectors} sectors, or one for all, not {len(synoptic['sectors'])}.",
                field="synoptic.sectors",
            )
    elif "record" not in synoptic:
        preset = PRESETS.get(inputs.get("site", {}).get("preset", ""))
        if preset is None or preset.station is None:
            raise InputError("Give a record or sectors: this site has no fitted ordinary storms.", field="synoptic")
        if sectors not in STATION_SECTORS:
            raise InputError(
                f"This preset's ordinary storms are fitted for {', '.join(map(str, STATION_SECTORS))} sectors. For "
                f"{sectors}, give a station's record, or switch ordinary storms off.",
                field="sectors",
            )
