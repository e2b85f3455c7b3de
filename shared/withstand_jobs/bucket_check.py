"""Compares the bucket with the database, while the service runs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import Row, Table, select, tuple_

from withstand.errors import DataLost
from withstand_jobs import objects, tables
from withstand_jobs.bucket import BucketUnavailable
from withstand_jobs.database import Database

_BATCH = 1000


@dataclass
class Findings:
    may_list: bool
    checked: set[str] = field(default_factory=set)  # the objects' names
    losses: dict[tuple[str, str], str] = field(default_factory=dict)  # a sentence for each job or dataset, and object
    unlisted: dict[str, int] = field(default_factory=dict)  # the size of each object that the database does not list


def check(database: Database, *, quick: bool = False) -> Findings:
    """Every value is read and held to its checksum. If `quick`, a listing that shows room for it is enough."""
    if database.bucket is None:
        raise BucketUnavailable("No object store is named. Set WITHSTAND_S3_URL.")
    # An object is listed before it is put and after it is deleted, so one of the two readings holds it.
    listed = _listed(database)
    sizes = database.bucket.sizes()
    listed |= _listed(database)
    findings = Findings(may_list=sizes is not None)
    sizes = sizes or {}
    findings.unlisted = {name: size for name, size in sizes.items() if name not in listed}
    for table in objects.LASTING_TABLES:
        for row in _rows_in_bucket(database, table):
            findings.checked.add(row.object)
            place = (row[0], row.object)
            end = objects.Span.parse(row.span).end
            if place in findings.losses or (quick and sizes.get(row.object, 0) >= end):
                continue
            same_key = [column == row._mapping[column] for column in table.primary_key]
            try:
                objects.read(database, table, *same_key)  # a row that was deleted meanwhile is no loss
            except DataLost as error:
                findings.losses[place] = str(error)
    return findings


def _listed(database: Database) -> set[str]:
    with database.reading() as connection:
        return set(connection.scalars(select(tables.objects.c.name)))


def _rows_in_bucket(database: Database, table: Table) -> Iterator[Row[Any]]:
    key = list(table.primary_key)
    query = select(*key, table.c.object, table.c.span).where(table.c.object.is_not(None)).order_by(*key).limit(_BATCH)
    remaining = query
    while True:
        with database.reading() as connection:
            rows: Sequence[Any] = connection.execute(remaining).all()
        if not rows:
            return
        yield from rows
        remaining = query.where(tuple_(*key) > tuple(rows[-1][: len(key)]))
