"""One key must not harm another: by its jobs, its uploads, its slowness or its size."""

import json
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from http.client import HTTPResponse

import pytest

from tests.support.server import TRIAL_ONLY, Server, withstand
from tests.support.waiting import until

RECORD = "year,speed (m/s)\n" + "".join(f"{1990 + i},{20 + i * 7 % 11}\n" for i in range(30))
UPLOAD = "/datasets?kind=station-record"
TIMEOUT_S = 4


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    settings = {"WITHSTAND_CLIENT_TIMEOUT_S": str(TIMEOUT_S), "WITHSTAND_MAX_STORAGE_MB": "20"}
    with Server(tmp_path_factory.mktemp("shared"), workers=1, **settings, **TRIAL_ONLY) as server:
        server.a, server.b = server.with_new_key("a"), server.with_new_key("b")
        server.id_of_a = operate(server, "keys", "list").split()[0]
        yield server


def operate(server, *arguments):
    done = withstand(*arguments, "--data-dir", server.data_dir)
    assert done.returncode == 0, done.stderr
    return done.stdout


def begin(server, text):
    connection = socket.create_connection(("127.0.0.1", int(server.url.rpartition(":")[2])), timeout=60)
    connection.sendall(text.encode())
    return connection


def head(key, path=UPLOAD, length=100_000):
    return f"POST {path} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {key}\r\nContent-Length: {length}\r\n\r\n"


def answer(connection):
    with HTTPResponse(connection) as response:
        response.begin()
        return json.loads(response.read())


def test_a_job_passes_another_keys_backlog_which_the_operator_can_list_and_stop(shared, tmp_path):
    first = shared.a.submit("trial", {"gate": str(tmp_path / "first")}, title="Tai\x1b[2J Po")
    until(lambda: shared.a.status(first)["status"] == "running")
    backlog = [shared.a.submit("trial", {"gate": str(tmp_path / "never")}) for _ in range(10)]
    small = shared.b.submit("trial", {})
    listed = operate(shared, "jobs", "list", "--key", shared.id_of_a)
    assert len(listed.splitlines()) == 12 and "Tai [2J Po" in listed and small not in listed
    (tmp_path / "first").touch()
    assert shared.b.wait(small)["status"] == "successful"

    assert operate(shared, "jobs", "stop", "--key", shared.id_of_a, "--reason", "Too many.") == "Stopped 10 jobs.\n"
    assert {shared.a.status(job)["message"] for job in backlog} == {"The operator stopped this job. Too many."}


def test_stalled_clients_hold_up_nobody_and_are_cut_off(shared):
    stalls = [head(shared.a.key) + "year,", head(shared.a.key, "/processes/trial/execution") + "{", "GET /healthz HT"]
    with ExitStack() as held:
        stalled = [held.enter_context(begin(shared, text)) for text in stalls * 24]
        strangers = [held.enter_context(begin(shared, head("unknown"))) for _ in range(24)]
        assert shared.get("/healthz").ok and shared.b.get("/jobs").ok
        stalled[0].setblocking(False)
        with pytest.raises(BlockingIOError):  # so those answers did not wait for the time-out
            stalled[0].recv(1)
        stalled[0].settimeout(60)
        assert {answer(each)["status"] for each in strangers} == {401}
        assert {answer(each)["type"] for each in stalled} == {"/problems/request-timeout"}


def test_an_upload_that_is_cut_short_is_not_taken_for_the_whole_file(shared):
    with begin(shared, head(shared.b.key, length=len(RECORD) + 50) + RECORD) as connection:
        connection.shutdown(socket.SHUT_WR)
        assert "ended after" in answer(connection)["detail"]
    assert shared.b.get("/datasets").json()["datasets"] == []


def test_uploads_at_once_each_get_their_summary_or_their_fault(shared):
    with ThreadPoolExecutor(6) as pool:
        *good, bad = pool.map(lambda data: shared.b.post(UPLOAD, data=data), [*[RECORD] * 5, "a,b\n1,2\n"])
    assert all(each.status_code == 201 and each.json()["summary"] == good[0].json()["summary"] for each in good)
    assert bad.status_code == 400 and bad.json()["errors"][0]["columns"] == ["a", "b"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_body_of_too_many_values_is_refused_unparsed(shared, encoding):
    def post(body):
        data = json.dumps(body, ensure_ascii=False, separators=(",", ":")).encode(encoding)
        return shared.a.post("/processes/trial/execution", data=data).json()

    assert "1,000,000 values" in post({"title": '\\"•\\', "inputs": [{}] * 600_000})["detail"]
    assert post({"title": "," * 1_100_000})["errors"][0]["field"] == "title"  # commas in text are no values
    assert post({"outputs": dict.fromkeys(map(str, range(50_000)), 0)})["errors"] == [
        {
            "field": "outputs",
            "message": "Must have at most 100 names.",
            "id": "input.name-count",
            "values": {"most": 100},
        }
    ]


def test_a_job_stops_at_the_quota_and_deleting_gives_the_disk_back(shared):
    file = shared.data_dir / "withstand.sqlite3"
    large = shared.a.finish("trial", {"chunks": 4, "chunk_bytes": 2_000_000, "kept_bytes": 9_000_000})
    used = shared.a.get("/usage").json()
    assert 9e6 < used["jobs"]["stored_bytes"] == used["stored_bytes"] < 9.5e6 and used["quota_bytes"] == 20 * 2**20

    too_large = shared.a.wait(shared.a.submit("trial", {"chunks": 1000, "chunk_bytes": 4_000_000}))
    assert too_large["status"] == "failed" and "your quota is 20 MB" in too_large["message"]
    operate(shared, "storage", "quota", shared.id_of_a, "5")
    largest = operate(shared, "storage", "usage").splitlines()[1].split()
    assert largest[:3] == [shared.id_of_a, f"{used['stored_bytes'] / 2**20:.1f}", "5"]
    assert shared.a.post(UPLOAD, data=RECORD).json()["type"] == "/problems/quota-exceeded"
    assert shared.a.execute("trial", {}).status_code == 413 and shared.b.execute("trial", {}).ok

    assert file.stat().st_size > 9e6
    shared.a.delete(f"/jobs/{large}")
    assert shared.a.post(UPLOAD, data=RECORD).status_code == 201
    until(lambda: file.stat().st_size < 2e6, what="the file to shrink")


def test_a_title_is_shown_and_searched_as_plain_text_and_the_request_comes_back(shared):
    titles = ["Ørsted 100%_a", "ØRSTED 100xya", "臺北 <b>"]
    posted = [shared.b.submit("trial", {"seed": 3}, title=title) for title in titles]

    def found(words, client=shared.b):
        return [job["title"] for job in client.get("/jobs", params={"q": words}).json()["jobs"]]

    assert (found("ørsted"), found("0%_"), found("臺")) == (titles[1::-1], titles[:1], titles[2:])
    assert found("臺", shared.a) == [] and shared.a.get(f"/jobs/{posted[2]}/request").status_code == 404
    assert shared.b.wait(posted[2])["title"] == titles[2]
    assert "臺北 &lt;b&gt;" in shared.b.get(f"/jobs/{posted[2]}/results/report").text
    assert shared.b.get(f"/jobs/{posted[2]}/request").json() == {"inputs": {"seed": 3}, "title": titles[2]}
    shared.b.delete(f"/jobs/{posted[2]}")
    assert shared.b.get(f"/jobs/{posted[2]}/request").status_code == 404
