"""What is copied out of a finished job when it is published, and how a value is read from that copy."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from withstand.errors import InputError
from withstand.geo.sphere import KM_PER_DEGREE, distance_km, wrap_longitude
from withstand_analyses.core.analysis import FinishedJob
from withstand_analyses.core.report import as_html
from withstand_analyses.core.report_reading import read_report
from withstand_analyses.wind.common import anemometer, terrain_inputs
from withstand_analyses.wind.common.typhoon_messages import not_a_design_speed

_SAME_SITE_KM = 1.0
_NUMBERS_A_ROW = 2.0**30  # more nodes than any lattice has around the earth


@dataclass(frozen=True)
class Values:
    about: dict[str, Any]  # what the values are, where they hold and what made them
    rows: list[dict[str, Any]]  # a site's return periods, or a map's nodes
    south: float
    north: float


def extract(job: FinishedJob, asked: Mapping[str, Any]) -> Values:
    """`asked` is the publisher's request: title, note, radius and, for a station that has none, a position."""
    if ("latitude" in asked) != ("longitude" in asked):
        raise InputError("Give both latitude and longitude, or neither.", field="latitude")
    about = {
        "title": asked.get("title", asked["name"]),
        "note": asked.get("note", ""),
        "warnings": job.output("warnings"),
        "assumptions": job.output("assumptions"),
        "provenance": job.output("provenance"),
    }
    return _of_map(job, asked, about) if job.process_id == "wind-map" else _of_site(job, asked, about)


def public_report(job: FinishedJob) -> bytes:
    """The job's report without the job's title, which its owner wrote for themselves and may name a client."""
    report = read_report(job.id, job.output)
    if not report.title:
        return job.output("report")
    return as_html(replace(report, title="")).encode()


def _of_site(job: FinishedJob, asked: Mapping[str, Any], about: dict[str, Any]) -> Values:
    site = job.output("site") or {}
    if job.process_id == "design-wind":
        rows = [row | {"speed_m_s": row["all_direction_m_s"]} for row in job.output("design_speeds")]
        if not (asked.get("insist") or all(row.get("is_design_speed", True) for row in rows)):
            raise InputError(not_a_design_speed("insist"), field="job")
        about |= {"quantity": terrain_inputs.quantity(site), "sector_centres_deg": site["sector_centres_deg"]}
    else:
        rows = job.output("return_levels")
        about["quantity"] = anemometer.quantity(job.output("measurement"))
    if code := about["provenance"]["inputs"].get("code"):
        about |= {"code": code, "basic_quantity": anemometer.CODE_QUANTITY[code]}
    latitude, longitude = _position(site, asked)
    place = {"latitude": latitude, "longitude": longitude, "radius_km": asked["radius_km"]}
    about |= {"kind": "site", **place, "return_periods": [row["return_period"] for row in rows]}
    reach_deg = asked["radius_km"] / KM_PER_DEGREE
    return Values(about, rows, latitude - reach_deg, latitude + reach_deg)


def _position(site: Mapping[str, Any], asked: Mapping[str, Any]) -> tuple[float, float]:
    if site.get("latitude") is None:
        if "latitude" not in asked:
            raise InputError("The job does not say where its station is. Give its position.", field="latitude")
        return asked["latitude"], asked["longitude"]
    own = site["latitude"], site["longitude"]
    if "latitude" in asked and distance_km(*own, asked["latitude"], asked["longitude"]) > _SAME_SITE_KM:
        raise InputError(f"The job is for {own[0]:g}, {own[1]:g}, and cannot be published elsewhere.", field="latitude")
    return own


def _of_map(job: FinishedJob, asked: Mapping[str, Any], about: dict[str, Any]) -> Values:
    if "latitude" in asked:
        raise InputError("A map has its own positions.", field="latitude")
    surface = job.output("surface")
    periods = surface.get("return_periods", [surface["return_period"]])  # release 0.1 mapped one
    columns = ("latitude", "longitude", *(speed_column(surface, period) for period in periods))
    grid = job.output("grid")
    rows = [
        {name: row[name] for name in columns} for row in grid if asked.get("insist") or row.get("is_design_speed", True)
    ]
    if not rows:
        raise InputError(not_a_design_speed("insist") if grid else "This map has no values.", field="job")
    if len(rows) < len(grid):
        left_out = f"{len(grid) - len(rows):,} nodes that give no design speed are left out of this publication."
        about["warnings"] = [left_out, *about["warnings"]]
    about |= {"kind": "map", "quantity": surface["quantity"], "return_periods": periods}
    latitudes, step_deg = [row["latitude"] for row in rows], surface["step_deg"]
    return Values(about | {"surface": surface}, rows, min(latitudes) - step_deg, max(latitudes) + step_deg)


def speed_column(surface: Mapping[str, Any], period: float) -> str:
    """Where a map's rows hold the speed of that return period."""
    return "speed_m_s" if period == surface["return_period"] else period_column(period)


def period_column(period: float) -> str:
    return f"speed_{period:g}_years_m_s"


class Grid:
    """A published map's nodes, which lie on a regular lattice with holes."""

    def __init__(
        self, rows: Sequence[Mapping[str, float]], step_deg: float, columns: Sequence[str] = ("speed_m_s",)
    ) -> None:
        self._step_deg = step_deg
        self._origin = rows[0]["latitude"], rows[0]["longitude"]
        north_deg = np.array([row["latitude"] for row in rows]) - self._origin[0]
        east_deg = wrap_longitude(np.array([row["longitude"] for row in rows]) - self._origin[1])
        numbers = np.rint(north_deg / step_deg) * _NUMBERS_A_ROW + np.rint(east_deg / step_deg)
        order = np.argsort(numbers, kind="stable")
        self._node_numbers = numbers[order]
        # A node that has no speed for a period becomes NaN.
        self._speeds = {column: np.array([row[column] for row in rows], dtype=float)[order] for column in columns}
        self.size_bytes = numbers.nbytes * (1 + len(columns))

    def speed_m_s(self, latitude: float, longitude: float, column: str = "speed_m_s") -> tuple[float, str] | None:
        """The speed and how it was read. At the map's edge a node stands for its own cell, and no farther."""
        north, east = self._steps(latitude, longitude)
        corners = [
            (self._at_node(node_north, node_east, column), (1 - abs(north - node_north)) * (1 - abs(east - node_east)))
            for node_north in {math.floor(north), math.ceil(north)}
            for node_east in {math.floor(east), math.ceil(east)}
        ]
        known = [speed * weight for speed, weight in corners if speed is not None]
        if len(known) == len(corners):
            return sum(known), "bilinear"
        nearest = self._at_node(round(north), round(east), column)
        return None if nearest is None else (nearest, "nearest node")

    def _at_node(self, north: int, east: int, column: str) -> float | None:
        number = north * _NUMBERS_A_ROW + east
        index = self._node_numbers.searchsorted(number, side="right") - 1
        speed = float(self._speeds[column][index])
        if self._node_numbers[index] != number or math.isnan(speed):
            return None
        return speed

    def _steps(self, latitude: float, longitude: float) -> tuple[float, float]:
        east_deg = float(wrap_longitude(longitude - self._origin[1]))
        return round((latitude - self._origin[0]) / self._step_deg, 6), round(east_deg / self._step_deg, 6)
