"""Joins the files of one station, which agencies often give a year at a time."""

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from withstand.errors import InputError
from withstand.readers.stations.observations import Observations
from withstand.readers.text import shown

_MOST_WARNINGS = 30


def join(parts: list[Observations], name: str) -> Observations:
    first = parts[0]
    if len(parts) == 1:
        return first
    for part in parts:
        for what, one, other in (
            ("station", first.station, part.station),
            ("speed column", first.columns["speed"], part.columns["speed"]),
            ("unit", first.unit, part.unit),
            ("time step", first.precision, part.precision),
            ("time zone", first.utc_offset_h, part.utc_offset_h),
        ):
            if one != other:
                reason = (
                    f"The files are not one series: the {what} is {shown(str(one))} in {first.ledger.file} "
                    f"and {shown(str(other))} in {part.ledger.file}."
                )
                raise InputError(reason, file=name)
    ledgers = [part.ledger for part in parts]
    common = set.intersection(*(set(ledger.warnings) for ledger in ledgers))
    warnings = [own if own in common else f"{ledger.file}: {own}" for ledger in ledgers for own in ledger.warnings]
    warnings = list(dict.fromkeys(warnings))
    if len(warnings) > _MOST_WARNINGS:
        warnings[_MOST_WARNINGS:] = [f"There are {len(warnings) - _MOST_WARNINGS:,} more warnings."]

    def joined(field: str) -> NDArray[Any]:
        own = [getattr(part, field) for part in parts]
        sizes = [len(part.seconds) for part in parts]
        return np.concatenate([np.full(n, np.nan) if v is None else v for v, n in zip(own, sizes, strict=True)])

    whole = replace(
        first,
        seconds=joined("seconds"),
        speed_m_s=joined("speed_m_s"),
        incomplete=joined("incomplete"),
        direction_deg=joined("direction_deg"),
        gust_m_s=joined("gust_m_s"),
    )
    ledger = whole.ledger
    ledger.lines, ledger.kept, ledger.of_station = (
        np.concatenate([getattr(own, field) for own in ledgers]) for field in ("lines", "kept", "of_station")
    )
    ledger.dropped = dict(sum((Counter(own.dropped) for own in ledgers), Counter()))
    ledger.rows = sum(own.rows for own in ledgers)
    ledger.file, ledger.warnings = name, [f"{len(parts):,} files were joined into one record.", *warnings]
    return whole
