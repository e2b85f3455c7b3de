"""Reads users' files in processes of their own, so that neither their time nor their memory is the server's."""

import multiprocessing
import os
import traceback
from collections.abc import Callable
from contextlib import AbstractContextManager
from multiprocessing.connection import Connection
from typing import Any, TypeVar, cast

from withstand.errors import InputError, LimitError
from withstand.messages import Message
from withstand_analyses.registry import KIND_IDS
from withstand_http.service import service
from withstand_http.threads import Turns

T = TypeVar("T")

_READERS = 2  # in each server process. An owner gets one, so another's file does not wait for a long list.
_NICENESS = 5  # behind polls, yet not starved by busy workers

# Each reader is a copy of one process that has loaded the code and has no threads, so it starts at once.
_processes = multiprocessing.get_context("forkserver")
_processes.set_forkserver_preload(
    ["withstand_api.app", *(f"withstand_analyses.kinds.{kind.replace('-', '_')}" for kind in KIND_IDS)]
)
_readers = Turns(_READERS)


def turn(owner: str) -> AbstractContextManager[None]:
    """Wait for a reader. Files wait on disk, and are in memory only during their turn."""
    return _readers.taken_by(owner)


def read_apart(owner: str, function: Callable[..., T], *arguments: Any) -> T:
    with turn(owner):
        return run_apart(function, *arguments)


def run_apart(function: Callable[..., T], *arguments: Any) -> T:
    """During a `turn`: the result of a module's function, or its InputError."""
    answers, sender = _processes.Pipe(duplex=False)
    reader = _processes.Process(target=_answer, args=(sender, function, arguments), daemon=True)
    with answers:
        with sender:
            reader.start()
        try:
            result, error = answers.recv() if answers.poll(service().settings.max_step_s) else (None, _too_slow())
        except EOFError:
            result, error = None, _too_large()
        finally:
            reader.kill()
            reader.join()
    if error:
        raise error
    return cast(T, result)


def _answer(sender: Connection, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
    os.nice(_NICENESS)
    try:
        sender.send((function(*arguments), None))
    except InputError as error:
        sender.send((None, error))
    except MemoryError:
        sender.send((None, _too_large()))
    except Exception:
        sender.send((None, RuntimeError(traceback.format_exc())))


def _too_slow() -> LimitError:
    reason = Message("upload.too-slow", "Reading the file took more time than the service has for it. Send less.")
    return LimitError(reason, field="body")


def _too_large() -> LimitError:
    reason = Message("upload.too-large", "Reading the file took more memory than the service has for it. Send less.")
    return LimitError(reason, field="body")
