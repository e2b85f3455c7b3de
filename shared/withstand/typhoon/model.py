"""A site's storm climate: the passages of its circle, their rate, and how storms fill over land."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from withstand.errors import InputError
from withstand.geo.sphere import east_north_km
from withstand.messages import Message
from withstand.typhoon.basins import basin_numbers
from withstand.typhoon.filling import fit_filling, landfalls
from withstand.typhoon.fix_table import FixTable, Stays
from withstand.typhoon.parameters import AMBIENT_PRESSURE_HPA, DEFAULT_RADIUS_KM, Filling
from withstand.typhoon.passages import HALF_WINDOW_H, chosen_years, path_in
from withstand.typhoon.tracks import TrackSet

FEWEST_PASSAGES = 10


class TooFewPassages(InputError):
    """Too few cyclones reach a site to fit a model to."""


@dataclass(frozen=True)
class Passages:
    """Each passage at its closest approach."""

    year: NDArray[np.int64]
    deficit_hpa: NDArray[np.float64]
    speed_m_s: NDArray[np.float64]
    heading_deg: NDArray[np.float64]  # towards, clockwise from north
    distance_km: NDArray[np.float64]  # positive where the site lies to the right of the track
    deepest_hpa: NDArray[np.float64]  # at any hour inside the circle
    extratropical: NDArray[np.bool_] | None = None  # false where the tracks do not give the stage

    def __len__(self) -> int:
        return len(self.year)


@dataclass(frozen=True)
class TyphoonModel:
    latitude: float
    longitude: float
    radius_km: float
    years: tuple[int, ...]  # of the record, those without a passage included
    passages: Passages
    filling: Filling
    filling_source: str  # "circle", "whole record" of the basin, or "none" where even that has too few landfalls
    landfalls: int  # behind the filling
    estimated_from_wind: int  # passages with a pressure estimated from the wind
    without_intensity: int  # storms left out: they entered the circle with neither pressure nor wind

    @property
    def rate_per_year(self) -> float:
        return len(self.passages) / len(self.years)

    def narrowed(self, radius_km: float, first_year: int | None, last_year: int | None) -> "TyphoonModel":
        """The passages of a smaller circle or of fewer years. The filling stays as it was fitted."""
        years = chosen_years(self.years, first_year, last_year)
        kept = np.isin(self.passages.year, years) & (np.abs(self.passages.distance_km) <= radius_km)
        _require_enough(int(kept.sum()), radius_km, years, self.latitude, self.longitude)
        passages = Passages(
            **{name: values[kept] for name, values in vars(self.passages).items() if values is not None}
        )
        return replace(self, radius_km=radius_km, years=years, passages=passages)

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> "TyphoonModel":
        passages = Passages(
            **{name: np.asarray(column) for name, column in values["passages"].items() if column is not None}
        )
        rebuilt = {"years": tuple(values["years"]), "passages": passages, "filling": Filling(**values["filling"])}
        return cls(**{**values, **rebuilt})


def fit_model(
    tracks: TrackSet,
    latitude: float,
    longitude: float,
    radius_km: float = DEFAULT_RADIUS_KM,
    first_year: int | None = None,
    last_year: int | None = None,
    ambient_hpa: float = AMBIENT_PRESSURE_HPA,
    left_out: Collection[int] = (),
) -> TyphoonModel:
    """Raises `TooFewPassages` where fewer than ten cyclones came within `radius_km`. `left_out` names years."""
    years = chosen_years([year for year in tracks.years if year not in left_out], first_year, last_year)
    if not tracks.tracks:
        _require_enough(0, radius_km, years, latitude, longitude)
    table = FixTable.of(tracks, ambient_hpa)
    stays = table.stays(latitude, longitude, radius_km, years)
    passed = stays.reduced(np.logical_or, stays.deficit_hpa > 0)
    without_intensity = int(stays.reduced(np.logical_and, np.isnan(stays.deficit_hpa)).sum())
    _require_enough(int(passed.sum()), radius_km, years, latitude, longitude, without_intensity)

    source = "circle"
    filling, count = _filling(table, tracks, stays.tracks[passed], lambda clock: np.isin(clock, stays.clock))
    if filling is None:
        basin, numbers = basin_numbers(latitude, longitude), np.flatnonzero(np.isin(table.year, years))
        numbers = np.intersect1d(numbers, table.track[table.basin == basin])
        filling, count = _filling(table, tracks, numbers, lambda clock: basin_numbers(*table.position(clock)) == basin)
        source = "none" if filling is None else "whole record"

    estimated = stays.reduced(np.logical_or, table.at(stays.clock, table.estimated) > 0)
    return TyphoonModel(
        latitude,
        longitude,
        radius_km,
        years,
        _at_closest(table, stays, passed, latitude, longitude),
        filling or Filling(),
        source,
        count,
        estimated_from_wind=int(estimated[passed].sum()),
        without_intensity=without_intensity,
    )


def _filling(
    table: FixTable, tracks: TrackSet, numbers: NDArray, counts: Callable[[NDArray], NDArray]
) -> tuple[Filling | None, int]:
    """Fitted to each of these tracks' first landfall that `counts`, which is asked of times on the table's clock."""
    for number in set(numbers.tolist()) - table.landfalls.keys():
        found = landfalls(path_in(table, tracks, number))
        found[:, 0] = np.rint(found[:, 0] - table.start_h[number]) + table.start_clock[number]
        table.landfalls[number] = found
    rows = np.concatenate([np.empty((0, 3)), *(table.landfalls[number] for number in numbers.tolist())])
    rows = rows[counts(rows[:, 0])]
    _, first = np.unique(np.searchsorted(table.start_clock, rows[:, 0], side="right"), return_index=True)
    return fit_filling(map(tuple, rows[first, 1:].tolist()))


def _at_closest(
    table: FixTable, stays: Stays, passed: NDArray[np.bool_], latitude: float, longitude: float
) -> Passages:
    distance = np.where(stays.deficit_hpa > 0, stays.distance_km, np.inf)
    is_least = distance == np.repeat(stays.reduced(np.minimum, distance), stays.ends - stays.starts)
    at = stays.reduced(np.minimum, np.where(is_least, np.arange(len(distance)), len(distance)))[passed]
    numbers, clock = stays.tracks[passed], stays.clock[at]
    early = np.maximum(clock - HALF_WINDOW_H, table.clock[table.first[numbers]])
    late = np.minimum(clock + HALF_WINDOW_H, table.clock[table.last[numbers]])
    (east, east0, east1), (north, north0, north1) = east_north_km(
        latitude, longitude, *table.position(np.array([clock, early, late]))
    )
    to_east, to_north = np.array([east1 - east0, north1 - north0]) / (3.6 * np.maximum(late - early, 1e-9))
    return Passages(
        table.year[numbers],
        stays.deficit_hpa[at],
        np.hypot(to_east, to_north),
        np.degrees(np.arctan2(to_east, to_north)) % 360,
        np.copysign(stays.distance_km[at], north * to_east - east * to_north),
        stays.reduced(np.fmax, stays.deficit_hpa)[passed],
        table.at(clock, table.extratropical) >= 0.5,
    )


def _require_enough(
    count: int, radius_km: float, years: Sequence[int], latitude: float, longitude: float, without_intensity: int = 0
) -> None:
    if count >= FEWEST_PASSAGES:
        return
    span = str(years[0])
    if len(years) > 1:
        span = Message("wind.years.span", "{first} to {last}", first=years[0], last=years[-1])
    reason = Message(
        "wind.tracks.too-few-passages",
        "{cyclones} of the tracks for {years} came within {radius_km:g} km of latitude {latitude:g}, longitude "
        "{longitude:g}. A typhoon model needs at least {fewest}.",
        cyclones=_few_cyclones(count, without_intensity),
        years=span,
        radius_km=radius_km,
        latitude=latitude,
        longitude=longitude,
        fewest=FEWEST_PASSAGES,
    )
    raise TooFewPassages(reason)


def _few_cyclones(count: int, without_intensity: int) -> Message:
    """The opening of that refusal."""
    if not without_intensity:
        if count == 0:
            return Message("wind.tracks.no-cyclone", "No cyclone")
        if count == 1:
            return Message("wind.tracks.one-cyclone", "Only 1 cyclone")
        return Message("wind.tracks.few-cyclones", "Only {count} cyclones", count=count)
    if count == 0:
        others = Message("wind.tracks.else-no-cyclone", "Else no cyclone")
    elif count == 1:
        others = Message("wind.tracks.else-one-cyclone", "Else only 1 cyclone")
    else:
        others = Message("wind.tracks.else-few-cyclones", "Else only {count} cyclones", count=count)
    return Message(
        "wind.tracks.cyclones-without-intensity",
        "Cyclones nearby with no intensity (no pressure or wind): {count}. {others}",
        count=without_intensity,
        others=others,
    )
