"""An agency's list of bridges."""

from bisect import bisect_right
from collections import Counter
from dataclasses import asdict
from itertools import pairwise
from typing import Any

from withstand.bridges.defaults import Defaults, completed, fill_costs
from withstand.bridges.inventory import Inventory
from withstand.readers.bridges import read_inventory
from withstand.readers.bridges.columns import GRIDS
from withstand_analyses.bridges.common.inputs import currency_field
from withstand_analyses.bridges.common.reading import TableOptions
from withstand_analyses.core.analysis import DatasetKind
from withstand_analyses.core.fields import choice, text

_MOST_LISTED = 5000  # every job on the inventory lists them all
_ERAS = {"teles": (1960, 1987, 1995), "hazus": (1950, 1975, 1990)}
_LENGTHS_M = (20, 50, 100, 500, 1000)


class InventoryOptions(TableOptions):
    crs = choice("The TWD97 grid of positions in metres: Taiwan's, the default, or the outlying islands'.", GRIDS)
    columns = text(
        "Your own columns, as pairs of our name and yours: `spans=Nr;length_ft=Len`. End our name in your unit.",
        longest=4000,
    )
    currency = currency_field()

    class Meta(TableOptions.Meta):
        include = {"class": text("The class of bridges that have neither a class nor their spans.")}  # noqa: RUF012


def _bands(values: list[float | None], edges: tuple[int, ...], names: list[str]) -> dict[str, int]:
    counts = Counter(names[bisect_right(edges, value)] if value else "unknown" for value in values)
    return {name: counts[name] for name in (*names, "unknown") if counts[name]}


def summarise(found: Inventory) -> tuple[dict[str, Any], list[str]]:
    defaults, eras = Defaults(), _ERAS[found.model]
    bridges = [done for bridge in found.bridges if (done := completed(bridge, found.model, defaults))]
    fill_costs(bridges, defaults, None)
    classes = Counter(bridge["class"] for bridge in bridges) + Counter(unknown=len(found.bridges) - len(bridges))
    era_names = [f"before {eras[0]}", *(f"{a} to {b - 1}" for a, b in pairwise(eras)), f"{eras[-1]} on"]
    length_names = [*(f"{a} to {b} m" for a, b in pairwise((0, *_LENGTHS_M))), f"{_LENGTHS_M[-1]} m and over"]
    summary = {
        "format": found.format,
        "model": found.model,
        "currency": found.currency,
        "rows": len(found.bridges) + len(found.rejected),
        "bridges": len(found.bridges),
        "rejected": len(found.rejected),
        **found.counts,
        "by_class": dict(classes.most_common(100)),
        "by_era": _bands([bridge.get("year_built") for bridge in found.bridges], eras, era_names),
        "by_length": _bands([bridge.get("length_m") for bridge in found.bridges], _LENGTHS_M, length_names),
        "defaults_used": dict(sorted(Counter(name for bridge in bridges for name in bridge["defaults"]).items())),
        "rejected_rows": [asdict(row) for row in found.rejected[:_MOST_LISTED]],
    }
    return summary, found.warnings


KIND = DatasetKind(
    id="bridge-inventory",
    description="Bridges as CSV, xlsx, GeoJSON or a shapefile: in our columns or yours, TELES's, Taiwan's open data's, "
    "the US National Bridge Inventory's or ShakeCast's.",
    options=InventoryOptions,
    read=read_inventory,
    summarise=summarise,
)
