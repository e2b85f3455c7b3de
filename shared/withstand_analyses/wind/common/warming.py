"""What design-wind and typhoon maps give and say for a warmer climate."""

from collections.abc import Iterable, Mapping
from typing import TypedDict

from withstand.assumptions import Assumption
from withstand.cautions import Caution
from withstand.messages import Message


class WarmingColumns(TypedDict):
    today_m_s: float
    warmed_m_s: float
    studies_interval_m_s: list[float]
    from_intensity_m_s: float
    from_frequency_m_s: float


def columns(speeds_m_s: Mapping[str, float]) -> WarmingColumns:
    """From the speed in each of `typhoon.warming.scenarios`."""
    rounded = {name: round(float(speed), 3) for name, speed in speeds_m_s.items()}
    return {
        "today_m_s": rounded["today"],
        "warmed_m_s": rounded["median"],
        "studies_interval_m_s": [rounded["low"], rounded["high"]],
        "from_intensity_m_s": round(rounded["intensity"] - rounded["today"], 3),
        "from_frequency_m_s": round(rounded["frequency"] - rounded["today"], 3),
    }


def warmed_quantity(quantity: Message, warming_c: float | None) -> Message:
    if not warming_c:
        return quantity
    return Message(
        "wind.quantity.warmed", "{quantity}, with {warming_c:g} °C of warming", quantity=quantity, warming_c=warming_c
    )


def cautions(rows: Iterable[WarmingColumns]) -> list[Caution]:
    if not any(row["warmed_m_s"] < row["today_m_s"] for row in rows):
        return []
    caution = Caution.check(
        "wind.warming.under-today",
        "Some speeds for the warmer climate are under today's, because the studies' median has fewer cyclones.",
        remedy="A structure meets today's climate first: design for the higher of the two.",
        field="typhoon.warming_c",
    )
    return [caution]


def assumption(warming_c: float) -> Assumption:
    return Assumption.restored(
        "wind.warming.change",
        "the climate is {warming_c:g} °C warmer than that of the record's own years. Every cyclone's wind and their "
        "rate change by the basin's median in Knutson and others' review of studies. Tracks and other storms do not "
        "change, and the studies' spread is in no other interval.",
        warming_c=warming_c,
    )
