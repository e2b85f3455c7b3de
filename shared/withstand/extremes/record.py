"""A station's wind record, as every station reader delivers it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Resolution = Literal["hourly", "daily", "monthly", "annual"]


@dataclass(frozen=True)
class StationRecord:
    """Observations that have a speed, in strictly rising time order."""

    time: NDArray[np.datetime64]  # in seconds, on the file's clock; the start of the day, month or year
    speed_m_s: NDArray[np.float64]  # finite, never negative
    direction_deg: NDArray[np.float64] | None  # from, clockwise from north, 0..360; NaN if calm or missing
    gust_m_s: NDArray[np.float64] | None  # a gust column beside the speed, if any; NaN where missing
    resolution: Resolution  # "hourly" stands for any step under a day
    utc_offset_h: float | None = None  # only where the file or its format states it
    averaging_s: float | None = None  # only where the file or its format states it
