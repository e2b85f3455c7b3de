"""A hindcast that scores itself on a station's record."""

import numpy as np
import pytest

from withstand.errors import InputError
from withstand.extremes.conversion import STANDARD, Measurement, speed_factor
from withstand_analyses.local import Local
from withstand_analyses.wind.hindcast import ANALYSIS, figures

INPUTS = ANALYSIS.example | {"tracks": ANALYSIS.example["tracks"][:3], "draws": 10}


@pytest.fixture(autouse=True)
def _no_other_figures(monkeypatch):
    for name in ("peaks", "history"):
        monkeypatch.setattr(figures, name, lambda *_: None)


@pytest.fixture(scope="module")
def winds():
    """The model's own wind on each hour of each storm, in UTC."""
    runs = (Local().run("typhoon-hindcast", INPUTS | {"tracks": [track]}) for track in INPUTS["tracks"])
    series = [row for run in runs for row in run.outputs["series"] if row["time_utc"].endswith("00:00Z")]
    return {np.datetime64(row["time_utc"][:-1], "m"): row["speed_m_s"] for row in series}


def scored(local, speeds, **inputs):
    text = "time,max wind speed (m/s)\n" + "".join(f"{time},{speed:.4f}\n" for time, speed in speeds.items())
    record = local.upload("station-record", text.encode(), "station.csv")
    return local.run("typhoon-hindcast", INPUTS | {"observations": record} | inputs).outputs


def test_a_station_that_reads_low_on_its_own_clock_is_scored_exactly(local, winds):
    outputs = scored(local, {time + np.timedelta64(8, "h"): 0.8 * speed for time, speed in winds.items()})
    modelled, measured = np.array([(row["modelled_m_s"], row["measured_m_s"]) for row in outputs["storms"]]).T
    assert measured == pytest.approx(0.8 * modelled, abs=0.002)
    overall = outputs["scores"][0]
    assert (overall["storms"], overall["modelled_over_measured"], overall["correlation"]) == (3, 1.25, 1)
    assert overall["bias_m_s"] == pytest.approx(0.2 * modelled.mean(), abs=0.002)
    assert overall["rmse_m_s"] == pytest.approx(0.2 * np.sqrt(np.mean(modelled**2)), abs=0.002)
    assert "1.25 times what the station measured" in str(outputs["warnings"])
    assert outputs["comparison"].startswith(b"\x89PNG")


def test_daily_gusts_on_a_tall_mast_are_converted(local, winds):
    anemometer, days = {"height_m": 40, "averaging_s": 3, "roughness_m": 0.01}, {}
    for time, speed in winds.items():
        day = time.astype("datetime64[D]")
        days[day] = max(days.get(day, 0), speed * speed_factor(STANDARD, Measurement(**anemometer)))
    outputs = scored(local, days, anemometer=anemometer, utc_offset_h=0)
    for storm in outputs["storms"]:
        highest = max(speed for time, speed in winds.items() if time.item().year == storm["year"])
        assert (storm["measured_m_s"], storm["modelled_m_s"]) == pytest.approx((highest, storm["peak_m_s"]), abs=0.002)
    assert "anemometer is taken" not in str(outputs["warnings"])


def test_on_mapped_ground_the_anemometers_roughness_is_not_taken_out_twice(local, winds):
    given = {"terrain": {"surroundings": "mapped"}, "anemometer": {"roughness_m": 0.003}, "utc_offset_h": 0}
    assert max(row["measured_m_s"] for row in scored(local, winds, **given)["storms"]) == max(winds.values())


def test_daily_means_are_refused(local):
    text = "date,mean wind speed (m/s)\n" + "".join(f"2001-09-{day:02},{4 + day % 3}\n" for day in range(1, 30))
    with pytest.raises(InputError, match="observations: These are means"):
        local.run("typhoon-hindcast", INPUTS | {"observations": local.upload("station-record", text.encode(), "a.csv")})


def test_a_mast_that_fails_before_the_peak_is_not_scored(local, winds):
    failed = np.datetime64("2003-09-01T10:00")
    outputs = scored(local, {time: speed for time, speed in winds.items() if time < failed}, utc_offset_h=0)
    assert {row["year"]: row["measured_m_s"] is None for row in outputs["storms"]} == {
        2001: False,
        2002: False,
        2003: True,
    }


def test_a_record_of_other_years_gives_no_scores_and_says_why(local, winds):
    outputs = scored(local, {time + np.timedelta64(4000, "D"): speed for time, speed in winds.items()})
    assert (outputs["scores"], outputs["comparison"]) == ([], None)
    assert "cover no storm's peak" in " ".join(outputs["warnings"])


def test_annual_maxima_are_refused(local):
    text = "year,max wind speed (m/s)\n" + "".join(f"{year},{20 + year % 7}\n" for year in range(1990, 2010))
    with pytest.raises(InputError, match="observations: Storms cannot be told apart in annual"):
        local.run("typhoon-hindcast", INPUTS | {"observations": local.upload("station-record", text.encode(), "a.csv")})
