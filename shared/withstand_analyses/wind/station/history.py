"""The record over time, with what was left out of it, small enough to pass between a job's steps."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from withstand.extremes import sampling
from withstand.extremes.laws import Floats
from withstand.extremes.record import Resolution, StationRecord
from withstand.extremes.steps import level_steps

_MOST_POINTS = 40_000
_STEP_YEARS = {"annual": 1, "monthly": 1 / 12}


@dataclass(frozen=True, kw_only=True)
class Dropped:
    """The rows that the reader dropped for one reason. If they are many, only the fastest have their place."""

    reason: str
    count: int
    year: Floats
    speed_m_s: Floats


@dataclass(frozen=True, kw_only=True)
class Step:
    """A change in the level of the speeds."""

    year: float
    ratio: float


@dataclass(frozen=True, kw_only=True)
class History:
    resolution: Resolution
    is_of_means: bool
    year: Floats  # with its fraction
    speed_m_s: NDArray[np.float32]  # of an hourly record, each day's highest
    dropped: list[Dropped]
    steps: list[Step]


def of(record: StationRecord) -> History:
    reading = record.reading
    assert reading is not None
    time = record.time
    speed_m_s = record.speed_m_s
    if record.resolution == "hourly":
        days = sampling.daily_maxima(record)
        time = days.day.astype("datetime64[D]")
        speed_m_s = days.speed_m_s
    year = as_years(time) + _STEP_YEARS.get(record.resolution, 0) / 2
    if len(year) > _MOST_POINTS:  # the highest of each few stands for them
        size = -(-len(year) // _MOST_POINTS)
        year = year[::size]
        speed_m_s = np.maximum.reduceat(speed_m_s, np.arange(0, len(speed_m_s), size))
    return History(
        resolution=record.resolution,
        is_of_means=reading.statistic == "mean",
        year=year,
        speed_m_s=speed_m_s.astype(np.float32),
        dropped=[
            Dropped(reason=reason, count=reading.dropped[reason], year=as_years(rows.time), speed_m_s=rows.speed_m_s)
            for reason, rows in reading.left_out.items()
        ],
        steps=[Step(year=float(as_years(step.time)), ratio=step.ratio) for step in level_steps(record)],
    )


def as_years(time: Any) -> Any:
    """As years with a fraction, which unlike Matplotlib's dates reach any year."""
    start = time.astype("datetime64[Y]")
    return 1970 + start.astype(float) + (time.astype("datetime64[s]") - start).astype(float) / (366 * 86400)
