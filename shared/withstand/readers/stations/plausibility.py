"""Holds a record against what a climate can be. The limits are our own, and a record past them is only warned of."""

import math
from dataclasses import dataclass, replace

import numpy as np

from withstand.cautions import Caution
from withstand.extremes.record import Reading, StationRecord
from withstand.extremes.sampling import LEAST_COVERAGE, annual_maxima, daily_maxima, has_days
from withstand.extremes.steps import level_steps
from withstand.messages import Message, sentences
from withstand.readers.stations._phrases import FROM_HEADER, FROM_ROWS
from withstand.readers.units import FILE_UNITS

# The least, a usual and the greatest median, in m/s: of sustained winds, and of gusts.
_MEDIANS = {
    "daily maximum": ((1.5, 6, 18), (3, 10, 22)),
    "monthly maximum": ((3.5, 12, 32), (6, 19, 38)),
    "annual maximum": ((7, 19, 48), (11, 28, 58)),
    "mean": ((0.5, 3.5, 15), (0.5, 3.5, 15)),
}
_MEDIAN_OF = {
    "daily maximum": Message("station.median-of.daily-maximum", "daily maximum"),
    "monthly maximum": Message("station.median-of.monthly-maximum", "monthly maximum"),
    "annual maximum": Message("station.median-of.annual-maximum", "annual maximum"),
    "mean": Message("station.median-of.mean", "mean"),
}
_RESOLUTIONS = {
    "daily": Message("station.resolution.daily", "daily"),
    "monthly": Message("station.resolution.monthly", "monthly"),
    "annual": Message("station.resolution.annual", "annual"),
}
_TOPS_M_S = (70, 85)
_LIKE_A_MEAN_M_S = 6
_FEWEST = 5


@dataclass(frozen=True)
class _Median:
    of: str
    m_s: float
    limits: tuple[float, float, float]

    def fits(self, factor: float = 1) -> bool:
        return self.limits[0] <= self.m_s * factor <= self.limits[2]


def judged(record: StationRecord) -> StationRecord:
    """The record, with any doubts among its warnings. The grave ones come first."""
    reading = record.reading
    assert reading is not None
    medians = _medians(record, reading)
    grave = list(filter(None, [_unit_doubt(medians, reading)]))
    if reading.statistic == "mean" and record.resolution != "hourly":
        grave.append(
            Caution.stop(
                "station.means-not-maxima",
                "The speeds are {resolution} means, not maxima. Return levels from them are far below design winds.",
                field="speed_column",
                resolution=_RESOLUTIONS[record.resolution],
            )
        )
    unnamed = [] if grave else _unnamed_means(record, medians, reading)
    warnings = (*grave, *unnamed, *reading.warnings, *_other_doubts(record, reading))
    return replace(record, reading=replace(reading, warnings=warnings, grave_warnings=len(grave)))


def _unnamed_means(record: StationRecord, medians: list[_Median], reading: Reading) -> list[str]:
    """Speeds that nothing calls maxima, and that are as low as means usually are."""
    is_plain = "table" in reading.format and reading.statistic is None and record.averaging_s is None
    if not is_plain or record.resolution == "hourly" or not medians or medians[0].m_s >= _LIKE_A_MEAN_M_S:
        return []
    return [
        Caution.check(
            "station.may-be-means",
            "The file does not say that these {resolution} speeds are maxima, and their median of "
            "{median_m_s:.1f} m/s is usual for means. Return levels from means are far below design "
            "winds.",
            field="speed_column",
            resolution=_RESOLUTIONS[record.resolution],
            median_m_s=medians[0].m_s,
        )
    ]


def _unit_doubt(medians: list[_Median], reading: Reading) -> str | None:
    odd = next((median for median in medians if not median.fits()), None)
    if odd is None:
        return None
    low, _, high = odd.limits
    return Caution.stop(
        "station.unit-in-doubt",
        "The median {statistic} is {median_m_s:.1f} m/s, where nearly every climate has {low_m_s:g} "
        "to {high_m_s:g}. {explanation}",
        field="unit",
        statistic=_MEDIAN_OF[odd.of],
        median_m_s=odd.m_s,
        low_m_s=low,
        high_m_s=high,
        explanation=_likely_unit(medians, odd, reading),
    )


def _other_doubts(record: StationRecord, reading: Reading) -> list[Caution]:
    warnings, top = [], float(record.speed_m_s.max())
    if top > _TOPS_M_S[reading.statistic == "gust"]:
        when = np.datetime_as_string(record.time[record.speed_m_s.argmax()], "D")
        warnings.append(
            Caution.check(
                "station.extreme-speed",
                "The highest speed, {speed_m_s:.1f} m/s on {day}, has been measured only in the most violent cyclones.",
                remedy="If it is a code for a missing value, set `missing_value`.",
                field="missing_value",
                speed_m_s=top,
                day=when,
            )
        )
    for step in level_steps(record):
        units = [
            unit
            for unit, scale in FILE_UNITS.items()
            if unit[0] == reading.unit[0] == "0" or unit[0] != "0" or reading.unit == "m/s"
            if abs(math.log(step.ratio * scale / FILE_UNITS[reading.unit])) < 0.12 < abs(math.log(step.ratio)) / 4
        ]
        warnings.append(_step_caution(step.ratio, str(step.time), units))
    return warnings


def _step_caution(ratio: float, time: str, units: list[str]) -> Caution:
    if ratio > 1:
        step = Message(
            "station.step-up", "The speeds rise by {share:.0%} in a step at about {time}.", share=ratio - 1, time=time
        )
    else:
        step = Message(
            "station.step-down", "The speeds fall by {share:.0%} in a step at about {time}.", share=1 - ratio, time=time
        )
    cause = Message("station.step-by-site", "The instrument, its height or its surroundings may have changed.")
    if units:
        cause = Message(
            "station.step-by-site-or-unit",
            "The instrument, its height or its surroundings may have changed, or the unit, to {units: or }.",
            units=units,
        )
    return Caution.check(
        "station.step",
        "{step} {cause}",
        remedy="A fit takes the record as one climate: check the station's history.",
        step=step,
        cause=cause,
    )


def _medians(record: StationRecord, reading: Reading) -> list[_Median]:
    means = reading.statistic == "mean" and record.resolution != "hourly"
    found = {}
    if means:
        found["mean"] = record.speed_m_s
    elif record.resolution != "annual":
        own = daily_maxima(record).speed_m_s if has_days(record) else record.speed_m_s
        found["daily maximum" if has_days(record) else "monthly maximum"] = own
    if not means:
        years = annual_maxima(record)
        found["annual maximum"] = years.speed_m_s[years.coverage >= LEAST_COVERAGE]
    # Some publishers write zero for a day under their threshold. A few days may all be one storm's.
    blowing = {of: speeds[speeds > 0] for of, speeds in found.items()}
    medians = [
        _Median(of, float(np.median(own)), _MEDIANS[of][reading.statistic == "gust"])
        for of, own in blowing.items()
        if len(own)
    ]
    return [own for own in medians if len(blowing[own.of]) >= _FEWEST or (own is medians[0] and not 0.5 < own.m_s < 45)]


def _likely_unit(medians: list[_Median], odd: _Median, reading: Reading) -> str:
    factors = {unit: scale / FILE_UNITS[reading.unit] for unit, scale in FILE_UNITS.items()}
    fitting = [unit for unit, factor in factors.items() if all(median.fits(factor) for median in medians)]
    # Tenths of other units than m/s are rare, unless the file is in tenths already.
    usual = [unit for unit in fitting if unit[0] != "0" or unit == "0.1 m/s"]
    fitting = usual if usual and reading.unit[0] != "0" else fitting
    fitting.sort(key=lambda unit: abs(math.log(odd.m_s * factors[unit] / odd.limits[1])))
    means = None
    if odd.m_s < odd.limits[0] and odd.of != "mean":
        means = Message("station.may-also-be-means", "They may also be means, not maxima.")
    if not fitting:
        return sentences(Message("station.no-unit-explains", "No other unit explains that: check the column."), means)
    likely = fitting[0]
    if len(fitting) > 1:
        likely = Message(
            "station.unit-or-else", "{unit} (or else {others: or })", unit=fitting[0], others=list(fitting[1:])
        )
    finding = Message(
        "station.looks-like-unit",
        "The numbers were read in {unit}, but look like {likely}, which gives {median_m_s:.1f} m/s.",
        unit=reading.unit,
        likely=likely,
        median_m_s=odd.m_s * factors[fitting[0]],
    )
    if reading.unit_from in (FROM_HEADER, FROM_ROWS):
        remedy = Message("station.correct-the-unit", "If so, correct the unit in {source}.", source=reading.unit_from)
    else:
        remedy = Message("station.set-the-unit", "If so, set unit to {unit}.", unit=fitting[0])
    return sentences(finding, remedy, means)
