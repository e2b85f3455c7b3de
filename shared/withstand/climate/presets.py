"""Cities whose storm climates ship fitted, by `scripts/make_presets.py`. They hold no tracks or observations."""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from withstand.messages import Message
from withstand.typhoon.model import TyphoonModel

FOLDER = Path(__file__).with_name("preset_data")
TRACKS_CREDIT = (
    "Best tracks of the China Meteorological Administration, 1949-2024 (Ying et al. 2014, J. Atmos. Oceanic Technol. "
    "31; Lu et al. 2021, Adv. Atmos. Sci. 38)."
)
STATION_SECTORS = (4, 8, 12, 16, 36)  # the numbers of sectors that a preset's ordinary storms are fitted for
_STATION_LIMITS = {
    "hong-kong": Message(
        "wind.ordinary.hong-kong-record-is-weak",
        "The ordinary storms rest on a weak record: 20 years of daily summaries for Hong Kong airport, which moved in "
        "1998. It gives each day's highest report, with no averaging time or anemometer height, and one direction a "
        "day, probably the mean. Single sectors are far less sure than all directions together.",
    )
}


@dataclass(frozen=True)
class Preset:
    id: str
    name: str
    latitude: float
    longitude: float
    station: str | None = None  # the name of the record that its ordinary storms are fitted to

    def model(self) -> TyphoonModel:
        return TyphoonModel.from_dict(_read(self.id)["model"])

    def spells_h(self) -> NDArray[np.float64]:
        """The first and last hour, since 1970 in UTC, of each stay of a cyclone in the circle."""
        return np.array(_read(self.id)["spells_h"], dtype=float)

    def hindcast(self) -> list[dict[str, Any]]:
        """Return levels of the historical tracks, with the default terrain and constants."""
        return [dict(row) for row in _read(self.id)["hindcast"]]

    def station_fit(self) -> dict[str, Any]:
        """`credit`, `limits`, and under `fits` a `StationFit.to_dict()` for each number of sectors. Read-only."""
        return _read(f"{self.id}-station") | {"limits": _STATION_LIMITS[self.id]}


PRESETS = {
    preset.id: preset
    for preset in (
        Preset("shanghai", "Shanghai", 31.17, 121.43),
        Preset("ningbo", "Ningbo", 29.87, 121.56),
        Preset("wenzhou", "Wenzhou", 28.00, 120.67),
        Preset("fuzhou", "Fuzhou", 26.08, 119.28),
        Preset("xiamen", "Xiamen", 24.48, 118.08),
        Preset("guangzhou", "Guangzhou", 23.13, 113.32),
        Preset("shenzhen", "Shenzhen", 22.55, 114.10),
        Preset("hong-kong", "Hong Kong", 22.30, 114.17, "Hong Kong airport"),
        Preset("zhanjiang", "Zhanjiang", 21.22, 110.40),
        Preset("haikou", "Haikou", 20.03, 110.35),
        Preset("taipei", "Taipei", 25.04, 121.51),
    )
}


@cache
def _read(name: str) -> dict[str, Any]:
    return json.loads((FOLDER / f"{name}.json").read_text(encoding="utf-8"))
