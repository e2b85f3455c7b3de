"""Every analysis leads with a grave doubt of an upload, and with a change in how an older one reads."""

from dataclasses import replace

import numpy as np

from tests.readers.reading import CASES, daily, upload
from withstand_analyses.core.uploads import upload_warnings

SITE = {"latitude": 18, "longitude": 150}


def as_older(dataset, **summary):
    del dataset.summary["reader_edition"]
    dataset.summary.pop("grave_warnings", None)
    dataset.summary.update(summary)
    dataset.warnings[:] = ["Stale."]


def test_a_doubted_unit_leads_the_warnings_and_marks_the_headline(local):
    gusts = np.random.default_rng(1).gumbel(95, 10, 30)
    text = "year,max gust (m/s)\n" + "".join(f"{1980 + i},{min(gust, 119):.1f}\n" for i, gust in enumerate(gusts))
    link = local.upload("station-record", text.encode())
    as_older(local.dataset(link), columns={"speed": "mean"})
    outputs = local.run("station-extremes", {"record": link, "resamples": 200}).outputs
    assert "look like" in outputs["warnings"][0] and "in doubt" in outputs["summary"]["headline"]
    assert "columns.speed is 'max gust (m/s)', not 'mean'" in outputs["warnings"][1]
    assert "Stale" not in str(outputs["warnings"])


def test_a_hindcast_says_that_older_tracks_read_differently(local):
    link = local.upload("best-track", CASES / "04-ibtracs-sparse-wmo.csv")
    as_older(local.dataset(link), min_pressure_hpa=1000.0)
    outputs = local.run("typhoon-hindcast", {"tracks": link, "site": SITE}).outputs
    assert "min_pressure_hpa is 935.0, not 1000.0" in outputs["warnings"][0]
    assert "in doubt" not in outputs["summary"]["headline"]


def test_a_current_upload_is_not_read_again_and_an_unchanged_one_is_not_warned_of():
    dataset = upload(daily("date,mean speed (m/s)", "{day},{speed}"))
    (grave,) = upload_warnings(replace(dataset, read=None)).grave
    assert "daily means" in grave
    as_older(dataset)
    assert (upload_warnings(dataset).changed, upload_warnings(dataset).grave) == ([], [grave])


def test_the_doubts_of_several_files_lead_in_the_order_of_the_request(local):
    stations = []
    for number, name in enumerate("abc"):
        gusts = np.random.default_rng(number).gumbel(95, 10, 30)
        text = "year,max gust (m/s)\n" + "".join(f"{1980 + i},{min(gust, 119):.1f}\n" for i, gust in enumerate(gusts))
        link = local.upload("station-record", text.encode(), name)
        stations.append({"latitude": 13 + number / 2, "longitude": 100, "record": link})
    grid = {"bbox": [99, 13, 101, 14], "step_deg": 0.5}
    outputs = local.run("wind-map", {"stations": stations, "grid": grid}).outputs
    leading = [(row["level"], row["field"]) for row in outputs["cautions"][:3]]
    assert leading == [("stop", f"stations.{number}.record") for number in range(3)]
    assert outputs["summary"]["headline"].count("in doubt") == 1
