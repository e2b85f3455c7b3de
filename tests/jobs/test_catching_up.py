import re
import time
from contextlib import closing
from datetime import datetime
from pathlib import Path

import pytest
from click.testing import CliRunner

from tests.jobs.test_audit import VALUES
from withstand_cli.main import command
from withstand_cli.wiring import sqlite_url
from withstand_jobs import audit, catching_up, keys, publications
from withstand_jobs.backup import back_up
from withstand_jobs.database import Database
from withstand_jobs.migrations import migrate, stored_revision
from withstand_jobs.signing import Signer

RELEASED = Path(__file__).parents[1] / "released"


@pytest.fixture(autouse=True)
def _no_service_to_wait_for(monkeypatch):
    monkeypatch.setattr(keys, "CACHE_S", 0)


def url_of(database):
    return database.engine.url.render_as_string(hide_password=False)


def run(database, *words, status=0):
    result = CliRunner().invoke(
        command, list(map(str, words)), env={"WITHSTAND_DATABASE_URL": url_of(database)}, catch_exceptions=False
    )
    assert result.exit_code == status, result.output
    return result.output


def publish(database, name, job):
    return publications.publish(database, "", name, job, VALUES, b"")[0].version


def in_force(database):
    return {each.name: each.version for each in publications.list_current(database, None, 0, 100)}


def live(database):
    return {key.name for key in keys.list_keys(database) if key.revoked is None}


def in_folder(folder):
    folder.mkdir()
    return closing(Database(sqlite_url(folder)))


def live_through(database, backup):
    """What a service did before and after its backup. Returns its keys' ids."""
    migrate(database)
    ids = {name: keys.create_key(database, name)[0] for name in ("kept", "revoked", "rotated")}
    for name in ("kept", "Wrong", "map"):
        publish(database, name, "first")
    back_up(database, backup)
    keys.revoke_key(database, ids["revoked"])
    keys.rotate_key(database, ids["rotated"])
    keys.create_key(database, "newcomer")
    keys.revoke_key(database, keys.key_of_subject(database, "issuer sub leaver", "leaver").id)
    keys.key_of_subject(database, "issuer sub stayer", "stayer")
    publications.withdraw(database, "", "wrong", "單位")
    for name, job in (("map", "second"), ("map", "third"), ("Novel", "first")):
        publish(database, name, job)
    return ids


@pytest.fixture
def old(tmp_path):
    with in_folder(tmp_path / "old") as database:
        database.ids = live_through(database, tmp_path / "all.zip")
        yield database


@pytest.fixture
def new(tmp_path):
    with in_folder(tmp_path / "new") as database:
        yield database


def assert_caught_up(database):
    assert live(database) == {"kept"} and in_force(database) == {"kept": 1}
    assert publications.list_versions(database, "wrong")[0].withdrawal_reason == "單位"
    assert keys.key_of_subject(database, "issuer sub leaver", "leaver").revoked
    assert not keys.key_of_subject(database, "issuer sub stayer", "stayer").revoked
    assert [publish(database, name, "first") for name in ("kept", "wrong", "map", "NOVEL")] == [1, 2, 4, 2]


def test_a_restore_lists_its_moment_and_all_that_it_may_have_revived(old, new, tmp_path):
    said = run(new, "restore", tmp_path / "all.zip")
    taken = datetime.fromisoformat(re.search(r"was taken at (\S+)\.", said)[1]).timestamp()
    times = [entry.time for entry in audit.entries(old, audit.EntryFilter())]
    assert times[5] - 0.001 <= taken <= times[6] + 0.001
    rows = [line.split() for line in said.splitlines()]
    assert all([key_id, "-", name] in rows for name, key_id in old.ids.items())
    assert all([name, "1", "2"] in rows for name in ("kept", "Wrong", "map")) and "withstand catch-up" in said


def test_a_backup_of_an_earlier_release_gives_its_last_change(new):
    said = run(new, "restore", RELEASED / "format-0002.zip")
    assert "Its last change was at 20" in said and ["hk", "1", "2"] in [line.split() for line in said.splitlines()]


@pytest.mark.parametrize("record", ["old", "old/withstand.sqlite3", "later.zip", "audit.jsonl"])
def test_any_later_record_undoes_what_was_revived(old, new, tmp_path, record):
    back_up(old, tmp_path / "later.zip")
    (tmp_path / "audit.jsonl").write_text(run(old, "audit", "--json"))
    said = run(new, "restore", tmp_path / "all.zip", "--later", tmp_path / record)
    named = said.split("\n\n")[1]
    for words in (
        f"{old.ids['revoked']} (revoked) again",
        f"keys rotate {old.ids['rotated']}",
        "(newcomer) was made later",
        "Withdrew Wrong again",
        "versions 2 to 3 of map",
        "Took version 1 of map",
        "version 1 of Novel",
    ):
        assert words in named
    assert "kept" not in named and "stayer" not in named
    assert set(run(old, "audit", "--json").splitlines()) < set(run(new, "audit", "--json").splitlines())
    assert_caught_up(new)


def test_catching_up_in_postgresql_from_postgresql_and_again_changes_nothing(postgres, tmp_path):
    with closing(Database(postgres.new_database())) as old, closing(Database(postgres.new_database())) as new:
        live_through(old, tmp_path / "all.zip")
        run(new, "restore", tmp_path / "all.zip")
        run(new, "catch-up", url_of(old))
        log = run(new, "audit", "--json")
        run(new, "catch-up", url_of(old))
        assert run(new, "audit", "--json") == log
        assert_caught_up(new)


def test_an_old_database_of_release_0_2_serves_as_a_record(old, new, tmp_path):
    migrate(old, "0002")
    run(new, "restore", tmp_path / "all.zip", "--later", tmp_path / "old")
    assert_caught_up(new)


def test_release_0_1_shows_a_rotation_by_the_keys_hash_alone(old, new, tmp_path):
    migrate(old, "0001")
    run(new, "restore", tmp_path / "all.zip", "--later", tmp_path / "old")
    assert live(new) == {"kept"}


def test_a_backup_brings_back_what_going_back_to_release_0_1_dropped(old, new, tmp_path):
    run(new, "restore", tmp_path / "all.zip", "--later", tmp_path / "old")
    back_up(new, tmp_path / "before.zip")
    log = run(new, "audit", "--json")
    assert "no audit log" in run(new, "migrate", "--to", "0001")
    run(new, "migrate")
    run(new, "catch-up", tmp_path / "before.zip")
    assert run(new, "audit", "--json").startswith(log)
    assert keys.find_key(new, "id", old.ids["rotated"]).rotations == 1
    assert_caught_up(new)


def test_a_second_restore_learns_from_the_first_ones_log(old, new, tmp_path):
    run(new, "restore", tmp_path / "all.zip")
    run(new, "catch-up", "--published", "MAP/7")
    (tmp_path / "audit.jsonl").write_text(run(new, "audit", "--json"))
    with in_folder(tmp_path / "newer") as newer:
        run(newer, "restore", tmp_path / "all.zip", "--later", tmp_path / "audit.jsonl")
        assert "map" not in in_force(newer) and publish(newer, "map", "next") == 8


def test_a_key_that_is_rotated_again_gets_a_callback_secret_that_it_never_had(old, new, tmp_path):
    key = old.ids["rotated"]
    run(new, "restore", tmp_path / "all.zip", "--later", tmp_path / "old")
    keys.rotate_key(new, key)
    run(new, "catch-up", tmp_path / "old")
    assert "rotated" in live(new) and Signer(new).callback_secret(key) != Signer(old).callback_secret(key)


def test_catching_up_late_spares_newer_work_and_names_a_number_that_was_used_twice(old, new, tmp_path):
    publications.withdraw(old, "", "novel", None)
    time.sleep(0.002)  # SQLite's clock counts milliseconds
    run(new, "restore", tmp_path / "all.zip")
    publish(new, "Novel", "another")
    assert "Version 1 of Novel was given out twice" in run(new, "catch-up", tmp_path / "old")
    assert in_force(new) == {"kept": 1, "Novel": 1}


@pytest.mark.parametrize("record", ["old", "audit.jsonl"])
def test_a_number_that_the_same_job_took_again_is_named_and_stays_in_force(old, new, tmp_path, record, monkeypatch):
    monkeypatch.setattr(catching_up, "_CLOCK_SLACK_S", 0.001)
    (tmp_path / "audit.jsonl").write_text(run(old, "audit", "--json"))
    run(new, "restore", tmp_path / "all.zip")
    assert publish(new, "map", "second") == 2
    said = run(new, "catch-up", tmp_path / record)
    assert re.findall(r"Version (\d of \w+) was given out twice", said) == ["2 of map"]
    assert in_force(new) == {"kept": 1, "map": 2}
    assert publish(new, "map", "next") == 4


def test_an_operator_withdraws_again_with_no_record_and_no_service(old, new, tmp_path):
    run(new, "restore", tmp_path / "all.zip")
    run(new, "catch-up", "--withdrawn", "wrong/1", "--withdrawn", "map/3")
    assert in_force(new) == {"kept": 1}
    assert all(publications.list_versions(new, name)[0].withdrawn for name in ("wrong", "map"))
    assert [publish(new, name, "next") for name in ("wrong", "map")] == [2, 4]
    run(new, "catch-up", "--withdrawn", "wrong/1")
    assert in_force(new)["Wrong"] == 2
    assert "--withdrawn" in run(new, "catch-up", "--withdrawn", "wrong", status=2)


@pytest.mark.parametrize("options", [(), ("--action", "value"), ("--limit", "2")])
def test_a_log_that_was_exported_with_filters_is_not_taken_for_whole(old, new, tmp_path, options):
    lines = run(old, "audit", "--json", *options).splitlines(keepends=True)
    (tmp_path / "audit.jsonl").write_text("".join(line for line in lines if line.startswith("{")))
    said = run(new, "restore", tmp_path / "all.zip", "--later", tmp_path / "audit.jsonl")
    assert ("exported with filters" in said) == bool(options)


def test_the_log_of_a_service_that_ran_on_after_its_0_2_backup_was_restored_is_its_own(new, tmp_path):
    with in_folder(tmp_path / "old") as old:
        run(old, "restore", RELEASED / "format-0002.zip")
        run(new, "restore", RELEASED / "format-0002.zip")
        keys.revoke_key(old, keys.list_keys(old)[0].id)
        (tmp_path / "audit.jsonl").write_text(run(old, "audit", "--json"))
    assert "filters" not in run(new, "catch-up", tmp_path / "audit.jsonl")
    assert not live(new)


def test_another_services_log_changes_nothing(database, tmp_path):
    with in_folder(tmp_path / "other") as other:
        migrate(other)
        publish(other, "map", "first")
        time.sleep(0.002)  # SQLite's clock counts milliseconds
        publish(database, "map", "ours")
        time.sleep(0.002)
        publish(other, "map", "second")
        (tmp_path / "audit.jsonl").write_text(run(other, "audit", "--json"))
    assert "another service's" in run(database, "catch-up", tmp_path / "audit.jsonl", status=1)
    assert in_force(database) == {"map": 1}


def test_a_record_that_is_no_later_than_the_backup_is_said_to_be(old, new, tmp_path):
    assert "no act that is later" in run(new, "restore", tmp_path / "all.zip", "--later", tmp_path / "all.zip")


def test_an_unusable_record_restores_nothing(old, new, tmp_path):
    log = run(old, "audit", "--json")
    files = {
        "cut.jsonl": (log[:-20].encode(), f"Line {len(log.splitlines())} of"),
        "table.txt": (run(old, "audit").encode(), "Line 1 of"),
        "edited.jsonl": (log.replace('"rotations"', '"turns"').encode(), "lacks some of its details"),
        "empty": (b"", "is empty"),
        "cut.zip": ((tmp_path / "all.zip").read_bytes()[:500], "Cannot read"),
        "damaged.sqlite3": (b"SQLite format 3\0" + bytes(5000), "Cannot read"),
        "foreign.zip": ((RELEASED / "format-0002.zip").read_bytes(), "another service's"),
    }
    for name, (data, cause) in files.items():
        (tmp_path / name).write_bytes(data)
        assert cause in run(new, "restore", tmp_path / "all.zip", "--later", tmp_path / name, status=1)
    assert "No such file" in run(new, "restore", tmp_path / "all.zip", "--later", tmp_path / "absent", status=1)
    with new.reading() as connection:
        assert stored_revision(connection) is None
