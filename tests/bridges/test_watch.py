import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from click.testing import CliRunner

from tests.support.quakes import cwa_report, usgs_event
from withstand_analyses.bridges.common.example import SYNTHETIC_BRIDGES
from withstand_cli import watch as watch_module
from withstand_cli.main import command
from withstand_client import Client, WithstandError


@pytest.fixture
def feed():
    """A feed on loopback, which answers with its `document`."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(503 if served.document is None else 200)
            self.end_headers()
            self.wfile.write(json.dumps(served.document).encode())

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as served:
        served.url = f"http://127.0.0.1:{served.server_port}/feed?key=secret"
        threading.Thread(target=served.serve_forever, args=(0.01,)).start()
        yield served
        served.shutdown()


@pytest.fixture(scope="module")
def library(server):
    grid = {"grid": {"bbox": [120.6, 23.8, 120.8, 24]}, "magnitudes": [6, 7], "depths_km": [10], "strikes_deg": []}
    return server.finish("bridge-library", {"bridges": SYNTHETIC_BRIDGES, **grid})


@pytest.fixture
def watch(server, feed, library, tmp_path):
    def run(document, *options):
        """Each call is a restart. Returns the result, and the jobs that it names."""
        feed.document = document
        common = "--library", library, "--url", server.url, "--state", str(tmp_path / "state.json")
        done = CliRunner().invoke(command, ["watch", feed.url, *common, *options], catch_exceptions=False)
        assert "secret" not in done.output
        return done, [line.rpartition("/")[2] for line in done.stdout.splitlines()]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(watch_module.signal, "signal", lambda *_: None)
        yield run


def collection(*features):
    return {"type": "FeatureCollection", "features": list(features)}


def test_each_new_or_revised_event_is_posted_once(server, watch):
    others = usgs_event(name="abroad", latitude=40), usgs_event(3, name="small"), usgs_event(None, name="\x1b[2J")
    first, (job,) = watch(collection(usgs_event(), *others), "--once", "--min-magnitude=4")
    assert first.exit_code == 0 and "outside the library" in first.stderr and "properties.mag" in first.stderr
    assert "small" not in first.output and "\x1b" not in first.output
    assert watch(collection(usgs_event(felt=12, updated=5), *others), "--once", "--min-magnitude=4")[0].output == ""
    revised, back = (watch(collection(usgs_event(magnitude)), "--once") for magnitude in (6.7, 6.5))
    assert "is revised" in revised[0].stdout and len({job, *revised[1], *back[1]}) == 3
    assert server.wait(revised[1][0])["status"] == "successful"
    assert server.output(revised[1][0], "event")["magnitude"] == 6.7


def test_an_event_beyond_the_library_gets_its_job_and_a_new_id_gets_none(server, watch):
    _, (job,) = watch(usgs_event(7.6, longitude=120.95, depth_km=25, name="pt1", ids=",pt1,"), "--once")
    assert server.wait(job)["status"] == "successful" and server.output(job, "totals")["medium_priority"] > 0
    assert watch(usgs_event(7.6, longitude=120.95, depth_km=25, name="us1", ids=",pt1,us1,"), "--once")[0].output == ""


def test_a_lost_answer_is_tried_again_and_makes_no_second_job(watch, monkeypatch):
    submit, made = Client.submit, []

    def lose_the_answer(*arguments, **options):
        made.append(submit(*arguments, **options))
        raise WithstandError("It cannot be reached.")

    with monkeypatch.context() as patch:
        patch.setattr(Client, "submit", lose_the_answer)
        assert watch(cwa_report(), "--once")[0].exit_code == 1
    assert watch(cwa_report(), "--once")[1] == made


def test_it_polls_on_through_a_feed_that_fails_and_a_new_station_is_a_revision(watch, feed, monkeypatch):
    report = cwa_report(6.3, stations=())
    later = iter([{"error": 1}, report, report, cwa_report(6.3)])

    def next_poll(_):
        feed.document = next(later, None)
        if feed.document is None:
            raise KeyboardInterrupt

    monkeypatch.setattr(watch_module, "time", type("Clock", (), {"sleep": staticmethod(next_poll)}))
    done, jobs = watch(None)
    assert done.exit_code == 0 and len(set(jobs)) == len(jobs) == 2
    assert "answered 503" in done.stderr and "neither" in done.stderr


def test_what_cannot_work_is_refused_at_the_start(watch, tmp_path):
    assert "The library nothing" in watch(None, "--once", "--library=nothing")[0].stderr
    (tmp_path / "state.json").write_text("the user's notes")
    assert "Name another file" in watch(None, "--once")[0].stderr
    assert (tmp_path / "state.json").read_text() == "the user's notes"
    assert CliRunner().invoke(command, ["watch", "--library=1", "--url=x"]).exit_code == 2
