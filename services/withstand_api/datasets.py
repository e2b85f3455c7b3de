"""Routes that take, describe and delete uploaded files."""

import io
import shutil
import threading
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from flask import Blueprint, Response, request

from withstand.errors import InputError
from withstand.messages import Message
from withstand_analyses.core.fields import nearest
from withstand_analyses.core.validation import load
from withstand_analyses.registry import KIND_IDS, find_kind
from withstand_api import readers
from withstand_http.access import ID, actor, caller
from withstand_http.paging import page_links
from withstand_http.problems import Problem, json_response
from withstand_http.reading import copy_body, query, query_values, receiving
from withstand_http.schemas import DatasetsQuery
from withstand_http.service import base_url, service
from withstand_http.threads import step_aside
from withstand_jobs import datasets, usage
from withstand_jobs.datasets import Upload
from withstand_jobs.documents import timestamp
from withstand_jobs.jobs import storable

routes = Blueprint("datasets", __name__)

MOST_UPLOADS = 64  # of one owner at once, in each server process: they wait on its disk

_uploads: dict[str, threading.Semaphore] = {}


@routes.post("/datasets")
def upload() -> Response:
    owner, given, served = caller().owner, query_values(), service()
    step_aside()
    with _counted(owner):
        with receiving(served.settings.max_upload_mb) as spool:
            name = _receive(spool, given)
        name = storable(given.pop("name", "") or name)[:200]
        kind_id = given.pop("kind", None)
        if kind_id not in KIND_IDS:
            raise InputError(
                Message(
                    "upload.no-kind",
                    "Say what the file holds, as ?kind=. {hint}",
                    hint=nearest(kind_id or "", KIND_IDS),
                ),
                field="kind",
            )
        options = load(find_kind(kind_id).options, given)
        if not spool.tell():
            raise InputError(
                Message("upload.empty", "It is empty. Send the file as the body, or as a multipart form."), field="body"
            )
        stored = store_file(owner, kind_id, name, spool, options)
    return json_response(_document(stored), 201, {"Location": f"{base_url()}/datasets/{stored.id}"})


def store_file(owner: str, kind_id: str, name: str, file: IO[bytes], options: dict[str, Any]) -> Upload:
    """Read the file, and keep it if it can be read."""
    database, quota_mb = service().database, service().settings.max_storage_mb
    usage.require_room(database, owner, file.seek(0, io.SEEK_END), quota_mb)
    with readers.turn(owner):
        file.seek(0)
        data = file.read()
        summary, warnings = readers.run_apart(_summarise, kind_id, data, name, options)
        return datasets.add_dataset(
            database,
            owner,
            kind_id,
            name,
            data,
            options=options,
            summary=summary,
            warnings=warnings,
            quota_mb=quota_mb,
            by=actor(owner),
        )


def _summarise(kind_id: str, data: bytes, name: str, options: dict[str, Any]) -> tuple[dict[str, Any], list[str]]:
    kind = find_kind(kind_id)
    return kind.summarise(kind.read(data, name, options))


@contextmanager
def _counted(owner: str) -> Iterator[None]:
    places = _uploads.setdefault(owner, threading.Semaphore(MOST_UPLOADS))
    if not places.acquire(blocking=False):
        detail = f"{MOST_UPLOADS} of your uploads are under way, which is the limit. Send this when one has ended."
        raise Problem(429, "too-many-uploads", detail, headers={"Retry-After": "2"})
    try:
        yield
    finally:
        places.release()


def _receive(spool: IO[bytes], given: dict[str, Any]) -> str:
    """Copy the file to `spool` and return its name. A form's fields join `given`; its several files become a zip."""
    if request.mimetype != "multipart/form-data":
        copy_body(spool)
        return "upload"
    files = [file for _, file in request.files.items(multi=True)]
    for field, value in request.form.items():
        if given.setdefault(field, value) != value:
            raise InputError(
                Message("upload.form-and-query-differ", "The form and the query give different values."), field=field
            )
    if not files:
        raise InputError(Message("upload.form-without-file", "The multipart form holds no file."), field="body")
    names = [(file.filename or "upload").replace("\\", "/").rpartition("/")[2] or "upload" for file in files]
    if len(files) == 1:
        shutil.copyfileobj(files[0].stream, spool)
        return names[0]
    with zipfile.ZipFile(spool, "w") as archive:
        for index, (file, name) in enumerate(zip(files, names, strict=True)):
            member = zipfile.ZipInfo(f"{index + 1}/{name}" if names.count(name) > 1 else name)
            with archive.open(member, "w") as target:
                shutil.copyfileobj(file.stream, target)
    spool.seek(0, io.SEEK_END)
    return f"{len(files)} files.zip"


@routes.get("/datasets")
def list_datasets() -> Response:
    owner, asked = caller().owner, query(DatasetsQuery)
    found = datasets.list_datasets(service().database, owner, asked.get("kind"), asked["offset"], asked["limit"] + 1)
    links = page_links(asked["offset"], asked["limit"], more=len(found) > asked["limit"])
    return json_response({"datasets": [_document(stored) for stored in found[: asked["limit"]]], "links": links})


@routes.get("/datasets/<dataset_id>")
def describe(dataset_id: str) -> Response:
    return json_response(_document(callers_dataset(dataset_id)))


@routes.delete("/datasets/<dataset_id>")
def delete(dataset_id: str) -> Response:
    stored = callers_dataset(dataset_id)
    datasets.delete_dataset(service().database, stored.id, actor(stored.owner))
    return Response(status=204)


def callers_dataset(dataset_id: str) -> Upload:
    owner = caller().owner
    stored = datasets.find_dataset(service().database, owner, dataset_id) if ID.fullmatch(dataset_id) else None
    if stored is None:
        raise Problem(404, "no-such-dataset", "There is no such dataset.")
    return stored


def _document(stored: Upload) -> dict[str, Any]:
    shown = ("kind", "name", "size_bytes", "sha256", "options", "summary", "warnings")
    about = {name: getattr(stored, name) for name in shown}
    about["cautions"] = [caution.row() for caution in stored.warnings]
    return {"id": stored.id, "href": f"/datasets/{stored.id}", "created": timestamp(stored.created), **about}
