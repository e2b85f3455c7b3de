"""Wind directions, as degrees or as compass points in English, Chinese, Japanese, Korean or Thai."""

import math
import re
from collections.abc import Container

import numpy as np
from numpy.typing import NDArray

from withstand.cautions import Caution
from withstand.readers.cells import is_missing, parse_number, plain
from withstand.readers.table import Table
from withstand.readers.text import shown

_POINTS = ["n", "nne", "ne", "ene", "e", "ese", "se", "sse", "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw"]
# Chinese puts east or west first (東北) and has several ways to name the points between; Japanese follows English.
_OTHER_SPELLINGS = {
    "nne": "nen enn", "ne": "en", "ene": "een nee", "ese": "ees see", "se": "es", "sse": "ses ess",
    "ssw": "sws wss", "sw": "ws", "wsw": "wws sww", "wnw": "wwn nww", "nw": "wn", "nnw": "nwn wnn",
}  # fmt: skip
_DEGREES = {
    spelling: 22.5 * i
    for i, point in enumerate(_POINTS)
    for spelling in (point, *_OTHER_SPELLINGS.get(point, "").split())
}
_LETTERS = {
    "north": "n", "south": "s", "east": "e", "west": "w", "北": "n", "南": "s", "東": "e", "东": "e", "西": "w",
    "북": "n", "남": "s", "동": "e", "서": "w", "เหนือ": "n", "ใต้": "s", "ตะวันออก": "e", "ตะวันตก": "w",
}  # fmt: skip
_FILLERS = re.compile(r"[-\s.偏正风風풍]|erly|ทิศ|เฉียง")
_NO_DIRECTION = re.compile(r"c|calm|v|var|vrb|variable|[静靜][风風穏]?|[无無][风風]|不定|정온|ลมสงบ|สงบ")
_DECORATION = re.compile(r"<[^<>]{0,20}>|°|度|deg\w*|[\])*#]+$")
_UNREADABLE = math.inf


def parse_direction(cell: str, decimal: str | None = ".") -> float:
    """Degrees as written; NaN if calm, variable or missing; infinity if unreadable."""
    text = _DECORATION.sub("", plain(cell[:60].replace("º", "°")).lower()).strip()
    if is_missing(text) or _NO_DIRECTION.fullmatch(text):
        return math.nan
    try:
        return parse_number(text, decimal or ".")
    except ValueError:
        letters = re.sub("|".join(_LETTERS), lambda word: _LETTERS[word[0]], _FILLERS.sub("", text))
        return _DEGREES.get(letters, _UNREADABLE)


def read_directions(
    table: Table, column: int, zero_is_calm: bool, warnings: list[str], missing: Container[object] = ()
) -> NDArray[np.float64] | None:
    """`missing` are a format's own words for no value."""
    cells, name, decimal = table.column(column), table.label(column), table.decimal_of(column)
    degrees = cells.map(lambda cell: math.nan if cell.upper() in missing else parse_direction(cell, decimal))
    unreadable = np.isinf(degrees)
    if unreadable.any():
        row = int(unreadable.argmax())
        warnings.append(
            Caution.check(
                "station.unreadable-directions",
                "{count:,} directions could not be read and are taken as missing, the first on line {line} ({cell}).",
                count=unreadable.sum(),
                line=table.lines[row],
                cell=shown(cells[row]),
            )
        )
    if re.search(r"10'?s ?(?:of )?deg|tens of", name, re.IGNORECASE):
        degrees *= 10
    degrees[(degrees < 0) | (degrees > 360) | (zero_is_calm & (degrees == 0))] = np.nan
    # 99 and 88 are the usual codes beside directions in tens of degrees.
    if not ((degrees > 36) & (degrees != 99) & (degrees != 88)).any():
        known = degrees[degrees <= 36]
        if len(known) >= 30 and len(np.unique(known)) >= 8:
            warnings.append(
                Caution.check(
                    "station.directions-not-in-degrees",
                    "The directions in {column} were not used. None is above 36, so they may be tens of degrees, "
                    "sector numbers or radians.",
                    remedy="Convert them to degrees or compass points.",
                    column=shown(name),
                )
            )
            return None
    return degrees
