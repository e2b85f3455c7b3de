"""JSON Schemas and OGC process descriptions, made from the marshmallow schemas that do the validating."""

from functools import cache
from typing import Any

from apispec import APISpec
from apispec.ext.marshmallow import MarshmallowPlugin
from marshmallow import Schema, fields, validate

import withstand
from withstand_analyses.core.analysis import Analysis
from withstand_analyses.core.display import label, split_unit
from withstand_analyses.core.fields import Either, Link, Off
from withstand_analyses.core.outputs import declared_outputs
from withstand_api.result_schemas import output_schema
from withstand_jobs.documents import RELATION, link

OPENAPI_VERSION = "3.0.3"


def json_schema(schema: type[Schema]) -> dict[str, Any]:
    """In the dialect of OpenAPI 3.0, with everything inline. A link's `format` says what it must point at."""
    return _titled(dict(_converter().schema2jsonschema(schema())))


@cache
def _converter() -> Any:
    unnamed: Any = lambda _: None  # noqa: E731 - a schema without a name is written inline
    plugin = MarshmallowPlugin(schema_name_resolver=unnamed)
    APISpec("", "", OPENAPI_VERSION, plugins=[plugin])
    converter: Any = plugin.converter
    converter.add_attribute_function(_own_fields)
    return converter


def _own_fields(self: Any, field: fields.Field[Any], **_: Any) -> dict[str, Any]:
    if isinstance(field, Off):
        return {"type": "boolean", "enum": [False]}
    if isinstance(field, Either):
        return {"anyOf": [self.field2property(alternative) for alternative in field.alternatives]}
    if isinstance(field, Link):
        href = {"type": "string", "pattern": f"/{field.collection}/", "example": f"/{field.collection}/ID"}
        points_at = f"{field.collection.removesuffix('s')}:{','.join(field.accepts)}"
        return {"type": "object", "format": points_at, "required": ["href"], "properties": {"href": href}}
    if any(isinstance(rule, validate.Range) and not rule.min_inclusive for rule in field.validators):
        return {"exclusiveMinimum": True}
    return {}


def _titled(schema: dict[str, Any]) -> dict[str, Any]:
    """Give each property its label and its unit, for forms."""
    for name, inner in schema.get("properties", {}).items():
        _, unit = split_unit(name)
        if unit:
            inner["x-unit"] = unit
        inner.setdefault("title", label(name))
    for inner in (*schema.get("properties", {}).values(), *schema.get("anyOf", ()), schema.get("items")):
        if inner:
            _titled(inner)
    return schema


def process_summary(analysis: Analysis, base_url: str) -> dict[str, Any]:
    url = f"{base_url}/processes/{analysis.id}"
    return {
        "id": analysis.id,
        "title": analysis.title,
        "description": analysis.description,
        "version": withstand.__version__,
        "jobControlOptions": ["async-execute", "dismiss"],
        "outputTransmission": ["value", "reference"],
        "links": [link(url, "self", "Description"), link(f"{url}/execution", RELATION + "execute", "Execute")],
    }


def process_description(analysis: Analysis, base_url: str, *, for_forms: bool = False) -> dict[str, Any]:
    """The standard allows no `x-unit` or the like in a schema, so they stay only `for_forms`."""
    schema = json_schema(analysis.inputs)
    if not for_forms:
        schema = _without_extensions(schema)
    inputs = {
        name: {
            "title": inner["title"],
            "description": inner.get("description", ""),
            "minOccurs": int(name in schema.get("required", ())),
            "maxOccurs": 1,
            "schema": _with_one_of(inner),
        }
        for name, inner in schema["properties"].items()
    }
    outputs = {
        name: {
            "title": output.title,
            "description": output.description,
            "schema": output_schema(analysis.id, name, output),
        }
        for name, output in declared_outputs(analysis).items()
    }
    return process_summary(analysis, base_url) | {
        "inputs": inputs,
        "outputs": outputs,
        "example": {"inputs": analysis.example},
    }


def _without_extensions(schema: Any) -> Any:
    if isinstance(schema, dict):
        return {name: _without_extensions(inner) for name, inner in schema.items() if not name.startswith("x-")}
    if isinstance(schema, list):
        return [_without_extensions(inner) for inner in schema]
    return schema


def _with_one_of(schema: dict[str, Any]) -> dict[str, Any]:
    """The standard describes an input of mixed type by `oneOf`. `anyOf` stays, since clients read it."""
    if "anyOf" not in schema:
        return schema
    takes_link = any(_is_link(each) for each in schema["anyOf"])
    unlinked = {"not": {"required": ["href"]}}  # an object with `href` is taken as the link
    exclusive = [
        each | unlinked if takes_link and each.get("type") == "object" and not _is_link(each) else each
        for each in schema["anyOf"]
    ]
    return schema | {"oneOf": exclusive}


def _is_link(schema: dict[str, Any]) -> bool:
    return schema.get("required") == ["href"]
