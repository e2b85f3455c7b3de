"""A map's grids as one GeoTIFF: WGS 84, a band for each return period, and NaN where there is no value."""

import io
from collections.abc import Mapping
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
from numpy.typing import NDArray

from withstand.surfaces.lattice import Floats, Lattice

MEDIA_TYPE = "image/tiff; application=geotiff"
_PIXEL_SCALE, _TIEPOINT, _GEO_KEYS, _GDAL_METADATA, _GDAL_NODATA = 33550, 33922, 34735, 42112, 42113
# A header, then: the model is geographic; a pixel is an area; the system is EPSG 4326.
_KEYS = (1, 1, 0, 3, 1024, 0, 1, 2, 1025, 0, 1, 1, 2048, 0, 1, 4326)


def geotiff(lattice: Lattice, by_period: Mapping[float, Floats], quantity: str, weak: NDArray[np.bool_]) -> bytes:
    """Each node is the centre of its pixel. Across 180 degrees, longitudes rise on.

    The `weak` nodes give no design speed. The file's mask hides them, so that a GIS shows no value there.
    """
    import tifffile

    bands = np.array([values.reshape(lattice.rows, -1)[::-1] for values in by_period.values()], np.float32)
    step = lattice.step_deg
    west = lattice.west - 360 * (lattice.west >= 180)
    names = "".join(
        f'<Item name="DESCRIPTION" sample="{band}" role="description">{period:g}-year {escape(quantity)}</Item>'
        f'<Item name="UNITTYPE" sample="{band}" role="unittype">m/s</Item>'
        for band, period in enumerate(by_period)
    )
    tags = [
        (_PIXEL_SCALE, "d", 3, (step, step, 0.0), True),
        (_TIEPOINT, "d", 6, (0.0, 0.0, 0.0, west - step / 2, lattice.latitudes[-1] + step / 2, 0.0), True),
        (_GEO_KEYS, "H", len(_KEYS), _KEYS, True),
        (_GDAL_METADATA, "s", 0, f"<GDALMetadata>{names}</GDALMetadata>".encode(), True),
        (_GDAL_NODATA, "s", 0, "nan", True),
    ]
    buffer, image = io.BytesIO(), bands if len(bands) > 1 else bands[0]
    layout = "separate" if len(bands) > 1 else None
    with tifffile.TiffWriter(buffer) as file:
        shared: dict[str, Any] = {"compression": "zlib", "metadata": None}
        file.write(image, photometric="minisblack", planarconfig=layout, extratags=tags, **shared)
        if weak.any():
            shown = ~weak[::-1] & np.isfinite(bands).any(axis=0)
            file.write(shown, photometric="mask", subfiletype=tifffile.FILETYPE.MASK, **shared)
    return buffer.getvalue()
