import os
from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import select

from tests.support.store import accept, backdate, claim, count, succeed, upload
from withstand.errors import InputError
from withstand_analyses.core.analysis import Output
from withstand_analyses.wind.common.publishing import Values
from withstand_jobs import datasets, jobs, keys, leases, publications, retention, tables
from withstand_jobs.results import Results, encode_output

KEPT = leases.Keeping(keeps_chunks=True)
PROVENANCE = {"process": "design-wind", "version": "1", "seed": 0, "datasets": [], "inputs": {}}


def publish(database, job, owner="", speed=40.0):
    values = Values({"kind": "site", "provenance": PROVENANCE}, [{"speed_m_s": speed}], 22, 23)
    return publications.publish(database, owner, "hk", job, values, b"<html>")


def test_racing_repeats_of_an_idempotency_key_make_one_job(database):
    with ThreadPoolExecutor(4) as pool:
        made = set(pool.map(lambda _: accept(database, idempotency_key="k"), range(8)))
    assert len(made) == count(database, "jobs") == 1
    assert accept(database, "other", idempotency_key="k") not in made
    with pytest.raises(jobs.Conflict):
        accept(database, body={"inputs": {"seed": 1}}, idempotency_key="k")


def test_the_limit_on_open_jobs_is_for_each_owner(database):
    first = accept(database, most_open=1)
    with pytest.raises(jobs.QueueFull):
        accept(database, most_open=1)
    accept(database, "other", most_open=1)
    succeed(database, first)
    accept(database, most_open=1)
    assert count(database, "jobs") == 3


def test_paging_lists_each_job_once(database):
    made = {accept(database) for _ in range(7)}
    accept(database, "other")
    seen, after = [], None
    while page := jobs.list_jobs(database, "", jobs.JobFilter(after=after), 3):
        seen += [job.id for job in page]
        after = (page[-1].created, page[-1].id)
    assert sorted(seen) == sorted(made)


@pytest.mark.parametrize(("offset", "limit"), [(0, None), (999, 2), (1000, 1000), (2400, 500), (9000, 1)])
def test_any_slice_of_a_table_reads_back(database, offset, limit):
    rows = [{"i": i, "name": "橋\n\u2028"} for i in range(2500)]
    results = Results(database, succeed(database, accept(database), rows))
    assert list(results.rows("rows", offset, limit)) == rows[offset:][:limit]


def test_a_file_comes_back_byte_for_byte_to_its_owner_only(database):
    data = os.urandom(9 * 2**20)
    stored = upload(database, data, "a")
    assert datasets.dataset_bytes(database, datasets.find_dataset(database, "a", stored.id)) == data
    assert datasets.find_dataset(database, "b", stored.id) is None


def test_a_dataset_cannot_be_deleted_under_an_open_job(database):
    stored = upload(database)
    job = accept(database, used_ids=[stored.id])
    with pytest.raises(jobs.Conflict, match=job):
        datasets.delete_dataset(database, stored.id)
    succeed(database, job)
    datasets.delete_dataset(database, stored.id)
    with pytest.raises(InputError, match="deleted"):
        accept(database, used_ids=[stored.id])
    assert (count(database, "dataset_pieces"), count(database, "jobs")) == (0, 1)


def test_retention_keeps_open_jobs_what_they_use_and_libraries(database):
    succeed(database, accept(database))
    library = accept(database)
    leases.finish_plan(database, claim(database, library), b"plan", 1, "", KEPT)
    leases.finish_chunk(database, claim(database, library, 0), {"x": b"1"}, "", KEPT)
    leases.finish_job(
        database,
        claim(database, library, jobs.MERGE),
        [encode_output("n", Output("value", "N"), 1)],
        {},
        KEPT,
    )
    used, _unused, earlier = upload(database), upload(database), succeed(database, accept(database))
    running = accept(database, used_ids=[used.id, earlier])
    backdate(database, "jobs", "finished", 3 * 86_400)
    backdate(database, "datasets", "created", 3 * 86_400)
    recent = succeed(database, accept(database))
    assert retention.remove_old(database, days=2) == 2
    assert {job.id for job in jobs.list_jobs(database, "", jobs.JobFilter(), 10)} == {library, earlier, running, recent}
    assert [each.id for each in datasets.list_datasets(database, "", None, 0, 10)] == [used.id]


def test_retention_keeps_all_that_a_published_version_was_made_from(database):
    record, _unused = upload(database), upload(database)
    earlier = succeed(database, accept(database, used_ids=[record.id]))
    superseded = succeed(database, accept(database, body={"inputs": {"seed": 7}}, used_ids=[earlier]))
    withdrawn, _unpublished = (succeed(database, accept(database)) for _ in range(2))
    publish(database, superseded)
    publish(database, withdrawn)
    publications.withdraw(database, "", "hk", None)
    backdate(database, "jobs", "finished", 3 * 86_400)
    backdate(database, "datasets", "created", 3 * 86_400)
    assert [retention.remove_old(database, days=2) for _ in range(2)] == [2, 0]
    assert {job.id for job in jobs.list_jobs(database, "", jobs.JobFilter(), 10)} == {earlier, superseded, withdrawn}
    assert jobs.find_request(database, superseded).body == {"inputs": {"seed": 7}}
    assert datasets.dataset_bytes(database, record) == b"abc"


def test_publishing_again_what_an_older_release_published_makes_no_new_version(database):
    job = succeed(database, accept(database))

    def is_new(**about):
        values = Values({"kind": "site", "provenance": PROVENANCE, **about}, [{"speed_m_s": 40.0}], 22, 23)
        return publications.publish(database, "", "hk", job, values, b"<html>")[1]

    assert is_new(title="A")
    assert not is_new(title="A", height_m=10, caution_records=[])
    assert is_new(title="B", height_m=10, caution_records=[])


def test_a_key_is_stored_only_as_its_hash(database):
    key_id, secret = keys.create_key(database, "portal")
    with database.reading() as connection:
        assert secret[4:] not in str(connection.execute(select(tables.keys)).all())
    assert keys.list_keys(database)[0].sha256 == keys.digest(secret)
    assert keys.revoke_key(database, key_id) and keys.list_keys(database)[0].revoked
    assert not keys.revoke_key(database, "nobody")


def test_a_new_job_supersedes_and_the_old_version_stays(database):
    assert publish(database, "first")[1]
    assert not publish(database, "first")[1]
    assert publish(database, "second", speed=41.0)[0].version == 2
    new, old = publications.list_versions(database, "hk")
    assert (new.superseded, old.superseded is not None) == (None, True)
    assert [each.version for each in publications.current_at_latitude(database, 22.5, None)] == [2]
    assert publications.content(database, "hk", 1)["rows"] == [{"speed_m_s": 40.0}]


def test_a_name_belongs_to_its_key_until_that_is_revoked(database):
    owner, _ = keys.create_key(database, "first")
    publish(database, "job", owner)
    with pytest.raises(jobs.Conflict):
        publish(database, "other job", "other")
    keys.revoke_key(database, owner)
    assert publish(database, "other job", "other")[0].version == 2
