import json
import signal

import pytest

from tests.deployment.topology import DOCKER, Topology, program, substituted
from tests.support.server import TRIAL_ONLY, Http, withstand
from tests.support.waiting import until
from withstand_results.app import PATHS

PORTAL = "https://portal.example"


@pytest.fixture(scope="module")
def deployed(tmp_path_factory, postgres, need):
    need(program("nginx"), "nginx")
    need(program("redis-server"), "Redis")
    settings = {"WITHSTAND_MAX_REQUEST_MB": "1", "WITHSTAND_CORS_ORIGINS": f"http://first.example, {PORTAL}/"}
    with Topology(tmp_path_factory.mktemp("deployed"), postgres, **settings, **TRIAL_ONLY) as running:
        yield running


def test_the_gateway_routes_as_the_embedded_server_does():
    assert f'"~{PATHS}"' in (DOCKER / "gateway.conf.template").read_text()


def test_there_is_no_default_secret():
    with pytest.raises(KeyError, match="PASSWORD"):
        substituted((DOCKER / "compose.yaml").read_text(), {})


def test_a_job_goes_through_the_gateway_to_two_separate_services(deployed):
    record = "year,speed (m/s)\n" + "".join(f"{1990 + i},{20 + i % 7}\n" for i in range(20))
    dataset = deployed.post("/datasets?kind=station-record", data=record).json()
    job = deployed.finish("trial", {"chunks": 5, "record": {"href": dataset["href"]}})
    assert deployed.get(f"/jobs/{job}/results").json()["report"]["href"].startswith(f"{deployed.url}/jobs/")
    api, results = (Http(f"http://127.0.0.1:{deployed.ports[name]}", deployed.key) for name in ("api", "results"))
    assert api.get(f"/jobs/{job}/results").status_code == results.get(f"/jobs/{job}").status_code == 404
    assert Http(deployed.url).get(f"/jobs/{job}").status_code == 401


@pytest.mark.parametrize("name", ["api", "results", "worker-0", "sweeper"])
def test_each_health_check_passes(deployed, name):
    assert until(lambda: deployed.is_healthy(name))


def test_the_gateways_refusal_is_a_problem_and_its_log_holds_no_token(deployed):
    refused = deployed.post("/processes/trial/execution", data=b" " * 2**21, headers={"Origin": PORTAL})
    assert (refused.status_code, refused.json()["type"]) == (413, "/problems/limit-exceeded")
    assert refused.headers["Access-Control-Allow-Origin"] == PORTAL
    links = deployed.post(f"/jobs/{deployed.finish('trial', {})}/links").json()
    assert Http(deployed.url).get(links["view"]).ok
    until(lambda: '/view","status":200' in deployed.log.read_text())
    assert links["token"] not in deployed.log.read_text()


@pytest.mark.parametrize(
    ("method", "path", "headers", "status"),
    [
        ("GET", "/jobs?q=" + "x" * 9000, {}, 414),
        ("GET", "/jobs?q=" + "x" * 33_000, {}, 414),
        ("GET", "/jobs", {"Authorization": "Bearer " + "x" * 16_000}, 401),
        ("GET", "/jobs", {"Cookie": "x" * 33_000}, 431),
        ("GET", "/jobs", {"Content-Length": "many"}, 400),
        ("GET", "/gateway/not-found", {}, 404),
        ("TRACE", "/jobs", {}, 405),
    ],
    ids=lambda value: str(value)[:12],
)
def test_what_the_gateway_itself_refuses_is_a_problem(deployed, method, path, headers, status):
    refused = deployed.request(method, path, headers)
    assert (refused.status_code, refused.headers["Content-Type"]) == (status, "application/problem+json")
    assert refused.json()["status"] == status and refused.headers["X-Request-ID"]
    assert deployed.get(refused.json()["type"]).ok


def test_one_id_follows_a_request_through_the_gateway_and_each_service_shows_its_metrics(deployed):
    request_id = deployed.get("/design-values/none").headers["X-Request-ID"]

    def services():
        return {json.loads(line)["service"] for line in deployed.log.read_text().splitlines() if request_id in line}

    until(lambda: services() == {"gateway", "results"})
    counted = 'route="/design-values/<name>"'
    assert counted in deployed.get("/metrics/results").text and counted not in deployed.get("/metrics").text


def test_a_listed_origins_page_can_read_the_gateways_503(deployed):
    def asked(method, origin):
        headers = {"Origin": origin, "Access-Control-Request-Headers": "authorization"}
        answer = deployed.request(method, "/design-values", headers)
        return answer.status_code, answer.headers.get("Access-Control-Allow-Origin")

    results = deployed.supervisor.children["results"]
    command, results.command = results.command, ["true"]  # so that it stays away
    try:
        deployed.process("results").kill()
        until(lambda: asked("GET", PORTAL) == (503, PORTAL))
        assert asked("OPTIONS", PORTAL) == (204, PORTAL)
        assert asked("GET", "http://first.example") == (503, "http://first.example")
        for unlisted in ("https://portal.exampl", f"{PORTAL}.org", "portal.example", "a|a", "a a|a"):
            assert asked("GET", unlisted) == (503, None)
    finally:
        results.command = command
    until(lambda: asked("GET", PORTAL) == (200, PORTAL))


def test_in_a_read_only_spell_writes_get_503_reads_go_on_and_no_part_exits(deployed):
    job, parts = deployed.finish("trial", {}), [deployed.process(name) for name in ("sweeper", "worker-0", "api")]
    waiting = deployed.submit("trial", {"chunks": 4, "chunk_s": 0.2})
    assert "withstand_steps_left 0.0" not in deployed.get("/metrics").text
    deployed.postgres.set_read_only(True)
    try:
        for refused in (deployed.execute("trial", {}), deployed.get("/readyz"), deployed.delete(f"/jobs/{job}")):
            assert refused.status_code == 503 and "read-only" in refused.json()["detail"]
        assert deployed.get(f"/jobs/{job}/results").ok and deployed.get("/readyz?purpose=reading").ok
    finally:
        deployed.postgres.set_read_only(False)
    assert deployed.wait(waiting)["status"] == "successful" and deployed.get("/readyz").ok
    assert [part.poll() for part in parts] == [None] * 3


def test_a_worker_that_is_told_to_stop_finishes_its_step(deployed, tmp_path):
    job = deployed.submit("trial", {"gate": str(tmp_path / "gate")})
    until(lambda: deployed.status(job)["message"] == "At the gate")
    worker = deployed.process("worker-0")
    worker.send_signal(signal.SIGTERM)
    until(lambda: "Warm shutdown" in deployed.log.read_text())
    (tmp_path / "gate").touch()
    assert deployed.wait(job)["status"] == "successful" and worker.wait(60) == 0
    entries = [json.loads(line) for line in deployed.log.read_text().splitlines() if job in line and "attempt" in line]
    assert [entry["attempt"] for entry in entries] == [1]


def test_without_the_database_requests_get_503_and_a_running_job_goes_on(deployed, tmp_path):
    job = deployed.submit("trial", {"chunks": 2, "gate": str(tmp_path / "gate")})
    until(lambda: deployed.status(job)["message"] == "At the gate")
    deployed.postgres.stop()
    try:
        (tmp_path / "gate").touch()
        answers = [deployed.get(f"/jobs/{job}"), deployed.execute("trial", {}), deployed.get("/readyz")]
        assert {answer.status_code for answer in answers} == {503}
        assert deployed.get("/healthz").ok and "withstand_database_up 0.0" in deployed.get("/metrics").text
        assert not deployed.is_healthy("api")
    finally:
        deployed.postgres.start()
    assert deployed.wait(job)["status"] == "successful"


def test_a_part_will_not_start_on_bad_settings_or_missing_tables(postgres):
    unset = withstand("worker")
    assert unset.returncode == 1 and "WITHSTAND_DATABASE_URL is not set" in unset.stderr
    assert "withstand migrate" in withstand("results", WITHSTAND_DATABASE_URL=postgres.new_database()).stderr
