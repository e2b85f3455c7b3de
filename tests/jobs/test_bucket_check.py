"""`withstand storage check`."""

import os

import pytest
from click.testing import CliRunner

from tests.support.store import accept, succeed, upload
from withstand_cli.operating import storage
from withstand_jobs import datasets


@pytest.fixture
def check(database, store):
    def run(*options, **changes):
        variables = store.variables | {"WITHSTAND_DATABASE_URL": database.engine.url.render_as_string()} | changes
        result = CliRunner().invoke(storage, ["check", *options], env=variables, catch_exceptions=False)
        return result.exit_code, result.output

    return run


def with_its_object(store, make):
    before = set(store.sizes())
    made = make()
    (name,) = set(store.sizes()) - before
    return made, name


def test_each_loss_is_named_with_its_job_or_dataset(database, store, check):
    rows = [{"noise": os.urandom(100).hex()} for _ in range(3000)]
    job, missing = with_its_object(store, lambda: succeed(database, accept(database), rows))
    cut, short = with_its_object(store, lambda: upload(database))
    changed, damaged = with_its_object(store, lambda: upload(database))
    datasets.delete_dataset(database, upload(database).id)  # in its grace period
    database.bucket.put("stray", b"12345")
    status, said = check()
    assert status == 0 and "may not list" in said and "stray" not in said and "in use: 3. Lost: 0" in said

    database.bucket.delete([missing])
    database.bucket.put(short, b"ab")
    database.bucket.put(damaged, b"abd")
    losses = [
        f"job {job} is lost: the object {missing} is missing",
        f"dataset {cut.id} is lost: the object {short} is cut short",
        f"dataset {changed.id} is lost: the object {damaged} is not what was stored",
    ]
    status, said = check("--quick")
    assert status == 1 and [said.count(loss) for loss in losses] == [1, 1, 1]

    store.rights.add("list")
    status, said = check()
    assert status == 1 and [said.count(loss) for loss in losses] == [1, 1, 1] and "may not list" not in said
    assert said.partition("BYTES")[2].split()[:3] == ["stray", "5", "Objects"]
    status, said = check("--quick")
    assert status == 1 and [said.count(loss) for loss in losses] == [1, 1, 0]


def test_wrong_keys_are_no_loss(database, store, check):
    upload(database)
    status, said = check(WITHSTAND_S3_ACCESS_KEY_ID="mistyped")
    assert status == 1 and "InvalidAccessKeyId" in said and "lost" not in said.lower()
