"""`withstand audit`."""

import json
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING

import click

from withstand_cli.operating import print_table
from withstand_cli.wiring import current_database, data_dir_option

if TYPE_CHECKING:
    from withstand_jobs.audit import Actor, Entry


def _seconds(_context: click.Context, _option: click.Parameter, text: str | None) -> float | None:
    if text is None:
        return None
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise click.BadParameter("must be a date or a time, such as 2026-03-01 or 2026-03-01T14:30+08:00.") from None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


@click.command()
@click.option("--key", "key_id", metavar="ID", help="What this key did, and what was done to it or to its things.")
@click.option("--action", "names", multiple=True, help="Such as job.deleted, or job for all that concerns jobs.")
@click.option("--since", callback=_seconds, metavar="TIME", help="From this date or time on; UTC unless it says.")
@click.option("--until", callback=_seconds, metavar="TIME", help="Before this date or time.")
@click.option("--limit", type=click.IntRange(1, 1_000_000), help="Only the newest. Default: 100, or all with --json.")
@click.option("--json", "as_json", is_flag=True, help="One JSON object a line.")
@data_dir_option
def audit(
    key_id: str | None,
    names: tuple[str, ...],
    since: float | None,
    until: float | None,
    limit: int | None,
    as_json: bool,
    data_dir: Path | None,
) -> None:
    """Show who posted, deleted, published, withdrew, restored or changed a key, when and from where. Oldest first."""
    from withstand_jobs import audit as log

    if key_id is not None and not key_id.isprintable():
        raise click.BadParameter("must be an id from `withstand keys list`.", param_hint="--key")
    wanted = log.EntryFilter(key_id, _actions(names), since, until)
    with current_database(data_dir) as database:
        if as_json and limit is None:
            for entry in log.entries(database, wanted):
                click.echo(entry.as_line())
            return
        limit = limit or 100
        newest = log.newest(database, wanted, limit + 1)
    if as_json:
        for entry in newest[-limit:]:
            click.echo(entry.as_line())
    else:
        heads = ("TIME", "ACTION", "KEY", "USER", "FROM", "TARGET", "DETAILS", "CLAIMED FOR")
        print_table(heads, [_cells(entry) for entry in newest[-limit:]])
    if len(newest) > limit:
        click.echo("There are earlier entries: raise --limit.", err=True)


def _actions(names: tuple[str, ...]) -> list[str]:
    from withstand_jobs.audit import ACTIONS

    actions = []
    for name in names:
        matching = [action for action in ACTIONS if name in (action, action.partition(".")[0])]
        if not matching:
            raise click.BadParameter(f"must be one of {', '.join(ACTIONS)}.", param_hint="--action")
        actions += matching
    return actions


def _cells(entry: "Entry") -> list[str]:
    from withstand_jobs.documents import timestamp

    # Quoted, so that a user's text cannot pass for a further detail or column.
    details = [f"{name}={_quoted(value)}" for name, value in entry.details.items() if value not in (None, [])]
    claim = entry.by.claimed_forwarded_for
    return [
        timestamp(entry.time),
        entry.action,
        *_who(entry.by),
        entry.target,
        " ".join(details),
        _quoted(claim) if claim else "",
    ]


def _who(actor: "Actor") -> list[str]:
    return [actor.key_id or "", actor.user_name or "", actor.address or actor.host or ""]


def _quoted(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
