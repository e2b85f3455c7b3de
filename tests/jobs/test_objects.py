import os
from contextlib import closing

import pytest

from tests.support.bucket import ObjectStore
from tests.support.store import accept, backdate, count, succeed, upload
from tests.support.waiting import until
from withstand.errors import DataLost
from withstand_jobs import datasets, jobs, moving, objects
from withstand_jobs.backup import back_up, restore
from withstand_jobs.bucket import BucketUnavailable
from withstand_jobs.database import Database
from withstand_jobs.migrations import migrate
from withstand_jobs.results import Results

FILE = os.urandom(300_000)
ROWS = [{"noise": os.urandom(100).hex()} for _ in range(3000)]


def fill(database):
    return upload(database, FILE), succeed(database, accept(database), ROWS)


def is_whole(database, dataset, job):
    return datasets.dataset_bytes(database, dataset) == FILE and Results(database, job).value("rows") == ROWS


def bytes_in_database(database):
    with database.reading() as connection:
        return sum(len(row.data) for table in objects.TABLES for row in connection.execute(table.select()))


def test_uploads_and_large_results_go_to_the_bucket_until_they_are_deleted(database, store):
    (dataset, job), small = fill(database), succeed(database, accept(database))
    assert is_whole(database, dataset, job) and bytes_in_database(database) < 100
    assert objects.delete_unused(database) == 0 and len(store.sizes()) == 2
    jobs.dismiss(database, job)
    with closing(objects.Hold(database)):
        assert objects.delete_unused(database) == 0
    assert objects.delete_unused(database) == 1 and list(store.sizes().values()) == [len(FILE)]
    datasets.delete_dataset(database, dataset.id)
    assert objects.delete_unused(database) == 1 and not store.sizes()
    assert Results(database, small).value("rows") == [{"a": 1}]


def test_an_object_is_kept_for_the_grace_period_after_its_last_use(database, store):
    database.bucket = store.bucket(s3_grace_days="")  # the default
    deleted, kept = upload(database, FILE), upload(database, FILE)
    datasets.delete_dataset(database, deleted.id)
    objects.delete_unused(database)
    backdate(database, "objects", "unused_since", 6.9 * 86_400)
    assert objects.delete_unused(database) == 0 and len(store.sizes()) == 2
    backdate(database, "objects", "unused_since", 0.2 * 86_400)
    assert objects.delete_unused(database) == 1 and datasets.dataset_bytes(database, kept) == FILE


def test_what_a_dead_writer_left_is_deleted_and_can_no_longer_be_used(database, store):
    contents = objects.place(database, [FILE])
    assert objects.delete_unused(database) == 0
    backdate(database, "objects", "pending_until", 86_400)
    with pytest.raises(BucketUnavailable), database.writing() as connection:
        objects.adopt(connection, contents)
    assert objects.delete_unused(database) == 1 and not store.sizes()


def test_an_object_that_was_changed_is_never_served(database, store):
    dataset = upload(database, FILE)
    database.bucket.put(*store.sizes(), FILE[:-1] + bytes([FILE[-1] ^ 1]))
    with pytest.raises(DataLost, match="not what was stored"):
        datasets.dataset_bytes(database, dataset)
    database.bucket.put(*store.sizes(), FILE[:100])
    with pytest.raises(DataLost, match="cut short, at 100 bytes"):
        datasets.dataset_bytes(database, dataset)
    assert database.bucket.get(*store.sizes(), 200, 10) is None


def test_a_missing_bucket_is_no_loss(database, store):
    dataset = upload(database, FILE)
    store.variables["WITHSTAND_S3_URL"] = "s3://mistyped/withstand"
    database.bucket = store.bucket()
    with pytest.raises(BucketUnavailable):
        datasets.dataset_bytes(database, dataset)


def test_a_lost_object_is_named_and_stops_neither_a_backup_nor_a_move(database, store, tmp_path):
    lost = upload(database, FILE)
    database.bucket.delete(list(store.sizes()))
    stored, named = fill(database), f"dataset {lost.id} is lost"
    with pytest.raises(DataLost, match=named):
        back_up(database, tmp_path / "all.zip")
    for name, bucket in (("plain", None), ("bucket", store.bucket())):
        with closing(Database(f"sqlite:///{tmp_path}/{name}", bucket=bucket)) as restored:
            restore(restored, tmp_path / "all.zip")
            assert is_whole(restored, *stored)
            with pytest.raises(DataLost, match=named):
                datasets.dataset_bytes(restored, lost)
    with pytest.raises(DataLost, match=named):
        moving.to_database(database)
    database.bucket = None
    assert is_whole(database, *stored)


def test_while_the_bucket_is_away_the_database_stands_in(database, store, caplog):
    earlier = upload(database, FILE)
    store.stop()
    meanwhile = fill(database)
    assert is_whole(database, *meanwhile) and "object store unavailable" in caplog.text
    with pytest.raises(BucketUnavailable):
        datasets.dataset_bytes(database, earlier)
    store.start()
    database.bucket = store.bucket()
    assert moving.to_bucket(database) > 2 * len(FILE) and bytes_in_database(database) < 100
    assert is_whole(database, *meanwhile)


def test_a_backup_holds_what_is_in_the_bucket_and_restores_with_or_without_one(database, store, tmp_path):
    stored, ours = fill(database), set(store.sizes())
    back_up(database, tmp_path / "all.zip")
    for name, bucket in (("plain", None), ("bucket", store.bucket())):
        with closing(Database(f"sqlite:///{tmp_path}/{name}", bucket=bucket)) as restored:
            restore(restored, tmp_path / "all.zip")
            assert is_whole(restored, *stored) and (bytes_in_database(restored) < 100) == bool(bucket)
            # The copy shares the bucket, and deletes only its own.
            datasets.delete_dataset(restored, stored[0].id)
            jobs.dismiss(restored, stored[1])
            objects.delete_unused(restored)
    assert set(store.sizes()) == ours and count(database, "object_holds") == 0


@pytest.fixture
def standby(postgres):
    """A database with a bucket, and its read-only standby."""
    with ObjectStore() as store, closing(Database(postgres.new_database(), bucket=store.bucket())) as primary:
        migrate(primary)
        stored = fill(primary)
        with postgres.standby() as server:
            url = primary.engine.url.set(port=server.port).render_as_string()
            with closing(Database(url, bucket=store.bucket())) as follower:
                yield store, primary, follower, stored


def test_a_backup_from_a_standby_is_whole_or_not_written(standby, tmp_path, monkeypatch):
    store, primary, follower, (dataset, job) = standby
    fetch = objects.Hold.fetch

    def fetch_after_a_deletion(hold, row):
        datasets.delete_dataset(primary, dataset.id)
        jobs.dismiss(primary, job)
        objects.delete_unused(primary)
        until(lambda: count(follower, "output_pages") == 0)
        return fetch(hold, row)

    monkeypatch.setattr(objects.Hold, "fetch", fetch_after_a_deletion)
    primary.bucket = store.bucket(s3_grace_days="")
    back_up(follower, tmp_path / "all.zip")
    with closing(Database(f"sqlite:///{tmp_path}/restored")) as restored:
        restore(restored, tmp_path / "all.zip")
        assert is_whole(restored, dataset, job)

    dataset, job = fill(primary)
    until(lambda: count(follower, "output_pages"))
    primary.bucket = store.bucket(s3_grace_days=0)
    with pytest.raises(BucketUnavailable, match="deleted while the backup"):
        back_up(follower, tmp_path / "holed.zip")
    assert not (tmp_path / "holed.zip").exists()


def test_going_back_to_release_0_1_brings_everything_into_the_database(database, store):
    stored, bucket = fill(database), database.bucket
    database.bucket = None
    with pytest.raises(BucketUnavailable, match="WITHSTAND_S3_URL is not set"):
        migrate(database, "0001")
    database.bucket = bucket
    migrate(database, "0001")
    assert len(store.sizes()) == 2  # a copy of the database may still need them
    migrate(database)
    database.bucket = None
    assert is_whole(database, *stored)


def test_going_back_by_way_of_release_0_2_brings_everything_into_the_database(database, store):
    stored = fill(database)
    for revision in ("0002", "0001", "head"):
        migrate(database, revision)
    database.bucket = None
    assert is_whole(database, *stored)
