"""Serves the console's files, and what it must know of this service. None needs a key."""

from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any, TypedDict
from urllib.parse import urlsplit

from flask import Blueprint, Response, request

import withstand
from withstand.geo import outlines, places
from withstand_analyses.core import display
from withstand_analyses.core.messages import LANGUAGES, catalogue
from withstand_analyses.registry import ANALYSIS_IDS, KIND_IDS, find_analysis, find_kind
from withstand_analyses.wind.common.anemometer import ASCE_7_22_PERIODS, CODE_QUANTITY, main_period
from withstand_api.descriptions import json_schema
from withstand_http.downloads import static_file
from withstand_http.problems import json_response
from withstand_http.service import service

routes = Blueprint("console", __name__)

PAGES = Path(__file__).with_name("pages")
LOCALES = Path(__file__).with_name("locales")


class _Label(TypedDict):
    quantity: str
    unit: str | None


def page(name: str) -> Response:
    """One of our own files, which may load nothing from elsewhere but the operator's map tiles."""
    tiles = urlsplit(service().settings.tile_url.replace("{s}.", "*."))
    images = "'self' data: blob:" + (f" {tiles.scheme}://{tiles.netloc}" if tiles.netloc else "")
    response = static_file(PAGES, name)
    response.headers["Content-Security-Policy"] = (
        f"default-src 'self'; img-src {images}; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'"
    )
    return response


@routes.get("/assets/<path:name>")
def asset(name: str) -> Response:
    return page(name)


@routes.get("/assets/setup.json")
def setup() -> Response:
    """`lang` is the reader's wish: one that has no catalogue gets English."""
    language, settings = request.args.get("lang", ""), service().settings
    language = language if language in LANGUAGES else "en"
    tiles = {"url": settings.tile_url, "attribution": settings.tile_attribution} if settings.tile_url else None
    messages = catalogue(language) | catalogue(language, LOCALES)
    return json_response(_constants() | {"language": language, "messages": messages, "tiles": tiles})


@cache
def _constants() -> dict[str, Any]:
    analyses = [find_analysis(each) for each in ANALYSIS_IDS]
    inputs = {analysis.id: json_schema(analysis.inputs) for analysis in analyses}
    options = {kind: json_schema(find_kind(kind).options) for kind in KIND_IDS}
    labels: dict[str, _Label] = {}
    for analysis in analyses:
        labels |= {name: _Label(quantity=output.title, unit=None) for name, output in analysis.outputs.items()}
    for schema in (*inputs.values(), *options.values()):
        labels.update(_labels(schema))
    return {
        "version": withstand.__version__,
        "languages": LANGUAGES,
        "analyses": {
            each.id: {"title": each.title, "description": each.description, "wind_from": _wind_from(inputs[each.id])}
            for each in analyses
        },
        "reading_options": options,
        "labels": labels,
        "units": display.UNITS,
        "codes": {
            code: {"quantity": words, "return_period": main_period(code, [50, *ASCE_7_22_PERIODS])}
            for code, words in CODE_QUANTITY.items()
        },
        "map_credit": f"{outlines.CREDIT}. {places.CREDIT}",
    }


def _labels(schema: Mapping[str, Any]) -> Iterator[tuple[str, _Label]]:
    """The name and label of every input, however deep."""
    members = schema.get("properties", {})
    for name, inner in members.items():
        unit = inner.get("x-unit")
        yield name, _Label(quantity=inner["title"].removesuffix(f" ({unit})"), unit=unit)
    for inner in (*members.values(), *schema.get("anyOf", ()), schema.get("items")):
        yield from _labels(inner) if inner else ()


def _wind_from(inputs: Mapping[str, Any]) -> list[str]:
    """The analyses whose jobs this one takes as `wind.job`."""
    link = inputs["properties"].get("wind", {}).get("properties", {}).get("job")
    return link["format"].removeprefix("job:").split(",") if link else []
