"""Reads a request's JSON body and its query, within the stated limits."""

import json
import re
from collections.abc import Collection
from typing import Any

from flask import request
from marshmallow import Schema
from werkzeug.exceptions import RequestEntityTooLarge

from withstand.errors import InputError, LimitError
from withstand_analyses.core.validation import load
from withstand_http.service import service

MAX_JSON_DEPTH = 32
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def limit_body(megabytes: float) -> LimitError:
    """Cap this request's body, and return the error to raise if reading it passes the cap."""
    # One byte more, since a body of unknown length is cut at the cap without a word.
    request.max_content_length = int(megabytes * 2**20) + 1
    return LimitError(f"The body is larger than the limit of {megabytes:g} MB.", field="body")


def body_bytes(megabytes: float) -> bytes:
    too_large = limit_body(megabytes)
    try:
        data = request.get_data(cache=False)
    except RequestEntityTooLarge:
        raise too_large from None
    if len(data) > megabytes * 2**20:
        raise too_large
    return data


def json_body(*, optional: bool = False) -> Any:
    """NaN and Infinity pass here, so that the schema can refuse them by the name of their field."""
    data = body_bytes(service().settings.max_request_mb)
    if not data.strip():
        if optional:
            return {}
        raise InputError("It is empty; JSON is expected.", field="body")
    too_deep = InputError(f"The JSON is nested deeper than the limit of {MAX_JSON_DEPTH} levels.", field="body")
    try:
        body = json.loads(data, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(
            f"This is not JSON: {error.msg}.", field="body", line=error.lineno, column=error.colno
        ) from None
    except RecursionError:
        raise too_deep from None
    except InputError:
        raise
    except UnicodeError:
        raise InputError("JSON must be encoded as UTF-8.", field="body") from None
    except ValueError:
        raise InputError("A number has too many digits.", field="body") from None
    level = [body]
    for _ in range(MAX_JSON_DEPTH + 1):
        _refuse_unstorable("".join(item for item in level if isinstance(item, str)), "body")
        lists = (
            [*item, *item.values()] if isinstance(item, dict) else item
            for item in level
            if isinstance(item, dict | list)
        )
        level = [inner for items in lists for inner in items]
        if not level:
            return body
    raise too_deep


def query_values(*, lists: Collection[str] = ()) -> dict[str, Any]:
    """The query, less a signed link's token. Names in `lists` may repeat, or hold values between commas."""
    given: dict[str, Any] = {}
    for name, values in request.args.lists():
        _refuse_unstorable(name + "".join(values), name.replace("\0", ""))
        if name in lists:
            given[name] = [part for value in values for part in value.split(",")]
        elif len(values) > 1:
            raise InputError("Is given more than once.", field=name)
        elif name != "token":
            given[name] = values[0]
    return given


def query(schema: type[Schema], *, lists: Collection[str] = ()) -> dict[str, Any]:
    return load(schema, query_values(lists=lists))


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        seen: set[str] = set()
        for name, _ in pairs:
            if name in seen:
                raise InputError("Is given twice in one object.", field=name[:100])
            seen.add(name)
    return members


def _refuse_unstorable(text: str, field: str) -> None:
    if _UNSTORABLE.search(text):
        raise InputError("Text may not hold a NUL character or half of a surrogate pair.", field=field)
