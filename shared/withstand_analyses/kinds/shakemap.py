"""A USGS ShakeMap."""

from typing import Any

from withstand.earthquakes.shakemap import ShakeMap
from withstand.readers.shakemap import read_shakemap
from withstand_analyses.core.analysis import DatasetKind
from withstand_analyses.core.fields import InputSchema


class ShakeMapOptions(InputSchema):
    """None are needed: the file states its fields and their units."""


def summarise(found: ShakeMap) -> tuple[dict[str, Any], list[str]]:
    peaks = {name: found.layers[name].max() if name in found.layers else None for name in ("pga", "sa03", "sa10")}
    summary = {
        "description": found.description,
        "magnitude": found.magnitude,
        "latitude": found.epicentre[0],
        "longitude": found.epicentre[1],
        "bbox": [found.longitudes[0], found.latitudes[0], found.longitudes[-1], found.latitudes[-1]],
        "points": found.layers["pga"].size,
        **{f"max_{name}_g": None if peak is None else round(float(peak), 6) for name, peak in peaks.items()},
    }
    spectral = {"sa03", "sa10"} <= set(found.layers)
    return summary, [] if spectral else ["The map lacks PSA03 or PSA10, so it serves the TELES model only."]


KIND = DatasetKind(
    id="shakemap",
    description="The grid.xml of a USGS ShakeMap, version 3 or 4.",
    options=ShakeMapOptions,
    read=lambda data, name, _options: read_shakemap(data, name),
    summarise=summarise,
)
