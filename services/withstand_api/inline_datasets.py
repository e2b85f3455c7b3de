"""A file that an execute body holds by value, as OGC clients send one, becomes a dataset like any upload."""

import base64
import hashlib
import io
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from marshmallow import Schema, fields

from withstand.errors import InputError, LimitError
from withstand.messages import Message
from withstand_analyses.core.analysis import Analysis
from withstand_analyses.core.fields import Either, InputSchema, Link, Members, text
from withstand_analyses.core.packing import to_json
from withstand_analyses.core.validation import InvalidFields, load, load_inputs
from withstand_analyses.registry import find_kind
from withstand_api.datasets import store_file
from withstand_api.execute_bodies import checked_envelope
from withstand_http.service import service
from withstand_http.threads import step_aside
from withstand_jobs import datasets

MOST_FILES = 100
_LONGEST_LIST = 10_000  # a longer one is not searched


class InlineFile(InputSchema):
    value = fields.String(required=True)
    mediaType = text("Not used: a file is known by its content.")
    schema = fields.Raw()
    encoding = text("base64, or utf-8 for text as it stands.", default="utf-8")
    name = text("The file's name. Default: its place in the inputs.")
    options = Members(fields.Raw(), 100, load_default=dict)


@dataclass(frozen=True)
class _File:
    kind: str
    name: str
    data: bytes
    options: dict[str, Any]


@dataclass(frozen=True)
class _Slot:
    """A field that takes a dataset, or holds one that does."""

    kind: str | None
    takes_text: bool
    items: "_Slot | None"
    members: Mapping[str, "_Slot"]


def with_files_stored(analysis: Analysis, body: Any, owner: str) -> Any:
    """The body, with a link in each file's place. The same body gives the same links, so a repeat is known as one."""
    if not isinstance(body, dict):
        return body
    files: dict[str, _File] = {}

    def noted(kind: str, given: Mapping[str, Any], place: str) -> str:
        if len(files) >= MOST_FILES:
            raise LimitError(
                Message(
                    "inline-file.too-many",
                    "A request may hold {most} files. Upload them to /datasets.",
                    most=MOST_FILES,
                ),
                field=place,
            )
        files[place] = _decoded(kind, given, place)
        return "unstored"

    slot = _slot_of_inputs(analysis.inputs)
    trial = _linked(slot, body.get("inputs"), "", noted)
    if not files:
        return body
    # What can be refused without the files is refused before any is kept.
    checked_envelope(analysis, body)
    load_inputs(analysis, trial)
    step_aside()
    ids = {place: _stored(file, owner) for place, file in files.items()}
    return body | {"inputs": _linked(slot, body["inputs"], "", lambda _kind, _given, place: ids[place])}


@cache
def _slot_of_inputs(schema: type[Schema]) -> _Slot | None:
    return _slot(fields.Nested(schema))


def _slot(field: fields.Field[Any]) -> _Slot | None:
    kind, takes_text, items, members = None, False, None, {}
    for option in field.alternatives if isinstance(field, Either) else [field]:
        if isinstance(option, Link) and option.collection == "datasets":
            kind = option.accepts[0]
        elif isinstance(option, fields.String):
            takes_text = True
        elif isinstance(option, fields.List):
            items = _slot(option.inner)
        elif isinstance(option, fields.Nested):
            members = {name: slot for name, inner in option.schema.fields.items() if (slot := _slot(inner))}
    return _Slot(kind, takes_text, items, members) if kind or items or members else None


def _linked(slot: _Slot | None, value: Any, place: str, id_of: Callable[[str, Mapping[str, Any], str], str]) -> Any:
    """What fits no slot is left for validation to refuse."""
    if slot and slot.items and isinstance(value, list) and len(value) <= _LONGEST_LIST:
        return [_linked(slot.items, item, f"{place}.{index}", id_of) for index, item in enumerate(value)]
    if slot is None or not isinstance(value, dict):
        return value
    held = value.get("value")
    if slot.kind and isinstance(held, str) and not (slot.takes_text and len(value) == 1):
        return {"href": f"/datasets/{id_of(slot.kind, value, place)}"}
    if place and "." not in place and isinstance(held, dict | list):  # a whole input may come wrapped
        return value | {"value": _linked(slot, held, place, id_of)}
    return value | {
        name: _linked(inner, value[name], f"{place}.{name}".lstrip("."), id_of)
        for name, inner in slot.members.items()
        if name in value
    }


def _decoded(kind: str, given: Mapping[str, Any], place: str) -> _File:
    file = _loaded(InlineFile, given, place)
    encoding = file["encoding"].lower()
    if encoding not in ("utf-8", "base64", "binary"):
        raise InputError(
            Message("inline-file.encoding", "Must be base64, or utf-8 for text as it stands."),
            field=f"{place}.encoding",
        )
    data = file["value"].encode()
    try:
        if encoding != "utf-8":  # JSON cannot hold binary, so that comes as base64 too
            data = base64.b64decode(data.translate(None, b" \r\n"), validate=True)
    except ValueError:
        raise InputError(Message("inline-file.not-base64", "This is not base64."), field=f"{place}.value") from None
    if not data:
        raise InputError(Message("inline-file.empty", "The file is empty."), field=f"{place}.value")
    if len(data) > (limit_mb := service().settings.max_upload_mb) * 2**20:
        raise LimitError(
            Message(
                "inline-file.too-large", "The file is larger than the limit of {limit_mb:g} MB.", limit_mb=limit_mb
            ),
            field=f"{place}.value",
        )
    texts = {name: each if isinstance(each, str) else json.dumps(each) for name, each in file["options"].items()}
    return _File(kind, file.get("name", place), data, _loaded(find_kind(kind).options, texts, f"{place}.options"))


def _loaded(schema: type[Schema], given: Mapping[str, Any], place: str) -> dict[str, Any]:
    try:
        return load(schema, given)
    except InvalidFields as error:
        raise InvalidFields([(f"{place}.{field}".rstrip("."), message) for field, message in error.faults]) from None


def _stored(file: _File, owner: str) -> str:
    digest = hashlib.sha256(file.data).hexdigest()
    for earlier in datasets.with_digest(service().database, owner, digest):
        if (earlier.kind, earlier.name, to_json(earlier.options)) == (file.kind, file.name, to_json(file.options)):
            return earlier.id
    return store_file(owner, file.kind, file.name, io.BytesIO(file.data), file.options).id
