"""The bridges of a scenario, and the ground's motion at each."""

from dataclasses import dataclass, replace

import numpy as np

from withstand.bridges.arrays import column, sites_of
from withstand.bridges.inventory import Bridge
from withstand.earthquakes.amplification import amplified
from withstand.earthquakes.ground_motion import FAULT, GroundModel, Motion, Sites, fault_offset_cm, ground_motion
from withstand.earthquakes.scatter import Scatter
from withstand.earthquakes.shakemap import ShakeMap
from withstand.earthquakes.sources import Earthquake, distances, offsets_km
from withstand_analyses.bridges.common.effects import Shaken
from withstand_analyses.bridges.common.ground import ground_model, ground_settings, held_scatter_ln, scatter_of
from withstand_analyses.bridges.common.stations import Correction, Network, corrected, readings_of
from withstand_analyses.bridges.common.stock import Stock, placed, stock_of
from withstand_analyses.bridges.scenario.inputs import earthquake_of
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
    shaken: Shaken  # by the one source
    correction: Correction
    scatter: Scatter
    scatter_ln: np.ndarray  # of the motion that the curves are on, whether or not the probabilities carry it
    held_ln: float

    @property
    def epicentre(self) -> tuple[float, float]:
        if self.shakemap:
            return self.shakemap.epicentre
        assert self.earthquake
        return self.earthquake.latitude, self.earthquake.longitude


def shaking_of(inputs: Inputs, context: Context) -> Shaking:
    stock = stock_of(inputs, context)
    bridges, missed = placed(stock)
    ground, earthquake = ground_model(ground_settings(inputs, stock.model)), earthquake_of(inputs, stock.model)
    shakemap: ShakeMap | None = context.dataset(inputs["shakemap"]).read() if "shakemap" in inputs else None
    if shakemap:
        reasons = _unmapped(shakemap, ground, column(bridges, "latitude"), column(bridges, "longitude"))
        missed += [(bridge, reason) for bridge, reason in zip(bridges, reasons, strict=True) if reason]
        bridges = [bridge for bridge, reason in zip(bridges, reasons, strict=True) if not reason]
    sites, scatter, correction = sites_of(bridges), scatter_of(inputs, stock.model), Correction()
    away = distances(earthquake, offsets_km(earthquake, sites.latitude, sites.longitude)) if earthquake else None
    if shakemap:
        offset = fault_offset_cm(earthquake, away, ground) if earthquake and away else np.zeros(len(bridges))
        mw, motion = shakemap.magnitude, _mapped(shakemap, ground, sites) | {FAULT: offset}
    else:
        assert earthquake and away
        mw, motion = earthquake.magnitude.mw, ground_motion(earthquake, away, sites, ground)
    shaken = Shaken(_of_one_source(motion), np.ones(1), mw, away.km[None] if away else None)
    if shakemap and "pga_scatter" in shakemap.layers and "scatter_ln" not in inputs:
        layers = {name: f"{name if f'{name}_scatter' in shakemap.layers else 'pga'}_scatter" for name in ground.motions}
        own = {name: shakemap.at(layer, sites.latitude, sites.longitude) for name, layer in layers.items()}
        shaken = replace(shaken, scatter_ln=own)
    if earthquake and inputs.get("stations"):
        epicentre = earthquake.latitude, earthquake.longitude
        network = Network.of(readings_of(inputs["stations"]), epicentre, sites, stock.defaults.site_type)
        apart = distances(earthquake, offsets_km(earthquake, network.sites.latitude, network.sites.longitude))
        predicted = _of_one_source(ground_motion(earthquake, apart, network.sites, ground))
        shaken, correction = corrected(shaken, sites, network, predicted, scatter)
    spread = shaken.scatter_ln or {name: np.full(len(bridges), sd) for name, sd in scatter.ln.items()}
    is_known = shaken.scatter_ln is not None or (shakemap is not None and "scatter_ln" in inputs)
    shaken = replace(shaken, scatter_ln=spread if inputs.get("shaking_uncertainty", is_known) else None)
    return Shaking(
        stock, bridges, missed, sites, ground, earthquake, shakemap, shaken, correction, scatter,
        spread[ground.motions[-1]], held_scatter_ln(inputs, stock.model),
    )  # fmt: skip


def _of_one_source(motion: Motion) -> Motion:
    return {name: own[None] for name, own in motion.items()}


def _unmapped(shakemap: ShakeMap, ground: GroundModel, north: np.ndarray, east: np.ndarray) -> list[str]:
    """For each place, why the map cannot be used there, or nothing. A zero is a gap in a map, not a calm."""
    blank = np.any([shakemap.at(name, north, east) == 0 for name in ground.motions], axis=0)
    reasons = ["It lies outside the ShakeMap.", "The ShakeMap gives no shaking at its place."]
    return np.select([~shakemap.covers(north, east), blank], reasons, "").tolist()


def _mapped(shakemap: ShakeMap, ground: GroundModel, sites: Sites) -> Motion:
    motion = {name: shakemap.at(name, sites.latitude, sites.longitude) for name in ground.motions}
    if shakemap.on_rock:
        return {name: amplified(name, own, sites.site_type, {}) for name, own in motion.items()}
    return motion
