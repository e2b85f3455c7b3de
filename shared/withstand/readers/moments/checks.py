"""Finds the gaps in a measured history. A spectrum of a history with gaps is wrong, so each is an error."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from withstand.buildings.histories import Samples
from withstand.buildings.oscillator import Array
from withstand.messages import Message
from withstand.readers.table import Table

Rows = NDArray[np.int32]

_WILD_DEVIATIONS = 50
_FROZEN_SAMPLES = 20
_MOST_RESTARTS = 50
_MOST_OVERLAP = 0.4  # of the rows
_NEIGHBOURS = 12


@dataclass(frozen=True)
class Clock:
    """Steps are in the file's own unit."""

    step: float
    times: Array | None = None  # only where they are uneven


def after_restarts(table: Table, rows: Rows, column: int, times: Array) -> np.ndarray:
    """Which rows to keep. Where the time goes back, the later run replaces what it overlaps."""
    back = np.flatnonzero(np.diff(times) <= 0)
    if not back.size:
        return np.ones(len(times), bool)
    kept = np.append(times[:-1] < np.minimum.accumulate(times[::-1])[::-1][1:], True)
    if len(back) > _MOST_RESTARTS or kept.mean() < 1 - _MOST_OVERLAP:
        at = int(back[0])
        reason = Message(
            "moments.time.goes-back",
            "The time goes from {before:.10g} to {after:.10g}. It must rise within an angle, but for a few "
            "restarts: does another run begin here, are the rows out of order, or are the times rounded too coarsely?",
            before=times[at],
            after=times[at + 1],
        )
        raise table.error(reason, int(rows[at + 1]), column)
    return kept


def clock(table: Table, rows: Rows, column: int, times: Array) -> Clock:
    """Rising times may be rounded, or follow a solver's changing step, but they may not leave a gap."""
    steps = np.diff(times)
    step = float(times[-1] - times[0]) / len(steps)
    is_smooth = np.median(np.abs(np.diff(steps))) < 0.1 * step
    widest = 1.6 if is_smooth else 3.0  # over the steps nearby
    if steps.max() > widest * steps.min():
        from scipy.ndimage import median_filter

        nearby = np.maximum(*(median_filter(steps, 2 * _NEIGHBOURS + 1, origin=side * _NEIGHBOURS) for side in (1, -1)))
        if (gaps := steps > widest * nearby).any():
            at = int(gaps.argmax())
            reason = Message(
                "moments.gap.time-jumps",
                "The history has a gap: the time jumps from {before:.10g} to {after:.10g}, where the usual "
                "step is {step:.6g}. A spectrum needs an unbroken record: upload the longest stretch.",
                before=times[at],
                after=times[at + 1],
                step=nearby[at],
            )
            raise table.error(reason, int(rows[at + 1]), column)
    astray = np.abs(times - times[0] - step * np.arange(len(times))).max()
    return Clock(step, times if astray > 0.55 * step else None)  # rounding moves a time by up to half a step


def even_step(table: Table, rows: Rows, column: int, times: Array) -> float:
    """The interval between samples, for a caller that will not resample them."""
    kept = after_restarts(table, rows, column, times)
    if not kept.all():
        reason = Message("moments.time.does-not-rise", "The time must rise within an angle.")
        raise table.error(reason, int(rows[kept.argmin()]), column)
    timing = clock(table, rows, column, times)
    if timing.times is not None:
        reason = Message("moments.time.uneven", "The samples are not evenly spaced: the rate changes.")
        raise table.error(reason, int(rows[0]), column)
    return timing.step


def refuse_dropouts(table: Table, rows: Rows, columns: list[int], moments: Samples) -> None:
    """Loggers fill a gap with a code such as -999, with zeros, or with the last reading."""
    for column, values in zip(columns, moments, strict=True):
        low, middle, high = np.percentile(values[:: max(1, len(values) // 5000)], [16, 50, 84])
        away = np.abs(values - middle)
        if away.max() > (_WILD_DEVIATIONS * (high - low) / 2 if high > low else 1e15) or away.max() > 1e15:
            at = int(away.argmax())
            reason = Message(
                "moments.gap.wild-value",
                "{value:.6g} is far outside the rest, which lie about {low:.3g} to {high:.3g}. If it marks a "
                "missing sample, the history has a gap: upload the longest unbroken stretch.",
                value=values[at],
                low=low,
                high=high,
            )
            raise table.error(reason, int(rows[at]), column)
    changes = np.flatnonzero((moments[:, 1:] != moments[:, :-1]).any(axis=0)) + 1
    starts = np.concatenate([[0], changes, [moments.shape[1]]])
    longest = int(np.diff(starts).argmax())
    if (length := starts[longest + 1] - starts[longest]) >= _FROZEN_SAMPLES:
        reason = Message(
            "moments.gap.frozen",
            "The history has a gap: the moments all stay the same for {samples:,} samples from here.",
            samples=length,
        )
        raise table.error(reason, int(rows[starts[longest]]))
