"""What one key's downloads cost the service and another key, and what a look-up costs among many maps.

`python -m benchmarks.downloads`
"""

import random
import socket
import statistics
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import psutil

from tests.support.maps import PERIODS, publish_map
from tests.support.server import TRIAL_ONLY, Http, Server
from tests.support.store import accept, succeed, upload
from withstand_cli.wiring import sqlite_url
from withstand_jobs.database import Database
from withstand_jobs.keys import list_keys

CSV_DOWNLOADS, CSV_ROWS = 24, 20_000
SLOW_DOWNLOADS, FILE_MB = 16, 60
MAPS, MAP_SIDE = 4, 316


def web_processes(server: Server) -> list[psutil.Process]:
    return server.child("origin").children()


def cpu_s(server: Server) -> float:
    return sum(sum(process.cpu_times()[:2]) for process in web_processes(server))


def memory_mb(server: Server) -> float:
    return sum(process.memory_info().rss for process in web_processes(server)) / 2**20


def timed_s(client: Http, path: str) -> float:
    started = time.perf_counter()
    client.get(path).raise_for_status()
    return time.perf_counter() - started


def table_of(database: Database, owner: str, count: int) -> str:
    """The path of a CSV with rows like a bridge's damage."""
    chance = random.Random(0)
    rows = [
        {"id": f"bridge {row}", "class": "HWB7C", "state_probabilities": [chance.random() for _ in range(5)]}
        | {f"number_{column}": chance.random() for column in range(12)}
        for row in range(count)
    ]
    return f"/jobs/{succeed(database, accept(database, owner), rows)}/results/rows?f=csv"


def during_csv_downloads(server: Server, heavy: Http, light: Http, heavy_csv: str, light_csv: str) -> bool:
    cpu_before_s = cpu_s(server)
    health_s = []
    with ThreadPoolExecutor(CSV_DOWNLOADS + 1) as pool:
        downloads = [pool.submit(timed_s, heavy, heavy_csv) for _ in range(CSV_DOWNLOADS)]
        time.sleep(1)
        other = pool.submit(timed_s, light, light_csv)
        while not all(download.done() for download in downloads):
            health_s.append(timed_s(light, "/healthz"))
            time.sleep(0.2)
    print(f"During one key's {CSV_DOWNLOADS} CSV downloads of {CSV_ROWS:,} rows:")
    print(f"  a health check takes {statistics.median(health_s):.2f} s, at worst {max(health_s):.2f} (target: under 1)")
    print(f"  another key's CSV of 1,000 rows takes {other.result():.2f} s")
    each_s = (cpu_s(server) - cpu_before_s) / CSV_DOWNLOADS
    last_s = max(download.result() for download in downloads)
    print(f"  the last ends after {last_s:.0f} s; each takes {each_s:.1f} CPU s")
    return max(health_s) < 1


def slow_downloads(server: Server, client: Http, path: str) -> bool:
    before_mb = memory_mb(server)
    with ExitStack() as held:
        for _ in range(SLOW_DOWNLOADS):
            connection = held.enter_context(socket.create_connection(("127.0.0.1", int(client.url.rpartition(":")[2]))))
            connection.sendall(f"GET {path} HTTP/1.1\r\nHost: localhost\r\nX-API-Key: {client.key}\r\n\r\n".encode())
            assert connection.recv(12) == b"HTTP/1.1 200"
        time.sleep(1)
        added_mb = memory_mb(server) - before_mb
    print(f"{SLOW_DOWNLOADS} stalled downloads of a {FILE_MB} MB upload add {added_mb:.0f} MB (target: under 300)")
    return added_mb < 300


def look_ups(server: Server, client: Http) -> bool:
    paths = [f"/design-values?latitude=21&longitude=121&return_period={period}" for period in PERIODS]
    for _ in range(2):  # the first round reads the maps
        before_s = cpu_s(server)
        for path in paths:
            timed_s(client, path)
    each_s = (cpu_s(server) - before_s) / len(paths)
    print(f"Among {MAPS} maps of {MAP_SIDE**2:,} nodes and {len(PERIODS)} periods, a look-up takes {each_s:.3f} CPU s")
    return each_s < 0.05


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, Server(folder, workers=1, **TRIAL_ONLY) as server:
        heavy = server.with_new_key("heavy")
        light = server.with_new_key("light")
        with closing(Database(sqlite_url(server.data_dir))) as database:
            owners = {key.name: key.id for key in list_keys(database)}
            server.child("worker").suspend()  # the jobs are finished here
            heavy_csv = table_of(database, owners["heavy"], CSV_ROWS)
            light_csv = table_of(database, owners["light"], 1000)
            server.child("worker").resume()
            file = upload(database, random.randbytes(FILE_MB * 2**20), owners["heavy"])
            for number in range(MAPS):
                publish_map(database, f"map-{number}", 30.123, MAP_SIDE)
        met = [
            slow_downloads(server, heavy, f"/datasets/{file.id}/file"),
            during_csv_downloads(server, heavy, light, heavy_csv, light_csv),
            look_ups(server, light),
        ]
    sys.exit(None if all(met) else "A target was missed.")


if __name__ == "__main__":
    main()
