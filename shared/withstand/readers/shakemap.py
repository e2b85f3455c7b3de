"""The `grid.xml` of a USGS ShakeMap, version 3 or 4."""

import io
import math
import re
from xml.etree.ElementTree import Element, ParseError

import numpy as np
from defusedxml import DefusedXmlException, ElementTree

from withstand.earthquakes.shakemap import ShakeMap
from withstand.errors import InputError, LimitError
from withstand.readers.archives import File, data_files
from withstand.readers.text import decode, shown

MAX_BYTES = 80 * 2**20
_MOTIONS = {"PGA": "pga", "PSA03": "sa03", "PSA10": "sa10"}
_UNITS_G = {"pctg": 0.01, "%g": 0.01, "g": 1.0}
_STRONGEST_G = 20


def read_shakemap(data: bytes, name: str) -> ShakeMap:
    file = _grid_file(data, name)
    try:
        return _shakemap(_root(file))
    except InputError as error:
        error.file = error.file or file.name
        raise


def _grid_file(data: bytes, name: str) -> File:
    files = list(data_files(data, name))
    grids = files if len(files) == 1 else [file for file in files if file.name.lower().endswith("grid.xml")]
    if len(grids) != 1:
        raise InputError("The archive must hold one ShakeMap grid.xml.", file=name)
    if len(grids[0].data) > MAX_BYTES:
        raise LimitError(f"Is more than the limit of {MAX_BYTES >> 20} MB for a ShakeMap.", file=name)
    return grids[0]


def _root(file: File) -> Element:
    if file.data.count(b"<") > 10_000:
        raise InputError("This is not a ShakeMap grid.xml: it has too many elements.")
    try:
        root = ElementTree.fromstring(decode(file.data, file.name).lstrip(), forbid_dtd=True)
    except DefusedXmlException:
        raise InputError("XML with a DTD or entities is not read. Upload the ShakeMap's grid.xml.") from None
    except ParseError as error:
        reason = "This is not whole, well-formed XML. Upload the ShakeMap's grid.xml."
        raise InputError(reason, line=error.position[0]) from None
    if not root.tag.endswith("shakemap_grid"):
        raise InputError("This XML is not a ShakeMap grid. Upload the ShakeMap's grid.xml.")
    return root


def _shakemap(root: Element) -> ShakeMap:
    fields = {field.get("name", "").strip().upper(): field for field in root.findall("{*}grid_field")}
    for needed in ("LON", "LAT", "PGA"):
        if needed not in fields:
            raise InputError(f"The grid has no {needed} field. Upload grid.xml, not uncertainty.xml.")
    if sorted(_number(field, "index", 1, 100) for field in fields.values()) != list(range(1, len(fields) + 1)):
        raise InputError("The grid's fields are not numbered from 1 without gaps.")
    values = _values(root.findtext("{*}grid_data") or "", len(fields))
    columns = {name: values[:, int(_number(field, "index", 1, 100)) - 1] for name, field in fields.items()}
    latitudes, longitudes, order = _axes(columns["LAT"], columns["LON"], root.find("{*}grid_specification"))
    layers = {layer: _in_g(fields[name], columns[name]) for name, layer in _MOTIONS.items() if name in fields}
    if "STDPGA" in columns and ((columns["STDPGA"] >= 0) & (columns["STDPGA"] <= 2)).all():
        layers["pga_scatter"] = columns["STDPGA"]
    event = root.find("{*}event")
    if event is None:
        raise InputError("The grid has no event, whose magnitude is needed.")
    return ShakeMap(
        latitudes,
        longitudes,
        {name: layer[order].reshape(len(latitudes), -1) for name, layer in layers.items()},
        _number(event, "magnitude", 1, 9.9),
        (_number(event, "lat", -90, 90), _number(event, "lon", -360, 360)),
        (event.get("event_description") or event.get("event_id") or "ShakeMap")[:200],
    )


def _number(element: Element, name: str, low: float, high: float) -> float:
    try:
        value = float(element.get(name, ""))
    except ValueError:
        value = math.nan
    if not low <= value <= high:
        tag = element.tag.rpartition("}")[2]
        raise InputError(f"The {name} of <{tag}> must be from {low:g} to {high:g}, not {shown(element.get(name, ''))}.")
    return value


def _values(text: str, width: int) -> np.ndarray:
    if not re.search(r"\d", text):
        raise InputError("The grid has no data.")
    try:
        values = np.loadtxt(io.BytesIO(text.encode()), ndmin=2, comments=None)
    except ValueError as error:
        raise InputError(f"The grid's data are damaged: {str(error).split(';')[0][:150]}") from None
    if values.shape[1] != width:
        raise InputError(f"The grid names {width} fields, but its rows have {values.shape[1]}.")
    return values


def _axes(latitude: np.ndarray, longitude: np.ndarray, stated: Element | None) -> tuple[np.ndarray, ...]:
    """Both axes, rising, and the order of the points along them."""
    if not ((np.abs(latitude) <= 90) & (np.abs(longitude) <= 540)).all():
        raise InputError("The grid has a point whose position is not in degrees.")
    if np.ptp(longitude) > 180:  # it crosses the date line
        longitude = longitude % 360
    (latitudes, row), (longitudes, column) = (np.unique(each, return_inverse=True) for each in (latitude, longitude))
    shape, place = (len(latitudes), len(longitudes)), row * len(longitudes) + column
    wanted = shape if stated is None else tuple(int(_number(stated, name, 2, 1e6)) for name in ("nlat", "nlon"))
    if shape != wanted or min(shape) < 2 or not len(place) == len(np.unique(place)) == math.prod(shape):
        raise InputError(f"The {len(place):,} points do not fill a grid of {wanted[0]} by {wanted[1]}.")
    return latitudes, longitudes, np.argsort(place)


def _in_g(field: Element, values: np.ndarray) -> np.ndarray:
    name, unit = field.get("name"), field.get("units", "")
    if unit.strip().lower() not in _UNITS_G:
        raise InputError(f"The unit of {name} is {shown(unit)}, but must be pctg, %g or g.")
    values = values * _UNITS_G[unit.strip().lower()]
    bad = ~((values >= 0) & (values <= _STRONGEST_G))
    if bad.any():
        raise InputError(f"{name} at point {bad.argmax() + 1:,} is {values[bad][0]:g} g, not 0 to {_STRONGEST_G} g.")
    return values
