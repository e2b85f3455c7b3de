"""The agencies' formats that state a unit outside the header, from their published descriptions."""

from dataclasses import dataclass, field

from withstand.readers.layout import bare_name
from withstand.readers.table import Table


@dataclass(frozen=True)
class Series:
    averaging_s: float | None = None
    direction: str | None = None
    gust: str | None = None
    is_mean: bool = False


@dataclass(frozen=True)
class Format:
    name: str
    marks: tuple[str, ...] = ()  # the columns by which, with one of its series, it is known
    unit: str | None = None
    series: dict[str, Series] = field(default_factory=dict)  # the first with values is the default
    utc_offset_h: float | None = None
    zero_is_calm: bool = False


PLAIN = Format("table")
ISD = Format("ISD", ("date", "wnd"), "0.1 m/s", {"wnd": Series(None, "wnd", "oc1"), "oc1": Series(None, "wnd")}, 0)
GHCN = Format(
    "GHCN-Daily",
    ("date",),
    "0.1 m/s",
    {
        "wsf5": Series(5, "wdf5"),
        "wsfg": Series(None, "wdfg"),
        "wsfi": Series(None, "wdfi"),
        "wsf2": Series(120, "wdf2", "wsf5"),
        "wsf1": Series(60, "wdf1", "wsfg"),
        "wsfm": Series(None, "wdfm", "wsfg"),
        "awnd": Series(None, "awdr", is_mean=True),
    },
)
KNMI = Format(
    "KNMI",
    ("stn", "yyyymmdd"),
    "0.1 m/s",
    {
        "fhx": Series(3600, "ddvec", "fxx"),
        "fxx": Series(3, "ddvec"),
        "fh": Series(3600, "dd", "fx"),
        "ff": Series(600, "dd", "fx"),
        "fx": Series(3, "dd"),
        "fg": Series(None, "ddvec", is_mean=True),
        "fhvec": Series(None, "ddvec", is_mean=True),
        "fhn": Series(3600, "ddvec"),
    },
    utc_offset_h=0,
    zero_is_calm=True,
)
CWA = Format(
    "CWA",
    ("obstime", "stnpres", "wd", "wdgust"),
    "m/s",
    {"ws": Series(None, "wd", "wsgust"), "wsgust": Series(None, "wdgust")},
    utc_offset_h=8,
    zero_is_calm=True,
)
KMA = Format("KMA", ("지점", "일시"), utc_offset_h=9, zero_is_calm=True)


def recognise(table: Table) -> Format:
    have = {bare_name(name) for name in table.header}
    for known in (ISD, GHCN, KNMI, CWA, KMA):
        if have.issuperset(known.marks) and (not known.series or have & known.series.keys()):
            return known
    return PLAIN
