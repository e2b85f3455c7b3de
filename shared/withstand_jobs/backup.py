"""A backup of everything as one zip file, taken while the service runs, that restores to either database.

`manifest.json` names the format and the moment. Each table is a file of JSON lines, with binary values in base64.
What lies in the bucket is written as if it were in the database, so a backup needs no bucket to be restored.
"""

import base64
import itertools
import json
import os
import zipfile
import zlib
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, LargeBinary, MetaData, Table, func, insert, select

from withstand.errors import DataLost
from withstand_jobs import audit, objects, tables
from withstand_jobs.batches import rows_by_key
from withstand_jobs.bucket import BucketUnavailable
from withstand_jobs.catching_up import catch_up
from withstand_jobs.database import Database, Now
from withstand_jobs.documents import timestamp
from withstand_jobs.jobs import storable
from withstand_jobs.later_records import Knowledge
from withstand_jobs.migrations import own_tables, require_own, stored_revision, upgrade
from withstand_jobs.objects import Content

_BATCH_BYTES = 4 * 2**20
# Open jobs compute their drafts again, and a restored database lists objects of its own.
_LEFT_OUT = ("drafts", "objects", "object_holds", "object_keeper")
_FILLED_BY_STARTING = ("secrets", "object_keeper")  # by a migration, and by a sweeper that has a bucket


class BackupError(Exception):
    """The backup cannot be taken or restored; nothing was changed."""


@dataclass(frozen=True)
class Restored:
    counts: dict[str, int]  # each table's rows
    taken: float | None  # releases 0.1 and 0.2 did not record it
    last_change: float
    differences: list[str]  # from what is known of later times


def back_up(database: Database, path: Path) -> dict[str, int]:
    """Write the file, which appears whole or not at all, and return each table's number of rows.

    What the bucket has lost is marked so in the file, and DataLost is raised once that is written.
    """
    losses: list[DataLost] = []
    partial = path.with_name(path.name + ".partial")
    try:
        # It holds every job and the signing secret, so only its owner may read it.
        with open(partial, "wb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            with (
                closing(objects.Hold(database)) as hold,
                database.snapshot() as connection,
                zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
            ):
                revision = stored_revision(connection)
                if revision is None:
                    raise BackupError("The database holds no Withstand tables.")
                require_own(connection)
                taken = connection.scalar(select(Now()))
                counts = {
                    table.name: _dump(connection, table, archive, hold, losses) for table in _kept(connection, revision)
                }
                archive.writestr("manifest.json", json.dumps({"revision": revision, "taken": taken, "rows": counts}))
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    objects.report_losses(f"Everything was written to {path}", losses)
    return counts


def restore(database: Database, path: Path, later: Knowledge | None = None) -> Restored:
    """Fill an empty database, migrate it if need be, and catch up with what is known of `later`: all or nothing."""
    put: list[str] = []
    try:
        with zipfile.ZipFile(path) as archive, database.writing() as connection:
            manifest = json.loads(archive.read("manifest.json"))
            _clear(connection)
            upgrade(connection, manifest["revision"])
            kept = _kept(connection, manifest["revision"])
            counts = {table.name: _load(database, connection, table, archive, put) for table in kept}
            # Release 0.1 took other programs' tables along. They are left in the file.
            if counts != {name: manifest["rows"][name] for name in counts}:
                raise ValueError("its tables do not match its manifest")
            upgrade(connection)
            taken = manifest.get("taken")
            changed = _last_change(connection)
            details = {"format": manifest["revision"], "taken": None if taken is None else timestamp(taken)}
            audit.record(connection, "backup.restored", storable(path.name), None, None, **details)
            differences = catch_up(connection, later) if later else []
            put = []
    except (zipfile.BadZipFile, KeyError, ValueError, EOFError, zlib.error) as error:
        raise BackupError(f"{path} is not a whole Withstand backup: {error}") from None
    finally:
        if put and database.bucket:
            with suppress(BucketUnavailable):
                database.bucket.delete(put)
    return Restored(counts, taken, changed, differences)


def _last_change(connection: Connection) -> float:
    """When a job, dataset, key or published value last changed; 0 if there is none."""
    keys, values = tables.keys.c, tables.design_values.c
    times = (
        tables.jobs.c.updated,
        tables.datasets.c.created,
        keys.created,
        keys.revoked,
        values.published,
        values.superseded,
    )
    return max(connection.scalar(select(func.max(column))) or 0.0 for column in times)


def _tables(connection: Connection, revision: str) -> list[Table]:
    """Ours alone, as they are in that format, not in this version's code; those that others refer to come first."""
    found = MetaData()
    found.reflect(connection, only=sorted(own_tables(revision)))
    return found.sorted_tables


def _kept(connection: Connection, revision: str) -> list[Table]:
    return [table for table in _tables(connection, revision) if table.name not in _LEFT_OUT]


def _clear(connection: Connection) -> None:
    """A database that nobody has used yet counts as empty. Other programs' tables are left alone."""
    require_own(connection)
    revision = stored_revision(connection)
    if revision is None:
        return
    present = _tables(connection, revision)
    for table in present:
        if table.name not in _FILLED_BY_STARTING and connection.execute(select(1).select_from(table).limit(1)).first():
            raise BackupError(f"The database is not empty (table {table.name} has rows). Restore into an empty one.")
    for table in reversed(present):
        table.drop(connection)
    connection.exec_driver_sql("DROP TABLE alembic_version")


def _binary_columns(table: Table) -> list[str]:
    return [column.name for column in table.columns if isinstance(column.type, LargeBinary)]


def _dump(
    connection: Connection, table: Table, archive: zipfile.ZipFile, hold: objects.Hold, losses: list[DataLost]
) -> int:
    binary = _binary_columns(table)
    batch_rows = 8 if binary or table.name == "requests" else 1000
    count = 0
    with archive.open(f"{table.name}.jsonl", "w", force_zip64=True) as file:
        for row in rows_by_key(connection, table, select(table), batch_rows):
            if row.get("object"):
                try:
                    row |= vars(Content(hold.fetch(row)))
                except DataLost as error:
                    losses.append(error)
                    row["object"] = objects.LOST
            encoded = {name: base64.b64encode(row[name]).decode() for name in binary}
            file.write(json.dumps(row | encoded).encode() + b"\n")
            count += 1
    return count


def _load(database: Database, connection: Connection, table: Table, archive: zipfile.ZipFile, put: list[str]) -> int:
    connection.execute(table.delete())  # the migration's fresh secret gives way to the backup's
    binary, count, size = _binary_columns(table), 0, 0
    batch: list[dict[str, Any]] = []
    with archive.open(f"{table.name}.jsonl") as file:
        for line in file:
            row = json.loads(line)
            batch.append(row | {name: base64.b64decode(row[name]) for name in binary})
            count, size = count + 1, size + len(line)
            if size > _BATCH_BYTES:
                _insert(database, connection, table, batch, put)
                batch, size = [], 0
    if batch:
        _insert(database, connection, table, batch, put)
    return count


def _insert(
    database: Database, connection: Connection, table: Table, rows: list[dict[str, Any]], put: list[str]
) -> None:
    """Large values go straight to the bucket, if there is one, and `put` gains their objects' names."""
    if database.bucket and "object" in table.c:
        whose = next(iter(table.primary_key)).name
        for _, group in itertools.groupby(rows, lambda row: row[whose]):
            own = [row for row in group if row["object"] != objects.LOST]
            contents, made = objects.arrange([row["data"] for row in own], whatever_size=whose == "dataset_id")
            for name, members in made.items():
                put.append(name)
                database.bucket.put(name, b"".join(members))
                connection.execute(insert(tables.objects).values(name=name))
            for row, content in zip(own, contents, strict=True):
                row.update(vars(content))
    connection.execute(insert(table), rows)
