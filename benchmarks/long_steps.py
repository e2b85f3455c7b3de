"""The longest step of the largest fragility jobs and station maps, with its storing in PostgreSQL.

`python -m benchmarks.long_steps`
"""

import random
import sys
import time
from contextlib import closing
from typing import Any

from tests.support.postgres import Postgres
from withstand_analyses.registry import find_kind
from withstand_jobs import datasets, jobs
from withstand_jobs.database import Database
from withstand_jobs.migrations import migrate
from withstand_jobs.settings import Settings
from withstand_worker.steps import StepRunner

TARGET_S = 5
CLASSES = ("HWB7C", "HWB2S", "HWB3C")


def inventory(database: Database, count: int) -> dict[str, str]:
    chance = random.Random(0)
    rows = (
        f"b{row},{chance.choice(CLASSES)},{1 + row % 9},{chance.uniform(0.15, 0.35):.3f},{row % 4}\n"
        for row in range(count)
    )
    data = "".join(["id,class,spans,design_pga_g,scour_depth_m\n", *rows]).encode()
    kind = find_kind("bridge-inventory")
    options = kind.options().load({})
    summary, warnings = kind.summarise(kind.read(data, "bridges.csv", options))
    stored = datasets.add_dataset(
        database, "", kind.id, "bridges.csv", data, options=options, summary=summary, warnings=warnings
    )
    return {"href": f"/datasets/{stored.id}"}


def station_map() -> dict[str, Any]:
    chance = random.Random(0)
    stations = [
        {"latitude": chance.uniform(10, 20), "longitude": chance.uniform(98, 105), "mean": chance.uniform(20, 25)}
        | {"sd": 3, "years": 40}
        for _ in range(1000)
    ]
    return {"stations": stations, "unit": "m/s", "return_periods": [10, 20, 25, 50, 100, 200, 300, 500, 700, 1000]}


def longest_step_s(database: Database, name: str, process: str, inputs: dict[str, Any]) -> float:
    job = jobs.accept(database, "", process, jobs.Request({"inputs": inputs}, "http://localhost"))
    runner = StepRunner(database, Settings(), lambda due: None)
    steps_s = []
    steps_cpu_s = []
    while job.status in jobs.OPEN:
        started_s = time.perf_counter()
        started_cpu_s = time.process_time()
        runner.run_next()
        steps_cpu_s.append(time.process_time() - started_cpu_s)
        steps_s.append(time.perf_counter() - started_s)
        job = jobs.find_job(database, job.id) or job
    assert job.status == "successful", job.message
    print(f"{name}: {len(steps_s)} steps, {sum(steps_cpu_s):.0f} CPU s in all; the merge takes {steps_cpu_s[-1]:.1f}")
    print(f"  the longest step takes {max(steps_cpu_s):.1f} CPU s, {max(steps_s):.1f} s (target: under {TARGET_S})")
    return max(steps_s)


def main() -> None:
    with Postgres() as postgres, closing(Database(postgres.new_database())) as database:
        migrate(database)
        sweep = {"scour_depth_m": [depth / 10 for depth in range(41)], "retrofitted": [False, True]}
        swept = {"bridges": inventory(database, 2000), "sweep": sweep}
        many = {"bridges": inventory(database, 60_000), "intensities_g": [level / 16 for level in range(1, 17)]}
        longest_s = [
            longest_step_s(database, "2,000 bridges in 82 cases", "bridge-fragility", swept),
            longest_step_s(database, "60,000 bridges at 16 intensities", "bridge-fragility", many),
            longest_step_s(database, "1,000 stations for 10 periods", "wind-map", station_map()),
        ]
    sys.exit(None if max(longest_s) < TARGET_S else "A target was missed.")


if __name__ == "__main__":
    main()
