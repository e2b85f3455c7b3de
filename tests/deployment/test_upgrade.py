"""Rolling upgrades and rollbacks, with the code of the releases themselves."""

import json
from contextlib import closing

import pytest

from tests.deployment.fleet import Fleet, of_release, posing_as
from tests.deployment.topology import program
from tests.support.waiting import until
from withstand import __version__ as TODAY

JOB = {"chunks": 6, "stamped": True}
FUTURE = "99.0.0"


@pytest.fixture(params=["sqlite", "postgresql"])
def fleet(request, need, tmp_path):
    is_sqlite = request.param == "sqlite"
    url = f"sqlite:///{tmp_path}/store.sqlite3" if is_sqlite else request.getfixturevalue("postgres").new_database()
    with closing(Fleet(tmp_path, url, need(program("redis-server"), "Redis"))) as fleet:
        yield fleet


def made_by(api, job):
    """Every version that had a hand in the job's defaults, plan, chunks, merge or provenance."""
    status = api.wait(job)
    assert status["status"] == "successful", status
    return {*api.output(job, "about")["versions"], api.output(job, "provenance")["version"]}


def held_at_first_chunk(api, gate, **inputs):
    """A job of which every chunk but the first is done."""
    job = api.submit("trial", JOB | {"chunk_gate": str(gate), **inputs})
    until(lambda: "5 of 6" in api.status(job)["message"])
    return job


def test_up_from_release_0_1_and_back(fleet, released, tmp_path):
    old = of_release(released("0.1.0"))
    key = fleet.run("keys", "create", "portal", version=old)
    old_api, old_sweeper = fleet.api(key, old), fleet.start("sweeper", version=old)
    old_worker = fleet.worker(old, processes=2)

    # Release 0.1 goes on with its own jobs in the migrated database.
    across = held_at_first_chunk(old_api, tmp_path / "migrated")
    fleet.run("migrate")
    (tmp_path / "migrated").touch()
    assert made_by(old_api, across) == {"0.1.0"}

    # Its sweeper offers it a new job, which it can neither run nor fail.
    api = fleet.api(key)
    novel = api.submit("trial", JOB | {"novelty": True})
    until(lambda: "needs_newer_worker" in old_worker.log.read_text())
    assert api.status(novel)["status"] == "accepted"

    # A new worker takes a job over, and reaches its chunk 0 while an old process is still in that chunk.
    gate = tmp_path / "upgraded"
    nearly_done = held_at_first_chunk(old_api, gate)
    taken = old_api.submit("trial", JOB | {"chunk_gate": str(gate)})
    until(lambda: old_api.status(taken)["message"] == "Drawing")
    worker = fleet.worker(processes=2)
    until(lambda: taken in worker.log.read_text() and "5 of 6" in api.status(taken)["message"])
    gate.touch()
    assert made_by(api, taken) == made_by(api, novel) == {TODAY}
    assert made_by(api, nearly_done) in ({"0.1.0"}, {TODAY})  # by which of them meets its merge

    # Back again, with a job of the new version half done.
    half_done = held_at_first_chunk(api, tmp_path / "rolled back")
    fleet.kill(worker, api.process, old_worker, old_sweeper)
    assert fleet.run("migrate", "--to", "0001") == "The database is in format 0001."
    (tmp_path / "rolled back").touch()
    fleet.start("sweeper", version=old)
    fleet.worker(old)
    assert [made_by(old_api, job) for job in (half_done, novel)] == [{"0.1.0"}, {TODAY}]


def test_up_from_release_0_2_and_back(fleet, released, tmp_path):
    old = of_release(released("0.2.0"))
    key = fleet.run("keys", "create", "portal", version=old)
    old_api, old_sweeper = fleet.api(key, old), fleet.start("sweeper", version=old)
    old_worker = fleet.worker(old, processes=2)

    across = held_at_first_chunk(old_api, tmp_path / "migrated")
    fleet.run("migrate")
    (tmp_path / "migrated").touch()
    assert made_by(old_api, across) == made_by(old_api, old_api.submit("trial", JOB)) == {"0.2.0"}
    assert old_api.delete(f"/jobs/{across}").ok and old_api.get("/readyz").status_code == 503

    fleet.kill(old_worker, old_sweeper)
    api, worker = fleet.api(key), fleet.worker(processes=2)
    finished = api.finish("trial", JOB)
    half_done = held_at_first_chunk(api, tmp_path / "rolled back")
    fleet.kill(worker, api.process)
    assert fleet.run("migrate", "--to", "0002") == "The database is in format 0002."
    (tmp_path / "rolled back").touch()
    fleet.start("sweeper", version=old)
    fleet.worker(old)
    assert [made_by(old_api, job) for job in (half_done, finished)] == [{"0.2.0"}, {TODAY}]
    assert all(old_api.get(f"/jobs/{finished}/results{part}").ok for part in ("", "/report", "/report.html"))
    fleet.run("backup", tmp_path / "all.zip", version=old)
    fleet.run("restore", tmp_path / "all.zip", "--data-dir", tmp_path / "restored", version=old)

    fleet.run("migrate")
    assert [json.loads(line)["target"] for line in fleet.run("audit", "--json").splitlines()] == [finished, half_done]


def test_up_to_a_later_release_and_back(fleet, tmp_path):
    key = fleet.run("keys", "create", "portal")
    api, later_api = fleet.api(key), fleet.api(key, posing_as(FUTURE))
    fleet.start("sweeper")
    fleet.worker(processes=2)
    later_worker = fleet.worker(posing_as(FUTURE), processes=2)
    jobs = [each.submit("trial", JOB | {"chunk_s": 0.05}) for each in (api, later_api) * 3]
    assert all(made_by(api, job) in ({TODAY}, {FUTURE}) for job in jobs[::2])
    assert all(made_by(api, job) == {FUTURE} for job in jobs[1::2])

    half_done = held_at_first_chunk(later_api, tmp_path / "rolled back")
    fleet.kill(later_worker)
    (tmp_path / "rolled back").touch()
    assert made_by(api, half_done) == {TODAY}
