"""From the inputs to the response and the floor loads."""

import math
from dataclasses import dataclass, replace

import numpy as np

from withstand.buildings import buffeting
from withstand.buildings.along_wind import AlongWindResponse, respond
from withstand.buildings.buffeting import Aerodynamics, LoadSpectrum, ModalLoad
from withstand.buildings.oscillator import Array
from withstand.buildings.structure import Building, Mode
from withstand.buildings.wind import Turbulence, Wind
from withstand_analyses.building_parts.notes import Notes
from withstand_analyses.building_parts.structure import make_building, make_shape
from withstand_analyses.core.analysis import Inputs

BETA = 6.0


@dataclass(frozen=True)
class Solution:
    building: Building
    mode: Mode
    wind: Wind
    turbulence: Turbulence
    drag: float
    modal_mass_kg: float
    load: ModalLoad
    response: AlongWindResponse
    mean_loads_n: Array  # at the floors
    spectrum: LoadSpectrum  # for the closed form, the integral's
    integral: AlongWindResponse | None  # what `integration` gives, beside the closed form

    @property
    def equivalent_loads_n(self) -> Array:
        return self.response.gust_factor * self.mean_loads_n

    @property
    def peak_base_moment_n_m(self) -> float:
        return float(self.equivalent_loads_n @ self.building.elevations_m)


def structure(inputs: Inputs, notes: Notes) -> Building:
    given = inputs["building"]
    if inputs["method"] != "single-mass":
        return make_building(given, notes)
    volume = given["height_m"] * given["width_m"] * given["depth_m"]
    density = {"density_kg_m3": given["mass_kg"] / volume} if "mass_kg" in given else {}
    even = make_building(given | density | {"floors": 1}, notes, enclosed=False)
    return replace(even, masses_kg=2 * even.masses_kg, even_mass_kg_m=None)  # the roof of one storey has half


def loaded_area_m2(given: Inputs) -> float:
    return given.get("area_m2", given["width_m"] * given["height_m"])


def solve(inputs: Inputs, building: Building, wind: Wind) -> Solution:
    method, given, air = inputs["method"], inputs["building"], inputs["aerodynamics"]
    mode = Mode(given["frequency_hz"], given["damping"], make_shape(given, building))
    faces = Aerodynamics(
        air["windward_coefficient"], air["leeward_coefficient"], air["vertical_decay"], air["lateral_decay"]
    )
    turbulence, mass = _turbulence(inputs["wind"], wind), building.modal_mass_kg(mode.shape)

    def response(load: ModalLoad) -> AlongWindResponse:
        least = inputs["least_peak_factor"]
        return respond(load, mode, mass, wind.duration_s, narrow_band=method == "single-mass", least_peak_factor=least)

    if method == "single-mass":
        load = buffeting.single_mass_load(loaded_area_m2(given), faces.drag, mode, wind, turbulence)
        mean_loads = np.array([load.mean_n])
    else:
        load = buffeting.integrated_load(building, mode, wind, turbulence, faces)
        mean_loads = faces.drag * building.width_m * building.lumped(wind.pressure_pa)
    spectrum, integral = load.spectrum, None
    assert spectrum is not None
    if method == "closed-form":
        integral = response(load)
        load = buffeting.closed_form_load(building, mode, wind, faces, inputs["wind"].get("turbulence_factor", BETA))
    return Solution(
        building, mode, wind, turbulence, faces.drag, mass, load, response(load), mean_loads, spectrum, integral
    )


def _turbulence(given: Inputs, wind: Wind) -> Turbulence:
    if "turbulence_intensity" in given:
        rms = given["turbulence_intensity"] * wind.roof_speed_m_s
    else:
        rms = math.sqrt(given.get("turbulence_factor", BETA)) * wind.friction_velocity_m_s
    return Turbulence(rms, given["spectrum"], given.get("length_scale_m"))
