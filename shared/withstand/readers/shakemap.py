"""The `grid.xml` of a USGS ShakeMap, version 3 or 4, and its `uncertainty.xml`."""

import io
import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any
from xml.etree.ElementTree import Element, ParseError

import numpy as np
from defusedxml import DefusedXmlException, ElementTree

from withstand.cautions import Caution
from withstand.earthquakes.shakemap import ShakeMap
from withstand.errors import InputError, LimitError
from withstand.messages import Message, sentences
from withstand.readers.archives import File, data_files
from withstand.readers.text import decode, shown

MAX_BYTES = 80 * 2**20
_MOTIONS = {"PGA": "pga", "PSA03": "sa03", "PSA10": "sa10"}
UNITS_G = {"pctg": 0.01, "%g": 0.01, "g": 1.0}
_STRONGEST_G = 20
_WIDEST_SCATTER_LN = 2


def read_shakemap(data: bytes, name: str, options: Mapping[str, Any] | None = None) -> ShakeMap:
    """An archive may add `uncertainty.xml`. `options` may give the motions' `unit`, and their `ground`."""
    options = options or {}
    grid, uncertainty = _files(data, name)
    with _blaming(grid):
        root = _root(grid)
        found = _shakemap(root, options.get("unit"))
    if uncertainty:
        with _blaming(uncertainty):
            found = _with_uncertainty(found, root, _root(uncertainty))
    # Version 3 writes each point's Vs30 in the surface grid alone. Version 4 marks its rock grid only by its name.
    bare = root.get("code_version", "").startswith("3.5") and "SVEL" not in _fields(root)
    on_rock = bare or _is_rock(grid)
    return replace(found, on_rock=options["ground"] == "rock" if "ground" in options else on_rock)


@contextmanager
def _blaming(file: File) -> Iterator[None]:
    try:
        if len(file.data) > MAX_BYTES:
            raise LimitError(
                Message(
                    "shakemap.too-large",
                    "Is more than the limit of {most_mb} MB for a ShakeMap.",
                    most_mb=MAX_BYTES >> 20,
                )
            )
        yield
    except InputError as error:
        error.file = error.file or file.name
        raise


def _is_rock(file: File) -> bool:
    return (
        re.search(r"(?<![a-z])rock(.?grid|\.xml)|grid.?rock(?![a-z])", PurePosixPath(file.name).name.lower())
        is not None
    )


def _files(data: bytes, name: str) -> tuple[File, File | None]:
    """The grid, which is the surface's if there is also one for rock, and its uncertainty."""
    files = list(data_files(data, name))
    if len(files) == 1:
        return files[0], None
    distinct = {
        file.data: file for file in sorted(files, key=_is_rock, reverse=True)
    }.values()  # a download may repeat one, zipped
    maps = [file for file in distinct if b"shakemap_grid" in file.data[:4000].replace(b"\0", b"")]
    spreads = [
        file
        for file in maps
        if not re.search(rb"grid_field[^>]*name=.PGA\W", file.data[:20_000].replace(b"\0", b""), re.I)
    ]
    grids = [file for file in maps if file not in spreads]
    grids = [file for file in grids if not _is_rock(file)] or grids
    grids = [file for file in grids if file.name.lower().endswith("grid.xml")] or grids
    if len(grids) != 1 or len(spreads) > 1:
        raise InputError(
            Message(
                "shakemap.not-one-grid", "The archive must hold one ShakeMap grid.xml, and at most one uncertainty.xml."
            ),
            file=name,
        )
    return grids[0], spreads[0] if spreads else None


def _root(file: File) -> Element:
    if file.data.count(b"<") > 10_000:
        raise InputError(
            Message("shakemap.too-many-elements", "This is not a ShakeMap grid.xml: it has too many elements.")
        )
    try:
        root = ElementTree.fromstring(decode(file.data, file.name).lstrip(), forbid_dtd=True)
    except DefusedXmlException:
        raise InputError(
            Message(
                "shakemap.dtd-or-entities", "XML with a DTD or entities is not read. Upload the ShakeMap's grid.xml."
            )
        ) from None
    except ParseError as error:
        reason = Message(
            "shakemap.malformed-xml", "This is not whole, well-formed XML. Upload the ShakeMap's grid.xml."
        )
        raise InputError(reason, line=error.position[0]) from None
    if not root.tag.endswith("shakemap_grid"):
        raise InputError(
            Message("shakemap.other-xml", "This XML is not a ShakeMap grid. Upload the ShakeMap's grid.xml.")
        )
    return root


def _fields(root: Element) -> dict[str, Element]:
    return {field.get("name", "").strip().upper(): field for field in root.findall("{*}grid_field")}


def _grids(root: Element) -> tuple[np.ndarray, np.ndarray, dict[str, np.ndarray]]:
    """The latitudes, the longitudes, and each field over them."""
    fields = _fields(root)
    if not {"LON", "LAT"} <= set(fields):
        raise InputError(Message("shakemap.no-positions", "The grid has no LON or no LAT field."))
    if sorted(_number(field, "index", 1, 100) for field in fields.values()) != list(range(1, len(fields) + 1)):
        raise InputError(
            Message("shakemap.misnumbered-fields", "The grid's fields are not numbered from 1 without gaps.")
        )
    values = _values(root.findtext("{*}grid_data") or "", len(fields))
    columns = {name: values[:, int(_number(field, "index", 1, 100)) - 1] for name, field in fields.items()}
    latitudes, longitudes, order = _axes(columns["LAT"], columns["LON"], root.find("{*}grid_specification"))
    wanted = [name for name in columns if name.removeprefix("STD") in _MOTIONS]
    return latitudes, longitudes, {name: columns[name][order].reshape(len(latitudes), -1) for name in wanted}


def _shakemap(root: Element, unit: str | None) -> ShakeMap:
    fields, event = _fields(root), root.find("{*}event")
    if "PGA" not in fields:
        raise InputError(
            Message(
                "shakemap.no-pga",
                "The grid has no PGA field. Upload grid.xml; an uncertainty.xml goes with it, in one upload.",
            )
        )
    latitudes, longitudes, grids = _grids(root)
    if event is None:
        raise InputError(Message("shakemap.no-event", "The grid has no event, whose magnitude is needed."))
    found = ShakeMap(
        latitudes,
        longitudes,
        {layer: _in_g(fields[name], grids[name], unit) for name, layer in _MOTIONS.items() if name in fields},
        _number(event, "magnitude", 1, 9.9),
        (_number(event, "lat", -90, 90), _number(event, "lon", -360, 360)),
        (event.get("event_description") or event.get("event_id") or "ShakeMap")[:200],
    )
    return _with_scatter(found, grids)


def _with_uncertainty(found: ShakeMap, grid: Element, root: Element) -> ShakeMap:
    *axes, grids = _grids(root)
    alike = all(
        own.shape == other.shape and np.allclose(own, other, rtol=0, atol=1e-3)
        for own, other in zip(axes, (found.latitudes, found.longitudes), strict=True)
    )
    if not alike or len({each.get("event_id") for each in (grid, root)} - {None}) > 1:
        raise InputError(
            Message(
                "shakemap.uncertainty-of-another-map",
                "This uncertainty is of another event or another grid than the ShakeMap beside it.",
            )
        )
    return _with_scatter(found, grids)


def _with_scatter(found: ShakeMap, grids: Mapping[str, np.ndarray]) -> ShakeMap:
    layers, warnings = dict(found.layers), list(found.warnings)
    for name, layer in _MOTIONS.items():
        values = grids.get(f"STD{name}")
        if values is not None and ((values >= 0) & (values <= _WIDEST_SCATTER_LN)).all():
            layers[f"{layer}_scatter"] = values
        elif values is not None:
            warnings.append(
                Caution.check(
                    "shakemap.scatter-not-used",
                    "STD{motion} is not used: it has values outside 0 to {most_ln}.",
                    motion=name,
                    most_ln=_WIDEST_SCATTER_LN,
                )
            )
    return replace(found, layers=layers, warnings=tuple(warnings))


def _number(element: Element, name: str, low: float, high: float) -> float:
    try:
        value = float(element.get(name, ""))
    except ValueError:
        value = math.nan
    if not low <= value <= high:
        tag = element.tag.rpartition("}")[2]
        raise InputError(
            Message(
                "shakemap.attribute-out-of-range",
                "The {attribute} of <{tag}> must be from {low:g} to {high:g}, not {text}.",
                attribute=name,
                tag=tag,
                low=low,
                high=high,
                text=shown(element.get(name, "")),
            )
        )
    return value


def _values(text: str, width: int) -> np.ndarray:
    if not re.search(r"\d", text):
        raise InputError(Message("shakemap.no-data", "The grid has no data."))
    try:
        values = np.loadtxt(io.BytesIO(text.encode()), ndmin=2, comments=None)
    except ValueError as error:
        raise InputError(
            Message(
                "shakemap.damaged-data", "The grid's data are damaged: {fault}", fault=str(error).split(";")[0][:150]
            )
        ) from None
    if values.shape[1] != width:
        raise InputError(
            Message(
                "shakemap.row-length",
                "The grid names {fields} fields, but its rows have {cells}.",
                fields=width,
                cells=values.shape[1],
            )
        )
    return values


def _axes(latitude: np.ndarray, longitude: np.ndarray, stated: Element | None) -> tuple[np.ndarray, ...]:
    """Both axes, rising, and the order of the points along them."""
    if not ((np.abs(latitude) <= 90) & (np.abs(longitude) <= 540)).all():
        raise InputError(
            Message("shakemap.position-not-in-degrees", "The grid has a point whose position is not in degrees.")
        )
    if np.ptp(longitude) > 180:  # it crosses the date line
        longitude = longitude % 360
    (latitudes, row), (longitudes, column) = (np.unique(each, return_inverse=True) for each in (latitude, longitude))
    shape, place = (len(latitudes), len(longitudes)), row * len(longitudes) + column
    wanted = shape if stated is None else tuple(int(_number(stated, name, 2, 1e6)) for name in ("nlat", "nlon"))
    if shape != wanted or min(shape) < 2 or not len(place) == len(np.unique(place)) == math.prod(shape):
        raise InputError(
            Message(
                "shakemap.incomplete-grid",
                "The {points:,} points do not fill a grid of {rows} by {columns}.",
                points=len(place),
                rows=wanted[0],
                columns=wanted[1],
            )
        )
    return latitudes, longitudes, np.argsort(place)


def _in_g(field: Element, values: np.ndarray, given: str | None) -> np.ndarray:
    name, stated = field.get("name"), field.get("units", "")
    factor = UNITS_G.get(stated.strip().lower() or given or "")
    if factor is None:
        reason = Message(
            "shakemap.unknown-unit",
            "The unit of {motion} is {unit}, but must be pctg, %g or g.",
            motion=name,
            unit=shown(stated),
        )
        if not stated.strip():
            advice = Message("shakemap.give-unit", "Give the reading option `unit`; USGS's own maps are in %g.")
            reason = sentences(reason, advice)
        raise InputError(reason, field="unit")
    if given and UNITS_G[given] != factor:
        raise InputError(
            Message(
                "shakemap.other-unit",
                "The file gives {motion} in {unit}, not {option_unit}.",
                motion=name,
                unit=shown(stated),
                option_unit=given,
            ),
            field="unit",
        )
    values = values * factor
    bad = ~((values >= 0) & (values <= _STRONGEST_G))
    if bad.any():
        raise InputError(
            Message(
                "shakemap.motion-out-of-range",
                "{motion} is {value_g:g} g at a point, not 0 to {most_g} g. Such: {count:,}.",
                motion=name,
                value_g=values[bad][0],
                most_g=_STRONGEST_G,
                count=bad.sum(),
            )
        )
    return values
