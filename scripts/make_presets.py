"""Fits the presets of design-wind, and writes them to shared/withstand/climate/preset_data/.

    python -m scripts.make_presets CMA_FOLDER HONG_KONG_AIRPORT_CSV

The folder holds the China Meteorological Administration's best tracks, CH1949BST.txt to CH2024BST.txt. The record is
Weather Underground's daily summaries for Hong Kong airport. Only what is fitted to them is written.
"""

import argparse
import io
import json
import tarfile
from pathlib import Path
from typing import Any

import numpy as np

from withstand.climate.presets import FOLDER, PRESETS, STATION_SECTORS, Preset
from withstand.climate.station import Cyclones, fit_station
from withstand.extremes.record import StationRecord
from withstand.typhoon.model import fit_model
from withstand.typhoon.parameters import AMBIENT_PRESSURE_HPA, DEFAULT_RADIUS_KM
from withstand.typhoon.passages import spells_h
from withstand.typhoon.simulation import Simulation
from withstand.typhoon.tracks import TrackSet
from withstand_analyses.local import Local
from withstand_analyses.wind.design.typhoons import hindcast_rows

AIRPORT, AIRPORT_UTC_OFFSET_H = (22.309, 113.922), 8
HONG_KONG_RECORD = {
    "credit": "Daily summaries for Hong Kong airport, 1996-2015, from Weather Underground (zonination/weather-intl).",
}


def write(name: str, content: dict[str, Any], decimals: int) -> None:
    """A line for each part, with arrays rounded."""

    def plain(array: np.ndarray) -> Any:
        return (array if array.dtype == bool else np.round(array, decimals)).tolist()

    lines = [
        f"{json.dumps(key)}:{json.dumps(part, default=plain, separators=(',', ':'))}" for key, part in content.items()
    ]
    (FOLDER / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def write_typhoons(preset: Preset, tracks: TrackSet) -> None:
    model = fit_model(tracks, preset.latitude, preset.longitude)
    spells = spells_h(tracks, preset.latitude, preset.longitude, model.radius_km).round().astype(int)
    hindcast = hindcast_rows(tracks, Simulation.of(model), AMBIENT_PRESSURE_HPA, seed=0)
    write(preset.id, {"model": model.to_dict(), "spells_h": spells, "hindcast": hindcast}, 3)
    print(f"{preset.id}: {len(model.passages)} passages")


def write_station(preset: Preset, record: StationRecord, tracks: TrackSet) -> None:
    cyclones = Cyclones(spells_h(tracks, *AIRPORT, DEFAULT_RADIUS_KM), tracks.years, AIRPORT_UTC_OFFSET_H)
    fits = {count: fit_station(record, count, cyclones).to_dict() for count in STATION_SECTORS}
    write(f"{preset.id}-station", {**HONG_KONG_RECORD, "fits": fits}, 2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cma_folder", type=Path)
    parser.add_argument("hong_kong_airport", type=Path)
    arguments, local, archive = parser.parse_args(), Local(), io.BytesIO()
    with tarfile.open(fileobj=archive, mode="w") as tar:
        tar.add(arguments.cma_folder, "cma")
    tracks = local.dataset(local.upload("best-track", archive.getvalue(), "cma.tar")).read()
    for preset in PRESETS.values():
        write_typhoons(preset, tracks)
    speed = {"speed_column": "Max.Wind.SpeedMPH"}
    record = local.dataset(local.upload("station-record", arguments.hong_kong_airport, **speed)).read()
    write_station(PRESETS["hong-kong"], record, tracks)


if __name__ == "__main__":
    main()
