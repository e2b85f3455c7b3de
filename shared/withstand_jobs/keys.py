"""API keys. A key is 256 random bits, so one round of SHA-256 is enough to make the stored form useless."""

import hashlib
import secrets
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from sqlalchemy import Connection, inspect, select, update
from sqlalchemy.exc import IntegrityError

from withstand_jobs import audit, tables
from withstand_jobs.audit import Actor
from withstand_jobs.database import Database, Now

NO_OWNER = ""  # owns what was made before any key existed
CACHE_S = 0.5  # how long a service may act on what it last read of the keys

_keys = tables.keys.c


@dataclass(frozen=True)
class Key:
    id: str
    name: str
    sha256: str
    may_publish: bool
    created: float
    revoked: float | None
    rotations: int
    subject: str | None


def digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def create_key(database: Database, name: str, *, may_publish: bool = False) -> tuple[str, str]:
    """The key's id, and the key itself, which is not kept."""
    key_id, secret = secrets.token_hex(6), _new_secret()
    with database.writing() as connection:
        row = {"id": key_id, "name": name, "sha256": digest(secret), "may_publish": may_publish, "created": Now()}
        connection.execute(tables.keys.insert().values(row))
        record_change(connection, "key.created", key_id)
    return key_id, secret


def id_of_subject(subject: str) -> str:
    return digest(subject)[:24]


def key_of_subject(database: Database, subject: str, name: str, by: Actor | None = None) -> Key:
    """The row of a caller who signs in by OIDC, made at first sight. It owns their work, but nobody has its secret."""
    key_id = id_of_subject(subject)
    while (key := find_key(database, "id", key_id)) is None:
        row = {"id": key_id, "name": name, "subject": subject, "sha256": digest(_new_secret()), "may_publish": False}
        with suppress(IntegrityError), database.writing() as connection:  # another process may be first
            connection.execute(tables.keys.insert().values(**row, created=Now()))
            record_change(connection, "key.created", key_id, by)
    return key


def adopt_keyless_work(database: Database, key_id: str) -> None:
    """Call it once the services have noticed the key: until then they still take work without one."""
    with database.writing() as connection:
        for table in (tables.jobs, tables.datasets, tables.design_values):
            connection.execute(update(table).where(table.c.owner == NO_OWNER).values(owner=key_id))


def rotate_key(database: Database, key_id: str) -> str | None:
    """A new key for the same jobs and datasets. The old one and its callback secret stop. None for an unknown id."""
    secret = _new_secret()
    with database.writing() as connection:
        changed = update(tables.keys).where(_keys.id == key_id)
        changed = changed.values(sha256=digest(secret), revoked=None, rotations=_keys.rotations + 1)
        if not connection.execute(changed).rowcount:
            return None
        record_change(connection, "key.rotated", key_id)
    return secret


def revoke_key(database: Database, key_id: str) -> bool:
    with database.writing() as connection:
        if not connection.execute(update(tables.keys).where(_keys.id == key_id).values(revoked=Now())).rowcount:
            return False
        # A leaked key can be stopped in an earlier format too, which has no log.
        if inspect(connection).has_table(tables.audit_log.name):
            record_change(connection, "key.revoked", key_id)
    return True


def record_change(connection: Connection, action: str, key_id: str, by: Actor | None = None) -> None:
    """The entry says enough of the key for a restore to catch up from it."""
    described = select(_keys.name, _keys.may_publish, _keys.rotations, _keys.subject).where(_keys.id == key_id)
    audit.record(connection, action, key_id, key_id, by, **connection.execute(described).one()._asdict())


def list_keys(database: Database) -> list[Key]:
    """Oldest first, and those that the operator made before those of OIDC callers."""
    query = select(tables.keys).order_by(_keys.subject.is_not(None), _keys.created)
    with database.reading() as connection:
        return [Key(**row._asdict()) for row in connection.execute(query)]


def has_keys(database: Database) -> bool:
    """Revoked keys count: revoking the last key must not open the service again."""
    with database.reading() as connection:
        return connection.scalar(select(_keys.id).limit(1)) is not None


def find_key(database: Database, column: Literal["id", "sha256"], value: str) -> Key | None:
    with database.reading() as connection:
        row = connection.execute(select(tables.keys).where(_keys[column] == value)).first()
    return None if row is None else Key(**row._asdict())


def _new_secret() -> str:
    return f"wsk_{secrets.token_urlsafe(32)}"
