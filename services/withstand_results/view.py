"""A job's progress or result as one plain page, for a portal's iframe. It runs no script."""

from typing import Any

from flask import Blueprint, Response, render_template

from withstand_analyses.core.display import column_kinds
from withstand_analyses.core.report import printed_assumption, printed_cautions
from withstand_analyses.core.report_reading import read_assumptions, read_cautions
from withstand_http.access import callers_job
from withstand_http.problems import Problem
from withstand_http.service import service
from withstand_jobs.jobs import OPEN
from withstand_jobs.results import Results

routes = Blueprint("view", __name__)

# Any page may frame it: the signed link is the permission, and nothing here can be clicked to change anything.
_HEADERS = {"Content-Security-Policy": "default-src 'none'; img-src 'self' data:; style-src 'unsafe-inline'"}


@routes.get("/jobs/<job_id>/view")
def view(job_id: str) -> Response:
    try:
        who, job = callers_job(job_id, by_link=True)
    except Problem as problem:
        return _page(problem.document["status"], problem.headers, fault=problem.document["detail"])
    if job.status in OPEN:
        return _page(job=job)
    if job.status != "successful":
        return _page(fault=job.message if job.status == "failed" else "The job was dismissed.")
    results = Results(service().database, job_id)
    present = [output for output in results.outputs.values() if output.pages]
    warnings, notes = printed_cautions(read_cautions(results.value))
    return _page(
        title=job.title,
        column_kinds=column_kinds,
        summary=results.value("summary"),
        warnings=warnings,
        notes=notes,
        assumptions=[printed_assumption(each) for each in read_assumptions(results.value)],
        figures=[output for output in present if output.kind == "figure"],
        tables=[output for output in present if output.kind == "table" and output.rows],
        query=who.link_query,
    )


def _page(status: int = 200, headers: dict[str, str] | None = None, **shown: Any) -> Response:
    return Response(render_template("view.html", **shown), status, _HEADERS | (headers or {}))
