import json

import pytest

from tests.support.waiting import until

EXECUTE = "/processes/trial/execution"


def test_a_job_is_posted_polled_and_read(trial, tmp_path):
    response = trial.execute("trial", {"chunks": 4, "gate": str(tmp_path / "gate")})
    job = response.json()["jobID"]
    assert (response.status_code, response.headers["Location"]) == (201, f"{trial.url}/jobs/{job}")
    until(lambda: trial.status(job)["message"] == "At the gate")
    assert (trial.status(job)["status"], trial.status(job)["progress"]) == ("running", 94)
    early = trial.get(f"/jobs/{job}/results")
    assert early.status_code == 404 and early.json()["type"].endswith("/result-not-ready")
    (tmp_path / "gate").touch()
    status = trial.wait(job)
    assert (status["status"], status["progress"]) == ("successful", 100)
    assert status["created"] <= status["started"] <= status["finished"]
    results = trial.get(f"/jobs/{job}/results").json()
    assert (len(results["draws"]), len(results["rows"]), "picture" in results) == (4, 3, False)
    assert results["provenance"]["value"]["inputs"]["seed"] == 0
    assert trial.get(results["report"]["href"]).headers["Content-Type"].startswith("text/html")


def test_a_job_builds_on_another(trial):
    first = trial.finish("trial", {"chunks": 2, "name": "first"})
    second = trial.finish("trial", {"earlier": {"value": {"href": f"{trial.url}/jobs/{first}"}}})
    assert trial.output(second, "draws") == trial.output(first, "draws")
    assert "From the trial job: Mind first" in trial.output(second, "warnings")


def test_an_idempotency_key_gives_the_same_job_or_a_conflict(trial):
    def post(seed):
        return trial.post(EXECUTE, json={"inputs": {"seed": seed}}, headers={"Idempotency-Key": "once"})

    assert post(1).json()["jobID"] == post(1).json()["jobID"]
    assert post(2).status_code == 409


@pytest.mark.parametrize(
    ("body", "field", "said"),
    [
        ('{"inputs": {"chunk": 1}}', "chunk", "Did you mean 'chunk_s'"),
        ('{"inputs": {"chunk_s": NaN}}', "chunk_s", "finite"),
        ('{"inputs": {"chunk_s": 1e999}}', "chunk_s", "finite"),
        ('{"inputs": {"chunk_s": 1' + "0" * 400 + "}}", "chunk_s", "large"),
        ('{"inputs": {"chunks": true}}', "chunks", "valid integer"),
        ('{"inputs": {"seed": 1, "seed": 2}}', "seed", "twice"),
        ('{"inputs": {"name": "\\u0000"}}', "body", "NUL"),
        ('{"inputs": {"record": {"href": "/datasets/none"}}}', "record", "no dataset"),
        ('{"inputs": {"record": {"href": "file.csv"}}}', "record", "No other address is fetched"),
        ('{"inputs": []}', "inputs", "object"),
        ('{"seed": 1}', "seed", "inside"),
        ('{"outputs": {"row": {}}}', "outputs.row", "Did you mean 'rows'"),
        ('{"subscriber": {"successUri": "http://portal.example/"}}', "subscriber.successUri", "not listed"),
        ('{\n"inputs": }', "body", "not JSON"),
        ("[]", "body", "object"),
        ("", "body", "empty"),
        ("[" * 40 + "]" * 40, "body", "deeper"),
        ("[" * 100_000, "body", "deeper"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_input_gets_a_400_that_names_its_place(trial, body, field, said):
    response = trial.post(EXECUTE, data=body)
    assert (response.status_code, response.headers["Content-Type"]) == (400, "application/problem+json")
    assert [(error["field"], said in error["message"]) for error in response.json()["errors"]] == [(field, True)]


@pytest.mark.parametrize(
    ("path", "kind"),
    [("/processes/trail", "no-such-process"), ("/jobs/1", "no-such-job"), ("/jobs/%00/results", "no-such-job")],
)
def test_unknown_things_have_the_standards_types(trial, path, kind):
    response = trial.get(path)
    assert response.status_code == 404
    assert response.json()["type"] == f"http://www.opengis.net/def/exceptions/ogcapi-processes-1/1.0/{kind}"


@pytest.mark.parametrize(
    ("fault", "code", "said"),
    [("input", 400, "record: Too few peaks."), ("bug", 422, "own"), ("nan", 422, "no numbers")],
)
def test_a_failed_job_says_why_and_gives_no_numbers(trial, fault, code, said):
    status = trial.wait(trial.submit("trial", {"fault": fault}))
    assert status["status"] == "failed" and said in status["message"] and "secret" not in status["message"]
    answer = trial.get(f"/jobs/{status['jobID']}/results/rows")
    assert (answer.status_code, answer.json()["detail"]) == (code, status["message"])


def test_the_job_list_filters_and_pages(trial):
    made = [trial.finish("trial", {}) for _ in range(3)]
    failed = trial.wait(trial.submit("trial", {"fault": "input"}))["jobID"]
    since = f"datetime={trial.status(made[0])['created']}/.."

    def listed(query):
        found, url = [], f"/jobs?{since}&{query}"
        while url:
            page = trial.get(url).json()
            found += [job["jobID"] for job in page["jobs"]]
            url = next((link["href"] for link in page["links"] if link["rel"] == "next"), None)
        return found

    assert listed("status=successful&limit=2") == made[::-1]
    assert listed("status=failed,dismissed&processID=trial&type=process") == [failed]
    day = trial.status(failed)["created"][:10]
    assert trial.get(f"/jobs?datetime={day}").json()["jobs"][0]["jobID"] == failed
    assert listed("processID=other") == listed("minDuration=9999") == []
    assert trial.get("/jobs?status=done").status_code == trial.get("/jobs?datetime=soon").status_code == 400


def test_a_small_job_passes_a_long_one(trial):
    long = trial.submit("trial", {"chunks": 10_000, "chunk_s": 0.2})
    until(lambda: "parts done" in trial.status(long)["message"])
    trial.finish("trial", {"chunks": 3})
    assert trial.delete(f"/jobs/{long}").json()["status"] == "dismissed"
    assert trial.status(long)["progress"] < 10


def test_dismissal_frees_workers_from_steps_that_cannot_be_interrupted(trial):
    stuck = trial.submit("trial", {"chunks": 2, "chunk_s": 3000})
    until(lambda: "withstand_steps_running 2.0" in trial.get("/metrics").text)
    trial.delete(f"/jobs/{stuck}")
    trial.finish("trial", {})
    assert trial.get(f"/jobs/{stuck}/results").json()["type"] == "/problems/job-dismissed"


def test_health_metrics_and_json_logs(trial):
    job = trial.finish("trial", {})
    assert trial.get("/readyz").json() == {"status": "ready", "database": "ok", "queue": "ok"}
    metrics = trial.get("/metrics").text
    assert 'withstand_jobs{status="successful"}' in metrics and 'route="/jobs/<job_id>"' in metrics

    def services():
        entries = map(json.loads, trial.log.read_text().splitlines())
        return {entry["service"] for entry in entries if entry.get("job_id") == job}

    assert until(lambda: "worker" in services()) and "origin" in services()
