"""The shaking that a library predicts for an earthquake: between its scenarios, or else from its ground model."""

from collections.abc import Sequence

import numpy as np

from withstand.earthquakes.catalogue import Event
from withstand.earthquakes.grid import Neighbour, ScenarioGrid
from withstand.earthquakes.ground_motion import FAULT, Motion, Sites, fault_offset_cm, ground_motion
from withstand.earthquakes.magnitude import Magnitude
from withstand.earthquakes.sources import Distances, Earthquake, distances, offsets_km
from withstand.errors import InputError
from withstand.messages import Message, sentences
from withstand_analyses.bridges.common.effects import Shaken
from withstand_analyses.bridges.common.messages.phrases import may_be_swapped
from withstand_analyses.bridges.common.stored_library.storage import Library

_FARTHEST_KM = 300  # from the rupture to the nearest bridge, for an earthquake beyond the library
_SMALLEST_MAGNITUDE = 4  # likewise, unless the library has smaller ones

_Rupture = tuple[Earthquake, Distances]


def neighbours_of(library: Library, event: Event, *, beyond_library: bool) -> list[Neighbour]:
    """The scenarios around the event; none if it is to be computed instead; or a refusal."""
    if beyond_library and not library.grid.spans(event):
        _refuse_if_harmless(library, event)
        return []
    reach = library.about.reach
    try:
        return library.grid.around(event, reach.magnitude, reach.depth_km)
    except InputError as error:
        raise InputError(sentences(error.reason, _position_hint(library.grid, event)), field=error.field) from None


def _refuse_if_harmless(library: Library, event: Event) -> None:
    grid = library.grid
    smallest = min(_SMALLEST_MAGNITUDE, grid.magnitudes[0])
    if event.magnitude.on(grid.scale) < smallest:
        reason = Message(
            "bridges.event.outside-and-small",
            "The event is outside the library, and under {scale} {smallest:g}.",
            scale=grid.scale,
            smallest=smallest,
        )
        raise InputError(reason, field="magnitude")
    nearest_km = min(away.km.min() for _, away in _ruptures(grid, event, library.sites))
    if nearest_km > _FARTHEST_KM:
        reason = Message(
            "bridges.event.outside-and-far",
            "The event is outside the library, and {nearest_km:,.0f} km from the nearest bridge.",
            nearest_km=nearest_km,
        )
        raise InputError(sentences(reason, _position_hint(grid, event)), field="latitude")


def _position_hint(grid: ScenarioGrid, event: Event) -> Message | None:
    """Which slip of the hand would bring an epicentre outside the library into it."""

    def holds(north: float, east: float) -> bool:
        return bool(grid.holds(np.array(north), np.array(east)))

    if holds(event.latitude, event.longitude):
        return None
    if holds(event.longitude, event.latitude):
        return may_be_swapped()
    if holds(event.latitude, -event.longitude):
        return Message("bridges.place.longitude-sign", "The longitude's sign may be wrong: west is negative.")
    if holds(-event.latitude, event.longitude):
        return Message("bridges.place.latitude-sign", "The latitude's sign may be wrong: south is negative.")
    return None


def at_bridges(library: Library, neighbours: Sequence[Neighbour], event: Event) -> Shaken:
    """For each strike, the weighted mean of the scenarios' motions, or without any the earthquake's own.

    A geometric mean would flatten the peak between two epicentres more, and so understate the damage.
    """
    grid = library.grid
    ruptures = _ruptures(grid, event, library.sites)
    if neighbours:
        layers = np.zeros(())
        for neighbour, stored in zip(neighbours, library.motions(neighbours), strict=True):
            layers = layers + neighbour.weight * stored
        motion = dict(zip(library.about.layers, layers.astype(float), strict=True))
        if library.ground.fault_zone_km is not None:  # far narrower than the grid's step
            motion[FAULT] = np.array([fault_offset_cm(*rupture, library.ground) for rupture in ruptures])
        magnitude = sum(neighbour.weight * grid.magnitudes[neighbour.magnitude] for neighbour in neighbours)
        mw = Magnitude(magnitude, grid.scale).mw
    else:
        motion = _computed(library, ruptures, library.sites)
        mw = event.magnitude.mw
    return Shaken(
        motion=motion,
        weights=np.full(len(ruptures), 1 / len(ruptures)),
        mw=mw,
        distance_km=np.array([away.km for _, away in ruptures]),
    )


def at_stations(
    library: Library, neighbours: Sequence[Neighbour], event: Event, stations: Sites
) -> tuple[Motion, np.ndarray]:
    """The shaking, made as at the bridges; and each scenario's PGA, shaped (neighbours, strikes, stations)."""
    grid = library.grid
    if not neighbours:
        motion = _computed(library, _ruptures(grid, event, stations), stations)
        return motion, np.zeros((0, *motion["pga"].shape))
    offsets = {
        epicentre: offsets_km(grid.earthquake(epicentre), stations.latitude, stations.longitude)
        for epicentre in {neighbour.epicentre for neighbour in neighbours}
    }
    motions = []
    for neighbour in neighbours:
        ruptures = []
        for strike in range(len(grid.strikes_deg)):
            earthquake = grid.earthquake(neighbour.epicentre, neighbour.magnitude, neighbour.depth, strike)
            ruptures.append((earthquake, distances(earthquake, offsets[neighbour.epicentre])))
        motions.append(_computed(library, ruptures, stations))
    stacked = _stacked(motions)
    weights = [neighbour.weight for neighbour in neighbours]
    return {name: np.tensordot(weights, values, 1) for name, values in stacked.items()}, stacked["pga"]


def _ruptures(grid: ScenarioGrid, event: Event, sites: Sites) -> list[_Rupture]:
    """The event at each of the library's strikes."""
    earthquakes = [grid.ruptured(event, strike) for strike in range(len(grid.strikes_deg))]
    offsets = offsets_km(earthquakes[0], sites.latitude, sites.longitude)
    return [(earthquake, distances(earthquake, offsets)) for earthquake in earthquakes]


def _computed(library: Library, ruptures: Sequence[_Rupture], sites: Sites) -> Motion:
    return _stacked([ground_motion(*rupture, sites, library.ground) for rupture in ruptures])


def _stacked(motions: Sequence[Motion]) -> Motion:
    return {name: np.array([motion[name] for motion in motions]) for name in motions[0]}
