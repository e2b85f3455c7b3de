"""How a library is kept. Every later release must read this format: change it only under a new number.

Format 1 keeps each scenario's motion at each bridge, and each bridge's corrected curves. Motion is smooth where damage
is not, so it packs far smaller, and it can be interpolated between scenarios and corrected by stations.

    stored "library"         the format, the grid, the settings, and how many epicentres make a chunk
    stored "labels/K"        `LABELS` of bridges K * 2000 on;  "missed/K" likewise, each with its reason
    stored "curves/K", "sites/K", "values/K"     arrays whose last axis is those bridges
    chunk  "order/E"         the bridges of epicentre E by site type, then distance
    chunk  "motion/E/M"      for magnitude M, (layers, depths, strikes, bridges in that order), as `encoded` gives
"""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from withstand.bridges.fragility import Curves
from withstand.earthquakes.grid import ScenarioGrid
from withstand.earthquakes.ground_motion import FAULT, Sites
from withstand.errors import InputError
from withstand_analyses.core.analysis import FinishedJob, Parts

FORMAT = 1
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


def decoded(data: np.ndarray, layers: Sequence[str], shape: tuple[int, int, int], depth: int) -> np.ndarray:
    """The motion at one depth, shaped (layers, strikes, bridges). What was below the least value kept is 0."""
    planes = np.frombuffer(zlib.decompress(data.tobytes()), np.uint8).reshape(2, len(layers), *shape)
    low, high = planes[:, :, : depth + 1]
    folded = low | (high.astype(np.int32) << 8)
    codes = np.cumsum(((folded >> 1) ^ -(folded & 1)).sum(axis=1), axis=-1)
    least, step = _scales(layers)[:, :, 0]
    return np.where(codes > 0, least * np.exp(codes * step), 0)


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


@dataclass(frozen=True)
class Library:
    job: FinishedJob
    about: Mapping[str, Any]
    grid: ScenarioGrid

    @classmethod
    def opened(cls, job: FinishedJob) -> "Library":
        about = job.stored("library")
        if about["format"] != FORMAT:
            raise InputError(f"The library is in format {about['format']}, from a later release. Upgrade this service.")
        return cls(job, about, ScenarioGrid(**about["grid"]))

    def rows(self, name: str) -> list[Any]:
        return [row for page, _ in _pages(self.about["counts"][name]) for row in self.job.stored(f"{name}/{page}")]

    def arrays(self, name: str) -> dict[str, np.ndarray]:
        pages = [self.job.stored(f"{name}/{page}") for page, _ in _pages(self.about["counts"]["labels"])]
        return {key: np.concatenate([page[key] for page in pages], axis=-1) for key in pages[0]}

    def curves(self) -> Curves:
        return Curves(**self.arrays("curves"))

    def sites(self) -> Sites:
        return Sites(**self.arrays("sites"))

    def motion(self, epicentre: int, magnitude: int, depth: int) -> np.ndarray:
        """Shaped (layers, strikes, bridges)."""
        chunk = epicentre // self.about["epicentres_per_chunk"]
        order, data = (
            self.job.chunk(chunk, name) for name in (f"order/{epicentre}", f"motion/{epicentre}/{magnitude}")
        )
        by_distance = decoded(data, self.about["layers"], (*self.grid.shape[2:], len(order)), depth)
        motion = np.empty_like(by_distance)
        motion[..., order] = by_distance
        return motion
