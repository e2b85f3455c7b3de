"""Routes that show what a file holds before any job uses it."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import numpy as np
from flask import Blueprint, Response

from withstand.bridges.inventory import Inventory
from withstand.cautions import Caution
from withstand.errors import InputError
from withstand.extremes.record import StationRecord
from withstand.messages import Message
from withstand.readers.station_table import read_station_table
from withstand_analyses.bridges.common.reading import TableOptions
from withstand_analyses.core.fields import text
from withstand_analyses.registry import find_kind
from withstand_api import readers
from withstand_api.datasets import callers_dataset
from withstand_http import downloads
from withstand_http.access import caller
from withstand_http.operations import ANYTHING, Operation, json_content
from withstand_http.problems import Problem, json_response
from withstand_http.reading import copy_body, query, receiving
from withstand_http.service import service
from withstand_jobs.datasets import dataset_bytes, dataset_pieces

routes = Blueprint("previews", __name__)

_PLOTTED_SPANS = 600


class StationTableQuery(TableOptions):
    name = text("The file's name, for messages.", default="upload")


_OBJECT = json_content({"type": "object"})
OPERATIONS = [
    Operation("get /datasets/{datasetID}/file", "Datasets", "The file, as it was uploaded", ANYTHING),
    Operation(
        "get /datasets/{datasetID}/preview",
        "Datasets",
        "A look into a station's record or a bridge inventory",
        _OBJECT,
        description="A record gives its `columns`, its first `rows`, and as `highest` the highest speed of each of up "
        f"to {_PLOTTED_SPANS} equal spans of time. An inventory gives its bridges' `positions`.",
    ),
    Operation(
        "post /station-tables",
        "Datasets",
        "Read a table of stations",
        _OBJECT,
        query=StationTableQuery,
        body={"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}},
        description="Gives `stations` as `wind-map` takes them, their `unit` if the table states it, the `columns` "
        "that were read, the `other_columns`, `warnings`, and the same as `cautions`. Nothing is stored.",
    ),
]


@routes.get("/datasets/<dataset_id>/file")
def original_file(dataset_id: str) -> Response:
    stored = callers_dataset(dataset_id)
    name = "".join(letter if letter.isprintable() else " " for letter in stored.name)
    return downloads.streamed(stored.owner, dataset_pieces(service().database, stored), stored.size_bytes, name)


@routes.get("/datasets/<dataset_id>/preview")
def preview(dataset_id: str) -> Response:
    stored = callers_dataset(dataset_id)
    if stored.kind not in _PREVIEWS:
        raise Problem(404, "no-preview", f"Only a {' or a '.join(_PREVIEWS)} has a preview.")
    with readers.turn(stored.owner):
        data = dataset_bytes(service().database, stored)
        return json_response(readers.run_apart(_previewed, stored.kind, data, stored.name, stored.options))


@routes.post("/station-tables")
def station_table() -> Response:
    owner, asked = caller().owner, query(StationTableQuery)
    with receiving(service().settings.max_request_mb) as spool:
        copy_body(spool)
    if not spool.tell():
        raise InputError(Message("upload.empty-table", "It is empty. Send the table as the body."), field="body")
    with readers.turn(owner):
        spool.seek(0)
        table = readers.run_apart(read_station_table, spool.read(), asked["name"], asked)
    cautions = [Caution.of(warning).row() for warning in table.warnings]
    return json_response(asdict(table) | {"cautions": cautions})


def _previewed(kind: str, data: bytes, name: str, options: dict[str, Any]) -> dict[str, Any]:
    return _PREVIEWS[kind](find_kind(kind).read(data, name, options))


def _of_record(record: StationRecord) -> dict[str, Any]:
    assert record.reading is not None
    seconds, speeds = record.time.view(np.int64), record.speed_m_s
    starts = np.unique(np.searchsorted(seconds, np.linspace(seconds[0], seconds[-1], _PLOTTED_SPANS)))
    peaks = [start + int(span.argmax()) for start, span in zip(starts, np.split(speeds, starts[1:]), strict=True)]
    highest = [{"time": str(record.time[row]), "speed_m_s": round(float(speeds[row]), 2)} for row in peaks]
    columns, rows = record.reading.top
    return {"columns": columns, "rows": rows, "highest": highest}


def _of_inventory(inventory: Inventory) -> dict[str, Any]:
    placed = (bridge for bridge in inventory.bridges if "latitude" in bridge)
    return {"positions": [{name: bridge[name] for name in ("latitude", "longitude")} for bridge in placed]}


_PREVIEWS: dict[str, Callable[[Any], dict[str, Any]]] = {
    "station-record": _of_record,
    "bridge-inventory": _of_inventory,
}
