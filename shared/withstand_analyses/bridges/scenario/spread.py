"""The Monte Carlo: each sample draws the shaking, then each bridge's state and whether it closes."""

import math
from typing import Any

import numpy as np

from withstand.bridges.arrays import column
from withstand.bridges.damage import earthquake_demand
from withstand.bridges.fragility import Curves
from withstand.bridges.uncertainty import narrowed
from withstand.earthquakes.ground_motion import FAULT, Sites
from withstand.earthquakes.scatter import residuals
from withstand.geo.sphere import east_north_km
from withstand_analyses.bridges.common.kernels import damage_kernel
from withstand_analyses.bridges.scenario.shaking import shaking_of
from withstand_analyses.core.analysis import Chunks, Context, Inputs, Parts, Plan

_CHUNK_DRAWS, _BLOCK_DRAWS = 4_000_000, 100_000
_QUANTITIES = ("interrupted", "damaged", "complete", "repair_cost")
_PERCENTILES = (5, 16, 50, 84, 95)


def plan(inputs: Inputs, context: Context) -> Plan:
    shaking = shaking_of(inputs, context) if "monte_carlo" in inputs else None
    if shaking is None or not shaking.bridges:
        return Plan()
    bridges, samples = shaking.bridges, inputs["monte_carlo"]["samples"]
    each = max(_CHUNK_DRAWS // len(bridges), 1)
    state = {
        "each": each,
        "curves": vars(narrowed(shaking.stock.curves(bridges), shaking.scatter_ln, shaking.held_ln)),
        "sites": vars(shaking.sites),
        "motion": {name: own[0] for name, own in shaking.shaken.motion.items()},
        "mw": shaking.shaken.mw,
        "scatter_ln": shaking.scatter_ln,
        "cost_steps": np.diff(shaking.stock.ratios(bridges, inputs), axis=0, prepend=0)
        * column(bridges, "replacement_cost"),
    }
    return Plan(math.ceil(samples / each), state, f"Drawing {samples:,} samples of the shaking")


def run_chunk(inputs: Inputs, plan: Plan, index: int, _context: Context) -> Parts:
    state, own = plan.state, inputs["monte_carlo"]
    curves, sites = Curves(**state["curves"]), Sites(**state["sites"])
    kernel = damage_kernel(curves, inputs["loss"]["interruption_weights"])
    offsets = np.array(east_north_km(sites.latitude[0], sites.longitude[0], sites.latitude, sites.longitude))
    random = np.random.default_rng(np.random.SeedSequence(inputs["seed"], spawn_key=(index,)))
    samples = min(state["each"], own["samples"] - index * state["each"])
    block, totals = max(_BLOCK_DRAWS // len(sites.latitude), 1), []
    for start in range(0, samples, block):
        count = min(block, samples - start)
        drawn = residuals(random, count, offsets, inputs["between_event_share"], own["correlation_range_km"])
        factor = np.exp(state["scatter_ln"] * drawn)
        motion = {name: median * factor for name, median in state["motion"].items()}
        motion[FAULT] = np.broadcast_to(state["motion"][FAULT], factor.shape)
        damage = kernel(earthquake_demand(curves, motion, state["mw"], sites, inputs["liquefaction_model"]))
        luck = random.random(factor.shape)  # one draw for both, so that the worst damage is what closes a bridge
        reached = luck < damage.exceedance
        cost = (reached * state["cost_steps"][:, None]).sum(axis=(0, 2))
        totals.append([(luck < damage.interruption).sum(axis=1), reached[0].sum(axis=1), reached[3].sum(axis=1), cost])
    return {"totals": np.concatenate(totals, axis=1)}


def spread_rows(chunks: Chunks) -> list[dict[str, Any]]:
    totals = np.concatenate(list(chunks.each("totals")), axis=1)
    return [
        {
            "quantity": name,
            "mean": float(values.mean()),
            "standard_error": float(values.std(ddof=1) / math.sqrt(len(values))),
            "standard_deviation": float(values.std(ddof=1)),
            **{f"p{share:02}": float(np.percentile(values, share)) for share in _PERCENTILES},
        }
        for name, values in zip(_QUANTITIES, totals, strict=True)
    ]
