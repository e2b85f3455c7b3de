"""Every refusal is a problem with an id, whose type leads to a page."""

import json
import re
import socket
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from tests.support.waiting import until
from withstand_http.problem_types import TYPES

ROOT = Path(__file__).parents[2]
OF_THE_STANDARD = {"no-such-process", "no-such-job", "result-not-ready"}


def test_every_type_in_the_code_and_the_gateway_has_a_page(trial):
    sources = [*ROOT.glob("s[eh]*/withstand*/**/*.py"), ROOT / "docker" / "gateway.conf.template"]
    named = re.findall(r'\(\s*[45]\d\d,\s*"([a-z-]+)"|"/problems/([a-z-]+)"', "".join(map(Path.read_text, sources)))
    kinds = {in_code or as_type for in_code, as_type in named} - OF_THE_STANDARD
    assert len(kinds) > 30 and kinds <= TYPES.keys()
    index = trial.get("/problems").text
    assert all(kind in index and kind in trial.get(f"/problems/{kind}").text for kind in TYPES)


@pytest.mark.parametrize(
    ("method", "path", "headers", "status"),
    [
        ("GET", "/nowhere", {}, 404),
        ("PUT", "/jobs", {}, 405),
        ("GET", "/jobs?q=" + "x" * 9000, {}, 414),
        ("GET", "/assets/docs.js", {"Range": "bytes=99999-"}, 416),
        ("GET", "/jobs", {"Cookie": "x" * 33_000}, 431),
    ],
    ids=lambda value: str(value)[:12],
)
def test_what_the_server_itself_refuses_is_a_problem_too(trial, method, path, headers, status):
    refused = trial.request(method, path, headers)
    assert (refused.status_code, refused.headers["Content-Type"]) == (status, "application/problem+json")
    assert refused.json()["status"] == status and refused.headers["X-Request-ID"]
    assert refused.json()["title"] in trial.get(refused.json()["type"]).text


def test_what_is_not_http_gets_a_problem_that_does_not_repeat_it(trial):
    with socket.create_connection(("127.0.0.1", urlsplit(trial.url).port)) as connection:
        connection.sendall(b"GET /jobs?token=hunter2\r\n\r\n")
        answer = b"".join(iter(lambda: connection.recv(4096), b""))
    assert json.loads(answer.partition(b"\r\n\r\n")[2])["type"] == "/problems/bad-request"
    assert b"hunter2" not in answer and "hunter2" not in trial.log.read_text()


def test_a_request_has_its_callers_id_or_a_new_one_and_the_log_has_it(trial):
    posted = trial.post("/processes/trial/execution", json={}, headers={"X-Request-ID": "portal-17"})
    assert posted.headers["X-Request-ID"] == "portal-17"
    (line,) = until(lambda: [line for line in trial.log.read_text().splitlines() if "portal-17" in line])
    assert json.loads(line)["job_id"] == posted.json()["jobID"]
    polls = [trial.get(posted.headers["Location"], headers={"X-Request-ID": "<b>"}) for _ in range(20)]
    assert len({re.fullmatch("[0-9a-f]{32}", poll.headers["X-Request-ID"])[0] for poll in polls}) == 20
