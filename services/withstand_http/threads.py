"""A server process's request threads. One that has to wait leaves the pool, and a fresh one takes its place."""

import queue
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from typing import Any
from weakref import WeakValueDictionary

_own = threading.local()


class RequestThreads(Executor):
    def __init__(self, count: int) -> None:
        self._tasks: queue.SimpleQueue[tuple[Future[Any], Callable[[], Any]]] = queue.SimpleQueue()
        for _ in range(count):
            self.add_thread()

    def submit(self, task: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        future: Future[Any] = Future()
        self._tasks.put((future, lambda: task(*arguments, **keywords)))
        return future

    def add_thread(self) -> None:
        threading.Thread(target=self._work, daemon=True).start()

    def _work(self) -> None:
        _own.pool = self
        while _own.pool:
            future, task = self._tasks.get()
            try:
                future.set_result(task())
            except BaseException as error:
                future.set_exception(error)


class Lines:
    """Lets one request at a time out of each named line."""

    def __init__(self) -> None:
        self._guard = threading.Lock()
        self._locks: WeakValueDictionary[str, threading.Lock] = WeakValueDictionary()

    @contextmanager
    def first_in(self, line: str) -> Iterator[None]:
        step_aside()
        with self._guard:
            lock = self._locks.setdefault(line, threading.Lock())
        with lock:
            yield


class Turns:
    """Lets `count` requests at a time do something costly, and only one of any caller's."""

    def __init__(self, count: int) -> None:
        self._anyones = threading.Semaphore(count)
        self._callers = Lines()

    @contextmanager
    def taken_by(self, caller: str) -> Iterator[None]:
        with self._callers.first_in(caller), self._anyones:
            yield


def step_aside() -> None:
    """Call it before anything slow. The thread goes on with its request, and ends with it."""
    if pool := getattr(_own, "pool", None):
        pool.add_thread()
        _own.pool = None
