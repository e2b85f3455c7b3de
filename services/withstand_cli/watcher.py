"""Posts each new or revised earthquake of a feed once, across restarts and lost answers."""

import hashlib
import json
from datetime import UTC, datetime
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import click
import requests

from withstand.errors import InputError
from withstand.messages import Message
from withstand.readers import cwa_report, usgs_event
from withstand.readers.archives import File
from withstand.readers.json_text import MAX_JSON_BYTES, at, read_json
from withstand_client import Client, WithstandError

_TIMEOUT_S = 30
_MOST_REMEMBERED = 100_000  # several times USGS's longest feed


class WatchError(Exception):
    """A fault that polling again cannot mend."""


class Watcher:
    def __init__(
        self, client: Client, feed: str, library: str, state: Path, min_magnitude: float, callback: str | None
    ) -> None:
        self._client = client
        self._feed = feed
        self._library = library
        self._state = state
        self._min_magnitude = min_magnitude
        self._members = {"subscriber": {"successUri": callback, "failedUri": callback}} if callback else {}
        try:
            status = client.status(library)
        except WithstandError as error:
            reason = Message(
                "bridges.watch.library-refused", "The library {job}: {fault}", job=library, fault=str(error)
            )
            raise WatchError(reason) from None
        if (status["processID"], status["status"]) != ("bridge-library", "successful"):
            reason = Message(
                "bridges.watch.not-a-library",
                "{job} is a {process} job that is {status}, not a library.",
                job=library,
                process=status["processID"],
                status=status["status"],
            )
            raise WatchError(reason)
        self._seen = self._load()
        self._save()  # now, and not in the middle of an earthquake, is the time to learn that it cannot be written

    def poll(self) -> bool:
        """Whether nothing is left to try again."""
        try:
            document = self._fetch()
        except InputError as error:
            _say(f"The feed was not read: {error.reason}", is_fault=True)
            return False
        is_usgs = usgs_event.is_geojson(document)
        agency = usgs_event if is_usgs else cwa_report
        earthquakes = {_identity(earthquake): earthquake for earthquake in reversed(agency.earthquakes(document))}
        is_whole = True
        for identity, earthquake in earthquakes.items():
            keys = [f"{self._library} {name}" for name in (identity, *usgs_event.aliases(earthquake))]
            key = next((key for key in keys if key in self._seen), keys[0])
            is_whole &= self._post(key, earthquake, is_usgs)
        return is_whole

    def _fetch(self) -> Any:
        """Its errors do not repeat the address, which may hold a key."""
        data = bytearray()
        try:
            with requests.Session() as session:
                session.trust_env = urlsplit(self._feed).hostname not in ("localhost", "127.0.0.1", "::1")
                answer = session.get(self._feed, timeout=_TIMEOUT_S, stream=True)
                if not answer.ok:
                    reason = Message("bridges.feed.refused", "It answered {status}.", status=answer.status_code)
                    raise InputError(reason)
                for piece in answer.iter_content(2**16):
                    data += piece
                    if len(data) > MAX_JSON_BYTES:
                        break
        except requests.RequestException as error:
            reason = Message("bridges.feed.unreachable", "It cannot be reached ({fault}).", fault=type(error).__name__)
            raise InputError(reason) from None
        document = read_json(File("feed", bytes(data)))
        is_usgs = at(document, "type") == "Feature" or isinstance(at(document, "features"), list)
        if not (cwa_report.is_report(document) or (is_usgs and usgs_event.is_geojson(document))):
            raise InputError(Message("bridges.feed.unknown-format", "It is neither CWA's report nor USGS's GeoJSON."))
        return document

    def _post(self, key: str, document: dict[str, Any], is_usgs: bool) -> bool:
        """A revision is a change in what the estimate rests on, not in the time stamp or the count of felt reports."""
        name = key.removeprefix(f"{self._library} ")
        job = None
        fault = None
        try:
            report = usgs_event.read_event(document) if is_usgs else cwa_report.read_report(document)
            facts = _digest(repr((report.event, sorted(map(repr, report.readings)))))
        except InputError as error:
            report = None
            fault = str(error)
            facts = _digest(fault)
        before = self._seen.get(key, {"facts": None, "revision": 0})
        is_new = before["facts"] is None
        if facts == before["facts"] or (report and is_new and report.event.magnitude.value < self._min_magnitude):
            return True
        revision = before["revision"] + 1
        if report:
            name = f"{name} ({report.event.magnitude.scale} {report.event.magnitude.value:g})"
            try:
                job = self._submit(document, _digest(f"{key} {revision} {facts}"))
            except WithstandError as error:
                fields = {str(each.get("field")).partition(".")[0] for each in error.problem.get("errors", ())}
                if error.problem.get("status") not in (400, 409, 413) or fields & {"library", "subscriber"}:
                    _say(f"{name} is not posted yet: {error}", is_fault=True)
                    return False
                # A conflict means that this revision was posted, with other wording, and the answer was lost.
                fault = f"it was posted before. {error}" if error.problem["status"] == 409 else str(error)
        if job:
            _say(f"{name} is {'new' if is_new else 'revised'}: {self._client.url}/jobs/{job}")
        else:
            _say(f"{name} has no new estimate: {fault}", is_fault=True)
        self._seen.pop(key, None)
        self._seen[key] = {"facts": facts, "revision": revision, "job": job}
        self._save()
        return True

    def _submit(self, document: dict[str, Any], key: str) -> str:
        inputs = {"library": {"href": f"/jobs/{self._library}"}, "report": document, "beyond_library": True}
        return self._client.submit("bridge-estimate", inputs, idempotency_key=f"watch-{key}", **self._members)

    def _load(self) -> dict[str, Any]:
        try:
            seen = json.loads(self._state.read_bytes())["posted"]
            return {
                key: post | {"facts": post["facts"], "revision": int(post["revision"])} for key, post in seen.items()
            }
        except FileNotFoundError:
            return {}
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            reason = Message(
                "bridges.watch.state-unreadable",
                "{file} cannot be read as this command's state. Name another file.",
                file=self._state,
            )
            raise WatchError(reason) from None

    def _save(self) -> None:
        """Whole or not at all."""
        draft = self._state.with_name(f"{self._state.name}.new")
        try:
            draft.write_bytes(json.dumps({"posted": dict(list(self._seen.items())[-_MOST_REMEMBERED:])}).encode())
            draft.replace(self._state)
        except OSError as error:
            reason = Message(
                "bridges.watch.state-unwritable", "{file}: {fault}.", file=self._state, fault=error.strerror
            )
            raise WatchError(reason) from None


def _identity(earthquake: dict[str, Any]) -> str:
    """CWA gives all its small earthquakes of a year one number, which ends in 000, so their times tell them apart."""
    number = str(earthquake.get("id") or earthquake.get("EarthquakeNo") or "")
    time = at(earthquake, "EarthquakeInfo", "OriginTime") or at(earthquake, "properties", "time")
    is_shared = not number or ("EarthquakeNo" in earthquake and number.endswith("000"))
    return f"{number} {time}".strip() if is_shared else number


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:32]


def _say(words: str, *, is_fault: bool = False) -> None:
    """A feed's text must not steer the terminal."""
    plain = "".join(letter if letter.isprintable() else " " for letter in words)
    click.echo(f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ} {plain}", err=is_fault)
