"""The sweeper: frees dead leases, publishes what waits, sends callbacks and applies retention.

It keeps no state, and several may run at once.
"""

import logging
import signal
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from withstand_jobs import callbacks, recovery, retention
from withstand_jobs.database import UNAVAILABLE, Database
from withstand_jobs.queue import Queue
from withstand_jobs.settings import Settings
from withstand_jobs.signing import Signer

_INTERVAL_S = 0.5
_RETENTION_INTERVAL_S = 60.0
_SENDERS = 8

_log = logging.getLogger(__name__)


class Sweeper:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._database = Database(settings.database_url)
        self._queue = Queue(settings.redis_url)
        self._signer = Signer(self._database)
        # Threads, so that a slow subscriber delays neither recovery nor other subscribers.
        self._senders = ThreadPoolExecutor(_SENDERS)
        self._sending: list[Future[None]] = []
        self._retention_due = 0.0

    def sweep(self) -> None:
        """Each duty by itself: on a full disk, retention must run though nothing else can write."""
        for duty in (self._recover, self._send_callbacks, self._apply_retention):
            try:
                duty()
            except UNAVAILABLE as error:
                _log.warning("database unavailable", extra={"reason": str(error)})
        if self._settings.pulse_file:
            Path(self._settings.pulse_file).touch()

    def close(self) -> None:
        self._senders.shutdown()
        self._queue.close()
        self._database.close()

    def _recover(self) -> None:
        recovery.free_expired(self._database, self._settings.max_attempts)
        queued = self._queue.length()
        if queued is not None:
            self._queue.wake(recovery.take_overdue(self._database, queued))

    def _send_callbacks(self) -> None:
        self._sending = [future for future in self._sending if not future.done()]
        for callback in callbacks.take_due(self._database, _SENDERS - len(self._sending)):
            self._sending.append(self._senders.submit(self._send, callback))

    def _send(self, callback: callbacks.Callback) -> None:
        try:
            callbacks.deliver(self._database, self._signer, callback, self._settings.callback_hosts)
        except Exception:
            _log.exception("callback not recorded; it will be sent again", extra={"job_id": callback.job_id})

    def _apply_retention(self) -> None:
        if self._settings.retention_days and time.monotonic() >= self._retention_due:
            removed = retention.remove_old(self._database, self._settings.retention_days)
            if removed:
                _log.info("removed old jobs and datasets", extra={"count": removed})
            else:
                self._retention_due = time.monotonic() + _RETENTION_INTERVAL_S


def run_sweeper(settings: Settings) -> None:
    """Until SIGTERM or SIGINT."""
    stop = threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: stop.set())
    sweeper = Sweeper(settings)
    try:
        while not stop.is_set():
            sweeper.sweep()
            stop.wait(_INTERVAL_S)
    finally:
        sweeper.close()
