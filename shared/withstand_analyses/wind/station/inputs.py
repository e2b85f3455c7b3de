"""What a station-extremes job takes, and the checks that need no data."""

from typing import Any

from marshmallow import ValidationError, validates_schema

from withstand.errors import InputError
from withstand.extremes import bootstrap, regional, sampling
from withstand.extremes.methods import ANNUAL_METHODS, FEWEST_MAXIMA, PEAK_METHODS
from withstand.readers.units import SPEED_UNITS
from withstand_analyses.core import fields as f
from withstand_analyses.core.analysis import Context, Inputs
from withstand_analyses.wind.common.anemometer import Anemometer, CodeChoices, code_factor, described, to_m_s

# An input that its method would ignore is refused, so that nobody believes it was used.
_USED_BY = {
    "tail_parameter": ("reverse-weibull", "auto"),
    "estimator": ("gev",),
    "threshold_m_s": ("pot-de-haan", "pot-mle", "auto"),
    "sampling": (*PEAK_METHODS, "auto"),
    "storm_threshold_m_s": (*PEAK_METHODS, "auto"),
    "block_days": (*PEAK_METHODS, "auto"),
    "exponent": ("ximis",),
    "peaks_per_year": ("ximis",),
}
_NEED_DAYS = ("threshold_m_s", "sampling", "storm_threshold_m_s", "block_days", "tracks")


class StationSite(f.InputSchema):
    name = f.text("What the report calls the station.", longest=80)
    latitude = f.latitude()
    longitude = f.longitude()

    @validates_schema
    def _whole_position(self, data: dict[str, Any], **_: Any) -> None:
        if ("latitude" in data) != ("longitude" in data):
            raise ValidationError("Give both latitude and longitude, or neither.")


class RecordChoices(CodeChoices):
    """Shared with wind-map."""

    keep_spikes = f.flag("Keep the values that look like spikes. They are listed either way.")
    least_coverage = f.number(
        "A year with data for less than this share of it gives no annual maximum.",
        0,
        1,
        default=sampling.LEAST_COVERAGE,
    )
    tail_standard_errors = f.number(
        "An estimated tail parameter within this many standard errors of zero picks the Gumbel law.",
        0,
        10,
        default=regional.STANDARD_ERRORS,
    )
    seed = f.seed()


def annual_maxima_field() -> f.Items:
    speed = f.number("A year's highest speed. Leave out missing years.", 0, 1500, above=True)
    return f.items(
        "In place of a record: each year's highest speed, in the unit that you choose.", speed, FEWEST_MAXIMA, 1000
    )


class _Data(f.InputSchema):
    record = f.dataset("An hourly, daily, monthly or annual record of one station.", "station-record")
    annual_maxima = annual_maxima_field()
    unit = f.choice("Of annual_maxima.", SPEED_UNITS)
    site = f.group("The station's name and position, for the report and for publishing.", StationSite)
    method = f.choice(
        "The automatic choice picks a law by the record's tail, and says why. Peaks over threshold (POT) and XIMIS "
        "need hourly or daily data.",
        [*ANNUAL_METHODS, *PEAK_METHODS, "auto"],
        default="auto",
    )
    return_periods = f.return_periods()
    anemometer = f.group("How the speeds were measured.", Anemometer)
    sectors = f.whole("Also fit this many direction sectors, each on its own. The first is north.", 1, 36, default=1)
    tail_parameter = f.number(
        "The region's tail parameter c: negative for reverse Weibull, 0 for Gumbel, positive for Frechet. By default "
        "the automatic method estimates it, and reverse Weibull takes Thailand's -0.232.",
        *regional.TAIL_RANGE,
    )
    estimator = f.choice("How the GEV law is fitted. By default, by L-moments.", ["l-moments", "likelihood"])
    threshold_m_s = f.number("The threshold that peaks must pass. By default, the median annual maximum.", 0.1, 150)
    sampling = f.choice(
        "How independent peaks are found: the maxima of blocks of days, or (XIMIS's default) of storms.",
        ["blocks", "storms"],
    )
    block_days = f.whole("The length of a block. By default, 8.", 2, 60)
    storm_threshold_m_s = f.number(
        "A storm is a run of days above this. By default, the 70th percentile of daily maxima.", 0.1, 150
    )
    exponent = f.either(
        "The exponent w of XIMIS, or 'fit' to estimate it. By default, 2.",
        f.number("w.", 0.5, 4),
        f.choice("Fit it.", ["fit"]),
    )
    peaks_per_year = f.number("How many of the highest peaks XIMIS fits. By default, 3 a year.", 0.2, 50)
    tracks = f.dataset("Best tracks, so that a cyclone near the site is never taken for a spike.", "best-track")
    resamples = f.whole("Starts the random resampling behind the intervals.", 200, 10_000, default=bootstrap.RESAMPLES)


class StationInputs(RecordChoices, _Data):
    @validates_schema
    def _consistent(self, data: dict[str, Any], **_: Any) -> None:
        if ("record" in data) == ("annual_maxima" in data):
            raise ValidationError("Give either a record, or annual maxima with their unit.", "record")
        if "annual_maxima" in data and "unit" not in data:
            raise ValidationError("Needed with annual maxima: a unit is never guessed.", "unit")
        if "record" in data and "unit" in data:
            raise ValidationError("A record's unit is a reading option: it goes with the upload.", "unit")
        for name, methods in _USED_BY.items():
            if name in data and data["method"] not in methods:
                raise ValidationError(f"Not used by {data['method']}. It is for {', '.join(methods)}.", name)
        for name, kind in (("block_days", "blocks"), ("storm_threshold_m_s", "storms")):
            if name in data and sampling_of(data, data["method"]) != kind:
                raise ValidationError(f"Used only if sampling is {kind}.", name)
        if data["method"] == "reverse-weibull" and data.get("tail_parameter", -1) >= 0:
            raise ValidationError(
                "Must be negative for reverse Weibull. The automatic method takes any sign.", "tail_parameter"
            )
        if "tracks" in data and "latitude" not in data.get("site", {}):
            raise ValidationError("Tracks need the station's latitude and longitude.", "site")


def sampling_of(inputs: Inputs, method: str) -> str:
    return str(inputs.get("sampling", "storms" if method == "ximis" else "blocks"))


def measured(inputs: Inputs, context: Context) -> dict[str, Any]:
    averaging_s = context.dataset(inputs["record"]).summary.get("averaging_s") if "record" in inputs else None
    return described(inputs.get("anemometer", {}), averaging_s)


def check(inputs: Inputs, context: Context) -> None:
    summary = context.dataset(inputs["record"]).summary if "record" in inputs else {"resolution": "annual"}
    if "annual_maxima" in inputs:
        to_m_s(inputs["annual_maxima"], inputs["unit"], "annual_maxima")
    if summary["resolution"] not in ("hourly", "daily"):
        asked = ["method"] * (inputs["method"] in PEAK_METHODS) + ["sectors"] * (inputs["sectors"] > 1)
        for name in [*asked, *(name for name in _NEED_DAYS if name in inputs)]:
            raise InputError(f"This needs an hourly or daily record, not {summary['resolution']} values.", field=name)
    if inputs["sectors"] > 1 and not summary.get("with_direction"):
        raise InputError(
            "The record has no directions. Upload it again, and choose its column of directions.", field="sectors"
        )
    if "code" in inputs:
        code_factor(measured(inputs, context), inputs["code"], inputs)
