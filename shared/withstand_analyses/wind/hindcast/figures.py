"""The hindcast's figures."""

from collections.abc import Sequence

import numpy as np

from withstand.typhoon.hindcast import Series
from withstand.typhoon.scoring import NEAR_KM
from withstand_analyses.core.figures import BLUE, GREY, RED, drawable, new_figure, png
from withstand_analyses.wind.hindcast.messages import called
from withstand_analyses.wind.hindcast.results import LevelRow, ScoreRow, StormRow

_MOST_NAMED = 5
_MOST_LEVELS = 4
_BACKING = {"boxstyle": "square,pad=0.05", "fc": "white", "ec": "none", "alpha": 0.8}


def peaks(storms: Sequence[StormRow], levels: Sequence[LevelRow], quantity: str) -> bytes:
    from matplotlib.ticker import MaxNLocator

    figure = new_figure()
    axes = figure.add_subplot()
    years, speeds = np.array([[storm["year"], storm["peak_m_s"]] for storm in storms]).T
    known = [(row["speed_m_s"], row["return_period"]) for row in levels if row["speed_m_s"]]
    known = sorted(known, key=lambda level: level[0])[-_MOST_LEVELS:]
    top = 1.14 * max(1, speeds.max(), *(speed for speed, _ in known))
    margin = max(0.06 * np.ptp(years), 1)
    axes.plot(years, speeds, "o", ms=4, alpha=0.65, mew=0, color=BLUE)
    named: list[int] = []
    for at, storm in enumerate(storms[:_MOST_NAMED]):
        if all(abs(years[at] - years[o]) > 3 * margin or abs(speeds[at] - speeds[o]) > 0.06 * top for o in named):
            named.append(at)
            text = drawable(called(storm), str(storm["year"]))[:40]
            side = "center"
            if years[at] < years.min() + margin:
                side = "left"
            elif years[at] > years.max() - margin:
                side = "right"
            axes.annotate(
                text, (years[at], speeds[at]), (0, 5), textcoords="offset points", ha=side, size=8, bbox=_BACKING
            )
    last = -np.inf
    for speed, period in known:
        if speed - last > 0.03 * top:
            last = speed
            axes.axhline(last, color=RED, lw=0.8, ls=(0, (4, 3)), zorder=1)
            text = f" {period:,g} years"
            axes.text(1, last, text, transform=axes.get_yaxis_transform(), va="center", color=RED, size=8)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.ticklabel_format(useOffset=False)
    axes.set(xlim=(years.min() - margin, years.max() + margin), ylim=(0, top), xlabel="Year", ylabel="Peak speed (m/s)")
    axes.set_title(quantity, size=9.5, weight="normal", color=GREY)
    figure.suptitle("Each storm's peak at the site", weight="bold")
    return png(figure)


def comparison(storms: Sequence[StormRow], overall: ScoreRow, quantity: str) -> bytes:
    figure = new_figure(6.2, 6.2)
    axes = figure.add_subplot(aspect="equal")
    x, y, km = np.array([[storm["measured_m_s"], storm["modelled_m_s"], storm["closest_km"]] for storm in storms]).T
    top = 1.12 * max(1, x.max(), y.max())
    axes.plot([0, top], [0, top], color=GREY, lw=1)
    for kept, words, colour in ((km > NEAR_KM, "Beyond", BLUE), (km <= NEAR_KM, "Within", RED)):
        if kept.any():
            axes.plot(x[kept], y[kept], "o", ms=5, alpha=0.7, mew=0, color=colour, label=f"{words} {NEAR_KM:g} km")
    named: list[int] = []
    for at in np.argsort(-np.maximum(x, y))[:_MOST_NAMED].tolist():
        if all(abs(x[at] - x[o]) > 0.25 * top or abs(y[at] - y[o]) > 0.04 * top for o in named):
            named.append(at)
            text = drawable(called(storms[at]), str(storms[at]["year"]))[:40]
            axes.annotate(text, (x[at], y[at]), (0, 5), textcoords="offset points", ha="center", size=8, bbox=_BACKING)
    axes.set(xlim=(0, top), ylim=(0, top), xlabel="Measured peak (m/s)", ylabel="Modelled peak (m/s)")
    axes.set_title(quantity, size=9.5, weight="normal", color=GREY)
    axes.legend(
        loc="lower right", title=f"Bias {overall['bias_m_s']:+.1f} m/s\nRMS error {overall['rmse_m_s']:.1f} m/s"
    )
    figure.suptitle("The model against the station, storm by storm", weight="bold")
    return png(figure)


def history(series: Series, storm: StormRow, quantity: str) -> bytes:
    figure = new_figure()
    speed, direction = figure.subplots(2, sharex=True, height_ratios=[2, 1])
    hours = series.hours - series.hours[np.argmax(series.speed_m_s)]
    # A storm may leave the circle and come back.
    gaps = np.flatnonzero(np.diff(hours) > 1.5 * np.diff(hours).min(initial=np.inf)) + 1
    speed.plot(np.insert(hours, gaps, np.nan), np.insert(series.speed_m_s, gaps, np.nan), "o-", markevery=[0], ms=2)
    speed.set(ylabel="Speed (m/s)", ylim=(0, None))
    speed.set_title(quantity, size=9.5, weight="normal", color=GREY)
    direction.plot(hours, series.direction_deg, ".", ms=2.5, color=RED)
    direction.set_yticks([0, 90, 180, 270, 360], ["N", "E", "S", "W", "N"])
    peak = storm["time_utc"][:16].replace("T", " ")
    direction.set(ylim=(-10, 370), ylabel="Wind from", xlabel=f"Hours from the peak, at {peak} UTC")
    name = drawable(called(storm), f"the storm of {storm['year']}")[:50]
    figure.suptitle(f"Wind at the site during {name}", weight="bold")
    return png(figure)
