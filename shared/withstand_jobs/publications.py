"""Published design values. A version's values never change; a later one supersedes it, or it is withdrawn.

A name is the same in any case. Release 0.1 kept such names apart, so each of those still answers to its own spelling.
"""

import json
import zlib
from dataclasses import dataclass, fields
from typing import Any

from sqlalchemy import Connection, Row, func, insert, select, update
from sqlalchemy.exc import IntegrityError

from withstand_analyses.core.packing import to_json
from withstand_analyses.wind.common.publishing import Values
from withstand_jobs import audit, tables
from withstand_jobs.audit import Actor
from withstand_jobs.database import Database, Now
from withstand_jobs.jobs import Conflict

_values, _keys = tables.design_values.c, tables.keys.c
_jobs, _lost = tables.jobs.c, tables.lost_versions.c


@dataclass(frozen=True)
class Publication:
    name: str
    version: int
    job_id: str
    owner: str
    published: float
    superseded: float | None
    withdrawn: float | None
    withdrawal_reason: str | None
    about: dict[str, Any]


_COLUMNS = [_values[field.name] for field in fields(Publication)]


def publish(
    database: Database, owner: str, name: str, job_id: str, values: Values, report: bytes, by: Actor | None = None
) -> tuple[Publication, bool]:
    """The current version, and whether it is new: the same request again makes no further version."""
    # The provenance holds every input, which a look-up should not have to read.
    about = {key: value for key, value in values.about.items() if key != "provenance"}
    provenance = values.about["provenance"]
    about["made_by"] = {key: provenance[key] for key in ("process", "version", "seed", "datasets")}
    rows = to_json({"rows": values.rows, "provenance": provenance})
    try:
        with database.writing() as connection:
            latest = _locked_latest(connection, name)
            if latest and latest.superseded is None and latest.job_id == job_id and _says_the_same(latest, about):
                return latest, False
            if latest:
                _require_owner(connection, latest, owner)
                name = latest.name
            # Retention passes over a job that is locked, and from the commit on it sees the publication.
            connection.execute(select(_jobs.id).where(_jobs.id == job_id).with_for_update(read=True))
            version = next_version(connection, name)
            is_current = (_values.name == name) & _values.superseded.is_(None)
            connection.execute(update(tables.design_values).where(is_current).values(superseded=Now()))
            added = insert(tables.design_values).values(
                name=name,
                version=version,
                job_id=job_id,
                owner=owner,
                published=Now(),
                south=values.south,
                north=values.north,
                about=to_json(about),
                rows=rows,
                report=zlib.compress(report),
            )
            published = _publication(connection.execute(added.returning(*_COLUMNS)).one())
            # Last, since `catch-up` takes a version that is younger than its entry for another one.
            audit.record(connection, "value.published", name, owner, by, version=version, job=job_id)
            return published, True
    except IntegrityError:
        raise Conflict(f"Another version of {name} was published at the same moment. Look at it first.") from None


def _says_the_same(published: Publication, about: dict[str, Any]) -> bool:
    """An older release stored less about the same job, and that is no reason for a new version."""
    return all(about.get(name) == value for name, value in published.about.items())


def withdraw(database: Database, owner: str, name: str, reason: str | None, by: Actor | None = None) -> None:
    """Every version so far. Publishing under the name again makes the next version, which is in force."""
    with database.writing() as connection:
        if latest := _locked_latest(connection, name):
            _require_owner(connection, latest, owner)
            standing = update(tables.design_values).where(_values.name == latest.name, _values.withdrawn.is_(None))
            # Superseded too: that is what look-ups go by, those of release 0.1 as well.
            ended = func.coalesce(_values.superseded, Now())
            if connection.execute(
                standing.values(withdrawn=Now(), withdrawal_reason=reason, superseded=ended)
            ).rowcount:
                details = {"version": latest.version, "reason": reason}
                audit.record(connection, "value.withdrawn", latest.name, latest.owner, by, **details)


def next_version(connection: Connection, name: str) -> int:
    """Past every stored version of the name, and every one that a restore is known to have lost."""
    stored = connection.scalar(select(func.max(_values.version)).where(_values.name == name))
    lost = connection.scalar(select(_lost.version).where(_lost.name == name.lower()))
    return max(stored or 0, lost or 0) + 1


def list_current(database: Database, name: str | None, offset: int, limit: int) -> list[Publication]:
    query = select(*_COLUMNS).where(_values.superseded.is_(None))
    return _fetch(database, query.order_by(_values.name).offset(offset).limit(limit), name)


def current_at_latitude(database: Database, latitude: float, name: str | None) -> list[Publication]:
    query = select(*_COLUMNS).where(_values.superseded.is_(None), _values.south <= latitude, _values.north >= latitude)
    return _fetch(database, query, name)


def list_versions(database: Database, name: str) -> list[Publication]:
    """Newest first."""
    return _fetch(database, select(*_COLUMNS).order_by(_values.version.desc()), name)


def content(database: Database, name: str, version: int) -> dict[str, Any]:
    """`rows` and `provenance`."""
    return json.loads(_column(database, name, version, "rows"))


def report(database: Database, name: str, version: int) -> bytes:
    return zlib.decompress(_column(database, name, version, "report"))


def _column(database: Database, name: str, version: int, column: str) -> Any:
    with database.reading() as connection:
        query = select(_values[column]).where(_values.name == name, _values.version == version)
        return connection.execute(query).scalar_one()


def lock_name(connection: Connection, name: str) -> str:
    """In any case, and whether or not it has a row yet; SQLite has one writer anyway. Returns its stored spelling."""
    if connection.dialect.name == "postgresql":
        connection.execute(select(func.pg_advisory_xact_lock(zlib.crc32(name.lower().encode()))))
    return _stored_spelling(connection, name)


def _locked_latest(connection: Connection, name: str) -> Publication | None:
    versions = select(*_COLUMNS).where(_values.name == lock_name(connection, name))
    row = connection.execute(versions.order_by(_values.version.desc()).limit(1)).first()
    return None if row is None else _publication(row)


def _stored_spelling(connection: Connection, name: str) -> str:
    if connection.scalar(select(_values.name).where(_values.name == name).limit(1)):
        return name
    alike = sorted(connection.scalars(select(_values.name).where(func.lower(_values.name) == name.lower()).distinct()))
    if len(alike) > 1:
        raise Conflict(f"{' and '.join(alike)} are separate publications. Spell the name as one of them.")
    return alike[0] if alike else name


def _require_owner(connection: Connection, latest: Publication, owner: str) -> None:
    is_live = select(_keys.id).where(_keys.id == latest.owner, _keys.revoked.is_(None))
    if latest.owner != owner and connection.scalar(is_live) is not None:
        raise Conflict(f"The name {latest.name} belongs to another key, which alone may publish or withdraw it.")


def _fetch(database: Database, query: Any, name: str | None) -> list[Publication]:
    with database.reading() as connection:
        if name:
            query = query.where(_values.name == _stored_spelling(connection, name))
        return [_publication(row) for row in connection.execute(query)]


def _publication(row: Row[Any]) -> Publication:
    return Publication(**row._asdict() | {"about": json.loads(row.about)})
