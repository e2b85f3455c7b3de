"""The record over time, with what was left out of it: the figure to look at before believing a fit."""

from typing import Any

import numpy as np

from withstand.extremes import sampling
from withstand.extremes.record import StationRecord
from withstand.extremes.steps import level_steps
from withstand_analyses.core.analysis import Parts
from withstand_analyses.core.figures import AMBER, BLUE, GREY, INK, PURPLE, RED, SKY, new_figure, png

_MOST_POINTS = 40_000
_MARKERS = "x+1234"


def of(record: StationRecord) -> Parts:
    """What the figure needs, small enough to pass between a job's steps."""
    assert record.reading is not None
    time, speed, step = record.time, record.speed_m_s, {"annual": 1, "monthly": 1 / 12}.get(record.resolution)
    what = f"{record.resolution.capitalize()} {'means' if record.reading.statistic == 'mean' else 'values'}"
    if record.resolution == "hourly":
        days = sampling.daily_maxima(record)
        time, speed, what = days.day.astype("datetime64[D]"), days.speed_m_s, "Each day's highest"
    year = _years(time) + (step or 0) / 2
    if len(year) > _MOST_POINTS:  # the highest of each few stands for them
        size = -(-len(year) // _MOST_POINTS)
        year, speed = year[::size], np.maximum.reduceat(speed, np.arange(0, len(speed), size))
    return {
        "what": what,
        "year": year,
        "speed_m_s": speed.astype(np.float32),
        "dropped": {why: [_years(own.time), own.speed_m_s] for why, own in record.reading.left_out.items()},
        "counts": record.reading.dropped,
        "steps": [[float(_years(own.time)), own.ratio] for own in level_steps(record)],
    }


def plot(history: Parts, sample: Parts, of_peaks: bool) -> bytes:
    figure = new_figure(7.2, 3.9)
    axes, year, speed = figure.add_subplot(), history["year"], history["speed_m_s"]
    top = 1.12 * float(speed.max())
    size = 1.2 if len(year) > 2000 else 3.5
    axes.plot(year, speed, ".", color=SKY if len(year) > 200 else BLUE, markersize=size, label=history["what"])
    annual = history["what"].startswith("Annual")
    for used in (True, False):
        own = np.array([(row["year"], row["speed_m_s"]) for row in sample["years"] if row["used"] == used])
        if len(own) and not (used and annual):
            style: Any = {"color": INK} if used else {"color": GREY, "markerfacecolor": "white"}
            label = "Annual maxima" if used else "Incomplete years" + ", left out" * (not of_peaks)
            axes.plot(_highest_at(own, year, speed), own[:, 1], "o", markersize=3.5, label=label, **style)
    if spikes := sample["spikes"]:
        when = _years(np.array([spike["time"] for spike in spikes], "datetime64[s]"))
        label = f"Suspect spikes, {'kept' if spikes[0]['used'] else 'left out'} ({len(spikes):,})"
        axes.plot(when, [spike["speed_m_s"] for spike in spikes], "D", color=AMBER, markersize=4.5, label=label)
    for marker, (why, (when, dropped)) in zip(_MARKERS, history["dropped"].items(), strict=False):
        # One with no number lies on the axis, and one far too high at the top.
        heights = np.clip(np.nan_to_num(dropped), 0, 1.6 * float(speed.max()))
        label = f"Dropped: {why.partition(',')[0].partition(' (')[0]} ({history['counts'][why]:,})"
        axes.plot(when, heights, marker, color=RED, markersize=5, clip_on=False, label=label)
        top = max(top, 1.04 * float(heights.max()))
    for when, ratio in history["steps"]:
        axes.axvline(when, color=PURPLE, linestyle="--", linewidth=1.2, label=f"Step of {ratio - 1:+.0%}")
    axes.ticklabel_format(axis="x", useOffset=False)
    if np.ptp(year) > 3:
        axes.locator_params(axis="x", integer=True)
    axes.set(xlabel="Year", ylabel="Speed as measured (m/s)", ylim=(0, top), title="The record over time")
    figure.legend(loc="outside lower center", ncols=2 if history["dropped"] else 3, fontsize=8, markerscale=1.4)
    return png(figure)


def _years(time: Any) -> Any:
    """As years with a fraction, which unlike Matplotlib's dates reach any year."""
    start = time.astype("datetime64[Y]")
    return 1970 + start.astype(float) + (time.astype("datetime64[s]") - start).astype(float) / (366 * 86400)


def _highest_at(maxima: Any, year: Any, speed: Any) -> list[float]:
    """When in its year each maximum came: the value nearest to it, since a higher spike may have been left out."""
    spans = zip(np.searchsorted(year, maxima[:, 0]), np.searchsorted(year, maxima[:, 0] + 1), maxima, strict=True)
    return [year[a + np.abs(speed[a:b] - own[1]).argmin()] if b > a else own[0] + 0.5 for a, b, own in spans]
