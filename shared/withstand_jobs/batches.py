"""Reads a whole table by its key, a few rows at a time: drivers would otherwise fetch all of it into memory."""

from collections.abc import Iterator
from typing import Any

from sqlalchemy import Connection, Select, Table, tuple_


def rows_by_key(connection: Connection, table: Table, query: Select[Any], batch_rows: int) -> Iterator[dict[str, Any]]:
    key = list(table.primary_key)
    batch = query.order_by(*key).limit(batch_rows)
    rows = connection.execute(batch).mappings().all()
    while rows:
        yield from map(dict, rows)
        last = tuple(rows[-1][column.name] for column in key)
        rows = connection.execute(batch.where(tuple_(*key) > last)).mappings().all()
