"""What the speeds are, and whether any climate could have them."""

import base64
from dataclasses import replace

import numpy as np
import pytest

from tests.readers.reading import CASES, KN, daily, refusal, upload, warned
from tests.readers.samples import zipped
from withstand.extremes.record import StationRecord
from withstand.extremes.steps import level_steps
from withstand.readers.stations.plausibility import judged
from withstand_analyses.wind.station import history

DAYS = np.arange("2000-01-01", "2012-01-01", dtype="datetime64[D]")


def gusts(seed):
    """Daily, with a season and with windy years."""
    chance = np.random.default_rng(seed)
    season = 1 + 0.3 * np.cos(2 * np.pi * np.arange(len(DAYS)) / 365.25)
    years = np.repeat(chance.lognormal(0, 0.04, 12), 366)[: len(DAYS)]
    return chance.gumbel(9, 2, len(DAYS)).clip(1) * season * years


def table(speeds, header="date,max gust"):
    return f"{header}\n" + "".join(f"{day},{speed:.1f}\n" for day, speed in zip(DAYS, speeds, strict=False))


def record_of(speeds, time=DAYS, resolution="daily"):
    return StationRecord(time.astype("datetime64[s]"), speeds, None, None, resolution)


@pytest.mark.parametrize("stamp", ["{day}", "{day} 09:00"])
@pytest.mark.parametrize("name", ["mean speed", "wind speed"])
def test_a_daily_mean_gives_way_to_the_gusts(name, stamp):
    summary = upload(daily(f"date,{name} (m/s),gust (m/s)", stamp + ",3,{speed}")).summary
    assert (summary["columns"]["speed"], summary["statistic"]) == ("gust (m/s)", "gust")


def test_a_speed_close_to_its_gusts_is_a_maximum():
    dataset = upload(daily("date,wind speed (m/s),gust (km/h)", "{day},{speed},43"))
    assert dataset.summary["max_speed_m_s"] == 11 and warned(dataset, "If it is a mean")


@pytest.mark.parametrize("header", ["date,mean speed (m/s)", "Daily mean wind\ndate,speed (m/s)", "DATE,AWND"])
def test_a_mean_is_named_when_it_is_all_there_is(header):
    dataset = upload(daily(header, "{day},{speed}"))
    assert dataset.summary["statistic"] == "mean" and warned(dataset, "daily means, not maxima")


def test_the_highest_gust_of_ten_minutes_is_no_ten_minute_mean():
    assert upload(daily("date,10-minute maximum gust (m/s)", "{day},{speed}")).summary["averaging_s"] is None


def test_components():
    text = "time,eastward wind (kn),northward wind (kn)\n2011-01-01 00:00,-6,8\n2011-01-01 01:00,-999,3\n"
    record = upload(text).read()
    assert (*record.speed_m_s, *record.direction_deg) == pytest.approx((10 * KN, 143.1301))
    alone = daily("date,u10 (m/s)", "{day},-{speed}\n{day} 12:00,{speed}")
    assert "component" in refusal(alone).reason
    assert upload(daily("time,u10,v10,speed (m/s)", "{day},-1,1,{speed}")).summary["max_speed_m_s"] == 11


@pytest.mark.parametrize("calm", ["0", "<31"])
def test_a_gale_between_days_under_the_threshold_is_no_spike(calm):
    speeds = [calm, 35, calm, calm, 40] * 60 + [calm, 75, calm]
    text = "date,max gust (km/h)\n" + "".join(f"{day},{own}\n" for day, own in zip(DAYS, speeds, strict=False))
    summary = upload(text).summary
    assert (summary["observations"], summary["suspect_spikes"]) == (303, [])


@pytest.mark.parametrize(
    ("factor", "told", "likely"),
    [(3.6, "m/s", "km/h"), (10, "km/h", None), (1, "km/h", "m/s"), (1, "0.1 m/s", "m/s"), (10, "mph", "0.1 m/s")],
)
def test_the_warning_names_the_likely_unit(factor, told, likely):
    text = table(gusts(0)[:2200] * factor)
    warning = next(own for own in upload(text, unit=told).warnings if "median" in own)
    named = warning.partition("set unit to ")[2].partition(". They")[0].rstrip(".")
    assert named == (likely or "0.1 m/s")
    assert not warned(upload(text, unit=named), "median")


def test_a_unit_in_the_header_is_to_be_corrected_there():
    assert warned(upload(table(gusts(0)[:60] * 3.6, "date,gust (m/s)")), "correct the unit in the header")


def test_a_steady_climate_raises_no_doubt():
    reading = upload(table(gusts(0)[:9]), unit="m/s").read().reading
    assert {judged(replace(record_of(gusts(seed)), reading=reading)).reading.warnings for seed in range(100)} == {()}


def test_few_steady_annual_records_show_a_step():
    years, chance = np.arange("1970", "2020", dtype="datetime64[Y]"), np.random.default_rng(0)
    alarms = sum(bool(level_steps(record_of(chance.gumbel(22, 3, 50), years, "annual"))) for _ in range(1000))
    assert alarms < 15
    stepped = chance.gumbel(22, 3, 50) * np.where(np.arange(50) < 30, 1, 0.7)
    (step,) = level_steps(record_of(stepped, years, "annual"))
    assert abs(step.time - np.datetime64("2000")) <= 2


@pytest.mark.parametrize("ratio", [0.75, 1.3, 1.94])
def test_a_step_is_found_where_it_is(ratio):
    (step,) = level_steps(record_of(gusts(1) * np.where(np.datetime64("2007-03-01") > DAYS, 1, ratio)))
    assert abs(step.time - np.datetime64("2007-03")) <= 2
    assert step.ratio == pytest.approx(ratio, rel=0.06)


def test_one_year_in_another_unit():
    speeds = gusts(2) * np.where(DAYS.astype("datetime64[Y]") == np.datetime64("2005"), 3.6, 1)
    steps = [own for own in upload(table(speeds), unit="m/s").warnings if "step" in own]
    assert len(steps) == 2 and "2005-01" in steps[0] and "the unit, to km/h" in steps[0] and "2006-01" in steps[1]


def test_the_record_leads_the_report(local):
    text = table(gusts(3), "date,max gust (m/s)").replace("\n2003-05-05,", "\n2003-05-05,40")
    link = local.upload("station-record", text.encode())
    (dropped,) = history.of(local.dataset(link).read()).dropped
    assert 2003.33 < dropped.year[0] < 2003.35 and dropped.speed_m_s[0] > 400
    outputs = local.run("station-extremes", {"record": link, "resamples": 200}).outputs
    report = outputs["report"]
    assert report.index(base64.b64encode(outputs["record_plot"])) < report.index(b"<table")


def test_a_days_components_are_its_mean():
    assert upload(daily("date,u10,v10", "{day},-3,{speed}")).summary["statistic"] == "mean"


def test_unnamed_daily_speeds_as_low_as_means_are_doubted():
    assert warned(upload(daily("date,wind speed (m/s)", "{day},3.5")), "usual for means")
    assert not upload(daily("date,max wind speed (m/s)", "{day},3.5")).warnings
    assert not upload(daily("date,wind speed (m/s)", "{day},{speed}")).warnings


def test_a_speed_is_not_taken_unasked_beside_its_maximum():
    text = daily("date,wind speed (m/s),max", "{day},3,{speed}")
    assert refusal(text).field == "speed_column"
    assert upload(text, speed_column="max", unit="m/s").summary["max_speed_m_s"] == 11


def test_hours_across_come_before_their_unnamed_mean():
    header = f"date,{','.join(map(str, range(24)))},wind speed (m/s)"
    assert upload(daily(header, "{day}," + "7," * 23 + "19,7.5")).summary["max_speed_m_s"] == 19
    assert upload(daily(header, "{day}," + "0," * 23 + "19,7.5")).summary["max_speed_m_s"] == 7.5  # rain, perhaps


def test_blocks_whose_titles_differ_in_meaning_are_not_joined():
    first = daily("Maximum wind (m/s)\ndate,value", "{day},{speed}")

    def later(title):
        return daily(f"{title}\ndate,value", "{day},{speed}", start="2011-01-21")

    assert upload(first + later("Maximum wind (m/s), continued")).summary["observations"] == 40
    for title in ("Mean wind (m/s)", "Maximum wind (knots)"):
        assert f"under '{title}' are not like" in refusal(first + later(title), unit="m/s").reason
    header = "Year," + ",".join(map(str, range(1, 13)))
    files = {
        kind: f"{kind} wind (m/s)\n{header}\n{year}{',9' * 12}\n" for kind, year in (("Max", 2001), ("Mean", 2002))
    }
    assert "the statistic is" in refusal(zipped(files)).reason


def test_a_speed_at_least_as_high_as_a_bound_is_kept():
    dataset = upload(daily("date,max gust (m/s)", "{day},{speed}") + "2011-01-21,≥40\n")
    assert dataset.summary["max_speed_m_s"] == 40 and warned(dataset, "instrument's range")


def test_a_flag_named_q_and_its_speed_is_heeded():
    text = daily("date,FX,Q_FX", "{day},{speed},0") + "2011-01-21,18,1\n"
    assert warned(upload(text, speed_column="FX", unit="m/s"), "unusual flag '1'")


def test_a_refusal_carries_the_first_rows():
    (fault,) = refusal("a;b\n2011-01-01;4,5\n2011-01-02;6\n").details()
    assert (fault["columns"], fault["rows"]) == (["a", "b"], [["2011-01-01", "4,5"], ["2011-01-02", "6"]])
    assert refusal(CASES / "12-side-by-side.csv", "best-track").rows[0] == ["1980", "20", "1992", "24"]
    assert refusal(CASES / "27-tracks-date-order.csv", "best-track").columns[3] == "ISO_TIME"
