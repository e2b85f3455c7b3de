"""An operator's commands: keys and migration."""

from pathlib import Path

import click

from withstand_cli import operating, restoring
from withstand_cli.wiring import chosen_database, current_database, data_dir_option, let_services_notice


@click.group()
def keys() -> None:
    """Make, list, rotate and revoke API keys."""


@keys.command()
@click.argument("name")
@click.option("--publish", is_flag=True, help="Let the key publish design values.")
@data_dir_option
def create(name: str, publish: bool, data_dir: Path | None) -> None:
    """Print a new key, once. The first key takes over the jobs and datasets made without one."""
    from withstand_jobs.keys import adopt_keyless_work, create_key, list_keys
    from withstand_jobs.migrations import migrate, require_current, stored_revision

    if not (name.strip() and name.isprintable() and len(name) <= 100):
        raise click.BadParameter("must be 1 to 100 printable characters.", param_hint="NAME")
    with chosen_database(data_dir, create=True) as database:
        with database.reading() as connection:
            is_new = stored_revision(connection) is None
        (migrate if is_new else require_current)(database)
        key_id, secret = create_key(database, name, may_publish=publish)
        let_services_notice()
        adopt_keyless_work(database, list_keys(database)[0].id)
        where = database.engine.url.database
    if is_new:
        click.echo(f"{where} is a new database. For a server that runs elsewhere, give its --data-dir.", err=True)
    click.echo(f"Made key {key_id} for {name} in {where}. It is not stored, so keep it now:", err=True)
    click.echo(secret)


@keys.command("list")
@data_dir_option
def list_all(data_dir: Path | None) -> None:
    """List each key's id, state, right, date and name."""
    from withstand_jobs.documents import timestamp
    from withstand_jobs.keys import list_keys

    with current_database(data_dir) as database:
        for key in list_keys(database):
            state, right = "revoked" if key.revoked else "active", "publish" if key.may_publish else "-"
            click.echo(f"{key.id}  {state:7}  {right:7}  {timestamp(key.created)[:10]}  {key.name}")


@keys.command()
@click.argument("key_id")
@data_dir_option
def rotate(key_id: str, data_dir: Path | None) -> None:
    """Print a new key for the same jobs and datasets. The old key and its signed links stop working."""
    from withstand_jobs.keys import rotate_key

    with current_database(data_dir) as database:
        secret = rotate_key(database, key_id)
    if secret is None:
        raise _no_such_key()
    let_services_notice()
    click.echo(secret)


@keys.command()
@click.argument("key_id")
@data_dir_option
def revoke(key_id: str, data_dir: Path | None) -> None:
    """Stop a key and its signed links. Its jobs stay; `rotate` gives access to them again."""
    from withstand_jobs.keys import revoke_key

    with chosen_database(data_dir) as database:
        if not revoke_key(database, key_id):
            raise _no_such_key()
    let_services_notice()
    click.echo(f"Revoked key {key_id}.")


def _no_such_key() -> click.ClickException:
    return click.ClickException("There is no key with that id. `withstand keys list` shows the ids.")


@click.command()
@click.option(
    "--to", metavar="FORMAT", help="Go back to an earlier storage format: 0002 for release 0.2, 0001 for 0.1."
)
@data_dir_option
def migrate(to: str | None, data_dir: Path | None) -> None:
    """Make the tables, or bring them up to this version."""
    from withstand_jobs import migrations
    from withstand_jobs.database import patiently

    known = migrations.revisions()
    if to not in (None, *known):
        raise click.BadParameter(f"must be one of {', '.join(known)}.", param_hint="--to")
    revision = to or known[-1]
    with chosen_database(data_dir, create=to is None) as database:
        patiently(lambda: migrations.migrate(database, revision))
    click.echo(f"The database is in format {revision}.")
    if revision == "0001":
        click.echo("That format has no audit log. Keep your last backup, which holds it.", err=True)


COMMANDS = (keys, migrate, *restoring.COMMANDS, *operating.COMMANDS)
