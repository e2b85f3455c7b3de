"""The publishers' formats, each as a declaration. To add one, declare it and put it in `KNOWN`.

Names of columns are regular expressions, matched whole against a name in lower case with no spaces, punctuation or
brackets. `{0}` and `{1}` stand for the groups that the speed's own name matched.
"""

import re
from dataclasses import dataclass, field, replace

from withstand.cautions import Caution
from withstand.messages import Message
from withstand.readers.layout import bare_name
from withstand.readers.stations import names
from withstand.readers.table import Table


@dataclass(frozen=True)
class Series:
    """A column of speeds."""

    averaging_s: float | None = None
    direction: str | None = None
    gust: str | None = None  # of several such columns, the highest counts
    is_mean: bool = False  # over the row's whole period
    is_gust: bool = False
    unit: str | None = None  # where it is not the format's
    statistic: str | None = None  # what a logger's row of statistics must say, of a column in a unit of speed


@dataclass(frozen=True)
class Flags:
    """The codes of a quality flag, as regular expressions."""

    wrong: str | None = None  # left out
    doubtful: str | None = None  # kept, with a warning
    incomplete: str | None = None  # kept, but not counted towards its year's coverage
    column: str | None = None  # `{0}` is the value's name. Otherwise the next column, if it is named as a flag


@dataclass(frozen=True)
class Format:
    name: str
    marks: tuple[str, ...] = ()  # the columns by which, with one of its series, it is known
    unit: str | None = None
    series: dict[str, Series] = field(default_factory=dict)  # the first with values is the default
    utc_offset_h: float | None = None
    zero_is_calm: bool = False
    title: str | None = None  # must be found above the header. It may capture the clock's `hours` or `seconds`
    site: str | None = None  # captures the station's name above the header
    header: str = ""  # for a file that has none, the names of its columns
    row: str | None = None  # and what its rows look like, with commas between the cells
    time: str | None = None  # a column of times that its name does not give away
    calendar: str | None = None  # of two-digit years
    missing: tuple[str | float, ...] = ()
    flags: Flags | None = None
    always_tenths: bool = False  # so `unit=m/s` cannot mean that they were converted
    over_range: float | None = None  # is added to a speed that passed the instrument's range
    sectors: int | None = None  # directions are numbered from 1 for north
    changes: str | None = None  # a column whose value changes with the instrument or the site
    caution: str | None = None


def _model_winds(source: str) -> Caution:
    return Caution.check(
        "station.model-winds",
        "{source} gives a model's winds, averaged over its grid cell. Their extremes lie below a "
        "station's, often far below.",
        source=source,
    )


PLAIN = Format("table")
ISD = Format(
    "ISD",
    ("date", "wnd"),
    "0.1 m/s",
    {"wnd": Series(None, "wnd", "oc1"), "oc1": Series(None, "wnd", is_gust=True)},
    0,
    flags=Flags(doubtful=".*,[26]", column="{0}"),
    always_tenths=True,
)
ISD_LITE = Format(
    "ISD-Lite",
    unit="0.1 m/s",
    series={"speed": Series(None, "direction")},
    utc_offset_h=0,
    zero_is_calm=True,
    header="year month day hour temperature dew_point pressure direction speed sky rain_1h rain_6h",
    row=r"[12]\d{3}(,\d\d?){3}(,-?\d+){2},(-9999|\d{4,5}),(-9999|\d{1,3})(,-?\d+){4}",
    missing=(-9999,),
    always_tenths=True,
)
GHCN = Format(
    "GHCN-Daily",
    ("date",),
    "0.1 m/s",
    {
        "wsf5": Series(5, "wdf5", is_gust=True),
        "wsfg": Series(None, "wdfg", is_gust=True),
        "wsfi": Series(None, "wdfi", is_gust=True),
        "wsf2": Series(120, "wdf2", "wsf5"),
        "wsf1": Series(60, "wdf1", "wsfg"),
        "wsfm": Series(None, "wdfm", "wsfg"),
        "awnd": Series(None, "awdr", is_mean=True),
    },
    flags=Flags(wrong=r"[^,]*, *[^, ].*", column="{0}attributes"),  # the flags of measurement, quality and source
)
GSOD = Format(
    "GSOD",
    ("yearmoda|date|da", "mxspd|mxpsd|frshtt"),
    "kn",
    {"mxspd|mxpsd": Series(gust="gust"), "gust": Series(is_gust=True), "wdsp": Series(is_mean=True)},
    0,
    header="STN WBAN YEARMODA TEMP TEMP_count DEWP DEWP_count SLP SLP_count STP STP_count VISIB VISIB_count WDSP "
    "WDSP_count MXSPD GUST MAX MIN PRCP SNDP FRSHTT",
    row=r"\w{1,6},\d{1,5},\d{8}(,-?[\d.]+,\d\d?){6}(,[\d.]+){2}(,-?[\d.]+\*?){2},[\d.]+[A-I]?,[\d.]+,[01]{1,6}",
    missing=(999.9,),
)
NDBC = Format(
    "NDBC",
    ("yy|yyyy", "mm", "dd", "hh", "wvht|gdr|gtime|gmn"),
    "m/s",
    {"w?spd": Series(None, "wdir|wd|dir", "gst|gsp"), "gst|gsp": Series(None, "gdr|wdir|wd", is_gust=True)},
    0,
    calendar="gregorian",
    missing=("MM", 99),
)
ASOS = Format(
    "Iowa ASOS",
    ("valid.*", "sknt|drct"),
    "kn",
    {
        "sknt": Series(None, "drct", "gust(mph)?|peakwindgust(mph)?"),
        "sped": Series(None, "drct", "gust(mph)?|peakwindgust(mph)?", unit="mph"),
        "gust(mph)?": Series(None, "drct", is_gust=True),
        "peakwindgust(mph)?": Series(None, "peakwinddrct", is_gust=True),
    },
    zero_is_calm=True,
)
METEOSTAT = Format(
    "Meteostat",
    ("wspd", "wpgt"),
    "km/h",
    {"wspd": Series(None, "wdir", "wpgt", is_mean=True), "wpgt": Series(None, "wdir", is_gust=True)},
    caution=Caution.check(
        "station.meteostat",
        "Meteostat fills gaps with a model's winds, and can export other units than its usual km/h.",
    ),
)
METEOSTAT_MEANS = replace(METEOSTAT, marks=("wspd", "tavg|coco|tsun|wspdsource"))
METEOSTAT_HOURS = replace(
    METEOSTAT,
    marks=(),
    header="date hour temp dwpt rhum prcp snow wdir wspd wpgt pres tsun coco",
    row=r"[-\d/.]{8,10},\d\d?(,[-\d.]*){5},\d{0,3}(,[\d.]*){2},([89]\d\d|10\d\d)(\.\d)?,\d*,\d{0,2}",
    utc_offset_h=0,
)
METEOSTAT_DAYS = replace(
    METEOSTAT,
    marks=(),
    header="date tavg tmin tmax prcp snow wdir wspd wpgt pres tsun",
    row=r"[-\d/.]{8,10}(,[-\d.]*){5},\d{0,3}(,[\d.]*){2},([89]\d\d|10\d\d)(\.\d)?,\d*",
)
OPEN_METEO = Format(
    "Open-Meteo",
    ("time",),
    series={
        "windspeed10mmax": Series(None, "winddirection10mdominant", "windgusts10mmax"),
        "windspeed10m": Series(None, "winddirection10m", "windgusts10m"),
        # At other heights, or with a model's name at the end.
        r"windspeed(\d+m)(?!mean|min)(max)?(.*)": Series(None, "winddirection{0}(dominant)?{2}", "windgusts{0}{1}{2}"),
        "windgusts10m(?!mean|min)(?:max)?(.*)": Series(None, "winddirection10m(dominant)?{0}", is_gust=True),
        r"windspeed(\d+m)mean(.*)": Series(None, "winddirection{0}dominant{1}", is_mean=True),
    },
    title=r"utc_offset_seconds|^[-\d].*?[,;\t](?P<seconds>-?\d+)[,;\t]\"?(?!nan)[a-z]",
    site=r"^latitude,longitude.*\n([-\d.]+,[-\d.]+),",
    caution=_model_winds("Open-Meteo"),
)
ERA5 = Format(
    "ERA5",
    ("(valid)?time|date(time)?", "u100?", "v100?"),
    "m/s",
    {"[uv]100?": Series(gust="i?10fg|fg10"), "i?10fg|fg10": Series(3, is_gust=True)},
    utc_offset_h=0,
    caution=_model_winds(Message("station.a-reanalysis", "A reanalysis")),
)
KNMI = Format(
    "KNMI",
    ("stn", "yyyymmdd"),
    "0.1 m/s",
    {
        "fhx": Series(3600, "ddvec", "fxx"),
        "fxx": Series(3, "ddvec", is_gust=True),
        "fh": Series(3600, "dd", "fx"),
        "ff": Series(600, "dd", "fx"),
        "fx": Series(3, "dd", is_gust=True),
        "fg": Series(None, "ddvec", is_mean=True),
        "fhvec": Series(None, "ddvec", is_mean=True),
        "fhn": Series(3600, "ddvec"),
    },
    utc_offset_h=0,
    zero_is_calm=True,
)
DWD = Format(
    "DWD",
    ("stationsid", "messdatum(beginn)?"),
    "m/s",
    {
        "fmx10": Series(600, "dx10", "fx10"),
        "ff10": Series(600, "dd10"),
        "ff?": Series(None, "dd?", "fx911", is_mean=True),
        "fx|fx911|mxfx|windspitze(maximum)?": Series(is_gust=True),
        "fx10": Series(None, "dx10", is_gust=True),
        "fm|windgeschwindigkeit": Series(None, "windrichtung", is_mean=True),
    },
    zero_is_calm=True,
    time="messdatum(beginn)?",
    missing=(-999,),
)
_BOM_GUST = "(?:speedofmaximumwindgust|maximumwindgustin).*"
BOM = Format(
    "BoM",
    (r"speedofmaximumwindgust.*|windspeedquality",),
    series={
        "windspeedin(kmh|ms|knots)": Series(None, "winddirectionin.*", _BOM_GUST),
        _BOM_GUST: Series(None, "directionofmaximumwindgust.*|winddirectionin.*", is_gust=True),
    },
    site=r"Daily Weather Observations for (.+) for \w+ \d{4}",
    flags=Flags(wrong="W", doubtful="[SI]"),
)
CANADA = Format(
    "Environment Canada",
    ("spdofmaxgust|windspdflag",),
    series={"windspd": Series(None, "winddir"), "spdofmaxgust": Series(None, "dirofmaxgust", is_gust=True)},
    zero_is_calm=True,
    flags=Flags(doubtful="[EB]", incomplete=r"\^"),
)
JMA = Format(
    "JMA",
    (".*(品質情報|均質番号)",),
    series={
        "(最大風速)": Series(600, "{0}風向", "最大瞬間風速"),
        "(風速)": Series(600, "{0}風向"),
        "(最大瞬間風速)": Series(None, "{0}風向", is_gust=True),
        "平均風速": Series(is_mean=True),
    },
    utc_offset_h=9,
    flags=Flags(wrong="[012]", incomplete="4", column="{0}品質情報"),
    site=r"^([^,\n]+)(?:,\1)+$",
    changes="{0}均質番号",
)
CMA = Format(
    "CMA daily",
    unit="0.1 m/s",
    series={
        "maxspeed": Series(600, "maxdirection", "gust"),
        "gust": Series(None, "gustdirection", is_gust=True),
        "meanspeed": Series(is_mean=True),
    },
    utc_offset_h=8,
    header="station latitude longitude elevation year month day mean_speed max_speed max_direction gust "
    "gust_direction mean_speed_qc max_speed_qc max_direction_qc gust_qc gust_direction_qc",
    row=r"5\d{4},\d{3,4},\d{4,5},-?\d+,[12]\d{3}(,\d\d?){2}(,\d+){5}(,\d){5}",
    missing=(32766, 32744),
    flags=Flags(wrong="2", doubtful="1", column="{0}qc"),
    always_tenths=True,
    over_range=1000,
    sectors=16,
)
HKO = Format("HKO", (".*datacompleteness",), utc_offset_h=8, flags=Flags(incomplete="#", column=".*datacompleteness"))
HKO_LATEST = Format("HKO", ("automaticweatherstation", "10minutemeanspeed"), utc_offset_h=8)
CWA = Format(
    "CWA",
    ("obstime", "stnpres", "wd", "wdgust"),
    "m/s",
    {"ws": Series(None, "wd", "wsgust"), "wsgust": Series(None, "wdgust", is_gust=True)},
    utc_offset_h=8,
    zero_is_calm=True,
)
KMA = Format("KMA", ("지점", "일시"), utc_offset_h=9, zero_is_calm=True, flags=Flags(wrong="1"))
TOA5 = Format(
    "TOA5",
    title=r"\Atoa5",
    series={
        "(.+?)(?:max)?": Series(None, "", is_gust=True, statistic="max"),
        "(.+?)(?:avg|swvt)?": Series(None, "", "{0}max", is_mean=True, statistic="avg|wvc"),
        "(.+)": Series(None, "", "{0}max", statistic="smp"),
    },
)
NRG = Format(
    "NRG",
    ("timestamp",),
    site=r"^Site Number:[ \t]*(\w+)",
    title=r"(?:time zone:\s*utc(?P<hours>[-+]\d\d?(?::\d\d)?))?",
    series={
        r"(ch\d+anem.*)avg(\w+)": Series(None, r"ch\d+vane.*avgdeg", "{0}(gust|max){1}", is_mean=True),
        r"ch\d+anem.*gust\w+": Series(3, r"ch\d+vane.*gustdirdeg", is_gust=True),
        r"ch\d+anem.*max\w+": Series(None, r"ch\d+vane.*avgdeg", is_gust=True),
    },
)

KNOWN = (
    ISD, ISD_LITE, GHCN, GSOD, NDBC, ASOS, METEOSTAT_HOURS, METEOSTAT_DAYS, METEOSTAT, METEOSTAT_MEANS, OPEN_METEO,
    ERA5, KNMI, DWD, BOM, CANADA, JMA, CMA, HKO, HKO_LATEST, CWA, KMA, TOA5, NRG,
)  # fmt: skip


def recognise(table: Table) -> Format:
    if not table.header_line:
        return next((known for known in KNOWN if tuple(known.header.split()) == table.header), PLAIN)
    have = "\n".join(map(bare_name, table.header))
    for known in KNOWN:
        if (
            (known.marks or known.title)
            and all(re.search(f"^(?:{mark})$", have, re.MULTILINE) for mark in known.marks)
            and (known.title is None or _titles(table, known.title))
            and (not known.series or series_in(table, known))
        ):
            return known
    return PLAIN


def headless(rows: list[list[str]], speed_column: str | None) -> tuple[str, ...] | None:
    """The names of the format whose rows these are. A speed column that is none of its own shows another file."""
    for known in KNOWN:
        header = known.header.split()
        if known.row is None or len(header) != len(rows[0]) - (len(rows[0]) == len(header) + 1 and not rows[0][-1]):
            continue
        speeds = [(str(i), bare_name(name)) for i, name in enumerate(header, 1) if bare_name(name) in known.series]
        lines = (
            ",".join(re.sub(r"[.,]0+$", "", cell[:30]).replace(",", ".") for cell in row[: len(header)]) for row in rows
        )
        alike = sum(re.fullmatch(known.row, line) is not None for line in lines)
        if 2 * alike > len(rows) and (speed_column is None or any(bare_name(speed_column) in own for own in speeds)):
            return tuple(header)
    return None


def series_in(table: Table, known: Format) -> dict[int, tuple[int, Series]]:
    """The format's columns of speed by place, in its order of preference, each with its rank."""
    found: dict[int, tuple[int, Series]] = {}
    bare = list(map(bare_name, table.header)) if known.series else []
    for rank, (pattern, series) in enumerate(known.series.items()):
        for place, name in enumerate(bare):
            match = re.fullmatch(pattern, name)
            if (
                match
                and place not in found
                and (series.statistic is None or _is_logged(table, place, series.statistic))
            ):
                direction, gust = (own and own.format(*match.groups("")) for own in (series.direction, series.gust))
                found[place] = rank, replace(series, direction=direction, gust=gust)
    return found


def places_of(table: Table, pattern: str | None) -> list[int]:
    """The columns that a declaration names, in the order of its alternatives."""
    bare = list(map(bare_name, table.header)) if pattern else []
    places = [place for place, name in enumerate(bare) if re.fullmatch(pattern or "", name)]
    return sorted(places, key=lambda place: (pattern or "").find(bare[place]))


def clock_of(table: Table, known: Format) -> float | None:
    """Hours ahead of UTC. Not known if the file's places have different clocks."""
    clocks = {found[found.lastgroup]: found for found in _titles(table, known.title) if found.lastgroup}
    if len(clocks) != 1:
        return None if clocks else known.utc_offset_h
    (stated,) = clocks.values()
    hours, _, minutes = stated[stated.lastgroup or 0][:10].partition(":")
    offset = int(hours) / 3600 if stated.lastgroup == "seconds" else int(hours) + int(hours[0] + (minutes or "0")) / 60
    return offset if abs(offset) <= 14 else None


def site_of(table: Table, known: Format) -> str | None:
    return next((found[1] for found in _titles(table, known.site)), None)


def _titles(table: Table, pattern: str | None) -> list[re.Match[str]]:
    text = "\n".join(title[:200] for title in table.titles[:60])
    return list(re.finditer(pattern, text, re.IGNORECASE | re.MULTILINE)) if pattern else []


def _is_logged(table: Table, place: int, statistic: str) -> bool:
    said = "".join(table.layout.statistics[place : place + 1]).lower()
    return re.fullmatch(statistic, said) is not None and names.is_speed(table.label(place))
