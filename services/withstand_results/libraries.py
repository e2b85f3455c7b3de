"""The early estimate after an earthquake, read from a finished scenario library."""

from flask import Blueprint, Response, request

from withstand_analyses.bridge_library.estimate import estimate
from withstand_analyses.core.packing import to_json
from withstand_http.problems import Problem
from withstand_http.reading import json_body, query_values
from withstand_http.service import service
from withstand_jobs.context import StoredJob
from withstand_results.outputs import successful_job

routes = Blueprint("libraries", __name__)


@routes.route("/libraries/<job_id>/estimate", methods=["GET", "POST"])
def early_estimate(job_id: str) -> Response:
    _, job = successful_job(job_id)
    if job.process_id != "bridge-library":
        raise Problem(404, "no-such-library", f"This is a {job.process_id} job, not a bridge-library.")
    body = json_body() if request.method == "POST" else None
    answer = estimate(StoredJob(service().database, job.id, job.process_id), query_values(), body)
    return Response(to_json(answer), content_type="application/json")
