"""Decides whether this database may delete the objects that it lists, since a copy of it lists them too.

A copy elsewhere has another address, and a restored dump or a copied file has another home. A copied volume has
neither, and looks like a failover. So the keeper changes a token every few minutes, in the database and in the bucket.
Of two databases that run, one soon holds a stale token. Nothing says which is the original, so that one leaves a
dispute in the bucket, which stops both until an operator claims the bucket for one of them.
"""

import hashlib
import json
import os
import uuid
from dataclasses import asdict, dataclass, replace

from sqlalchemy import Connection, func, select, update

from withstand_jobs import tables
from withstand_jobs.bucket import NOTES, Bucket, BucketUnavailable
from withstand_jobs.database import Database, Now
from withstand_jobs.upsert import upsert

_ROTATION_S = 600.0  # seldom, so that a failover seldom loses a rotation
_LONGEST_NOTE_BYTES = 1000

_keeper = tables.object_keeper.c


class MayBeCopy(BucketUnavailable):
    """It is in doubt whether another database needs the objects that this one would delete."""

    def __init__(self, reason: str) -> None:
        super().__init__(
            f"No object is deleted, since this database may be a copy, or have one: {reason}. If it is the one that "
            "the object store belongs to, run `withstand storage claim`. If it is a copy, run `withstand storage move "
            "--to database` and take WITHSTAND_S3_URL away."
        )


@dataclass(frozen=True)
class _Identity:
    """Kept as JSON in `object_keeper.identity`."""

    family: str  # shared by a database and all its copies; it names their notes in the bucket
    home: str
    term: str = "first"  # each claim begins another
    token: str = ""  # the term and a random word
    former_token: str = ""  # which the bucket holds until `token` reaches it
    rotated: float = 0.0

    @property
    def token_note(self) -> str:
        return f"{NOTES}{self.family}"

    @property
    def dispute_note(self) -> str:
        """Holds the term that is disputed. It is apart from the token, so that no rotation overwrites it."""
        return f"{NOTES}{self.family}.disputed"

    def to_json(self) -> str:
        return json.dumps(asdict(self))


@dataclass(frozen=True)
class _Record:
    address: str
    identity: _Identity


def confirm(database: Database, bucket: Bucket, *, before_deleting: bool) -> bool:
    """Rotate the token when that is due. Raises MayBeCopy; False means that another sweeper is at it just now."""
    record = _read(database) or _begin(database)
    identity = record.identity
    with database.reading() as connection:
        now = connection.execute(select(Now())).scalar_one()
        home = _home(database, connection)
    if record.address != database.address:
        raise MayBeCopy(f"it is at {database.address}, and was at {record.address}")
    if identity.home != home:
        raise MayBeCopy("it was restored from a dump, or its file was copied")
    is_due = abs(now - identity.rotated) > _ROTATION_S
    if not (is_due or before_deleting):
        return True

    in_bucket = _note(bucket, identity.token_note)
    is_disputed = _note(bucket, identity.dispute_note) == identity.term
    if _read(database) != record:
        return False
    if in_bucket not in (identity.token, identity.former_token):
        if not in_bucket:
            raise MayBeCopy(f"its token is not in {bucket.url}")
        if in_bucket.split()[0] != identity.term:
            raise MayBeCopy("another database has claimed the object store")
        if not is_disputed:
            bucket.put(identity.dispute_note, identity.term.encode())
        raise MayBeCopy("a database with the same past has used the object store since they parted")
    if is_disputed:
        raise MayBeCopy("a database with the same past has been started on the object store")
    if is_due:
        return _rotate(database, bucket, identity, in_bucket, now)
    if in_bucket != identity.token:
        bucket.put(identity.token_note, identity.token.encode())  # a rotation was cut short
    return True


def claim(database: Database) -> None:
    """Make this database the only one of its family that deletes. Every grace period begins again."""
    if database.bucket is None:
        raise BucketUnavailable("No object store is named. Set WITHSTAND_S3_URL.")
    record = _read(database) or _begin(database)
    term = uuid.uuid4().hex
    token = _new_token(term)
    database.bucket.put(record.identity.token_note, token.encode())
    with database.writing() as connection:
        identity = _Identity(record.identity.family, _home(database, connection), term, token, token)
        connection.execute(update(tables.object_keeper).values(address=database.address, identity=identity.to_json()))
        is_unused = tables.objects.c.unused_since.is_not(None)
        connection.execute(update(tables.objects).where(is_unused).values(unused_since=None))


def _rotate(database: Database, bucket: Bucket, identity: _Identity, in_bucket: str, now: float) -> bool:
    """The database goes first and knows both tokens, so a crash at any point leaves the two in agreement."""
    rotated = replace(identity, token=_new_token(identity.term), former_token=in_bucket, rotated=now)
    with database.writing() as connection:
        unchanged = update(tables.object_keeper).where(_keeper.identity == identity.to_json())
        if not connection.execute(unchanged.values(identity=rotated.to_json())).rowcount:
            return False
    bucket.put(rotated.token_note, rotated.token.encode())
    return True


def _new_token(term: str) -> str:
    return f"{term} {uuid.uuid4().hex}"


def _note(bucket: Bucket, name: str) -> str:
    return (bucket.get(name, 0, _LONGEST_NOTE_BYTES) or b"").decode(errors="replace").strip()


def _read(database: Database) -> _Record | None:
    with database.reading() as connection:
        row = connection.execute(select(tables.object_keeper)).first()
    if row is None or row.identity is None:
        return None
    return _Record(row.address, _Identity(**json.loads(row.identity)))


def _begin(database: Database) -> _Record:
    """Copies that were made before now must arrive at the same family, so it comes from what they share."""
    with database.writing() as connection:
        address_of_release_0_2 = connection.scalar(select(_keeper.address))
        first_object = connection.scalar(select(func.min(tables.objects.c.name)))
        shared = address_of_release_0_2 or first_object or uuid.uuid4().hex
        identity = _Identity(hashlib.sha256(shared.encode()).hexdigest()[:32], _home(database, connection))
        connection.execute(upsert(connection, tables.object_keeper, {"id": "only", "address": database.address}))
        unknown = update(tables.object_keeper).where(_keeper.identity.is_(None))
        connection.execute(unknown.values(identity=identity.to_json()))
        row = connection.execute(select(tables.object_keeper)).one()
    return _Record(row.address, _Identity(**json.loads(row.identity)))


def _home(database: Database, connection: Connection) -> str:
    """What a restart or a failover keeps, but a restored dump or a copied file does not."""
    if database.is_sqlite:
        return str(os.stat(database.address).st_ino)
    numbers = ["(SELECT oid FROM pg_database WHERE datname = current_database())", "'object_keeper'::regclass::oid"]
    # A managed server may withhold its system identifier.
    if connection.exec_driver_sql("SELECT has_function_privilege('pg_control_system()', 'execute')").scalar():
        numbers.append("(SELECT system_identifier FROM pg_control_system())")
    return " ".join(map(str, connection.exec_driver_sql(f"SELECT {', '.join(numbers)}").one()))
