"""One command for each part of a deployment. They take their settings from the environment."""

import sys

import click

from withstand_cli.wiring import start_part, usable_cores

_bind = click.option("--bind", default="127.0.0.1:8000", help="The address to listen on, as HOST:PORT.")
_web_processes = click.option("--processes", type=click.IntRange(1, 256), default=2, help="Server processes.")


def _serve_http(name: str, bind: str, processes: int) -> None:
    from withstand_cli.web import serve_http

    serve_http(name, start_part(name, needs_redis=name != "results"), bind, processes)


@click.command()
@_bind
@_web_processes
def api(bind: str, processes: int) -> None:
    """Run the API alone: it takes jobs and datasets, and answers polls."""
    _serve_http("api", bind, processes)


@click.command()
@_bind
@_web_processes
def results(bind: str, processes: int) -> None:
    """Run the results service alone."""
    _serve_http("results", bind, processes)


@click.command(hidden=True)
@_bind
@_web_processes
def origin(bind: str, processes: int) -> None:
    """Run the API and the results service on one address, for `withstand serve`."""
    _serve_http("origin", bind, processes)


@click.command()
@click.option("--processes", type=click.IntRange(1, 1024), help="Steps to run at once. Default: one for each core.")
def worker(processes: int | None) -> None:
    """Run a worker alone. SIGTERM lets its running steps finish."""
    settings = start_part("worker")
    from withstand_worker.app import run_worker

    sys.exit(run_worker(settings, processes or usable_cores()))


@click.command()
def sweeper() -> None:
    """Run the sweeper alone: it recovers lost work, sends callbacks and applies retention."""
    settings = start_part("sweeper")
    from withstand_worker.sweeper import run_sweeper

    run_sweeper(settings)


@click.command()
def warm() -> None:
    """Compile the kernels ahead, so that the first job does not wait for them."""
    from withstand_worker.app import warm_up

    if not warm_up():
        raise click.ClickException("Some kernels could not be compiled.")


COMMANDS = (api, results, origin, worker, sweeper, warm)
