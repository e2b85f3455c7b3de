"""No step does a whole large job's work, and how the work is shared out changes no number."""

import json
from collections import Counter
from types import SimpleNamespace

import pytest
from sqlalchemy import delete

from tests.support.store import claim, count
from withstand.extremes import bootstrap
from withstand.surfaces import shepard
from withstand_analyses.bridges.common.example import SYNTHETIC_BRIDGES
from withstand_analyses.bridges.fragility import job as fragility
from withstand_analyses.core import pages
from withstand_analyses.local import Local
from withstand_analyses.wind.map import from_stations
from withstand_jobs import jobs, leases, recovery, tables
from withstand_jobs.results import Results
from withstand_jobs.settings import Settings
from withstand_worker.steps import StepRunner

STATIONS = [
    {"latitude": 14 + i / 5, "longitude": 100 + i % 3, "mean": 20 + i, "sd": 3, "years": 20 + i} for i in range(9)
]
MAP = {"stations": STATIONS, "unit": "m/s", "grid": {"bbox": [100, 14, 102, 16], "step_deg": 0.5}}


def post(database, process, inputs):
    return jobs.accept(database, "", process, jobs.Request({"inputs": inputs}, "http://x")).id


def run_counting(database, job, monkeypatch, module, function):
    """How often each step called the function."""
    calls = Counter()
    counted = getattr(module, function)
    step = 0

    def counting(*arguments):
        calls[step] += 1
        return counted(*arguments)

    monkeypatch.setattr(module, function, counting)
    while jobs.find_job(database, job).status in jobs.OPEN:
        step += 1
        StepRunner(database, Settings(), lambda due: None).run_next()
    assert jobs.find_job(database, job).status == "successful"
    return list(calls.values())


@pytest.mark.parametrize("empty", ["sqlite"], indirect=True)
def test_no_step_of_a_fragility_job_writes_a_whole_long_table(database, monkeypatch):
    # 499 intensities, so that chunks end in the middle of a bridge's rows.
    levels = [level / 500 for level in range(1, 500)]
    inputs = {"bridges": SYNTHETIC_BRIDGES, "intensities_g": levels, "sweep": {"scour_depth_m": [0, 1, 2]}}
    whole = Local().run("bridge-fragility", inputs).outputs
    monkeypatch.setattr(fragility, "CHUNK_ROWS", 1000)
    job = post(database, "bridge-fragility", inputs)
    rows_written = run_counting(database, job, monkeypatch, pages, "to_json")
    assert sum(rows_written) > 11_000
    assert max(rows_written) < 2000
    for table in ("damage", "sweep", "sweep_totals"):
        assert json.dumps(Results(database, job).value(table)) == json.dumps(whole[table])


@pytest.mark.parametrize("empty", ["sqlite"], indirect=True)
def test_a_fragility_jobs_ranked_tables_are_written_in_steps_of_their_own(database, monkeypatch):
    bridges = [{"id": f"{number}", "class": "HWB7C", "spans": 3} for number in range(100)]
    job = post(database, "bridge-fragility", {"bridges": bridges, "intensities_g": [0.3]})
    rows_written = run_counting(database, job, monkeypatch, pages, "to_json")
    assert rows_written[:2] == [100, 100]
    assert rows_written[2] < 120


def test_chunks_that_leave_a_short_page_inside_a_table_are_refused():
    with pytest.raises(RuntimeError, match="multiple of 1000 rows"):
        pages.pages_of(pages.PagedTable([pages.pages_part([{"a": 1}])], [{"a": 2}]))


def test_a_maps_stations_are_resampled_once_and_a_few_in_each_step(database, monkeypatch):
    inputs = MAP | {"return_periods": [10, 50, 700]}
    in_one_batch = Local().run("wind-map", inputs).outputs
    monkeypatch.setattr(from_stations, "_RESAMPLED_YEARS_A_CHUNK", 50)
    job = post(database, "wind-map", inputs)
    resampled = run_counting(database, job, monkeypatch, bootstrap, "of_maxima")
    assert sum(resampled) == len(STATIONS)
    assert max(resampled) == 2
    for name in ("points", "grid"):
        assert Results(database, job).value(name) == in_one_batch[name]


@pytest.mark.parametrize("empty", ["sqlite"], indirect=True)
def test_a_maps_return_periods_share_the_distances(database, monkeypatch):
    job = post(database, "wind-map", MAP | {"return_periods": [10, 50, 700]})
    assert run_counting(database, job, monkeypatch, shepard, "distance_km") == [2]  # to nodes, and between stations


def test_a_job_whose_drafts_are_lost_as_its_plan_is_extended_starts_again(database):
    job = post(database, "trial", {})
    leases.finish_plan(database, claim(database, job), b"first", 1, "First")
    leases.finish_chunk(database, claim(database, job, 0), {"part": b"0"}, "First")
    merge = claim(database, job, jobs.MERGE)
    with database.writing() as connection:
        connection.execute(delete(tables.drafts))
    assert leases.finish_plan(database, merge, b"extended", 2, "Further") == [(job, jobs.PLAN)]
    assert count(database, "drafts") == 0


@pytest.mark.parametrize("empty", ["sqlite"], indirect=True)
def test_a_plan_that_is_extended_by_nothing_fails_its_job_and_does_not_leave_it_open(database, monkeypatch):
    monkeypatch.setattr(from_stations, "extend_plan", lambda inputs, plan, chunks, context: plan)
    job = post(database, "wind-map", MAP)
    while count(database, "steps"):
        StepRunner(database, Settings(), lambda due: None).run_next()
    assert jobs.find_job(database, job).status == "failed"


def test_a_map_has_the_same_numbers_if_every_step_loses_its_first_worker(database, monkeypatch):
    undisturbed = Local().run("wind-map", MAP).outputs
    monkeypatch.setattr(from_stations, "_RESAMPLED_YEARS_A_CHUNK", 100)
    job = post(database, "wind-map", MAP)
    runner = StepRunner(database, Settings(), lambda due: None)
    while jobs.find_job(database, job).status in jobs.OPEN:
        stale, _ = leases.claim_next(database, "silent", 15)
        late_commit = runner._compute(stale, SimpleNamespace(report=None))
        recovery.free_all(database)
        runner.run_next()
        assert not late_commit()
    for name in ("points", "grid"):
        assert Results(database, job).value(name) == undisturbed[name]
