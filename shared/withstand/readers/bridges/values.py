"""A cell as the value of one of a bridge's attributes. A ValueError says why it is not one."""

import math
from functools import lru_cache
from typing import Any

from withstand.bridges.classes import class_name
from withstand.bridges.inventory import ATTRIBUTES, skew_fault
from withstand.earthquakes.susceptibility import SUSCEPTIBILITIES
from withstand.readers.cells import is_missing, plain
from withstand.readers.layout import simple_name
from withstand.readers.text import shown

_FLAGS = dict.fromkeys(["true", "yes", "y", "t", "1", "是", "有"], True)
_FLAGS |= dict.fromkeys(["false", "no", "n", "f", "0", "none", "否", "無"], False)
_SYNONYMS = {
    "pier_type": {"單柱": "single column", "column": "single column", "構架": "frame", "多柱": "frame", "壁式": "wall"},
    "foundation": {"pile": "piles", "樁基礎": "piles", "caisson": "other", "spreadfooting": "other"},
    "liquefaction": {str(code): level for code, level in enumerate(SUSCEPTIBILITIES)},
}


def from_number(name: str, value: float, column: str) -> float | None:
    if math.isnan(value):
        return None
    attribute = ATTRIBUTES[name]
    if not attribute.low <= value <= attribute.high:
        if value == 0:  # as databases write an unknown year, count or factor
            return None
        hint = " Add 1911 to a year of the Republic of China." if "year" in name and 0 < value < 200 else ""
        raise ValueError(f"{column} is {value:g}, but must be from {attribute.low:g} to {attribute.high:g}.{hint}")
    if attribute.kind is int and not float(value).is_integer():
        raise ValueError(f"{column} is {value:g}, but must be a whole number.")
    if name == "skew_deg" and (fault := skew_fault(value)):
        raise ValueError(fault)
    return attribute.kind(value)


@lru_cache(maxsize=1024)
def from_text(name: str, cell: str, column: str) -> Any:
    attribute = ATTRIBUTES[name]
    if attribute.kind is bool or attribute.choices:
        words = {simple_name(each): each for each in attribute.choices} | _SYNONYMS.get(name, {})
        known: dict[str, Any] = words if attribute.choices else _FLAGS
        word = simple_name(cell.removesuffix(".0"))
        if word in known and not cell.startswith("-"):
            return known[word]
        if is_missing(cell):
            return None
        raise ValueError(
            f"{column} is {shown(cell)}, but must be one of: {', '.join(attribute.choices or ('yes', 'no'))}."
        )
    if name == "class":
        return None if cell.lower() != "x" and is_missing(cell) else class_name(plain(cell)[:200])
    return cell[:200] or None
