import pytest

from tests.support.nginx import plain_nginx
from tests.support.server import TRIAL_ONLY, Http, Server, withstand
from tests.support.waiting import until

PORTAL = "https://portal.example"
RECORD = b"year,speed (m/s)\n" + b"".join(b"%d,%d\n" % (1990 + i, 20 + i % 7) for i in range(20))


@pytest.fixture(scope="module")
def keyed(tmp_path_factory):
    """A server with a finished and a running job from before its first key, then two keys."""
    limits = {"WITHSTAND_MAX_REQUEST_MB": "0.01", "WITHSTAND_MAX_UPLOAD_MB": "0.02", "WITHSTAND_MAX_QUEUED_JOBS": "2"}
    with Server(tmp_path_factory.mktemp("keyed"), WITHSTAND_CORS_ORIGINS=PORTAL, **limits, **TRIAL_ONLY) as server:
        server.early_job = server.finish("trial", {})
        dataset = server.post("/datasets?kind=station-record", data=RECORD).json()["href"]
        gate = server.data_dir.parent / "gate"
        server.running_job = server.submit("trial", {"record": {"href": dataset}, "gate": str(gate)})
        until(lambda: server.status(server.running_job)["message"] == "At the gate")
        server.ours = server.with_new_key("ours")
        gate.touch()
        server.theirs = server.with_new_key("theirs")
        yield server


def key_id(server, name):
    listed = withstand("keys", "list", "--data-dir", server.data_dir).stdout.splitlines()
    return next(line.split()[0] for line in listed if line.endswith(name))


def test_the_first_key_closes_the_server_and_takes_over_its_jobs(keyed):
    path = f"/jobs/{keyed.early_job}"
    assert [who.get(path).status_code for who in (keyed, Http(keyed.url, "wrong"), keyed.ours)] == [401, 401, 200]
    assert keyed.get(path, headers={"X-API-Key": keyed.ours.key}).status_code == 200
    assert keyed.execute("trial", {}).status_code == keyed.get("/design-values").status_code == 401
    assert keyed.get("/processes").status_code == keyed.get("/healthz").status_code == 200


def test_anothers_jobs_and_datasets_do_not_exist(keyed):
    job = f"/jobs/{keyed.ours.finish('trial', {})}"
    dataset = keyed.ours.post("/datasets?kind=station-record", data=RECORD).json()["href"]
    theirs = keyed.theirs
    answers = [theirs.get(path) for path in (job, f"{job}/results", f"{job}/results/rows", f"{job}/view", dataset)]
    answers += [theirs.get(path) for path in (f"{dataset}/file", f"{dataset}/preview", f"{job}/request")]
    answers += [theirs.delete(job), theirs.delete(dataset), theirs.post(f"{job}/links")]
    assert {answer.status_code for answer in answers} == {404}
    for inputs in ({"record": {"href": dataset}}, {"earlier": {"href": job}}):
        assert "There is no" in theirs.execute("trial", inputs).json()["detail"]
    assert theirs.get("/jobs").json()["jobs"] == theirs.get("/datasets").json()["datasets"] == []
    keyed.ours.finish("trial", {"record": {"href": dataset}, "earlier": {"href": job}})


def test_a_signed_link_reads_one_job_until_it_expires(keyed):
    job = keyed.ours.finish("trial", {"figure": True})
    links = keyed.ours.post(f"/jobs/{job}/links").json()
    assert {keyed.get(links[name]).status_code for name in ("status", "results", "report", "view")} == {200}
    assert keyed.get(keyed.get(links["results"]).json()["picture"]["href"]).content.startswith(b"\x89PNG")
    token = links["token"]
    assert keyed.get(f"/jobs/{keyed.early_job}?token={token}").status_code == 403
    assert keyed.get(f"/jobs/{job}?token=X{token[1:]}").status_code == 403
    assert (
        keyed.delete(links["status"]).status_code == keyed.post(f"/jobs/{job}/links?token={token}").status_code == 401
    )
    brief = keyed.ours.post(f"/jobs/{job}/links", json={"expires_in_s": 1}).json()
    until(lambda: keyed.get(brief["status"]).status_code == 403)
    assert "expired" in keyed.get(brief["view"]).text
    assert token not in keyed.log.read_text() and keyed.ours.key not in keyed.log.read_text()


def test_revoking_stops_a_key_and_its_links_and_rotating_gives_the_jobs_back(keyed):
    leaver = keyed.with_new_key("leaver")
    job = leaver.finish("trial", {})
    link, identifier = leaver.post(f"/jobs/{job}/links").json()["status"], key_id(keyed, "leaver")
    withstand("keys", "revoke", identifier, "--data-dir", keyed.data_dir)
    assert (leaver.get(f"/jobs/{job}").status_code, keyed.get(link).status_code) == (401, 403)
    fresh = Http(keyed.url, withstand("keys", "rotate", identifier, "--data-dir", keyed.data_dir).stdout.strip())
    assert [fresh.get(f"/jobs/{job}").status_code, leaver.get("/jobs").status_code] == [200, 401]
    assert keyed.get(link).status_code == 403


def test_the_command_takes_its_key_from_a_file(keyed, tmp_path):
    (tmp_path / "key").write_text(keyed.ours.key + "\n")
    (tmp_path / "trial.json").write_text('{"process": "trial"}')
    done = withstand("run", "trial.json", "--url", keyed.url, cwd=tmp_path, WITHSTAND_KEY_FILE="key")
    assert done.returncode == 0, done.stderr


def test_only_listed_origins_get_cors_headers(keyed):
    def allowed(origin):
        response = keyed.request("OPTIONS", "/processes/trial/execution", headers={"Origin": origin})
        return response.headers.get("Access-Control-Allow-Origin")

    assert (allowed(PORTAL), allowed("https://other.example")) == (PORTAL, None)


def test_a_web_page_cannot_drive_an_open_server(trial):
    assert trial.get("/jobs", headers={"Host": "other.example"}).json()["type"] == "/problems/unknown-host"
    for origin, code in (("https://other.example", 403), ("null", 403), (trial.url, 201)):
        assert trial.post("/processes/trial/execution", json={}, headers={"Origin": origin}).status_code == code


@pytest.mark.parametrize("header", ["Forwarded", "Via", "X-Forwarded-For", "X-Forwarded-Proto", "X-Real-IP"])
def test_forwarded_requests_wait_for_a_key_to_exist(trial, keyed, header):
    job, forwarded = trial.finish("trial", {}), {"headers": {header: "1"}}
    answers = [trial.get(path, **forwarded) for path in ("/jobs", f"/jobs/{job}", f"/jobs/{job}/results")]
    answers.append(Http(trial.url, keyed.ours.key).post("/processes/trial/execution", json={}, **forwarded))
    assert all(answer.status_code == 401 and "--data-dir" in answer.json()["detail"] for answer in answers)
    assert trial.get("/healthz", **forwarded).ok and keyed.ours.get("/jobs", **forwarded).ok


def test_nginx_with_no_settings_but_the_address_does_not_open_a_server_without_keys(trial, need, tmp_path):
    with plain_nginx(need, trial.url, tmp_path) as url:
        assert Http(url).get("/jobs").status_code == 401


def test_without_keys_the_server_will_not_leave_loopback(tmp_path):
    refused = withstand("serve", "--host", "0.0.0.0", "--port", "0", "--data-dir", tmp_path)
    assert refused.returncode == 1 and "withstand keys create" in refused.stderr


@pytest.mark.parametrize("path", ["/processes/trial/execution", "/datasets?kind=station-record"])
@pytest.mark.parametrize("streamed", [False, True])
def test_a_body_past_the_limit_gets_413(keyed, path, streamed):
    body = b"{}" + b" " * 30_000
    response = keyed.ours.post(path, data=iter([body]) if streamed else body)
    assert response.status_code == 413 and "MB" in response.json()["detail"]


def test_too_many_open_jobs_get_429(keyed, tmp_path):
    held = [keyed.ours.submit("trial", {"gate": str(tmp_path / "never")}) for _ in range(2)]
    refused = keyed.ours.execute("trial", {})
    for job in held:
        keyed.ours.delete(f"/jobs/{job}")
    assert (refused.status_code, "Retry-After" in refused.headers) == (429, True)
    keyed.ours.finish("trial", {})


def test_too_many_requests_get_429_for_that_key_alone(tmp_path):
    with Server(tmp_path, WITHSTAND_REQUESTS_PER_MINUTE="3", **TRIAL_ONLY) as server:
        greedy, modest = server.with_new_key("greedy"), server.with_new_key("modest")
        answers = [greedy.get("/jobs") for _ in range(30)]
        refused = [answer for answer in answers if answer.status_code == 429]
        assert answers[0].status_code == 200 and len(refused) > 15 and int(refused[0].headers["Retry-After"]) >= 1
        assert modest.get("/jobs").status_code == 200


def test_the_first_key_does_not_disturb_a_running_job(keyed):
    assert keyed.ours.wait(keyed.running_job)["status"] == "successful"


def test_a_key_made_in_a_new_folder_says_so(tmp_path):
    assert "is a new database" in withstand("keys", "create", "portal", cwd=tmp_path).stderr
