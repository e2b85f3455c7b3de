"""How many workers one deployment can feed, from measured chunk, merge and database costs. Needs PostgreSQL.

`python -m benchmarks.capacity`
"""

import time
from contextlib import closing

import psutil

from tests.support.postgres import Postgres, postgres_programs
from withstand_analyses.local import Local
from withstand_analyses.registry import find_analysis
from withstand_jobs import jobs
from withstand_jobs.database import Database
from withstand_jobs.migrations import migrate
from withstand_jobs.settings import Settings
from withstand_worker.steps import StepRunner

MILLION = 1_000_000


def postgres_cpu_s(server: Postgres) -> float:
    main = psutil.Process(int((server.folder / "data" / "postmaster.pid").read_text().split()[0]))
    return sum(sum(each.cpu_times()[:4]) for each in (main, *main.children()))


def measure(server: Postgres, database: Database, years: int, rounds: int) -> None:
    """Runs the worker's own code, step by step, with a list for the queue."""
    due: list[tuple[str, int]] = []
    runner = StepRunner(database, Settings(), due.extend)
    seconds: dict[str, list[float]] = {"plan": [], "chunk": [], "merge": []}
    before_s, written = postgres_cpu_s(server), wal_bytes(database)
    for seed in range(rounds):
        request = jobs.Request({"inputs": {"site": {"preset": "shanghai"}, "years": years, "seed": seed}}, "")
        due.append((job := jobs.accept(database, "", "design-wind", request).id, jobs.PLAN))
        while due:
            step, started = due.pop(0), time.process_time()
            runner.run(*step)
            seconds[{jobs.PLAN: "plan", jobs.MERGE: "merge"}.get(step[1], "chunk")].append(
                time.process_time() - started
            )
        if jobs.find_job(database, job).status != "successful":
            raise SystemExit(jobs.find_job(database, job).message)
    database_s, megabytes = (postgres_cpu_s(server) - before_s) / rounds, (wal_bytes(database) - written) / rounds / 1e6
    plan_s, chunks_s, merge_s = (sum(each) / rounds for each in seconds.values())
    chunks, work_s = len(seconds["chunk"]) // rounds, plan_s + chunks_s + merge_s
    print(f"{years:,} years: plan {plan_s:.2f} s, {chunks} chunks {chunks_s:.2f} s, merge {merge_s:.2f} s of CPU")
    print(f"  PostgreSQL: {database_s:.3f} CPU s and {megabytes:.1f} MB of log for a job")
    print(f"  workers that one database core feeds: {work_s / database_s:.0f}")
    print(f"  workers that 100 MB/s of database writes feed: {100 * work_s / megabytes:.0f}")
    shortest_s = plan_s + max(seconds["chunk"]) + merge_s
    print(f"  most speed-up of one job, with a worker for each chunk: {work_s / shortest_s:.1f}")


def wal_bytes(database: Database) -> int:
    with database.reading() as connection:
        return int(connection.exec_driver_sql("SELECT pg_current_wal_lsn() - '0/0'").scalar_one())


def main() -> None:
    if not postgres_programs():
        raise SystemExit("This benchmark needs PostgreSQL.")
    find_analysis("design-wind").warm()
    Local().run("design-wind", {"site": {"preset": "shanghai"}, "years": 1000})
    with Postgres() as server, closing(Database(server.new_database())) as database:
        migrate(database)
        measure(server, database, MILLION, rounds=5)
        measure(server, database, 10 * MILLION, rounds=1)


if __name__ == "__main__":
    main()
