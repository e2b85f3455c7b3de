"""Starts child processes, restarts those that die, and leaves none behind."""

import contextlib
import logging
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO

_STEADY_S = 10.0  # a child that lived this long is restarted at once; one that keeps dying, ever more slowly
_LONGEST_PAUSE_S = 5.0

_log = logging.getLogger(__name__)


@dataclass
class Child:
    name: str
    command: Sequence[str]
    environment: Mapping[str, str]
    pass_fds: Sequence[int] = ()
    process: subprocess.Popen[bytes] | None = None
    started: float = 0.0
    quick_deaths: int = 0
    restart_at: float = 0.0


class Supervisor:
    def __init__(self, children: Sequence[Child], log: IO[bytes] | None = None, lock_fds: Sequence[int] = ()) -> None:
        """`lock_fds` stay open until the last child is dead. Children write to `log`, or else to standard error."""
        self.children = {child.name: child for child in children}
        self._log_file = log or sys.stderr
        self._lock_fds = lock_fds
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)
        self._leash = self._new_leash()

    def start(self) -> None:
        self._thread.start()

    def stop(self, stages: Sequence[Sequence[str]], grace_s: float) -> None:
        """Ask each stage's children to end, then kill whatever is left of them."""
        self._stopping.set()
        self._thread.join()
        try:
            for names in stages:
                running = [process for name in names if (process := self.children[name].process)]
                deadline = time.monotonic() + grace_s
                for process in running:
                    if grace_s:
                        process.terminate()
                for process in running:
                    with contextlib.suppress(subprocess.TimeoutExpired):
                        process.wait(max(deadline - time.monotonic(), 0))
        finally:
            for child in reversed(self.children.values()):  # so that none sees what it depends on die
                self._bury(child)
            self._leash.communicate()

    def _watch(self) -> None:
        while not self._stopping.is_set():
            if self._leash.poll() is not None:
                self._leash.communicate()
                self._leash = self._new_leash()
                self._tell_leash()
            for child in self.children.values():
                self._tend(child)
            self._stopping.wait(0.1)

    def _tend(self, child: Child) -> None:
        now = time.monotonic()
        if child.process and child.process.poll() is not None:
            _log.warning("restarting a child", extra={"child": child.name, "exit_code": child.process.returncode})
            self._bury(child)
            child.quick_deaths = child.quick_deaths + 1 if now - child.started < _STEADY_S else 0
            child.restart_at = now + min(0.25 * child.quick_deaths**2, _LONGEST_PAUSE_S)
        if child.process is None and now >= child.restart_at:
            child.started = now
            try:
                child.process = subprocess.Popen(
                    child.command,
                    env=child.environment,
                    stdin=subprocess.DEVNULL,
                    stdout=self._log_file,
                    stderr=self._log_file,
                    pass_fds=child.pass_fds,
                    start_new_session=True,
                )
            except OSError as error:
                _log.error("could not start a child", extra={"child": child.name, "reason": str(error)})
                child.quick_deaths, child.restart_at = child.quick_deaths + 1, now + 1
            self._tell_leash()

    def _bury(self, child: Child) -> None:
        """Its whole process group: a dead worker's or server's own children would otherwise live on."""
        if child.process:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(child.process.pid, signal.SIGKILL)
            child.process.wait()
            child.process = None
            self._tell_leash()

    def _new_leash(self) -> subprocess.Popen[bytes]:
        command = [sys.executable, "-I", "-S", str(Path(__file__).with_name("leash.py"))]
        return subprocess.Popen(
            command, stdin=subprocess.PIPE, bufsize=0, pass_fds=self._lock_fds, start_new_session=True
        )

    def _tell_leash(self) -> None:
        assert self._leash.stdin is not None
        groups = " ".join(str(child.process.pid) for child in self.children.values() if child.process)
        with contextlib.suppress(BrokenPipeError):
            self._leash.stdin.write(f"{groups}\n".encode())
