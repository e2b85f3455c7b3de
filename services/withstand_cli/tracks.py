"""`withstand tracks`: the operator's own best tracks."""

from pathlib import Path

import click

from withstand_cli.admin import data_dir_option
from withstand_cli.wiring import chosen_database, current_database


@click.group()
def tracks() -> None:
    """Install, list and remove the best tracks that jobs use when they give none."""


@tracks.command()
@click.argument("path", type=click.Path(exists=True, path_type=Path))
@click.option("--name", help="What results call the set. It replaces any set of that name. Default: the file's name.")
@click.option("--option", "options", multiple=True, metavar="NAME=VALUE", help="A reading option, as for an upload.")
@data_dir_option
def install(path: Path, name: str | None, options: tuple[str, ...], data_dir: Path | None) -> None:
    """Make the tracks in a file or folder PATH the default for every key, wherever they cover a site."""
    from withstand.errors import InputError
    from withstand_client.request_files import zipped
    from withstand_jobs import installed_tracks
    from withstand_jobs.migrations import require_current

    name = name or path.resolve().name
    if not (name.strip() and name.isprintable() and len(name) <= 200):
        raise click.BadParameter("must be 1 to 200 printable characters.", param_hint="--name")
    if not all("=" in option for option in options):
        raise click.BadParameter("must be NAME=VALUE.", param_hint="--option")
    data, given = zipped([path]) if path.is_dir() else path.read_bytes(), dict(each.split("=", 1) for each in options)
    with chosen_database(data_dir) as database:
        require_current(database)
        try:
            added = installed_tracks.install(database, name, data, given)
        except InputError as error:
            raise click.ClickException(str(error)) from None
    for warning in added.warnings:
        click.echo(f"Warning: {warning}", err=True)
    click.echo(f"Installed {_line(added.name, added.summary)}")


@tracks.command("list")
@data_dir_option
def list_all(data_dir: Path | None) -> None:
    """List the installed sets, in the order that jobs try them. The built-in tracks come last."""
    from withstand_jobs.installed_tracks import installed

    with chosen_database(data_dir) as database:
        for each in installed(database):
            click.echo(_line(each.name, each.summary))


@tracks.command()
@click.argument("name")
@data_dir_option
def remove(name: str, data_dir: Path | None) -> None:
    """Stop using the set NAME. Jobs that have begun with it finish with it."""
    from withstand_jobs import installed_tracks

    with current_database(data_dir) as database:
        if not installed_tracks.remove(database, name):
            raise click.ClickException("There is no set of that name. `withstand tracks list` shows the names.")
    click.echo(f"Removed {name}.")


def _line(name: str, summary: dict) -> str:
    years = f"{summary['first_year']} to {summary['last_year']}"
    return f"{name}: {summary['format']}, {summary['storms']:,} storms, {years}, in {', '.join(summary['basins'])}"
