"""Reads what happened after a backup from the old database, a later backup or an exported audit log."""

import json
import math
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sqlalchemy import URL, MetaData, Table, inspect, select
from sqlalchemy.exc import DBAPIError

from withstand_jobs.audit import Entry
from withstand_jobs.batches import rows_by_key
from withstand_jobs.database import Database

Row = dict[str, Any]

_SQLITE_START = b"SQLite format 3\0"
_ZIP_START = b"PK"
_LARGE_COLUMNS = ("about", "rows", "report")


class UnusableRecord(Exception):
    """It cannot be read, or is of another service; nothing was changed."""


@dataclass(frozen=True)
class KeyState:
    id: str
    name: str
    subject: str | None
    rotations: int
    is_revoked: bool
    sha256: str | None = None  # only from release 0.1, which did not count rotations

    @property
    def age(self) -> tuple[int, bool]:
        """It grows with every change, whatever the clocks say: only a rotation ends a revocation."""
        return self.rotations, self.is_revoked


@dataclass(frozen=True)
class Version:
    name: str
    version: int
    job_id: str | None = None
    published_by: float = math.inf  # a moment at which it is known to have been there


@dataclass(frozen=True)
class Withdrawal:
    name: str
    version: int  # and all before it
    time: float
    reason: str | None


class Record:
    """One file or database, which is read afresh for each question, since an audit log may not fit in memory."""

    def __init__(self, place: str) -> None:
        self._place = place
        self._url = None
        self._is_backup = False
        self.name = place
        if "://" in place:
            self.name = "the old database"  # its URL may hold a password
            if not place.startswith(("postgresql://", "postgres://", "postgresql+psycopg://")):
                raise UnusableRecord("A URL must start with postgresql://. Give SQLite's file or folder by its path.")
            self._url = place
            return
        with open(place, "rb") as file:
            start = file.read(len(_SQLITE_START))
        if not start:
            raise UnusableRecord(f"{place} is empty.")
        self._is_backup = start.startswith(_ZIP_START)
        if start == _SQLITE_START:
            self._url = URL.create("sqlite", database=str(Path(place).resolve())).render_as_string()

    @property
    def is_exported_log(self) -> bool:
        return self._url is None and not self._is_backup

    def rows(self, table: str) -> Iterator[Row]:
        """Empty if the record has no such table."""
        try:
            if self._url:
                yield from _database_rows(self._url, table)
            elif self._is_backup:
                yield from _backup_rows(self._place, table)
        except (DBAPIError, zipfile.BadZipFile, ValueError, EOFError, zlib.error) as error:
            cause = str(getattr(error, "orig", error)).strip()
            raise UnusableRecord(f"Cannot read {self.name}: {cause}") from None

    def entries(self) -> Iterator[Entry]:
        if not self.is_exported_log:
            yield from map(Entry.from_row, self.rows("audit_log"))
            return
        with open(self._place, encoding="utf-8-sig", errors="replace") as file:
            for number, line in enumerate(file, 1):
                try:
                    if line.strip():
                        yield Entry.from_line(line)
                except (ValueError, KeyError, TypeError):
                    raise UnusableRecord(
                        f"Line {number} of {self.name} is not as `withstand audit --json` writes it."
                    ) from None


@dataclass
class Knowledge:
    """All that the records say of keys and published values. Its order does not matter, nor do repeats."""

    records: list[Record] = field(default_factory=list)
    signing_secrets: dict[str, str] = field(default_factory=dict)  # by record; it tells one service from another
    keys: dict[str, KeyState] = field(default_factory=dict)
    versions: set[Version] = field(default_factory=set)
    withdrawals: set[Withdrawal] = field(default_factory=set)
    until: float = 0.0  # the last act that any record holds

    def learn(self, record: Record) -> None:
        self.records.append(record)
        if not record.is_exported_log:
            self._learn_tables(record)
        for entry in record.entries():
            try:
                self._learn_entry(entry)
            except (KeyError, TypeError, ValueError):
                raise UnusableRecord(f"Entry {entry.id!r} of {record.name} lacks some of its details.") from None

    def _learn_tables(self, record: Record) -> None:
        secrets = {row["name"]: row["value"] for row in record.rows("secrets")}
        if "signing" not in secrets:
            raise UnusableRecord(f"There is no Withstand data in {record.name}.")
        self.signing_secrets[record.name] = secrets["signing"]
        for row in record.rows("keys"):
            sha256 = None if "rotations" in row else row["sha256"]
            is_revoked = row["revoked"] is not None
            self._learn_key(
                KeyState(row["id"], row["name"], row.get("subject"), row.get("rotations", 0), is_revoked, sha256)
            )
            self.until = max(self.until, row["created"], row["revoked"] or 0)
        for row in record.rows("design_values"):
            self.versions.add(Version(row["name"], row["version"], row["job_id"], row["published"]))
            if row.get("withdrawn"):
                self.withdrawals.add(
                    Withdrawal(row["name"], row["version"], row["withdrawn"], row["withdrawal_reason"])
                )
            self.until = max(self.until, row["published"], row["superseded"] or 0)

    def _learn_entry(self, entry: Entry) -> None:
        details = entry.details
        self.until = max(self.until, entry.time)
        if entry.action.startswith("key."):
            is_revoked = entry.action == "key.revoked"
            self._learn_key(
                KeyState(entry.target, details["name"], details["subject"], int(details["rotations"]), is_revoked)
            )
        elif entry.action.startswith("value."):
            self.versions.add(Version(entry.target, int(details["version"]), details.get("job"), entry.time))
            if entry.action == "value.withdrawn":
                self.withdrawals.add(Withdrawal(entry.target, int(details["version"]), entry.time, details["reason"]))

    def _learn_key(self, state: KeyState) -> None:
        if state.id not in self.keys or state.age > self.keys[state.id].age:
            self.keys[state.id] = state


def _database_rows(url: str, name: str) -> Iterator[Row]:
    with closing(Database(url)) as database, database.snapshot() as connection:
        if not inspect(connection).has_table(name):
            return
        table = Table(name, MetaData(), autoload_with=connection)  # as it is in that database's format
        columns = [column for column in table.columns if column.name not in _LARGE_COLUMNS]
        yield from rows_by_key(connection, table, select(*columns), 1000)


def _backup_rows(path: str, table: str) -> Iterator[Row]:
    with zipfile.ZipFile(path) as archive:
        if f"{table}.jsonl" in archive.namelist():
            with archive.open(f"{table}.jsonl") as file:
                yield from map(json.loads, file)
