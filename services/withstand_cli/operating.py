"""An operator's commands for everyone's jobs and storage."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from withstand_cli.wiring import current_database, data_dir_option

if TYPE_CHECKING:
    from withstand_jobs.database import Database

_STATUSES = ("accepted", "running", "successful", "failed", "dismissed")
_MB = 2**20
_key_option = click.option("--key", "key_id", metavar="ID", help="One key's, by its id in `withstand keys list`.")


@click.group()
def jobs() -> None:
    """List and stop jobs, whoever posted them."""


@jobs.command("list")
@_key_option
@click.option("--status", "statuses", type=click.Choice(_STATUSES), multiple=True, help="Default: the open ones.")
@click.option("--limit", type=click.IntRange(1, 1_000_000), default=100, help="How many, newest first.")
@data_dir_option
def list_jobs(key_id: str | None, statuses: tuple[str, ...], limit: int, data_dir: Path | None) -> None:
    """List jobs, with their key, analysis, status and progress."""
    from withstand_jobs import jobs as stored
    from withstand_jobs.documents import timestamp

    with _database_with_key(data_dir, key_id) as database:
        found = stored.list_jobs(database, key_id, stored.JobFilter(statuses=statuses or stored.OPEN), limit + 1)
    rows = [
        (job.id, job.owner, job.process_id, job.status, f"{job.progress}%", timestamp(job.created), job.title or "")
        for job in found[:limit]
    ]
    print_table(("JOB", "KEY", "ANALYSIS", "STATUS", "DONE", "POSTED", "TITLE"), rows)
    if len(found) > limit:
        click.echo("There are more: raise --limit.", err=True)


@jobs.command()
@click.argument("job_ids", metavar="[JOB]...", nargs=-1)
@_key_option
@click.option("--reason", default="", help="Tell the job's owner why.")
@data_dir_option
def stop(job_ids: tuple[str, ...], key_id: str | None, reason: str, data_dir: Path | None) -> None:
    """Stop each JOB, or all the open jobs of a key. They fail with a message, and their subscribers are told."""
    from withstand_jobs import jobs as stored

    if bool(job_ids) == bool(key_id):
        raise click.UsageError("Name either some jobs or a --key.")
    message = f"The operator stopped this job. {reason}".strip()
    with _database_with_key(data_dir, key_id) as database:
        if key_id:
            found = stored.list_jobs(database, key_id, stored.JobFilter(statuses=stored.OPEN), 10**9)
            job_ids = tuple(job.id for job in found)
        for unknown in (job_id for job_id in job_ids if stored.find_job(database, job_id) is None):
            raise click.ClickException(f"There is no job {unknown}, so none was stopped.")
        stopped = sum(stored.stop(database, job_id, message) for job_id in job_ids)
    ended = f" {len(job_ids) - stopped:,} had ended already." if stopped < len(job_ids) else ""
    click.echo(f"Stopped {stopped:,} {'job' if stopped == 1 else 'jobs'}.{ended}")


@click.group()
def storage() -> None:
    """Report and limit what keys store, move it to or from an object store, and check it there."""


@storage.command()
@data_dir_option
def usage(data_dir: Path | None) -> None:
    """Show what each key stores, largest first."""
    from withstand_jobs.keys import list_keys
    from withstand_jobs.usage import owners, usage_of

    with current_database(data_dir) as database:
        names = {key.id: key.name for key in list_keys(database)}
        used = {owner: usage_of(database, owner) for owner in owners(database)}
    rows = []
    for owner, own in sorted(used.items(), key=lambda item: -item[1].stored_bytes):
        # The usual quota is a setting of the service, which this command may not have been given.
        limit = f"{own.quota_bytes / _MB:,.0f}" if own.quota_bytes else "none" if own.has_own_quota else "usual"
        counts = (own.jobs.count, own.open_jobs, own.datasets.count, own.design_values.count)
        rows.append(
            (owner, f"{own.stored_bytes / _MB:,.1f}", limit, *(f"{count:,}" for count in counts), names.get(owner, ""))
        )
    print_table(("KEY", "MB", "QUOTA", "JOBS", "OPEN", "DATASETS", "PUBLISHED", "NAME"), rows)


@storage.command()
@click.argument("key_id")
@click.argument("megabytes", type=click.IntRange(0, 10**12), required=False)
@data_dir_option
def quota(key_id: str, megabytes: int | None, data_dir: Path | None) -> None:
    """Give a key a quota of its own, in MEGABYTES; 0 is no limit. Without a number it has the usual one again."""
    from withstand_jobs.usage import set_quota

    with _database_with_key(data_dir, key_id) as database:
        set_quota(database, key_id, megabytes)
    said = "the usual quota" if megabytes is None else f"a quota of {megabytes:,} MB" if megabytes else "no quota"
    click.echo(f"Key {key_id} has {said}.")


@storage.command()
@click.option("--to", "target", type=click.Choice(["bucket", "database"]), required=True)
@data_dir_option
def move(target: str, data_dir: Path | None) -> None:
    """Move the uploads and large results that are already stored. The service may keep running."""
    from withstand_jobs import moving

    with current_database(data_dir) as database:
        moved = moving.to_bucket(database) if target == "bucket" else moving.to_database(database)
    click.echo(f"Moved {moved / _MB:,.1f} MB to the {target}.")


@storage.command()
@data_dir_option
def claim(data_dir: Path | None) -> None:
    """Let this database, and no copy of it, delete objects from the bucket. Never run it on a copy."""
    from withstand_jobs import keeper

    with current_database(data_dir) as database:
        keeper.claim(database)
    click.echo(f"The database at {database.address} looks after the object store.")


@storage.command()
@click.option("--quick", is_flag=True, help="Compare names and sizes only. Damage that keeps the size goes unseen.")
@data_dir_option
def check(quick: bool, data_dir: Path | None) -> None:
    """Compare the bucket with the database, and exit with status 1 if anything is lost. No data is changed."""
    from withstand_jobs import bucket_check

    with current_database(data_dir) as database:
        findings = bucket_check.check(database, quick=quick)
    for loss in findings.losses.values():
        click.echo(loss)
    if findings.unlisted:
        click.echo("The database does not list these objects. They may be another database's, and are never deleted:")
        print_table(("OBJECT", "BYTES"), [(name, f"{size:,}") for name, size in sorted(findings.unlisted.items())])
    if not findings.may_list:
        click.echo(
            "These keys may not list the bucket (s3:ListBucket). So every object in use was read, "
            "and those that the database does not list were not looked for."
        )
    lost = {name for _, name in findings.losses}
    click.echo(f"Objects in use: {len(findings.checked):,}. Lost: {len(lost):,}.")
    if lost:
        raise click.exceptions.Exit(1)


@contextmanager
def _database_with_key(data_dir: Path | None, key_id: str | None) -> Iterator["Database"]:
    from withstand_jobs.keys import list_keys

    with current_database(data_dir) as database:
        if key_id is not None and key_id not in (key.id for key in list_keys(database)):
            raise click.ClickException("There is no key with that id. `withstand keys list` shows the ids.")
        yield database


def printable(text: str) -> str:
    """Nothing in a user's text may steer the terminal."""
    return "".join(sign if sign.isprintable() else " " for sign in text)


def print_table(heads: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    lines = [[printable(cell) or "-" for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(heads, *lines, strict=True)]
    for line in (heads, *lines):
        click.echo("  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())


COMMANDS = (jobs, storage)
