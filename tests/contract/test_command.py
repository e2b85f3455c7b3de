"""`withstand run`, on every example and on the mistakes that people make."""

import json
import shutil
from pathlib import Path

import pytest

from tests.support.server import withstand
from tests.support.waiting import free_port
from withstand_analyses.registry import ANALYSIS_IDS

EXAMPLES = Path(__file__).parents[2] / "examples"
REQUESTS = sorted(EXAMPLES.glob("*.json"))


def run(server, tmp_path, request):
    (tmp_path / "request.json").write_text(request if isinstance(request, str) else json.dumps(request))
    return withstand("run", tmp_path / "request.json", "--url", server.url, "--out", tmp_path / "out")


@pytest.mark.parametrize("request_file", REQUESTS, ids=lambda path: path.stem)
def test_an_example_runs(server, tmp_path, request_file):
    done = withstand("run", request_file, "--url", server.url, "--out", tmp_path)
    assert done.returncode == 0, done.stderr
    results = json.loads((tmp_path / "results.json").read_text())
    assert (tmp_path / results["report"]["href"]).read_text().startswith("<!doctype html>")
    for row in results["summary"]["tables"][0]["rows"]:
        assert all(cell in done.stdout for cell in row if len(cell) <= 24), row


def test_every_analysis_has_an_example_and_every_file_there_is_used():
    texts = [path.read_text() for path in REQUESTS]
    assert {json.loads(text)["process"] for text in texts} == set(ANALYSIS_IDS)
    others = [path for path in EXAMPLES.iterdir() if path not in REQUESTS and path.name not in ("portal", "README.md")]
    assert [path.name for path in others if not any(path.name in text for text in texts)] == []


def test_with_one_worker_and_its_own_stack_the_numbers_are_the_same(server, tmp_path):
    shutil.copy(EXAMPLES / "hong-kong.json", tmp_path)
    done = withstand("run", "hong-kong.json", "--workers=1", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    alone = json.loads((tmp_path / "out" / "hong-kong" / "results.json").read_text())
    job = server.finish("design-wind", alone["provenance"]["inputs"])
    assert server.output(job, "design_speeds") == alone["design_speeds"]
    assert {"rose.png", "hazard_curve.png", "design_speeds.csv"} <= {
        path.name for path in (tmp_path / "out").rglob("*")
    }


def test_a_file_is_uploaded_with_its_reading_options(server, tmp_path):
    (tmp_path / "臺北.csv").write_text("year,speed\n" + "".join(f"{1990 + i},{40 + i * 7 % 23}\n" for i in range(30)))
    request = {"process": "station-extremes", "inputs": {"record": {"file": "臺北.csv"}}}
    refused = run(server, tmp_path, request)
    assert refused.returncode == 1 and "unit" in refused.stderr and "臺北.csv" in refused.stderr
    request["inputs"]["record"]["unit"] = "kn"
    assert run(server, tmp_path, request).returncode == 0
    (used,) = json.loads((tmp_path / "out" / "results.json").read_text())["provenance"]["datasets"]
    assert (used["name"], used["options"]["unit"]) == ("臺北.csv", "kn")


@pytest.mark.parametrize(
    ("request_text", "said"),
    [
        ('{"process": "design-wind",\n "inputs": {,}}', "line 2, column 13"),
        ('{"inputs": {}}', "a request looks like"),
        ('{"process": "design_wind"}', "Did you mean 'design-wind'"),
        (
            '{"process": "design-wind", "inputs": {"site": {"preset": "shanghai"}, "years": 0, "yeers": 1}}',
            "yeers: Unknown",
        ),
        ('{"process": "design-wind", "input": {}}', "Did you mean 'inputs'"),
        ('{"process": "station-extremes", "inputs": {"record": {"file": "none.csv"}}}', "none.csv: No such file"),
    ],
)
def test_a_mistake_gets_a_sentence(server, tmp_path, request_text, said):
    done = run(server, tmp_path, request_text)
    assert done.returncode == 1 and said in done.stderr and "Traceback" not in done.stderr


def test_a_service_that_is_not_there_gets_a_sentence(tmp_path):
    done = withstand("run", REQUESTS[0], "--url", f"http://127.0.0.1:{free_port()}", "--out", tmp_path)
    assert done.returncode == 1 and "cannot be reached" in done.stderr


def test_the_users_files_are_never_replaced_but_an_earlier_runs_are(server, tmp_path):
    out = tmp_path / "out"
    out.mkdir()
    inventory = "id,class,spans,latitude,longitude,mine\n1,HWB3C,3,23.9,120.7,kept\n"
    (out / "bridges.csv").write_text(inventory)
    fragility = {"process": "bridge-fragility", "inputs": {"bridges": {"file": "out/bridges.csv"}}}
    assert [run(server, tmp_path, fragility).returncode for _ in range(2)] == [0, 0]
    assert sorted(path.name for path in out.glob("bridges*")) == ["bridges-result.csv", "bridges.csv"]

    (tmp_path / "fault.geojson").write_text('{"type": "LineString", "coordinates": [[120.7, 23.8], [120.7, 24.1]]}')
    bridges = [{"id": 1, "class": "HWB3C", "spans": 3, "latitude": 23.9, "longitude": 120.75}]
    inputs = {"bridges": bridges, "earthquake": {"magnitude": 6.5, "trace": {"file": "fault.geojson"}}}
    assert run(server, tmp_path, {"process": "bridge-scenario", "inputs": inputs}).returncode == 0
    assert json.loads((out / "results.json").read_text())["damage"][0]["id"] == "1"
    assert (out / "bridges.csv").read_text() == inventory and not (out / "curves.png").exists()
