"""Routes that take, list, report on and dismiss jobs."""

import re
import time
from dataclasses import asdict
from typing import Any
from urllib.parse import urlencode

from flask import Blueprint, Response, request

from withstand.errors import InputError
from withstand.messages import Message
from withstand_analyses.core.validation import check_inputs, load, load_inputs, references
from withstand_api.discovery import known_analysis
from withstand_api.execute_bodies import checked_envelope
from withstand_api.inline_datasets import with_files_stored
from withstand_http.access import actor, caller, callers_job
from withstand_http.operations import Operation, json_content
from withstand_http.problems import Problem, json_response
from withstand_http.reading import json_body, query
from withstand_http.schemas import JobsQuery, LinkRequest
from withstand_http.service import base_url, service
from withstand_jobs import jobs, usage
from withstand_jobs.context import StoredContext
from withstand_jobs.documents import link, status_document, timestamp
from withstand_jobs.signing import Grant

routes = Blueprint("jobs", __name__)


def _integers(*names: str, **others: Any) -> dict[str, Any]:
    properties = {name: {"type": "integer"} for name in names} | others
    return {"type": "object", "required": list(properties), "properties": properties}


_AMOUNT = _integers("count", "stored_bytes")
_USAGE = _integers(
    "stored_bytes",
    quota_bytes={"type": "integer", "nullable": True, "description": "Null where there is no quota."},
    jobs=_integers("count", "open", "stored_bytes"),
    datasets=_AMOUNT,
    design_values=_AMOUNT,
)
OPERATIONS = [
    Operation(
        "get /jobs/{jobID}/request", "Jobs", "The body that a job was posted with", json_content({"type": "object"})
    ),
    Operation("get /usage", "Jobs", "What you store, and your quota", json_content(_USAGE)),
]


@routes.post("/processes/<process_id>/execution")
def execute(process_id: str) -> Response:
    owner, analysis, served = caller().owner, known_analysis(process_id), service()
    body, key = json_body(owner), request.headers.get("Idempotency-Key")
    if key is not None and not re.fullmatch(r"[ -~]{1,255}", key):
        raise InputError(
            Message("request.idempotency-key", "Must be 1 to 255 printable ASCII characters."), field="Idempotency-Key"
        )
    body = with_files_stored(analysis, body, owner)
    # A repeat is answered before validation: its datasets may be gone by now.
    job = jobs.find_repeat(served.database, owner, key, process_id, body) if key else None
    if job is None:
        envelope = checked_envelope(analysis, body)
        inputs = load_inputs(analysis, envelope["inputs"])
        check_inputs(analysis, inputs, StoredContext(served.database, owner))
        job = jobs.accept(
            served.database,
            owner,
            process_id,
            jobs.Request(body, base_url()),
            title=envelope.get("title"),
            used_ids=[reference.id for _, reference in references(inputs)],
            idempotency_key=key,
            most_open=served.settings.max_queued_jobs,
            quota_mb=served.settings.max_storage_mb,
            by=actor(owner),
        )
        served.queue.wake([(job.id, jobs.PLAN)])
    request.environ["withstand.job_id"] = job.id
    headers = {"Location": f"{base_url()}/jobs/{job.id}"}
    if "respond-async" in request.headers.get("Prefer", ""):
        headers["Preference-Applied"] = "respond-async"
    return json_response(status_document(job, base_url()), 201, headers)


@routes.get("/jobs/<job_id>")
def status(job_id: str) -> Response:
    who, job = callers_job(job_id, by_link=True)
    return json_response(status_document(job, base_url(), who.link_query))


@routes.get("/jobs/<job_id>/request")
def posted_request(job_id: str) -> Response:
    """What to post to run the job again. The subscriber is left out: it waits for the first job only."""
    _, job = callers_job(job_id)
    asked = jobs.find_request(service().database, job_id)
    if asked is None or job.status == "dismissed":
        raise Problem(404, "job-dismissed", "The job was dismissed, and its request was deleted with it.")
    return json_response({name: value for name, value in asked.body.items() if name != "subscriber"})


@routes.delete("/jobs/<job_id>")
def dismiss(job_id: str) -> Response:
    who, _ = callers_job(job_id)
    jobs.dismiss(service().database, job_id, actor(who.owner))
    return status(job_id)


@routes.get("/jobs")
def list_jobs() -> Response:
    owner, asked, base = caller().owner, query(JobsQuery, lists=("type", "processID", "status")), base_url()
    created_from, created_to = asked.get("datetime", (None, None))
    wanted = jobs.JobFilter(
        process_ids=asked.get("processID", ()),
        statuses=asked.get("status", ()),
        created_from=created_from,
        created_to=created_to,
        min_duration_s=asked.get("minDuration"),
        max_duration_s=asked.get("maxDuration"),
        words=asked.get("q", "").strip(),
        after=asked.get("after"),
    )
    found = jobs.list_jobs(service().database, owner, wanted, asked["limit"] + 1)
    page = found[: asked["limit"]]
    given = list(request.args.items(multi=True))
    links = [link(f"{base}/jobs?{urlencode(given)}".rstrip("?"), "self", "Jobs")]
    if len(found) > len(page):
        onward = [pair for pair in given if pair[0] != "after"] + [("after", f"{page[-1].created!r}_{page[-1].id}")]
        links.append(link(f"{base}/jobs?{urlencode(onward)}", "next", "Older jobs"))
    return json_response({"jobs": [status_document(job, base) for job in page], "links": links})


@routes.post("/jobs/<job_id>/links")
def sign_links(job_id: str) -> Response:
    who, _ = callers_job(job_id)
    expires = int(time.time()) + 1 + load(LinkRequest, json_body(who.owner, optional=True))["expires_in_s"]
    token = service().signer.token(Grant(job_id, who.owner, who.key_mark, expires))
    paths = {"status": "", "results": "/results", "report": "/results/report", "view": "/view"}
    links = {name: f"{base_url()}/jobs/{job_id}{path}?token={token}" for name, path in paths.items()}
    return json_response({"token": token, "expires": timestamp(expires), **links}, 201)


@routes.get("/usage")
def own_usage() -> Response:
    used = usage.usage_of(service().database, caller().owner, service().settings.max_storage_mb)
    return json_response(
        {
            "stored_bytes": used.stored_bytes,
            "quota_bytes": used.quota_bytes,
            "jobs": asdict(used.jobs) | {"open": used.open_jobs},
            "datasets": asdict(used.datasets),
            "design_values": asdict(used.design_values),
        }
    )


@routes.get("/callback-secret")
def callback_secret() -> Response:
    return json_response({"secret": service().signer.callback_secret(caller().owner)})
