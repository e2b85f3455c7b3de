"""How a library is kept. Every later release must read this format: change it only under a new number.

Format 2 differs from 1 only in holding more settings, landslide in the sites, and the costs of interruption.
Both keep each scenario's motion at each bridge, and each bridge's corrected curves. Motion is smooth where damage
is not, so it packs far smaller, and it can be interpolated between scenarios and corrected by stations.

    stored "library"         the format, the grid, the settings, and how many epicentres make a chunk
    stored "labels/K"        `LABELS` of bridges K * 2000 on;  "missed/K" likewise, each with its reason
    stored "curves/K", "sites/K", "values/K"     arrays whose last axis is those bridges
    chunk  "order/E"         the bridges of epicentre E by site type, then distance
    chunk  "motion/E/M"      for magnitude M, (layers, depths, strikes, bridges in that order), as `encoded` gives
"""

import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from withstand.bridges.fragility import Curves
from withstand.bridges.uncertainty import HELD_SCATTER_LN
from withstand.earthquakes.grid import Neighbour, ScenarioGrid
from withstand.earthquakes.ground_motion import FAULT, GroundModel, Sites
from withstand.earthquakes.scatter import Scatter
from withstand.errors import InputError
from withstand_analyses.bridges.common.ground import FAULT_ZONE_KM, ground_model
from withstand_analyses.core.analysis import FinishedJob, Parts

FORMAT = 2
_PAGE = 2000
# The least value kept, in g or cm, and the step in its logarithm: shaking is good to 0.2%, displacement to 1%.
_SHAKING_CODE, _FAULT_CODE = (1e-4, 0.004), (0.2, 0.02)


def _scales(layers: Sequence[str]) -> np.ndarray:
    return np.array([_FAULT_CODE if name == FAULT else _SHAKING_CODE for name in layers]).T.reshape(2, -1, 1, 1, 1)


def encoded(motion: np.ndarray, layers: Sequence[str]) -> np.ndarray:
    """Steps of the logarithm, as differences between depths and then bridges, low bytes before high, deflated."""
    least, step = _scales(layers)
    codes = np.rint(np.log(np.maximum(motion / least, 1)) / step).astype(np.int16)
    change = np.diff(np.diff(codes, axis=1, prepend=np.int16(0)), prepend=np.int16(0))
    folded = ((change << 1) ^ (change >> 15)).astype("<u2")  # small changes of either sign leave the high byte 0
    planes, deflater = folded.reshape(-1, 1).view(np.uint8).T.tobytes(), zlib.compressobj(strategy=zlib.Z_RLE)
    return np.frombuffer(deflater.compress(planes) + deflater.flush(), np.uint8)


def decoded(data: np.ndarray, layers: Sequence[str], shape: tuple[int, int, int], depths: list[int]) -> np.ndarray:
    """The motion at some depths, shaped (layers, depths, strikes, bridges). Below the least value kept, it is 0."""
    low, high = np.frombuffer(zlib.decompress(data.tobytes()), np.uint8).reshape(2, len(layers), *shape)
    folded = low | (high.astype(np.int16) << 8)
    change = (folded >> 1) ^ -(folded & 1)
    by_depth = np.stack([change[:, : depth + 1].sum(axis=1, dtype=np.int16) for depth in depths], axis=1)
    codes = by_depth.cumsum(axis=-1, dtype=np.int16)
    least, step = _scales(layers).astype(np.float32)
    return least * np.exp(codes * step) * (codes > 0)


def stored_parts(
    about: Mapping[str, Any], arrays: Mapping[str, Mapping[str, np.ndarray]], lists: Mapping[str, Sequence[Any]]
) -> Parts:
    parts: Parts = {"library": {"format": FORMAT, **about, "counts": {name: len(rows) for name, rows in lists.items()}}}
    for name, rows in lists.items():
        parts |= {f"{name}/{page}": rows[start : start + _PAGE] for page, start in _pages(len(rows))}
    for name, group in arrays.items():
        for page, start in _pages(len(lists["labels"])):
            parts[f"{name}/{page}"] = {key: array[..., start : start + _PAGE] for key, array in group.items()}
    return parts


def _pages(count: int) -> list[tuple[int, int]]:
    return list(enumerate(range(0, count, _PAGE)))


def _from_format_1(about: dict[str, Any]) -> dict[str, Any]:
    """With today's defaults for the settings that it lacks."""
    model, motions = about["model"], about["ground"]["motions"]
    return about | {
        "ground": about["ground"] | {"fault_zone_km": FAULT_ZONE_KM[model]},
        "scatter": {"ln": dict.fromkeys(motions, about["scatter_ln"]), "between_share": about["between_event_share"]},
        "held_ln": HELD_SCATTER_LN[model],
        "priority": {},
        "currency": "USD" if any("money is in US dollars" in each for each in about["warnings"]) else None,
        "subject": f"{about['counts']['labels']:,} bridges",
    }


@dataclass(frozen=True)
class Library:
    job: FinishedJob
    about: Mapping[str, Any]
    grid: ScenarioGrid
    ground: GroundModel
    scatter: Scatter

    @classmethod
    def opened(cls, job: FinishedJob) -> "Library":
        about = job.stored("library")
        if about["format"] > FORMAT:
            raise InputError(f"The library is in format {about['format']}, from a later release. Upgrade this service.")
        about = _from_format_1(about) if about["format"] == 1 else about
        grid, scatter = ScenarioGrid(**about["grid"]), Scatter(**about["scatter"])
        return cls(job, about, grid, ground_model(about["ground"]), scatter)

    def rows(self, name: str) -> list[Any]:
        return [row for page, _ in _pages(self.about["counts"][name]) for row in self.job.stored(f"{name}/{page}")]

    def arrays(self, name: str) -> dict[str, np.ndarray]:
        pages = [self.job.stored(f"{name}/{page}") for page, _ in _pages(self.about["counts"]["labels"])]
        return {key: np.concatenate([page[key] for page in pages], axis=-1) for key in pages[0]}

    def curves(self) -> Curves:
        return Curves(**self.arrays("curves"))

    def sites(self) -> Sites:
        return Sites(**self.arrays("sites"))

    def motions(self, near: Sequence[Neighbour]) -> Iterator[np.ndarray]:
        """Of each neighbour in turn, shaped (layers, strikes, bridges). Each part is read once."""
        depths = sorted({each.depth for each in near})
        places: dict[int, np.ndarray] = {}
        found: dict[tuple[int, int], np.ndarray] = {}
        for each in near:
            chunk, key = each.epicentre // self.about["epicentres_per_chunk"], (each.epicentre, each.magnitude)
            if each.epicentre not in places:
                places[each.epicentre] = np.argsort(self.job.chunk(chunk, f"order/{each.epicentre}"), kind="stable")
            if key not in found:
                data, place = self.job.chunk(chunk, f"motion/{each.epicentre}/{each.magnitude}"), places[each.epicentre]
                by_distance = decoded(data, self.about["layers"], (*self.grid.shape[2:], len(place)), depths)
                found[key] = by_distance.take(place, axis=-1)
            yield found[key][:, depths.index(each.depth)]
