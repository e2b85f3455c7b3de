"""Writes the backup of today's storage format, and the answers that it must always give."""

import hashlib
import json
import tempfile
from pathlib import Path

from tests.support.server import Server, withstand
from withstand_analyses.registry import find_analysis
from withstand_jobs.migrations import revisions

HERE = Path(__file__).parent
RECORD = "year,speed (m/s)\n" + "".join(f"{1990 + i},{20 + i * 7 % 11}\n" for i in range(30))


def main():
    backup = HERE / f"format-{revisions()[-1]}.zip"
    if backup.exists():
        raise SystemExit(f"{backup.name} exists, and must not change.")
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server:
        owner = server.with_new_key("released", "--publish")
        dataset = owner.post("/datasets?kind=station-record", data=RECORD).json()["href"]
        wind = owner.finish("design-wind", {"site": {"preset": "hong-kong"}, "years": 1000, "return_periods": [10]})
        grid = {"grid": {"bbox": [120.6, 23.9, 120.7, 24.0], "step_deg": 0.1}, "magnitudes": [6, 7]}
        library = owner.finish(
            "bridge-library", {"bridges": find_analysis("bridge-library").example["bridges"], **grid}
        )
        owner.post("/design-values", json={"name": "hk", "job": {"href": f"/jobs/{wind}"}})
        owner.post("/design-values", json={"name": "mistake", "job": {"href": f"/jobs/{wind}"}})
        owner.delete("/design-values/mistake?reason=單位")
        server.child("worker").suspend()
        waiting = owner.submit("station-extremes", {"record": {"href": dataset}})
        withstand("backup", backup, "--data-dir", server.data_dir)
        server.child("worker").kill()
        files = [f"/jobs/{wind}/results/{name}" for name in ("report", "rose")] + ["/design-values/hk/1/report"]
        estimate = f"/libraries/{library}/estimate?magnitude=6.5&latitude=23.95&longitude=120.65&depth_km=12"
        look_up = "/design-values?latitude=22.3&longitude=114.2&return_period=10"
        answers = {
            "key": owner.key,
            "wind": wind,
            "waiting": waiting,
            "audit": withstand("audit", "--json", "--data-dir", server.data_dir).stdout.splitlines(),
            "digests": {path: hashlib.sha256(owner.get(path).content).hexdigest() for path in files},
            "members": [
                [path, member, owner.get(path).json()[member]]
                for path, member in (
                    (f"/jobs/{wind}/results", "design_speeds"),
                    (dataset, "summary"),
                    (look_up, "speed_m_s"),
                )
            ],
            "estimate": [estimate, owner.get(estimate).json()["totals"]["expected_interrupted"]],
        }
    backup.with_suffix(".json").write_text(json.dumps(answers, indent=1) + "\n")


if __name__ == "__main__":
    main()
