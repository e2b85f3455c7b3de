"""The shapes of the responses, for the OpenAPI document. The tests hold the service to them."""

from typing import Any

from withstand_http.operations import reference
from withstand_jobs.jobs import STATUSES

_TEXT, _NUMBER, _WHOLE, _ANY_OBJECT = ({"type": kind} for kind in ("string", "number", "integer", "object"))
_TIME = {"type": "string", "format": "date-time"}


def _list(items: Any) -> dict[str, Any]:
    return {"type": "array", "items": items}


def _object(required: dict[str, Any], **optional: Any) -> dict[str, Any]:
    return {"type": "object", "required": list(required), "properties": required | optional}


_LINKS = _list(reference("Link"))
_TOP = {"columns": _list(_TEXT), "rows": _list(_list(_TEXT))}  # of a refused table
_FAULTS = _list(
    _object({"message": _TEXT}, field=_TEXT, file=_TEXT, line=_WHOLE, column={}, id=_TEXT, values=_ANY_OBJECT, **_TOP)
)
_CAUTIONS = _list(
    _object(
        {"id": _TEXT, "level": {"type": "string", "enum": ["stop", "check", "note"]}, "text": _TEXT},
        field=_TEXT | {"nullable": True},
        remedy=_TEXT | {"nullable": True},
        values=_ANY_OBJECT,
    )
)
_PROCESS = {"id": _TEXT, "title": _TEXT, "description": _TEXT, "version": _TEXT, "links": _LINKS}
_PUBLICATION = {
    "name": _TEXT,
    "version": _WHOLE,
    "jobID": _TEXT,
    "published": _TIME,
    "superseded": _TIME | {"nullable": True},
    "withdrawn": _TIME | {"nullable": True},
    "withdrawal_reason": _TEXT | {"nullable": True},
    "kind": {"type": "string", "enum": ["site", "map"]},
    "quantity": _TEXT | {"description": "The height, terrain and averaging time that the speeds refer to."},
    "return_periods": _list(_NUMBER),
    "warnings": _list(_TEXT),
    "cautions": _CAUTIONS,
    "made_by": _object({"process": _TEXT, "version": _TEXT, "datasets": _list(_ANY_OBJECT)}),
    "links": _LINKS,
}

SCHEMAS = {
    "Link": _object({"href": _TEXT}, rel=_TEXT, type=_TEXT, title=_TEXT),
    "Problem": _object({"type": _TEXT, "title": _TEXT, "status": _WHOLE, "detail": _TEXT}, errors=_FAULTS),
    "Landing": _object({"title": _TEXT, "links": _LINKS}),
    "Conformance": _object({"conformsTo": _list(_TEXT)}),
    "Processes": _object({"processes": _list(_object(_PROCESS)), "links": _LINKS}),
    "Process": _object(_PROCESS | {"inputs": _ANY_OBJECT, "outputs": _ANY_OBJECT, "example": _ANY_OBJECT}),
    "Status": _object(
        {
            "jobID": _TEXT,
            "processID": _TEXT,
            "type": {"type": "string", "enum": ["process"]},
            "status": {"type": "string", "enum": list(STATUSES)},
            "progress": _WHOLE | {"minimum": 0, "maximum": 100},
            "message": _TEXT,
            "created": _TIME,
            "updated": _TIME,
            "links": _LINKS,
        },
        title=_TEXT,
        started=_TIME,
        finished=_TIME,
        errors=_FAULTS,
    ),
    "Jobs": _object({"jobs": _list(reference("Status")), "links": _LINKS}),
    "Outputs": _object(
        {"outputs": _list(_object({"name": _TEXT, "kind": _TEXT, "href": _TEXT, "formats": _list(_TEXT)}))}
    ),
    "SignedLinks": _object({"expires": _TIME} | dict.fromkeys(("token", "status", "results", "report", "view"), _TEXT)),
    "CallbackSecret": _object({"secret": _TEXT}),
    "Dataset": _object(
        dict.fromkeys(("id", "href", "kind", "name", "sha256"), _TEXT)
        | {"size_bytes": _WHOLE, "created": _TIME, "options": _ANY_OBJECT, "summary": _ANY_OBJECT}
        | {"warnings": _list(_TEXT), "cautions": _CAUTIONS}
    ),
    "Datasets": _object({"datasets": _list(reference("Dataset")), "links": _LINKS}),
    "DatasetKinds": _object({"kinds": _list(_object({"id": _TEXT, "description": _TEXT, "options": _ANY_OBJECT}))}),
    "Publication": _object(_PUBLICATION, values=_list(_ANY_OBJECT), versions=_list(_ANY_OBJECT)),
    "DesignValues": {
        "oneOf": [
            _object(_PUBLICATION | dict.fromkeys(("speed_m_s", "distance_km", "return_period"), _NUMBER)),
            _object({"publications": _list(reference("Publication")), "links": _LINKS}),
        ]
    },
    "Estimate": _object({"scenarios": {}, "damage": _list(_ANY_OBJECT), "totals": _ANY_OBJECT, "cautions": _CAUTIONS}),
    "Health": _object({"status": _TEXT}),
}
