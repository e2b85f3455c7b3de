import getpass
import json
import socket
from types import SimpleNamespace

import pytest
from click.testing import CliRunner
from sqlalchemy import insert
from sqlalchemy.exc import DBAPIError

from tests.support.store import accept, backdate, count, succeed, upload
from withstand_cli.main import command
from withstand_jobs import audit, datasets, jobs, keys, publications, retention, tables, usage

PROVENANCE = {"process": "design-wind", "version": "0.2.0", "seed": 0, "datasets": []}
VALUES = SimpleNamespace(about={"provenance": PROVENANCE}, rows=[], south=0.0, north=1.0)


def log(database, **wanted):
    return list(audit.entries(database, audit.EntryFilter(**wanted)))


def read(database, *options):
    url = database.engine.url.render_as_string(hide_password=False)
    return CliRunner().invoke(command, ["audit", *options], env={"WITHSTAND_DATABASE_URL": url})


def acts(database):
    """Each action, and a call that makes it happen."""
    key, _ = keys.create_key(database, "portal")
    waiting, finished, dataset = accept(database, key), succeed(database, accept(database, key)), upload(database)
    publications.publish(database, key, "hk", "first", VALUES, b"")
    succeed(database, accept(database, key))
    backdate(database, "jobs", "finished", 86_400)
    return {
        "job.posted": lambda: accept(database),
        "job.stopped": lambda: jobs.stop(database, waiting, "Too long."),
        "job.deleted": lambda: jobs.dismiss(database, waiting),
        "dataset.uploaded": lambda: upload(database),
        "dataset.deleted": lambda: datasets.delete_dataset(database, dataset.id),
        "value.published": lambda: publications.publish(database, key, "hk", finished, VALUES, b""),
        "value.withdrawn": lambda: publications.withdraw(database, key, "hk", "Wrong."),
        "job.expired": lambda: retention.remove_old(database, 0.5),
        "key.created": lambda: keys.create_key(database, "second"),
        "key.rotated": lambda: keys.rotate_key(database, key),
        "key.revoked": lambda: keys.revoke_key(database, key),
        "quota.set": lambda: usage.set_quota(database, key, 5),
    }


def test_each_act_leaves_one_entry(database):
    for action, act in acts(database).items():
        before = len(log(database))
        act()
        (entry,) = log(database)[before:]
        assert (entry.action, entry.by) == (action, audit.Actor(user_name=getpass.getuser(), host=socket.gethostname()))


def test_no_act_happens_whose_entry_cannot_be_written(database):
    def stored():
        with database.reading() as connection:
            others = (table for table in tables.metadata.sorted_tables if table is not tables.audit_log)
            return [set(connection.execute(table.select())) for table in others]

    calls = acts(database)
    with database.writing() as connection:
        connection.exec_driver_sql("ALTER TABLE audit_log DROP COLUMN details")
    before = stored()
    for act in calls.values():
        with pytest.raises(DBAPIError, match="details"):
            act()
    assert stored() == before


def test_what_is_refused_or_changes_nothing_leaves_no_entry(database):
    job = succeed(database, accept(database, idempotency_key="once"))
    for _ in range(2):
        publications.publish(database, "", "hk", job, VALUES, b"")
    with pytest.raises(usage.QuotaExceeded):
        accept(database, body={"inputs": "x" * 2000}, quota_mb=0.001)
    accept(database, idempotency_key="once")
    for _ in range(2):
        publications.withdraw(database, "", "hk", None)
        jobs.dismiss(database, job)
    assert [each.action for each in log(database)] == [
        "job.posted",
        "value.published",
        "value.withdrawn",
        "job.deleted",
    ]


def test_a_deletion_names_the_published_versions_that_rested_on_it(database):
    record = upload(database)
    earlier = succeed(database, accept(database, used_ids=[record.id]))
    job = succeed(database, accept(database, used_ids=[earlier]))
    publications.publish(database, "", "hk", job, VALUES, b"")
    datasets.delete_dataset(database, record.id)
    for each in (earlier, job, accept(database)):
        jobs.dismiss(database, each)
    deletions = log(database, actions=["job.deleted", "dataset.deleted"])
    assert [each.details["behind"] for each in deletions] == [["hk/1"], ["hk/1"], ["hk/1"], []]


def test_entries_outlive_retention(database):
    job, dataset = succeed(database, accept(database, "a")), upload(database, owner="a")
    for table, column in (("jobs", "finished"), ("datasets", "created"), ("audit_log", "time")):
        backdate(database, table, column, 86_400)
    retention.remove_old(database, 0.5)
    assert count(database, "jobs") == count(database, "datasets") == 0
    assert [(each.action, each.target) for each in log(database, key_id="a")] == [
        ("job.posted", job),
        ("dataset.uploaded", dataset.id),
        ("job.expired", job),
        ("dataset.expired", dataset.id),
    ]


def test_the_command_filters_and_an_export_is_whole(database):
    march_1 = 1_772_323_200.0
    made = [
        audit.Entry(
            f"{i:04}",
            march_1 + i // 700 * 86_400,
            ("job.posted", "key.revoked")[i % 2],
            "t",
            None,
            audit.Actor(f"k{i % 3}"),
            {},
        )
        for i in range(2100)
    ]
    with database.writing() as connection:
        connection.execute(insert(tables.audit_log), [each.as_row() for each in made])

    def exported(*options):
        return [audit.Entry.from_line(line) for line in read(database, "--json", *options).stdout.splitlines()]

    assert exported() == made
    assert exported("--limit", "2") == made[-2:]
    assert exported("--key", "k0", "--action", "job") == made[::6]
    assert exported("--since", "2026-03-02", "--until", "2026-03-03T08:00+08:00") == made[700:1400]
    table = read(database, "--action", "key.revoked")
    assert len(table.stdout.splitlines()) == 101 and "raise --limit" in table.stderr
    for option in ("--action", "--since"):
        assert f"{option}" in read(database, option, "yesterday").stderr


def test_users_text_stays_text_in_the_terminal(database):
    text = "單位\x1b[2J\r\nforged\x9b\u202e\x7f"
    publications.publish(database, "", "hk", "job", VALUES, b"")
    publications.withdraw(database, "", "hk", text, audit.Actor("", user_name=text, claimed_forwarded_for=text))
    table, lines = read(database).stdout.split("\n"), read(database, "--json").stdout.split("\n")
    assert (len(table), len(lines)) == (4, 3) and "".join(table + lines).isprintable()
    assert "單位" in table[2] and json.loads(lines[1])["details"]["reason"] == text
