"""Bridge inventories, in the layouts of several agencies: CSV, xlsx, GeoJSON or a shapefile."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from withstand.bridges.classes import suited_model
from withstand.bridges.inventory import MOST_BRIDGES, SKEW_VARIES, Bridge, Inventory, Rejection
from withstand.cautions import Caution, in_order
from withstand.errors import InputError, LimitError
from withstand.geo.sphere import distance_km
from withstand.messages import Message
from withstand.readers._reasons import reason_of
from withstand.readers.archives import data_files, single_file
from withstand.readers.bridges import columns, names, nbi, nbi_forms, shakecast
from withstand.readers.bridges.shapefile import is_shapefile, read_shapefile
from withstand.readers.layout import bare_name
from withstand.readers.records import Record, Records, read_records
from withstand.readers.text import shown

_STRAY_KM = 3000
_TOTALS = ("total", "totals", "subtotal", "grand total", "合計", "總計", "小計")


def read_inventory(data: bytes, name: str, options: Mapping[str, Any]) -> Inventory:
    """`options` may give the `crs` of positions in metres, `columns`, a `class` and the `currency`, besides those of
    `read_records`."""
    records = _records(data, name, options)
    reader: nbi.NbiRows | shakecast.ShakeCastRows | columns.ColumnRows
    if "columns" not in options and nbi.is_nbi(records.header):
        reader = nbi.NbiRows(records)
    elif not {"columns", "class"} & set(options) and shakecast.is_shakecast(records.header):
        reader = shakecast.ShakeCastRows(records)
    else:
        reader = columns.ColumnRows(records, options.get("crs"), options)
    place = records.header.index(reader.id_column) if reader.id_column else len(records.header)
    rejected = [
        Rejection(row.line, "".join(row.cells[place : place + 1]) or None, row.reason) for row in records.damaged
    ]
    bridges: list[Bridge] = []
    for record in records.rows:
        try:
            bridges.append(reader.bridge(_unless_total(record)))
        except ValueError as error:
            identifier = record.cells.get(reader.id_column or "", "")[:200]
            rejected.append(Rejection(record.line, identifier or None, reason_of(error)))
    rejected.sort(key=lambda row: row.line or 0)
    if not bridges:
        first = rejected[0] if rejected else Rejection(None, None, Message("inventory.no-rows", "It has no rows."))
        reason = Message("inventory.no-usable-bridge", "The file holds no usable bridge. {reason}", reason=first.reason)
        raise InputError(reason, file=records.file, line=first.line)
    if len(bridges) > MOST_BRIDGES:
        raise LimitError(
            Message(
                "inventory.too-many-bridges",
                "Has more than the limit of {most:,} bridges. Split the file.",
                most=MOST_BRIDGES,
            ),
            file=records.file,
        )
    for note in records.notes:
        reason = Message("inventory.row.note", "The line {text} is taken as a note.", text=shown(note))
        rejected.append(Rejection(None, None, reason))
    counts = {
        **reader.counts,
        "damaged_rows": len(records.damaged),
        "repeated_ids": _tell_apart(bridges),
        "without_position": sum("latitude" not in bridge for bridge in bridges),
        "width_zero": sum(bridge.get("width_m") == 0 for bridge in bridges),
        "skew_varies": sum(bridge.get("skew_deg") == SKEW_VARIES for bridge in bridges),
    }
    model, curves = {"nbi": "hazus", "teles": "teles"}.get(reader.format) or suited_model(bridges), {}
    if isinstance(reader, shakecast.ShakeCastRows):
        model, curves = reader.model, reader.curves
    warnings: list[str] = [*_warnings(bridges, rejected, counts), *reader.warnings()]
    if records.guessed_encoding:
        warnings.append(
            Caution.note(
                "inventory.encoding-guessed",
                "The text is read as {encoding}.",
                remedy="If names look wrong, give the option `encoding`.",
                field="encoding",
                encoding=records.guessed_encoding,
            )
        )
    currency = options.get("currency") or (reader.currency if isinstance(reader, columns.ColumnRows) else None)
    return Inventory(bridges, model, reader.format, rejected, counts, in_order(warnings), curves, currency)


def _records(data: bytes, name: str, options: Mapping[str, Any]) -> Records:
    files, most = list(data_files(data, name)), 2 * MOST_BRIDGES
    if is_shapefile(files):
        return read_shapefile(files, name, most, options)
    file = files[0] if len(files) == 1 else single_file(data, name)
    mapped = {bare_name(own.own) for _, own in names.read_mapping(options["columns"])} if "columns" in options else ()

    def known(own: str) -> bool:
        return bare_name(own) in mapped or any(layout.knows(own) for layout in (names, nbi, nbi_forms, shakecast))

    records = nbi_forms.without_table(file, most, options) or read_records(file.data, file.name, known, most, options)
    return records if mapped else nbi_forms.as_items(records)


def _unless_total(record: Record) -> Record:
    """A sum of spans would pass for one long bridge."""
    if next(iter(record.cells.values()), "").casefold().rstrip(":：") in _TOTALS:
        raise ValueError(Message("inventory.row.total", "The row is a total, not a bridge."))
    return record


def _tell_apart(bridges: list[Bridge]) -> int:
    """Rows that share an id may be different structures, so all are kept: the second as `id (2)`."""
    taken, seen = {bridge["id"] for bridge in bridges}, Counter[str]()
    for bridge in bridges:
        own = bridge["id"]
        seen[own] += 1
        if seen[own] > 1:
            while f"{own} ({seen[own]})" in taken:
                seen[own] += 1
            bridge["id"] = f"{own} ({seen[own]})"
    return len(bridges) - len(seen)


def _warnings(bridges: list[Bridge], rejected: list[Rejection], counts: Mapping[str, int]) -> list[Caution]:
    warnings = []
    if rejected:
        warnings.append(_rejected_rows(rejected))
    if counts["repeated_ids"]:
        warnings.append(
            Caution.note(
                "inventory.repeated-ids",
                "Rows that repeat an id: {count:,}. All are kept, with (2) or so added.",
                count=counts["repeated_ids"],
            )
        )
    if faulty := [bridge["id"] for bridge in bridges if "position_fault" in bridge]:
        warnings.append(
            Caution.note(
                "inventory.unusable-positions",
                "Bridges whose position is unusable: {bridges}. Only their fragility can be assessed.",
                bridges=_some(faulty),
            )
        )
    placed = [bridge for bridge in bridges if "latitude" in bridge]
    if placed:
        north, east = np.array([(bridge["latitude"], bridge["longitude"]) for bridge in placed]).T
        middle = np.argsort(east)[len(east) // 2]
        far = np.flatnonzero(distance_km(north[middle], east[middle], north, east) > _STRAY_KM)
        if len(far):
            ids = _some([placed[index]["id"] for index in far])
            warnings.append(
                Caution.check(
                    "inventory.stray-bridges",
                    "Bridges over {distance_km:,} km from the rest: {bridges}.",
                    remedy="Check their positions.",
                    distance_km=_STRAY_KM,
                    bridges=ids,
                )
            )
    return warnings


def _rejected_rows(rejected: list[Rejection]) -> Caution:
    first = rejected[0]
    if first.line:
        example = Message(
            "inventory.first-fault-on-line", "The first, on line {line}: {reason}", line=first.line, reason=first.reason
        )
    else:
        example = Message("inventory.first-fault", "The first: {reason}", reason=first.reason)
    return Caution.check(
        "inventory.rows-rejected",
        "Rows rejected: {count:,}, each listed with its reason. {first}",
        count=len(rejected),
        first=example,
    )


def _some(ids: list[str]) -> Message:
    named = ids[:5]
    if len(ids) > len(named):
        named.append("...")
    return Message("inventory.some-bridges", "{count:,} ({ids:, })", count=len(ids), ids=named)
