"""Answers the commonest request, a poll that succeeds, without Flask's routing, which would be half of its time."""

import json
import re
from collections.abc import Iterable
from typing import Any

from flask import Flask
from werkzeug.wrappers import Request

from withstand_http.access import ID, Gate
from withstand_http.app import Wsgi
from withstand_http.browsers import BrowserRules
from withstand_http.problems import problem_response
from withstand_http.service import Service
from withstand_jobs.documents import status_document

_POLL = re.compile(f"/jobs/({ID.pattern})")


def with_quick_polls(app: Flask, routed: Wsgi) -> Wsgi:
    """The same checks and the same answer as the route `GET /jobs/<job_id>`."""
    served: Service = app.extensions["withstand"]
    gate: Gate = app.extensions["withstand.gate"]
    rules = BrowserRules(served.settings)

    def answer(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        poll = _POLL.fullmatch(environ["PATH_INFO"])
        if poll is None or environ["REQUEST_METHOD"] != "GET":
            return routed(environ, start_response)
        environ["withstand.route"], environ["withstand.job_id"] = "/jobs/<job_id>", poll[1]
        try:
            rules.check(environ)
            asked = Request(environ)
            who, job = gate.job(asked, poll[1], by_link=True)
            body = json.dumps(status_document(job, served.base_url(asked), who.link_query)).encode()
        except Exception as error:
            return problem_response(error)(environ, start_response)
        start_response("200 OK", [("Content-Type", "application/json"), ("Content-Length", str(len(body)))])
        return [body]

    return answer
