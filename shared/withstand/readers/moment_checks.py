"""Finds the gaps in a measured history. A spectrum of a history with gaps is wrong, so each is an error."""

import numpy as np
from numpy.typing import NDArray

from withstand.buildings.histories import Samples
from withstand.buildings.oscillator import Array
from withstand.readers.table import Table

Rows = NDArray[np.int32]

_WILD_DEVIATIONS = 50
_FROZEN_SAMPLES = 20


def even_step(table: Table, rows: Rows, column: int, times: Array) -> float:
    """The interval between samples. Times may be rounded, by less than half of it."""
    steps = np.diff(times)
    if steps.min() <= 0:
        at = int((steps <= 0).argmax())
        reason = (
            f"The time goes from {times[at]:.10g} to {times[at + 1]:.10g}. It must rise within an angle: is a row "
            "repeated or out of order, or are the times rounded too coarsely?"
        )
        raise table.error(reason, int(rows[at + 1]), column)
    step, usual = float(times[-1] - times[0]) / len(steps), float(np.median(steps))
    gaps = steps > 1.6 * usual
    if gaps.any():
        at = int(gaps.argmax())
        reason = (
            f"The history has a gap: the time jumps from {times[at]:.10g} to {times[at + 1]:.10g}, where the usual "
            f"step is {usual:.6g}. A spectrum needs an unbroken record: upload the longest stretch."
        )
        raise table.error(reason, int(rows[at + 1]), column)
    astray = np.abs(times - times[0] - step * np.arange(len(times)))
    if astray.max() > step:
        raise table.error("The samples are not evenly spaced: the rate changes.", int(rows[astray.argmax()]), column)
    return step


def refuse_dropouts(table: Table, rows: Rows, columns: list[int], moments: Samples) -> None:
    """Loggers fill a gap with a code such as -999, with zeros, or with the last reading."""
    for column, values in zip(columns, moments, strict=True):
        low, middle, high = np.percentile(values[:: max(1, len(values) // 5000)], [16, 50, 84])
        away = np.abs(values - middle)
        if away.max() > (_WILD_DEVIATIONS * (high - low) / 2 if high > low else 1e15) or away.max() > 1e15:
            at = int(away.argmax())
            reason = (
                f"{values[at]:.6g} is far outside the rest, which lie about {low:.3g} to {high:.3g}. If it marks a "
                "missing sample, the history has a gap: upload the longest unbroken stretch."
            )
            raise table.error(reason, int(rows[at]), column)
    changes = np.flatnonzero((moments[:, 1:] != moments[:, :-1]).any(axis=0)) + 1
    starts = np.concatenate([[0], changes, [moments.shape[1]]])
    longest = int(np.diff(starts).argmax())
    if (length := starts[longest + 1] - starts[longest]) >= _FROZEN_SAMPLES:
        reason = f"The history has a gap: all three moments stay the same for {length:,} samples from here."
        raise table.error(reason, int(rows[starts[longest]]))
