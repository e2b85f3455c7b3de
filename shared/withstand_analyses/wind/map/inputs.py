"""What a wind-map job takes, and the checks that need no data."""

from typing import Any

from marshmallow import ValidationError, post_load, pre_load, validates_schema

from withstand.errors import InputError, LimitError
from withstand.extremes.methods import FEWEST_MAXIMA
from withstand.extremes.regional import TAIL_RANGE
from withstand.readers.units import SPEED_UNITS
from withstand.surfaces.lattice import Lattice
from withstand_analyses.core import fields as f
from withstand_analyses.core.analysis import Context, Inputs
from withstand_analyses.wind.common.anemometer import (
    ASCE_7_22_PERIODS,
    Anemometer,
    code_factor,
    described,
    main_period,
    to_m_s,
)
from withstand_analyses.wind.common.terrain_inputs import TerrainSchema, check_mapped
from withstand_analyses.wind.design.inputs import Typhoon
from withstand_analyses.wind.station.inputs import RecordChoices, annual_maxima_field

FEWEST_STATIONS, MOST_STATIONS = 3, 1000
MOST_NODES, MOST_TYPHOON_NODES, MOST_TYPHOON_YEARS = 100_000, 20_000, 2_000_000_000
_MOST_PAIRS, _FEWEST_EXCEEDANCES, _USUAL_EXCEEDANCES = 30_000_000, 100, 400
_LONGEST = 10_000
_STATISTICS = ("mean", "sd", "years")


class Station(f.InputSchema):
    name = f.text("What the results call it.", longest=80)
    id = f.text("Its number or code.", longest=40)
    latitude = f.latitude(required=True)
    longitude = f.longitude(required=True)
    record = f.dataset(
        "Its record. Or give its annual maxima, or their mean, standard deviation and number.", "station-record"
    )
    annual_maxima = annual_maxima_field()
    mean = f.number("The mean of its annual maxima, in the map's unit.", 0.1, 1500)
    sd = f.number("Their standard deviation, in the map's unit.", 0.01, 1500)
    years = f.whole("How many annual maxima there are.", FEWEST_MAXIMA, 1000)
    anemometer = f.group("Where it differs from the map's anemometer.", Anemometer)

    @validates_schema
    def _one_source(self, data: dict[str, Any], **_: Any) -> None:
        given = {"record", "annual_maxima", *_STATISTICS} & set(data)
        if given not in ({"record"}, {"annual_maxima"}, set(_STATISTICS)):
            raise ValidationError(
                "Give one of: a record; annual maxima; or all of their mean, standard deviation and years."
            )
        if data.get("sd", 0) > data.get("mean", 0):
            raise ValidationError("Is above the mean. Are they the wrong way round?", "sd")


class Grid(f.InputSchema):
    bbox = f.items(
        "West, south, east and north, in degrees. An east below west lies across 180.",
        f.number("Degrees.", -180, 360),
        4,
        4,
        required=True,
    )
    step_deg = f.number("Between nodes, which start at the south-west corner.", 0.01, 10, required=True)

    @validates_schema
    def _is_a_box(self, data: dict[str, Any], **_: Any) -> None:
        west, south, east, north = data["bbox"]
        if not -90 <= south < north <= 90 or east - west > 360:
            raise ValidationError("Must be [west, south, east, north], with south below north, within ±90.", "bbox")
        lattice = lattice_of(data)
        if min(lattice.rows, lattice.columns) < 2:
            raise ValidationError("Must be no more than the box's width and its height.", "step_deg")


class _Data(f.InputSchema):
    title = f.text("What the report calls the map.", longest=80)
    note = f.text("A caution about the data. It leads the warnings, and so goes wherever the map does.", longest=600)
    stations = f.items(
        "The stations, for a map from measurements.", f.group("A station.", Station), FEWEST_STATIONS, MOST_STATIONS
    )
    unit = f.choice("The unit of the stations' annual maxima, means and standard deviations.", SPEED_UNITS)
    anemometer = f.group("How the stations' speeds were measured, unless a station says otherwise.", Anemometer)
    tail_parameter = f.number(
        "The region's tail parameter c. By default, the mean of the stations' own estimates.", *TAIL_RANGE
    )
    typhoon = f.group("In place of stations: simulate typhoons at each node of the grid.", Typhoon)
    grid = f.group("The map's nodes. With stations, by default they cover them all.", Grid)
    terrain = f.group(
        "For a typhoon map: where speeds are wanted. By default, 10 m over a roughness of 0.05 m.", TerrainSchema
    )
    years = f.whole(
        "For a typhoon map: the years simulated at each node. By default, 400 times the longest period.",
        1000,
        4_000_000,
    )
    coast_km = f.number("For a typhoon map: simulate only the nodes within this distance of a coast.", 5, 300)
    return_period = f.number(
        "The years that the picture, the contours and the main speeds are for. By default 50, or the code's.",
        2,
        _LONGEST,
    )
    return_periods = f.items("More periods, for the tables and the GeoTIFF.", f.number("Years.", 2, _LONGEST), 1, 10)
    max_distance_km = f.number(
        "A map from stations has no value farther than this from any station.", 5, 1000, default=100
    )
    distance_power = f.number("A station's weight falls with distance to this power.", 1, 6, default=2)
    contour_step_m_s = f.number("Between contours. By default, a round step that gives up to ten.", 0.5, 20)


class MapInputs(RecordChoices, _Data):
    @pre_load
    def _lift_from_typhoon(self, data: Any, **_: Any) -> Any:
        """The grid, and what else only a typhoon map has, may stand inside `typhoon` or beside it."""
        if not (isinstance(data, dict) and isinstance(data.get("typhoon"), dict)):
            return data
        typhoon = dict(data["typhoon"])
        lifted = {
            name: typhoon.pop(name) for name in {"grid", "terrain", "years", "coast_km"} & set(typhoon) - set(data)
        }
        return data | lifted | {"typhoon": typhoon}

    @post_load
    def _fill_periods(self, data: dict[str, Any], **_: Any) -> dict[str, Any]:
        one = [data["return_period"]] if "return_period" in data else []
        periods = [*data.get("return_periods", []), *one] or (
            ASCE_7_22_PERIODS if data.get("code") == "asce7-22" else [50]
        )
        return (
            {"return_period": main_period(data.get("code"), periods)} | data | {"return_periods": sorted(set(periods))}
        )

    @validates_schema
    def _consistent(self, data: dict[str, Any], **_: Any) -> None:
        if ("stations" in data) == ("typhoon" in data):
            raise ValidationError("Give either stations, or typhoons with a grid.", "stations")
        others = ("terrain", "years", "coast_km") if "stations" in data else ("unit", "anemometer", "tail_parameter")
        for name in set(others) & set(data):
            raise ValidationError(f"Not used by a map from {'stations' if 'stations' in data else 'typhoons'}.", name)
        if "typhoon" in data and "grid" not in data:
            raise ValidationError("A typhoon map needs a grid.", "grid")
        if "code" in data and "terrain" in data:
            raise ValidationError("A code fixes the height and the terrain. Give one or the other.", "terrain")
        for name in {"sector_roughness_m", "speed_up"} & set(data.get("terrain", {})):
            raise ValidationError({f"terrain.{name}": ["Belongs to one site. Use design-wind there."]})
        typed = any("record" not in station for station in data.get("stations", []))
        if typed and "unit" not in data:
            raise ValidationError("Needed with annual maxima or their statistics: a unit is never guessed.", "unit")
        if "unit" in data and not typed:
            raise ValidationError("A record's unit is a reading option: it goes with the upload.", "unit")


def lattice_of(grid: Inputs) -> Lattice:
    west, south, east, north = grid["bbox"]
    return Lattice.over(west, south, east, north, grid["step_deg"])


def simulated_years(inputs: Inputs) -> int:
    return int(inputs.get("years", max(round(_USUAL_EXCEEDANCES * max(inputs["return_periods"])), 10_000)))


def measurements(inputs: Inputs, context: Context) -> list[dict[str, Any]]:
    return [
        described(
            inputs.get("anemometer", {}) | station.get("anemometer", {}),
            context.dataset(station["record"]).summary.get("averaging_s") if "record" in station else None,
        )
        for station in inputs["stations"]
    ]


def common_code(inputs: Inputs, measured: list[dict[str, Any]]) -> str | None:
    """Speeds that were measured differently are never mapped together as they are."""
    if "code" not in inputs and all(one == measured[0] for one in measured):
        return None
    return str(inputs.get("code", "gb50009"))


def check(inputs: Inputs, context: Context) -> None:
    nodes = lattice_of(inputs["grid"]).size if "grid" in inputs else 0
    most = MOST_NODES if "typhoon" in inputs else min(MOST_NODES, _MOST_PAIRS // len(inputs["stations"]))
    if nodes > most:
        raise LimitError(f"The grid has {nodes:,} nodes, and {most:,} is the most. Use a longer step.", field="grid")
    if "typhoon" in inputs:
        _check_typhoon(inputs, nodes)
        return
    measured = measurements(inputs, context)
    code = common_code(inputs, measured)
    for index, station in enumerate(inputs["stations"]):
        if "record" not in station:
            to_m_s(station.get("annual_maxima") or [station["mean"]], inputs["unit"], f"stations.{index}")
        try:
            if code:
                code_factor(measured[index], code, inputs, f"stations.{index}.anemometer")
        except InputError as error:
            why = "" if "code" in inputs else "The stations' anemometers differ, so their speeds must be converted. "
            raise InputError(why + error.reason, field=error.field) from None


def _check_typhoon(inputs: Inputs, nodes: int) -> None:
    years, fewest = simulated_years(inputs), round(_FEWEST_EXCEEDANCES * max(inputs["return_periods"]))
    check_mapped(inputs.get("terrain", {}), max(map(abs, inputs["grid"]["bbox"][1::2])))
    if years < fewest:
        raise InputError(f"This return period needs at least {fewest:,} years.", field="years")
    if "coast_km" not in inputs:  # with it, the plan counts the nodes
        check_work(inputs, nodes)


def check_work(inputs: Inputs, nodes: int) -> None:
    years = simulated_years(inputs)
    if nodes > MOST_TYPHOON_NODES:
        raise LimitError(
            f"{nodes:,} nodes are to be simulated, and {MOST_TYPHOON_NODES:,} is the most. Use a longer step, or keep "
            "to the coast.",
            field="grid",
        )
    if years * nodes * max(0.1 / inputs["typhoon"]["time_step_h"], 1) > MOST_TYPHOON_YEARS:
        raise LimitError(
            f"{nodes:,} nodes of {years:,} years each is too much: the limit is {MOST_TYPHOON_YEARS:,} years in all, "
            "and less at time steps under 0.1 h. Use a longer step, or fewer years.",
            field="grid",
        )
