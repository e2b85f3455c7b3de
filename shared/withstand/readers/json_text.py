"""JSON files, in any encoding."""

import json
import re
from typing import Any

from withstand.errors import InputError, LimitError
from withstand.messages import Message
from withstand.readers.archives import File, is_workbook
from withstand.readers.text import decode

MAX_JSON_BYTES = 40 * 2**20  # parsed, it takes about ten times as much


def is_json(file: File) -> bool:
    start = file.data[:400].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    return re.match(rb'\s*(\{\s*["}]|\[\s*[{\[\]])', start) is not None and not is_workbook(file.data)


def read_json(file: File, encoding: str | None = None) -> Any:
    if len(file.data) > MAX_JSON_BYTES:
        raise LimitError(
            Message(
                "json.too-large",
                "Is more than the limit of {limit_mb} MB for JSON. Use CSV.",
                limit_mb=MAX_JSON_BYTES >> 20,
            ),
            file=file.name,
        )
    text = decode(file.data, file.name, encoding)
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            Message("json.invalid", "This is not JSON: {fault}.", fault=error.msg), file=file.name, line=error.lineno
        ) from None
    except (RecursionError, ValueError):
        raise InputError(
            Message("json.too-deep-or-long", "The JSON is nested too deeply, or holds too long a number."),
            file=file.name,
        ) from None


def at(value: Any, *path: str) -> Any:
    """What nested objects hold under `path`, in any letter case, or None."""
    for name in path:
        if not isinstance(value, dict):
            return None
        value = value[name] if name in value else next((v for k, v in value.items() if k.lower() == name.lower()), None)
    return value


def as_cell(value: Any) -> str:
    """A JSON value as a table would hold it."""
    return "" if value is None else str(value).encode(errors="replace").decode().replace("\0", "").strip()
