import json
import zipfile
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from click.testing import CliRunner
from sqlalchemy import inspect, select

from tests.support.store import accept, claim, count, succeed, upload
from withstand_analyses.core.analysis import Output
from withstand_analyses.core.packing import pack
from withstand_cli import admin
from withstand_cli.wiring import sqlite_url
from withstand_jobs import datasets, jobs, keys, leases, objects, tables
from withstand_jobs.backup import BackupError, back_up, restore
from withstand_jobs.database import Database
from withstand_jobs.migrations import SchemaError, migrate, own_tables, require_current
from withstand_jobs.results import encode_output

RELEASED = Path(__file__).parents[1] / "released" / "format-0001.zip"


def everything(database):
    """But for the entries that restores make of themselves."""
    queries = {name: select(table) for name, table in tables.metadata.tables.items()}
    queries["audit_log"] = queries["audit_log"].where(tables.audit_log.c.action != "backup.restored")
    with database.reading() as connection:
        return {name: set(map(tuple, connection.execute(query))) for name, query in queries.items()}


def readable(database):
    """Earlier formats keep an upload's cautions as sentences alone, so uploads are compared as they are read."""
    return everything(database) | {"datasets": datasets.list_datasets(database, "", None, 0, 10)}


def fill(database):
    keys.create_key(database, "portal")
    succeed(database, accept(database), [{"i": i} for i in range(12_000)])
    accept(
        database, body={"subscriber": {"successUri": "http://x/"}}, used_ids=[upload(database, bytes(range(256))).id]
    )


def test_the_migrations_make_the_tables_that_the_code_uses(empty):
    with pytest.raises(SchemaError, match="withstand migrate"):
        require_current(empty)
    migrate(empty)
    migrate(empty)
    require_current(empty)
    with empty.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), tables.metadata) == []


def test_going_back_a_format_and_forward_again_keeps_all_that_is_finished(database):
    fill(database)
    before = readable(database)
    migrate(database, "0001")
    with pytest.raises(SchemaError, match="is in format 0001"):
        require_current(database)
    migrate(database)
    after = readable(database)
    assert [name for name in before if before[name] != after[name]] == ["steps", "turns", "quotas", "audit_log"]
    assert len(after["steps"]) == 1


def test_going_back_to_release_0_2_and_forward_again_keeps_the_audit_log(database):
    fill(database)
    before = readable(database)
    migrate(database, "0002")
    assert keys.revoke_key(database, keys.list_keys(database)[0].id)
    migrate(database)
    after = readable(database)
    assert [name for name in before if before[name] != after[name]] == ["keys"]


def test_going_back_in_two_steps_leaves_release_0_1_only_its_own_tables(database):
    for revision in ("0002", "0001"):
        migrate(database, revision)
    with database.reading() as connection:
        assert set(inspect(connection).get_table_names()) == {"alembic_version", *own_tables("0001")}


def test_going_back_leaves_no_array_that_release_0_1_cannot_read(database):
    years, outputs = np.arange(9000, dtype=np.uint16), [encode_output("n", Output("value", "N"), 1)]
    leases.finish_job(database, claim(database, accept(database)), outputs, {"years": pack(years, compress=True)})
    migrate(database, "0001")
    with database.reading() as connection:
        assert connection.exec_driver_sql("SELECT data FROM parts").scalar_one() == pack(years)


def run(database, *statements):
    with database.writing() as connection:
        for statement in statements:
            result = connection.exec_driver_sql(statement)
        return result.all() if result.returns_rows else None


def test_a_job_that_release_0_1_dismissed_loses_its_body_and_its_repeat_is_still_known(database):
    body = {"inputs": {"b": 1, "a": "臺北"}}
    repeated, plain, kept = (accept(database, body=body, idempotency_key=key) for key in ("once", None, None))
    migrate(database, "0001")
    run(database, f"UPDATE jobs SET status = 'dismissed' WHERE id <> '{kept}'")
    migrate(database)
    assert [jobs.find_request(database, job).body for job in (repeated, plain, kept)] == [{}, {}, body]
    assert jobs.find_repeat(database, "", "once", "trial", body).id == repeated


@pytest.mark.parametrize("command", [["list"], ["rotate", "abc"]])
def test_key_commands_on_an_earlier_format_say_to_migrate(tmp_path, command):
    with closing(Database(sqlite_url(tmp_path))) as database:
        migrate(database, "0001")
    result = CliRunner().invoke(admin.keys, [*command, "--data-dir", str(tmp_path)])
    assert result.exit_code == 1 and "Run `withstand migrate`" in result.output


def test_other_programs_tables_are_neither_backed_up_nor_touched(empty, tmp_path):
    theirs = ("CREATE TABLE srs (id integer)", "INSERT INTO srs VALUES (4326)", "CREATE TABLE unused (id integer)")
    with closing(Database(f"sqlite:///{tmp_path}/a")) as source:
        run(source, *theirs)
        migrate(source)
        fill(source)
        assert not {"srs", "unused"} & set(back_up(source, tmp_path / "out.zip"))
        run(empty, *theirs)
        migrate(empty, "0001")
        restore(empty, tmp_path / "out.zip")
        assert everything(empty) == everything(source)
    assert run(empty, "SELECT * FROM unused", "SELECT * FROM srs") == [(4326,)]


@pytest.mark.parametrize("table", ["jobs", "alembic_version"])
def test_another_programs_table_with_one_of_our_names_is_refused(empty, table):
    run(empty, f"CREATE TABLE {table} (version_num text)", f"INSERT INTO {table} VALUES ('0001')")
    for attempt in (migrate, lambda database: restore(database, RELEASED)):
        with pytest.raises(SchemaError, match=f"Another program has a table named {table}"):
            attempt(empty)
    assert run(empty, f"SELECT * FROM {table}") == [("0001",)]


def test_a_backup_in_which_release_0_1_took_a_foreign_table_along_restores(empty, tmp_path):
    with zipfile.ZipFile(RELEASED) as clean, zipfile.ZipFile(tmp_path / "mixed.zip", "w") as mixed:
        manifest = json.loads(clean.read("manifest.json"))
        manifest["rows"]["srs"] = 1
        files = {name: clean.read(name) for name in clean.namelist()}
        for name, data in (files | {"manifest.json": json.dumps(manifest), "srs.jsonl": '{"id": 4326}'}).items():
            mixed.writestr(name, data)
    assert restore(empty, tmp_path / "mixed.zip").counts["jobs"] == count(empty, "jobs") == 3


def test_data_from_a_later_version_is_left_alone(database):
    with database.writing() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(SchemaError, match="later version"):
        migrate(database)


def test_a_backup_restores_whole_to_either_database_and_back(empty, tmp_path):
    with closing(Database(f"sqlite:///{tmp_path}/a")) as first, closing(Database(f"sqlite:///{tmp_path}/b")) as last:
        migrate(first)
        fill(first)
        back_up(first, tmp_path / "out.zip")
        restore(empty, tmp_path / "out.zip")
        back_up(empty, tmp_path / "back.zip")
        restore(last, tmp_path / "back.zip")
        assert everything(first) == everything(empty) == everything(last)
        assert count(last, "output_pages") == 12


def test_a_database_on_which_only_a_sweeper_has_run_takes_a_restore(database, store):
    objects.delete_unused(database)
    assert count(database, "object_keeper") == 1
    assert restore(database, Path(__file__).parents[1] / "released" / "format-0002.zip").counts["jobs"] == 3


def test_a_restore_never_overwrites(database, tmp_path):
    fill(database)
    before = everything(database)
    back_up(database, tmp_path / "out.zip")
    with pytest.raises(BackupError, match="not empty"):
        restore(database, tmp_path / "out.zip")
    assert everything(database) == before


def test_a_damaged_backup_changes_nothing(database, tmp_path):
    with closing(Database(f"sqlite:///{tmp_path}/a")) as source:
        migrate(source)
        fill(source)
        back_up(source, tmp_path / "out.zip")
    data = bytearray((tmp_path / "out.zip").read_bytes())
    data[len(data) // 2] ^= 0xFF
    (tmp_path / "out.zip").write_bytes(data)
    before = everything(database)
    with pytest.raises(BackupError, match="not a whole"):
        restore(database, tmp_path / "out.zip")
    assert everything(database) == before
