import hashlib
import io
import json
from pathlib import Path

import pytest
from pypdf import PdfReader

from tests.support.server import Http, Server, withstand
from withstand_jobs.migrations import revisions

HERE = Path(__file__).parent


@pytest.mark.parametrize("revision", revisions())
def test_what_a_release_stored_still_opens_whole(revision, tmp_path):
    then = json.loads((HERE / f"format-{revision}.json").read_text())
    assert withstand("restore", HERE / f"format-{revision}.zip", "--data-dir", tmp_path / "data").returncode == 0
    log = withstand("audit", "--json", "--data-dir", tmp_path / "data").stdout.splitlines()
    assert log[:-1] == then.get("audit", []) and json.loads(log[-1])["action"] == "backup.restored"
    with Server(tmp_path, workers=1) as server:
        owner = Http(server.url, then["key"])
        assert {path: hashlib.sha256(owner.get(path).content).hexdigest() for path in then["digests"]} == then[
            "digests"
        ]
        for path, member, value in then["members"]:
            assert owner.get(path).json()[member] == value
        path, interrupted = then["estimate"]
        assert owner.get(path).json()["totals"]["expected_interrupted"] == pytest.approx(interrupted, rel=1e-5)
        pages = PdfReader(io.BytesIO(owner.get(f"/jobs/{then['wind']}/results/report.pdf").content)).pages
        text = " ".join(" ".join(page.extract_text() for page in pages).split())
        assert owner.output(then["wind"], "summary")["headline"][:60] in text and "Correlation between sectors" in text
        assert sum(len(page.images) for page in pages) == 2
        cautions = owner.output(then["wind"], "cautions")
        lines = [("Note: " if row["level"] == "note" else "") + row["text"] for row in cautions]
        assert lines and sorted(lines) == sorted(owner.output(then["wind"], "warnings"))
        assert owner.wait(then["waiting"])["status"] == "successful"

        # A later job builds on the stored table of years.
        chained = json.loads((HERE.parents[1] / "examples" / "force-balance-hong-kong.json").read_text())["inputs"]
        chained["wind"] |= {"job": {"href": f"/jobs/{then['wind']}"}, "return_period": 10}
        assert owner.output(owner.finish("force-balance", chained), "directional_moments")
