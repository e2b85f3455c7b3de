"""A job's row: accepting, finding, listing and ending it."""

import hashlib
import json
import unicodedata
import uuid
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

from sqlalchemy import Connection, and_, bindparam, delete, func, insert, or_, select, update
from sqlalchemy.exc import IntegrityError

import withstand
from withstand.errors import InputError
from withstand.messages import Message
from withstand_jobs import audit, tables, usage
from withstand_jobs.audit import Actor
from withstand_jobs.database import Database, Now

STATUSES = ("accepted", "running", "successful", "failed", "dismissed")
OPEN = ("accepted", "running")
PLAN, MERGE = -1, -2  # step numbers; chunks count from 0
FIRST_PUBLISH_DELAY_S = 2.0
SUBSCRIBER_EVENTS = {"inProgressUri": "running", "successUri": "successful", "failedUri": "failed"}

_jobs, _requests = tables.jobs.c, tables.requests.c
_NO_CHUNKS = {"chunks_total": 0, "chunks_released": 0, "chunks_done": 0}


class Conflict(Exception):
    """The request is sound, but clashes with what is stored."""


class QueueFull(Exception):
    """The owner has as many open jobs as it may."""


@dataclass(frozen=True)
class Job:
    """A job as a poll sees it. Times are seconds since 1970."""

    id: str
    owner: str
    process_id: str
    status: str
    progress: int
    message: str
    created: float
    started: float | None
    finished: float | None
    updated: float
    errors: str | None  # JSON: where the data was at fault, if it was
    title: str | None


@dataclass(frozen=True)
class Request:
    body: dict[str, Any]  # the execute body as posted
    base_url: str


@dataclass(frozen=True)
class JobFilter:
    process_ids: Sequence[str] = ()
    statuses: Sequence[str] = ()
    created_from: float | None = None
    created_to: float | None = None
    min_duration_s: float | None = None
    max_duration_s: float | None = None
    words: str = ""  # that the title holds, in any case
    after: tuple[float, str] | None = None  # the last job of the page before: its creation time and id


_JOB_COLUMNS = [_jobs[field.name] for field in fields(Job)]
_BY_ID = select(*_JOB_COLUMNS).where(_jobs.id == bindparam("id"))


def find_job(database: Database, job_id: str) -> Job | None:
    row = database.first_row(_BY_ID, job_id)
    return None if row is None else Job(*row)


def find_request(database: Database, job_id: str) -> Request | None:
    with database.reading() as connection:
        row = connection.execute(select(tables.requests).where(tables.requests.c.job_id == job_id)).first()
    return None if row is None else Request(json.loads(row.body), row.base_url)


def find_repeat(database: Database, owner: str, key: str, process_id: str, body: dict[str, Any]) -> Job | None:
    """The job that was already accepted under this idempotency key, if any."""
    query = select(*_JOB_COLUMNS, _requests.body, _requests.deleted_sha256).join(tables.requests)
    with database.reading() as connection:
        row = connection.execute(query.where(_jobs.owner == owner, _jobs.idempotency_key == key)).first()
    if row is None:
        return None
    is_same = row.deleted_sha256 == _digest(body) if row.deleted_sha256 else json.loads(row.body) == body
    if row.process_id != process_id or not is_same:
        raise Conflict(f"This Idempotency-Key was used for job {row.id}, with a different request.")
    return Job(*row[:-2])


def _digest(body: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(body, sort_keys=True).encode()).hexdigest()


def accept(
    database: Database,
    owner: str,
    process_id: str,
    request: Request,
    *,
    title: str | None = None,
    used_ids: Sequence[str] = (),
    idempotency_key: str | None = None,
    most_open: int = 1000,
    quota_mb: float = 0,
    by: Actor | None = None,
) -> Job:
    """Commit a job with its first step. From here on it cannot be lost."""
    job_id, body = str(uuid.uuid4()), json.dumps(request.body)
    row = {"id": job_id, "owner": owner, "process_id": process_id, "idempotency_key": idempotency_key}
    row |= {"title": title, "folded_title": title and _folded(title)}
    row_state = {"status": "accepted", "progress": 0, "message": "Waiting for a worker"}
    counts = {**_NO_CHUNKS, "stored_bytes": len(body)}
    try:
        with database.writing() as connection:
            open_jobs = select(func.count()).where(_jobs.status.in_(OPEN), _jobs.owner == owner)
            if connection.execute(open_jobs).scalar_one() >= most_open:
                raise QueueFull(
                    f"{most_open:,} of your jobs are still open, which is the limit. Wait, or dismiss some."
                )
            added = insert(tables.jobs).values(**row, **row_state, **counts, created=Now(), updated=Now())
            job = Job(*connection.execute(added.returning(*_JOB_COLUMNS)).one())
            stored = {"job_id": job_id, "body": body, "base_url": request.base_url}
            connection.execute(insert(tables.requests), stored)
            _hold(connection, job_id, set(used_ids))
            for name, url in request.body.get("subscriber", {}).items():
                callback = {"job_id": job_id, "event": SUBSCRIBER_EVENTS[name], "url": url, "attempts": 0}
                connection.execute(insert(tables.callbacks), callback)
            add_step(connection, job_id, PLAN)
            audit.record(connection, "job.posted", job_id, owner, by, process=process_id)
            usage.charge(connection, owner, len(body), quota_mb)
    except IntegrityError:
        # A twin request with the same key got there first.
        twin = find_repeat(database, owner, idempotency_key, process_id, request.body) if idempotency_key else None
        if twin is None:
            raise
        return twin
    return job


def _hold(connection: Connection, job_id: str, used_ids: set[str]) -> None:
    """Lock what the job reads until its claim on it is committed: a deletion may have come since validation."""
    if not used_ids:
        return
    files = select(tables.datasets.c.id).where(tables.datasets.c.id.in_(used_ids))
    results = select(_jobs.id).where(_jobs.id.in_(used_ids), _jobs.status == "successful")
    present = {found for query in (files, results) for found in connection.scalars(query.with_for_update(read=True))}
    if present != used_ids:
        raise InputError(
            Message("link.just-deleted", "{used_id} has just been deleted.", used_id=min(used_ids - present))
        )
    connection.execute(insert(tables.uses), [{"job_id": job_id, "used_id": used} for used in used_ids])


def refuse_if_in_use(connection: Connection, used_id: str) -> None:
    users = select(_jobs.id).join(tables.uses).where(tables.uses.c.used_id == used_id, _jobs.status.in_(OPEN))
    user = connection.scalar(users.limit(1))
    if user:
        raise Conflict(f"Job {user} still needs this. Let it finish, or dismiss it first.")


def published_from(connection: Connection, used_id: str) -> list[str]:
    """The versions, as `name/version`, that were made from this job or dataset, directly or through other jobs."""
    uses, values = tables.uses.c, tables.design_values.c
    users = select(uses.job_id).where(uses.used_id == used_id).cte(recursive=True)
    users = users.union(select(uses.job_id).where(uses.used_id == users.c.job_id))
    rests_on_it = (values.job_id == used_id) | values.job_id.in_(select(users.c.job_id))
    versions = select(values.name, values.version).where(rests_on_it).order_by(values.name, values.version)
    return [f"{name}/{version}" for name, version in connection.execute(versions)]


def add_step(connection: Connection, job_id: str, number: int) -> None:
    timing = {"released": Now(), "publish_at": Now() + FIRST_PUBLISH_DELAY_S, "publish_delay_s": FIRST_PUBLISH_DELAY_S}
    step = {"job_id": job_id, "number": number, "version": withstand.__version__, "attempt": 0}
    connection.execute(insert(tables.steps).values(**step, **timing))


def list_jobs(database: Database, owner: str | None, wanted: JobFilter, limit: int) -> list[Job]:
    """Newest first. With no `owner`, everyone's."""
    duration = func.coalesce(_jobs.finished, Now()) - _jobs.started
    query = select(*_JOB_COLUMNS)
    if owner is not None:
        query = query.where(_jobs.owner == owner)
    if wanted.process_ids:
        query = query.where(_jobs.process_id.in_(wanted.process_ids))
    if wanted.statuses:
        query = query.where(_jobs.status.in_(wanted.statuses))
    if wanted.created_from is not None:
        query = query.where(_jobs.created >= wanted.created_from)
    if wanted.created_to is not None:
        query = query.where(_jobs.created <= wanted.created_to)
    if wanted.min_duration_s is not None:
        query = query.where(duration >= wanted.min_duration_s)
    if wanted.max_duration_s is not None:
        query = query.where(duration <= wanted.max_duration_s)
    if wanted.words:
        query = query.where(_jobs.folded_title.contains(_folded(wanted.words), autoescape=True))
    if wanted.after:
        created, job_id = wanted.after
        query = query.where(or_(_jobs.created < created, and_(_jobs.created == created, _jobs.id < job_id)))
    with database.reading() as connection:
        rows = connection.execute(query.order_by(_jobs.created.desc(), _jobs.id.desc()).limit(limit))
        return [Job(*row) for row in rows]


def _folded(words: str) -> str:
    return unicodedata.normalize("NFKC", words).casefold()


def dismiss(database: Database, job_id: str, by: Actor | None = None) -> None:
    """Stop the job, and delete all of it but its status. Its workers notice at their next heartbeat."""
    with database.writing() as connection:
        job = lock_job(connection, job_id)
        if job is None or job.status == "dismissed":
            return
        refuse_if_in_use(connection, job_id)
        published = published_from(connection, job_id)
        end_job(connection, job_id, "dismissed", "Dismissed", stored_bytes=0, errors=None)
        for table in (tables.drafts, tables.parts, tables.output_pages, tables.outputs, tables.uses, tables.callbacks):
            connection.execute(delete(table).where(table.c.job_id == job_id))
        is_its = _requests.job_id == job_id
        body = connection.scalar(select(_requests.body).where(is_its)) if job.idempotency_key else None
        digest = body and _digest(json.loads(body))
        connection.execute(update(tables.requests).where(is_its).values(body="{}", deleted_sha256=digest))
        audit.record(connection, "job.deleted", job_id, job.owner, by, process=job.process_id, behind=published)


def stop(database: Database, job_id: str, message: str) -> bool:
    """Fail the job if it is open. Unlike a dismissal, this tells its subscriber and keeps its request."""
    with database.writing() as connection:
        job = lock_job(connection, job_id)
        if job is None or job.status not in OPEN:
            return False
        fail_job(connection, job_id, message)
        audit.record(connection, "job.stopped", job_id, job.owner, None, message=storable(message))
        return True


def lock_job(connection: Connection, job_id: str) -> Any:
    """Whatever changes a job's steps locks its row first, so that transactions cannot deadlock."""
    return connection.execute(select(tables.jobs).where(_jobs.id == job_id).with_for_update(key_share=True)).first()


def end_job(connection: Connection, job_id: str, status: str, message: str, **values: Any) -> None:
    """With the job locked. Removing its steps voids every lease on them."""
    times = {"finished": func.coalesce(_jobs.finished, Now()), "updated": Now()}
    connection.execute(
        update(tables.jobs).where(_jobs.id == job_id).values(status=status, message=message, **times, **values)
    )
    connection.execute(delete(tables.steps).where(tables.steps.c.job_id == job_id))
    announce(connection, job_id, status)


def fail_job(connection: Connection, job_id: str, message: str, errors: list[Any] | None = None) -> None:
    """With the job locked. `errors` is given where the fault lies in the user's data."""
    drop_work(connection, job_id)
    end_job(connection, job_id, "failed", storable(message), errors=None if errors is None else json.dumps(errors))


def start_again(connection: Connection, job_id: str, message: str, **values: Any) -> None:
    """With the job locked: drop all that was computed, which voids every lease, and release this version's plan.

    The job stays `running`, and keeps its progress, so that a poll never goes back and no callback is sent twice.
    """
    connection.execute(delete(tables.steps).where(tables.steps.c.job_id == job_id))
    drop_work(connection, job_id)
    changes = {**_NO_CHUNKS, "message": message, "updated": Now(), **values}
    connection.execute(update(tables.jobs).where(_jobs.id == job_id).values(changes))
    add_step(connection, job_id, PLAN)


def drop_work(connection: Connection, job_id: str) -> None:
    """With the job locked: delete what its steps have stored so far."""
    for table in (tables.drafts, tables.parts):
        connection.execute(delete(table).where(table.c.job_id == job_id))
    request_bytes = select(func.length(_requests.body)).where(_requests.job_id == job_id).scalar_subquery()
    connection.execute(update(tables.jobs).where(_jobs.id == job_id).values(stored_bytes=request_bytes))


def announce(connection: Connection, job_id: str, event: str) -> None:
    """Make the subscriber's callback due, in the transaction that makes it true."""
    callback = tables.callbacks.c
    connection.execute(
        update(tables.callbacks).where(callback.job_id == job_id, callback.event == event).values(due=Now())
    )


def storable(text: str) -> str:
    """Text that may quote a file: PostgreSQL takes no NUL, and UTF-8 no lone surrogate."""
    return text[:4000].replace("\0", "\ufffd").encode(errors="replace").decode()
