"""Routes that say what the service is and can do. None needs a key."""

from pathlib import Path

import flask_swagger_ui
from flask import Blueprint, Response, request

from withstand_analyses.core.analysis import Analysis
from withstand_analyses.core.fields import nearest
from withstand_analyses.registry import ANALYSIS_IDS, KIND_IDS, find_analysis, find_kind
from withstand_api.console import page
from withstand_api.descriptions import json_schema, process_description, process_summary
from withstand_api.openapi import openapi_document
from withstand_http.downloads import static_file
from withstand_http.paging import page_links
from withstand_http.problems import Problem, json_response
from withstand_http.reading import query
from withstand_http.schemas import PageQuery
from withstand_http.service import base_url
from withstand_jobs.documents import RELATION, link

routes = Blueprint("discovery", __name__)

OPENAPI_TYPE = "application/vnd.oai.openapi+json;version=3.0"
CONFORMANCE = ("core", "ogc-process-description", "json", "oas30", "job-list", "callback", "dismiss")
_SWAGGER_UI = Path(flask_swagger_ui.__file__).parent / "dist"


def known_analysis(process_id: str) -> Analysis:
    if process_id not in ANALYSIS_IDS:
        raise Problem(404, "no-such-process", f"There is no such process. {nearest(process_id, ANALYSIS_IDS)}")
    return find_analysis(process_id)


@routes.get("/")
def landing_page() -> Response:
    preferred = request.accept_mimetypes.best_match(["application/json", "text/html"])
    base = base_url()
    if request.args.get("f", "html" if preferred == "text/html" else "json") == "html":
        response = page("console/index.html")
    else:
        links = [
            link(f"{base}/?f=json", "self", "This document"),
            link(f"{base}/?f=html", "alternate", "The console", "text/html"),
            link(f"{base}/openapi.json", "service-desc", "The API definition", OPENAPI_TYPE),
            link(f"{base}/docs", "service-doc", "The API documentation", "text/html"),
            link(f"{base}/conformance", RELATION + "conformance", "Conformance classes"),
            link(f"{base}/processes", RELATION + "processes", "Analyses"),
            link(f"{base}/jobs", RELATION + "job-list", "Your jobs"),
        ]
        about = "What wind and earthquakes a structure must withstand."
        response = json_response({"title": "Withstand", "description": about, "links": links})
    response.vary.add("Accept")
    return response


@routes.get("/conformance")
def conformance() -> Response:
    classes = [f"http://www.opengis.net/spec/ogcapi-processes-1/1.0/conf/{name}" for name in CONFORMANCE]
    return json_response({"conformsTo": classes})


@routes.get("/processes")
def processes() -> Response:
    asked = query(PageQuery)
    end = asked["offset"] + asked["limit"]
    listed = [
        process_summary(find_analysis(process_id), base_url()) for process_id in ANALYSIS_IDS[asked["offset"] : end]
    ]
    links = page_links(asked["offset"], asked["limit"], more=end < len(ANALYSIS_IDS))
    return json_response({"processes": listed, "links": links})


@routes.get("/processes/<process_id>")
def process(process_id: str) -> Response:
    return json_response(process_description(known_analysis(process_id), base_url()))


@routes.get("/assets/processes/<process_id>.json")
def process_for_the_console(process_id: str) -> Response:
    return json_response(process_description(known_analysis(process_id), base_url(), for_forms=True))


@routes.get("/dataset-kinds")
def dataset_kinds() -> Response:
    kinds = map(find_kind, KIND_IDS)
    return json_response(
        {"kinds": [{"id": k.id, "description": k.description, "options": json_schema(k.options)} for k in kinds]}
    )


@routes.get("/openapi.json")
def openapi() -> Response:
    return json_response(openapi_document() | {"servers": [{"url": base_url()}]}, media_type=OPENAPI_TYPE)


@routes.get("/docs")
def docs() -> Response:
    return page("docs.html")


@routes.get("/assets/swagger-ui/<name>")
def swagger_asset(name: str) -> Response:
    return static_file(_SWAGGER_UI, name)
