"""The S3-compatible bucket that an operator may name for uploads and large results."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from withstand_jobs.s3_client import make_client
from withstand_jobs.settings import Settings

T = TypeVar("T")

NOTES = "keeper/"  # the folder of the few small objects that hold no data
_PROBE = NOTES + "probe"
_TIMEOUT = "30s"
_SLOW_FAILURE_S = 2.0  # a refusal comes sooner, and costs little to meet again
_SILENCE_S = 10.0  # how long a slow failure is the answer to every call
_DELETES_AT_ONCE = 8


class BucketUnavailable(Exception):
    """The bucket cannot be used just now; the request itself may be sound."""


class Bucket:
    """Make it as a process starts: that changes the environment for a moment, which other threads may be reading.

    It connects on first use, which must come after any fork: the client then runs threads of its own.
    """

    def __init__(self, settings: Settings, before_waiting: Callable[[], None] | None = None) -> None:
        self.url = settings.s3_url
        self.grace_s = settings.s3_grace_days * 86_400
        self.resting_until = 0.0  # writers leave it alone for a while after a failure
        self._client = make_client(settings, _TIMEOUT)
        self._before_waiting = before_waiting
        self._silent_until = 0.0
        self._silence = ""

    @classmethod
    def named_in(cls, settings: Settings, before_waiting: Callable[[], None] | None = None) -> "Bucket | None":
        return cls(settings, before_waiting) if settings.s3_url else None

    def put(self, name: str, data: bytes) -> None:
        self._try(lambda: self._put(name, data))

    def get(self, name: str, offset: int, length: int) -> bytes | None:
        """None if the bucket has no such bytes. A missing bucket, a proxy's 404 or a refused key is an outage."""

        def read() -> bytes | None:
            try:
                return self._get(name, offset, length)
            except Exception as error:
                if not _is_denial(error):
                    raise
            # To keys that may not list, AWS denies a missing object. Keys that can read another one are sound.
            self._read_probe()
            return self._get_unless_denied(name, offset, length)  # again: the right may have only just come

        return self._try(read)

    def delete(self, names: Sequence[str]) -> None:
        def delete_all() -> None:
            with ThreadPoolExecutor(_DELETES_AT_ONCE) as pool:
                list(pool.map(self._delete, names))

        self._try(delete_all)

    def sizes(self) -> dict[str, int] | None:
        """Of the objects directly under the prefix, by name. None if the keys may not list."""

        def read() -> dict[str, int] | None:
            try:
                listing = self._client.list_with_delimiter()
            except Exception as error:
                if _is_denial(error):
                    return None
                raise
            return {each["path"]: each["size"] for each in listing["objects"]}

        return self._try(read)

    def _put(self, name: str, data: bytes) -> None:
        # In one request, so that a writer's death leaves no half of an upload behind.
        self._client.put(name, data, use_multipart=False)

    def _get(self, name: str, offset: int, length: int) -> bytes | None:
        try:
            return bytes(self._client.get_range(name, start=offset, length=length))
        except Exception as error:
            if _has_code(error, "NoSuchKey") or _has_code(error, "InvalidRange"):
                return None
            raise

    def _get_unless_denied(self, name: str, offset: int, length: int) -> bytes | None:
        try:
            return self._get(name, offset, length)
        except Exception as error:
            if _is_denial(error):
                return None
            raise

    def _read_probe(self) -> None:
        if self._get_unless_denied(_PROBE, 0, 1) is None:
            self._put(_PROBE, b"Withstand reads this to tell a missing object from a missing right.\n")
            self._client.get_range(_PROBE, start=0, length=1)

    def _delete(self, name: str) -> None:
        try:
            self._client.delete(name)
        except Exception as error:
            if not _has_code(error, "NoSuchKey"):
                raise

    def _try(self, action: Callable[[], T]) -> T:
        from obstore.exceptions import BaseError

        started = time.monotonic()
        if started < self._silent_until:
            raise BucketUnavailable(self._silence)
        if self._before_waiting:
            self._before_waiting()
        try:
            return action()
        except (BaseError, OSError) as error:
            reason = " ".join(str(error).partition("\n\nDebug source")[0].split())
            failure = f"The object store at {self.url} failed: {reason}"
            if time.monotonic() > started + _SLOW_FAILURE_S:
                self._silence, self._silent_until = failure, time.monotonic() + _SILENCE_S
            raise BucketUnavailable(failure) from None


def _has_code(error: Exception, code: str) -> bool:
    """The client gives the store's own code only within its message."""
    return f"<Code>{code}</Code>" in str(error)


def _is_denial(error: Exception) -> bool:
    """A key that is unknown, expired or badly signed has another code. An object that cannot be decrypted is there."""
    return _has_code(error, "AccessDenied") and "kms:" not in str(error)
