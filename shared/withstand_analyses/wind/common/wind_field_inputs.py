"""The inputs of every analysis that moves cyclones through the wind field: which storms, and the field's constants."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from marshmallow import validates_schema

from withstand.typhoon.basins import Basin
from withstand.typhoon.parameters import (
    AMBIENT_PRESSURE_HPA,
    DEFAULT_RADIUS_KM,
    DEFAULT_TIME_STEP_H,
    ShapeRelation,
    SizeRelation,
)
from withstand.typhoon.wind_field import WindField
from withstand_analyses.core import fields as f
from withstand_analyses.wind.common.requests import require_order
from withstand_analyses.wind.common.track_sources import TrackChoice


class _SizeSchema(f.InputSchema):
    intercept = f.number("Constant term.", 0, 6)
    per_deficit_squared = f.number("Per hPa squared.", -0.001, 0.001)
    per_latitude = f.number("Per degree from the equator.", -0.2, 0.2)
    sd = f.number("Standard deviation from storm to storm.", 0, 2)
    min_km = f.number("The smallest radius.", 2, 300, default=SizeRelation.min_km)
    max_km = f.number("The largest radius.", 2, 300, default=SizeRelation.max_km)

    @validates_schema
    def _ordered(self, data: dict[str, Any], **_: Any) -> None:
        require_order(data, "min_km", "max_km")


class _ShapeSchema(f.InputSchema):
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


class WindParametersSchema(f.InputSchema):
    size = f.group(
        "The natural logarithm of the radius of maximum wind, in km. Terms left out are the basin's.",
        _SizeSchema,
        filled=True,
    )
    shape = f.group(
        "Holland's B, the shape of the pressure profile. Terms left out are the basin's.", _ShapeSchema, filled=True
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


class ReplaySchema(f.InputSchema):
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


def with_basin_defaults(parameters: Mapping[str, Any], basin: Basin) -> dict[str, Any]:
    """For a schema's hook, so that a job's provenance shows every term of the size and the shape."""
    size = asdict(basin.size) | parameters["size"]
    shape = asdict(basin.shape) | parameters["shape"]
    return {**parameters, "size": size, "shape": shape}


@dataclass(frozen=True, kw_only=True)
class SizeTerms:
    """Of a `SizeRelation`. A term that is None is the basin's."""

    intercept: float | None = None
    per_deficit_squared: float | None = None
    per_latitude: float | None = None
    sd: float | None = None
    min_km: float
    max_km: float


@dataclass(frozen=True, kw_only=True)
class ShapeTerms:
    """Of a `ShapeRelation`. A term that is None is the basin's."""

    intercept: float | None = None
    slope: float
    sd: float | None = None
    min: float
    max: float


@dataclass(frozen=True, kw_only=True)
class WindParameters:
    size: SizeTerms
    shape: ShapeTerms
    ambient_pressure_hpa: float
    air_density_kg_m3: float
    eddy_viscosity_m2_s: float
    vorticity_floor: float
    most_inflow_ratio: float
    outer_wind_m_s: float
    outer_half_deficit_hpa: float
    solved_roughness_m: float


@dataclass(frozen=True, kw_only=True)
class ReplayChoices:
    """Which storms count, and how their wind is computed."""

    first_year: int | None = None
    last_year: int | None = None
    radius_km: float
    time_step_h: float
    parameters: WindParameters

    @property
    def track_choice(self) -> TrackChoice:
        return TrackChoice(
            radius_km=self.radius_km,
            first_year=self.first_year,
            last_year=self.last_year,
            ambient_hpa=self.parameters.ambient_pressure_hpa,
        )
