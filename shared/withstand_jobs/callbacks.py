"""Tells subscribers about their jobs: signed, at least once, and only at hosts that the operator lists."""

import json
import logging
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from sqlalchemy import func, select, update

from withstand.messages import Message
from withstand_jobs import tables
from withstand_jobs.database import Database, Now
from withstand_jobs.documents import failure_document, results_document, status_document
from withstand_jobs.jobs import Job, Request, find_job, find_request
from withstand_jobs.outbound import Unanswered, exchange
from withstand_jobs.results import Gone, Results
from withstand_jobs.settings import Settings
from withstand_jobs.signing import Signer

MOST_ATTEMPTS = 36  # about a day: the wait doubles from 2 s up to an hour
_SLACK_S = 10.0  # if the sender dies, the callback falls due again this long after the send's deadline
_INLINE_ROWS = 1000
# Deliberately narrow, with no user name, backslash or white space, so that every parser finds the same host.
_URL = re.compile(r"(https?)://([a-z0-9._-]+|\[[0-9a-f:]+\])(?::(\d{1,5}))?([/?][!-\[\]-~]*)?", re.I | re.A)

_callbacks = tables.callbacks.c
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Callback:
    job_id: str
    owner: str
    event: str
    url: str
    attempts: int


def refusal(url: str, listed_hosts: Sequence[str]) -> str | None:
    """Why a callback may not go to `url`. A listed `host` allows any port; `host:port` that one alone."""
    found = _URL.fullmatch(url)
    if found is None or int(found[3] or 0) > 65535:
        return Message("callback.not-plain-url", "Must be a plain http or https URL, with no user name or password.")
    host, port = found[2].lower(), int(found[3] or (443 if found[1].lower() == "https" else 80))
    if host not in listed_hosts and f"{host}:{port}" not in listed_hosts:
        return Message(
            "callback.unlisted-host",
            "The operator has not listed {host}:{port} for callbacks. Poll the job, or ask for it to be listed.",
            host=host,
            port=port,
        )
    return None


def next_due(database: Database, busy: Mapping[str, int], share: int) -> list[Callback]:
    """What may be sent while each owner has `busy` sends under way, and at most `share`. The least served first."""
    owner = tables.jobs.c.owner
    place = func.row_number().over(partition_by=owner, order_by=_callbacks.due).label("place")
    due = select(owner, tables.callbacks, place).join_from(tables.callbacks, tables.jobs)
    ranked = due.where(_callbacks.due <= Now()).subquery()
    with database.reading() as connection:
        rows = connection.execute(select(ranked).where(ranked.c.place <= share).order_by(ranked.c.due)).all()
    turns = sorted(((busy.get(row.owner, 0) + row.place, row) for row in rows), key=lambda pair: pair[0])
    return [Callback(row.job_id, row.owner, row.event, row.url, row.attempts) for turn, row in turns if turn <= share]


def claim(database: Database, callback: Callback, deadline_s: float) -> Callback | None:
    """Counts the attempt. None if another sweeper was first."""
    row = update(tables.callbacks).where(_callbacks.job_id == callback.job_id, _callbacks.event == callback.event)
    row = row.where(_callbacks.due <= Now()).values(due=Now() + deadline_s + _SLACK_S, attempts=_callbacks.attempts + 1)
    with database.writing() as connection:
        attempts = connection.scalar(row.returning(_callbacks.attempts))
    return None if attempts is None else replace(callback, attempts=attempts)


def deliver(database: Database, signer: Signer, callback: Callback, settings: Settings) -> None:
    job, request = find_job(database, callback.job_id), find_request(database, callback.job_id)
    if job is None or request is None:
        return
    try:
        # The list is read again, since the operator may have shortened it since the job was accepted.
        fault = refusal(callback.url, settings.callback_hosts) or _post(
            callback, job, signer, _body(database, callback, job, request), settings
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


def _post(callback: Callback, job: Job, signer: Signer, body: bytes, settings: Settings) -> str | None:
    """What went wrong, if anything. A redirect is a failure, and the answer's body is never read."""
    headers = signer.callback_headers(job.owner, f"{job.id}_{callback.event}", body)
    headers |= {"Content-Type": "application/json", "Withstand-Job": job.id, "Withstand-Event": callback.event}
    try:
        status, _ = exchange(
            callback.url, body=body, headers=headers, deadline_s=settings.callback_deadline_s, ca_file=settings.ca_file
        )
    except Unanswered as error:
        return str(error)
    return None if 200 <= status < 300 else f"HTTP {status}"
