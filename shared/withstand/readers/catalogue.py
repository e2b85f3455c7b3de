"""Earthquake catalogues: CWA's GDMS downloads (JSON or CSV), USGS's CSV, or any table of the same facts."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from withstand.cautions import Caution
from withstand.earthquakes.catalogue import Catalogue, Event
from withstand.earthquakes.magnitude import LARGEST, Magnitude
from withstand.errors import InputError
from withstand.messages import Message
from withstand.readers._reasons import reason_of
from withstand.readers.dates import read_times
from withstand.readers.layout import bare_name, simple_name
from withstand.readers.records import Record, Records, read_records
from withstand.readers.table import read_table
from withstand.readers.text import shown

MOST_EVENTS = 200_000
_NAMES = {
    "latitude": ("latitude", "lat", "緯度"),
    "longitude": ("longitude", "lon", "long", "lng", "經度"),
    "depth": ("depthkm", "depth", "深度"),
    "magnitude": ("mw", "ml", "芮氏規模", "magnitude", "mag", "規模"),
    "scale": ("scale", "magtype", "magnitudetype"),
    "date": ("date", "origintime", "datetime", "日期", "地震時間", "time", "year"),
}
_KNOWN = {name for names in _NAMES.values() for name in names}
_BOUNDS = {"latitude": (-90, 90), "longitude": (-180, 360), "depth": (-10, 800), "magnitude": (0.1, 9.5)}
_WORDS = {
    "latitude": Message("catalogue.latitude", "latitude"),
    "longitude": Message("catalogue.longitude", "longitude"),
    "depth": Message("catalogue.depth", "depth"),
    "magnitude": Message("catalogue.magnitude", "magnitude"),
}


def read_catalogue(data: bytes, name: str, options: Mapping[str, Any]) -> Catalogue:
    """`options` may give the `scale`, the `years` covered and the `date_order`, besides those of `read_records`."""
    records = read_records(data, name, lambda own: bare_name(own) in _KNOWN, MOST_EVENTS, options)
    columns = _columns(records)
    events, dates, other_scales = {}, [], 0
    faults = [(row.line, row.reason) for row in records.damaged]
    for record in records.rows:
        scale, known = _scale(record, columns, options.get("scale"), records.file)
        try:
            event = _event(records, record, columns, scale)
        except ValueError as error:
            faults.append((record.line, reason_of(error)))
            continue
        other_scales += not known
        dates.append(record.cells.get(columns.get("date", ""), ""))
        events[record.line] = event
    if not events:
        line, reason = min(faults, default=(None, Message("catalogue.no-rows", "It has no rows.")))
        raise InputError(
            Message(
                "catalogue.no-usable-earthquake", "The catalogue holds no usable earthquake. {reason}", reason=reason
            ),
            file=records.file,
            line=line,
        )
    years, first, last = _period(dates, columns.get("date", "date"), options, records.file)
    warnings = []
    if faults:
        examples = [
            Message("catalogue.fault-on-line", "Line {line}: {reason}", line=line, reason=reason)
            for line, reason in sorted(faults)[:10]
        ]
        warnings.append(
            Caution.check(
                "catalogue.rows-left-out",
                "Rows left out, which lowers the rates: {count:,}. {faults: }",
                count=len(faults),
                faults=examples,
            )
        )
    if other_scales:
        warnings.append(
            Caution.check(
                "catalogue.other-scales",
                "Magnitudes on neither ML nor Mw, which are taken as Mw: {count:,}.",
                count=other_scales,
            )
        )
    if repeats := len(events) - len(set(zip(dates, events.values(), strict=True))):
        warnings.append(
            Caution.check(
                "catalogue.repeated-events",
                "{count:,} rows repeat another's date, place and magnitude. All are counted.",
                count=repeats,
            )
        )
    if "years" not in options:
        warnings.append(
            Caution.note(
                "catalogue.years-inferred",
                "The catalogue is taken to cover {years:.1f} years, from its first event to its last.",
                remedy="Give the reading option `years` if it covers more.",
                field="years",
                years=years,
            )
        )
    return Catalogue(tuple(events.values()), years, first, last, tuple(warnings))


def _columns(records: Records) -> dict[str, str]:
    found = {}
    for fact, names in _NAMES.items():
        matches = [own for name in names for own in records.header if bare_name(own) == name]
        if matches:
            found[fact] = matches[0]
        elif fact in _BOUNDS:
            reason = Message(
                "catalogue.missing-column",
                "There is no {quantity} column. Name it {names: or }.",
                quantity=_WORDS[fact],
                names=names[:2],
            )
            raise InputError(reason, file=records.file)
    if simple_name(found["depth"]).removeprefix(bare_name(found["depth"])) not in ("", "km", "公里"):
        raise InputError(
            Message("catalogue.depth-not-in-km", "Depths must be in km."), file=records.file, column=found["depth"][:60]
        )
    return found


def _scale(record: Record, columns: Mapping[str, str], given: str | None, file: str) -> tuple[str, bool]:
    """The scale to take, and whether the magnitude is really on it."""
    name = simple_name(columns["magnitude"]).removeprefix("magnitude").removeprefix("mag")
    stated = record.cells.get(columns.get("scale", ""), "").lower() or name.replace("規模", "")
    scale = "ML" if stated.startswith(("ml", "芮氏")) else "Mw" if stated.startswith("mw") else None
    if not (scale or given or "scale" in columns):
        reason = Message(
            "catalogue.no-scale",
            "The magnitudes' scale is not stated. Name the column ML or Mw, or give the reading option `scale`.",
        )
        raise InputError(reason, field="scale", file=file)
    if scale and given and scale != given and "scale" not in columns:
        raise InputError(
            Message(
                "catalogue.other-scale",
                "The file's magnitudes are {scale}, not {option_scale}.",
                scale=scale,
                option_scale=given,
            ),
            field="scale",
            file=file,
        )
    return scale or given or "Mw", bool(scale or given)


def _event(records: Records, record: Record, columns: Mapping[str, str], scale: str) -> Event:
    values = {fact: records.number(record, columns[fact]) for fact in _BOUNDS}
    for fact, (low, high) in (_BOUNDS | {"magnitude": (0.1, LARGEST[scale])}).items():
        if not low <= values[fact] <= high:
            raise ValueError(_out_of_range(_WORDS[fact], values[fact], low, high))
    magnitude = Magnitude(values["magnitude"], scale)
    return Event(magnitude, values["latitude"], values["longitude"], max(values["depth"], 0))


def _out_of_range(quantity: Message, value: float, low: float, high: float) -> Message:
    if math.isnan(value):
        return Message(
            "catalogue.missing-value",
            "The {quantity} is missing, but must be from {low:g} to {high:g}.",
            quantity=quantity,
            low=low,
            high=high,
        )
    return Message(
        "catalogue.out-of-range",
        "The {quantity} is {value:g}, but must be from {low:g} to {high:g}.",
        quantity=quantity,
        value=value,
        low=low,
        high=high,
    )


def _period(
    dates: list[str], label: str, options: Mapping[str, Any], file: str
) -> tuple[float, str | None, str | None]:
    """The years covered, and the first and last days."""
    if "years" in options:
        return options["years"], None, None
    if not all(dates):
        raise _years_needed(Message("catalogue.missing-dates", "Not every event has a date."), file)
    # The reader of dates takes a table, and these may have come from JSON.
    lines = [f"{number}\t{' '.join(date.split())[:60]}" for number, date in enumerate(dates)]
    text = "\n".join([f"row\t{' '.join(label.split())}", *lines])
    try:
        times = read_times(read_table(text.encode(), file, expect=["row", label]), 1, options.get("date_order"))
    except InputError as error:
        raise _years_needed(error.reason, file) from None
    unread = np.abs(times.seconds.astype(float)) > 1e12
    if unread.any() or len(unread) != len(dates):
        reason = Message("catalogue.not-a-date", "{cell} is not a date.", cell=shown(dates[int(unread.argmax())]))
        raise _years_needed(reason, file)
    first, last = (
        np.datetime64(int(s), "s").astype("datetime64[D]") for s in (times.seconds.min(), times.seconds.max())
    )
    years = (int((last - first).astype(int)) + {"year": 365, "month": 30}.get(times.precision, 1)) / 365.25
    if years < 0.9:
        raise _years_needed(Message("catalogue.under-a-year", "The events span less than a year."), file)
    return years, str(first), str(last)


def _years_needed(reason: str, file: str) -> InputError:
    """`reason` is why the dates do not show the years covered."""
    refusal = Message(
        "catalogue.years-needed",
        "{reason} Give the years that the catalogue covers as the reading option `years`.",
        reason=reason,
    )
    return InputError(refusal, field="years", file=file)
