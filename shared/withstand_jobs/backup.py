"""A backup of everything as one zip file, taken while the service runs, that restores to either database.

`manifest.json` names the storage format. Each table is a file of JSON lines, with binary values in base64.
"""

import base64
import json
import os
import zipfile
import zlib
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, LargeBinary, MetaData, Table, insert, inspect, select, tuple_

from withstand_jobs.database import Database
from withstand_jobs.migrations import stored_revision, upgrade

_BATCH_BYTES = 4 * 2**20


class BackupError(Exception):
    """The backup cannot be taken or restored; nothing was changed."""


def back_up(database: Database, path: Path) -> dict[str, int]:
    """Write the file, which appears whole or not at all, and return each table's number of rows."""
    partial = path.with_name(path.name + ".partial")
    try:
        # It holds every job and the signing secret, so only its owner may read it.
        with open(partial, "wb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            with (
                database.snapshot() as connection,
                zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
            ):
                revision = stored_revision(connection)
                if revision is None:
                    raise BackupError("The database holds no Withstand tables.")
                counts = {table.name: _dump(connection, table, archive) for table in _tables(connection)}
                archive.writestr("manifest.json", json.dumps({"revision": revision, "rows": counts}))
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    return counts


def restore(database: Database, path: Path) -> dict[str, int]:
    """Fill an empty database, in one transaction, and migrate it if the backup is from an earlier version."""
    try:
        with zipfile.ZipFile(path) as archive, database.writing() as connection:
            manifest = json.loads(archive.read("manifest.json"))
            _clear(connection)
            upgrade(connection, manifest["revision"])
            counts = {table.name: _load(connection, table, archive) for table in _tables(connection)}
            if counts != manifest["rows"]:
                raise ValueError("its tables do not match its manifest")
            upgrade(connection)
    except (zipfile.BadZipFile, KeyError, ValueError, EOFError, zlib.error) as error:
        raise BackupError(f"{path} is not a whole Withstand backup: {error}") from None
    return counts


def _tables(connection: Connection) -> list[Table]:
    """As they are in the database, not in this version's code; those that others refer to come first."""
    found = MetaData()
    found.reflect(connection)
    return [table for table in found.sorted_tables if table.name != "alembic_version"]


def _clear(connection: Connection) -> None:
    """A database that was only migrated counts as empty."""
    present = _tables(connection)
    for table in present:
        if table.name != "secrets" and connection.execute(select(1).select_from(table).limit(1)).first():
            raise BackupError(f"The database is not empty (table {table.name} has rows). Restore into an empty one.")
    if inspect(connection).has_table("alembic_version"):
        for table in reversed(present):
            table.drop(connection)
        connection.exec_driver_sql("DROP TABLE alembic_version")


def _binary_columns(table: Table) -> list[str]:
    return [column.name for column in table.columns if isinstance(column.type, LargeBinary)]


def _dump(connection: Connection, table: Table, archive: zipfile.ZipFile) -> int:
    binary, key = _binary_columns(table), list(table.primary_key)
    # By key, a few rows at a time: drivers would otherwise fetch a whole table into memory.
    batch = select(table).order_by(*key).limit(8 if binary or table.name == "requests" else 1000)
    count = 0
    with archive.open(f"{table.name}.jsonl", "w", force_zip64=True) as file:
        rows = connection.execute(batch).mappings().all()
        while rows:
            for row in rows:
                encoded = {name: base64.b64encode(row[name]).decode() for name in binary}
                file.write(json.dumps(dict(row) | encoded).encode() + b"\n")
            count += len(rows)
            last = tuple(rows[-1][column.name] for column in key)
            rows = connection.execute(batch.where(tuple_(*key) > last)).mappings().all()
    return count


def _load(connection: Connection, table: Table, archive: zipfile.ZipFile) -> int:
    connection.execute(table.delete())  # the migration's fresh secret gives way to the backup's
    binary, count, size = _binary_columns(table), 0, 0
    batch: list[dict[str, Any]] = []
    with archive.open(f"{table.name}.jsonl") as file:
        for line in file:
            row = json.loads(line)
            batch.append(row | {name: base64.b64decode(row[name]) for name in binary})
            count, size = count + 1, size + len(line)
            if size > _BATCH_BYTES:
                connection.execute(insert(table), batch)
                batch, size = [], 0
    if batch:
        connection.execute(insert(table), batch)
    return count
