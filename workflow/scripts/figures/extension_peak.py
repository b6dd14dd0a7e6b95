"""Extension: the dynamic range near full coupling, where that of a large tree peaks."""

import xarray as xr

from dendrowave.datasets.lookup import shared_values
from dendrowave.jobs.scripts import step
from dendrowave.paper.figures import save_figure
from dendrowave.plots.families import with_errors
from dendrowave.plots.plot import WIDE, Plot, label_axes, setting


def draw(
    plot: Plot, coarse: xr.Dataset, simulation: xr.Dataset, ew: xr.Dataset, pair_cause: xr.Dataset
) -> None:
    sizes, weakest = shared_values("G", pair_cause["delta"]), pair_cause["p_lambda"].min()
    ew = ew.isel(beta=-1)
    panels = plot.panels(1, len(sizes), min(WIDE, 1 + 2.4 * len(sizes)), 2.9)
    for G, axes in zip(sizes, panels, strict=True):
        # A tree too large to simulate on the fine grid still has the points of Fig. 7.
        for ranges in (simulation if G in simulation["G"] else coarse, ew, pair_cause):
            if G in ranges["G"]:
                near_one = ranges.sel(G=G, p_lambda=ranges["p_lambda"] >= weakest)
                plot.curve(axes, with_errors(near_one), ranges.attrs["method"])
        label_axes(axes, "p_lambda", "delta")
        axes.set_title(setting("G", G))
    plot.figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)


with step(snakemake):
    save_figure(draw, snakemake.input, snakemake.output.png, snakemake.params.style)
