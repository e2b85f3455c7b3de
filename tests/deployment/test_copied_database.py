"""A service with a bucket and an open job comes back from PostgreSQL's own dump, and from a copy of its files."""

import json
import subprocess
from contextlib import ExitStack, closing, contextmanager

import pytest

from tests.deployment.topology import Topology, program
from tests.jobs.test_audit import VALUES
from tests.support.bucket import ObjectStore
from tests.support.postgres import Postgres, postgres_programs
from tests.support.server import TRIAL_ONLY, Http
from tests.support.waiting import until
from withstand_jobs import publications
from withstand_jobs.database import Database


@contextmanager
def dumped(postgres, url, folder):
    """Gives the copy's URL. It holds the open job's drafts, which name objects."""
    dump, copy_url = folder / "all.dump", postgres.new_database()
    subprocess.run([postgres_programs() / "pg_dump", "--format=custom", "--file", dump, url], check=True)
    subprocess.run([postgres_programs() / "pg_restore", "--exit-on-error", "--dbname", copy_url, dump], check=True)
    yield copy_url


@contextmanager
def base_backup(postgres, url, folder):
    """Gives the copy's URL. It has no drafts, since PostgreSQL does not log them."""
    with postgres.standby() as copy:
        copy.promote()
        yield url.replace(f":{postgres.port}/", f":{copy.port}/")


def deployed(folder, postgres, store):
    folder.mkdir()
    return Topology(folder, postgres, WITHSTAND_LEASE_S="5", **TRIAL_ONLY, **store.variables)


@pytest.mark.parametrize("copied", [dumped, base_backup])
def test_the_service_comes_back_whole_and_deletes_nothing_until_it_is_claimed(need, tmp_path, copied):
    need(program("nginx") and program("redis-server") and postgres_programs(), "nginx, Redis or PostgreSQL")
    gate = tmp_path / "gate"
    with Postgres() as postgres, ObjectStore() as store, ExitStack() as running:
        old = running.enter_context(deployed(tmp_path / "old", postgres, store))
        old_database = running.enter_context(closing(Database(old.database_url)))
        leaked_key = old.run("migrate", "keys", "create", "leaked").strip()
        leaked_id = json.loads(old.run("migrate", "audit", "--json", "--limit", "1"))["target"]
        publications.publish(old_database, "", "wrong", "job", VALUES, b"")
        finished = old.finish("trial", {"chunks": 1, "kept_bytes": 400_000})
        lasting_objects = set(store.sizes())
        inputs = {"chunks": 3, "chunk_bytes": 400_000, "gate": str(gate), "earlier": {"href": f"/jobs/{finished}"}}
        open_job = old.submit("trial", inputs)
        until(lambda: old.status(open_job)["message"] == "At the gate")

        with copied(postgres, old.database_url, tmp_path) as copy_url:
            gate.touch()
            old.wait(open_job)
            draws = old.output(open_job, "draws")
            until(lambda: set(store.sizes()) == lasting_objects, what="the drafts to leave the bucket")
            old.run("migrate", "keys", "revoke", leaked_id)
            publications.withdraw(old_database, "", "wrong", None)
            running.close()

            new = deployed(tmp_path / "new", postgres, store)
            new.database_url = copy_url
            said = new.run("migrate", "catch-up", old.database_url)
            assert "Withdrew wrong again" in said
            assert "Lost: 0." in new.run("sweeper", "storage", "check")
            with new:
                assert Http(new.url, leaked_key).get("/jobs").status_code == 401
                portal = Http(new.url, old.key)
                assert portal.wait(open_job)["status"] == "successful"
                assert portal.output(open_job, "draws") == draws
                assert "drafts lost; job started again" in new.log.read_text()

                for job in (open_job, finished):
                    assert portal.delete(f"/jobs/{job}").ok
                until(lambda: "objects not deleted" in new.log.read_text())
                assert lasting_objects < set(store.sizes())
                new.run("sweeper", "storage", "claim")
                until(lambda: not store.sizes(), what="the bucket to empty")
