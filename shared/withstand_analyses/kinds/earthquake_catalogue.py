"""The earthquakes of some years."""

from collections import Counter
from typing import Any

from withstand.earthquakes.catalogue import Catalogue
from withstand.earthquakes.magnitude import SCALES
from withstand.readers.catalogue import read_catalogue
from withstand.readers.dates import DATE_ORDERS
from withstand_analyses.bridges.common.reading import TableOptions
from withstand_analyses.core.analysis import DatasetKind
from withstand_analyses.core.fields import choice, query_number


class CatalogueOptions(TableOptions):
    scale = choice("The magnitudes' scale, if the file does not state it.", SCALES)
    years = query_number("The years that it covers. By default, from its first event to its last.", (0.01, 1e6))
    date_order = choice("The order of day, month and year, if the dates leave it open.", DATE_ORDERS)


def summarise(found: Catalogue) -> tuple[dict[str, Any], list[str]]:
    magnitudes = [event.magnitude.value for event in found.events]
    summary = {
        "events": len(found.events),
        "years": round(found.years, 3),
        "first_day": found.first_day,
        "last_day": found.last_day,
        "scales": Counter(event.magnitude.scale for event in found.events),
        "min_magnitude": min(magnitudes),
        "max_magnitude": max(magnitudes),
    }
    return summary, list(found.warnings)


KIND = DatasetKind(
    id="earthquake-catalogue",
    description="Past earthquakes: CWA's GDMS JSON, or a table with date, latitude, longitude, depth_km and ML or Mw.",
    options=CatalogueOptions,
    read=read_catalogue,
    summarise=summarise,
)
