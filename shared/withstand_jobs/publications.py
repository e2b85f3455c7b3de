"""Published design values. A version never changes; a later one supersedes it."""

import json
import zlib
from dataclasses import dataclass, fields
from typing import Any

from sqlalchemy import Connection, Row, insert, select, update
from sqlalchemy.exc import IntegrityError

from withstand_analyses.core.packing import to_json
from withstand_analyses.publishing import Values
from withstand_jobs import tables
from withstand_jobs.database import Database, Now
from withstand_jobs.jobs import Conflict

_values, _keys = tables.design_values.c, tables.keys.c


@dataclass(frozen=True)
class Publication:
    name: str
    version: int
    job_id: str
    owner: str
    published: float
    superseded: float | None
    about: dict[str, Any]


_COLUMNS = [_values[field.name] for field in fields(Publication)]


def publish(
    database: Database, owner: str, name: str, job_id: str, values: Values, report: bytes
) -> tuple[Publication, bool]:
    """The current version, and whether it is new: the same request again makes no further version."""
    # The provenance holds every input, which a look-up should not have to read.
    about = {key: value for key, value in values.about.items() if key != "provenance"}
    provenance = values.about["provenance"]
    about["made_by"] = {key: provenance[key] for key in ("process", "version", "seed", "datasets")}
    rows = to_json({"rows": values.rows, "provenance": provenance})
    is_current = (_values.name == name) & _values.superseded.is_(None)
    try:
        with database.writing() as connection:
            row = connection.execute(select(*_COLUMNS).where(is_current).with_for_update()).first()
            current = None if row is None else _publication(row)
            if current and current.job_id == job_id and current.about == about:
                return current, False
            if current and current.owner != owner and _is_live_key(connection, current.owner):
                raise Conflict(f"The name {name} belongs to another key. Choose another name.")
            connection.execute(update(tables.design_values).where(is_current).values(superseded=Now()))
            added = insert(tables.design_values).values(
                name=name,
                version=current.version + 1 if current else 1,
                job_id=job_id,
                owner=owner,
                published=Now(),
                south=values.south,
                north=values.north,
                about=to_json(about),
                rows=rows,
                report=zlib.compress(report),
            )
            return _publication(connection.execute(added.returning(*_COLUMNS)).one()), True
    except IntegrityError:
        raise Conflict(f"Another version of {name} was published at the same moment. Look at it first.") from None


def list_current(database: Database, name: str | None, offset: int, limit: int) -> list[Publication]:
    query = select(*_COLUMNS).where(_values.superseded.is_(None), *([_values.name == name] if name else []))
    return _fetch(database, query.order_by(_values.name).offset(offset).limit(limit))


def current_at_latitude(database: Database, latitude: float, name: str | None) -> list[Publication]:
    query = select(*_COLUMNS).where(_values.superseded.is_(None), _values.south <= latitude, _values.north >= latitude)
    return _fetch(database, query.where(_values.name == name) if name else query)


def list_versions(database: Database, name: str) -> list[Publication]:
    """Newest first."""
    return _fetch(database, select(*_COLUMNS).where(_values.name == name).order_by(_values.version.desc()))


def content(database: Database, name: str, version: int) -> dict[str, Any]:
    """`rows` and `provenance`."""
    return json.loads(_column(database, name, version, "rows"))


def report(database: Database, name: str, version: int) -> bytes:
    return zlib.decompress(_column(database, name, version, "report"))


def _column(database: Database, name: str, version: int, column: str) -> Any:
    with database.reading() as connection:
        query = select(_values[column]).where(_values.name == name, _values.version == version)
        return connection.execute(query).scalar_one()


def _is_live_key(connection: Connection, key_id: str) -> bool:
    return connection.scalar(select(_keys.id).where(_keys.id == key_id, _keys.revoked.is_(None))) is not None


def _fetch(database: Database, query: Any) -> list[Publication]:
    with database.reading() as connection:
        return [_publication(row) for row in connection.execute(query)]


def _publication(row: Row[Any]) -> Publication:
    return Publication(**row._asdict() | {"about": json.loads(row.about)})
