"""Runs the API, the results service or both under gunicorn."""

import gc
import logging
import os
import re
import resource
import shutil
import tempfile
from collections.abc import Callable, Iterable
from typing import Any

from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger

from withstand_cli.wiring import metrics_home
from withstand_jobs.settings import Settings

Wsgi = Callable[[dict[str, Any], Callable[..., Any]], Iterable[bytes]]

_METRICS_DIR = "PROMETHEUS_MULTIPROC_DIR"
_OPEN_FILES = 4096


class _RootLogger(Logger):
    """Sends gunicorn's own messages to the JSON log."""

    def setup(self, cfg: Any) -> None:
        self.error_log.propagate = True
        self.error_log.setLevel(logging.NOTSET)
        self.loglevel = logging.getLogger().level


class Server(BaseApplication):
    def __init__(self, app: Wsgi, bind: str, processes: int, client_timeout_s: float = 30, **options: Any) -> None:
        self.client_timeout_s = client_timeout_s
        self._app = app
        self._options = {
            "bind": bind,
            "workers": processes,
            "worker_class": "withstand_cli.web_worker.WebWorker",
            "sendfile": False,  # it would go round the worker's time limits
            "threads": 8,
            "keepalive": 75,  # longer than a gateway's, so that the gateway closes first
            "timeout": 120,
            "graceful_timeout": 20,
            "limit_request_line": 8190,
            "limit_request_field_size": 32_766,  # a token that lists 200 groups takes about 12,000 bytes
            "logger_class": _RootLogger,
            "control_socket_disable": True,
            **options,
        }
        super().__init__()

    def load_config(self) -> None:
        for name, value in self._options.items():
            if name in self.cfg.settings:  # older releases have no control socket to switch off
                self.cfg.set(name, value)

    def load(self) -> Wsgi:
        return self._app


def serve_http(name: str, settings: Settings, bind: str, processes: int) -> None:
    """`name` is `api`, `results` or, for both, `origin`."""
    options = {}
    if _METRICS_DIR not in os.environ:
        # Where the processes pool their metrics. It must be set before the metrics library is imported.
        folder = os.environ[_METRICS_DIR] = tempfile.mkdtemp(prefix="withstand-metrics-", dir=metrics_home())
        options["on_exit"] = lambda _: shutil.rmtree(folder, ignore_errors=True)
    _allow_open_files()
    app = _application(name, settings)
    gc.freeze()  # the collector then leaves the imported modules alone, and forked processes keep sharing them
    Server(app, bind, processes, settings.client_timeout_s, **options).run()


def _allow_open_files() -> None:
    """A process takes 1,000 connections, and each may have a body on disk: more than the usual 1,024 files."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= soft < _OPEN_FILES:
        resource.setrlimit(resource.RLIMIT_NOFILE, (_OPEN_FILES if hard < 0 else min(_OPEN_FILES, hard), hard))


def _application(name: str, settings: Settings) -> Wsgi:
    from withstand_analyses.registry import ANALYSIS_IDS, find_analysis
    from withstand_api.app import create_api
    from withstand_http.service import Service
    from withstand_results.app import PATHS, create_results

    served = Service(settings)
    if name == "results":
        return create_results(served)
    for process_id in ANALYSIS_IDS:  # now, so that no request waits for an import
        find_analysis(process_id)
    api = create_api(served)
    if name == "api":
        return api
    results, is_for_results = create_results(served), re.compile(PATHS).match
    results.extensions["withstand.gate"] = api.extensions["withstand.gate"]  # one rate for the two

    def gateway(environ: dict[str, Any], start_response: Callable[..., Any]) -> Iterable[bytes]:
        return (results if is_for_results(environ["PATH_INFO"]) else api)(environ, start_response)

    return gateway
