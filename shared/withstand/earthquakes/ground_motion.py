"""What an earthquake does to the ground at each site: shaking, and displacement by the fault."""

from dataclasses import dataclass, field

import numpy as np

from withstand.earthquakes import attenuation
from withstand.earthquakes.amplification import Amplification, amplified
from withstand.earthquakes.magnitude import max_displacement_m
from withstand.earthquakes.sources import Distances, Earthquake

FAULT = "fault_pgd"

# Arrays over the sites, by name: `pga`, `sa03` and `sa10` in g, and `FAULT` in cm.
Motion = dict[str, np.ndarray]


@dataclass(frozen=True)
class Sites:
    latitude: np.ndarray
    longitude: np.ndarray
    site_type: np.ndarray
    vs30_m_s: np.ndarray  # NaN where unknown
    susceptibility: np.ndarray
    water_depth_m: np.ndarray


@dataclass(frozen=True)
class GroundModel:
    attenuation: str = "teles"
    motions: tuple[str, ...] = ("pga",)  # only `lin2009` has the spectral ones
    amplification: Amplification = field(default_factory=dict)
    surface_rupture_depth_km: float = 10.0
    liquefaction: str = "hazus"


def ground_motion(earthquake: Earthquake, away: Distances, sites: Sites, model: GroundModel) -> Motion:
    """Median shaking at the surface, and the fault's displacement.

    The site's effect enters once: through Lin's own term where that relation is used and Vs30 is known, else through
    the amplification curves.
    """
    measured = np.isfinite(sites.vs30_m_s) & (model.attenuation == "lin2009")
    motion = {FAULT: fault_displacement_cm(earthquake, away, model.surface_rupture_depth_km)}
    for name in model.motions:
        motion[name] = amplified(name, rock_g(name, earthquake, away.km, model), sites.site_type, model.amplification)
        if measured.any():
            motion[name][measured] = attenuation.lin2009_g(
                name, earthquake.magnitude.mw, away.km[measured], earthquake.mechanism, sites.vs30_m_s[measured]
            )
    return motion


def rock_g(motion: str, earthquake: Earthquake, distance_km: np.ndarray, model: GroundModel) -> np.ndarray:
    if model.attenuation == "lin2009":
        return attenuation.lin2009_g(motion, earthquake.magnitude.mw, distance_km, earthquake.mechanism)
    if motion != "pga":
        raise ValueError(f"TELES's attenuation relation gives no {motion}")
    return attenuation.teles_pga_g(earthquake.magnitude.ml, distance_km)


def fault_displacement_cm(earthquake: Earthquake, away: Distances, surface_rupture_depth_km: float) -> np.ndarray:
    """TELES: `0.125 D exp(-2 d / d_sr)` for a line, `0.25 f D exp(-d / (d_sr f))` for a plane, none for a point.

    `f` is dip/180 on the footwall and 1 less that on the hanging wall. A line is a vertical plane, with `f` 0.5.
    """
    if earthquake.shape == "point":
        return np.zeros_like(away.km)
    footwall = (earthquake.dip_deg or 90) / 180
    share = 0.5 if away.hanging_wall is None else np.where(away.hanging_wall, 1 - footwall, footwall)
    largest_cm = 100 * max_displacement_m(earthquake.magnitude.mw, earthquake.mechanism)
    return 0.25 * share * largest_cm * np.exp(-away.km / (surface_rupture_depth_km * share))
