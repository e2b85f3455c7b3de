"""The pressures over the height."""

import numpy as np

from withstand.loads.codes.parts import Loads
from withstand_analyses.buildings.code_loads.design import Design
from withstand_analyses.core.figures import BLUE, GREEN, GREY, PURPLE, RED, new_figure, png

_CURVES = {
    "leeward": ("Leeward", GREEN),
    "windward": ("Windward", BLUE),
    "net": ("Net, along the wind", RED),
    "across": ("Equivalent, across the wind", PURPLE),
}


def pressure_profile(design: Design, both: list[Loads]) -> bytes:
    figure = new_figure(7.2, 4.4)
    roof = design.facings[0].building.height_m
    heights = np.linspace(0, roof, 401)
    handles = {}
    panels = figure.subplots(1, 2, sharex=True, sharey=True)
    for axes, facing, loads in zip(panels, design.facings, both, strict=True):
        for name, (label, colour) in _CURVES.items():
            if pressure := getattr(loads.walls, name):
                (handles[label],) = axes.plot(pressure(heights) / 1000, heights, color=colour)
        axes.axvline(0, color=GREY, linewidth=0.8)
        axes.set(title=f"Wind onto the {facing.building.width_m:g} m face", xlabel="Pressure (kPa)")
    panels[0].set(ylabel="Height (m)", ylim=(0, 1.02 * roof))
    figure.legend(handles.values(), handles.keys(), loc="outside lower center", ncols=4)
    return png(figure)
