"""Against Simiu and Scanlan's tables, and Eurocode 1's profile."""

import math

import pytest

from withstand.extremes import conversion
from withstand.extremes.conversion import Measurement, basic_speed_factor, gust_factor, speed_factor

PEAK_FACTORS = {1: 3.00, 10: 2.32, 20: 2.00, 30: 1.73, 50: 1.35, 100: 1.02, 200: 0.70, 300: 0.54, 600: 0.36}
PEAK_FACTORS |= {1000: 0.16, 3600: 0, 2300: 0.08, 5.5: 2.66}  # the last two lie halfway between tabled ones
TURBULENCE = {0.005: 6.5, 0.07: 6.0, 0.3: 5.25, 1: 4.85, 2.5: 4.0}


def test_gust_factors():
    for seconds, peak in PEAK_FACTORS.items():
        for roughness_m, beta in TURBULENCE.items():
            expected = 1 + math.sqrt(beta) * peak / (2.5 * math.log(20 / roughness_m))
            assert gust_factor(seconds, 20, roughness_m) == pytest.approx(expected)
    assert gust_factor(1, 20, 0.0375) == pytest.approx(1 + 3 / math.log(20 / 0.0375))  # halfway, beta is 2.5²


@pytest.mark.parametrize("roughness_m", [0.003, 0.05, 1])
def test_hourly_means_follow_eurocodes_profile_up_to_open_countrys_speed_at_500_m(roughness_m):
    def factor(height_m):
        return speed_factor(Measurement(10, 3600, 0.05), Measurement(height_m, 3600, roughness_m))

    assert factor(80) == pytest.approx((roughness_m / 0.05) ** 0.07 * math.log(80 / roughness_m) / math.log(200))
    assert factor(5000) == pytest.approx(math.log(500 / 0.05) / math.log(200))


def test_a_change_of_averaging_time_is_the_gust_factor():
    assert speed_factor(Measurement(10, 3600, 0.07), Measurement(10, 3, 0.07)) == pytest.approx(
        gust_factor(3, 10, 0.07)
    )


def test_the_standard_is_the_ten_minute_mean_at_10_m_in_open_country():
    standard, aloft = Measurement(10, 600, 0.05), Measurement(60, 600, 0.3)
    assert conversion.from_standard(60, 0.3) == pytest.approx(speed_factor(standard, aloft))
    for code in ("gb50009", "en1991-1-4", "taiwan"):
        assert basic_speed_factor(code, aloft) == pytest.approx(speed_factor(aloft, standard))
    assert basic_speed_factor("taiwan", Measurement(10, 600, 0.3), code_roughness_m=0.3) == 1
    assert conversion.basic_pressure_kn_m2(30) == pytest.approx(1.25 * 30**2 / 2 / 1000)


@pytest.mark.parametrize(
    ("roughness_m", "code_roughness_m", "open_m"),
    [(0.001, None, 0.02), (0.03, None, 0.03), (1, None, 0.07), (1, 0.1, 0.1)],
)
def test_asces_gust_goes_to_the_nearest_open_ground_and_then_down_its_power_law(roughness_m, code_roughness_m, open_m):
    source = Measurement(40, 600, roughness_m)
    expected = speed_factor(source, Measurement(40, 3, open_m)) / 4 ** (1 / 9.5)
    assert basic_speed_factor("asce7-22", source, code_roughness_m) == pytest.approx(expected)


def test_an_unknown_code_is_refused():
    with pytest.raises(ValueError, match="Unknown code"):
        basic_speed_factor("asce7-16", conversion.STANDARD)
