"""From the shaking at the bridges to their damage, for a scenario and an early estimate alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from withstand.bridges.damage import Damage, Demand, bridge_damage, earthquake_demand
from withstand.bridges.fragility import Curves
from withstand.bridges.uncertainty import uncertain_damage
from withstand.earthquakes.ground_motion import Motion, Sites

_NEGLIGIBLE_WEIGHT = 1e-4


@dataclass(frozen=True, kw_only=True)
class Shaken:
    """The median motion under each source that the earthquake may have had, shaped (sources, bridges)."""

    motion: Motion
    weights: np.ndarray  # of the sources
    mw: float
    distance_km: np.ndarray | None  # from each source's rupture
    scatter_ln: Mapping[str, np.ndarray] | None = None  # by motion, at each bridge; None takes the median as exact
    station_factors: np.ndarray | None = None


def damage_of(
    shaken: Shaken, curves: Curves, sites: Sites, *, liquefaction: str, held_ln: float, weights: Sequence[float]
) -> tuple[Damage, dict[str, np.ndarray]]:
    """The damage, averaged over the sources and the scatter, and the columns that describe the median demand."""
    kept = shaken.weights > _NEGLIGIBLE_WEIGHT
    shares = shaken.weights[kept] / shaken.weights[kept].sum()
    motion = {name: values[kept] for name, values in shaken.motion.items()}
    demand_of = partial(earthquake_demand, curves, mw=shaken.mw, sites=sites, liquefaction_model=liquefaction)
    demand = demand_of(motion)
    if shaken.scatter_ln is None:
        by_source = bridge_damage(curves, demand, weights)
    else:
        by_source = uncertain_damage(curves, motion, shaken.scatter_ln, held_ln, demand_of, weights)
    if not (np.isfinite(by_source.interruption).all() and np.isfinite(by_source.exceedance).all()):
        raise FloatingPointError("A probability of damage is not a number.")  # it must never pass for a null
    exceedance = np.minimum.accumulate(np.minimum(shares @ by_source.exceedance, 1))
    columns = {}
    if shaken.distance_km is not None:
        columns["distance_km"] = shares @ shaken.distance_km[kept]
    for name, values in _demand_columns(motion, demand).items():
        columns[name] = shares @ values
    if shaken.scatter_ln is not None:
        columns["shaking_scatter_ln"] = shaken.scatter_ln.get("sa10", shaken.scatter_ln["pga"])
    if shaken.station_factors is not None:
        columns["station_factor"] = shaken.station_factors
    return Damage(exceedance, np.minimum(shares @ by_source.interruption, 1)), columns


def _demand_columns(motion: Motion, demand: Demand) -> dict[str, np.ndarray]:
    columns = {f"{name}_g": motion[name] for name in ("pga", "sa03", "sa10") if name in motion} | {
        "fault_pgd_cm": demand.fault_pgd_cm,
        "liquefaction_probability": demand.liquefaction_probability,
        "liquefaction_pgd_cm": np.where(demand.liquefaction_probability > 0, demand.liquefaction_pgd_cm, 0),
    }
    if demand.landslide_probability is not None and demand.landslide_pgd_cm is not None:
        columns |= {"landslide_probability": demand.landslide_probability, "landslide_pgd_cm": demand.landslide_pgd_cm}
    return columns
