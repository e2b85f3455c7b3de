"""One earthquake's losses in words and tables, for an official who must act on them."""

from collections.abc import Mapping, Sequence
from itertools import groupby, islice
from typing import Any

import numpy as np

from withstand.geo.sphere import distance_km
from withstand_analyses.bridges.common.losses import Losses, Row
from withstand_analyses.bridges.common.notes import MOST_SHOWN, counted, first_of, money_note
from withstand_analyses.core.analysis import Output
from withstand_analyses.core.display import Display, display

FAR_KM = 100
_VERY_FAR_KM = 300
_MOST_OFFICES, _MOST_IN_OFFICE = 60, 100
_LISTED = {"priority": "", "id": "", "name": "", "office": "", "route": "", "class": "", "pga_g": ".3f"}
_LISTED |= {"interruption_probability": ".1%", "extensive_or_worse": ".1%", "repair_cost": ",.0f"}
_GROUP = {"high_priority": ",", "medium_priority": ",", "bridges": ",", "not_assessed": ","}
_GROUP |= {"expected_interrupted": ",.1f", "repair_cost": ",.0f"}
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


def place_alerts(
    epicentre: tuple[float, float], latitude: np.ndarray, longitude: np.ndarray, nearest_km: float, losses: Losses
) -> list[str]:
    """Why a calm result may be false. `nearest_km` is from the rupture, if that is known, to the nearest bridge."""
    alerts = []
    if nearest_km > (_VERY_FAR_KM if losses.to_inspect else FAR_KM):
        alerts.append(
            f"The earthquake is far from every bridge: the nearest is {nearest_km:,.0f} km away. Check its position "
            "and the inventory."
        )
    # A swap of the epicentre's, or of a bridge's, brings the two together if undone.
    east = (longitude + 180) % 360 - 180
    apart_km = distance_km(*epicentre, latitude, east)
    swapped = (np.abs(east) <= 90) & (distance_km(*epicentre, east, latitude) < np.minimum(apart_km / 3, 2 * FAR_KM))
    swapped &= apart_km > FAR_KM / 2
    if swapped.any() and (alerts or (apart_km[swapped] > _VERY_FAR_KM).all() or apart_km.min() > FAR_KM / 2):
        alerts.append(
            f"Latitude and longitude may be swapped: if so, {counted(int(swapped.sum()))} would be near the epicentre."
        )
    return alerts


def headline(event: str, alerts: Sequence[str], totals: Mapping[str, Any], nearest_km: float | None) -> str:
    """Any alert comes first, and leaves no room for a count of nothing to pass as an all-clear."""
    high, medium, assessed = totals["high_priority"], totals["medium_priority"], totals["assessed"]
    said = [f"{event}.", *alerts]
    if high or medium:
        said.append(f"Inspect {counted(high)} at high priority and {medium:,} at medium.")
    elif assessed and not alerts:
        nearest = "" if nearest_km is None else f", and the nearest is {nearest_km:,.0f} km from the source"
        said.append(
            f"No bridge reaches medium priority: the strongest PGA at one is {totals['max_pga_g']:.2g} g{nearest}."
        )
    if assessed and (high or medium or not alerts):
        cost = totals["repair_cost"]
        said.append(
            f"Expect {totals['expected_interrupted']:,.1f} of {counted(assessed)} to be interrupted, and repairs to "
            f"cost {cost / totals['replacement_cost']:.2%} of the replacement value, or about "
            f"{float(f'{cost:.3g}'):,.0f} {totals['currency'] or 'in its currency'}."
        )
    if unknown := totals["not_assessed"] + totals["rejected"]:
        rejected = f" ({totals['rejected']:,} of them rows that were rejected)" if totals["rejected"] else ""
        said.append(f"Not assessed: {unknown:,}{rejected}.")
    return " ".join(said)


def inspection_list(losses: Losses, offices: Sequence[Row]) -> list[Row]:
    """In the order of `offices`. A bridge that could not be assessed is not known to be sound, so it is listed."""
    places = {row["office"]: place for place, row in enumerate(offices)}
    rows = sorted((row for row in losses.rows() if row["priority"] != "low"), key=lambda row: places[row["office"]])
    names = ("id", "name", "route", "class", "latitude", "longitude", "pga_g", "interruption_probability")
    return [
        {"priority": row["priority"], "office": office, "order": order, **{name: row[name] for name in names}}
        | {name: row[name] for name in ("extensive_or_worse", "status", "reason")}
        for office, own in groupby(rows, key=lambda row: row["office"])
        for order, row in enumerate(own, 1)
    ]


def summary_tables(losses: Losses, offices: Sequence[Row], about_stations: str = "") -> list[Display]:
    """The bridges to inspect first, which are never of low priority, and the offices."""
    worst, rule = list(islice(losses.rows(), min(losses.to_inspect, MOST_SHOWN))), str(losses.priority)
    note = [f"{rule.capitalize()}.", about_stations]
    if worst:
        note += [money_note(losses.currency), first_of(losses.to_inspect, "inspection_list")]
        first = display("Inspect first", worst, _filled(worst), " ".join(filter(None, note)))
    else:
        first = Display("Inspect first", ["Priority"], [["No bridge is listed."]], " ".join(filter(None, note)))
    return [first, *group_tables("office", offices)]


def detail_tables(listed: Sequence[Row], routes: Sequence[Row], totals: Mapping[str, Any]) -> list[Display]:
    """A list for each office, the routes, and the course of the repairs."""
    tables = []
    for office, own in islice(groupby(listed, key=lambda row: row["office"]), _MOST_OFFICES):
        rows = [row | {"priority": row["priority"] or "not assessed", "office": None} for row in own]
        formats = _filled(rows) | ({"reason": ""} if rows[-1]["reason"] else {})
        note = first_of(len(rows), "inspection_list", _MOST_IN_OFFICE)
        tables.append(display(f"To inspect: {office or 'no office named'}", rows[:_MOST_IN_OFFICE], formats, note))
    tables += group_tables("route", routes)
    if totals["assessed"]:
        formats = {"day": "", "bridges": ",.1f"}
        tables.append(display("Bridges expected to be still under repair", totals["unrestored"], formats))
    return tables


def group_tables(key: str, rows: Sequence[Row]) -> list[Display]:
    formats = {"priority": "", key: ""} | _GROUP
    table = display(f"By {key}", rows[:MOST_SHOWN], formats, first_of(len(rows), f"by_{key}"))
    return [table] if any(row[key] for row in rows) else []


def _filled(rows: Sequence[Row]) -> dict[str, str]:
    return {name: spec for name, spec in _LISTED.items() if any(row.get(name) is not None for row in rows)}
