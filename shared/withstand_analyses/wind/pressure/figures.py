"""The profile of pressure."""

from withstand_analyses.core.figures import new_figure, png
from withstand_analyses.wind.pressure.results import PressureRow


def profile(curve: list[PressureRow], exposure: str) -> bytes:
    figure = new_figure(6, 4.6)
    axes = figure.add_subplot()
    heights = [row["height_m"] for row in curve]
    axes.plot([row["pressure_pa"] for row in curve], heights, label=f"ASCE 7-98, exposure {exposure}")
    axes.plot([row["decree_2522_pa"] for row in curve], heights, "--", label="Thai B.E. 2522")
    axes.set(xlabel="Pressure (Pa)", ylabel="Height (m)", xlim=(0, None), ylim=(0, None), title="Pressure by height")
    axes.legend(loc="best")
    return png(figure)
