"""Answers that may be large. Each states its length, or fails before its first byte.

A proxy that speaks HTTP/1.0 to us, as nginx does unless told otherwise, passes on an answer of unknown length that
breaks off as if it were whole. So no route returns a generator: it uses `whole`, or `streamed` if the length is known.
"""

import io
import itertools
import shutil
import tempfile
import threading
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path

from flask import Response, request, send_file, send_from_directory

from withstand_http.problems import Problem
from withstand_http.threads import step_aside

# Of one owner, in each server process. A download that is alone may be of any size.
MOST_DOWNLOADS = 64
MOST_DISK_BYTES = 512 * 2**20

_IN_MEMORY_BYTES = 256 * 2**10
_SPARE_DISK_BYTES = 64 * 2**20  # the database may be on the same disk


class _Place:
    """One large download, counted against its owner's limits until it is closed."""

    def __init__(self, owner: str) -> None:
        self._owner = owner
        self.disk_bytes = 0
        with _counting:
            if len(_places[owner]) >= MOST_DOWNLOADS:
                raise _too_many(f"{MOST_DOWNLOADS} of your downloads are under way")
            _places[owner].append(self)

    def grow(self, added_bytes: int) -> None:
        with _counting:
            self.disk_bytes += added_bytes
            owners_bytes = sum(place.disk_bytes for place in _places[self._owner])
        if owners_bytes > max(MOST_DISK_BYTES, self.disk_bytes):
            raise _too_many(f"Your downloads under way come to {MOST_DISK_BYTES // 2**20} MB")
        require_disk(added_bytes)

    def close(self) -> None:
        with _counting:
            if self in _places[self._owner]:
                _places[self._owner].remove(self)


_places: defaultdict[str, list[_Place]] = defaultdict(list)
_counting = threading.Lock()


def whole(owner: str, pieces: Iterable[bytes], content_type: str, headers: Mapping[str, str] | None = None) -> Response:
    """Make all of the answer before sending any. A large one waits for its client in a temporary file."""
    remaining = iter(pieces)
    start = b""
    for piece in remaining:
        start += piece
        if len(start) > _IN_MEMORY_BYTES:
            break
    else:
        return Response(start, headers=headers, content_type=content_type)

    step_aside()
    with ExitStack() as held:
        place = held.enter_context(closing(_Place(owner)))
        file = held.enter_context(tempfile.TemporaryFile())
        for piece in itertools.chain([start], remaining):
            place.grow(len(piece))
            file.write(piece)
        file.seek(0)
        response = Response(file_pieces(file), headers=headers, content_type=content_type)
        response.content_length = place.disk_bytes
        response.call_on_close(held.pop_all().close)
    return response


def streamed(owner: str, pieces: Iterator[bytes], size_bytes: int, file_name: str) -> Response:
    """A stored file, or the range of it that was asked for, with one piece in memory at a time."""
    with ExitStack() as held:
        if size_bytes > _IN_MEMORY_BYTES:
            step_aside()
            held.enter_context(closing(_Place(owner)))
        # For its headers, which it makes of any name.
        response = send_file(io.BytesIO(), "application/octet-stream", True, file_name, conditional=False)
        response.direct_passthrough = False
        response.response = _begun(pieces)
        response.content_length = size_bytes
        response.make_conditional(request, accept_ranges=True, complete_length=size_bytes)
        response.call_on_close(held.pop_all().close)
    return response


def static_file(folder: Path, name: str) -> Response:
    """Tagged by its content. A file's time and size may be the same in the next image, and a time may go back."""
    response = send_from_directory(folder, name, conditional=False, etag=False)
    response.direct_passthrough = False
    del response.headers["Last-Modified"]
    response.add_etag()
    response.make_conditional(request, accept_ranges=True, complete_length=response.content_length)
    return response


def file_pieces(file: io.BufferedIOBase) -> Iterator[bytes]:
    return iter(partial(file.read, _IN_MEMORY_BYTES), b"")


def require_disk(wanted_bytes: int) -> None:
    if shutil.disk_usage(tempfile.gettempdir()).free < wanted_bytes + _SPARE_DISK_BYTES:
        detail = "The service's temporary disk has no room for this download. Take fewer rows, or tell the operator."
        raise Problem(507, "disk-full", detail)


def _begun(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """Reads the first piece now, while a fault can still be answered as one."""
    return itertools.chain(iter([next(pieces, b"")]), pieces)


def _too_many(state: str) -> Problem:
    detail = f"{state}, which is the limit. Ask for this when one has ended."
    return Problem(429, "too-many-downloads", detail, headers={"Retry-After": "2"})
