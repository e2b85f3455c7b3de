"""The curves of the most fragile bridge, and of the inventory."""

from collections.abc import Sequence

import numpy as np

from withstand.bridges.fragility import STATES
from withstand_analyses.bridges.common.stock import Stock
from withstand_analyses.bridges.fragility.cases import shaken
from withstand_analyses.core.analysis import Inputs
from withstand_analyses.core.figures import AMBER, BLUE, GREY, INK, PURPLE, RED, SERIES, drawable, new_figure, png

_MOST_DRAWN = 2000


def curves_figure(stock: Stock, order: Sequence[int], inputs: Inputs) -> bytes:
    """`order` ranks the bridges from the most fragile."""
    worst, top_g = stock.bridges[order[0]], max(*inputs["intensities_g"], 1.0 if stock.model == "teles" else 2.0)
    levels = np.linspace(0, top_g, 121).tolist()
    figure = new_figure(9.2 if len(order) > 1 else 6.4, 4.9)
    panels = figure.subplots(1, min(len(order), 2), squeeze=False)[0]
    damage = shaken(stock, [worst], levels, inputs)[1]
    for state, colour, curve in zip(STATES[1:], (BLUE, AMBER, RED, PURPLE), damage.exceedance, strict=True):
        panels[0].plot(levels, curve, color=colour, label=state.capitalize() + " or worse" * (state != "complete"))
    panels[0].plot(levels, damage.interruption, color=INK, linestyle="--", label="Traffic interrupted")
    title = drawable(f"{worst['id'][:26]} ({worst['class'][:12]})", "the bridge ranked first")
    panels[0].set(title=f"{'Most fragile: ' if len(order) > 1 else 'Fragility of '}{title}", ylabel="Probability")
    if len(order) > len(SERIES):
        sample = np.array(order)[np.linspace(0, len(order) - 1, min(len(order), _MOST_DRAWN)).astype(int)]
        closed = shaken(stock, [stock.bridges[index] for index in sample], levels, inputs)[1].interruption
        low, middle, high = np.percentile(closed, [10, 50, 90], axis=1)
        panels[1].fill_between(levels, low, high, color=BLUE, alpha=0.2, linewidth=0, label="Middle 80% of bridges")
        panels[1].plot(levels, middle, color=BLUE, label="Median bridge")
        panels[1].plot(levels, closed[:, 0], color=GREY, linestyle="--", label="Most fragile")
    elif len(order) > 1:
        bridges = [stock.bridges[index] for index in order]
        for rank, curve in enumerate(shaken(stock, bridges, levels, inputs)[1].interruption.T, 1):
            panels[1].plot(levels, curve, label=f"{rank}. {drawable(bridges[rank - 1]['id'][:26], 'by rank')}")
    if len(order) > 1:
        panels[1].set(title=f"Traffic interrupted: {len(order):,} bridges", ylabel="Probability")
    for panel in panels:
        panel.set(xlabel="PGA (g)" if stock.model == "teles" else "Sa(1.0) (g)", xlim=(0, top_g), ylim=(0, 1.01))
        panel.legend(loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=2)
    return png(figure)
