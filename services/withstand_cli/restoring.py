"""An operator's commands for backups: taking one, restoring it, and catching up with what happened after it."""

import re
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from withstand_cli.operating import print_table, printable
from withstand_cli.wiring import DATABASE_FILE, chosen_database, current_database, data_dir_option, let_services_notice

if TYPE_CHECKING:
    from withstand_jobs.database import Database
    from withstand_jobs.later_records import Knowledge, Version

_RECORD = "the old database (its folder, file or URL), a later backup, or the output of `withstand audit --json`"
_WHAT_TO_DO = f"""\
Check both lists before you let users in. A key that was revoked or rotated since then works again, a value that was
withdrawn or superseded is in force again, and a version number that was used will be given out again.
  If you have {_RECORD}:
      withstand catch-up RECORD
  Otherwise, by hand:
      withstand keys revoke ID, or withstand keys rotate ID
      withstand catch-up --published NAME/VERSION, with the highest version that may have been published
      withstand catch-up --withdrawn NAME/VERSION, with the last version that was withdrawn"""


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@data_dir_option
def backup(file: Path, data_dir: Path | None) -> None:
    """Write everything to one zip FILE. The service may keep running."""
    from withstand_jobs.backup import back_up

    with chosen_database(data_dir) as database:
        click.echo(f"Wrote {_counted(back_up(database, file))} to {file}.")


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--later", "places", multiple=True, metavar="RECORD", help=f"Catch up from {_RECORD}.")
@data_dir_option
def restore(file: Path, places: tuple[str, ...], data_dir: Path | None) -> None:
    """Fill an empty database from a backup FILE, before the service is started on it, and list what is live."""
    from withstand_jobs import backup as backups
    from withstand_jobs.documents import timestamp

    with chosen_database(data_dir, create=True) as database:
        later = _knowledge(places)
        restored = backups.restore(database, file, later)
        click.echo(f"Restored {_counted(restored.counts)}.")
        if restored.taken is None:
            click.echo("The backup is from an earlier release, and does not say when it was taken.")
            click.echo(f"Its last change was at {timestamp(restored.last_change)}.")
        else:
            click.echo(f"The backup was taken at {timestamp(restored.taken)}.")
        known_until = restored.taken or restored.last_change
        if places:
            _print_differences(restored.differences)
            if later.until <= known_until:
                click.echo("The later records hold no act that is later than the backup.")
        _print_state(database)
    click.echo(f"\nNothing is known of what happened after {timestamp(max(known_until, later.until))}.\n{_WHAT_TO_DO}")


def _versions(_context: click.Context, _option: click.Parameter, texts: tuple[str, ...]) -> list["Version"]:
    from withstand_http.schemas import is_name
    from withstand_jobs.later_records import Version

    versions = []
    for text in texts:
        name, _, number = text.partition("/")
        if not (is_name(name) and re.fullmatch("[1-9][0-9]{0,5}", number)):
            raise click.BadParameter("must be a name and a version under a million, as in hong-kong/3.")
        versions.append(Version(name, int(number)))
    return versions


_version_option = partial(click.option, multiple=True, callback=_versions, metavar="NAME/VERSION")


@click.command("catch-up")
@click.argument("places", metavar="[RECORD]...", nargs=-1)
@_version_option("--published", help="A version that was published. Earlier ones leave the look-ups.")
@_version_option("--withdrawn", help="A version that was withdrawn, with all before it.")
@data_dir_option
def catch_up(
    places: tuple[str, ...], published: list["Version"], withdrawn: list["Version"], data_dir: Path | None
) -> None:
    """After any kind of restore, revoke and withdraw again what it revived, and pass over the versions that it lost.

    A RECORD is the old database (its folder, file or URL), a later backup, or the output of `withstand audit --json`.
    """
    from sqlalchemy import select

    from withstand_jobs import catching_up
    from withstand_jobs.database import Now
    from withstand_jobs.documents import timestamp
    from withstand_jobs.later_records import Withdrawal

    if not (places or published or withdrawn):
        raise click.UsageError("Name a RECORD, or give --published or --withdrawn.")
    with current_database(data_dir) as database:
        later = _knowledge(places)
        later.versions.update(published, withdrawn)
        with database.writing() as connection:
            now = connection.execute(select(Now())).scalar_one()
            later.withdrawals.update(Withdrawal(each.name, each.version, now, None) for each in withdrawn)
            differences = catching_up.catch_up(connection, later)
        let_services_notice()
        _print_differences(differences)
        _print_state(database)
    if places:
        click.echo(f"\nThe last act in the records was at {timestamp(later.until)}. Nothing later is known.")


def _knowledge(places: tuple[str, ...]) -> "Knowledge":
    from withstand_jobs.later_records import Knowledge, Record

    later = Knowledge()
    for place in places:
        later.learn(Record(str(Path(place) / DATABASE_FILE) if Path(place).is_dir() else place))
    return later


def _print_differences(sentences: list[str]) -> None:
    click.echo()
    for sentence in sentences or ["The records show nothing that was revived or lost."]:
        click.echo(printable(sentence))


def _print_state(database: "Database") -> None:
    from withstand_jobs.catching_up import names
    from withstand_jobs.keys import list_keys

    keys = list_keys(database)
    live = [(key.id, "publish" if key.may_publish else "", key.name) for key in keys if key.revoked is None]
    click.echo()
    print_table(("LIVE KEY", "RIGHT", "NAME"), live)
    if not keys:
        click.echo("There is no key, so `withstand serve` is open to its own machine.")
    published = [(each.name, str(each.in_force or "none"), str(each.next_version)) for each in names(database)]
    click.echo()
    print_table(("PUBLISHED NAME", "IN FORCE", "NEXT VERSION"), published)


def _counted(rows: dict[str, int]) -> str:
    return f"{rows['jobs']:,} jobs, {rows['datasets']:,} datasets and {rows['design_values']:,} published versions"


COMMANDS = (backup, restore, catch_up)
