"""The shaking that a library predicts for an earthquake: between its scenarios, or else from its ground model."""

from collections.abc import Sequence

import numpy as np

from withstand.earthquakes.catalogue import Event
from withstand.earthquakes.grid import Neighbour
from withstand.earthquakes.ground_motion import FAULT, Motion, Sites, fault_offset_cm, ground_motion
from withstand.earthquakes.magnitude import Magnitude
from withstand.earthquakes.sources import Distances, Earthquake, distances, offsets_km
from withstand.errors import InputError
from withstand_analyses.bridges.common.effects import Shaken
from withstand_analyses.bridges.library.request import Request
from withstand_analyses.bridges.library.storage import Library

FARTHEST_KM = 300  # from the rupture to the nearest bridge, for an earthquake beyond the library
SMALLEST_MAGNITUDE = 4  # likewise, unless the library has smaller ones


def neighbours(kept: Library, request: Request) -> list[Neighbour]:
    """The scenarios around the event; none if it is to be computed instead; or a refusal."""
    grid, event = kept.grid, request.event
    if request.beyond_library and not grid.spans(event):
        _refuse_if_harmless(kept, event)
        return []
    try:
        return grid.around(event, kept.about["reach"]["magnitude"], kept.about["reach"]["depth_km"])
    except InputError as error:
        raise InputError(error.reason + _slip(kept, event), field=error.field) from None


def _refuse_if_harmless(kept: Library, event: Event) -> None:
    grid = kept.grid
    if event.magnitude.on(grid.scale) < (least := min(SMALLEST_MAGNITUDE, grid.magnitudes[0])):
        raise InputError(f"The event is outside the library, and under {grid.scale} {least:g}.", field="magnitude")
    if (nearest_km := min(away.km.min() for _, away in _ruptures(kept, event, kept.sites()))) > FARTHEST_KM:
        reason = f"The event is outside the library, and {nearest_km:,.0f} km from the nearest bridge."
        raise InputError(reason + _slip(kept, event), field="latitude")


def _slip(kept: Library, event: Event) -> str:
    """Which slip of the hand would bring an epicentre outside the library into it."""
    north, east = event.latitude, event.longitude
    for place, words in (
        ((north, east), ""),
        ((east, north), " Latitude and longitude may be swapped."),
        ((north, -east), " The longitude's sign may be wrong: west is negative."),
        ((-north, east), " The latitude's sign may be wrong: south is negative."),
    ):
        if kept.grid.holds(*map(np.array, place)):
            return words
    return ""


def at_bridges(kept: Library, near: Sequence[Neighbour], event: Event, sites: Sites) -> Shaken:
    """For each strike, the weighted mean of the scenarios' motions, or without any the earthquake's own.

    A geometric mean would flatten the peak between two epicentres more, and so understate the damage.
    """
    grid, ruptures = kept.grid, _ruptures(kept, event, sites)
    if near:
        layers = np.zeros(())
        for each, stored in zip(near, kept.motions(near), strict=True):
            layers = layers + each.weight * stored
        motion = dict(zip(kept.about["layers"], layers.astype(float), strict=True))
        if kept.ground.fault_zone_km is not None:  # far narrower than the grid's step
            motion[FAULT] = np.array([fault_offset_cm(*own, kept.ground) for own in ruptures])
        mw = Magnitude(sum(each.weight * grid.magnitudes[each.magnitude] for each in near), grid.scale).mw
    else:
        motion, mw = _computed(kept, ruptures, sites), event.magnitude.mw
    return Shaken(motion, np.full(len(ruptures), 1 / len(ruptures)), mw, np.array([away.km for _, away in ruptures]))


def at_stations(kept: Library, near: Sequence[Neighbour], event: Event, stations: Sites) -> tuple[Motion, np.ndarray]:
    """The shaking, made as at the bridges; and each scenario's PGA, shaped (neighbours, strikes, stations)."""
    grid, places = kept.grid, (stations.latitude, stations.longitude)
    if not near:
        motion = _computed(kept, _ruptures(kept, event, stations), stations)
        return motion, np.zeros((0, *motion["pga"].shape))
    offsets, found = {own: offsets_km(grid.earthquake(own), *places) for own in {each.epicentre for each in near}}, []
    for each in near:
        own = [grid.earthquake(each.epicentre, each.magnitude, each.depth, strike) for strike in range(grid.shape[3])]
        found.append(_computed(kept, [(one, distances(one, offsets[each.epicentre])) for one in own], stations))
    stacked, weights = {name: np.array([own[name] for own in found]) for name in found[0]}, [own.weight for own in near]
    return {name: np.tensordot(weights, values, 1) for name, values in stacked.items()}, stacked["pga"]


def _ruptures(kept: Library, event: Event, sites: Sites) -> list[tuple[Earthquake, Distances]]:
    """The event at each of the library's strikes."""
    ruptures = [kept.grid.ruptured(event, strike) for strike in range(len(kept.grid.strikes_deg))]
    offsets = offsets_km(ruptures[0], sites.latitude, sites.longitude)
    return [(own, distances(own, offsets)) for own in ruptures]


def _computed(kept: Library, ruptures: Sequence[tuple[Earthquake, Distances]], sites: Sites) -> Motion:
    each = [ground_motion(*own, sites, kept.ground) for own in ruptures]
    return {name: np.array([own[name] for own in each]) for name in each[0]}
