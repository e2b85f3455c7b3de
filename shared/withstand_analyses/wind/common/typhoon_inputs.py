"""The inputs that the typhoon analyses share, and the statements that go with them."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from marshmallow import ValidationError, validates_schema

from withstand.climate.presets import PRESETS, Preset
from withstand.terrain.ground import Ground
from withstand.typhoon import governing
from withstand.typhoon.basins import basin_of
from withstand.typhoon.parameters import (
    AMBIENT_PRESSURE_HPA,
    DEFAULT_RADIUS_KM,
    DEFAULT_TIME_STEP_H,
    ShapeRelation,
    SizeRelation,
)
from withstand.typhoon.wind_field import WindField
from withstand_analyses.core import fields as f
from withstand_analyses.core.analysis import assumed, restored, routine
from withstand_analyses.wind.common.requests import require_order
from withstand_analyses.wind.common.terrain_inputs import ground_of

_FEW_STORMS = 0.1  # a share of them which, if left out, acts like a return period that much shorter
WEAK_RULE = (
    f"Other winds must govern where cyclones' {governing.PERIOD_YEARS}-year speed, at 10 m over open country, is under "
    f"{governing.LEAST_M_S:g} m/s, or comes mostly from storms that have turned extratropical."
)
_MEASURED_BASINS = ("western-pacific", "north-atlantic", "south-pacific")
_FIELD_CONSTANTS = (
    *("air_density_kg_m3", "eddy_viscosity_m2_s", "vorticity_floor", "most_inflow_ratio"),
    *("outer_wind_m_s", "outer_half_deficit_hpa", "solved_roughness_m"),
)


class Site(f.InputSchema):
    preset = f.choice("A city whose storm climate is already fitted. Or give a latitude and longitude.", PRESETS)
    latitude = f.latitude()
    longitude = f.longitude()
    name = f.text("What the report calls the site.", longest=80)

    @validates_schema
    def _one_way(self, data: dict[str, Any], **_: Any) -> None:
        given = [name for name in ("latitude", "longitude") if name in data]
        if "preset" in data and given:
            raise ValidationError("Give a preset or a position, not both.")
        if "preset" not in data and len(given) < 2:
            raise ValidationError("Give a preset, or both latitude and longitude.")


class Size(f.InputSchema):
    intercept = f.number("Constant term.", 0, 6)
    per_deficit_squared = f.number("Per hPa squared.", -0.001, 0.001)
    per_latitude = f.number("Per degree from the equator.", -0.2, 0.2)
    sd = f.number("Standard deviation from storm to storm.", 0, 2)
    min_km = f.number("The smallest radius.", 2, 300, default=SizeRelation.min_km)
    max_km = f.number("The largest radius.", 2, 300, default=SizeRelation.max_km)

    @validates_schema
    def _ordered(self, data: dict[str, Any], **_: Any) -> None:
        require_order(data, "min_km", "max_km")


class Shape(f.InputSchema):
    intercept = f.number("Constant term.", 0, 4)
    slope = f.number(
        "Factor of the square root of (Coriolis parameter × radius in m).", -2, 2, default=ShapeRelation.slope
    )
    sd = f.number("Standard deviation from storm to storm.", 0, 1)
    min = f.number("The smallest B.", 0.3, 3, default=ShapeRelation.min)
    max = f.number("The largest B.", 0.3, 3, default=ShapeRelation.max)

    @validates_schema
    def _ordered(self, data: dict[str, Any], **_: Any) -> None:
        require_order(data, "min", "max")


class WindParameters(f.InputSchema):
    size = f.group(
        "The natural logarithm of the radius of maximum wind, in km. Terms left out are the basin's.", Size, filled=True
    )
    shape = f.group(
        "Holland's B, the shape of the pressure profile. Terms left out are the basin's.", Shape, filled=True
    )
    ambient_pressure_hpa = f.number(
        "The pressure deficit is this less the central pressure.", 990, 1030, default=AMBIENT_PRESSURE_HPA
    )
    air_density_kg_m3 = f.number("In the storm.", 0.8, 1.4, default=WindField.air_density_kg_m3)
    eddy_viscosity_m2_s = f.number("Of the boundary layer.", 10, 500, default=WindField.eddy_viscosity_m2_s)
    vorticity_floor = f.number(
        "The least absolute vorticity, as a share of the Coriolis parameter.",
        0.01,
        1,
        default=WindField.vorticity_floor,
    )
    most_inflow_ratio = f.number(
        "The cap on the equations' ξ, which scales the inflow.", 1, 1000, default=WindField.most_inflow_ratio
    )
    outer_wind_m_s = f.number(
        "Added in quadrature far from a deep storm's eye, at 10 m over open country. 0 leaves it out.",
        0,
        30,
        default=WindField.outer_wind_m_s,
    )
    outer_half_deficit_hpa = f.number(
        "The deficit of a storm that has half that outer wind.", 0.1, 100, default=WindField.outer_half_deficit_hpa
    )
    solved_roughness_m = f.number(
        "The roughness that the equations are solved over. The rule for terrain takes their wind to the site's.",
        0.0001,
        3,
        default=WindField.solved_roughness_m,
    )


class TrackChoices(f.InputSchema):
    first_year = f.whole("The first year of the tracks to use. Synthetic sets count from 1.", 1, 100_000)
    last_year = f.whole("The last year of the tracks to use.", 1, 100_000)
    radius_km = f.number("Storms count while within this distance of the site.", 100, 1000, default=DEFAULT_RADIUS_KM)
    time_step_h = f.number(
        "Hours between evaluations of the wind. Steps over 0.1 understate sector speeds: by several per cent at 1.",
        0.01,
        3,
        default=DEFAULT_TIME_STEP_H,
    )

    @validates_schema
    def _ordered(self, data: dict[str, Any], **_: Any) -> None:
        require_order(data, "first_year", "last_year")


@dataclass(frozen=True)
class Place:
    name: str
    latitude: float
    longitude: float
    preset: Preset | None

    @classmethod
    def of(cls, site: Mapping[str, Any]) -> "Place":
        if preset := PRESETS.get(site.get("preset", "")):
            return cls(site.get("name", preset.name), preset.latitude, preset.longitude, preset)
        latitude, longitude = site["latitude"], site["longitude"]
        longitude = round(longitude - 360, 10) if longitude > 180 else longitude
        position = (
            f"{abs(latitude):g}°{'S' if latitude < 0 else 'N'}, {abs(longitude):g}°{'W' if longitude < 0 else 'E'}"
        )
        return cls(site.get("name", position), latitude, longitude, None)


def with_basin_defaults(parameters: Mapping[str, Any], place: Place) -> dict[str, Any]:
    basin = basin_of(place.latitude, place.longitude)
    own = {"size": asdict(basin.size), "shape": asdict(basin.shape)}
    return {**parameters, **{name: defaults | parameters[name] for name, defaults in own.items()}}


@dataclass(frozen=True)
class WindModel:
    """What turns a storm into wind at one place."""

    field: WindField
    size: SizeRelation
    shape: ShapeRelation
    ground: Ground

    @classmethod
    def of(cls, place: Place, terrain: Mapping[str, Any], parameters: Mapping[str, Any]) -> "WindModel":
        ground, parameters = ground_of(terrain, place.latitude, place.longitude), with_basin_defaults(parameters, place)
        field = WindField.over(ground, place.latitude, **{name: parameters[name] for name in _FIELD_CONSTANTS})
        return cls(field, SizeRelation(**parameters["size"]), ShapeRelation(**parameters["shape"]), ground)


def wind_assumptions(choices: Mapping[str, Any]) -> list[str]:
    parameters = choices["parameters"]
    return [
        restored(
            "the equations of the Yan Meng wind field, with eddy viscosity "
            f"{parameters['eddy_viscosity_m2_s']:g} m²/s and air density {parameters['air_density_kg_m3']:g} kg/m³. "
            f"Its result is taken as a 10-minute mean at 10 m over a roughness of {parameters['solved_roughness_m']:g} "
            "m."
        ),
        restored(
            "the form of Vickery and Wadhera's relations for the radius of maximum wind and Holland's B. Unless given, "
            "their coefficients are fitted for each basin. Each storm keeps one draw of their scatter."
        ),
        assumed(
            f"an outer wind of up to {parameters['outer_wind_m_s']:g} m/s is added in quadrature beyond the eyewall. "
            "Unless given, it is fitted to measured peaks."
        ),
        assumed(
            f"absolute vorticity is at least {parameters['vorticity_floor']:g} times the Coriolis parameter, and the "
            f"inflow ratio at most {parameters['most_inflow_ratio']:g}. In the eyewall, the wind at 10 m over flat "
            "ground is at most the gradient wind."
        ),
        assumed(f"the pressure deficit is {parameters['ambient_pressure_hpa']:g} hPa less the central pressure."),
        assumed(
            f"the wind is evaluated every {60 * choices['time_step_h']:.3g} minutes while a storm is within "
            f"{choices['radius_km']:g} km."
        ),
    ]


def wind_warnings(
    place: Place, choices: Mapping[str, Any], estimated: int, without_intensity: int, used: int = 0
) -> list[str]:
    """Counts of storms: with pressures `estimated`, left out as `without_intensity`, and `used` if that is known."""
    warnings = []
    if (basin := basin_of(place.latitude, place.longitude)).id not in _MEASURED_BASINS:
        warnings.append(
            routine(
                f"In the {basin.name} the wind field is fitted to the agencies' estimates of peak winds, and has not "
                "been compared with any mast. The total interval takes its error from other basins."
            )
        )
    if choices["radius_km"] < 250:
        warnings.append(
            f"A circle of {choices['radius_km']:g} km leaves out strong winds of storms that pass outside it."
        )
    if estimated:
        factor, exponent = basin.wind_pressure
        warnings.append(
            routine(
                f"For {estimated} of the storms, some pressures near the site were missing and were estimated from "
                f"the wind, by the relation for the {basin.name} (knots = {factor:g} × deficit^{exponent:g})."
            )
        )
    if without_intensity:
        said = (
            f"{without_intensity} of the storms that came near had neither pressure nor wind there and were left out, "
            "which lowers the speeds. Choose years with complete data, by the first year."
        )
        warnings.append(routine(said) if without_intensity < _FEW_STORMS * used else said)
    return warnings
