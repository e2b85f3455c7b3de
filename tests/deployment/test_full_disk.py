import os
import shutil
import sqlite3
import subprocess
from contextlib import closing

import pytest
from sqlalchemy.exc import OperationalError

from tests.support.server import TRIAL_ONLY, Server
from tests.support.store import upload
from tests.support.waiting import until
from withstand_jobs import retention, space
from withstand_jobs.database import Database, is_disk_full
from withstand_jobs.migrations import migrate


@pytest.fixture
def small_disk(tmp_path):
    disk = tmp_path / "data"
    disk.mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=64m", "tmpfs", disk], capture_output=True).returncode:
        pytest.skip("this user may not mount a small disk")
    yield disk
    subprocess.run(["umount", "--lazy", disk], check=True)


def fill(disk, leave_bytes=0):
    room = os.statvfs(disk)
    with (disk / "filler").open("ab") as filler:
        filler.write(bytes(room.f_bavail * room.f_frsize - leave_bytes))


def test_a_full_disk_is_a_clear_error_and_loses_nothing(small_disk):
    with Server(small_disk.parent, **TRIAL_ONLY) as server:
        earlier = server.finish("trial", {})
        fill(small_disk, leave_bytes=2_300_000)
        too_big = server.wait(server.submit("trial", {"rows": 200_000}))
        assert too_big["status"] == "failed" and "disk is full" in too_big["message"]

        fill(small_disk)
        accepted = []

        def refusal():
            response = server.execute("trial", {})
            accepted.extend([response.json()["jobID"]] if response.ok else [])
            return None if response.ok else response.json()

        problem = until(refusal)
        assert problem["status"] == 507 and "disk is full" in problem["detail"]
        assert server.output(earlier, "about") == {"name": "trial"}

        (small_disk / "filler").unlink()
        for status in map(server.wait, accepted):
            assert status["status"] == "successful" or "disk is full" in status["message"]
        server.finish("trial", {"rows": 200_000})


def test_on_a_full_disk_serve_starts_and_deleting_makes_room(small_disk):
    with Server(small_disk.parent, **TRIAL_ONLY) as server:
        large = [server.finish("trial", {"kept_bytes": 12_000_000}) for _ in range(2)]
        kept = server.finish("trial", {})
        fill(small_disk)
        assert server.delete(f"/jobs/{large[0]}").status_code == 200
        until(lambda: (small_disk / "withstand.sqlite3").stat().st_size < 13_500_000, 30, "the file to shrink")
        gate = small_disk.parent / "gate"
        interrupted = server.submit("trial", {"chunks": 2, "chunk_gate": str(gate)})
        until(lambda: "1 of 2" in server.status(interrupted)["message"])
        server.child("worker").kill()  # so that the stop does not wait for it

    # Leave nothing that a start could clear away to make room.
    shutil.rmtree(small_disk / "withstand.run")
    with closing(sqlite3.connect(small_disk / "withstand.sqlite3")) as connection:
        connection.execute("PRAGMA wal_checkpoint")
    fill(small_disk)
    gate.touch()
    with Server(small_disk.parent, **TRIAL_ONLY) as server:
        fill(small_disk)
        assert server.output(kept, "about") == {"name": "trial"}
        assert server.execute("trial", {}).status_code == 507
        until(lambda: "disk full; jobs wait" in server.log.read_text(), 30, "a worker to hold back")
        assert server.delete(f"/jobs/{large[1]}").status_code == 200
        assert server.wait(interrupted)["status"] == "successful"


def test_an_upload_that_fits_the_log_but_not_the_file_is_refused_and_leaves_no_harm(small_disk):
    with closing(Database(f"sqlite:///{small_disk}/a")) as database:
        migrate(database)
        space.make_shrinkable(database)
        space.keep_reserve(database)
        upload(database, os.urandom(12 * 2**20))
        fill(small_disk, leave_bytes=8 * 2**20)
        with database.reading(), pytest.raises(OperationalError) as refused:  # as other parts keep the log open
            upload(database, os.urandom(19 * 2**20))
        assert is_disk_full(refused.value)
        upload(database)
        fill(small_disk)
        assert retention.remove_old(database, days=-1) == 2
        while space.shrink(database):
            pass
        assert shutil.disk_usage(small_disk).free > 10 * 2**20
