"""What the console asks of the service: places, the map, previews and its words."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.path import Path

from withstand_analyses.core.messages import LANGUAGES, catalogue
from withstand_analyses.wind.common.anemometer import CODE_QUANTITY
from withstand_api.console import LOCALES, PAGES

SVG = "{http://www.w3.org/2000/svg}"


def test_a_place_is_found_by_name_or_by_position(server):
    (taipei,) = server.get("/places", params={"q": "臺北", "limit": 1}).json()["places"]
    assert (taipei["name"], taipei["country"]) == ("Taipei", "Taiwan")
    assert (taipei["latitude"], taipei["longitude"]) == pytest.approx((25.05, 121.53), abs=0.05)
    (near,) = server.get("/places", params={"latitude": 18.8, "longitude": 99.0}).json()["places"]
    assert near["name"] == "Chiang Mai"
    assert near["distance_km"] < 5
    assert server.get("/places", params={"q": "%'zzzz"}).json() == {"places": []}
    for query in ({}, {"latitude": 1}, {"q": "a", "latitude": 1, "longitude": 1}, {"q": "a" * 101}):
        assert server.get("/places", params=query).status_code == 400


def test_a_tile_has_land_and_names_where_the_webs_grid_puts_them(server):
    # Of tile 6/53/27, whose corners are 118.125°E 27.06°N and 123.75°E 21.94°N.
    taipei, mountains, strait = (155, 102), (131, 175), (70, 115)
    tile = ElementTree.fromstring(server.get("/assets/map/6/53/27.svg").content)
    rings = [
        np.array(ring.split(), float).reshape(-1, 2) for ring in re.findall("M(.*?)z", tile.find(f"{SVG}path").get("d"))
    ]
    assert [sum(Path(ring).contains_point(at) for ring in rings) for at in (mountains, strait)] == [1, 0]
    (name,) = (text for text in tile.iter(f"{SVG}text") if text.text == "Taipei")
    assert (float(name.get("x")) - 4, float(name.get("y")) - 4) == pytest.approx(taipei, abs=2)
    statuses = [
        server.get(f"/assets/map/{place}.svg").status_code for place in ("0/0/0", "13/0/8191", "2/4/0", "99/0/0")
    ]
    assert statuses == [200, 200, 404, 404]


def test_a_long_records_preview_keeps_its_highest_speed_and_its_file_comes_back_whole(server):
    days = np.arange("2000-01-01", "2010-01-01", dtype="datetime64[D]")
    speeds = np.random.default_rng(0).weibull(2, len(days)).round(2) * 8 + 1
    record = "date,speed (m/s)\n" + "".join(f"{day},{speed:.2f}\n" for day, speed in zip(days, speeds, strict=True))
    dataset = server.post("/datasets", params={"kind": "station-record", "name": '淡水\r\n".csv'}, data=record).json()
    preview = server.get(f"{dataset['href']}/preview").json()
    assert (preview["columns"], preview["rows"][0]) == (["date", "speed (m/s)"], ["2000-01-01", f"{speeds[0]:.2f}"])
    assert len(preview["highest"]) == 600
    assert {"time": f"{days[speeds.argmax()]}T00:00:00", "speed_m_s": round(speeds.max(), 2)} in preview["highest"]
    file = server.get(f"{dataset['href']}/file")
    assert (file.text, file.headers["Content-Type"]) == (record, "application/octet-stream")


def test_a_table_of_stations_gives_its_warnings_as_cautions_too(server):
    rows = [f"{name},18,100,30,5,{years}" for name, years in zip("ABCD", (20, 20, 20, 2), strict=True)]
    table = server.post("/station-tables", data="\n".join(["name,lat,lon,mean,sd,years", *rows])).json()
    (caution,) = table["cautions"]
    assert list(table)[-2:] == ["warnings", "cautions"] and table["warnings"] == [caution["text"]]
    assert (caution["id"], caution["level"]) == ("station-table.short-records-left-out", "check")
    assert caution["values"]["stations"] == "'D'"


@pytest.mark.parametrize("language", [tag for tag in LANGUAGES if tag != "en"])
def test_a_catalogue_has_every_word_of_the_console_with_its_placeholders(server, language):
    sources = "".join(path.read_text() for path in (PAGES / "console").rglob("*.js"))
    used = {*re.findall(r'\bt\("([^"]+)"', sources), *CODE_QUANTITY.values()}
    own = catalogue(language, LOCALES)
    assert used - own.keys() - catalogue(language).keys() == set()
    labels = server.get("/assets/setup.json").json()["labels"].values()
    assert own.keys() - used - {label["quantity"] for label in labels} == set()
    for english, words in own.items():
        assert sorted(re.findall(r"\{\w+\}", words)) == sorted(re.findall(r"\{\w+\}", english)), english
    assert "Model-translated" in (LOCALES / f"{language}.po").read_text().partition("\n")[0]


def test_without_a_tile_server_a_page_may_load_nothing_from_elsewhere(server):
    assert "//" not in server.get("/?f=html").headers["Content-Security-Policy"]
    setup = server.get("/assets/setup.json?lang=../../x").json()
    assert (setup["tiles"], setup["language"], setup["messages"]) == (None, "en", {})
