"""The inputs that the typhoon analyses share, and the statements that go with them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from marshmallow import ValidationError, validates_schema

from withstand.climate.presets import PRESETS, Preset
from withstand.typhoon.parameters import (
    AMBIENT_PRESSURE_HPA,
    DEFAULT_RADIUS_KM,
    DEFAULT_TIME_STEP_H,
    ShapeRelation,
    SizeRelation,
)
from withstand.typhoon.wind_field import WindField
from withstand_analyses.core import fields as f
from withstand_analyses.core.analysis import assumed, restored

SOURCES = (
    "Meng, Matsui and Hibi (1995), An analytical model for simulation of the wind field in a typhoon boundary layer, "
    "J. Wind Eng. Ind. Aerodyn. 56.",
    "Vickery and Wadhera (2008), Statistical models of Holland pressure profile parameter and radius to maximum winds "
    "of hurricanes from flight-level pressure and H*Wind data, J. Appl. Meteor. Climatol. 47.",
)


def require_order(data: Mapping[str, Any], low: str, high: str) -> None:
    if low in data and high in data and data[low] > data[high]:
        raise ValidationError(f"Must not be below {low}, which is {data[low]:g}.", high)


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


class Terrain(f.InputSchema):
    roughness_m = f.number(
        "Roughness length, the same in every direction. 0.05 is open country (GB 50009 class B); 1 is a city.",
        0.0001,
        3,
        default=0.05,
    )
    height_m = f.number("Height above the ground at which speeds are wanted.", 1, 1000, default=10)

    @validates_schema
    def _above_the_roughness(self, data: dict[str, Any], **_: Any) -> None:
        if data["height_m"] < 3 * data["roughness_m"]:
            raise ValidationError("Must be at least three times roughness_m: no wind profile holds lower.", "height_m")


class Size(f.InputSchema):
    intercept = f.number("Constant term.", 0, 6, default=SizeRelation.intercept)
    per_deficit_squared = f.number("Per hPa squared.", -0.001, 0.001, default=SizeRelation.per_deficit_squared)
    per_latitude = f.number("Per degree from the equator.", -0.2, 0.2, default=SizeRelation.per_latitude)
    sd = f.number("Standard deviation from storm to storm.", 0, 2, default=SizeRelation.sd)
    min_km = f.number("The smallest radius.", 2, 300, default=SizeRelation.min_km)
    max_km = f.number("The largest radius.", 2, 300, default=SizeRelation.max_km)

    @validates_schema
    def _ordered(self, data: dict[str, Any], **_: Any) -> None:
        require_order(data, "min_km", "max_km")


class Shape(f.InputSchema):
    intercept = f.number("Constant term.", 0, 4, default=ShapeRelation.intercept)
    slope = f.number(
        "Factor of the square root of (Coriolis parameter × radius in m).", -2, 2, default=ShapeRelation.slope
    )
    sd = f.number("Standard deviation from storm to storm.", 0, 1, default=ShapeRelation.sd)
    min = f.number("The smallest B.", 0.3, 3, default=ShapeRelation.min)
    max = f.number("The largest B.", 0.3, 3, default=ShapeRelation.max)

    @validates_schema
    def _ordered(self, data: dict[str, Any], **_: Any) -> None:
        require_order(data, "min", "max")


class WindParameters(f.InputSchema):
    size = f.group("The natural logarithm of the radius of maximum wind, in km.", Size, filled=True)
    shape = f.group("Holland's B, the shape of the pressure profile.", Shape, filled=True)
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


class TrackChoices(f.InputSchema):
    first_year = f.whole("The first year of the tracks to use.", 1800, 2300)
    last_year = f.whole("The last year of the tracks to use.", 1800, 2300)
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


def wind_field(place: Place, terrain: Mapping[str, float], parameters: Mapping[str, Any]) -> WindField:
    constants = {name: parameters[name] for name in ("air_density_kg_m3", "eddy_viscosity_m2_s", "vorticity_floor")}
    return WindField(place.latitude, **terrain, **constants)


def quantity(terrain: Mapping[str, float]) -> str:
    return f"10-minute mean at {terrain['height_m']:g} m over roughness {terrain['roughness_m']:g} m"


def wind_assumptions(choices: Mapping[str, Any]) -> list[str]:
    parameters = choices["parameters"]
    return [
        restored(
            "the equations of the Yan Meng wind field, with eddy viscosity "
            f"{parameters['eddy_viscosity_m2_s']:g} m²/s and air density {parameters['air_density_kg_m3']:g} kg/m³. "
            "Its result is taken as a 10-minute mean, over flat ground of one roughness."
        ),
        restored(
            "Vickery and Wadhera's relations for the radius of maximum wind and Holland's B, which were fitted to "
            "Atlantic hurricanes. Each storm keeps one draw of their scatter."
        ),
        assumed(f"absolute vorticity is at least {parameters['vorticity_floor']:g} times the Coriolis parameter."),
        assumed(f"the pressure deficit is {parameters['ambient_pressure_hpa']:g} hPa less the central pressure."),
        assumed(
            f"the wind is evaluated every {60 * choices['time_step_h']:.3g} minutes while a storm is within "
            f"{choices['radius_km']:g} km."
        ),
    ]


def wind_warnings(place: Place, choices: Mapping[str, Any], estimated: int, without_intensity: int) -> list[str]:
    warnings = []
    if not (0 <= place.latitude <= 45 and 100 <= place.longitude % 360 <= 180):
        warnings.append(
            "The site is outside the western North Pacific up to 45°N, the only basin where the defaults have been "
            "checked. The size and shape relations were fitted to Atlantic hurricanes, and the ambient pressure suits "
            "the western North Pacific. Set `parameters` from local studies."
        )
    if choices["radius_km"] < 250:
        warnings.append(
            f"A circle of {choices['radius_km']:g} km leaves out strong winds of storms that pass outside it."
        )
    if estimated:
        warnings.append(
            f"For {estimated} of the storms, some pressures near the site were missing and were estimated from the "
            "wind, by Atkinson and Holliday's relation for the western North Pacific (knots = 6.7 × deficit^0.644)."
        )
    if without_intensity:
        warnings.append(
            f"{without_intensity} of the storms that came near had neither pressure nor wind there and were left out, "
            "which lowers the speeds. Choose years with complete data by `first_year`."
        )
    return warnings
