from contextlib import closing

import pytest

from tests.support.bucket import ObjectStore
from withstand_jobs.database import Database
from withstand_jobs.migrations import migrate


@pytest.fixture(params=["sqlite", "postgresql"])
def empty(request, tmp_path):
    is_sqlite = request.param == "sqlite"
    url = f"sqlite:///{tmp_path}/store.sqlite3" if is_sqlite else request.getfixturevalue("postgres").new_database()
    with closing(Database(url)) as database:
        yield database


@pytest.fixture
def database(empty):
    migrate(empty)
    return empty


@pytest.fixture
def store(database):
    with ObjectStore() as store:
        database.bucket = store.bucket()
        yield store
