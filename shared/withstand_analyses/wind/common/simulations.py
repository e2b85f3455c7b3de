"""From the typhoon inputs to the wind field and the simulation at one place."""

from dataclasses import dataclass, replace
from typing import Any

from withstand.errors import InputError
from withstand.terrain.ground import Ground
from withstand.typhoon import warming
from withstand.typhoon.crossing import Circle
from withstand.typhoon.governing import Strength, strength_of
from withstand.typhoon.model import TyphoonModel
from withstand.typhoon.parameters import Filling, ShapeRelation, SizeRelation
from withstand.typhoon.simulation import Simulation
from withstand.typhoon.wind_field import AVERAGING_S, WindField
from withstand.typhoon.world_tracks import NOTABLE_SHORTFALL
from withstand_analyses.wind.common.requests import stated_fields
from withstand_analyses.wind.common.sites import Place
from withstand_analyses.wind.common.terrain_inputs import Terrain
from withstand_analyses.wind.common.track_sources import Source, built_in
from withstand_analyses.wind.common.typhoon_inputs import Typhoon
from withstand_analyses.wind.common.wind_field_inputs import WindParameters


@dataclass(frozen=True, kw_only=True)
class WindModel:
    """What turns a storm into wind at one place."""

    field: WindField
    size: SizeRelation
    shape: ShapeRelation
    ground: Ground

    @classmethod
    def of(cls, place: Place, terrain: Terrain, parameters: WindParameters) -> "WindModel":
        ground = terrain.ground(place.latitude, place.longitude)
        field = WindField.over(
            ground,
            place.latitude,
            air_density_kg_m3=parameters.air_density_kg_m3,
            eddy_viscosity_m2_s=parameters.eddy_viscosity_m2_s,
            vorticity_floor=parameters.vorticity_floor,
            most_inflow_ratio=parameters.most_inflow_ratio,
            outer_wind_m_s=parameters.outer_wind_m_s,
            outer_half_deficit_hpa=parameters.outer_half_deficit_hpa,
            solved_roughness_m=parameters.solved_roughness_m,
        )
        basin = place.basin
        size = replace(basin.size, **stated_fields(parameters.size))
        shape = replace(basin.shape, **stated_fields(parameters.shape))
        return cls(field=field, size=size, shape=shape, ground=ground)


@dataclass(frozen=True, kw_only=True)
class TyphoonSite:
    """A place where typhoons are simulated: the site of a design-wind job, or one node of a map."""

    typhoon: Typhoon
    place: Place
    terrain: Terrain

    def simulation(self, model: TyphoonModel | None) -> Simulation:
        """`model` is what was fitted to tracks. It is None only for a climate that is wholly given."""
        parameters = self.typhoon.parameters
        rate_per_year = parameters.rate_per_year
        if rate_per_year is None:
            assert model is not None
            rate_per_year = model.rate_per_year
        fitted_filling = model.filling if model else Filling()
        wind = WindModel.of(self.place, self.terrain, parameters)
        _, median_change, _ = warming.changes(self.place.basin, self.typhoon.warming_c or 0)
        return Simulation(
            field=wind.field,
            circle=Circle.around(self.place.latitude, self.place.longitude, self.typhoon.radius_km),
            rate_per_year=rate_per_year,
            model=model,
            sampling=self.typhoon.sampling,
            laws=parameters.laws,
            step_h=self.typhoon.time_step_h,
            filling=parameters.filling or fitted_filling,
            size=wind.size,
            shape=wind.shape,
            perturbation=parameters.perturbation,
            change=median_change,
        )

    def stronger_built_in_m_s(self, source: Source | None, strength: Strength) -> float | None:
        """Where the operator's tracks give notably less than the built-in ones: the 50-year speed of those."""
        if source is None or source.origin != "operator":
            return None
        try:
            model = built_in().model(self.place, self.typhoon.track_choice)
        except InputError:
            return None
        built_in_m_s = strength_of(self.simulation(model)).speed_m_s
        if strength.speed_m_s < (1 - NOTABLE_SHORTFALL) * built_in_m_s:
            return built_in_m_s
        return None


def site_output(place: Place | None, terrain: Terrain) -> dict[str, Any]:
    """Where a job's speeds apply and what they measure. Of the terrain, it has only what the request gives."""
    return {
        "name": place.name if place else None,
        "latitude": place.latitude if place else None,
        "longitude": place.longitude if place else None,
        **stated_fields(terrain),
        "averaging_s": AVERAGING_S,
    }
