import os
import subprocess

import pytest

from tests.support.server import TRIAL_ONLY, Server
from tests.support.waiting import until


@pytest.fixture
def small_disk(tmp_path):
    disk = tmp_path / "data"
    disk.mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=8m", "tmpfs", disk], capture_output=True).returncode:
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
        fill(small_disk, leave_bytes=400_000)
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
