"""Forces and moments as engineers read them: with a prefix that suits their size."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from withstand_analyses.core.display import Display, display, label

_PREFIXES = ((1e6, "M"), (1e3, "k"))


def prefix(largest: float) -> tuple[float, str]:
    """The largest of M, k and none that leaves two digits before the point."""
    return next(((size, letter) for size, letter in _PREFIXES if abs(largest) >= 10 * size), (1.0, ""))


def amount(value: float, unit: str) -> str:
    size, letter = prefix(value)
    return f"{value / size:,.{_decimals(value / size)}f} {letter}{unit}"


def load_table(title: str, rows: Sequence[Mapping[str, Any]], formats: Mapping[str, str], note: str = "") -> Display:
    """As `display`, with one prefix for all the columns in N and one for all those in N·m."""
    scaled, specs, labels = [dict(row) for row in rows], dict(formats), {name: label(name) for name in formats}
    for suffix in ("_n", "_n_m"):
        names = [name for name in formats if name.endswith(suffix)]
        largest = max((abs(row[name] or 0) for row in rows for name in names), default=0.0)
        size, letter = prefix(largest)
        for name in names:
            specs[name] = f"z,.{_decimals(largest / size)}f"
            labels[name] = labels[name].replace("(N", f"({letter}N")
            for row in scaled:
                row[name] = None if row[name] is None else row[name] / size
    return replace(display(title, scaled, specs, note), columns=list(labels.values()))


def as_rows(columns: Mapping[str, Iterable[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]


def _decimals(value: float) -> int:
    return 1 if abs(value) >= 100 else 2
