"""The sweeper: frees dead leases, publishes what waits, sends callbacks, and clears away what is deleted or old.

It keeps no state, and several may run at once.
"""

import logging
import signal
import threading
import time
from collections.abc import Callable
from pathlib import Path

from withstand_jobs import objects, recovery, retention, space
from withstand_jobs.bucket import Bucket, BucketUnavailable
from withstand_jobs.database import UNAVAILABLE, Database
from withstand_jobs.keeper import MayBeCopy
from withstand_jobs.queue import Queue
from withstand_jobs.settings import Settings
from withstand_worker.senders import Senders

_INTERVAL_S = 0.5
_RETENTION_INTERVAL_S = 60.0
_TIDY_INTERVAL_S = 5.0
_RENEWAL_S = 3.0
_SAME_FAULT_S = 30.0  # how often a fault that lasts is logged

_log = logging.getLogger(__name__)


class Sweeper:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._database = Database(settings.database_url, bucket=Bucket.named_in(settings))
        self._queue = Queue(settings.redis_url)
        self._senders = Senders(self._database, settings)
        self._retention_due = self._leases_due = 0.0
        self._faults: dict[str, tuple[type[Exception], float]] = {}

    def sweep(self) -> None:
        self._attempt("recovery", self._recover)
        self._attempt("callbacks", self._senders.send_due)
        if self._settings.pulse_file:
            Path(self._settings.pulse_file).touch()

    def tidy(self) -> bool:
        """Whether more may be left to do."""
        duties: dict[str, Callable[[], object]] = {
            "reserve": lambda: space.keep_reserve(self._database),
            "retention": self._apply_retention,
            "drafts": lambda: space.drop_stray_drafts(self._database),
            "objects": lambda: objects.delete_unused(self._database),
            "space": lambda: space.shrink(self._database),
        }
        return sum(self._attempt(duty, action) for duty, action in duties.items()) > 0

    def close(self) -> None:
        self._senders.close()
        self._queue.close()
        self._database.close()

    def _attempt(self, duty: str, action: Callable[[], object]) -> bool:
        """Each duty by itself, and no fault ends the sweeper: on a full disk, retention must run all the same."""
        try:
            result = action()
        except Exception as error:
            kind, logged = self._faults.get(duty, (None, 0.0))
            if kind is not type(error) or time.monotonic() > logged + _SAME_FAULT_S:
                self._faults[duty] = (type(error), time.monotonic())
                _log_fault(duty, error)
            return False
        self._faults.pop(duty, None)
        return bool(result)

    def _recover(self) -> None:
        if "recovery" in self._faults:
            # Workers could not renew their leases either, so they get a moment to do that first.
            self._database.require_writable()
            self._leases_due = time.monotonic() + _RENEWAL_S
        if time.monotonic() >= self._leases_due:
            recovery.free_expired(self._database, self._settings.max_attempts)
        queued = self._queue.length()
        if queued is not None:
            self._queue.wake(recovery.take_overdue(self._database, queued))

    def _apply_retention(self) -> bool:
        if self._settings.retention_days and time.monotonic() >= self._retention_due:
            removed = retention.remove_old(self._database, self._settings.retention_days)
            if removed:
                _log.info("removed old jobs and datasets", extra={"count": removed})
                return True
            self._retention_due = time.monotonic() + _RETENTION_INTERVAL_S
        return False


def _log_fault(duty: str, error: Exception) -> None:
    about = {"duty": duty, "reason": str(error)}
    if isinstance(error, MayBeCopy):
        _log.warning("objects not deleted", extra=about)
    elif isinstance(error, BucketUnavailable):
        _log.warning("object store unavailable", extra=about)
    elif isinstance(error, UNAVAILABLE):
        _log.warning("database unavailable", extra=about)
    else:
        _log.error("duty failed", extra=about, exc_info=error)


def run_sweeper(settings: Settings) -> None:
    """Until SIGTERM or SIGINT."""
    stop = threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: stop.set())
    sweeper = Sweeper(settings)

    def keep_tidy() -> None:
        while not stop.wait(_INTERVAL_S if sweeper.tidy() else _TIDY_INTERVAL_S):
            pass

    # Apart, so that a slow bucket never delays recovery.
    threading.Thread(target=keep_tidy, daemon=True).start()
    try:
        while not stop.is_set():
            sweeper.sweep()
            stop.wait(_INTERVAL_S)
    finally:
        sweeper.close()
