"""What design-wind and typhoon maps say of a warmer climate."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from withstand_analyses.core.analysis import restored
from withstand_analyses.core.display import Display, display


def columns(speeds_m_s: Mapping[str, float]) -> dict[str, Any]:
    """From the speed in each of `typhoon.warming.scenarios`."""
    rounded = {name: round(float(speed), 3) for name, speed in speeds_m_s.items()}
    return {
        "today_m_s": rounded["today"],
        "warmed_m_s": rounded["median"],
        "studies_interval_m_s": [rounded["low"], rounded["high"]],
        "from_intensity_m_s": round(rounded["intensity"] - rounded["today"], 3),
        "from_frequency_m_s": round(rounded["frequency"] - rounded["today"], 3),
    }


def sentence(row: Mapping[str, Any], warming_c: float) -> str:
    low, high = row["studies_interval_m_s"]
    return (
        f" That is for {warming_c:g} °C of warming (the studies span {low:.1f} to {high:.1f}). Today's is "
        f"{row['today_m_s']:.1f} m/s: intensity moves it by {row['from_intensity_m_s']:+.1f}, and frequency by "
        f"{row['from_frequency_m_s']:+.1f}."
    )


def table(rows: Sequence[Mapping[str, Any]], warming_c: float) -> Display:
    formats = {"return_period": ",g", "today_m_s": ".1f", "warmed_m_s": ".1f", "studies_interval_m_s": ".1f"}
    formats |= {"from_intensity_m_s": "+.1f", "from_frequency_m_s": "+.1f"}
    note = "The studies' interval takes both changes at their 25th percentile, then both at their 75th."
    return display(f"With {warming_c:g} °C of warming", rows, formats, note)


def warnings(rows: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    if any(row["warmed_m_s"] < row["today_m_s"] for row in rows):
        yield (
            "Some speeds for the warmer climate are under today's, because the studies' median has fewer cyclones. A "
            "structure meets today's climate first: design for the higher of the two."
        )


def assumption(warming_c: float) -> str:
    return restored(
        f"the climate is {warming_c:g} °C warmer than that of the record's own years. Every cyclone's wind and their "
        "rate change by the basin's median in Knutson and others' review of studies. Tracks and other storms do not "
        "change, and the studies' spread is in no other interval."
    )
