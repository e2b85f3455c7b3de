"""`withstand serve`."""

import signal
import threading
from pathlib import Path

import click

from withstand_cli.wiring import DEFAULT_DATA_DIR, usable_cores


@click.command()
@click.option("--port", type=click.IntRange(0, 65535), default=8000, help="0 takes any free port.")
@click.option(
    "--host",
    default="127.0.0.1",
    envvar="WITHSTAND_SERVE_HOST",
    show_envvar=True,
    help="Any address but loopback needs a key to exist.",
)
@click.option(
    "--data-dir",
    type=click.Path(file_okay=False, path_type=Path),
    default=DEFAULT_DATA_DIR,
    help="Where jobs, datasets and results are kept.",
)
@click.option("--workers", type=click.IntRange(1, 1024), help="Worker processes. Default: one for each core.")
@click.option(
    "--first-key/--no-first-key",
    envvar="WITHSTAND_FIRST_KEY",
    show_envvar=True,
    help="If there is no key and no OIDC issuer, make a key and print it, once.",
)
def serve(port: int, host: str, data_dir: Path, workers: int | None, first_key: bool = False) -> None:
    """Run the whole service on one address, until interrupted. Open jobs go on at the next start."""
    from withstand_cli.stack import running_stack
    from withstand_jobs.logs import log_as_json

    log_as_json("serve", "info")
    stop = threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN or number != signal.SIGHUP:  # nohup is respected
            signal.signal(number, lambda *_: stop.set())
    with running_stack(
        data_dir,
        workers=workers or usable_cores(),
        host=host,
        port=port,
        use_bucket=True,
        on_first_key=_show_key if first_key else None,
    ) as url:
        click.echo(f"Withstand is ready at {url}")
        while not stop.wait(0.2):
            pass


def _show_key(secret: str) -> None:
    """At once, so that a start that then fails does not take the key with it."""
    click.echo(f"The first key is not stored and will not be shown again, so keep it now: {secret}")
