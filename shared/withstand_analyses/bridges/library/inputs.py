"""What a scenario library takes."""

import math
from typing import Any

from marshmallow import ValidationError, validates_schema

from withstand.earthquakes.grid import ScenarioGrid, axis_length
from withstand.earthquakes.magnitude import MECHANISMS, SCALES
from withstand.errors import LimitError
from withstand_analyses.bridges.common.ground import (
    GroundInputs,
    ground_settings,
    magnitude_of,
    scaling_of,
    usual_scale,
)
from withstand_analyses.bridges.common.inputs import must_differ
from withstand_analyses.bridges.common.stock import bridge_count, check_bridges, check_placed, model_for
from withstand_analyses.core.analysis import Context, Inputs
from withstand_analyses.core.fields import InputSchema, choice, dataset, flag, group, items, number

MOST_BRIDGES = 20_000
MOST_SCENARIOS = 200_000
MOST_EVALUATIONS = 500_000_000
MOST_PARTS = 30_000
MOST_PART_VALUES = 1_000_000


class Grid(InputSchema):
    bbox = items("West, south, east and north, in degrees.", number("Degrees.", -180, 360), 4, 4, required=True)
    step_deg = number("The spacing of the epicentres.", 0.01, 5, default=0.1)

    @validates_schema
    def _ordered(self, data: dict[str, Any], **_: Any) -> None:
        west, south, east, north = data["bbox"]
        if not (-85 <= south <= north <= 85 and 0 <= east - west <= 180):
            reason = (
                "Must be [west, south, east, north], within 85° of the equator. Across the date line, east passes 180."
            )
            raise ValidationError(reason, "bbox")


class Reach(InputSchema):
    magnitude = number("In magnitude.", 0, 1, default=0.25)
    depth_km = number("In depth.", 0, 100, default=10)


class LibraryInputs(GroundInputs):
    grid = group("The epicentres.", Grid, required=True)
    magnitudes = items("At each epicentre.", number("A magnitude.", 3, 9.5), 1, 20, default=[5, 5.5, 6, 6.5, 7, 7.5])
    scale = choice("The magnitudes' scale: by default ML for TELES's curves in Taiwan, else Mw.", SCALES)
    depths_km = items("The depths of the hypocentre.", number("km.", 0, 700), 1, 12, default=[10, 20])
    strikes_deg = items(
        "The strikes of line sources, clockwise from north. An empty list makes point sources.",
        number("Degrees.", 0, 360),
        0,
        12,
        default=[0, 45, 90, 135],
    )
    dip_deg = number("Makes every source a plane that dips to the right of its strike.", 5, 90)
    mechanism = choice("The kind of faulting.", MECHANISMS, default="unknown")
    reach = group("How far beyond the magnitudes and depths an event is still answered.", Reach, filled=True)
    catalogue = dataset("Past earthquakes, for each bridge's annual risk.", "earthquake-catalogue")
    catalogue_min_magnitude = number("Smaller events of the catalogue are left out.", 3, 9.5, default=4.5)
    catalogue_scatter = flag("Whether the annual risk counts the scatter of shaking about its median.")

    @validates_schema
    def _axes(self, data: dict[str, Any], **_: Any) -> None:
        for name in ("magnitudes", "depths_km", "strikes_deg"):
            must_differ(data[name], name)
        if "dip_deg" in data and not data["strikes_deg"]:
            raise ValidationError("Needs strikes_deg.", "dip_deg")


def grid_of(inputs: Inputs, model: str) -> ScenarioGrid:
    (west, south, east, north), step = inputs["grid"]["bbox"], inputs["grid"]["step_deg"]

    def axis(low: float, high: float) -> list[float]:
        return [round(low + index * step, 8) for index in range(axis_length(low, high, step))]

    scale = inputs.get("scale", usual_scale(inputs, model))
    magnitude_of(max(inputs["magnitudes"]), scale, "magnitudes")
    return ScenarioGrid(
        axis(south, north),
        axis(west, east),
        step,
        sorted(inputs["magnitudes"]),
        scale,
        sorted(inputs["depths_km"]),
        sorted(inputs["strikes_deg"]) or [None],
        inputs.get("dip_deg"),
        inputs["mechanism"],
        scaling_of(inputs),
    )


def check(inputs: Inputs, context: Context) -> None:
    model, bridges = model_for(inputs, context), bridge_count(inputs, context)
    shape = grid_of(inputs, model).shape
    for what, count, most, field in (
        ("bridges", bridges, MOST_BRIDGES, "bridges"),
        ("scenarios", math.prod(shape), MOST_SCENARIOS, "grid"),
        ("epicentres by magnitudes", shape[0] * shape[1], MOST_PARTS, "grid"),
        ("scenarios by bridges", math.prod(shape) * bridges, MOST_EVALUATIONS, "grid"),
        ("depths by strikes by bridges", shape[2] * shape[3] * bridges, MOST_PART_VALUES, "strikes_deg"),
    ):
        if count > most:
            raise LimitError(f"The library would have {count:,} {what}; the limit is {most:,}.", field=field)
    ground_settings(inputs, model)
    check_bridges(inputs, context)
    check_placed(inputs, context)
