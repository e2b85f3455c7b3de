"""The route that finds a town by its name, or by a position. It needs no key and no network."""

from typing import Any

from flask import Blueprint, Response
from marshmallow import ValidationError, fields, validate, validates_schema

from withstand.geo import places
from withstand.messages import Message
from withstand_analyses.core.fields import text
from withstand_http.operations import Operation, json_content
from withstand_http.problems import json_response
from withstand_http.reading import query
from withstand_http.schemas import JsonQuery

routes = Blueprint("places", __name__)

_SHOWN = ("name", "country", "region", "latitude", "longitude")


class PlacesQuery(JsonQuery):
    q = text("A town's name or its start, perhaps followed by its country: `Naha, Japan`.", longest=100)
    limit = fields.Integer(load_default=10, validate=validate.Range(1, 100), metadata={"description": "How many."})
    latitude = fields.Float(
        validate=validate.Range(-90, 90), metadata={"description": "With `longitude`, for `q`: the nearest town."}
    )
    longitude = fields.Float(validate=validate.Range(-180, 360), metadata={"description": "Degrees east."})

    @validates_schema
    def _one_question(self, data: dict[str, Any], **_: Any) -> None:
        if data.keys() & {"q", "latitude", "longitude"} not in ({"q"}, {"latitude", "longitude"}):
            raise ValidationError(
                Message("places.name-or-position", "Give either q, or both latitude and longitude."), "q"
            )


_PLACE = {
    "type": "object",
    "required": list(_SHOWN),
    "properties": {name: {"type": "string"} for name in _SHOWN[:3]}
    | {name: {"type": "number"} for name in (*_SHOWN[3:], "distance_km")}
    | {"is_whole_name": {"type": "boolean", "description": "False where `q` is only a part of the name."}},
}
_PLACES = {"type": "object", "required": ["places"], "properties": {"places": {"type": "array", "items": _PLACE}}}
OPERATIONS = [
    Operation(
        "get /places",
        "Discovery",
        "Find a town",
        json_content(_PLACES),
        query=PlacesQuery,
        keyed=False,
        description=f"Best match first. {places.CREDIT}.",
    )
]


@routes.get("/places")
def find_places() -> Response:
    asked = query(PlacesQuery)
    if "q" in asked:
        towns = places.search(asked["q"], asked["limit"])
        found = [_described(town) | {"is_whole_name": places.is_whole_name(town, asked["q"])} for town in towns]
        return json_response({"places": found})
    town, distance_km = places.nearest(asked["latitude"], asked["longitude"])
    return json_response({"places": [_described(town) | {"distance_km": round(distance_km, 1)}]})


def _described(town: places.Town) -> dict[str, Any]:
    return {name: getattr(town, name) for name in _SHOWN}
