"""What a reader must know of the shaking and the ground behind a result."""

from collections.abc import Sequence

import numpy as np

from withstand.earthquakes import attenuation, regional
from withstand.earthquakes.amplification import MOTIONS
from withstand.earthquakes.ground_motion import GroundModel, Sites
from withstand.earthquakes.magnitude import CONVERSION_RANGE
from withstand.earthquakes.shakemap import ShakeMap
from withstand.earthquakes.sources import Earthquake
from withstand_analyses.core.analysis import assumed, restored, routine

_FAINTEST_G = 0.01  # above a magnitude of 5.5, less than this at the epicentre suggests a wrong unit


def source_warnings(earthquakes: Sequence[Earthquake], ground: GroundModel) -> list[str]:
    """Where the relations are taken beyond what they were fitted to."""
    first, warnings = earthquakes[0], []
    if region := regional.REGIONS.get(ground.attenuation):
        return _region_warnings(earthquakes, region) + _shape_warnings(earthquakes)
    if not any(attenuation.in_taiwan(each.latitude, each.longitude) for each in earthquakes):
        warnings.append(
            "The attenuation relation was fitted in Taiwan, and this is elsewhere: shaking may be wrong by a factor "
            f"of two or more. Prefer a ShakeMap, or choose another attenuation: {', '.join(regional.REGIONS)}."
        )
    if any(each.magnitude.is_extrapolated for each in earthquakes):
        low, high = CONVERSION_RANGE[first.magnitude.scale]
        warnings.append(
            routine(f"Outside {first.magnitude.scale} {low} to {high}, the conversion of ML and Mw is extrapolated.")
        )
    if any(each.depth_km > attenuation.DEEPEST_CRUSTAL_KM for each in earthquakes):
        warnings.append(
            f"The {ground.attenuation} relation is for shallow earthquakes. It tends to understate the shaking of "
            f"those deeper than {attenuation.DEEPEST_CRUSTAL_KM:g} km."
        )
    return warnings + _shape_warnings(earthquakes)


def _region_warnings(earthquakes: Sequence[Earthquake], region: regional.Region) -> list[str]:
    (low, high), warnings = region.magnitudes, []
    if not all(low <= each.magnitude.mw <= high for each in earthquakes):
        warnings.append(f"The model of {region.citation} is extrapolated outside Mw {low:g} to {high:g}.")
    if any(each.depth_km > region.deepest_km for each in earthquakes):
        warnings.append(f"The model of {region.citation} is not meant for depths over {region.deepest_km:g} km.")
    if earthquakes[0].magnitude.scale == "ML":
        warnings.append("The magnitude is taken as Taiwan's ML, and converted to Mw by a relation fitted there.")
    if region.scaling == "interface" and earthquakes[0].shape == "line":
        warnings.append("A subduction interface is wide, so a line understates its shaking. Give its dip.")
    return warnings


def _shape_warnings(earthquakes: Sequence[Earthquake]) -> list[str]:
    if earthquakes[0].shape == "point" and any(each.magnitude.mw > 6.5 for each in earthquakes):
        return ["A point source understates the shaking along a large rupture, and has no fault displacement."]
    return rupture_warnings(earthquakes[0])


def shakemap_alerts(shakemap: ShakeMap) -> list[str]:
    """Why a map's calm may be false."""
    alerts = []
    peak_g = min(shakemap.layers[name].max() for name in MOTIONS if name in shakemap.layers)
    covered = shakemap.covers(*map(np.array, shakemap.epicentre))
    if peak_g == 0:
        alerts.append("The ShakeMap is faulty: a motion in it is zero everywhere. Get it again, or a later version.")
    elif covered and shakemap.magnitude >= 5.5 and shakemap.layers["pga"].max() < _FAINTEST_G:
        alerts.append(
            f"The ShakeMap nowhere reaches {_FAINTEST_G} g, which is faint for its magnitude. Check its unit."
        )
    if shakemap.on_rock:
        alerts.append("The ShakeMap is for rock, not the surface, so amplification is only estimated. Prefer grid.xml.")
    return alerts


def sources(ground: GroundModel) -> list[str]:
    region = regional.REGIONS.get(ground.attenuation)
    return [f"pyGMM, for the ground-motion model of {region.citation}."] if region else []


def rupture_warnings(earthquake: Earthquake) -> list[str]:
    if earthquake.mechanism == "reverse" and earthquake.shape != "point":
        return [
            routine("Wells and Coppersmith's fit of displacement for reverse faults is not statistically significant.")
        ]
    return []


def shaking_assumptions(ground: GroundModel) -> list[str]:
    notes = [
        assumed(
            "site amplification, where no curve is given, is HAZUS's factors over those of class B, with site types "
            "1, 2, 3 and 4 to 7 as B, C, D and E."
        )
    ]
    if ground.attenuation == "lin2009":
        notes.append(restored("Lin's (2009) coefficients. Its own site term replaces the curves where Vs30 is known."))
    if region := regional.REGIONS.get(ground.attenuation):
        site = "Its own site term replaces the curves where Vs30 is known."
        site = site if region.has_site_term else "Its hard rock is taken as HAZUS's class A."
        notes.append(assumed(f"shaking follows {region.citation}, with no regional, basin or back-arc term. {site}"))
        sizes = "Wells and Coppersmith (1994)" if region.scaling == "crust" else "Strasser, Arango and Bommer (2010)"
        notes.append(restored(f"the sizes of ruptures, where they are not given, by {sizes}."))
    return notes


def failure_assumptions(ground: GroundModel, earthquake: Earthquake | None, sites: Sites | None) -> list[str]:
    notes, liquefiable = [], sites is not None and sites.susceptibility.any()
    if earthquake and earthquake.shape != "point":
        notes.append(assumed(f"rupture reaches the surface from within {ground.surface_rupture_depth_km:g} km."))
    if earthquake and earthquake.shape != "point" and ground.fault_zone_km is not None:
        notes.append(assumed(f"the fault offsets the ground only within {ground.fault_zone_km:g} km of the rupture."))
    if earthquake and earthquake.shape in ("plane", "trace") and not earthquake.given_width_km:
        notes.append(assumed("the rupture's width follows from its magnitude."))
    if sites is not None and sites.landslide is not None and sites.landslide.any():
        notes.append(restored("HAZUS's model of landslide, which also serves TELES's curves."))
        notes.append(assumed("landslide susceptibilities 1 to 5 are HAZUS's categories II, IV, VI, VIII and X."))
    if liquefiable and ground.liquefaction == "teles":
        notes.append(restored("some coefficients, and most of the settlement terms, of TELES's liquefaction model."))
        notes.append(assumed("the chance of liquefaction rises in a line to 1 at an index of 20."))
    elif liquefiable:
        notes.append(restored("HAZUS's liquefaction coefficients."))
    return notes
