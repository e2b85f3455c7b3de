"""The days of a station's record that look like faults."""

import numpy as np
from numpy.typing import NDArray

from withstand.extremes.record import StationRecord
from withstand.extremes.sampling import day_numbers, spike_flags


def spike_days(record: StationRecord) -> NDArray[np.int64]:
    """Since 1970, on the record's clock."""
    return np.unique(day_numbers(record)[spike_flags(record)])
