"""The load spectrum, the magnification and the load profile."""

from typing import TYPE_CHECKING

import numpy as np

from withstand.buildings.oscillator import magnification
from withstand_analyses.buildings.along_wind.solution import Solution
from withstand_analyses.core.figures import BLUE, GREY, RED, new_figure, png

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def _panel(title: str, x_label: str, y_label: str) -> tuple["Figure", "Axes"]:
    figure = new_figure(7.2, 4.0, auto_layout=False)
    axes = figure.add_axes((0.12, 0.13, 0.85, 0.78))
    axes.set_title(title, y=1.0)  # a fixed place saves measuring every label
    axes.set(xlabel=x_label, ylabel=y_label)
    return figure, axes


def load_spectrum(solved: Solution) -> bytes:
    natural = solved.mode.frequency_hz
    damping = solved.mode.damping
    spectrum = solved.spectrum
    known = spectrum.frequency_hz
    near = natural * (1 + damping * np.linspace(-4, 4, 81))
    frequency = np.union1d(np.geomspace(max(known[0], min(1e-3, natural / 100)), 5 * natural, 400), near)
    shares = np.log(known * spectrum.density_n2_hz / spectrum.variance_n2)
    load = np.exp(np.interp(np.log(frequency), np.log(known), shares))
    figure, axes = _panel("Spectrum of the modal load", "Frequency (Hz)", "f S(f) / variance of the load")
    axes.loglog(frequency, load * magnification(frequency, natural, damping) ** 2, color=RED, label="Response")
    axes.loglog(frequency, load, color=BLUE, label="Load")
    axes.axvline(natural, color=GREY, linewidth=1, linestyle=":", label=f"Natural frequency, {natural:.3g} Hz")
    axes.set(xlim=(frequency[0], frequency[-1]))
    axes.set_ylim(bottom=min(load[0], float(np.interp(natural, frequency, load)) / 10))
    axes.minorticks_off()
    axes.legend(loc="lower left")
    return png(figure)


def magnification_curve(solved: Solution) -> bytes:
    natural = solved.mode.frequency_hz
    damping = solved.mode.damping
    frequency = natural * np.union1d(np.linspace(0, 2.5, 251), 1 + damping * np.linspace(-4, 4, 81))
    figure, axes = _panel("Dynamic magnification", "Frequency (Hz)", "Dynamic over static displacement")
    peak = f"{1 / (2 * damping):,.4g} at {natural:.3g} Hz, with {100 * damping:.3g}% damping"
    axes.semilogy(frequency, magnification(frequency, natural, damping), color=BLUE, label=peak)
    axes.set(xlim=(0, frequency[-1]), ylim=(0.1, max(10, 1 / damping)))
    axes.minorticks_off()
    axes.legend(loc="upper right")
    return png(figure)


def load_profile(solved: Solution) -> bytes:
    roof = solved.building.height_m
    heights = solved.building.elevations_m
    mean_kpa, equivalent_kpa = (pressure / 1000 for pressure in solved.pressures_pa())
    marker = "o" if len(heights) < 12 else ""
    figure, axes = _panel("Load over the height", "Net pressure on the face (kPa)", "Height (m)")
    axes.plot(mean_kpa, heights, color=BLUE, marker=marker, label="Mean")
    axes.plot(equivalent_kpa, heights, color=RED, marker=marker, label="Equivalent static")
    axes.set(xlim=(0, 1.1 * equivalent_kpa.max()), ylim=(0, 1.04 * roof))
    axes.legend(loc="lower right")
    return png(figure)
