"""The curves of the most fragile bridge, and of the inventory."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from withstand.bridges.damage import Damage
from withstand.bridges.inventory import Bridge
from withstand_analyses.bridges.common.stock import Stock
from withstand_analyses.bridges.fragility.cases import shaken
from withstand_analyses.bridges.fragility.inputs import Request
from withstand_analyses.core.figures import AMBER, BLUE, GREY, INK, PURPLE, RED, SERIES, drawable, new_figure, png

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_DRAWN = 2000
_STATE_COLOURS = {"Slight or worse": BLUE, "Moderate or worse": AMBER, "Extensive or worse": RED, "Complete": PURPLE}
_INTENSITY_LABELS = {"teles": "PGA (g)", "hazus": "Sa(1.0) (g)"}
_LEAST_TOP_G = {"teles": 1.0, "hazus": 2.0}


def curves_figure(request: Request, stock: Stock, order: Sequence[int]) -> bytes:
    """`order` ranks the bridges from the most fragile."""
    top_g = max(*request.intensities_g, _LEAST_TOP_G[stock.model])
    levels_g = np.linspace(0, top_g, 121).tolist()
    worst = stock.bridges[order[0]]
    name = drawable(f"{worst['id'][:26]} ({worst['class'][:12]})", "the bridge ranked first")
    if len(order) == 1:
        figure = new_figure(6.4, 4.9)
        panels = [figure.subplots()]
        panels[0].set_title(f"Fragility of {name}")
    else:
        figure = new_figure(9.2, 4.9)
        panels = list(figure.subplots(1, 2))
        panels[0].set_title(f"Most fragile: {name}")
        panels[1].set_title(f"Traffic interrupted: {len(order):,} bridges")
        ranks = np.linspace(0, len(order) - 1, min(len(order), _MOST_DRAWN)).astype(int)
        bridges = [stock.bridges[order[rank]] for rank in ranks]
        _, damage = shaken(request, stock, bridges, levels_g)
        _draw_inventory(panels[1], levels_g, bridges, damage.interruption)
    _, damage = shaken(request, stock, [worst], levels_g)
    _draw_bridge(panels[0], levels_g, damage)
    for panel in panels:
        panel.set(xlabel=_INTENSITY_LABELS[stock.model], ylabel="Probability", xlim=(0, top_g), ylim=(0, 1.01))
        panel.legend(loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=2)
    return png(figure)


def _draw_bridge(axes: "Axes", levels_g: Sequence[float], damage: Damage) -> None:
    for (state, colour), curve in zip(_STATE_COLOURS.items(), damage.exceedance, strict=True):
        axes.plot(levels_g, curve, color=colour, label=state)
    axes.plot(levels_g, damage.interruption, color=INK, linestyle="--", label="Traffic interrupted")


def _draw_inventory(
    axes: "Axes", levels_g: Sequence[float], bridges: Sequence[Bridge], interruption: np.ndarray
) -> None:
    """A line for each bridge, or a band if there are more bridges than colours."""
    if len(bridges) <= len(SERIES):
        for rank, (bridge, curve) in enumerate(zip(bridges, interruption.T, strict=True), 1):
            axes.plot(levels_g, curve, label=f"{rank}. {drawable(bridge['id'][:26], 'by rank')}")
        return
    low, middle, high = np.percentile(interruption, [10, 50, 90], axis=1)
    axes.fill_between(levels_g, low, high, color=BLUE, alpha=0.2, linewidth=0, label="Middle 80% of bridges")
    axes.plot(levels_g, middle, color=BLUE, label="Median bridge")
    axes.plot(levels_g, interruption[:, 0], color=GREY, linestyle="--", label="Most fragile")
