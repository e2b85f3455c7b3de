"""What a wind-map job takes, and the checks that need no data."""

from dataclasses import dataclass, field
from typing import Any

from marshmallow import ValidationError, post_load, pre_load, validates_schema

from withstand.errors import InputError, LimitError
from withstand.extremes.methods import FEWEST_MAXIMA
from withstand.extremes.regional import TAIL_RANGE
from withstand.messages import Message, sentences
from withstand.readers.units import SPEED_UNITS
from withstand.surfaces.lattice import Lattice
from withstand_analyses.core import fields as f
from withstand_analyses.core.analysis import Context, Inputs
from withstand_analyses.core.fields import Reference
from withstand_analyses.core.records import as_record
from withstand_analyses.wind.common.anemometer import (
    ASCE_7_22_PERIODS,
    Anemometer,
    AnemometerSchema,
    main_period,
    to_m_s,
)
from withstand_analyses.wind.common.station_records import (
    RecordChoices,
    RecordSchema,
    annual_maxima_field,
    unit_beside_record,
)
from withstand_analyses.wind.common.terrain_inputs import DEFAULT_TERRAIN, Terrain, TerrainSchema
from withstand_analyses.wind.common.typhoon_inputs import Typhoon, TyphoonSchema

FEWEST_STATIONS = 3
_MOST_STATIONS = 1000
_MOST_NODES = 100_000
_MOST_PAIRS = 30_000_000  # of a node and a station
_MOST_TYPHOON_NODES = 20_000
_MOST_TYPHOON_YEARS = 2_000_000_000
_FEWEST_EXCEEDANCES = 100
_USUAL_EXCEEDANCES = 400
_LONGEST = 10_000
_STATISTICS = ("mean", "sd", "years")


class _StationSchema(f.InputSchema):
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
    anemometer = f.group("Where it differs from the map's anemometer.", AnemometerSchema)

    @validates_schema
    def _one_source(self, data: dict[str, Any], **_: Any) -> None:
        names = {"record", "annual_maxima", *_STATISTICS} & set(data)
        if names not in ({"record"}, {"annual_maxima"}, set(_STATISTICS)):
            reason = Message(
                "wind.map.one-source-a-station",
                "Give one of: a record; annual maxima; or all of their mean, standard deviation and years.",
            )
            raise ValidationError(reason)
        if data.get("sd", 0) > data.get("mean", 0):
            reason = Message("wind.map.sd-above-mean", "Is above the mean. Are they the wrong way round?")
            raise ValidationError(reason, "sd")


class _GridSchema(f.InputSchema):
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
            reason = Message(
                "wind.map.not-a-box", "Must be [west, south, east, north], with south below north, within ±90."
            )
            raise ValidationError(reason, "bbox")
        lattice = as_record(Grid, data).lattice
        if min(lattice.rows, lattice.columns) < 2:
            reason = Message("wind.map.step-too-long", "Must be no more than the box's width and its height.")
            raise ValidationError(reason, "step_deg")


class _DataSchema(f.InputSchema):
    title = f.text("What the report calls the map.", longest=80)
    note = f.text("A caution about the data. It leads the warnings, and so goes wherever the map does.", longest=600)
    stations = f.items(
        "The stations, for a map from measurements.",
        f.group("A station.", _StationSchema),
        FEWEST_STATIONS,
        _MOST_STATIONS,
    )
    unit = f.choice("The unit of the stations' annual maxima, means and standard deviations.", SPEED_UNITS)
    anemometer = f.group("How the stations' speeds were measured, unless a station says otherwise.", AnemometerSchema)
    tail_parameter = f.number(
        "The region's tail parameter c. By default, the mean of the stations' own estimates.", *TAIL_RANGE
    )
    typhoon = f.group("In place of stations: simulate typhoons at each node of the grid.", TyphoonSchema)
    grid = f.group("The map's nodes. With stations, by default they cover them all.", _GridSchema)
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


class RequestSchema(RecordSchema, _DataSchema):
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
        periods = list(data.get("return_periods", []))
        if "return_period" in data:
            periods.append(data["return_period"])
        if not periods:
            periods = ASCE_7_22_PERIODS if data.get("code") == "asce7-22" else [50]
        return {"return_period": main_period(data.get("code"), periods), **data, "return_periods": sorted(set(periods))}

    @validates_schema
    def _consistent(self, data: dict[str, Any], **_: Any) -> None:
        if ("stations" in data) == ("typhoon" in data):
            reason = Message("wind.map.stations-or-typhoons", "Give either stations, or typhoons with a grid.")
            raise ValidationError(reason, "stations")
        if "stations" in data:
            _require_fit_for_stations(data)
        else:
            _require_fit_for_typhoons(data)


def _require_fit_for_stations(data: dict[str, Any]) -> None:
    for name in ("terrain", "years", "coast_km"):
        if name in data:
            raise ValidationError(Message("wind.map.unused-by-stations", "Not used by a map from stations."), name)
    needs_unit = any("record" not in station for station in data["stations"])
    if needs_unit and "unit" not in data:
        reason = Message("wind.map.no-unit", "Needed with annual maxima or their statistics: a unit is never guessed.")
        raise ValidationError(reason, "unit")
    if "unit" in data and not needs_unit:
        raise ValidationError(unit_beside_record(), "unit")


def _require_fit_for_typhoons(data: dict[str, Any]) -> None:
    for name in ("unit", "anemometer", "tail_parameter"):
        if name in data:
            raise ValidationError(Message("wind.map.unused-by-typhoons", "Not used by a map from typhoons."), name)
    if "grid" not in data:
        raise ValidationError(Message("wind.map.no-grid", "A typhoon map needs a grid."), "grid")
    if "code" in data and "terrain" in data:
        reason = Message("wind.map.code-and-terrain", "A code fixes the height and the terrain. Give one or the other.")
        raise ValidationError(reason, "terrain")
    for name in ("sector_roughness_m", "speed_up"):
        if name in data.get("terrain", {}):
            reason = Message("wind.map.terrain-of-one-site", "Belongs to one site. Use design-wind there.")
            raise ValidationError({f"terrain.{name}": [reason]})


@dataclass(frozen=True, kw_only=True)
class Station:
    """It has a record, or annual maxima, or their mean, sd and years. Those speeds are in the map's unit."""

    name: str | None = None
    id: str | None = None
    latitude: float
    longitude: float
    record: Reference | None = None
    annual_maxima: list[float] | None = None
    mean: float | None = None
    sd: float | None = None
    years: int | None = None
    anemometer: Anemometer = field(default_factory=Anemometer)


@dataclass(frozen=True, kw_only=True)
class Grid:
    bbox: tuple[float, float, float, float]  # west, south, east and north
    step_deg: float

    @property
    def lattice(self) -> Lattice:
        west, south, east, north = self.bbox
        return Lattice.over(west, south, east, north, self.step_deg)


@dataclass(frozen=True, kw_only=True)
class Request(RecordChoices):
    """It has either stations, or `typhoon` and a grid."""

    title: str = ""
    note: str | None = None
    stations: list[Station] = field(default_factory=list)
    unit: str = "m/s"  # the schema asks for it wherever it is used
    anemometer: Anemometer = field(default_factory=Anemometer)
    tail_parameter: float | None = None
    typhoon: Typhoon | None = None
    grid: Grid | None = None
    terrain: Terrain = DEFAULT_TERRAIN
    years: int | None = None
    coast_km: float | None = None
    return_period: float  # the main one, which is among `return_periods`
    return_periods: list[float]  # rising
    max_distance_km: float
    distance_power: float
    contour_step_m_s: float | None = None

    @property
    def main_index(self) -> int:
        """Of the main period, in `return_periods`."""
        return self.return_periods.index(self.return_period)

    @property
    def simulated_years(self) -> int:
        """At each node of a typhoon map."""
        return self.years or max(round(_USUAL_EXCEEDANCES * max(self.return_periods)), 10_000)

    def anemometers(self, context: Context) -> list[Anemometer]:
        """Each station's: what it says, over what the map says, over what its file says."""
        anemometers = []
        for station in self.stations:
            anemometer = station.anemometer.over(self.anemometer)
            if station.record:
                averaging_s = context.dataset(station.record).summary.get("averaging_s")
                anemometer = anemometer.over(Anemometer(averaging_s=averaging_s))
            anemometers.append(anemometer)
        return anemometers

    def common_code(self, anemometers: list[Anemometer]) -> str | None:
        """The code whose basic speed is mapped. Speeds measured differently are never mapped together as they are."""
        if self.code:
            return self.code
        if len(set(anemometers)) > 1:
            return "gb50009"
        return None


def check(inputs: Inputs, context: Context) -> None:
    request = as_record(Request, inputs)
    nodes = request.grid.lattice.size if request.grid else 0
    most = _MOST_NODES
    if request.stations:
        most = min(most, _MOST_PAIRS // len(request.stations))
    if nodes > most:
        reason = Message(
            "wind.map.too-many-nodes",
            "The grid has {nodes:,} nodes, and {most:,} is the most. Use a longer step.",
            nodes=nodes,
            most=most,
        )
        raise LimitError(reason, field="grid")
    if request.typhoon:
        _check_typhoons(request, request.typhoon)
    else:
        _check_stations(request, context)


def _check_stations(request: Request, context: Context) -> None:
    anemometers = request.anemometers(context)
    code = request.common_code(anemometers)
    for index, (station, anemometer) in enumerate(zip(request.stations, anemometers, strict=True)):
        if station.annual_maxima:
            to_m_s(station.annual_maxima, request.unit, f"stations.{index}")
        if station.mean:
            to_m_s([station.mean], request.unit, f"stations.{index}")
        if not code:
            continue
        try:
            anemometer.code_factor(code, request.code_roughness_m, f"stations.{index}.anemometer")
        except InputError as error:
            if request.code:
                raise
            why = Message(
                "wind.map.anemometers-need-converting",
                "The stations' anemometers differ, so their speeds must be converted.",
            )
            raise InputError(sentences(why, error.reason), field=error.field) from None


def _check_typhoons(request: Request, typhoon: Typhoon) -> None:
    assert request.grid is not None
    _, south, _, north = request.grid.bbox
    request.terrain.check_reach(max(abs(south), abs(north)))
    fewest = round(_FEWEST_EXCEEDANCES * max(request.return_periods))
    if request.simulated_years < fewest:
        reason = Message("wind.map.too-few-years", "This return period needs at least {years:,} years.", years=fewest)
        raise InputError(reason, field="years")
    if request.coast_km is None:  # with it, the plan counts the nodes
        check_work(request, typhoon, request.grid.lattice.size)


def check_work(request: Request, typhoon: Typhoon, nodes: int) -> None:
    if nodes > _MOST_TYPHOON_NODES:
        reason = Message(
            "wind.map.too-many-simulated-nodes",
            "{nodes:,} nodes are to be simulated, and {most:,} is the most. Use a longer step, or keep to the coast.",
            nodes=nodes,
            most=_MOST_TYPHOON_NODES,
        )
        raise LimitError(reason, field="grid")
    if request.simulated_years * nodes * max(0.1 / typhoon.time_step_h, 1) > _MOST_TYPHOON_YEARS:
        reason = Message(
            "wind.map.too-many-years",
            "{nodes:,} nodes of {years:,} years each is too much: the limit is {most:,} years in all, and less at time "
            "steps under 0.1 h. Use a longer step, or fewer years.",
            nodes=nodes,
            years=request.simulated_years,
            most=_MOST_TYPHOON_YEARS,
        )
        raise LimitError(reason, field="grid")
