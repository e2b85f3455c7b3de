"""What each owner stores, and the quota on it.

Adding up an owner's jobs at every write would be slow. So writes raise a running charge and deletions leave it alone:
it is never too low, and is counted afresh only when it passes the quota.
"""

from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Connection, case, func, select, union, update

from withstand.errors import LimitError
from withstand.messages import Message
from withstand_jobs import audit, tables
from withstand_jobs.database import Database, require_disk_room
from withstand_jobs.upsert import upsert

MB = 2**20

_jobs, _datasets, _values, _quotas = tables.jobs.c, tables.datasets.c, tables.design_values.c, tables.quotas.c


class QuotaExceeded(LimitError):
    """The owner would store more than it may."""


@dataclass(frozen=True)
class Amount:
    count: int
    stored_bytes: int


@dataclass(frozen=True)
class Usage:
    jobs: Amount
    open_jobs: int
    datasets: Amount
    design_values: Amount  # every key reads these and none can delete them, so they are outside the quota
    quota_bytes: int | None
    has_own_quota: bool

    @property
    def stored_bytes(self) -> int:
        return self.jobs.stored_bytes + self.datasets.stored_bytes


def charge(connection: Connection, owner: str, added_bytes: int, usual_quota_mb: float) -> None:
    """Raise QuotaExceeded if what this transaction has just written is too much. Call it last: it locks the owner."""
    require_disk_room(connection)
    raised = upsert(connection, tables.quotas, {"owner": owner}, charged_bytes=_quotas.charged_bytes + added_bytes)
    own_quota, charged = connection.execute(raised.returning(_quotas.quota_bytes, _quotas.charged_bytes)).one()
    quota = _quota_bytes(own_quota, usual_quota_mb)
    if quota is not None and (charged is None or charged > quota):
        stored = _stored_bytes(connection, owner)
        if stored > quota:
            raise _exceeded(stored, quota)
        connection.execute(update(tables.quotas).where(_quotas.owner == owner).values(charged_bytes=stored))


def require_room(database: Database, owner: str, wanted_bytes: int, usual_quota_mb: float) -> None:
    """A quick refusal before work that `charge` would undo."""
    with database.reading() as connection:
        row = connection.execute(select(tables.quotas).where(_quotas.owner == owner)).first()
        quota = _quota_bytes(row.quota_bytes if row else None, usual_quota_mb)
        if quota is None or (row and row.charged_bytes is not None and row.charged_bytes + wanted_bytes <= quota):
            return
        if (stored := _stored_bytes(connection, owner) + wanted_bytes) > quota:
            raise _exceeded(stored, quota)


def set_quota(database: Database, owner: str, quota_mb: float | None) -> None:
    """None gives the owner the usual quota again, and 0 none at all."""
    quota = {"quota_bytes": None if quota_mb is None else round(quota_mb * MB)}
    with database.writing() as connection:
        connection.execute(upsert(connection, tables.quotas, {"owner": owner, **quota}, **quota))
        audit.record(connection, "quota.set", owner, owner, None, quota_mb=quota_mb)


def usage_of(database: Database, owner: str, usual_quota_mb: float = 0) -> Usage:
    def amount(size: ColumnElement[Any], *conditions: ColumnElement[bool]) -> Amount:
        count, total = connection.execute(select(func.count(), func.sum(size)).where(*conditions)).one()
        return Amount(count, int(total or 0))

    is_open = case((_jobs.finished.is_(None), 1))
    with database.reading() as connection:
        own_quota = connection.scalar(select(_quotas.quota_bytes).where(_quotas.owner == owner))
        return Usage(
            amount(_jobs.stored_bytes, _jobs.owner == owner, _jobs.status != "dismissed"),
            connection.execute(select(func.count(is_open)).where(_jobs.owner == owner)).scalar_one(),
            amount(_datasets.size_bytes, _datasets.owner == owner),
            amount(func.length(_values.rows) + func.length(_values.report), _values.owner == owner),
            _quota_bytes(own_quota, usual_quota_mb),
            own_quota is not None,
        )


def owners(database: Database) -> list[str]:
    """Every key, and whoever else stores something."""
    everyone = union(select(tables.keys.c.id), select(_jobs.owner), select(_datasets.owner))
    with database.reading() as connection:
        return sorted(connection.scalars(everyone))


def _quota_bytes(own: int | None, usual_mb: float) -> int | None:
    return (round(usual_mb * MB) if own is None else own) or None


def _stored_bytes(connection: Connection, owner: str) -> int:
    in_jobs = connection.scalar(select(func.sum(_jobs.stored_bytes)).where(_jobs.owner == owner))
    in_datasets = connection.scalar(select(func.sum(_datasets.size_bytes)).where(_datasets.owner == owner))
    return int(in_jobs or 0) + int(in_datasets or 0)


def _exceeded(stored_bytes: int, quota_bytes: int) -> QuotaExceeded:
    return QuotaExceeded(
        Message(
            "quota.exceeded",
            "This would take your storage to {stored_mb:,.1f} MB, and your quota is {quota_mb:,.6g} MB. "
            "Delete jobs or datasets, ask for less, or ask the operator for more room.",
            stored_mb=stored_bytes / MB,
            quota_mb=quota_bytes / MB,
        )
    )
