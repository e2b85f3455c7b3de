"""Uploaded files. The file itself is kept, not what a reader made of it, so a mended reader mends old uploads."""

import hashlib
import io
import json
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Row, delete, insert, select

from withstand.cautions import Caution
from withstand_analyses.core.packing import to_json
from withstand_analyses.core.uploads import upload_cautions
from withstand_jobs import audit, objects, tables, usage
from withstand_jobs.audit import Actor
from withstand_jobs.database import Database, Now
from withstand_jobs.jobs import published_from, refuse_if_in_use
from withstand_jobs.results import Gone

_PIECE_BYTES = 4 * 2**20  # drivers copy a value several times on its way in and out

_datasets, _pieces = tables.datasets.c, tables.dataset_pieces.c


@dataclass(frozen=True)
class Upload:
    id: str
    owner: str
    kind: str
    name: str
    sha256: str
    size_bytes: int
    options: dict[str, Any]
    summary: dict[str, Any]
    warnings: list[Caution]
    created: float


def add_dataset(
    database: Database,
    owner: str,
    kind: str,
    name: str,
    data: bytes,
    *,
    options: dict[str, Any],
    summary: dict[str, Any],
    warnings: list[str],
    quota_mb: float = 0,
    by: Actor | None = None,
) -> Upload:
    usage.require_room(database, owner, len(data), quota_mb)
    cut = [data[start : start + _PIECE_BYTES] for start in range(0, len(data), _PIECE_BYTES)]
    pieces = objects.place(database, cut, whatever_size=True)
    dataset_id = str(uuid.uuid4())
    row = {"id": dataset_id, "owner": owner, "kind": kind, "name": name, "sha256": hashlib.sha256(data).hexdigest()}
    cautions = [Caution.of(warning).record() for warning in warnings]
    described = {"options": to_json(options), "summary": to_json(summary), "cautions": json.dumps(cautions)}
    added = insert(tables.datasets).values(
        **row, **described, warnings=json.dumps(list(warnings)), size_bytes=len(data), created=Now()
    )
    with database.writing() as connection:
        upload = _upload(connection.execute(added.returning(tables.datasets)).one())
        for piece, content in enumerate(pieces):
            objects.write(connection, tables.dataset_pieces, [({"dataset_id": dataset_id, "piece": piece}, content)])
        audit.record(connection, "dataset.uploaded", dataset_id, owner, by, kind=kind, sha256=upload.sha256)
        usage.charge(connection, owner, len(data), quota_mb)
    return upload


def find_dataset(database: Database, owner: str | None, dataset_id: str) -> Upload | None:
    """With no `owner`, whoever's it is."""
    with database.reading() as connection:
        row = connection.execute(select(tables.datasets).where(_datasets.id == dataset_id)).first()
    return None if row is None or owner not in (None, row.owner) else _upload(row)


def list_datasets(database: Database, owner: str, kind: str | None, offset: int, limit: int) -> list[Upload]:
    """Newest first."""
    query = select(tables.datasets).where(_datasets.owner == owner).order_by(_datasets.created.desc(), _datasets.id)
    if kind:
        query = query.where(_datasets.kind == kind)
    with database.reading() as connection:
        return [_upload(row) for row in connection.execute(query.offset(offset).limit(limit))]


def with_digest(database: Database, owner: str, sha256: str) -> list[Upload]:
    """Oldest first."""
    query = select(tables.datasets).where(_datasets.owner == owner, _datasets.sha256 == sha256)
    with database.reading() as connection:
        return [_upload(row) for row in connection.execute(query.order_by(_datasets.created))]


def dataset_bytes(database: Database, upload: Upload) -> bytes:
    buffer = io.BytesIO()
    buffer.writelines(dataset_pieces(database, upload))
    return buffer.getvalue()


def dataset_pieces(database: Database, upload: Upload) -> Iterator[bytes]:
    piece = read_bytes = 0
    while read_bytes < upload.size_bytes:
        data = objects.read(database, tables.dataset_pieces, _pieces.dataset_id == upload.id, _pieces.piece == piece)
        if data is None:
            raise Gone(upload.id)
        yield data
        read_bytes += len(data)
        piece += 1


def delete_dataset(database: Database, dataset_id: str, by: Actor | None = None) -> None:
    with database.writing() as connection:
        owner = connection.scalar(select(_datasets.owner).where(_datasets.id == dataset_id).with_for_update())
        if owner is None:
            return
        refuse_if_in_use(connection, dataset_id)
        connection.execute(delete(tables.datasets).where(_datasets.id == dataset_id))
        published = published_from(connection, dataset_id)
        audit.record(connection, "dataset.deleted", dataset_id, owner, by, behind=published)


def _upload(row: Row[Any]) -> Upload:
    values = row._asdict()
    stored_cautions = values.pop("cautions") or values["warnings"]
    values["options"] = json.loads(values["options"])
    values["summary"] = json.loads(values["summary"])
    values["warnings"] = upload_cautions(values["summary"], json.loads(stored_cautions))
    return Upload(**values)
