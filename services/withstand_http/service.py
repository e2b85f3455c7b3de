"""What a request handler needs, made once for each app."""

from functools import cached_property

from flask import current_app, request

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
    return (service().settings.public_url or request.url_root).rstrip("/")
