"""Keeps large values in the bucket, with the database still the truth.

An object is listed in `objects` before it is put, and never changes. Rows name it in the transaction that stores
them. The sweeper deletes it once no row has for a grace period, so a crash or a deletion leaves nothing behind.
"""

import hashlib
import logging
import time
import uuid
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Connection, Table, delete, exists, insert, or_, select, update
from sqlalchemy.exc import OperationalError

from withstand.errors import DataLost
from withstand_jobs import keeper, tables
from withstand_jobs.bucket import BucketUnavailable
from withstand_jobs.database import Database, Now, ReadOnly, is_disk_full

TABLES = (tables.drafts, tables.parts, tables.output_pages, tables.dataset_pieces)
LASTING_TABLES = tuple(table for table in TABLES if table is not tables.drafts)  # drafts can be computed again
LARGE_BYTES = 256 * 2**10  # values that are written together and come to less stay in the database
SMALL_BYTES = 4 * 2**10  # and so does any one this small: a summary can then be read while the bucket is away
LOST = "lost"  # in place of an object's name, where a backup could not read it
_OBJECT_BYTES = 8 * 2**20
_PENDING_S = 3600.0  # for a writer to get from listing an object to committing its rows
_COMMIT_S = 600.0  # longer than any transaction that found the object still pending
_REST_S = 10.0  # after a failure, so that a silent bucket does not slow every write
_BATCH = 500

_objects = tables.objects.c
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Span:
    offset: int
    length: int
    sha256: str

    @classmethod
    def parse(cls, text: str) -> "Span":
        offset, length, sha256 = text.split()
        return cls(int(offset), int(length), sha256)

    @property
    def end(self) -> int:
        return self.offset + self.length


@dataclass(frozen=True)
class Content:
    """A value as a row holds it: in `data`, or as a `span` (offset, length and SHA-256) of an `object`."""

    data: bytes
    object: str | None = None
    span: str | None = None

    @property
    def size_bytes(self) -> int:
        return Span.parse(self.span).length if self.span else len(self.data)


def place(database: Database, values: Sequence[bytes], *, whatever_size: bool = False) -> list[Content]:
    """Call it before the transaction that stores the values. While the bucket is away they stay in the database."""
    inline, bucket = [Content(value) for value in values], database.bucket
    if bucket is None or time.monotonic() < bucket.resting_until:
        return inline
    contents, objects = arrange(values, whatever_size=whatever_size)
    if not objects:
        return inline
    with database.writing() as connection:
        for name in objects:
            connection.execute(insert(tables.objects).values(name=name, pending_until=Now() + _PENDING_S))
    try:
        for name, members in objects.items():
            bucket.put(name, b"".join(members))
    except BucketUnavailable as error:
        bucket.resting_until = time.monotonic() + _REST_S
        _log.error("object store unavailable; storing in the database", extra={"reason": str(error)})
        return inline
    return contents


def arrange(values: Sequence[bytes], *, whatever_size: bool) -> tuple[list[Content], dict[str, list[bytes]]]:
    """Where each value goes, and the values that make up each new object."""
    is_large = sum(map(len, values)) >= LARGE_BYTES
    objects: dict[str, list[bytes]] = {}
    contents, name, offset = [], "", _OBJECT_BYTES
    for value in values:
        if not (value and (whatever_size or (is_large and len(value) > SMALL_BYTES))):
            contents.append(Content(value))
            continue
        if offset >= _OBJECT_BYTES:
            name, offset = uuid.uuid4().hex, 0
        objects.setdefault(name, []).append(value)
        contents.append(Content(b"", name, f"{offset} {len(value)} {hashlib.sha256(value).hexdigest()}"))
        offset += len(value)
    return contents, objects


def write(connection: Connection, table: Table, rows: Sequence[tuple[dict[str, Any], Content]]) -> int:
    """Insert each row with its content, and return their size."""
    if rows:
        adopt(connection, [content for _, content in rows])
        connection.execute(insert(table), [row | vars(content) for row, content in rows])
    return sum(content.size_bytes for _, content in rows)


def adopt(connection: Connection, contents: Sequence[Content]) -> None:
    """In the transaction that gives rows these contents."""
    if names := {content.object for content in contents if content.object}:
        is_there = _objects.name.in_(names) & or_(_objects.pending_until.is_(None), _objects.pending_until > Now())
        if connection.execute(update(tables.objects).where(is_there).values(pending_until=None)).rowcount < len(names):
            raise BucketUnavailable("An object took so long to store that it may have been deleted again.")


def read(database: Database, table: Table, *conditions: ColumnElement[bool]) -> bytes | None:
    """The value of the one row that meets the conditions, if there is one."""
    query = select(table).where(*conditions)
    failed = None
    while True:
        with database.reading() as connection:
            row = connection.execute(query).first()
        try:
            return None if row is None else fetch(database, row._asdict())
        except (BucketUnavailable, DataLost):
            if row == failed:
                raise
            failed = row  # it may have been deleted or moved since it was looked up


def fetch(database: Database, row: Mapping[str, Any]) -> bytes:
    """The value of a whole row of one of the `TABLES`."""
    if row["object"] is None:
        return row["data"]
    if row["object"] == LOST:
        raise _loss(row, "it was missing from the backup that was restored")
    if database.bucket is None:
        raise BucketUnavailable("Some data is in an object store, but WITHSTAND_S3_URL is not set.")
    span = Span.parse(row["span"])
    data = database.bucket.get(row["object"], span.offset, span.length)
    if data is None:
        raise _loss(row, f"the object {row['object']} is missing from the object store, or cut short")
    if len(data) < span.length:
        raise _loss(row, f"the object {row['object']} is cut short, at {span.offset + len(data):,} bytes")
    if hashlib.sha256(data).hexdigest() != span.sha256:
        raise _loss(row, f"the object {row['object']} is not what was stored")
    return data


def _loss(row: Mapping[str, Any], cause: str) -> DataLost:
    whose = f"dataset {row['dataset_id']}" if "dataset_id" in row else f"job {row['job_id']}"
    return DataLost(f"Stored data of {whose} is lost: {cause}.")


def report_losses(done: str, losses: Sequence[DataLost]) -> None:
    """After work that went on past its losses."""
    if losses:
        raise DataLost("\n".join([f"{done}, except for what is lost:", *dict.fromkeys(map(str, losses))]))


def delete_unused(database: Database) -> int:
    """Delete one batch of the objects that no row has named for the grace period, and return how many went."""
    bucket = database.bucket
    if bucket is None:
        return 0
    unused = select(_objects.name).where(
        or_(_objects.pending_until.is_(None), _objects.pending_until < Now() - _COMMIT_S),
        *(~exists().where(table.c.object == _objects.name) for table in TABLES),
    )
    with database.reading() as connection:
        newly_unused = connection.scalars(unused.where(_objects.unused_since.is_(None)).limit(10 * _BATCH)).all()
    if newly_unused:
        with database.writing() as connection:
            connection.execute(update(tables.objects).where(_objects.name.in_(newly_unused)).values(unused_since=Now()))
    is_held = exists().where(tables.object_holds.c.until > Now())
    expired = unused.where(_objects.unused_since <= Now() - bucket.grace_s, ~is_held)
    with database.reading() as connection:
        names = connection.scalars(expired.limit(_BATCH)).all()
    is_keeper = keeper.confirm(database, bucket, before_deleting=bool(names))
    if not (is_keeper and names):
        return 0
    bucket.delete(names)
    with database.writing() as connection:
        connection.execute(delete(tables.objects).where(_objects.name.in_(names)))
    return len(names)


class Hold:
    """Keeps every object from deletion, for a reader of a snapshot. It lapses if the reader dies.

    On a standby or a full disk it cannot be written, and only the grace period keeps the objects.
    """

    _LASTS_S = 600.0

    def __init__(self, database: Database) -> None:
        self._database, self._id, self._renewed = database, uuid.uuid4().hex, -self._LASTS_S
        self._renew()

    def fetch(self, row: Mapping[str, Any]) -> bytes:
        self._renew()
        try:
            return fetch(self._database, row)
        except DataLost:
            if row["object"] == LOST or self._is_still_used(row["object"]):
                raise
        raise BucketUnavailable(
            f"The object {row['object']} was deleted while the backup was being taken, so none was written. Take it "
            "again, from the primary database or with a longer WITHSTAND_S3_GRACE_DAYS for the sweeper."
        )

    def close(self) -> None:
        self._write(lasting=False)

    def _is_still_used(self, name: str) -> bool:
        uses = [exists().where(table.c.object == name) for table in LASTING_TABLES]
        with self._database.reading() as connection:
            return bool(connection.scalar(select(or_(*uses))))

    def _renew(self) -> None:
        if time.monotonic() > self._renewed + self._LASTS_S / 10:
            self._write(lasting=True)
            self._renewed = time.monotonic()

    def _write(self, *, lasting: bool) -> None:
        if self._database.bucket is None:
            return
        holds = tables.object_holds.c
        try:
            with self._database.writing() as connection:
                connection.execute(delete(tables.object_holds).where((holds.id == self._id) | (holds.until < Now())))
                if lasting:
                    connection.execute(insert(tables.object_holds).values(id=self._id, until=Now() + self._LASTS_S))
        except OperationalError as error:
            if not (isinstance(error, ReadOnly) or is_disk_full(error)):
                raise
