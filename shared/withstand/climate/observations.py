"""A station's record as days: their maxima, spikes, storms and blocks."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from withstand.extremes.record import StationRecord

DAYS_A_YEAR = 365.25
_SPIKE_PERCENTILE, _SPIKE_RATIO = 99, 2.5


@dataclass(frozen=True)
class Days:
    """The days that have data."""

    day: NDArray[np.int64]  # since 1970, on the record's clock
    speed_m_s: NDArray[np.float64]  # each day's highest

    @classmethod
    def of(cls, day: NDArray[np.int64], speed_m_s: NDArray[np.float64]) -> "Days":
        first = np.flatnonzero(np.diff(day, prepend=day[:1] - 1))
        return cls(day[first], np.maximum.reduceat(speed_m_s, first))

    def storms(self, threshold_m_s: float) -> NDArray[np.intp]:
        """The number, from 0, of the run of consecutive days above the threshold that each day is in; else -1."""
        above = self.speed_m_s > threshold_m_s
        continues = np.r_[False, above[:-1] & (np.diff(self.day) == 1)]
        return np.where(above, np.cumsum(above & ~continues) - 1, -1)

    def block_maxima(self, length: int) -> NDArray[np.float64]:
        """Of two neighbouring maxima under half a block apart, the smaller gives way to one that is far enough."""
        first = np.flatnonzero(np.diff((self.day - self.day[0]) // length, prepend=-1))
        blocks = [block for block in np.split(np.arange(len(self.day)), first[1:]) if len(block) >= length / 2]
        best = [block[np.argmax(self.speed_m_s[block])] for block in blocks]
        for later in range(1, len(blocks)):
            if self.day[best[later]] - self.day[best[later - 1]] < length / 2:
                loser, winner = sorted((later, later - 1), key=lambda index: self.speed_m_s[best[index]])
                far = blocks[loser][np.abs(self.day[blocks[loser]] - self.day[best[winner]]) >= length / 2]
                if len(far):
                    best[loser] = far[np.argmax(self.speed_m_s[far])]
        return self.speed_m_s[np.array(best, np.intp)]


def spike_days(record: StationRecord) -> NDArray[np.int64]:
    """Days above the 99th percentile and over 2.5 times both neighbours, with no gust as high."""
    day = record.time.astype("datetime64[D]").astype(np.int64)
    days = Days.of(day, record.speed_m_s)
    speed = days.speed_m_s
    beside = np.maximum(np.r_[0, speed[:-1]], np.r_[speed[1:], 0])
    suspect = (speed > np.percentile(speed, _SPIKE_PERCENTILE)) & (speed > _SPIKE_RATIO * beside)
    if record.gust_m_s is not None:
        suspect &= Days.of(day, np.nan_to_num(record.gust_m_s)).speed_m_s < speed
    return days.day[suspect]
