"""Follows the manual's restore steps, with the commands as they stand on its page."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from tests.support.server import TRIAL_ONLY, Http, Server, environment, withstand

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "when-things-go-wrong.md").read_text()
RELEASED = ROOT / "tests" / "released" / "format-0003.zip"


def test_the_restore_steps_bring_back_no_dead_key_value_or_version_number(tmp_path, monkeypatch):
    backup, export, restore, rotate, catch_up, serve, review = re.findall(r"```sh\n *(.+)\n *```", PAGE)

    def follow(step, **blanks):
        for blank, value in blanks.items():
            step = step.replace(blank, value)
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        done = subprocess.run(
            step, shell=True, cwd=tmp_path, env=environment(PATH=path), capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    def publish(who, name, **more):
        body = {"name": name, "job": {"href": f"/jobs/{then['wind']}"}, **more}
        return who.post("/design-values", json=body).json()["version"]

    # A service with one key and a finished job, which goes on after its backup, and then loses its disk.
    then = json.loads(RELEASED.with_suffix(".json").read_text())
    old = Server(tmp_path, workers=1, **TRIAL_ONLY)
    assert withstand("restore", RELEASED, "--data-dir", old.data_dir).returncode == 0
    (tmp_path / "withstand-data").symlink_to(old.data_dir)
    with old:
        agency = Http(old.url, then["key"])
        assert publish(agency, "wrong") == 1
        follow(backup)
        assert publish(agency, "hk", note="Corrected") == 2 and agency.delete("/design-values/wrong").ok
        lost_job = agency.submit("trial", {})
        leaked = json.loads(then["audit"][0])["target"]
        agency.key = withstand("keys", "rotate", leaked, "--data-dir", old.data_dir).stdout.strip()
        follow(export)
        assert publish(agency, "hk", note="Corrected again") == 3
    shutil.rmtree(old.data_dir)

    said = follow(restore)
    new_key = follow(rotate, ID=re.search(r"keys rotate (\w+)`", said)[1]).strip()
    follow(catch_up, NAME="hk", VERSION="3")
    program, command, *options = shlex.split(serve)
    assert (program, command) == ("withstand", "serve")
    monkeypatch.chdir(tmp_path)
    with Server(tmp_path, *options, workers=1, **TRIAL_ONLY) as new:
        agency = Http(new.url, new_key)
        assert Http(new.url, then["key"]).get("/jobs").status_code == 401
        assert agency.get("/design-values").json()["publications"] == []
        assert agency.get("/design-values/wrong").json()["withdrawn"]
        assert agency.get("/design-values/hk").json()["cautions"][0]["id"] == "publication.out-of-force"
        assert "no longer in force" in agency.get("/design-values/hk/1/report").headers["Warning"]
        assert publish(agency, "hk") == 4
        for path in ("hk", "hk/1", "wrong"):
            assert "publication.out-of-force" not in agency.get(f"/design-values/{path}").text
    changes = follow(review, MOMENT=re.search(r"was taken at (\S+)\.", said)[1])
    assert json.loads(changes)["target"] == lost_job
