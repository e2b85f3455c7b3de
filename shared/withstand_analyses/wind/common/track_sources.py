"""Which tracks a typhoon analysis uses: the request's, else the operator's that cover the site, else the built-in."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np

from withstand.typhoon import world_tracks
from withstand.typhoon.basins import basin_of
from withstand.typhoon.completeness import incomplete_years
from withstand.typhoon.fix_table import FixTable
from withstand.typhoon.model import FEWEST_PASSAGES, TyphoonModel, fit_model
from withstand.typhoon.passages import chosen_years
from withstand.typhoon.tracks import TrackSet
from withstand_analyses.core.analysis import Context, Dataset, Output, routine
from withstand_analyses.core.display import listed

OUTPUT = Output("table", "Tracks", "The best tracks that were used, and their years.")
BUILT_IN = "built-in"
FEWEST_INSTALLED_YEARS = 30  # a shorter set may well lack a coast's great storms
_COUNTED_HPA, _LEAST_RATE_SHARE, _FEWEST_YEARS = 15.0, 0.6, 10
_WHOSE = {"request": "the request's", "operator": "the operator's", BUILT_IN: "the built-in", "preset": "the preset's"}

Row = dict[str, Any]


@dataclass(frozen=True)
class TrackChoice:
    """The inputs that pick storms from a set of tracks."""

    radius_km: float
    first_year: int | None
    last_year: int | None
    ambient_hpa: float

    @classmethod
    def of(cls, choices: Mapping[str, Any]) -> "TrackChoice":
        span = choices["radius_km"], choices.get("first_year"), choices.get("last_year")
        return cls(*span, choices["parameters"]["ambient_pressure_hpa"])


@dataclass(frozen=True)
class Source:
    origin: str  # a key of _WHOSE
    name: str
    tracks: TrackSet
    sha256: str | None = None

    @classmethod
    def of(cls, origin: str, dataset: Dataset) -> "Source":
        return cls(origin, dataset.name, dataset.read(), dataset.sha256)

    def years(self, latitude: float, longitude: float, choice: TrackChoice) -> tuple[tuple[int, ...], list[int]]:
        """The years to use, and the incomplete ones of those asked for. With a `first_year` those are used too."""
        asked = chosen_years(self.tracks.years, choice.first_year, choice.last_year)
        patchy = incomplete_years(self.tracks, basin_of(latitude, longitude), choice.ambient_hpa)
        kept = tuple(year for year in asked if year not in patchy)
        leaves_out = choice.first_year is None and len(kept) >= _FEWEST_YEARS
        return kept if leaves_out else asked, [year for year in asked if year in patchy]

    def model(self, latitude: float, longitude: float, choice: TrackChoice) -> TyphoonModel:
        left_out = set(self.tracks.years) - set(self.years(latitude, longitude, choice)[0])
        return fit_model(self.tracks, latitude, longitude, choice.radius_km, None, None, choice.ambient_hpa, left_out)

    def row(self, latitude: float, longitude: float, choice: TrackChoice) -> Row:
        years, patchy = self.years(latitude, longitude, choice)
        used = [year for year in patchy if year in years]
        left_out = [year for year in patchy if year not in years]
        return tracks_row(self.origin, self.name, years, latitude, longitude, self.sha256, left_out, used)


def installed(context: Context) -> list[dict[str, str]]:
    """Links to the operator's tracks, newest first. A plan keeps them, so that every step of its job chooses alike."""
    listing = getattr(context, "installed_tracks", list)  # a context written for release 0.1 has none
    return list(listing())


class Sources:
    """Chooses the tracks for each site of a job, and reads each set once."""

    def __init__(
        self, context: Context, given: Mapping[str, str] | None, installed: Sequence[Mapping[str, str]]
    ) -> None:
        self._origin = "request" if given else "operator"
        self._datasets = [context.dataset(link) for link in ([given] if given else installed)]
        self._read: dict[str, Source] = {}

    def at(self, latitude: float, longitude: float, choice: TrackChoice) -> Source:
        basin = basin_of(latitude, longitude).id
        for dataset in self._datasets:
            if basin in dataset.summary.get("basins", [basin]):
                if dataset.id not in self._read:
                    self._read[dataset.id] = Source.of(self._origin, dataset)
                source = self._read[dataset.id]
                if self._origin == "request" or _covers(source, latitude, longitude, choice):
                    return source
        return built_in()


def built_in() -> Source:
    return Source(BUILT_IN, world_tracks.NAME, world_tracks.world_tracks())


def _covers(source: Source, latitude: float, longitude: float, choice: TrackChoice) -> bool:
    """A set from the next basin, or from an agency whose area ends nearby, has some of a site's storms and not all."""
    own, world = source.tracks, world_tracks.world_tracks()

    def count(tracks: TrackSet, years: Sequence[int]) -> int:
        stays = FixTable.of(tracks, choice.ambient_hpa).stays(latitude, longitude, choice.radius_km, tuple(years))
        return int(stays.reduced(np.logical_or, stays.deficit_hpa >= _COUNTED_HPA).sum())

    if len(own.years) < FEWEST_INSTALLED_YEARS:
        return False
    if not any((choice.first_year or year) <= year <= (choice.last_year or year) for year in own.years):
        return False
    years = source.years(latitude, longitude, choice)[0]
    shared = sorted(set(years) & set(world.years))
    ours, theirs = (shared, shared) if len(shared) >= _FEWEST_YEARS else (years, world.years)
    enough = count(own, ours) / len(ours) >= _LEAST_RATE_SHARE * count(world, theirs) / len(theirs)
    return enough and count(own, years) >= FEWEST_PASSAGES


def tracks_row(
    origin: str,
    name: str,
    years: Sequence[int],
    latitude: float,
    longitude: float,
    sha256: str | None = None,
    left_out: Sequence[int] = (),
    incomplete: Sequence[int] = (),
) -> Row:
    return (
        {"origin": origin, "name": name, "sha256": sha256, "basin": basin_of(latitude, longitude).name}
        | {"first_year": years[0], "last_year": years[-1], "years": len(years)}
        | {"years_left_out": _spans(left_out), "incomplete_years_used": _spans(incomplete)}
    )


def named(row: Row) -> str:
    return f"{_WHOSE[row['origin']]} tracks ({row['name']}, {row['first_year']} to {row['last_year']})"


def warnings(row: Row) -> Iterator[str]:
    about = f"{row['name']} is incomplete in the {row['basin']} in"
    if years := row["years_left_out"]:
        yield routine(f"{about} {years}, so those years are left out. To use them, give a first year.")
    if years := row["incomplete_years_used"]:
        yield f"{about} {years}. Using those years lowers the rate of storms, and so the speeds."


def shortfall_warning(row: Row, latitude: float, longitude: float) -> list[str]:
    if row["origin"] != BUILT_IN or not (found := world_tracks.shortfall(latitude, longitude)):
        return []
    return [
        f"The built-in tracks are known to run low here: their 45 years give speeds up to {found[0]:.0%} under those "
        f"from {found[1]}. Use that record, as an upload or installed by the operator."
    ]


def credits(rows: Sequence[Row]) -> list[str]:
    return [world_tracks.CREDIT] * any(row["origin"] == BUILT_IN for row in rows)


def _spans(years: Sequence[int]) -> str | None:
    runs = [[year for _, year in run] for _, run in groupby(enumerate(years), lambda pair: pair[1] - pair[0])]
    return listed([f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]) if runs else None
