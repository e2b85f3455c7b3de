"""The outputs and the displayed tables that several bridge analyses give."""

from collections.abc import Collection, Mapping, Sequence
from itertools import groupby, islice
from typing import Any

from withstand.earthquakes.sources import Earthquake
from withstand.messages import sentences
from withstand_analyses.bridges.common.losses import Losses
from withstand_analyses.bridges.common.messages.losses import priority_note
from withstand_analyses.bridges.common.messages.phrases import MOST_SHOWN, first_of, money_note
from withstand_analyses.bridges.common.messages.stations import station_statement
from withstand_analyses.bridges.common.messages.stock import default_meanings
from withstand_analyses.bridges.common.rows import (
    DefaultRow,
    GroupRow,
    InspectionRow,
    RecordingRow,
    RejectedRow,
    ScenarioRow,
    StationSummary,
    Totals,
)
from withstand_analyses.bridges.common.stations import Correction
from withstand_analyses.bridges.common.stock import Stock
from withstand_analyses.core.analysis import Output
from withstand_analyses.core.display import Display, display

STOCK_OUTPUTS = {
    "rejected": Output("table", "Rejected rows", "Each row of the inventory that is not in the results, and why."),
    "defaults_used": Output("table", "Defaults used", "How many bridges took each default."),
}
LOSS_OUTPUTS = {
    "damage": Output("table", "Damage", "Worst first. Bridges that were not assessed come last, with the reason."),
    "inspection_list": Output(
        "table",
        "Inspection list",
        "Office by office: its bridges of high and medium priority, then those not assessed.",
    ),
    "totals": Output("object", "Totals", "Expected values over the assessed bridges, and the count of each priority."),
    "by_office": Output("table", "By office", "The totals of each maintenance office."),
    "by_route": Output("table", "By route", "The totals of each route."),
}
STATION_OUTPUTS = {
    "stations": Output("object", "Stations' effect", "How much the recordings raised or lowered the bridges' PGA."),
    "recordings": Output("table", "Recordings", "Each station's PGA beside the prediction, and whether it was used."),
}

_MOST_OFFICES = 60
_MOST_IN_OFFICE = 100
_BRIDGE_FORMATS = {
    "priority": "",
    "id": "",
    "name": "",
    "office": "",
    "route": "",
    "class": "",
    "pga_g": ".3f",
    "interruption_probability": ".1%",
    "extensive_or_worse": ".1%",
    "repair_cost": ",.0f",
}
_GROUP_FORMATS = {
    "high_priority": ",",
    "medium_priority": ",",
    "bridges": ",",
    "not_assessed": ",",
    "expected_interrupted": ",.1f",
    "repair_cost": ",.0f",
}


def default_rows(stock: Stock, unused: Collection[str] = ()) -> list[DefaultRow]:
    """`unused` names the defaults that do not enter this result."""
    meanings = default_meanings(stock)
    return [
        {"default": name, "bridges": count, "meaning": meanings[name]}
        for name, count in stock.defaults_used().most_common()
        if name not in unused
    ]


def rejected_rows(stock: Stock) -> list[RejectedRow]:
    return [{"line": row.line, "id": row.id, "reason": row.reason} for row in stock.rejected]


def stock_tables(stock: Stock, defaults: Sequence[DefaultRow]) -> list[Display]:
    tables = []
    if defaults:
        tables.append(display("Defaults used", defaults, {"meaning": "", "bridges": ","}))
    if stock.rejected:
        rows = rejected_rows(stock)
        formats = {"line": "", "id": "", "reason": ""}
        tables.append(display("Rejected rows", rows[:MOST_SHOWN], formats, first_of(len(rows), "rejected")))
    return tables


def scenario_row(number: int, earthquake: Earthquake) -> ScenarioRow:
    return {
        "scenario": number,
        "magnitude": earthquake.magnitude.value,
        "scale": earthquake.magnitude.scale,
        "latitude": earthquake.latitude,
        "longitude": earthquake.longitude,
        "depth_km": earthquake.depth_km,
        "strike_deg": earthquake.strike_deg,
    }


def station_summary(correction: Correction) -> StationSummary:
    return {**correction.effect, "statement": station_statement(correction)}


def recording_rows(correction: Correction) -> list[RecordingRow]:
    stations = zip(correction.readings, correction.predicted_g.tolist(), correction.uses.tolist(), strict=True)
    return [
        {
            "id": reading.name,
            "latitude": reading.latitude,
            "longitude": reading.longitude,
            "pga_g": reading.pga_g,
            "predicted_pga_g": predicted_g,
            "use": use,
        }
        for reading, predicted_g, use in stations
    ]


def inspection_list(losses: Losses, offices: Sequence[GroupRow]) -> list[InspectionRow]:
    """In the order of `offices`. A bridge that could not be assessed is not known to be sound, so it is listed."""
    places = {row["office"]: place for place, row in enumerate(offices)}
    rows = sorted((row for row in losses.rows() if row["priority"] != "low"), key=lambda row: places[row["office"]])
    return [
        {
            "priority": row["priority"],
            "office": office,
            "order": order,
            "id": row["id"],
            "name": row["name"],
            "route": row["route"],
            "class": row["class"],
            "latitude": row["latitude"],
            "longitude": row["longitude"],
            "pga_g": row["pga_g"],
            "interruption_probability": row["interruption_probability"],
            "extensive_or_worse": row["extensive_or_worse"],
            "status": row["status"],
            "reason": row["reason"],
        }
        for office, rows_of_office in groupby(rows, key=lambda row: row["office"])
        for order, row in enumerate(rows_of_office, 1)
    ]


def summary_tables(losses: Losses, offices: Sequence[GroupRow], about_stations: str | None) -> list[Display]:
    """The bridges to inspect first, which are never of low priority, and the offices."""
    worst = list(islice(losses.rows(), min(losses.to_inspect, MOST_SHOWN)))
    rule = priority_note(losses.priority)
    if worst:
        rest = first_of(losses.to_inspect, "inspection_list")
        note = sentences(rule, about_stations, money_note(losses.currency), rest)
        first = display("Inspect first", worst, _filled_formats(worst), note)
    else:
        first = Display("Inspect first", ["Priority"], [["No bridge is listed."]], sentences(rule, about_stations))
    return [first, *_group_tables("office", offices)]


def detail_tables(to_inspect: Sequence[InspectionRow], routes: Sequence[GroupRow], totals: Totals) -> list[Display]:
    """A list for each office, the routes, and the course of the repairs."""
    by_office = groupby(to_inspect, key=lambda row: row["office"])
    tables = [_office_table(office, list(rows)) for office, rows in islice(by_office, _MOST_OFFICES)]
    tables += _group_tables("route", routes)
    if totals["assessed"]:
        formats = {"day": "", "bridges": ",.1f"}
        tables.append(display("Bridges expected to be still under repair", totals["unrestored"], formats))
    return tables


def _office_table(office: str | None, to_inspect: Sequence[InspectionRow]) -> Display:
    rows = [{**row, "priority": row["priority"] or "not assessed", "office": None} for row in to_inspect]
    formats = _filled_formats(rows)
    if to_inspect[-1]["reason"]:
        formats["reason"] = ""
    note = first_of(len(rows), "inspection_list", _MOST_IN_OFFICE)
    return display(f"To inspect: {office or 'no office named'}", rows[:_MOST_IN_OFFICE], formats, note)


def _group_tables(key: str, rows: Sequence[GroupRow]) -> list[Display]:
    """No table, if no bridge names its office or route."""
    if not any(row.get(key) for row in rows):
        return []
    formats = {"priority": "", key: "", **_GROUP_FORMATS}
    return [display(f"By {key}", rows[:MOST_SHOWN], formats, first_of(len(rows), f"by_{key}"))]


def _filled_formats(rows: Sequence[Mapping[str, Any]]) -> dict[str, str]:
    """Of the columns that are not empty."""
    return {name: spec for name, spec in _BRIDGE_FORMATS.items() if any(row.get(name) is not None for row in rows)}
