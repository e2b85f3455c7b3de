"""The record over time, the probability plot, the threshold-stability plot and the rose."""

from typing import Any

import numpy as np

from withstand.extremes.laws import Floats, reduced_variate
from withstand.extremes.sectors import sector_names
from withstand.messages import Message
from withstand_analyses.core.figures import AMBER, BLUE, GREY, INK, PURPLE, RED, SERIES, SKY, new_figure, png
from withstand_analyses.wind.common.samples import Sample
from withstand_analyses.wind.station.history import History, as_years
from withstand_analyses.wind.station.messages import METHOD_NAMES
from withstand_analyses.wind.station.results import SectorRow
from withstand_analyses.wind.station.state import Choice, Plot, ThresholdRow

_TICKS = (0.01, 0.1, 0.2, 0.5, 1, 1.01, 1.2, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 10_000, 100_000)
_DROPPED_MARKERS = "x+1234"
# By id: the reader's reasons that are too long for a legend.
_SHORT_REASONS = {
    "station.dropped.impossible-speed": "faster than any measured wind",
    "station.dropped.repeated-time": "repeated time",
}


def record_plot(history: History, sample: Sample, choice: Choice) -> bytes:
    """The figure to look at before believing a fit."""
    figure = new_figure(7.2, 3.9)
    axes = figure.add_subplot()
    highest_m_s = float(history.speed_m_s.max())
    top = 1.12 * highest_m_s
    size = 1.2 if len(history.year) > 2000 else 3.5
    colour = SKY if len(history.year) > 200 else BLUE
    axes.plot(history.year, history.speed_m_s, ".", color=colour, markersize=size, label=_values_label(history))
    if history.resolution != "annual":
        _mark_maxima(axes, history, sample, used=True, label="Annual maxima", color=INK)
    label = "Incomplete years" if choice.fits_peaks else "Incomplete years, left out"
    _mark_maxima(axes, history, sample, used=False, label=label, color=GREY, markerfacecolor="white")
    if spikes := sample.spikes:
        when = as_years(np.array([spike["time"] for spike in spikes], "datetime64[s]"))
        label = f"Suspect spikes, {'kept' if spikes[0]['used'] else 'left out'} ({len(spikes):,})"
        axes.plot(when, [spike["speed_m_s"] for spike in spikes], "D", color=AMBER, markersize=4.5, label=label)
    for marker, dropped in zip(_DROPPED_MARKERS, history.dropped, strict=False):
        # One with no number lies on the axis, and one far too high at the top.
        heights = np.clip(np.nan_to_num(dropped.speed_m_s), 0, 1.6 * highest_m_s)
        reason = _SHORT_REASONS.get(Message.of(dropped.reason).id, dropped.reason)
        label = f"Dropped: {reason} ({dropped.count:,})"
        axes.plot(dropped.year, heights, marker, color=RED, markersize=5, clip_on=False, label=label)
        top = max(top, 1.04 * float(heights.max()))
    for step in history.steps:
        axes.axvline(step.year, color=PURPLE, linestyle="--", linewidth=1.2, label=f"Step of {step.ratio - 1:+.0%}")
    axes.ticklabel_format(axis="x", useOffset=False)
    if np.ptp(history.year) > 3:
        axes.locator_params(axis="x", integer=True)
    axes.set(xlabel="Year", ylabel="Speed as measured (m/s)", ylim=(0, top), title="The record over time")
    figure.legend(loc="outside lower center", ncols=2 if history.dropped else 3, fontsize=8, markerscale=1.4)
    return png(figure)


def _values_label(history: History) -> str:
    if history.resolution == "hourly":
        return "Each day's highest"
    return f"{history.resolution.capitalize()} {'means' if history.is_of_means else 'values'}"


def _mark_maxima(axes: Any, history: History, sample: Sample, *, used: bool, **style: Any) -> None:
    maxima = np.array([(row["year"], row["speed_m_s"]) for row in sample.years if row["used"] == used])
    if len(maxima):
        times = [_time_of_maximum(history, year, speed_m_s) for year, speed_m_s in maxima]
        axes.plot(times, maxima[:, 1], "o", markersize=3.5, **style)


def _time_of_maximum(history: History, year: float, speed_m_s: float) -> float:
    """That of the year's value nearest to it, since a higher spike may have been left out."""
    start, end = np.searchsorted(history.year, [year, year + 1])
    if start == end:
        return year + 0.5
    return history.year[start + np.abs(history.speed_m_s[start:end] - speed_m_s).argmin()]


def probability_plot(plot: Plot, choice: Choice) -> bytes:
    """On Gumbel paper; for peaks over a threshold, on its counterpart, the logarithm of the period."""

    def paper(periods: Any) -> Floats:
        return np.log(periods) if choice.is_over_threshold else reduced_variate(periods)

    figure = new_figure()
    axes = figure.add_subplot()
    across = paper(plot.curve_periods)
    low, high = plot.curve_intervals_m_s.T
    shown = plot.sample_periods >= 0.999 * plot.curve_periods[0]
    observed = "Peaks" if choice.fits_peaks else "Annual maxima"
    axes.fill_between(across, low, high, color=BLUE, alpha=0.15, linewidth=0, label="95% interval")
    axes.plot(across, plot.curve_m_s, color=BLUE, label="Fitted")
    axes.plot(paper(plot.sample_periods[shown]), plot.sample_m_s[shown], "o", color=INK, markersize=3.5, label=observed)
    ticks: list[float] = []
    for tick in _TICKS:
        inside = plot.curve_periods[0] <= tick <= 1.02 * plot.curve_periods[-1]
        if inside and (not ticks or paper(tick) - paper(ticks[-1]) > np.ptp(across) / 16):
            ticks.append(tick)
    axes.set_xticks(paper(np.array(ticks)), [f"{tick:,g}" for tick in ticks])
    lowest = min(plot.sample_m_s.min(), plot.curve_m_s[0])
    highest = max(plot.curve_m_s.max(), plot.sample_m_s.max())
    axes.set_ylim(0.9 * lowest, min(1.03 * max(plot.curve_intervals_m_s.max(), highest), 1.6 * highest))
    name = METHOD_NAMES[choice.method]
    axes.set(xlabel="Return period (years)", ylabel="Speed as measured (m/s)", title=name[0].upper() + name[1:])
    axes.legend(loc="upper left")
    return png(figure)


def stability_plot(rows: list[ThresholdRow], choice: Choice, chosen_m_s: float | None, period: float) -> bytes:
    figure = new_figure(7.2, 5.2)
    upper, lower = figure.subplots(2, sharex=True)
    threshold, tail, sd, speed = np.transpose(
        [(row["threshold_m_s"], row["tail_parameter"], row["tail_sd"], row["speed_m_s"]) for row in rows]
    )
    estimator = "likelihood" if choice.method == "pot-mle" else "de Haan's estimator"
    upper.errorbar(threshold, tail, 1.96 * sd, fmt="o-", markersize=4, elinewidth=0.8)
    upper.axhline(0, color=GREY, linewidth=0.8)
    upper.set(ylabel="Tail parameter, 95% interval", title=f"Threshold stability, by {estimator}")
    lower.plot(threshold, speed, "o-", markersize=4)
    lower.set(xlabel="Threshold (m/s)", ylabel=f"{period:g}-year speed (m/s)")
    if chosen_m_s is not None:
        for axes in (upper, lower):
            axes.axvline(chosen_m_s, color=RED, linestyle="--", linewidth=1.2, label="Threshold used")
        lower.legend(loc="best")
    return png(figure)


def rose(rows: list[SectorRow], sectors: int, periods: list[float]) -> bytes:
    names = sector_names(sectors)
    figure = new_figure(6, 5.6)
    axes: Any = figure.add_subplot(projection="polar")
    axes.set(theta_zero_location="N", theta_direction=-1, title="Speed from each sector alone (m/s)")
    angles = np.linspace(0, 2 * np.pi, len(names) + 1)
    for period in sorted(set(periods))[-len(SERIES) :]:
        speeds = {row["sector"]: row["speed_m_s"] for row in rows if row["return_period"] == period}
        closed = np.array([speeds[name] for name in [*names, names[0]]], dtype=float)
        axes.plot(angles, closed, "o-", markersize=3, label=f"{period:g} years")
    axes.set_xticks(angles[:-1], names)
    axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
    figure.legend(loc="outside lower center", ncols=3)
    return png(figure)
