"""The spectra, the floor loads, and the moments round the compass."""

import numpy as np

from withstand.buildings.tunnel import DIRECTIONS, Spectrum
from withstand_analyses.buildings.common.units import prefix
from withstand_analyses.buildings.force_balance.envelope import Envelope
from withstand_analyses.core.figures import BLUE, GREY, RED, SERIES, new_figure, png


def _name(envelope: Envelope, direction: int) -> str:
    name = DIRECTIONS[direction].capitalize()
    if len(envelope.tests) == 1:
        return name
    return f"{name}, at {envelope.tests[envelope.governing[direction]].angle_deg:g}°"


def spectra(envelope: Envelope) -> bytes | None:
    drawn = {
        direction: spectrum
        for direction, angle in enumerate(envelope.governing)
        if isinstance(spectrum := envelope.tests[angle].moments[direction].spectrum, Spectrum)
    }
    if not drawn:
        return None
    from matplotlib.ticker import LogLocator

    reduced = {direction: envelope.tower.reduced_frequency(direction) for direction in drawn}
    marked = {direction: float(spectrum.at(reduced[direction])) for direction, spectrum in drawn.items()}
    values = np.concatenate([spectrum.values for spectrum in drawn.values()])
    lowest = max(values.min() / 1.5, min(marked.values()) / 1000)  # past a filter's cut-off there is nothing to see
    figure = new_figure(7.2, 4.2)
    axes = figure.add_subplot(xscale="log", yscale="log", ylim=(lowest, 1.5 * values.max()))
    for direction, spectrum in drawn.items():
        colour = SERIES[direction]
        dashes = ("-", "--", "-")[direction]  # a square tower's sways coincide
        name = _name(envelope, direction)
        axes.plot(spectrum.reduced_frequency, spectrum.values, dashes, color=colour, label=name)
        axes.plot(reduced[direction], marked[direction], "o", color=colour, markeredgecolor="white", ms=8, zorder=3)
    axes.set(title="Base-moment spectra", xlabel="Reduced frequency, f b / U", ylabel="f S(f) / variance")
    for axis, (low, high) in ((axes.xaxis, axes.get_xlim()), (axes.yaxis, axes.get_ylim())):
        if high < 300 * low:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.legend()
    return png(figure)


def load_profile(envelope: Envelope) -> bytes:
    figure = new_figure(7.2, 4.4)
    elevations = envelope.tower.building.elevations_m
    panels = figure.subplots(1, len(envelope.directions), sharey=True)
    for direction, axes in enumerate(panels):
        moment = envelope.worst(direction)
        loads = envelope.tower.floor_loads(moment, direction)
        peak = loads.mean + moment.side * loads.fluctuation
        size, letter = prefix(np.abs(peak).max())
        axes.plot(loads.mean / size, elevations, ".-", color=BLUE, linewidth=1, markersize=3, label="Mean")
        axes.plot(peak / size, elevations, ".-", color=RED, linewidth=1, markersize=3, label="Peak")
        axes.axvline(0, color=GREY, linewidth=0.8)
        axes.locator_params(axis="x", nbins=4)
        what = f"Torque on a floor ({letter}N·m)" if direction == 2 else f"Force on a floor ({letter}N)"
        axes.set(title=_name(envelope, direction), xlabel=what)
    panels[0].set(ylabel="Height (m)", ylim=(0, 1.03 * envelope.tower.building.height_m))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return png(figure)


def moments_by_angle(envelope: Envelope) -> bytes | None:
    if len(envelope.tests) == 1:
        return None
    figure = new_figure(7.2, 6.0)
    angles = [test.angle_deg for test in envelope.tests]
    panels = figure.subplots(len(envelope.directions), 1, sharex=True)
    for direction, axes in enumerate(panels):
        size, letter = prefix(envelope.worst(direction).peak_n_m)
        mean = np.array([three[direction].mean_n_m for three in envelope.moments]) / size
        swing = np.array([three[direction].fluctuation_n_m for three in envelope.moments]) / size
        axes.fill_between(angles, mean - swing, mean + swing, color=RED, alpha=0.1, linewidth=0)
        axes.plot(angles, mean, ".-", color=BLUE, label="Mean")
        axes.plot(angles, mean + swing, ".-", color=RED, label="Largest and least")
        axes.plot(angles, mean - swing, ".-", color=RED)
        axes.set_ylabel(f"{DIRECTIONS[direction].capitalize()} ({letter}N·m)")
    if angles[-1] - angles[0] >= 135:
        panels[-1].set_xticks(np.arange(np.ceil(angles[0] / 45) * 45, angles[-1] + 1, 45))
    panels[0].set_title("Base moments by wind angle")
    panels[-1].set_xlabel("Wind angle (°)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return png(figure)
