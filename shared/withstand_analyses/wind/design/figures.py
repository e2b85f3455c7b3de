"""The wind rose and the hazard curve."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from withstand_analyses.core.figures import AMBER, BLUE, GREEN, GREY, INK, PURPLE, RED, SKY, new_figure, png
from withstand_analyses.wind.design.merging import Answer, Rows

_GRID = "#ccd4dc"
_BANDS = {"total_interval_m_s": ("95% total interval", "#e3eff7"), "interval_m_s": ("Record alone", "#b8d7ea")}
_ROSE_COLOURS = (GREEN, RED, PURPLE, AMBER, SKY)
_TICKS = (1.01, 1.1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 10_000, 100_000)


def rose(rows: Rows, main: Mapping[str, Any], names: Sequence[str], title: str, subtitle: str) -> bytes:
    """Drawn on plain axes, which take a third of the time of polar ones."""
    from matplotlib.ticker import MaxNLocator

    figure = new_figure(6.6, 7.0, auto_layout=False)
    axes = figure.add_axes((0.02, 0.075, 0.96, 0.835), aspect="equal", xlim=(-1.26, 1.26), ylim=(-1.2, 1.2))
    axes.set_axis_off()
    others = sorted(
        (row for row in rows if row["return_period"] != main["return_period"]), key=lambda r: r["return_period"]
    )
    others = [others[index] for index in np.unique(np.linspace(0, len(others) - 1, min(len(others), 5)).astype(int))]
    high = np.array(main["sector_total_interval_m_s"])[:, 1]
    top = max(1, *high, *main.get("sector_uniform_m_s", ()), *(max(row["sector_m_s"]) for row in rows))
    rings = MaxNLocator(10, steps=[1, 2, 5, 10]).tick_values(0, top)
    count = len(names)
    centres, circle = 2 * np.pi * np.arange(count) / count, np.linspace(0, 2 * np.pi, 145)
    angles = np.r_[centres, 2 * np.pi] if count >= 8 else circle

    def outline(speeds: Any) -> tuple[Any, Any]:
        """Through the sectors' centres or, if they are few and wide, in arcs."""
        radii = np.asarray(speeds)[np.rint(angles * count / (2 * np.pi)).astype(int) % count] / rings[-1]
        return radii * np.sin(angles), radii * np.cos(angles)

    labelled = range(0, count, -(-count // 24))
    grid = [ring / rings[-1] * np.column_stack([np.sin(circle), np.cos(circle)]) for ring in rings[1:]]
    grid += [np.array([[0, 0], [np.sin(centres[index]), np.cos(centres[index])]]) for index in labelled]
    axes.plot(*np.vstack([np.vstack([line, [np.nan] * 2]) for line in grid]).T, color=_GRID, lw=0.7, zorder=0)
    keys: dict[str, Any] = {}
    for name, (words, colour) in _BANDS.items():
        (inner_x, inner_y), (outer_x, outer_y) = map(outline, np.array(main[f"sector_{name}"]).T)
        band = axes.fill(np.r_[outer_x, inner_x[::-1]], np.r_[outer_y, inner_y[::-1]], color=colour, lw=0, zorder=-1)
        keys[f"{words}, {main['return_period']:,g} years"] = band[0]
    if "sector_uniform_m_s" in main:
        (uniform,) = axes.plot(*outline(main["sector_uniform_m_s"]), color=INK, lw=1, ls=(0, (4, 3)))
        keys[f"Uniform ground, {main['return_period']:,g} years"] = uniform
    style = "o-" if 8 <= count <= 36 else "-"
    lines = {
        main["return_period"]: axes.plot(*outline(main["sector_m_s"]), style, color=BLUE, lw=2.2, ms=4, zorder=3)[0]
    }
    for row, colour in zip(others, _ROSE_COLOURS, strict=False):
        lines[row["return_period"]] = axes.plot(*outline(row["sector_m_s"]), color=colour, lw=1.2)[0]

    middle: dict[str, Any] = {"ha": "center", "va": "center"}
    quiet = centres[np.argmin(high)] + np.pi / 16
    for ring in rings[2::2] if len(rings) > 6 else rings[1:]:
        x, y = ring / rings[-1] * np.sin(quiet), ring / rings[-1] * np.cos(quiet)
        box = {"boxstyle": "round,pad=0.12", "fc": "white", "ec": "none", "alpha": 0.85}
        axes.text(x, y, f"{ring:g}", size=8, color=GREY, bbox=box, zorder=4, **middle)
    axes.text(0, 0, "m/s", size=8, color=GREY, bbox={"boxstyle": "circle", "fc": "white", "ec": "none"}, **middle)
    for index in labelled:
        x, y = 1.125 * np.sin(centres[index]), 1.115 * np.cos(centres[index])
        axes.text(x, y + 0.03, names[index], size=9, **middle)
        axes.text(x, y - 0.035, f"{main['sector_m_s'][index]:.1f}", size=9.5, weight="bold", color=BLUE, **middle)
    compact: dict[str, Any] = {"loc": "center", "columnspacing": 1.2, "handlelength": 1.5, "fontsize": 8.5}
    periods = {f"{period:,g} years": lines[period] for period in sorted(lines)}
    for entries, y in ((periods, 0.058), (keys, 0.025)):
        figure.legend(entries.values(), entries, bbox_to_anchor=(0.5, y), ncols=len(entries), **compact)
    figure.text(0.5, 0.965, title, ha="center", size=12, weight="bold")
    figure.text(0.5, 0.936, subtitle, ha="center", color=GREY)
    return png(figure)


def hazard_curve(
    answer: Answer, hindcast: Rows | None, record_check: Mapping[str, Any] | None, title: str, subtitle: str
) -> bytes:
    figure = new_figure(7.2, 4.8, auto_layout=False)
    axes = figure.add_axes((0.085, 0.105, 0.885, 0.775))
    table = answer.hazard
    periods = np.array([row["return_period"] for row in table])
    left, right = _variate(periods[0]), max(_variate(periods[-1]), _variate(periods[0]) + 1)
    variates = np.linspace(left, right, 90)

    def draw(name: str, label: str, **style: Any) -> None:
        axes.plot(variates, answer.curves[name].quantile_m_s(np.exp(-np.exp(-variates))), label=label, **style)

    if answer.climate.is_mixed:
        draw("mixed", "Mixed climate", color=BLUE, lw=2.6)
        draw("typhoon", "Typhoons alone", color=RED, lw=1.4, ls=(0, (4, 2.5)))
        draw("synoptic", "Ordinary storms alone", color=GREEN, lw=1.4, ls=(0, (4, 2.5)))
    else:
        draw("mixed", "Typhoons alone" if answer.climate.typhoon else "Ordinary storms alone", color=BLUE, lw=2.6)
    if answer.climate.gains:
        draw("uniform", "Uniform ground", color=INK, lw=1, ls=(0, (4, 3)))
    for name, (words, colour) in _BANDS.items():
        ends = np.array([row[name] for row in table]).T
        axes.fill_between(_variate(periods), *ends, color=colour, lw=0, label=words, zorder=0)
    top = axes.dataLim.ymax
    if hindcast:
        speeds = [row["hindcast_m_s"] for row in hindcast]
        at = _variate(np.array([row["return_period"] for row in hindcast]))
        axes.plot(
            at, speeds, "D", ms=5.5, mfc="white", mec=RED, mew=1.4, label="Historical typhoons, replayed", zorder=4
        )
        top = max(top, *speeds)
    if points := [p for p in (record_check or {}).get("points", []) if left <= _variate(p["return_period"]) <= right]:
        at, speeds = _variate(np.array([p["return_period"] for p in points])), [p["speed_m_s"] for p in points]
        bounds = np.array([p["interval_m_s"] for p in points]).T
        axes.vlines(at, *bounds, color=GREY, lw=0.7, alpha=0.7, label="Where 95% of records would fall")
        axes.plot(at, speeds, "o", ms=3.5, color=INK, label="Station record", zorder=5)
        top = max(top, *speeds, bounds.max())
    ticks = [period for period in _TICKS if left - 1e-9 <= _variate(period) <= right + 1e-9]
    axes.set_xticks(_variate(np.array(ticks)), [f"{period:,g}" for period in ticks])
    axes.set(xlim=(left, right), ylim=(0, max(1.06 * top, 1)), xlabel="Return period (years)", ylabel="Speed (m/s)")
    axes.legend(loc="lower right", ncols=2, fontsize=8.5, labelspacing=0.35, frameon=True, edgecolor="none")
    figure.text(0.085, 0.95, title, size=12, weight="bold")
    figure.text(0.085, 0.908, subtitle, color=GREY)
    return png(figure)


def _variate(return_period: Any) -> Any:
    return -np.log(-np.log1p(-1 / return_period))
