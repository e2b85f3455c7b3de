"""Undoes what a restore revived: keys that were stopped since, values that were ended, and spent version numbers."""

import itertools
import math
import secrets
from collections.abc import Iterator
from dataclasses import dataclass

from sqlalchemy import Connection, func, insert, select, update

from withstand_jobs import audit, keys, publications, tables
from withstand_jobs.audit import Entry
from withstand_jobs.database import Database, Now
from withstand_jobs.later_records import KeyState, Knowledge, Record, UnusableRecord, Version, Withdrawal
from withstand_jobs.upsert import upsert

_BATCH = 500
_CLOCK_SLACK_S = 1.0  # an exported time is rounded, and no restore is this quick
_keys, _values = tables.keys.c, tables.design_values.c
_log = tables.audit_log.c


@dataclass(frozen=True)
class Name:
    name: str
    in_force: int | None  # the version that look-ups give
    next_version: int


def catch_up(connection: Connection, later: Knowledge) -> list[str]:
    """Return a sentence for each difference. Doing it again changes nothing more."""
    signing_secret = connection.scalar(select(tables.secrets.c.value).where(tables.secrets.c.name == "signing"))
    for record, secret in later.signing_secrets.items():
        if secret != signing_secret:
            raise UnusableRecord(f"The data in {record} is another service's: its signing secret differs.")
    said: list[str] = []
    for log in later.records:
        if log.is_exported_log:
            said += _check_exported_log(connection, log)
    for state in later.keys.values():
        said += _catch_up_key(connection, state)
    for withdrawal in sorted(later.withdrawals, key=lambda each: (each.time, -each.version)):
        said += _withdraw_again(connection, withdrawal)
    by_name = sorted(later.versions, key=lambda each: (each.name, each.version))
    for name, versions in itertools.groupby(by_name, lambda each: each.name):
        said += _catch_up_name(connection, name, list(versions))
    if copied := _copy_entries(connection, later):
        said.append(f"Entries added to the audit log: {copied:,}.")
    return said


def names(database: Database) -> list[Name]:
    """Every name that is known to have been published."""
    current = select(_values.name, _values.version).where(_values.superseded.is_(None))
    with database.reading() as connection:
        in_force = {row.name: row.version for row in connection.execute(current)}
        stored = set(connection.scalars(select(_values.name).distinct()))
        wholly_lost = set(connection.scalars(select(tables.lost_versions.c.name))) - {name.lower() for name in stored}
        return [
            Name(name, in_force.get(name), publications.next_version(connection, name))
            for name in sorted(stored | wholly_lost)
        ]


def _catch_up_key(connection: Connection, later: KeyState) -> Iterator[str]:
    called = f"{later.id} ({later.name})"
    stored = connection.execute(select(tables.keys).where(_keys.id == later.id).with_for_update()).first()
    if stored is None:
        if later.subject is not None and later.is_revoked:
            # Without a row, the holder's next token would be taken for a newcomer's.
            row = {"id": later.id, "name": later.name, "subject": later.subject, "rotations": later.rotations}
            row |= {"sha256": secrets.token_hex(32), "may_publish": False}
            connection.execute(insert(tables.keys).values(**row, created=Now(), revoked=Now()))
            keys.record_change(connection, "key.revoked", later.id)
            yield f"Revoked key {called} again."
        elif later.subject is None and not later.is_revoked:
            yield f"Key {called} was made later, and is lost. Make its holder a new one."
        return
    was_replaced = later.rotations > stored.rotations
    if later.sha256 is not None and stored.rotations == 0 and stored.revoked is None:
        was_replaced = later.sha256 != stored.sha256
    if not was_replaced and later.age <= (stored.rotations, stored.revoked is not None):
        return
    # With the later count, the next rotation gives a callback secret that nobody has had.
    stopped = {"revoked": func.coalesce(_keys.revoked, Now()), "rotations": later.rotations}
    connection.execute(update(tables.keys).where(_keys.id == later.id).values(stopped))
    keys.record_change(connection, "key.revoked", later.id)
    if later.is_revoked:
        yield f"Revoked key {called} again."
    else:
        yield f"Revoked key {called}, whose secret was replaced later. Run `withstand keys rotate {later.id}`."


def _withdraw_again(connection: Connection, withdrawal: Withdrawal) -> Iterator[str]:
    name = publications.lock_name(connection, withdrawal.name)
    revived = update(tables.design_values).where(
        _values.name == name,
        _values.version <= withdrawal.version,
        _values.published <= withdrawal.time,  # not one that has taken a lost version's number since
        _values.withdrawn.is_(None),
    )
    ended = func.coalesce(_values.superseded, withdrawal.time)
    revived = revived.values(withdrawn=withdrawal.time, withdrawal_reason=withdrawal.reason, superseded=ended)
    rows = connection.execute(revived.returning(_values.version, _values.owner)).all()
    if rows:
        version, owner = max(rows)
        audit.record(connection, "value.withdrawn", name, owner, None, version=version, reason=withdrawal.reason)
        yield f"Withdrew {name} again, up to version {version}."


def _catch_up_name(connection: Connection, name: str, versions: list[Version]) -> Iterator[str]:
    name = publications.lock_name(connection, name)
    reused = _reused_numbers(connection, name, versions)
    for number, job_id in reused.items():
        yield (
            f"Version {number} of {name} was given out twice: first to values that are lost, and now to those of "
            f"job {job_id}. Tell those who cite it."
        )
    highest = versions[-1].version
    lowest = publications.next_version(connection, name)
    if highest < lowest:
        return
    connection.execute(
        upsert(connection, tables.lost_versions, {"name": name.lower(), "version": highest}, version=highest)
    )
    audit.record(connection, "value.lost", name, None, None, version=highest)
    lost = f"version {highest}" if lowest == highest else f"versions {lowest} to {highest}"
    yield f"Lost {lost} of {name}, published later. The next will be {highest + 1}."
    replaced = update(tables.design_values).where(
        _values.name == name,
        _values.superseded.is_(None),
        _values.version.not_in(reused),  # published since the restore, and so newer than all that was lost
    )
    for version in connection.scalars(replaced.values(superseded=Now()).returning(_values.version)).all():
        yield f"Took version {version} of {name} out of look-ups, since it had been superseded. Publish {name} again."


def _reused_numbers(connection: Connection, name: str, versions: list[Version]) -> dict[int, str]:
    """The stored versions that are not the ones that the records knew, each with its job."""
    query = select(_values.version, _values.job_id, _values.published).where(_values.name == name)
    stored = {row.version: row for row in connection.execute(query)}
    reused = {}
    for known in versions:
        row = stored.get(known.version)
        if row is None:
            continue
        # The job is not enough: one job can be published again with another position or radius.
        if known.job_id not in (None, row.job_id) or row.published > known.published_by + _CLOCK_SLACK_S:
            reused[row.version] = row.job_id
    return reused


def _check_exported_log(connection: Connection, record: Record) -> Iterator[str]:
    """It has no signing secret. But a whole log of this service has all of our entries up to its end."""
    first, last, shared = math.inf, -math.inf, 0
    for batch, missing in _compared_entries(connection, record):
        first = min(first, *(entry.time for entry in batch))
        last = max(last, *(entry.time for entry in batch))
        shared += len(batch) - len(missing)
    # The old service may have run on after the restore, and knows nothing of it.
    ours = select(func.count()).where(_log.time < last, _log.action != "backup.restored")
    if not shared and connection.scalar(ours.where(_log.time >= first)):
        raise UnusableRecord(f"The log in {record.name} is another service's: it has none of this one's entries.")
    if connection.execute(ours).scalar_one() > shared:
        yield (
            f"The log in {record.name} lacks entries that this database has. If it was exported with filters, it may "
            "also lack revocations and withdrawals: check both lists below."
        )


def _compared_entries(connection: Connection, record: Record) -> Iterator[tuple[list[Entry], list[Entry]]]:
    """Each batch of the record's entries, and those of it that this database lacks."""
    entries = record.entries()
    while batch := {entry.id: entry for entry in itertools.islice(entries, _BATCH)}:
        present = set(connection.scalars(select(_log.id).where(_log.id.in_(batch))))
        yield list(batch.values()), [entry for entry in batch.values() if entry.id not in present]


def _copy_entries(connection: Connection, later: Knowledge) -> int:
    copied = 0
    for record in later.records:
        for _, missing in _compared_entries(connection, record):
            if missing:
                connection.execute(insert(tables.audit_log), [entry.as_row() for entry in missing])
                copied += len(missing)
    return copied
