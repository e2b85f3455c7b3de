"""Settings, from `WITHSTAND_*` environment variables, checked when a process starts.

Any of them may stand in a file instead, which `WITHSTAND_<NAME>_FILE` names: that is how secrets are mounted.
"""

import difflib
import math
import os
import re
import ssl
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import Field, dataclass, field, fields
from pathlib import Path
from typing import Any

from withstand_jobs.redis_urls import checked_url

PREFIX = "WITHSTAND_"
# Read by the client, the tests and the containers, not by the service.
_NOT_SETTINGS = re.compile(
    r"URL|(KEY|FEED)(_FILE)?|REAL_DATA|BIND|IMAGE"
    # What Kubernetes sets in every pod for each Service named withstand or withstand-something.
    r"|(\w+_)?(SERVICE_HOST|SERVICE_PORT(_\w+)?|PORT(_\d+_(TCP|UDP|SCTP)(_\w+)?)?)"
)
_ORIGIN = r"https?://[\w.\[\]:-]+"
_HOST = r"([\w.-]+|\[[0-9a-f:]+\])"
_DATABASE = r"(sqlite:///|postgresql(\+psycopg)?://).+|postgres://.+"
_TILES = r"https?://(\{s\}\.)?[\w.-]+(:\d+)?/(?=.*\{z\})(?=.*\{x\})(?=.*\{-?y\})[!-~]+"
# Whoever can change the issuer's answers can sign in as anyone, so plain HTTP is for loopback alone.
TRUSTED_URL = r"(https://[\w.\[\]:-]+|http://(localhost|127\.0\.0\.1|\[::1\])(:\d+)?)(/[!-~]*)?"
_LONGEST_FILE = 65_536


class SettingsError(Exception):
    """The environment cannot be run with."""


def _within(default: float, low: float, high: float = math.inf) -> Any:
    return field(default=default, metadata={"low": low, "high": high})


def _like(default: Any, pattern: str, example: str) -> Any:
    return field(default=default, metadata={"pattern": pattern, "example": example})


@dataclass(frozen=True)
class Settings:
    database_url: str = _like("", _DATABASE, "postgresql://USER:PASSWORD@HOST/NAME")
    redis_url: str = _like("", r"rediss?://.+", "redis://:PASSWORD@HOST:6379/0")
    # Set by `withstand serve`: requests from loopback need no key until one exists.
    embedded: bool = False
    public_url: str = _like("", _ORIGIN + r"(/[\w./-]*)?", "https://wind.example.org")
    allowed_hosts: tuple[str, ...] = _like((), _HOST, "wind.example.org")
    cors_origins: tuple[str, ...] = _like((), _ORIGIN, "https://portal.example.org")
    callback_hosts: tuple[str, ...] = _like((), _HOST + r"(:\d+)?", "portal.example.org or portal.example.org:8443")
    callback_deadline_s: float = _within(10.0, 1, 300)
    ca_file: str = ""  # a private authority's certificates, trusted besides the public ones
    oidc_issuer: str = _like("", TRUSTED_URL, "https://login.example.org/realms/agency")
    oidc_audience: str = ""
    oidc_owner_claim: str = "sub"
    oidc_roles_claim: str = "roles"
    oidc_publish_role: str = ""
    oidc_required_role: str = ""
    tile_url: str = _like("", _TILES, "https://tiles.example.org/{z}/{x}/{y}.png")
    tile_attribution: str = ""  # plain text
    public_lookups: bool = False
    lease_s: float = _within(15.0, 2, 3600)
    max_attempts: int = _within(5, 1, 100)
    max_step_s: float = _within(3600.0, 1)
    retention_days: float = _within(0.0, 0)  # 0 keeps everything
    max_request_mb: float = _within(16.0, 0.001, 256)
    max_upload_mb: float = _within(200.0, 0.001, 1024)
    max_queued_jobs: int = _within(1000, 1)
    max_storage_mb: float = _within(10_000.0, 0)  # for each key; 0 sets no quota
    client_timeout_s: float = _within(30.0, 1, 3600)
    s3_url: str = _like("", r"s3://[a-z0-9][a-z0-9.-]+(/[\w./-]*)?", "s3://BUCKET/PREFIX")
    s3_endpoint: str = _like("", _ORIGIN + "/?", "https://s3.example.org")
    s3_region: str = "us-east-1"
    s3_access_key_id: str = ""
    s3_secret_access_key: str = ""
    s3_workload_identity: bool = False
    s3_sts_endpoint: str = _like("", r"https://[\w.\[\]:-]+(/[\w./-]*)?", "https://sts.example.org")
    s3_grace_days: float = _within(7.0, 0, 3650)  # how long an object outlives its last use
    requests_per_minute: int = _within(6000, 1)
    log_level: str = _like("info", "debug|info|warning|error", "debug, info, warning or error")
    pulse_file: str = ""  # a worker or sweeper touches it while it is healthy

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ, *, needs_redis: bool = True) -> "Settings":
        known = {setting.name.upper(): setting for setting in fields(cls)}
        given = {name.removeprefix(PREFIX): text for name, text in environment.items() if name.startswith(PREFIX)}
        values, faults = {}, _read_files(given, known)
        for name, text in given.items():
            if name in known and text.strip():
                try:
                    values[name.lower()] = _parsed(known[name], text.strip())
                except ValueError as error:
                    faults.append(f"{PREFIX}{name} {error}.")
            elif name not in known and not _NOT_SETTINGS.fullmatch(name):
                # Only a near miss is an error: orchestrators inject variables of their own under a service's name.
                for close in difflib.get_close_matches(name, [*known, *map("{}_FILE".format, known)], n=1, cutoff=0.8):
                    faults.append(f"{PREFIX}{name} is not a setting. Did you mean {PREFIX}{close}?")
        for name in ("DATABASE_URL", "REDIS_URL") if needs_redis else ("DATABASE_URL",):
            if not given.get(name, "").strip() and not environment.get(f"{PREFIX}{name}_FILE", "").strip():
                faults.append(f"{PREFIX}{name} is not set. It looks like {known[name].metadata['example']}.")
        try:
            values["redis_url"] = checked_url(values.get("redis_url", ""), values.get("ca_file", ""))
        except ValueError as error:
            faults.append(f"{PREFIX}REDIS_URL {error}.")
        settings = cls(**values)
        if faults := [*faults, *settings._faults()]:
            raise SettingsError("\n".join(faults))
        return settings

    def _faults(self) -> Iterator[str]:
        """Those that no single value shows."""
        if bool(self.oidc_issuer) != bool(self.oidc_audience):
            yield f"{PREFIX}OIDC_ISSUER and {PREFIX}OIDC_AUDIENCE go together, or other services' tokens would pass."
        if self.ca_file:
            try:
                ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(self.ca_file)
            except OSError:
                yield f"{PREFIX}CA_FILE must name a readable file of PEM certificates."


def _read_files(given: dict[str, str], known: Iterable[str]) -> list[str]:
    """Replace each `NAME_FILE` in `given` by `NAME` with the file's text. Returns the faults."""
    faults = []
    for name in known:
        path = given.pop(f"{name}_FILE", "").strip()
        if path and given.get(name, "").strip():
            # `serve` gives its parts their own two URLs, whatever the operator's shell holds.
            if not (given.get("EMBEDDED") and name in ("DATABASE_URL", "REDIS_URL")):
                faults.append(f"{PREFIX}{name} and {PREFIX}{name}_FILE are both set. Keep one.")
        elif path:
            try:
                given[name] = read_secret(Path(path))
            except ValueError as error:
                faults.append(f"{PREFIX}{name}_FILE {error}.")
    return faults


def read_secret(path: Path) -> str:
    """An empty file is a fault: it is what a secret that failed to mount looks like. The path may be a secret too."""
    try:
        with path.open(encoding="utf-8-sig") as file:
            text = file.read(_LONGEST_FILE + 1)
    except OSError as error:
        raise ValueError(f"names a file that cannot be read: {error.strerror}") from None
    except UnicodeError:
        raise ValueError("names a file that is not UTF-8 text") from None
    if not text.strip() or len(text) > _LONGEST_FILE:
        raise ValueError(f"names a file that is empty, or longer than {_LONGEST_FILE:,} characters")
    return text.strip()


def _parsed(setting: Field[Any], text: str) -> Any:
    """Messages never repeat the value: it may hold a password."""
    default, rules = setting.default, setting.metadata
    if isinstance(default, bool):
        if text.lower() not in ("true", "false", "1", "0"):
            raise ValueError("must be true or false")
        return text.lower() in ("true", "1")
    if isinstance(default, int | float):
        kind = "a whole number" if isinstance(default, int) else "a number"
        span = (
            f"from {rules['low']:g} to {rules['high']:g}" if rules["high"] < math.inf else f"{rules['low']:g} or more"
        )
        try:
            value = type(default)(text)
        except ValueError:
            value = math.nan
        if not (math.isfinite(value) and rules["low"] <= value <= rules["high"]):
            raise ValueError(f"must be {kind}, {span}")
        return value
    listed = isinstance(default, tuple)
    entries = [entry.rstrip("/") for entry in text.lower().replace(",", " ").split()] if listed else [text]
    if rules and not all(re.fullmatch(rules["pattern"], entry) for entry in entries):
        raise ValueError(f"must {'list entries' if listed else 'look'} like {rules['example']}")
    return tuple(entries) if listed else text
