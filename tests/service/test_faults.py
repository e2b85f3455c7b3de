"""The embedded server under SIGKILL. The deployed topology's faults are in the chaos run."""

import pytest

from tests.support.server import TRIAL_ONLY, Server, is_gone, withstand
from tests.support.waiting import until

SLOW = {"chunks": 16, "chunk_s": 0.15, "seed": 5}


@pytest.fixture(scope="module")
def fragile(tmp_path_factory):
    settings = {"WITHSTAND_LEASE_S": "3", "WITHSTAND_MAX_ATTEMPTS": "3"}
    with Server(tmp_path_factory.mktemp("odd name?#%20 臺北"), **settings, **TRIAL_ONLY) as server:
        server.undisturbed = server.output(server.finish("trial", SLOW | {"chunk_s": 0}), "draws")
        yield server


def started(server):
    job = server.submit("trial", SLOW)
    until(lambda: server.status(job)["progress"] > 10)
    return job


def assert_undisturbed(server, job):
    assert server.wait(job)["status"] == "successful"
    assert server.output(job, "draws") == server.undisturbed


@pytest.mark.parametrize("victim", ["worker", "valkey", "origin"])
def test_a_job_outlives_any_part(fragile, victim):
    job = started(fragile)
    process = fragile.child(victim)
    orphans = process.children()
    process.kill()
    until(lambda: all(map(is_gone, orphans)))
    assert_undisturbed(fragile, job)


def test_a_job_that_always_crashes_fails_with_a_reason_and_harms_no_other(fragile):
    poison, job = fragile.submit("trial", {"fault": "crash"}), fragile.submit("trial", SLOW)
    status = fragile.wait(poison)
    assert status["status"] == "failed" and "died or went silent 3 times" in status["message"]
    assert_undisturbed(fragile, job)


def test_with_redis_silent_jobs_are_accepted_and_results_answer(fragile):
    done, redis = fragile.finish("trial", {}), until(lambda: fragile.child("valkey"))
    redis.suspend()
    try:
        job = fragile.submit("trial", SLOW)
        assert fragile.status(job)["status"] == "accepted" and fragile.output(done, "about") == {"name": "trial"}
        assert fragile.get("/readyz").json()["queue"] == "down"
    finally:
        redis.kill()
    assert_undisturbed(fragile, job)


def test_a_killed_server_leaves_nothing_and_finishes_its_jobs_at_the_next_start(fragile):
    jobs = [started(fragile), fragile.submit("trial", SLOW)]
    family = fragile.descendants()
    fragile.process.kill()
    fragile.process.wait()
    until(lambda: all(map(is_gone, family)))
    fragile.start()
    for job in jobs:
        assert_undisturbed(fragile, job)


def test_a_stopped_server_exits_cleanly_and_leaves_nothing(fragile):
    job, family = started(fragile), fragile.descendants()
    assert fragile.stop() == 0
    until(lambda: all(map(is_gone, family)))
    fragile.start()
    assert_undisturbed(fragile, job)


def test_a_second_server_on_the_same_folder_or_port_is_refused(fragile, tmp_path):
    assert "Another Withstand" in withstand("serve", "--port=0", "--data-dir", fragile.data_dir).stderr
    assert "Try --port" in withstand("serve", "--port", fragile.url.rpartition(":")[2], "--data-dir", tmp_path).stderr


def test_a_backup_of_a_running_server_opens_elsewhere(fragile, tmp_path):
    job = started(fragile)
    assert withstand("backup", tmp_path / "all.zip", "--data-dir", fragile.data_dir).returncode == 0
    assert withstand("restore", tmp_path / "all.zip", "--data-dir", tmp_path / "data").returncode == 0
    with Server(tmp_path, **TRIAL_ONLY) as restored:
        restored.undisturbed = fragile.undisturbed
        assert_undisturbed(restored, job)
