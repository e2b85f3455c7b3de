"""Runs real jobs on the deployed topology while its parts are killed, and checks that none is lost or changed.

`python -m tests.deployment.chaos [--jobs N] [--faults N] [--seed N]`
"""

import argparse
import hashlib
import itertools
import json
import logging
import random
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from tests.deployment.topology import Topology
from tests.support.postgres import Postgres
from tests.support.server import TRIAL_SITE
from tests.support.waiting import until
from withstand_analyses.registry import ANALYSIS_IDS, find_analysis
from withstand_client import Client

FAULTS = ("worker", "worker's child", "redis", "api", "sweeper", "postgresql", "worker's child", "results")
_REST_S = 3.0  # between faults, so that work goes on
_PATIENCE_S = 1800


@dataclass(frozen=True)
class Outcome:
    jobs: int
    faults: Counter
    repeated_steps: int
    failures: list


def requests_to_run():
    """Every analysis's example, and simulations of many chunks, where a fault has most room to change a number."""
    simulations = [
        ("design-wind", {"site": {"preset": preset}, "years": 1_000_000, "seed": seed})
        for seed, preset in enumerate(("shanghai", "hong-kong", "shanghai", "hong-kong"))
    ]
    examples = [(process, find_analysis(process).example) for process in ANALYSIS_IDS]
    return [each for pair in itertools.zip_longest(simulations, examples) for each in pair if each]


def digest(client, job):
    """Of everything but links, which hold the job's id."""
    values = {
        name: value for name, value in client.results(job).items() if not (isinstance(value, dict) and "href" in value)
    }
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()


def inflict(topology, fault, chance):
    time.sleep(chance.random())
    if fault == "postgresql":
        topology.postgres.stop()
        time.sleep(chance.uniform(0, 2))
        topology.postgres.start()
        return
    name = f"worker-{chance.randrange(2)}" if fault.startswith("worker") else fault

    def victim():
        with suppress(psutil.Error):
            process = psutil.Process(topology.process(name).pid)
            for each in process.children()[:1] if fault == "worker's child" else [process]:
                if each.status() != psutil.STATUS_ZOMBIE:
                    each.kill()  # Redis saves nothing, so its data goes with it
                    return True
        return False

    until(victim, what=f"a {fault} to kill")


def run_chaos(folder, postgres, jobs, faults, seed=0, variety=None):
    settings = {"PYTHONPATH": str(TRIAL_SITE), "WITHSTAND_LEASE_S": "5", "WORKER_PROCESSES": "1"}
    chance, wanted = random.Random(seed), requests_to_run()[:variety]
    with (
        Topology(folder, postgres, workers=2, **settings) as topology,
        Client(topology.url, topology.key, patience_s=120) as client,
        ThreadPoolExecutor(1) as background,
    ):
        calm = [client.submit(*request) for request in wanted]
        expected = [digest(client, client.wait(job, timeout_s=_PATIENCE_S)["jobID"]) for job in calm]

        posted, first_finished, inflicted = {}, {}, Counter()
        poison = client.submit("trial", {"fault": "crash"})
        for round_number, fault in zip(range(1, faults + 1), itertools.cycle(FAULTS), strict=False):
            # The fault falls while jobs are being posted, and some are running.
            strike = background.submit(inflict, topology, fault, chance)
            while len(posted) < jobs * round_number // faults:
                index = len(posted) % len(wanted)
                posted[client.submit(*wanted[index])] = index
                time.sleep(0.1)
            strike.result()
            inflicted[fault] += 1
            time.sleep(_REST_S)
            first_finished = _finished(client) | first_finished

        until(lambda: not _listed(client, "accepted,running"), _PATIENCE_S, "the jobs to finish")
        failures, finished = [], _finished(client)
        for job, index in posted.items():
            if job not in finished:
                failures.append(f"{job} did not succeed: {client.status(job)['message']}")
            elif digest(client, job) != expected[index]:
                failures.append(f"{job} ({wanted[index][0]}) has other numbers than an undisturbed run")
            elif first_finished.get(job, finished[job]) != finished[job]:
                failures.append(f"{job} finished twice")
        if set(finished) - set(posted) - set(calm):
            failures.append("a repeated request made a second job")
        if "died or went silent" not in client.status(poison)["message"]:
            failures.append("the job that always crashes did not fail with its reason")
    expiries = [
        line for line in topology.log.read_text().splitlines() if "lease expired" in line and poison not in line
    ]
    return Outcome(len(posted), inflicted, len(expiries), failures)


def _listed(client, statuses):
    return client.request("GET", "/jobs", params={"status": statuses, "limit": 10_000}).json()["jobs"]


def _finished(client):
    return {job["jobID"]: job["finished"] for job in _listed(client, "successful")}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in (("jobs", 240), ("faults", 40), ("seed", 0)):
        parser.add_argument(f"--{name}", type=int, default=default)
    options = parser.parse_args()
    logging.disable(logging.WARNING)
    folder = Path(tempfile.mkdtemp(prefix="withstand-chaos-"))
    print(f"The log is {folder / 'log'}", flush=True)
    with Postgres() as postgres:
        outcome = run_chaos(folder, postgres, options.jobs, options.faults, options.seed)
    print(f"{outcome.jobs} jobs, {outcome.faults.total()} faults: {dict(outcome.faults)}")
    print(f"{outcome.repeated_steps} steps were cut short and run again.")
    print("\n".join(outcome.failures) or "Every job finished once, with the numbers of an undisturbed run.")
    sys.exit(bool(outcome.failures))


if __name__ == "__main__":
    main()
