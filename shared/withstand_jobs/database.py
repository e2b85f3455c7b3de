"""Connections to SQLite or PostgreSQL, and the few places where the two differ."""

import os
import re
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

from sqlalchemy import URL, Connection, Double, ExceptionContext, Select, create_engine, event, make_url
from sqlalchemy.exc import DBAPIError, InterfaceError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.expression import FunctionElement

from withstand_jobs.bucket import Bucket
from withstand_jobs.reserve import Reserve
from withstand_jobs.settings import PREFIX, SettingsError

T = TypeVar("T")

# The database cannot be reached or cannot write just now; the request itself may be sound.
UNAVAILABLE = (OperationalError, InterfaceError, PoolTimeoutError)

# A machine that vanishes mid-transaction must not hold a job's row for ever. PgBouncer allows no setting that lasts
# longer than a transaction.
_IDLE_LIMIT = "SET LOCAL idle_in_transaction_session_timeout = 120000"
_LIBPQ_DEFAULTS = {"connect_timeout": 5, "keepalives_idle": 10, "tcp_user_timeout": 30_000, "client_encoding": "utf8"}
_SEVERAL_HOSTS = re.compile(r"(\w[\w+]*://(?:.*@)?)([^@/?]*,[^@/?]*)((?:[/?][^@]*)?)")


class ReadOnly(OperationalError):
    """PostgreSQL answers but takes no writes, as during a failover or when a managed one runs out of space."""

    def __init__(self) -> None:
        super().__init__(None, None, Exception("the database is read-only"))


class DiskFull(OperationalError):
    """What is left of SQLite's disk is kept for deleting."""

    def __init__(self) -> None:
        super().__init__(None, None, Exception("the disk is full"))


class Now(FunctionElement[float]):
    """Seconds since 1970 on the database's clock, which every machine's leases share."""

    type = Double()
    inherit_cache = True


@compiles(Now, "sqlite")
def _now_in_sqlite(*_: Any, **__: Any) -> str:
    return "((julianday('now') - 2440587.5) * 86400.0)"


@compiles(Now, "postgresql")
def _now_in_postgresql(*_: Any, **__: Any) -> str:
    return "CAST(extract(epoch FROM clock_timestamp()) AS double precision)"


class Database:
    def __init__(self, url: str, *, durable: bool = True, bucket: Bucket | None = None) -> None:
        """Without `durable`, SQLite may forget its last commits in a power cut: right for work that is redone."""
        self.is_sqlite = url.startswith("sqlite")
        self.bucket = bucket
        self._durable = durable
        self._compiled: dict[Select[Any], str] = {}
        address, arguments = (make_url(url), {"timeout": 30}) if self.is_sqlite else _postgresql_address(url)
        given = {"host": address.host, "port": address.port, "dbname": address.database} | arguments
        self.address = f"{given['host'] or ''}:{given['port'] or 5432}/{given['dbname']}"  # without user or password
        if self.is_sqlite:
            self.address = os.path.realpath(address.database or "")
        # Room for each of a server's threads: past it, connections are opened and closed for every request.
        self.engine = create_engine(
            address, isolation_level="AUTOCOMMIT", hide_parameters=True, pool_size=10, connect_args=arguments
        )
        self.reserve: Reserve | None = None
        if self.is_sqlite:
            self.reserve = Reserve(Path(self.address))
            event.listen(self.engine, "connect", self._set_up_sqlite)
        else:
            event.listen(self.engine, "connect", _prepare_nothing_behind_a_pooler)
            event.listen(self.engine, "handle_error", _notice_read_only)

    def _set_up_sqlite(self, connection: Any, record: Any) -> None:
        assert self.reserve is not None
        if not os.path.exists(f"{self.address}-shm"):  # the first connection makes it
            self.reserve.make_room_to_open()
        record.info["reserve"] = self.reserve
        synchronous = "FULL" if self._durable else "NORMAL"
        for pragma in (
            "journal_mode=WAL",
            f"synchronous={synchronous}",
            "foreign_keys=ON",
            "journal_size_limit=67108864",
            "secure_delete=FAST",  # some builds overwrite all that is deleted, which needs as much room again
        ):
            connection.execute(f"PRAGMA {pragma}")

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """Each statement sees what is committed when it starts."""
        with self._opened(None if self.is_sqlite else "SELECT 1") as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """One transaction. SQLite takes its write lock at once, since upgrading a read lock fails without waiting."""
        begin = "BEGIN IMMEDIATE" if self.is_sqlite else f"BEGIN; {_IDLE_LIMIT}"
        with self.with_room(), self._transaction(begin) as connection:
            yield connection

    @contextmanager
    def with_room(self) -> Iterator[None]:
        """Around a write to SQLite. If the disk is full, it may use the reserve."""
        if self.reserve is None or not self.reserve.exists or not self.reserve.is_disk_full():
            yield
            return
        self._empty_log()  # a write that was refused may have filled it
        with self.reserve.lent():
            try:
                yield
            finally:
                self._empty_log()

    def _empty_log(self) -> None:
        """Give back the room that SQLite's log has taken. If a reader prevents that, the next write tries again."""
        with suppress(sqlite3.OperationalError), closing(sqlite3.connect(self.address, timeout=0.2)) as connection:
            connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")

    @contextmanager
    def snapshot(self) -> Iterator[Connection]:
        """Reads that all see the same moment."""
        begin = "BEGIN" if self.is_sqlite else f"BEGIN ISOLATION LEVEL REPEATABLE READ; {_IDLE_LIMIT}"
        with self._transaction(begin) as connection:
            yield connection

    def require_writable(self) -> None:
        if self.is_sqlite:
            return
        with self.reading() as connection:
            if connection.exec_driver_sql("SHOW transaction_read_only").scalar() == "off":
                return
            connection.invalidate()  # a new one may find the new primary
        raise ReadOnly

    def first_row(self, query: Select[Any], id: str) -> tuple[Any, ...] | None:
        """A query whose one parameter is `id`, straight through the driver: polls spend most of their time here."""
        if query not in self._compiled:
            self._compiled[query] = str(query.compile(self.engine))
        sql, values = self._compiled[query], (id,) if self.is_sqlite else {"id": id}
        try:
            connection = self.engine.raw_connection()
            try:
                rows = connection.execute(sql, values).fetchall()
            except BaseException:
                connection.invalidate()
                raise
            finally:
                connection.close()
        except self.engine.dialect.loaded_dbapi.Error:
            # The usual way reconnects, and turns what is left into SQLAlchemy's errors.
            with self.reading() as slow:
                rows = slow.exec_driver_sql(sql, values).fetchall()
        return tuple(rows[0]) if rows else None

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[Connection]:
        with self._opened(begin) as connection:
            try:
                yield connection
                connection.exec_driver_sql("COMMIT")
            except BaseException:
                connection.invalidate()  # closing rolls back, even where the database has gone away
                raise

    @contextmanager
    def _opened(self, first_statement: str | None) -> Iterator[Connection]:
        """The first statement finds out, harmlessly, whether the pool's connections died in a restart."""
        with self.engine.connect() as connection:
            if first_statement:
                try:
                    connection.exec_driver_sql(first_statement)
                except DBAPIError as error:
                    if not error.connection_invalidated:
                        raise
                    connection.rollback()
                    connection.exec_driver_sql(first_statement)
            yield connection


def _postgresql_address(url: str) -> tuple[URL, dict[str, Any]]:
    """The URL without its query, and libpq's parameters. SQLAlchemy cannot read libpq's `HOST:PORT,HOST:PORT`."""
    several = _SEVERAL_HOSTS.fullmatch(url)
    try:
        address = make_url(several[1] + several[3] if several else url)
    except ValueError:
        raise SettingsError(f"{PREFIX}DATABASE_URL has a port that is not a number.") from None
    given = {name: ",".join(values) for name, values in address.normalized_query.items()}
    hosts = several[2] if several else given.get("host", "")
    if "," in hosts:
        places = [re.split(r":(?=\d+$)", each) for each in hosts.split(",")]
        given["host"] = ",".join(place[0].strip("[]") for place in places)
        given.setdefault("port", ",".join("".join(place[1:]) for place in places))
        given.setdefault("target_session_attrs", "primary")
    return address.set(drivername="postgresql+psycopg", query={}), _LIBPQ_DEFAULTS | given


def _prepare_nothing_behind_a_pooler(connection: Any, _: Any) -> None:
    """A pooler may hand each statement to another server process. It shows itself by a process id of its own making."""
    if connection.execute("SELECT pg_backend_pid()").fetchone()[0] != connection.info.backend_pid:
        connection.prepare_threshold = None


def _notice_read_only(context: ExceptionContext) -> None:
    if getattr(context.original_exception, "sqlstate", "") == "25006":
        context.is_disconnect = True  # drops the pool: new connections may find the new primary
        raise ReadOnly


def require_disk_room(connection: Connection) -> None:
    """Late in a transaction that adds data. SQLite commits to its log, and the file must then be able to take that."""
    reserve = connection.info.get("reserve")
    if reserve is not None and reserve.exists:
        size = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
        if reserve.is_disk_full(database_bytes=connection.exec_driver_sql(size).scalar_one()):
            raise DiskFull


def is_disk_full(error: BaseException) -> bool:
    if isinstance(error, DiskFull):
        return True
    cause = getattr(error, "orig", None) or error
    # SQLite reports a write that the file system refuses as "full" or as one of these I/O errors.
    in_sqlite = getattr(cause, "sqlite_errorname", "") in ("SQLITE_FULL", "SQLITE_IOERR_WRITE", "SQLITE_IOERR_SHMSIZE")
    return in_sqlite or getattr(cause, "sqlstate", "") == "53100" or "No space left on device" in str(cause)


def patiently(action: Callable[[], T], patience_s: float = 30) -> T:
    """Run `action`, and again while the database restarts. It must be safe to repeat."""
    deadline = time.monotonic() + patience_s
    while True:
        try:
            return action()
        except UNAVAILABLE as error:
            if is_disk_full(error) or time.monotonic() > deadline:
                raise
            time.sleep(0.5)
