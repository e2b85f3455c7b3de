import base64
import hmac
import json

import pytest

from tests.support.listener import Listener
from tests.support.server import TRIAL_ONLY, Server
from tests.support.waiting import until


@pytest.fixture(scope="module")
def listener():
    with Listener() as listening:
        yield listening


@pytest.fixture(scope="module")
def calling(tmp_path_factory, listener):
    with Server(tmp_path_factory.mktemp("calling"), WITHSTAND_CALLBACK_HOSTS=listener.host, **TRIAL_ONLY) as server:
        yield server


def test_each_event_is_sent_signed(calling, listener):
    subscriber = {f"{event}Uri": f"{listener.url}/{event}" for event in ("success", "inProgress", "failed")}
    job = calling.finish("trial", {"chunks": 2}, subscriber=subscriber)
    (call,) = until(lambda: listener.at("/success"))
    assert json.loads(call.body)["draws"] == calling.output(job, "draws")
    secret = base64.b64decode(calling.get("/callback-secret").json()["secret"].removeprefix("whsec_"))
    signed = f"{call.headers['webhook-id']}.{call.headers['webhook-timestamp']}.".encode() + call.body
    assert call.headers["webhook-signature"] == "v1," + base64.b64encode(hmac.digest(secret, signed, "sha256")).decode()
    assert json.loads(until(lambda: listener.at("/inProgress"))[0].body)["jobID"] == job
    assert not listener.at("/failed")
    calling.submit("trial", {"fault": "input"}, subscriber=subscriber)
    assert "Too few peaks" in json.loads(until(lambda: listener.at("/failed"))[0].body)["detail"]


def test_a_callback_is_retried_across_a_restart_and_follows_no_redirect(calling, listener):
    listener.answer = lambda path: (307, {"Location": f"{listener.url}/moved"})
    calling.finish("trial", {}, subscriber={"successUri": f"{listener.url}/hook"})
    until(lambda: listener.at("/hook"))
    calling.stop()
    listener.answer = lambda path: (200, {})
    calling.start()
    until(lambda: listener.at("/hook")[-1].status == 200)
    until(lambda: "withstand_callbacks_owed 0.0" in calling.get("/metrics").text)
    assert len({call.headers["webhook-id"] for call in listener.at("/hook")}) == 1
    assert not listener.at("/moved")


def test_an_unlisted_port_is_refused(calling):
    with Listener() as unlisted:
        assert calling.execute("trial", {}, subscriber={"successUri": unlisted.url}).status_code == 400
