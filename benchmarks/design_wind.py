"""Whole design-wind jobs at Shanghai: CPU time, agreement with the float64 definition, and through the service.

`python -m benchmarks.design_wind`; add `--longest` for a hundred million years and a map of the western Pacific coast.
The service's figures are wall-clock times, so they need two idle cores.
"""

import argparse
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy as np
import psutil

from benchmarks.measuring import cpu_s
from benchmarks.wind_kernel import baseline_ns
from scripts.real_data import ROOT
from tests.support.definition import design_speeds_by_definition
from tests.support.server import Server
from withstand.climate.presets import PRESETS
from withstand.typhoon.simulation import Simulation
from withstand_analyses.core.outputs import complete
from withstand_analyses.core.packing import pack
from withstand_analyses.core.validation import load_inputs
from withstand_analyses.local import Local, LocalChunks
from withstand_analyses.wind.design import ANALYSIS, job
from withstand_client import Client

MILLION = 1_000_000


def shanghai(years: int, **more: Any) -> dict[str, Any]:
    return {"site": {"preset": "shanghai"}, "years": years, **more}


def job_cpu_s(inputs: dict[str, Any], rounds: int = 3) -> float:
    """Validation, plan, every chunk, merging, resampling, figures and the report."""
    return cpu_s(lambda: Local().run("design-wind", inputs), rounds)


def steps_cpu_s(given: dict[str, Any]) -> tuple[float, list[float], float]:
    """The plan, each chunk and the merge. Only the chunks can be shared among workers."""
    local, inputs, marks = Local(), load_inputs(ANALYSIS, given), [time.process_time()]
    plan, chunks = job.plan(inputs, local), LocalChunks([])
    marks.append(time.process_time())
    for index in range(plan.chunks):
        chunks.parts.append({name: pack(part) for name, part in job.run_chunk(inputs, plan, index, local).items()})
        marks.append(time.process_time())
    complete(ANALYSIS, inputs, ANALYSIS.merge(inputs, plan, chunks, local), local, "1")
    first, *rest, last = np.diff([*marks, time.process_time()]).tolist()
    return first, rest, last


def in_one_process() -> None:
    simulation = Simulation.of(PRESETS["shanghai"].model())
    each_ns, one = baseline_ns(simulation), job_cpu_s(shanghai(MILLION))
    hourly = job_cpu_s(shanghai(MILLION, typhoon={"time_step_h": 1}))
    for step_h, job_s in ((simulation.step_h, one), (1.0, hourly)):
        evaluations = replace(simulation, step_h=step_h).steps_per_year() * MILLION
        baseline = evaluations * each_ns / 1e9
        print(
            f"a million years at steps of {step_h:g} h, whole job: {job_s:.2f} CPU s, 1/{baseline / job_s:.1f} of the "
            f"baseline's {baseline:.1f} s for its {evaluations / 1e6:,.0f} million evaluations (target: at most 1/6)"
        )
    plan, chunks, merge = steps_cpu_s(shanghai(10 * MILLION))
    ten = plan + sum(chunks) + merge
    print(f"ten million years: {ten:.2f} CPU s, {ten / one:.1f} times a million (target: at most 11)")
    print(
        f"of which the plan {plan:.2f} s, {len(chunks)} chunks {sum(chunks):.2f} s, and the merge with its report "
        f"{merge:.2f} s: two workers can be {ten / (ten - sum(chunks) / 2):.2f} times one (target: 1.8)"
    )

    inputs = shanghai(20_000)
    tuned = Local().run("design-wind", inputs).outputs["design_speeds"]
    found = np.array([[row["all_direction_m_s"], *row["sector_m_s"]] for row in tuned])
    worst = np.abs(found / design_speeds_by_definition(inputs) - 1).max()
    print(f"worst of {found.size} design speeds against the float64 definition: {worst:.3%} (target: within 0.1%)")


@contextmanager
def watched(server: Server) -> Iterator[list[float]]:
    """Gives a list whose one item is the most that any of the server's processes has held, in MB."""
    most, done, processes = [0.0], threading.Event(), server.descendants()

    def watch() -> None:
        while not done.wait(0.05):
            for process in processes:
                with suppress(psutil.Error):
                    most[0] = max(most[0], process.memory_info().rss / 1e6)

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield most
    finally:
        done.set()
        watcher.join()


def through_the_service(workers: int, jobs: list[int]) -> tuple[list[float], float]:
    """Seconds from POST to results for each number of years, and the most that any process held, in MB."""
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(folder, workers=workers) as server,
        Client(server.url) as client,
    ):

        def run(years: int, seed: int) -> float:
            start = time.perf_counter()
            job_id = client.submit("design-wind", shanghai(years, seed=seed))
            client.wait(job_id)
            client.results(job_id)
            return time.perf_counter() - start

        run(MILLION, 0)
        with watched(server) as megabytes:
            return [run(years, seed) for seed, years in enumerate(jobs, 1)], megabytes[0]


def western_pacific() -> None:
    """Its picture is the README's."""
    given = {"title": "The western Pacific coast", "typhoon": {}, "years": 100_000, "coast_km": 60}
    given["grid"] = {"bbox": [99, 1, 150, 46], "step_deg": 0.25}
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server, Client(server.url) as client:
        client.wait(client.submit("design-wind", shanghai(1000)))
        with watched(server) as megabytes:
            start = time.perf_counter()
            job = client.submit("wind-map", given)
            client.wait(job)
            seconds, points = time.perf_counter() - start, len(client.results(job)["points"])
        cpu = sum(sum(process.cpu_times()[:2]) for process in server.descendants())
        (ROOT / "docs" / "figures" / "western-pacific.png").write_bytes(client.download(job, "map"))
    print(
        f"the western Pacific coast at 0.25 degrees, {points:,} nodes: {seconds:.0f} s on two workers, {cpu:.0f} CPU s"
    )
    print(f"  largest process: {megabytes[0]:.0f} MB (target: under 600)")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--longest", action="store_true", help="also run a hundred million years, and a map")
    longest = parser.parse_args().longest
    assert ANALYSIS.warm is not None
    ANALYSIS.warm()
    in_one_process()
    seconds, megabytes = through_the_service(2, [MILLION] * 3 + [10 * MILLION] * 2)
    print(f"a million years, POST to result, two workers: {min(seconds[:3]):.2f} s (target: under 4)")
    two, one = min(seconds[3:]), min(through_the_service(1, [10 * MILLION] * 2)[0])
    print(f"ten million years: {one:.1f} s on one worker, {two:.1f} s on two, {one / two:.2f} times (target: 1.8)")
    print(f"largest process: {megabytes:.0f} MB (target: under 600)")
    if longest:
        (hundred,), megabytes = through_the_service(2, [100 * MILLION])
        print(
            f"a hundred million years, two workers: {hundred:.0f} s; largest process {megabytes:.0f} MB (target: 600)"
        )
        western_pacific()


if __name__ == "__main__":
    main()
