"""What the commands share: settings, the database, and turning their faults into plain messages."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from withstand_jobs.settings import Settings, SettingsError

if TYPE_CHECKING:
    from withstand_jobs.database import Database

DEFAULT_DATA_DIR = Path("withstand-data")
DATABASE_FILE = "withstand.sqlite3"

data_dir_option = click.option(
    "--data-dir",
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder of `withstand serve`. Default: the database at WITHSTAND_DATABASE_URL, else ./withstand-data.",
)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def metrics_home() -> str | None:
    """Memory, where there is any: metrics are mapped files, and writing to one on a full disk kills the process."""
    return "/dev/shm" if os.access("/dev/shm", os.W_OK) else None


def sqlite_url(data_dir: Path) -> str:
    from sqlalchemy import URL

    return URL.create("sqlite", database=str(data_dir.resolve() / DATABASE_FILE)).render_as_string()


def make_data_dir(data_dir: Path) -> None:
    data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)


@contextmanager
def plain_errors() -> Iterator[None]:
    """Faults that an operator can mend end the command with a sentence, not a traceback."""
    from sqlalchemy.exc import DBAPIError

    from withstand.errors import DataLost
    from withstand_jobs.backup import BackupError
    from withstand_jobs.bucket import BucketUnavailable
    from withstand_jobs.jobs import Conflict
    from withstand_jobs.later_records import UnusableRecord
    from withstand_jobs.migrations import SchemaError

    try:
        yield
    except (SettingsError, SchemaError, BackupError, UnusableRecord, Conflict, BucketUnavailable, DataLost) as error:
        raise click.ClickException(str(error)) from None
    except DBAPIError as error:
        raise click.ClickException(f"The database cannot be used: {str(error.orig).strip()}") from None
    except OSError as error:
        raise click.ClickException(f"{error.filename}: {error.strerror}." if error.filename else str(error)) from None


def chosen_settings(data_dir: Path | None) -> Settings:
    """With an embedded server's database by its folder; else the one that the environment names; else the default."""
    named = ("WITHSTAND_DATABASE_URL", "WITHSTAND_DATABASE_URL_FILE")
    if data_dir is None and any(map(os.environ.get, named)):
        return Settings.from_environment(needs_redis=False)
    others = {name: value for name, value in os.environ.items() if name not in named}
    return Settings.from_environment(others | {named[0]: sqlite_url(data_dir or DEFAULT_DATA_DIR)}, needs_redis=False)


@contextmanager
def chosen_database(data_dir: Path | None, *, create: bool = False) -> Iterator["Database"]:
    from withstand_jobs.bucket import Bucket
    from withstand_jobs.database import Database

    with plain_errors():
        settings, folder = chosen_settings(data_dir), data_dir or DEFAULT_DATA_DIR
        if settings.database_url == sqlite_url(folder):
            if create:
                make_data_dir(folder)
            elif not (folder / DATABASE_FILE).exists():
                raise click.ClickException(f"{folder} holds no data. Give --data-dir, or set WITHSTAND_DATABASE_URL.")
        database = Database(settings.database_url, bucket=Bucket.named_in(settings))
        try:
            yield database
        finally:
            database.close()


@contextmanager
def current_database(data_dir: Path | None) -> Iterator["Database"]:
    """For a command that needs this version's tables."""
    from withstand_jobs.migrations import require_current

    with chosen_database(data_dir) as database:
        require_current(database)
        yield database


def start_part(name: str, *, needs_redis: bool = True) -> Settings:
    """Check the settings and the tables, waiting a while for a database that is still starting."""
    from withstand_jobs.bucket import Bucket
    from withstand_jobs.database import Database, patiently
    from withstand_jobs.logs import log_as_json
    from withstand_jobs.migrations import require_current

    with plain_errors():
        settings = Settings.from_environment(needs_redis=needs_redis)
        log_as_json(name, settings.log_level)
        database = Database(settings.database_url, bucket=Bucket.named_in(settings))
        try:
            patiently(lambda: require_current(database))
        finally:
            database.close()
    return settings


def let_services_notice() -> None:
    """So that a change of keys holds everywhere by the time the command ends."""
    from withstand_jobs.keys import CACHE_S

    time.sleep(CACHE_S)
