"""What a fragility job takes."""

import itertools
import math
from typing import Any

from marshmallow import ValidationError, validates_schema

from withstand.bridges.inventory import skew_fault
from withstand.errors import InputError, LimitError
from withstand_analyses.bridges.common.inputs import BridgeInputs, attribute, must_differ
from withstand_analyses.bridges.common.stock import bridge_count, check_bridges, model_for
from withstand_analyses.core.analysis import Context, Inputs
from withstand_analyses.core.fields import InputSchema, flag, group, items, number

MOST_ROWS = 1_000_000
MOST_CASES = 2000
# They stand for Taiwan's intensities 4, 5 lower, 5 upper, 6 lower, 6 upper and 7.
TAIWAN_LEVELS_G = [0.06, 0.15, 0.23, 0.31, 0.38, 0.45]
_TELES_ONLY = ("scour_depth_m", "design_pga_g", "soil_factor", "units")

Sweep = InputSchema.from_dict(
    {
        "retrofitted": items(
            "Try each bridge as it stands (no), retrofitted (yes), or both.", flag("Whether it is retrofitted."), 1, 2
        ),
        **{
            name: items("The values to give every bridge, one after another.", attribute(name), 1, 100)
            for name in (*_TELES_ONLY, "skew_deg", "spans")
        },
    },
    name="Sweep",
)


class FragilityInputs(BridgeInputs):
    intensities_g = items("PGA in TELES; Sa(1.0) in HAZUS.", number("g.", 0, 10), 1, 500, default=TAIWAN_LEVELS_G)
    sweep = group("Every combination of these values is tried on every bridge, whose class stays as it is.", Sweep)
    intensity_weights = items(
        "The weight of each intensity in the ranking of retrofits, such as its annual rate. Equal shares if absent.",
        number("A weight.", 0, 1000),
        1,
        500,
    )
    sa03_over_sa10 = number(
        "The spectrum's shape, for HAZUS's slight damage. To 2.5 it has no effect.", 0.1, 20, default=2.5
    )

    @validates_schema
    def _consistent(self, data: dict[str, Any], **_: Any) -> None:
        weights = data.get("intensity_weights")
        if weights and (len(weights) != len(data["intensities_g"]) or not any(weights)):
            raise ValidationError("Must have one item for each intensity, and not all 0.", "intensity_weights")
        for name, values in data.get("sweep", {}).items():
            must_differ(values, f"sweep.{name}")
        for fault in filter(None, map(skew_fault, data.get("sweep", {}).get("skew_deg", ()))):
            raise ValidationError(fault, "sweep.skew_deg")


def cases_of(inputs: Inputs) -> list[dict[str, Any]]:
    sweep = inputs.get("sweep")
    return [dict(zip(sweep, values, strict=True)) for values in itertools.product(*sweep.values())] if sweep else []


def check(inputs: Inputs, context: Context) -> None:
    sweep = inputs.get("sweep") or {}
    cases = math.prod(map(len, sweep.values())) if sweep else 0
    if cases > MOST_CASES:
        raise LimitError(f"Makes {cases:,} cases; the limit is {MOST_CASES:,}.", field="sweep")
    rows = bridge_count(inputs, context) * len(inputs["intensities_g"]) * (1 + cases)
    if rows > MOST_ROWS:
        reason = f"Bridges by intensities by cases make {rows:,} rows; the limit is {MOST_ROWS:,}."
        raise LimitError(reason, field="sweep" if sweep else "intensities_g")
    for name in set(sweep) & set(_TELES_ONLY) if model_for(inputs, context) == "hazus" else ():
        raise InputError("The HAZUS model has no such correction.", field=f"sweep.{name}")
    check_bridges(inputs, context)
