"""What a request handler needs, made once for each app."""

from functools import cached_property, lru_cache

from flask import current_app, request
from werkzeug.sansio.utils import get_current_url

from withstand_jobs.database import Database
from withstand_jobs.queue import Queue
from withstand_jobs.settings import Settings
from withstand_jobs.signing import Signer


class Service:
    """Connects on first use, so that an app can be built before gunicorn forks."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.database = Database(settings.database_url)

    @cached_property
    def queue(self) -> Queue:
        return Queue(self.settings.redis_url)

    @cached_property
    def signer(self) -> Signer:
        return Signer(self.database)


def service() -> Service:
    return current_app.extensions["withstand"]


def base_url() -> str:
    """Where clients reach this service, without a final slash."""
    return (service().settings.public_url or _root_url(request.scheme, request.host, request.root_path)).rstrip("/")


@lru_cache(maxsize=64)
def _root_url(scheme: str, host: str, root_path: str) -> str:
    """`request.url_root`, which would otherwise take an eighth of a poll's time."""
    return get_current_url(scheme, host, root_path)
