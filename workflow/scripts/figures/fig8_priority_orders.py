"""Fig. 8: the excitable-wave approximation under each priority order."""

import xarray as xr

from dendrowave.jobs.scripts import step
from dendrowave.paper.figures import couplings, main_tree, save_figure
from dendrowave.plots.families import draw_family, label_with_size, legend_entry
from dendrowave.plots.plot import WIDE, Plot, label_axes

# B before C in the top row, and A first, second and last from left to right.
_LAYOUT = ("ABC", "BAC", "BCA", "ACB", "CAB", "CBA")


def draw(plot: Plot, simulation: xr.Dataset, orders: xr.Dataset) -> None:
    simulated, waves = main_tree(simulation["F"]), main_tree(orders["F"])
    panels = plot.panels(2, 3, WIDE, 4.9, sharex=True, sharey=True)
    for axes, order in zip(panels, _LAYOUT, strict=True):
        layers = [(simulated, "simulation", {"markersize": 2.4, "markeredgewidth": 0.5})]
        if order in waves["order"]:
            layers.append((waves.sel(order=order), "ew", {}))
        entries = draw_family(plot, axes, "p_lambda", couplings(simulated, waves), *layers)
        label_axes(axes, "h", "F")
        axes.set_title(order)
        axes.label_outer()
    keys = [
        legend_entry("simulation", label_with_size("simulation", simulated)),
        legend_entry("ew", label_with_size("ew", waves)),
    ]
    plot.figure.legend(handles=entries + keys, loc="outside lower center", ncols=4)


with step(snakemake):
    save_figure(draw, snakemake.input, snakemake.output.png, snakemake.params.style)
