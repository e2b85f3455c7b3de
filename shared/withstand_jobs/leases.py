"""How a worker takes a step, keeps it and finishes it. Every write holds for one attempt only."""

import uuid
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Connection, Table, and_, case, delete, func, select, update
from sqlalchemy.exc import OperationalError

import withstand
from withstand_jobs import objects, scheduling, tables, usage, versions
from withstand_jobs.database import Database, Now, require_disk_room
from withstand_jobs.jobs import (
    MERGE,
    OPEN,
    PLAN,
    add_step,
    announce,
    drop_work,
    end_job,
    fail_job,
    lock_job,
    start_again,
)
from withstand_jobs.objects import Content
from withstand_jobs.results import EncodedOutput, place_outputs, write_outputs

# Each claim releases one more chunk, so a job never has more than this many waiting. A small job therefore waits
# behind two chunks of a long one, and any number of workers is kept fed.
WAITING_CHUNKS = 2
PLANNED_PERCENT, COMPUTED_PERCENT = 5, 90
_LOCK_WAIT, _LOCK_TIMED_OUT = "1s", "55P03"
_HANDED_BACK_S = 5.0
_STARTING_AGAIN = "Starting again after an interruption"

_jobs, _steps = tables.jobs.c, tables.steps.c

Due = list[tuple[str, int]]  # steps that have just been released: job id and step number


@dataclass(frozen=True)
class Lease:
    job_id: str
    number: int
    attempt: int
    process_id: str
    id: str  # unlike the attempt, it cannot recur when the job starts again

    @property
    def still_held(self) -> ColumnElement[bool]:
        step = and_(_steps.job_id == self.job_id, _steps.number == self.number)
        return and_(step, _steps.lease_id == self.id, _steps.lease_until.is_not(None))


@dataclass(frozen=True)
class Keeping:
    """How a job's steps store what they make."""

    keeps_chunks: bool = False  # its plan and chunks outlive it; otherwise they are drafts
    quota_mb: float = 0

    @property
    def table(self) -> Table:
        return tables.parts if self.keeps_chunks else tables.drafts


_AS_DRAFTS = Keeping()


def claim_next(database: Database, worker: str, lease_s: float) -> tuple[Lease | None, Due]:
    """Claim the step whose turn it is. With no lease, what is due is a step that another worker must be woken for."""
    passed_versions: list[str] = []
    passed_jobs: list[str] = []
    left: Due = []
    while True:
        step = None
        try:
            with database.writing() as connection:
                if not database.is_sqlite:
                    # A job that a stalled machine has locked must not keep a worker from the others.
                    connection.execute(select(func.set_config("lock_timeout", _LOCK_WAIT, True)))
                step = scheduling.choose(connection, passed_versions, passed_jobs)
                if step is None:
                    return None, left
                require_disk_room(connection)  # a job waits rather than fail for want of room
                lease, due = _claim(connection, step.job_id, step.number, worker, lease_s)
        except OperationalError as error:
            if step is None or getattr(error.orig, "sqlstate", None) != _LOCK_TIMED_OUT:
                raise
            passed_jobs.append(step.job_id)
            left = [(step.job_id, step.number)]
            continue
        if lease:
            return lease, due
        if due and step.version:
            passed_versions.append(step.version)
            left = due


def claim(database: Database, job_id: str, number: int, worker: str, lease_s: float) -> tuple[Lease | None, Due]:
    """No lease if the step is taken, done or dismissed.

    Another version's step either comes back as due, for a newer worker, or starts its job again: the lease is then
    on the plan.
    """
    with database.writing() as connection:
        return _claim(connection, job_id, number, worker, lease_s)


def _claim(connection: Connection, job_id: str, number: int, worker: str, lease_s: float) -> tuple[Lease | None, Due]:
    job = lock_job(connection, job_id)
    waiting = select(_steps.version, _steps.lease_id, (Now() - _steps.released).label("waited_s")).where(
        _steps.job_id == job_id, _steps.number == number, _steps.lease_until.is_(None)
    )
    step = connection.execute(waiting).first()
    if step is None:
        return None, []
    if step.version != withstand.__version__:
        if versions.must_yield(connection, job, step, lease_s):
            return None, [(job_id, number)]
        versions.take_over(connection, job, step.version)
        number = PLAN
    versions.note_presence(connection)
    lease_id = uuid.uuid4().hex
    attempt = connection.execute(
        update(tables.steps)
        .where(_steps.job_id == job_id, _steps.number == number)
        .values(claims=_steps.claims + 1, lease_id=lease_id, lease_until=Now() + lease_s, worker=worker)
        .returning(_steps.claims)
    ).scalar_one()
    if job.status == "accepted":
        _update_job(connection, job_id, status="running", started=Now(), message="Preparing")
        announce(connection, job_id, "running")
    due = []
    if number >= 0 and step.lease_id is None and job.chunks_released < job.chunks_total:
        add_step(connection, job_id, job.chunks_released)
        _update_job(connection, job_id, chunks_released=job.chunks_released + 1)
        due.append((job_id, job.chunks_released))
    scheduling.note_turn(connection, job.owner)
    return Lease(job_id, number, attempt, job.process_id, lease_id), due


def renew(database: Database, lease: Lease, lease_s: float, percent: int | None, message: str | None) -> bool:
    """Extend the lease and record progress. False means that the work is no longer wanted from this worker."""
    with database.writing() as connection:
        lock_job(connection, lease.job_id)
        if not connection.execute(
            update(tables.steps).where(lease.still_held).values(lease_until=Now() + lease_s)
        ).rowcount:
            return False
        versions.note_presence(connection)
        if percent is not None:
            _update_job(connection, lease.job_id, progress=_at_least(percent), message=message or _jobs.message)
        return True


def finish_plan(
    database: Database, lease: Lease, plan: bytes, chunks: int, message: str, keeping: Keeping = _AS_DRAFTS
) -> Due:
    """Also ends a merge that extended the plan: the new plan replaces the old, and `chunks` counts those done."""

    def write(connection: Connection, job: Any) -> Due:
        size = 0
        if lease.number == MERGE:
            parts = keeping.table.c
            old_plan = delete(keeping.table).where(parts.job_id == lease.job_id, parts.step == PLAN)
            old_size = connection.execute(old_plan.returning(func.length(parts.data))).scalar()
            if old_size is None:  # the drafts were lost meanwhile, and a new plan would hide that
                start_again(connection, lease.job_id, _STARTING_AGAIN)
                return [(lease.job_id, PLAN)]
            size -= old_size
        # Never in the bucket: every step reads it.
        size += _write_parts(connection, keeping.table, lease.job_id, PLAN, {"plan": Content(plan)})
        first = range(job.chunks_done, min(chunks, job.chunks_done + WAITING_CHUNKS))
        counts = {"chunks_total": chunks, "chunks_released": first.stop}
        _update_job(connection, lease.job_id, **counts, progress=_at_least(PLANNED_PERCENT), message=message)
        for number in first:
            add_step(connection, lease.job_id, number)
        _charge(connection, job, size, keeping)
        return [(lease.job_id, number) for number in first]

    return _finish(database, lease, write)


def finish_chunk(
    database: Database, lease: Lease, parts: Mapping[str, bytes], message: str, keeping: Keeping = _AS_DRAFTS
) -> Due:
    placed = _placed(database, parts)

    def write(connection: Connection, job: Any) -> Due:
        size = _write_parts(connection, keeping.table, lease.job_id, lease.number, placed)
        done, total = job.chunks_done + 1, job.chunks_total
        percent = PLANNED_PERCENT + (COMPUTED_PERCENT - PLANNED_PERCENT) * done // total
        said = f"{message}: {done:,} of {total:,} parts done" if done < total else "Putting the results together"
        _update_job(connection, lease.job_id, chunks_done=done, progress=_at_least(percent), message=said)
        if done == total:
            add_step(connection, lease.job_id, MERGE)
        _charge(connection, job, size, keeping)
        return [(lease.job_id, MERGE)] if done == total else []

    return _finish(database, lease, write)


def finish_job(
    database: Database,
    lease: Lease,
    outputs: Sequence[EncodedOutput],
    stored: Mapping[str, bytes],
    keeping: Keeping = _AS_DRAFTS,
) -> None:
    """The outputs and the status `successful` appear together, or not at all."""
    pages, placed = place_outputs(database, outputs), _placed(database, stored)

    def write(connection: Connection, job: Any) -> Due:
        if not keeping.keeps_chunks:
            drop_work(connection, lease.job_id)
        size = _write_parts(connection, tables.parts, lease.job_id, MERGE, placed)
        size += write_outputs(connection, lease.job_id, outputs, pages)
        end_job(connection, lease.job_id, "successful", "Finished", progress=100)
        _charge(connection, job, size, keeping)
        return []

    _finish(database, lease, write)


def fail(database: Database, lease: Lease, message: str, errors: list[Any] | None = None) -> None:
    def write(connection: Connection, _: Any) -> Due:
        fail_job(connection, lease.job_id, message, errors)
        return []

    _finish(database, lease, write)


def restart(database: Database, lease: Lease) -> Due:
    """For a job whose drafts are gone, as after a crash of the database or a restore."""

    def write(connection: Connection, _: Any) -> Due:
        start_again(connection, lease.job_id, _STARTING_AGAIN)
        return [(lease.job_id, PLAN)]

    return _finish(database, lease, write)


def restart_or_fail(database: Database, lease: Lease, loss: str, most_restarts: int) -> Due:
    """For a job whose drafts the bucket lacks. A restored dump does that once; a wrong prefix would for ever."""

    def write(connection: Connection, job: Any) -> Due:
        if job.restarts >= most_restarts:
            fail_job(connection, lease.job_id, loss)
            return []
        start_again(connection, lease.job_id, _STARTING_AGAIN, restarts=job.restarts + 1)
        return [(lease.job_id, PLAN)]

    return _finish(database, lease, write)


def hand_back(database: Database, lease: Lease, message: str) -> None:
    """Let the step be claimed again in a while, at no cost in attempts: the fault is not the job's."""
    later = Now() + _HANDED_BACK_S
    waiting = {"lease_until": None, "worker": None, "claims": _steps.claims - 1, "released": later, "publish_at": later}
    with database.writing() as connection:
        lock_job(connection, lease.job_id)
        if connection.execute(update(tables.steps).where(lease.still_held).values(waiting)).rowcount:
            _update_job(connection, lease.job_id, message=message)


def _finish(database: Database, lease: Lease, write: Callable[[Connection, Any], Due]) -> Due:
    """Only one attempt can delete a step's row, so a step finishes once however often it ran."""
    with database.writing() as connection:
        job = lock_job(connection, lease.job_id)
        if not connection.execute(delete(tables.steps).where(lease.still_held)).rowcount:
            return []
        return write(connection, job)


def _placed(database: Database, parts: Mapping[str, bytes]) -> dict[str, Content]:
    return dict(zip(parts, objects.place(database, list(parts.values())), strict=True))


def _write_parts(connection: Connection, table: Table, job_id: str, step: int, parts: Mapping[str, Content]) -> int:
    rows = [({"job_id": job_id, "step": step, "name": name}, content) for name, content in parts.items()]
    return objects.write(connection, table, rows)


def _charge(connection: Connection, job: Any, size_bytes: int, keeping: Keeping) -> None:
    grown = update(tables.jobs).where(_jobs.id == job.id).values(stored_bytes=_jobs.stored_bytes + size_bytes)
    connection.execute(grown)
    usage.charge(connection, job.owner, size_bytes, keeping.quota_mb)


def _update_job(connection: Connection, job_id: str, **values: Any) -> None:
    connection.execute(
        update(tables.jobs).where(_jobs.id == job_id, _jobs.status.in_(OPEN)).values(updated=Now(), **values)
    )


def _at_least(percent: int) -> ColumnElement[int]:
    """Progress never falls, though a step may start again."""
    return case((_jobs.progress > percent, _jobs.progress), else_=percent)
