"""Tells subscribers about their jobs: signed, at least once, and only at hosts that the operator lists."""

import json
import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass

import requests
from sqlalchemy import select, update

from withstand_jobs import tables
from withstand_jobs.database import Database, Now
from withstand_jobs.documents import failure_document, results_document, status_document
from withstand_jobs.jobs import Job, Request, find_job, find_request
from withstand_jobs.results import Gone, Results
from withstand_jobs.signing import Signer

MOST_ATTEMPTS = 36  # about a day: the wait doubles from 2 s up to an hour
_TIMEOUT_S = 5.0
_CLAIM_S = 20.0  # if the sender dies, the callback falls due again after this
_INLINE_ROWS = 1000
# Deliberately narrow, with no user name, backslash or white space, so that every parser finds the same host.
_URL = re.compile(r"(https?)://([a-z0-9._-]+|\[[0-9a-f:]+\])(?::(\d{1,5}))?([/?][!-\[\]-~]*)?", re.I | re.A)

_callbacks = tables.callbacks.c
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Callback:
    job_id: str
    event: str
    url: str
    attempts: int


def refusal(url: str, listed_hosts: Sequence[str]) -> str | None:
    """Why a callback may not go to `url`. A listed `host` allows any port; `host:port` that one alone."""
    found = _URL.fullmatch(url)
    if found is None or int(found[3] or 0) > 65535:
        return "Must be a plain http or https URL, with no user name or password."
    host, port = found[2].lower(), int(found[3] or (443 if found[1].lower() == "https" else 80))
    if host not in listed_hosts and f"{host}:{port}" not in listed_hosts:
        return f"The operator has not listed {host}:{port} for callbacks. Poll the job, or ask for it to be listed."
    return None


def take_due(database: Database, most: int) -> list[Callback]:
    due = select(_callbacks.job_id, _callbacks.event, _callbacks.url, _callbacks.attempts + 1)
    due = due.where(_callbacks.due <= Now()).order_by(_callbacks.due).limit(most)
    with database.reading() as connection:
        if connection.execute(due).first() is None:
            return []
    with database.writing() as connection:
        taken = [Callback(*row) for row in connection.execute(due.with_for_update(skip_locked=True))]
        for callback in taken:
            row = update(tables.callbacks).where(
                _callbacks.job_id == callback.job_id, _callbacks.event == callback.event
            )
            connection.execute(row.values(due=Now() + _CLAIM_S, attempts=callback.attempts))
    return taken


def deliver(database: Database, signer: Signer, callback: Callback, listed_hosts: Sequence[str]) -> None:
    job, request = find_job(database, callback.job_id), find_request(database, callback.job_id)
    if job is None or request is None:
        return
    try:
        # The list is read again, since the operator may have shortened it since the job was accepted.
        fault = refusal(callback.url, listed_hosts) or _post(
            callback, job, signer, _body(database, callback, job, request)
        )
    except Gone:
        return
    again = fault is not None and callback.attempts < MOST_ATTEMPTS
    outcome = "delivered" if fault is None else fault if again else f"given up: {fault}"
    row = update(tables.callbacks).where(_callbacks.job_id == job.id, _callbacks.event == callback.event)
    with database.writing() as connection:
        connection.execute(
            row.values(due=Now() + min(2.0**callback.attempts, 3600) if again else None, outcome=outcome)
        )
    about = {"job_id": job.id, "event": callback.event, "attempt": callback.attempts, "outcome": outcome}
    _log.log(logging.INFO if fault is None else logging.WARNING, "callback", extra=about)


def _body(database: Database, callback: Callback, job: Job, request: Request) -> bytes:
    if callback.event == "successful":
        wanted = request.body.get("outputs", {})
        return b"".join(results_document(Results(database, job.id), wanted, request.base_url, inline_rows=_INLINE_ROWS))
    document = failure_document(job) if callback.event == "failed" else status_document(job, request.base_url)
    return json.dumps(document).encode()


def _post(callback: Callback, job: Job, signer: Signer, body: bytes) -> str | None:
    """What went wrong, if anything. A redirect is a failure, and the answer's body is never read."""
    headers = signer.callback_headers(job.owner, f"{job.id}_{callback.event}", body)
    headers |= {"Content-Type": "application/json", "Withstand-Job": job.id, "Withstand-Event": callback.event}
    prepared = requests.Request("POST", callback.url, headers, data=body)
    # An adapter alone knows no redirects, proxies or .netrc.
    adapter = requests.adapters.HTTPAdapter()
    try:
        with adapter.send(prepared.prepare(), stream=True, timeout=_TIMEOUT_S) as response:
            return None if 200 <= response.status_code < 300 else f"HTTP {response.status_code}"
    except (requests.RequestException, ValueError) as error:
        return type(error).__name__
    finally:
        adapter.close()
