import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from withstand.buildings.along_wind import respond
from withstand.buildings.buffeting import (
    Aerodynamics,
    closed_form_load,
    integrated_load,
    line_average,
    single_mass_load,
)
from withstand.buildings.oscillator import magnification, whole_variance
from withstand.buildings.structure import Building, Mode, floor_shape, power_shape
from withstand.buildings.wind import SPECTRA, Turbulence, Wind, log_law

CITY, OPEN = (200, 35, 35, 0.175, 0.01, 1, 2.98), (100, 30, 20, 0.4, 0.02, 0.07, 2.2)


def case(height, width, depth, frequency, damping, roughness, friction):
    building = Building.uniform(height, width, depth, 200, 40)
    wind = Wind(height, friction * log_law(height, roughness), roughness)
    return building, Mode(frequency, damping, power_shape(height)), wind, Turbulence(math.sqrt(6) * friction)


@pytest.mark.parametrize(
    ("sizes", "mean", "background", "resonant", "peak", "gust"),
    [(CITY, 72.71, 591.4, 352.2, 3.618, 2.5285), (OPEN, 143.73, 1139.9, 207.9, 3.722, 1.9508)],
)
def test_closed_form_check_values(sizes, mean, background, resonant, peak, gust):
    building, mode, wind, _ = case(*sizes)
    load = closed_form_load(building, mode, wind, Aerodynamics())
    unit = 0.5 * 1.25 * sizes[6] ** 2 * 1.3 * sizes[0] * sizes[1]
    response = respond(load, mode, 1.0, 3600)
    assert load.mean_n / unit == pytest.approx(mean, abs=0.005)
    assert load.background_n2 / unit**2 == pytest.approx(background, abs=0.05)
    assert load.resonant_n2 / unit**2 == pytest.approx(resonant, abs=0.05)
    assert response.peak_factor == pytest.approx(peak, abs=0.0005)
    assert response.gust_factor == pytest.approx(gust, abs=0.0001)


@pytest.mark.parametrize(("sizes", "gust"), [(CITY, 2.617), (OPEN, 1.966)])
def test_integration_check_values(sizes, gust):
    building, mode, wind, turbulence = case(*sizes)
    load = integrated_load(building, mode, wind, turbulence, Aerodynamics())
    assert respond(load, mode, 1.0, 3600).gust_factor == pytest.approx(gust, abs=0.0005)
    assert 0.75 < closed_form_load(building, mode, wind, Aerodynamics()).resonant_n2 / load.resonant_n2 < 0.9


@pytest.mark.parametrize("spectrum", SPECTRA)
def test_face_integral_against_monte_carlo(spectrum):
    building, _, _, _ = case(*CITY)
    mode = Mode(0.175, 0.01, floor_shape(200, np.array([30.0, 120, 200]), np.array([0.02, 0.9, 2])))
    wind, turbulence = Wind(200, 40, exponent=0.25), Turbulence(6, spectrum)
    found = integrated_load(building, mode, wind, turbulence, Aerodynamics(1.3, 0)).spectrum
    random = np.random.default_rng(1)
    z, x = random.uniform(0, 200, (2, 1_000_000)), random.uniform(0, 35, (2, 1_000_000))
    speeds = wind.speed_m_s(z)
    coherence = np.exp(-2 * 0.175 * np.hypot(10 * (z[0] - z[1]), 16 * (x[0] - x[1])) / speeds.sum(axis=0))
    each = mode.shape(z) * speeds * np.sqrt(turbulence.density(0.175, z, wind))
    expected = (1.25 * 1.3 * 200 * 35) ** 2 * np.mean(each[0] * each[1] * coherence)
    assert np.interp(0.175, found.frequency_hz, found.density_n2_hz) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("sizes", [CITY, OPEN])
@pytest.mark.parametrize(("damping", "tolerance"), [(0.02, 0.03), (0.01, 0.03), (0.001, 0.01)])
def test_background_plus_resonant_is_the_whole_spectrum_for_light_damping(sizes, damping, tolerance):
    building, mode, wind, turbulence = case(*sizes[:4], damping, *sizes[5:])
    load = integrated_load(building, mode, wind, turbulence, Aerodynamics())
    whole = whole_variance(load.spectrum.frequency_hz, load.spectrum.density_n2_hz, mode.frequency_hz, damping)
    assert math.sqrt(load.background_n2 + load.resonant_n2) == pytest.approx(math.sqrt(whole), rel=tolerance)


@pytest.mark.parametrize("damping", [0.0005, 0.02, 0.2])
def test_whole_variance_of_white_noise_is_exact(damping):
    frequency = np.geomspace(1e-6, 1e3, 50)
    assert whole_variance(frequency, np.ones(50), 0.3, damping) == pytest.approx(
        math.pi * 0.3 / (4 * damping), rel=2e-3
    )
    assert magnification([0, 0.3], 0.3, damping) == pytest.approx([1, 1 / (2 * damping)])


@pytest.mark.parametrize("spectrum", SPECTRA)
def test_every_spectrum_holds_the_variance(spectrum):
    frequency = np.geomspace(1e-8, 1e6, 3000)
    density = Turbulence(5, spectrum).density(frequency, 50, Wind(100, 35, 0.3))
    assert np.trapezoid(density * frequency, np.log(frequency)) == pytest.approx(25, rel=1e-3)


def test_single_mass_against_the_formula():
    mode, wind = Mode(1.2, 0.015, power_shape(20)), Wind(20, 30, 0.3)
    load = single_mass_load(48, 1.2, mode, wind, Turbulence(0.18 * 30, "von-karman", 90))

    def share(f):
        return 4 * 3 / (1 + 70.8 * (3 * f) ** 2) ** (5 / 6) / (1 + (2 * f * math.sqrt(48) / 30) ** (4 / 3)) ** 2

    parts = quad(share, 0, np.inf)[0] + math.pi * 1.2 / (4 * 0.015) * share(1.2)
    root = math.sqrt(2 * math.log(1.2 * 3600))
    expected = 1 + 2 * (root + 0.5772 / root) * 0.18 * math.sqrt(parts)
    assert respond(load, mode, 1.0, 3600, narrow_band=True).gust_factor == pytest.approx(expected, rel=1e-4)
    assert load.mean_n == pytest.approx(0.5 * 1.25 * 30**2 * 1.2 * 48)


@pytest.mark.parametrize("length", [0, 1e-12, 9.9e-5, 1.01e-4, 0.01, 1, 50])
def test_line_average_does_not_cancel(length):
    assert line_average(length) == pytest.approx(
        quad(lambda s: 2 * (1 - s) * math.exp(-2 * length * s), 0, 1)[0], rel=1e-9
    )


@given(st.lists(st.floats(0.5, 30), min_size=1, max_size=30), st.floats(1, 1.4))
def test_lumping_keeps_the_base_moment(storeys, overhang):
    elevations = np.cumsum(storeys)
    height = elevations[-1] * overhang
    loads = Building(height, 10, 10, elevations, np.ones(len(storeys))).lumped(lambda z: 3 + z**2)
    assert loads.min() > 0
    assert loads @ elevations == pytest.approx(1.5 * height**2 + height**4 / 4)
