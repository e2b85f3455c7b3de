"""Status polls against a bare Flask route, and the time to accept a job. Needs `wrk` for the load.

`python -m benchmarks.service`
"""

import gc
import json
import multiprocessing
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import uuid
from contextlib import closing, suppress
from pathlib import Path

import requests
from flask import Flask

from tests.support.server import Server
from tests.support.waiting import free_port, until
from withstand_cli import web
from withstand_cli.wiring import sqlite_url
from withstand_client import Client
from withstand_jobs import tables
from withstand_jobs.database import Database

STORED_JOBS = 100_000
ROUNDS, ROUND_S = 7, 3


def serve_bare(port: int) -> None:
    app = Flask("bare")
    app.get("/jobs/<job_id>")(lambda job_id: {"jobID": job_id, "status": "successful"})
    gc.freeze()
    web.Server(app, f"127.0.0.1:{port}", processes=2).run()


def store_jobs(data_dir: Path, owner: str) -> list[str]:
    ids = [str(uuid.uuid4()) for _ in range(STORED_JOBS)]
    row = {"owner": owner, "process_id": "design-wind", "status": "successful", "progress": 100, "message": "Finished"}
    row |= dict.fromkeys(("created", "started", "finished", "updated"), time.time())
    row |= dict.fromkeys(("chunks_total", "chunks_released", "chunks_done"), 0)
    with closing(Database(sqlite_url(data_dir))) as database, database.writing() as connection:
        connection.execute(tables.jobs.insert(), [row | {"id": job} for job in ids])
    return ids


def polls_per_second(url: str, key: str, script: Path) -> float:
    command = ["wrk", "-t1", "-c64", f"-d{ROUND_S}s", "-H", f"Authorization: Bearer {key}", "-s", str(script), url]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    if "Non-2xx" in report:
        sys.exit(f"Some polls failed:\n{report}")
    return float(re.search(r"Requests/sec:\s+([\d.]+)", report)[1])


def answers(url: str) -> bool:
    with suppress(requests.ConnectionError):
        return requests.get(url, timeout=10).ok
    return False


def main() -> None:
    if not shutil.which("wrk"):
        sys.exit("This benchmark needs wrk (Debian's package of that name).")
    with tempfile.TemporaryDirectory() as name, Server(name, WITHSTAND_REQUESTS_PER_MINUTE="100000000") as server:
        client = server.with_new_key("bench")
        first = client.finish("design-wind", {"site": {"preset": "shanghai"}})
        with closing(Database(sqlite_url(server.data_dir))) as database, database.reading() as connection:
            owner = connection.scalar(tables.jobs.select().with_only_columns(tables.jobs.c.owner))
        script = Path(name) / "polls.lua"
        ids = ",".join(map(json.dumps, [first, *store_jobs(server.data_dir, owner)][::5]))
        script.write_text(
            f'ids = {{{ids}}}\nrequest = function() return wrk.format(nil, "/jobs/" .. ids[math.random(#ids)]) end'
        )

        port = free_port()
        bare = multiprocessing.get_context("spawn").Process(target=serve_bare, args=(port,))
        bare.start()
        try:
            until(lambda: answers(f"http://127.0.0.1:{port}/jobs/1"))
            urls = (server.url, f"http://127.0.0.1:{port}")
            rounds = [[polls_per_second(url, client.key, script) for url in urls] for _ in range(ROUNDS)]
        finally:
            bare.terminate()
            bare.join()
        ours, theirs = (statistics.median(rates) for rates in zip(*rounds, strict=True))
        print(f"Polls with {STORED_JOBS:,} jobs stored: {ours:,.0f} a second; a bare Flask route: {theirs:,.0f}")
        print(f"  ratio {ours / theirs:.2f} (target: at least 0.5); by round", *(f"{a / b:.2f}" for a, b in rounds))

        seconds = []
        portal = Client(server.url, client.key)
        for seed in range(200):  # the workers are busy with these meanwhile, as they would be in use
            started = time.perf_counter()
            portal.submit("design-wind", {"site": {"preset": "hong-kong"}, "seed": seed})
            seconds.append(time.perf_counter() - started)
        print(f"Accepting a preset job: median {statistics.median(seconds) * 1000:.1f} ms (target: under 20 ms)")


if __name__ == "__main__":
    main()
