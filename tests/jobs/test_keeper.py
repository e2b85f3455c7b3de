"""Which of a database and its copies may delete from the bucket."""

import os
import shutil
import subprocess
from contextlib import closing

import pytest
from sqlalchemy import update

from tests.support.bucket import ObjectStore, refusal
from tests.support.postgres import Postgres, postgres_programs
from tests.support.store import backdate, count, upload
from tests.support.waiting import until
from withstand_jobs import datasets, keeper, objects, tables
from withstand_jobs.bucket import BucketUnavailable
from withstand_jobs.database import Database
from withstand_jobs.keeper import MayBeCopy
from withstand_jobs.migrations import migrate


@pytest.fixture(autouse=True)
def rotation_at_every_sweep(monkeypatch):
    monkeypatch.setattr(keeper, "_ROTATION_S", -1)


def delete_all(database):
    """How many objects go when every dataset is deleted."""
    for dataset in datasets.list_datasets(database, "", None, 0, 100):
        datasets.delete_dataset(database, dataset.id)
    return objects.delete_unused(database)


def copy_of(database, store, folder):
    url = database.engine.url
    database.close()
    with database.reading() as connection:
        if database.is_sqlite:
            url = url.set(database=f"{folder}/copy")
            connection.exec_driver_sql(f"VACUUM INTO '{url.database}'")
        else:
            connection.exec_driver_sql(f"CREATE DATABASE {url.database}_copy TEMPLATE {url.database}")
            url = url.set(database=f"{url.database}_copy")
    return closing(Database(url.render_as_string(hide_password=False), bucket=store.bucket()))


def test_a_copy_deletes_nothing_at_any_address_until_it_is_claimed(database, store, tmp_path):
    upload(database)
    objects.delete_unused(database)
    with copy_of(database, store, tmp_path) as copy:
        with pytest.raises(MayBeCopy, match="and was at"):
            delete_all(copy)
        with copy.writing() as connection:  # as on another machine
            connection.execute(update(tables.object_keeper).values(address=copy.address))
        with pytest.raises(MayBeCopy, match="file was copied"):
            delete_all(copy)
        assert objects.delete_unused(database) == 0 and len(store.sizes()) == 1

        backdate(copy, "objects", "unused_since", 10**7)
        copy.bucket = store.bucket(s3_grace_days=1)
        keeper.claim(copy)
        assert objects.delete_unused(copy) == 0  # the grace period has begun again
        with pytest.raises(MayBeCopy, match="has claimed"):
            delete_all(database)
        copy.bucket = store.bucket()
        assert objects.delete_unused(copy) == 1 and not store.sizes()


def test_a_folder_copied_to_the_same_path_deletes_nothing(tmp_path):
    (tmp_path / "data").mkdir()
    with ObjectStore() as store, closing(Database(f"sqlite:///{tmp_path}/data/a", bucket=store.bucket())) as database:
        migrate(database)
        upload(database)
        objects.delete_unused(database)
        database.close()
        os.rename(tmp_path / "data", tmp_path / "original")
        shutil.copytree(tmp_path / "original", tmp_path / "data")
        with pytest.raises(MayBeCopy):
            delete_all(database)
        assert store.sizes()


def test_a_dump_restored_at_the_same_address_deletes_nothing(postgres):
    url, programs = postgres.new_database(), postgres_programs()
    with ObjectStore() as store, closing(Database(url, bucket=store.bucket())) as database:
        migrate(database)
        upload(database)
        objects.delete_unused(database)
        dump = subprocess.run([programs / "pg_dump", "--clean", url], capture_output=True, check=True).stdout
        subprocess.run([programs / "psql", url], input=dump, capture_output=True, check=True)
        with pytest.raises(MayBeCopy, match="restored from a dump"):
            delete_all(database)
        assert store.sizes()


@pytest.fixture
def pair():
    """A database, and a standby of it that answers at the same address on another network."""
    with Postgres() as first, ObjectStore() as store:
        url = first.new_database()
        with closing(Database(url, bucket=store.bucket(s3_grace_days=1))) as original:
            migrate(original)
            upload(original)
            objects.delete_unused(original)
            with first.standby() as second:
                url = url.replace(f":{first.port}/", f":{second.port}/")
                with closing(Database(url, bucket=original.bucket)) as twin:
                    twin.address = original.address
                    until(lambda: count(twin, "object_keeper"))
                    second.promote()
                    yield store, original, twin


def a_week_later(database):
    backdate(database, "objects", "unused_since", 7 * 86_400)
    return objects.delete_unused(database)


def test_a_copied_volume_stops_both_even_if_it_starts_first_but_a_failover_stops_nothing(pair):
    store, original, twin = pair
    delete_all(twin)
    assert a_week_later(twin) == 1  # the original is silent, as after a failover

    upload(twin)
    delete_all(twin)
    for database in (original, twin, original):
        with pytest.raises(MayBeCopy, match="the same past"):
            a_week_later(database)
    keeper.claim(original)
    with pytest.raises(MayBeCopy, match="has claimed"):
        a_week_later(twin)
    upload(original)
    assert len(store.sizes()) == 2
    delete_all(original)
    assert a_week_later(original) == 2  # its own two, of which the twin had deleted one


def test_copies_that_were_made_under_release_0_2_find_each_other(database, store, tmp_path):
    upload(database)
    with database.writing() as connection:
        connection.execute(tables.object_keeper.insert().values(id="only", address=database.address))
    with copy_of(database, store, tmp_path) as copy:
        copy.address = database.address
        objects.delete_unused(database)
        with pytest.raises(MayBeCopy, match="the same past"):
            delete_all(copy)
        assert store.sizes()


def test_a_rotation_that_is_cut_short_raises_no_doubt(database, store):
    upload(database)
    objects.delete_unused(database)
    store.quirk = lambda request: refusal(400, "RequestTimeout") if request.method == "PUT" else None
    for _ in range(2):
        with pytest.raises(BucketUnavailable, match="RequestTimeout"):
            objects.delete_unused(database)
    store.quirk = lambda request: None
    assert delete_all(database) == 1


def test_a_sweeper_with_the_wrong_prefix_forgets_no_object(database, store):
    upload(database)
    for _ in range(2):
        objects.delete_unused(database)
    database.bucket = store.bucket(s3_url=store.variables["WITHSTAND_S3_URL"] + "-mistyped")
    with pytest.raises(MayBeCopy, match="token is not in"):
        delete_all(database)
    database.bucket = store.bucket()
    assert objects.delete_unused(database) == 1 and not store.sizes()
