"""What gunicorn refuses before the app sees it leaves as a problem too, not as gunicorn's page of HTML."""

import json
import logging
from contextlib import suppress
from http import HTTPStatus
from typing import Any

from gunicorn import util
from gunicorn.http import errors

from withstand_http import request_ids
from withstand_http.problems import PROBLEM_TYPE, Problem, as_problem
from withstand_jobs.logs import REQUEST_ID

_REFUSALS = {
    "LimitRequestLine": (414, "uri-too-long", "The URL is longer than the limit of about 8,000 bytes."),
    "LimitRequestHeaders": (431, "headers-too-large", "The limit is 100 headers, of about 32,000 bytes each."),
    "ExpectationFailed": (417, "expectation-failed", "Expect may only be 100-continue."),
    "UnsupportedTransferCoding": (501, "not-implemented", "Transfer-Encoding may only be chunked."),
}

_log = logging.getLogger("withstand.http")


def refuse(client: Any, error: BaseException) -> None:
    """For a worker's `handle_error`. The request's own words are not repeated: they may hold a key or a token."""
    request_id = request_ids.request_id()
    REQUEST_ID.set(request_id)
    name = type(error).__name__
    if name in _REFUSALS:
        problem = Problem(*_REFUSALS[name])
    elif type(error).__module__ == errors.__name__ and not name.startswith("InvalidResponse"):
        problem = Problem(400, "bad-request", f"This is not well-formed HTTP ({name}).")
    else:
        problem = as_problem(error)
    status, body = HTTPStatus(problem.document["status"]), json.dumps(problem.document)
    _log.info("request", extra={"status": status.value, "reason": name})
    head = (
        f"HTTP/1.1 {status.value} {status.phrase}\r\nConnection: close\r\nContent-Type: {PROBLEM_TYPE}\r\n"
        f"Content-Length: {len(body)}\r\n{request_ids.HEADER}: {request_id}\r\n\r\n"
    )
    with suppress(OSError):
        util.write_nonblock(client, (head + body).encode())
