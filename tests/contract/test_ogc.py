"""The service as the standard's clients and schemas see it."""

import jsonschema
import pytest
import yaml
from openapi_spec_validator import validate
from owslib.ogcapi.processes import Processes
from referencing import Registry
from referencing.jsonschema import DRAFT4

from withstand_analyses.registry import ANALYSIS_IDS


@pytest.fixture(scope="module")
def executed(server):
    """Each process's example, executed by OWSLib: its description and its job."""
    client = Processes(server.url)
    described = {each["id"]: client.process(each["id"]) for each in client.processes()}
    posted = {name: client.execute(name, about["example"]["inputs"], async_=True) for name, about in described.items()}
    return {name: (described[name], server.wait(posted[name]["jobID"])) for name in described}


@pytest.fixture(scope="module")
def conforms(real_data):
    schemas = {path.name: yaml.safe_load(path.read_text()) for path in (real_data / "ogc" / "schemas").glob("*.yaml")}
    registry = Registry().with_resources((name, DRAFT4.create_resource(each)) for name, each in schemas.items())
    return lambda document, name: jsonschema.Draft4Validator(schemas[f"{name}.yaml"], registry=registry).validate(
        document
    )


@pytest.mark.parametrize("process", ANALYSIS_IDS)
def test_owslib_lists_describes_and_executes(server, executed, process):
    described, status = executed[process]
    assert status["status"] == "successful", status["message"]
    results = server.get(f"/jobs/{status['jobID']}/results").json()
    assert (
        {"summary", "warnings", "assumptions", "provenance", "report"} <= results.keys() <= described["outputs"].keys()
    )


@pytest.mark.parametrize("process", ANALYSIS_IDS)
def test_every_output_downloads_in_every_format_it_offers(server, executed, process):
    starts = {"xlsx": b"PK", "geojson": b'{"type":"Feature', "image/png": b"\x89PNG", "text/html": b"<!doctype html>"}
    for output in server.get(f"/jobs/{executed[process][1]['jobID']}/outputs").json()["outputs"]:
        for form in output["formats"] or [None]:
            response = server.get(output["href"], params={"f": form})
            assert response.ok and response.content.startswith(starts.get(form or output["type"], b"")), output["name"]


@pytest.mark.parametrize("process", ANALYSIS_IDS)
def test_a_jobs_provenance_runs_it_again(server, executed, process):
    first = executed[process][1]["jobID"]
    again = server.finish(process, server.output(first, "provenance")["inputs"])
    assert server.output(again, "summary") == server.output(first, "summary")


@pytest.mark.parametrize("process", ANALYSIS_IDS)
def test_a_process_and_its_job_follow_the_ogc_schemas(server, executed, conforms, process):
    described, status = executed[process]
    conforms(described, "process")
    conforms(status, "statusInfo")
    results = server.get(f"/jobs/{status['jobID']}/results").json()
    if process == "design-wind":
        assert results.pop("record_check") is None  # the one null, which the API reference states
    conforms(results, "results")


@pytest.mark.parametrize(
    ("path", "schema"),
    [
        ("/", "landingPage"),
        ("/conformance", "confClasses"),
        ("/processes", "processList"),
        ("/jobs", "jobList"),
        ("/jobs/1", "exception"),
    ],
)
def test_the_other_documents_follow_the_ogc_schemas(server, executed, conforms, path, schema):
    conforms(server.get(path).json(), schema)


def test_owslib_finds_a_valid_openapi_document(server):
    document = Processes(server.url).api()
    validate(document)
    for process in ANALYSIS_IDS:
        body = document["paths"][f"/processes/{process}/execution"]["post"]["requestBody"]["content"][
            "application/json"
        ]
        jsonschema.Draft4Validator(body["schema"]).validate(body["example"])
