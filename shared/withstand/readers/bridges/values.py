"""A cell as the value of one of a bridge's attributes. A ValueError says why it is not one."""

import math
from collections import Counter
from functools import lru_cache
from typing import Any

from withstand.bridges.classes import class_name
from withstand.bridges.inventory import ATTRIBUTES, skew_fault
from withstand.cautions import Caution
from withstand.earthquakes.susceptibility import SUSCEPTIBILITIES
from withstand.messages import Message
from withstand.readers._reasons import reason_of
from withstand.readers.cells import is_missing, plain
from withstand.readers.layout import simple_name
from withstand.readers.text import shown

_FLAGS = dict.fromkeys(["true", "yes", "y", "t", "1", "是", "有"], True)
_FLAGS |= dict.fromkeys(["false", "no", "n", "f", "0", "none", "否", "無"], False)
_SYNONYMS = {
    "pier_type": {"column": "single column"}
    | dict.fromkeys(["單柱", "單柱式", "單柱式橋墩"], "single column")
    | dict.fromkeys(["構架", "構架式", "構架式橋墩", "多柱", "多柱式", "多柱式橋墩"], "frame")
    | dict.fromkeys(["壁式", "壁式橋墩"], "wall"),
    "foundation": dict.fromkeys(["pile", "樁", "基樁", "樁基", "樁基礎", "樁式基礎"], "piles")
    | dict.fromkeys(["沉箱", "沈箱", "沉箱基礎", "沈箱基礎", "caissons"], "caisson")
    | dict.fromkeys(["直接基礎", "擴展基礎", "淺基礎", "spread", "footing"], "spread footing"),
    "landslide": {str(code): level for code, level in enumerate(SUSCEPTIBILITIES)},
    "liquefaction": {str(code): level for code, level in enumerate(SUSCEPTIBILITIES)},
}


class PassedOver:
    """The cells that could not be read, and were taken as unknown so as not to lose their bridges."""

    def __init__(self) -> None:
        self._counts = Counter[str]()
        self._first: dict[str, tuple[int, str]] = {}  # each column's first line and reason

    def add(self, column: str, line: int, error: ValueError) -> None:
        self._counts[column] += 1
        self._first.setdefault(column, (line, reason_of(error)))

    def warnings(self) -> list[Caution]:
        return [
            Caution.check(
                "inventory.cells-taken-as-unknown",
                "Cells of {column} taken as unknown: {count:,}. The first, on line {line}: {reason}",
                column=shown(column),
                count=self._counts[column],
                line=line,
                reason=reason,
            )
            for column, (line, reason) in self._first.items()
        ]


def from_number(name: str, value: float, column: str) -> float | None:
    if math.isnan(value):
        return None
    attribute = ATTRIBUTES[name]
    if not attribute.low <= value <= attribute.high:
        if value == 0:  # as databases write an unknown year, count or factor
            return None
        if "year" in name and 0 < value < 200:
            reason = Message(
                "inventory.cell.roc-year",
                "{column} is {value:g}, but must be from {low:g} to {high:g}. Add 1911 to a year of the Republic of "
                "China.",
                column=column,
                value=value,
                low=attribute.low,
                high=attribute.high,
            )
        else:
            reason = Message(
                "inventory.cell.out-of-range",
                "{column} is {value:g}, but must be from {low:g} to {high:g}.",
                column=column,
                value=value,
                low=attribute.low,
                high=attribute.high,
            )
        raise ValueError(reason)
    if attribute.kind is int and not float(value).is_integer():
        raise ValueError(
            Message(
                "inventory.cell.not-whole",
                "{column} is {value:g}, but must be a whole number.",
                column=column,
                value=value,
            )
        )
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
            Message(
                "inventory.cell.not-a-choice",
                "{column} is {cell}, but must be one of: {choices:, }.",
                column=column,
                cell=shown(cell),
                choices=list(attribute.choices or ("yes", "no")),
            )
        )
    if name == "class":
        return None if cell.lower() != "x" and is_missing(cell) else class_name(plain(cell)[:200])
    return cell[:200] or None
