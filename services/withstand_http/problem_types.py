"""The pages that problems' `type` links lead to."""

from flask import Blueprint, Response, render_template_string

from withstand_http.operations import HTML, Operation
from withstand_http.problems import Problem, title_of

routes = Blueprint("problem_types", __name__)
OPERATIONS = [
    Operation("get /problems", "Discovery", "Every type of problem", HTML, keyed=False),
    Operation("get /problems/{kind}", "Discovery", "What a type of problem means, and what to do", HTML, keyed=False),
]

_REPEAT = "Repeat the request after Retry-After; with an Idempotency-Key a job is never doubled."
TYPES = {
    "bad-input": ("400", "An input or a file is wrong. The problem's errors name each field, or the file and line."),
    "bad-request": ("400", "The request is not well-formed HTTP, or its body ended early. Check the client."),
    "unknown-host": ("400", "The Host header is not a name of this service. Ask for it in WITHSTAND_ALLOWED_HOSTS."),
    "job-failed": ("400, 422", "The job failed: on its data (400), or for the reason given (422). Post a mended one."),
    "unauthorised": ("401", "No valid API key or token came with the request. Send one as Authorization: Bearer."),
    "bad-link": ("403", "The signed link has expired, its key was revoked, or it is for another job. Get a new one."),
    "lacks-role": ("403", "The token is sound, but lacks the role that this service requires. Ask the operator."),
    "may-not-publish": ("403", "Publishing and withdrawing need a key or a token with that right. Ask the operator."),
    "unlisted-origin": ("403", "Pages of this origin may not write. Ask for it in WITHSTAND_CORS_ORIGINS."),
    "deleted": ("404", "What was asked for was deleted while it was being read."),
    "job-dismissed": ("404", "The job was stopped or deleted, so it has no results. Post it again."),
    "no-preview": ("404", "Datasets of this kind have no preview. The dataset's summary says what was read."),
    "no-such-dataset": ("404", "Your key has no dataset of this id. It may have been deleted, or be another key's."),
    "no-such-library": ("404", "The job is not a bridge-library, so it gives no estimate."),
    "no-such-output": ("404", "The job has no such output. /jobs/{id}/outputs lists those that it has."),
    "no-such-publication": ("404", "Nothing is published under that name and version. /design-values lists what is."),
    "no-such-return-period": ("404", "The point has values for other return periods only. None is interpolated."),
    "not-covered": ("404", "No published site or map covers the point. Run a job for it."),
    "not-found": ("404", "There is no such route. /docs lists them."),
    "method-not-allowed": ("405", "The route does not take this method. /docs lists those that it does."),
    "request-timeout": ("408", "The request's body came too slowly. Send it again, or compress the file."),
    "conflict": ("409", "The request clashes with something stored, which the detail names. Nothing was changed."),
    "data-lost": ("410", "The object store has lost what was asked for. Tell the operator, or upload or run it again."),
    "precondition-failed": ("412", "A condition in the request's headers, such as If-Match, does not hold."),
    "limit-exceeded": ("413", "The request is past a limit, which the detail states. Make it smaller, or split it."),
    "quota-exceeded": ("413", "Your key's storage is used up. Delete jobs or datasets; /usage says what is stored."),
    "request-entity-too-large": ("413", "A form has too many parts or too long a field. Send the file as the body."),
    "uri-too-long": ("414", "The URL is longer than about 8,000 bytes. Put long values in a POST's body."),
    "requested-range-not-satisfiable": ("416", "The Range header asks for bytes that the file does not have."),
    "expectation-failed": ("417", "The Expect header holds something other than 100-continue."),
    "too-many-downloads": ("429", "Your key has as many downloads under way as it may. Ask again when one has ended."),
    "too-many-jobs": ("429", f"Your key has as many open jobs as it may. {_REPEAT}"),
    "too-many-requests": ("429", f"Your key is past its rate of requests. {_REPEAT}"),
    "too-many-uploads": ("429", "Too many files are being read just now. Send yours again after Retry-After."),
    "headers-too-large": ("431", "A header is longer than about 32,000 bytes, or there are too many. Check cookies."),
    "internal-error": ("500", "Withstand met a fault of its own. Give the operator the X-Request-ID."),
    "not-implemented": ("501", "The request uses a transfer coding that the server lacks."),
    "busy": ("503", "Other reports are being set as PDFs. Ask again after Retry-After."),
    "database-unavailable": ("503", f"The database is away, or read-only for the moment. {_REPEAT}"),
    "issuer-unavailable": ("503", f"The token's issuer does not answer, so the token cannot be checked. {_REPEAT}"),
    "not-ready": ("503", "The database is not in this version's format. The operator runs withstand migrate."),
    "storage-unavailable": ("503", f"The object store is away. {_REPEAT}"),
    "unavailable": ("503", f"The gateway cannot reach the service, which is probably restarting. {_REPEAT}"),
    "disk-full": ("507", "The service's disk is full, so nothing was stored or sent. Tell the operator."),
}
_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{{ heading }} · Withstand</title>
<style>
  body { font: 1rem/1.5 system-ui, sans-serif; max-width: 44rem; margin: 2rem auto; padding: 0 1rem; }
  dt { margin-top: 1rem; }
  dd { margin: 0; }
</style>
<main>
  <h1>{{ heading }}</h1>
  <dl>
  {% for kind, (status, meaning) in types.items() %}
    <dt id="{{ kind }}"><b>{{ status }}</b> <code>{{ kind }}</code></dt>
    <dd>{{ meaning }}</dd>
  {% endfor %}
  </dl>
  <p><a href="{{ root }}problems">All problems</a> · <a href="{{ root }}docs">API documentation</a></p>
</main>
</html>
"""


@routes.get("/problems")
def every_type() -> Response:
    return _page("Problems", TYPES, root="")


@routes.get("/problems/<kind>")
def one_type(kind: str) -> Response:
    if kind not in TYPES:
        raise Problem(404, "not-found", "There is no such type of problem. /problems lists them.")
    return _page(title_of(kind), {kind: TYPES[kind]}, root="../")


def _page(heading: str, types: dict[str, tuple[str, str]], root: str) -> Response:
    policy = {"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'"}
    return Response(render_template_string(_PAGE, heading=heading, types=types, root=root), headers=policy)
