"""The bridges of a scenario, and the ground's motion at each."""

from dataclasses import dataclass

import numpy as np

from withstand.bridges.arrays import column, sites_of
from withstand.bridges.inventory import Bridge
from withstand.earthquakes.ground_motion import FAULT, GroundModel, Motion, Sites, fault_displacement_cm, ground_motion
from withstand.earthquakes.shakemap import ShakeMap
from withstand.earthquakes.sources import Earthquake, distances, offsets_km
from withstand_analyses.bridge_parts.ground import ground_model, ground_settings, scatter_of
from withstand_analyses.bridge_parts.stock import Stock, placed, stock_of
from withstand_analyses.bridge_scenario.inputs import earthquake_of
from withstand_analyses.core.analysis import Context, Inputs


@dataclass(frozen=True)
class Shaking:
    stock: Stock
    bridges: list[Bridge]  # those that can be assessed; the arrays are over them
    missed: list[tuple[Bridge, str]]
    sites: Sites
    ground: GroundModel
    earthquake: Earthquake | None
    shakemap: ShakeMap | None
    mw: float
    motion: Motion
    distance_km: np.ndarray | None
    scatter_ln: np.ndarray


def shaking_of(inputs: Inputs, context: Context) -> Shaking:
    stock = stock_of(inputs, context)
    bridges, missed = placed(stock)
    ground, earthquake = ground_model(ground_settings(inputs, stock.model)), earthquake_of(inputs, stock.model)
    shakemap: ShakeMap | None = context.dataset(inputs["shakemap"]).read() if "shakemap" in inputs else None
    if shakemap:
        inside = shakemap.covers(column(bridges, "latitude"), column(bridges, "longitude"))
        missed += [(bridges[index], "It lies outside the ShakeMap.") for index in np.flatnonzero(~inside)]
        bridges = [bridges[index] for index in np.flatnonzero(inside)]
    sites = sites_of(bridges)
    place, scatter = (sites.latitude, sites.longitude), np.full(len(bridges), scatter_of(inputs, stock.model))
    away = distances(earthquake, offsets_km(earthquake, *place)) if earthquake else None
    if shakemap:
        mw, motion = shakemap.magnitude, {name: shakemap.at(name, *place) for name in ground.motions}
        motion[FAULT] = np.zeros(len(bridges))
        if earthquake and away:
            motion[FAULT] = fault_displacement_cm(earthquake, away, ground.surface_rupture_depth_km)
        if "pga_scatter" in shakemap.layers and "scatter_ln" not in inputs:
            scatter = shakemap.at("pga_scatter", *place)
    else:
        assert earthquake and away
        mw, motion = earthquake.magnitude.mw, ground_motion(earthquake, away, sites, ground)
    return Shaking(
        stock, bridges, missed, sites, ground, earthquake, shakemap, mw, motion, away.km if away else None, scatter
    )
