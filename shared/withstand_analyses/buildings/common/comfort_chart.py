"""Comfort as a picture: ISO 10137's curves, and the acceleration as the wind rises."""

from typing import TYPE_CHECKING

import numpy as np

from withstand.buildings.comfort import ISO_RANGE_HZ, TEN_YEAR_LIMITS_M_S2, USES, iso_10137_m_s2
from withstand_analyses.buildings.common.comfort import ISO, Comfort, wind_name
from withstand_analyses.core.figures import AMBER, BLUE, GREEN, GREY, INK, new_figure, png

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLOURS = {"home": GREEN, "office": AMBER}


def comfort_chart(comfort: Comfort) -> bytes | None:
    if np.isnan(comfort.peaks_m_s2).all():
        return None
    figure = new_figure(7.2, 4.2, auto_layout=False)
    panels = figure.add_axes((0.1, 0.25, 0.37, 0.67)), figure.add_axes((0.58, 0.25, 0.4, 0.67))
    for axes, draw in zip(panels, (_by_frequency, _by_speed), strict=True):
        draw(axes, comfort)
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=2, fontsize=8.5, columnspacing=1)
    return png(figure)


def _by_frequency(axes: "Axes", comfort: Comfort) -> None:
    yearly = comfort.rows[0]["peak_m_s2"]
    frequency = np.union1d(ISO_RANGE_HZ, [1, 2])
    for use in USES:
        axes.loglog(frequency, iso_10137_m_s2(frequency, use), color=_COLOURS[use], label=f"{use.title()}s")
    if yearly:
        axes.plot(comfort.frequency_hz, yearly, "o", color=INK, label="This building")
    else:
        axes.axvline(comfort.frequency_hz, color=GREY, linestyle=":", label="Its frequency")
    low = min(0.02, 0.7 * (yearly or 1))
    high = max(0.5, 1.5 * (yearly or 0))
    ticks = np.outer(10.0 ** np.arange(-5, 2), [1, 2, 5] if high < 300 * low else [1]).ravel()
    axes.set(xticks=[0.1, 0.2, 0.5, 1, 2, 5], yticks=ticks, ylim=(low, high))
    axes.set(xlabel="Frequency (Hz)", ylabel="Peak acceleration (m/s²)")
    axes.minorticks_off()
    axes.set_title(f"{ISO}, once a year", y=1.0)


def _by_speed(axes: "Axes", comfort: Comfort) -> None:
    speeds = comfort.speeds_m_s
    peaks = comfort.peaks_m_s2
    ten_year = comfort.rows[len(USES) :]
    axes.plot(speeds, peaks, color=BLUE)
    for row in ten_year:
        limit = TEN_YEAR_LIMITS_M_S2[row["criterion"]][row["use"]]
        label = f"{row['use'].title()}s, 10 years"
        axes.axhline(limit, color=_COLOURS[row["use"]], linestyle="--", linewidth=1.2, label=label)
    top = 0.35
    for row, marker in zip((comfort.rows[0], ten_year[0]), "os", strict=True):
        if row["peak_m_s2"] and row["speed_m_s"]:
            label = f"{wind_name(row['return_period']).capitalize()} wind"
            axes.plot(row["speed_m_s"], row["peak_m_s2"], marker, color=INK, label=label)
            top = max(top, 1.3 * row["peak_m_s2"])
    top = max(top, 1.5 * float(np.nanmin(peaks)))
    last = speeds[peaks > top].min(initial=speeds[-1])
    axes.set(xlabel=f"{comfort.speed_name.capitalize()} (m/s)", xlim=(0, 1.05 * last), ylim=(0, top))
    axes.set_title(f"As the wind rises, by {ten_year[0]['criterion']}", y=1.0)
