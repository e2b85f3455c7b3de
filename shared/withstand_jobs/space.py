"""Gives the space of deleted data back to the disk. PostgreSQL's autovacuum does that itself; SQLite must be told."""

from sqlalchemy import delete, select

from withstand_jobs import tables
from withstand_jobs.database import Database

_INCREMENTAL = 2
_PAGE_BYTES = 4096
_SPARE_PAGES, _PAGES_A_TIME = 256, 8192  # 1 MB is left for the next write, and 32 MB keeps the lock short


def make_shrinkable(database: Database) -> None:
    """With no other part running. A file that release 0.1 made is written anew, once."""
    with database.reading() as connection:
        if database.is_sqlite and connection.exec_driver_sql("PRAGMA auto_vacuum").scalar() != _INCREMENTAL:
            connection.exec_driver_sql(f"PRAGMA auto_vacuum = {_INCREMENTAL}")
            connection.exec_driver_sql("VACUUM")


def keep_reserve(database: Database) -> None:
    """Set aside the room that deleting will need when the disk is full."""
    if database.reserve is not None:
        database.reserve.refill()


def shrink(database: Database) -> bool:
    """Cut some free pages off the file, and return whether there were any."""
    if database.reserve is None:
        return False
    with database.reading() as connection:
        free = connection.exec_driver_sql("PRAGMA freelist_count").scalar_one()
        if free <= _SPARE_PAGES or connection.exec_driver_sql("PRAGMA auto_vacuum").scalar() != _INCREMENTAL:
            return False
    with database.with_room(), database.reading() as connection:
        # Each page that moves goes through the log, so half of the disk's room is the most that may.
        pages = max(min(_PAGES_A_TIME, database.reserve.free_bytes() // (2 * _PAGE_BYTES)), 1)
        # As a script, since a single statement frees one page. The file is cut when its log is next written back.
        connection.connection.executescript(f"PRAGMA incremental_vacuum({pages}); PRAGMA wal_checkpoint")
    return True


def drop_stray_drafts(database: Database) -> None:
    """Release 0.1's API can dismiss a later release's job, but knows no drafts."""
    drafts = tables.drafts.c
    is_stray = drafts.job_id.not_in(select(tables.jobs.c.id).where(tables.jobs.c.status == "running"))
    with database.reading() as connection:
        if connection.scalar(select(drafts.job_id).where(is_stray).limit(1)) is None:
            return
    with database.writing() as connection:
        connection.execute(delete(tables.drafts).where(is_stray))
