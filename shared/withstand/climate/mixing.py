"""Simulates years of a mixed climate, and keeps of them only what design speeds need."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from withstand.climate.laws import SectorLaws
from withstand.climate.levels import BANDS, LEVELS, lower_edge_m_s
from withstand.typhoon.simulation import Simulation

_YEARS_A_BATCH = 10_000

Sparse = list[NDArray]  # flat indices, and the counts at them
Tally = dict[str, Any]


@dataclass(frozen=True)
class Gains:
    """By sector: the site's speeds over those of flat, uniform ground."""

    typhoon: NDArray[np.float64]
    synoptic: NDArray[np.float64]


@dataclass(frozen=True)
class Climate:
    """Either or both kinds of storm, at one place and height."""

    sectors: int
    typhoon: Simulation | None = None
    synoptic: SectorLaws | None = None
    load_scales: NDArray[np.float64] | None = None  # from `loads.directional.speed_scales`
    # With these, `typhoon` is over uniform ground and `synoptic` at the site. The table `uniform` has no gain.
    gains: Gains | None = None

    @property
    def is_mixed(self) -> bool:
        return self.typhoon is not None and self.synoptic is not None

    @property
    def scales(self) -> dict[str, NDArray[np.float32]]:
        """The ways in which a year's sectors are taken together."""
        ways = {"mixed": np.ones(self.sectors), "load": self.load_scales}
        return {name: scale.astype(np.float32) for name, scale in ways.items() if scale is not None}

    @property
    def curve_names(self) -> list[str]:
        """With one kind of storm, `mixed` is that kind alone."""
        names = list(self.scales)
        if self.is_mixed:
            names += ["typhoon", "synoptic"]
        if self.gains:
            names.append("uniform")
        return names

    @property
    def kinds_kept(self) -> list[str]:
        """Their gains differ, so a building needs each kind's years to take them to its roof."""
        return ["typhoon", "synoptic"] if self.is_mixed and self.gains else []

    @property
    def tail_names(self) -> list[str]:
        names = ["mixed"]
        if self.is_mixed:
            names.append("typhoon")
        if self.gains:
            names.append("uniform")
        return names


@dataclass(frozen=True)
class Cutoffs:
    """The lowest level kept of each all-direction curve, and of each sector's tail."""

    curves: dict[str, int]
    tails: dict[str, NDArray[np.int64]]

    @classmethod
    def none(cls, climate: Climate) -> "Cutoffs":
        tails = {name: np.zeros(climate.sectors, np.int64) for name in climate.tail_names}
        return cls(dict.fromkeys(climate.curve_names, 0), tails)

    @property
    def floor_m_s(self) -> float:
        """A typhoon wind below this changes nothing that is kept."""
        levels = [level for name, level in self.curves.items() if name != "synoptic"]
        return float(lower_edge_m_s(min(*levels, *(tail.min() for tail in self.tails.values()))))


def simulate(
    climate: Climate,
    seed: np.random.SeedSequence,
    years: int,
    cutoffs: Cutoffs,
    whole: bool = False,
    table_years: int = 0,
) -> Tally:
    """Count `years` years. The seed alone fixes the storms: the other arguments choose what is kept of them.

    `curves` holds the counts of each year's highest level, and `tails NAME` the entries of `counting.tail_entries`.
    If `whole`, no wind is skipped, curves are kept down to calm, `storms` holds the counts of `counting.count_storms`,
    and `table` the first `table_years` years by sectors, in cm/s. `table KIND` has each of `Climate.kinds_kept` alone.
    """
    from withstand.climate import counting

    scales = climate.scales
    counts = {name: np.zeros(LEVELS, np.int32) for name in climate.curve_names}
    lowest = {name: lower_edge_m_s(np.maximum(levels, 1)).astype(np.float32) for name, levels in cutoffs.tails.items()}
    tails: dict[str, list[NDArray]] = {name: [] for name in lowest}
    lineages = climate.typhoon.lineages if climate.typhoon and whole else 0
    storms = np.zeros((lineages, climate.sectors + len(scales), BANDS), np.int32)
    rows: dict[str, list[NDArray]] = {}
    if whole and table_years:
        rows = {name: [] for name in ("mixed", *climate.kinds_kept)}
    floor_m_s = 0.0 if whole else cutoffs.floor_m_s
    if climate.gains:  # a wind under the floor on uniform ground can pass it at the site
        floor_m_s /= max(1, *climate.gains.typhoon)
    for tables, peaks, lineage in year_tables(climate, seed, years, floor_m_s):
        for name in counts:
            counting.count_highest(tables.get(name, tables["mixed"]), scales.get(name, scales["mixed"]), counts[name])
        for name in tails:
            tails[name].append(counting.tail_entries(tables[name], lowest[name]))
        if lineages:
            counting.count_storms(peaks, lineage, np.array(list(scales.values())), storms)
        for name in rows:
            rows[name].append(np.rint(np.minimum(tables[name], 655) * 100).astype(np.uint16))
    tally: Tally = {f"tails {name}": np.concatenate(parts) for name, parts in tails.items()}
    tally["curves"] = {name: _sparse(counts[name], 0 if whole else cutoffs.curves[name]) for name in counts}
    if whole:
        tally["storms"] = _sparse(storms.ravel(), 0)
    for name, parts in rows.items():
        tally["table" if name == "mixed" else f"table {name}"] = np.concatenate(parts)[:table_years]
    return tally


def year_tables(
    climate: Climate, seed: np.random.SeedSequence, years: int, floor_m_s: float, tuned: bool = True
) -> Iterator[tuple[dict[str, NDArray[np.float32]], Any, Any]]:
    """For each batch of years: a table by sectors for each kind of storm, each typhoon's sector peaks, and its lineage.

    `floor_m_s` and `tuned` are those of `Simulation.sector_peaks`.
    """
    from withstand.typhoon.kernel import yearly_peaks

    streams = (np.random.SeedSequence(seed.entropy, spawn_key=(*seed.spawn_key, kind)) for kind in range(2))
    typhoon_random, synoptic_random = map(np.random.default_rng, streams)
    if climate.typhoon is None:
        assert climate.synoptic is not None
        for start in range(0, years, _YEARS_A_BATCH):
            synoptic = climate.synoptic.draw(synoptic_random, min(_YEARS_A_BATCH, years - start))
            yield _tables(None, synoptic, climate.gains), None, None
        return
    for batch in climate.typhoon.batches(typhoon_random, years):
        kept, peaks = climate.typhoon.sector_peaks(batch.storms, climate.sectors, floor_m_s, tuned)
        peaks = peaks.astype(np.float32, copy=False)
        typhoon = yearly_peaks(peaks, batch.year[kept], batch.years)
        ordinary = climate.synoptic.draw(synoptic_random, batch.years) if climate.synoptic else None
        if climate.gains:
            peaks = peaks * climate.gains.typhoon.astype(np.float32)
        yield _tables(typhoon, ordinary, climate.gains), peaks, batch.lineage[kept]


def _tables(typhoon: NDArray | None, synoptic: NDArray | None, gains: Gains | None) -> dict[str, NDArray[np.float32]]:
    if gains:
        unsheltered = None if synoptic is None else synoptic / gains.synoptic.astype(np.float32)
        at_site = None if typhoon is None else typhoon * gains.typhoon.astype(np.float32)
        return _tables(at_site, synoptic, None) | {"uniform": _tables(typhoon, unsheltered, None)["mixed"]}
    if typhoon is not None and synoptic is not None:
        return {"mixed": np.maximum(typhoon, synoptic), "typhoon": typhoon, "synoptic": synoptic}
    (only,) = (table for table in (typhoon, synoptic) if table is not None)
    return {"mixed": only}


def _sparse(counts: NDArray[np.int32], lowest: int) -> Sparse:
    index = lowest + np.flatnonzero(counts[lowest:])
    return [index.astype(np.int32), counts[index]]
