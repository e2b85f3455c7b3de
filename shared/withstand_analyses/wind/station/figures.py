"""The probability plot, the threshold-stability plot and the rose."""

from typing import Any

import numpy as np

from withstand.extremes.laws import reduced_variate
from withstand_analyses.core.analysis import Parts
from withstand_analyses.core.figures import BLUE, GREY, INK, RED, SERIES, new_figure, png

_TICKS = (0.01, 0.1, 0.2, 0.5, 1, 1.01, 1.2, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 10_000, 100_000)


def probability_plot(plot: Parts, title: str, observed: str, over_threshold: bool) -> bytes:
    """On Gumbel paper; for peaks over a threshold, on its counterpart, the logarithm of the period."""

    def paper(periods: Any) -> Any:
        return np.log(periods) if over_threshold else reduced_variate(periods)

    figure = new_figure()
    axes, across, (speeds, bounds) = figure.add_subplot(), paper(plot["span"]), plot["curve"]
    shown = plot["periods"] >= 0.999 * plot["span"][0]
    axes.fill_between(across, bounds[:, 0], bounds[:, 1], color=BLUE, alpha=0.15, linewidth=0, label="95% interval")
    axes.plot(across, speeds, color=BLUE, label="Fitted")
    axes.plot(paper(plot["periods"][shown]), plot["sample"][shown], "o", color=INK, markersize=3.5, label=observed)
    ticks: list[float] = []
    for tick in _TICKS:
        inside = plot["span"][0] <= tick <= 1.02 * plot["span"][-1]
        if inside and (not ticks or paper(tick) - paper(ticks[-1]) > np.ptp(across) / 16):
            ticks.append(tick)
    axes.set_xticks(paper(np.array(ticks)), [f"{tick:,g}" for tick in ticks])
    highest = max(speeds.max(), plot["sample"].max())
    axes.set_ylim(0.9 * min(plot["sample"].min(), speeds[0]), min(1.03 * max(bounds.max(), highest), 1.6 * highest))
    axes.set(xlabel="Return period (years)", ylabel="Speed as measured (m/s)", title=title)
    axes.legend(loc="upper left")
    return png(figure)


def stability_plot(rows: list[dict[str, float]], chosen_m_s: float | None, period: float, estimator: str) -> bytes:
    figure = new_figure(7.2, 5.2)
    upper, lower = figure.subplots(2, sharex=True)
    threshold, tail, sd, speed = (
        np.array([row[name] for row in rows]) for name in ("threshold_m_s", "tail_parameter", "tail_sd", "speed_m_s")
    )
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


def rose(rows: list[dict[str, Any]], names: list[str], periods: list[float]) -> bytes:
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
