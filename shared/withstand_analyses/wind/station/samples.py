"""A station's samples, for all directions and for each sector, and what was left out of them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from withstand.errors import InputError
from withstand.extremes import regional, sampling
from withstand.extremes.record import StationRecord
from withstand.extremes.sectors import sector_of
from withstand_analyses.core.analysis import Context, Inputs, Parts

CYCLONE_RADIUS_KM = 500
_NO_DAYS = np.zeros(0, np.int64)


def typed(maxima_m_s: list[float]) -> Parts:
    return {
        "maxima": np.array(maxima_m_s),
        "years": [{"year": None, "speed_m_s": speed, "coverage": None, "used": True} for speed in maxima_m_s],
        "years_observed": len(maxima_m_s),
        "peaks": None,
        "spikes": [],
    }


def cyclone_days(inputs: Inputs, context: Context) -> NDArray[np.int64]:
    """With a day's margin each side, so that the record's time zone does not matter."""
    from withstand.typhoon.passages import spells_h

    if "tracks" not in inputs:
        return _NO_DAYS
    site = inputs["site"]
    spells = spells_h(context.dataset(inputs["tracks"]).read(), site["latitude"], site["longitude"], CYCLONE_RADIUS_KM)
    return np.array([day for first, last in spells // 24 for day in range(int(first) - 1, int(last) + 2)], np.int64)


class Sampler:
    def __init__(self, record: StationRecord, choices: Inputs, spared_days: NDArray[np.int64] = _NO_DAYS) -> None:
        self._record, self._choices = record, choices
        self._day = sampling.day_numbers(record)
        self._flagged = sampling.spike_flags(record, spared_days)
        # The day still counts as observed.
        self._speed = np.where(self._flagged & (not choices["keep_spikes"]), 0, record.speed_m_s)

    def all_directions(self, kind: str) -> Parts:
        return self._sample(self._speed, kind) | {"spikes": self._spikes()}

    def with_spikes(self, kind: str) -> Parts:
        return self._sample(self._record.speed_m_s, kind)

    def sectors(self, count: int, kind: str) -> tuple[list[Parts], float]:
        """And the share of the highest 1% of speeds that have no direction."""
        assert self._record.direction_deg is not None
        sector = sector_of(self._record.direction_deg, count)
        undirected = float(np.mean(sector[self._speed >= np.percentile(self._speed, 99)] < 0))
        return [self._sample(np.where(sector == index, self._speed, 0), kind) for index in range(count)], undirected

    def _sample(self, speed: NDArray[np.float64], kind: str) -> Parts:
        years = sampling.annual_maxima(self._record, speed)
        # A year of nothing but zeros is a dead instrument or a missing-value code, not a calm year.
        alive = sampling.annual_maxima(self._record).speed_m_s > 0
        used = alive & (years.coverage >= self._choices["least_coverage"])
        if not alive.any():
            raise InputError("Every speed of the record is zero.", field="record")
        columns = years.year.tolist(), years.speed_m_s.tolist(), years.coverage.round(3).tolist(), used.tolist()
        sample = {
            "maxima": years.speed_m_s[used],
            "years": [
                dict(zip(("year", "speed_m_s", "coverage", "used"), row, strict=True))
                for row in zip(*columns, strict=True)
            ],
            "years_observed": sampling.years_observed(self._record) - float(years.coverage[~alive].sum()),
            "peaks": None,
        }
        if not sampling.has_days(self._record):
            return sample
        days, floor = sampling.Days.of(self._day, speed), 0.0
        if kind == "storms":
            every = sampling.Days.of(self._day, self._speed)
            floor = self._choices.get("storm_threshold_m_s") or np.percentile(
                every.speed_m_s, sampling.STORM_PERCENTILE
            )
            peaks = days.storm_peaks(every.storms(floor))
            peaks = peaks.take(peaks.speed_m_s > floor)  # a sector's lower peaks are outranked by winds between storms
        else:
            peaks = days.block_peaks(self._choices.get("block_days", sampling.BLOCK_DAYS))
        median = float(np.median(years.speed_m_s[used if used.any() else alive]))
        # Below the storms' own threshold, peaks would be missed.
        threshold = max(self._choices.get("threshold_m_s", median), float(floor))
        return sample | {
            "peaks": peaks.speed_m_s,
            "days": peaks.day,
            "threshold": threshold,
            "storm_threshold": float(floor),
        }

    def _spikes(self) -> list[dict[str, Any]]:
        unit = "m" if self._record.resolution == "hourly" else "D"
        times = self._record.time[self._flagged].astype(f"datetime64[{unit}]")
        return [
            {"time": str(time), "speed_m_s": float(speed), "used": self._choices["keep_spikes"]}
            for time, speed in zip(times, self._record.speed_m_s[self._flagged], strict=True)
        ]


def tail_of(sample: Parts) -> regional.Tail | None:
    return regional.station_tail(sample["maxima"], sample["peaks"], sample.get("threshold"))
