"""Fig. 8: the excitable-wave approximation under each priority order."""

from dendrowave.paper.results import Results
from dendrowave.plots.families import couplings, family, key, main_tree
from dendrowave.plots.plot import WIDE, Plot, label_axes, setting

# B before C in the top row, and A first, second and last from left to right.
_LAYOUT = ("ABC", "BAC", "BCA", "ACB", "CAB", "CBA")


def draw(plot: Plot, results: Results) -> None:
    simulated, waves = (
        main_tree(results.F("sizes", "simulation")),
        main_tree(results.F("orders", "ew")),
    )
    panels = plot.panels(2, 3, WIDE, 4.9, sharex=True, sharey=True)
    for axes, order in zip(panels, _LAYOUT, strict=True):
        layers = [(simulated, "simulation", {"markersize": 2.4, "markeredgewidth": 0.5})]
        if order in waves["order"]:
            layers.append((waves.sel(order=order), "ew", {}))
        entries = family(plot, axes, "p_lambda", couplings(simulated, waves), *layers)
        label_axes(axes, "h", "F")
        axes.set_title(order)
        axes.label_outer()
    keys = [
        key("simulation", f"simulation, {setting('G', simulated['G'])}"),
        key("ew", f"EW, {setting('G', waves['G'])}"),
    ]
    plot.figure.legend(handles=entries + keys, loc="outside lower center", ncols=4)
