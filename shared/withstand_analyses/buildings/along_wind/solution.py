"""From the inputs to the response and the floor loads."""

import math
from dataclasses import dataclass, replace

import numpy as np

from withstand.buildings import buffeting
from withstand.buildings.along_wind import AlongWindResponse, respond
from withstand.buildings.buffeting import Aerodynamics, LoadSpectrum, ModalLoad
from withstand.buildings.oscillator import Array, resonant_variance
from withstand.buildings.storey_response import StoreyResponse, floor_covariance, storey_response
from withstand.buildings.structure import Building, Mode
from withstand.buildings.wind import Turbulence, Wind
from withstand_analyses.buildings.along_wind.inputs import DEFAULT_SPECTRUM
from withstand_analyses.buildings.common.notes import Notes
from withstand_analyses.buildings.common.structure import make_building, make_mode
from withstand_analyses.core.analysis import Inputs

BETA = 6.0


@dataclass(frozen=True)
class Solution:
    building: Building
    mode: Mode
    wind: Wind
    turbulence: Turbulence
    faces: Aerodynamics
    modal_mass_kg: float
    load: ModalLoad
    response: AlongWindResponse
    storeys: StoreyResponse
    spectrum: LoadSpectrum  # for the closed form, the integral's
    integral: AlongWindResponse | None  # what `integration` gives by default, beside the closed form

    @property
    def peak_base_moment_n_m(self) -> float:
        return self.storeys.base_moment_n_m(self.storeys.equivalent_n)

    def pressures_pa(self) -> tuple[Array, Array]:
        """The mean and the equivalent static pressure at each floor."""
        mean = self.faces.drag * self.wind.pressure_pa(self.building.elevations_m)
        return mean, mean * self.storeys.equivalent_n / self.storeys.mean_n

    def peak_accelerations_m_s2(self, mode: Mode, roof_speeds_m_s: Array) -> Array:
        """At the roof in other winds, by the integral.

        The load's spectrum keeps its shape against f / U and grows as U^3, so one wind's gives every other's.
        """
        ratios = roof_speeds_m_s / self.wind.roof_speed_m_s
        turbulence = self.turbulence if self.integral is None else _as_integrated(self.turbulence)
        density = ratios**3 * buffeting.load_density_n2_hz(
            mode.frequency_hz / ratios, self.building, mode, self.wind, turbulence, self.faces
        )
        rms = np.sqrt(density * resonant_variance(1.0, mode.frequency_hz, mode.damping)) / self.modal_mass_kg
        return rms * self.response.peak_acceleration_m_s2 / self.response.rms_acceleration_m_s2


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
    mode = make_mode(given, building)
    faces = Aerodynamics(
        air["windward_coefficient"], air["leeward_coefficient"], air["vertical_decay"], air["lateral_decay"]
    )
    turbulence, mass = _turbulence(inputs["wind"], wind), building.modal_mass_kg(mode.shape)

    def response(load: ModalLoad) -> AlongWindResponse:
        least = inputs["least_peak_factor"]
        return respond(load, mode, mass, wind.duration_s, narrow_band=method == "single-mass", least_peak_factor=least)

    if method == "single-mass":
        load = buffeting.single_mass_load(loaded_area_m2(given), faces.drag, mode, wind, turbulence)
        mean_loads, covariance = np.array([load.mean_n]), np.ones((1, 1))
    else:
        load = buffeting.integrated_load(building, mode, wind, turbulence, faces)
        mean_loads = faces.drag * building.width_m * building.lumped(wind.pressure_pa)
        assert load.spectrum is not None
        covariance = floor_covariance(building, wind, turbulence, faces, load.spectrum)
    spectrum, integral = load.spectrum, None
    assert spectrum is not None
    if method == "closed-form":
        integral = response(buffeting.integrated_load(building, mode, wind, _as_integrated(turbulence), faces))
        load = buffeting.closed_form_load(building, mode, wind, faces, inputs["wind"].get("turbulence_factor", BETA))
    found = response(load)
    storeys = storey_response(building, mode, load, found.peak_factor, mean_loads, covariance)
    return Solution(building, mode, wind, turbulence, faces, mass, load, found, storeys, spectrum, integral)


def _as_integrated(turbulence: Turbulence) -> Turbulence:
    return replace(turbulence, spectrum=DEFAULT_SPECTRUM["integration"])


def _turbulence(given: Inputs, wind: Wind) -> Turbulence:
    if "turbulence_intensity" in given:
        rms = given["turbulence_intensity"] * wind.roof_speed_m_s
    else:
        rms = math.sqrt(given.get("turbulence_factor", BETA)) * wind.friction_velocity_m_s
    return Turbulence(rms, given["spectrum"], given.get("length_scale_m"))
