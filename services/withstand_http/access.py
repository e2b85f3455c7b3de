"""Who is calling, what they may see, and how often they may ask."""

import ipaddress
import math
import re
import threading
import time
from dataclasses import dataclass
from functools import lru_cache

from flask import current_app, request
from werkzeug.wrappers import Request

from withstand_http.problems import Problem
from withstand_http.service import Service
from withstand_jobs.jobs import Job, find_job
from withstand_jobs.keys import CACHE_S, NO_OWNER, Key, digest, list_keys

ID = re.compile(r"[0-9a-f-]{36}")
_MARK_LENGTH = 8


@dataclass(frozen=True)
class Caller:
    owner: str
    key_mark: str = ""
    may_publish: bool = False
    link_query: str = ""  # `?token=...` where the caller came by a signed link, to pass on in links


class Gate:
    """One for each app. Rates are counted in each process, so that they hold while Redis is down."""

    def __init__(self, served: Service) -> None:
        self._service = served
        self._keys: dict[str, Key] = {}
        self._keys_until = 0.0
        self._allowances: dict[str, tuple[float, float]] = {}
        self._lock = threading.Lock()

    def caller(self, asked: Request, job_id: str | None = None) -> Caller:
        """By key; or by signed link, if `job_id` is given; or by none on an embedded server that has no keys."""
        environ, keys = asked.environ, self._current_keys()
        is_open = self._service.settings.embedded and not keys
        if job_id is not None and asked.query_string and "token" in asked.args:
            return self._link_holder(asked.args["token"], job_id, is_open)
        if is_open and is_loopback(asked.remote_addr or ""):
            return Caller(NO_OWNER, may_publish=True)
        scheme, _, bearer = environ.get("HTTP_AUTHORIZATION", "").partition(" ")
        secret = bearer.strip() if scheme.lower() == "bearer" else environ.get("HTTP_X_API_KEY", "")
        if not secret:
            raise _unauthorised(
                "Send an API key, as `Authorization: Bearer KEY`. The operator makes one with `withstand keys`."
            )
        key = keys.get(digest(secret))
        if key is None or key.revoked is not None:
            raise _unauthorised("This API key is unknown or has been revoked.")
        self.count(key.id)
        return Caller(key.id, key.sha256[:_MARK_LENGTH], key.may_publish)

    def job(self, asked: Request, job_id: str, *, by_link: bool) -> tuple[Caller, Job]:
        """Another owner's job is answered exactly as one that does not exist."""
        who = self.caller(asked, job_id if by_link else None)
        job = find_job(self._service.database, job_id) if ID.fullmatch(job_id) else None
        if job is None or job.owner != who.owner:
            raise Problem(404, "no-such-job", "There is no such job.")
        return who, job

    def count(self, name: str) -> None:
        """A token bucket that holds a minute's requests."""
        per_minute = self._service.settings.requests_per_minute
        with self._lock:
            now = time.monotonic()
            left, then = self._allowances.get(name, (per_minute, now))
            left = min(per_minute, left + (now - then) * per_minute / 60)
            self._allowances[name] = (left - 1 if left >= 1 else left, now)
        if left < 1:
            wait = {"Retry-After": str(math.ceil((1 - left) * 60 / per_minute))}
            raise Problem(429, "too-many-requests", f"The limit is {per_minute:,} requests a minute.", headers=wait)

    def _link_holder(self, token: str, job_id: str, is_open: bool) -> Caller:
        grant = self._service.signer.grant(token)
        if grant is not None and grant.job_id == job_id:
            marks = {(key.id, key.sha256[:_MARK_LENGTH]) for key in self._keys.values() if key.revoked is None}
            if is_open or (grant.owner, grant.key_mark) in marks:
                self.count(f"links of {grant.owner}")  # apart, so that visitors cannot use up the portal's own
                return Caller(grant.owner, link_query=f"?token={token}")
        raise Problem(
            403, "bad-link", "This link has expired, has been withdrawn or is not for this job. Ask for a new one."
        )

    def _current_keys(self) -> dict[str, Key]:
        now = time.monotonic()
        if now >= self._keys_until:
            self._keys = {key.sha256: key for key in list_keys(self._service.database)}
            self._keys_until = now + CACHE_S
        return self._keys


def gate() -> Gate:
    return current_app.extensions["withstand.gate"]


def caller() -> Caller:
    return gate().caller(request)


def callers_job(job_id: str, *, by_link: bool = False) -> tuple[Caller, Job]:
    return gate().job(request, job_id, by_link=by_link)


@lru_cache(maxsize=256)
def is_loopback(address: str) -> bool:
    try:
        return ipaddress.ip_address(address.removeprefix("::ffff:")).is_loopback
    except ValueError:
        return address == "localhost"


def _unauthorised(detail: str) -> Problem:
    return Problem(401, "unauthorised", detail, headers={"WWW-Authenticate": "Bearer"})
