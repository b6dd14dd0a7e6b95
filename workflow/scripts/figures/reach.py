"""Plot, for each tree, how many sites of each generation an avalanche reaches on average."""

import xarray as xr

from dendrowave.datasets.curves import mean_and_error
from dendrowave.datasets.lookup import one_tree
from dendrowave.datasets.storage import open_dataset
from dendrowave.jobs.scripts import step
from dendrowave.plots.overlay import overlay, short_name, shown_trees
from dendrowave.plots.plot import NARROW, Plot, Style, render


def mean_reached(reached: xr.DataArray, tree: str) -> xr.DataArray:
    mean, error = mean_and_error(one_tree(reached, tree))
    return mean.assign_coords(error=error.variable).rename("mean_reached")


def draw(plot: Plot) -> None:
    reached = open_dataset(snakemake.input.avalanches)["reached"]
    names = shown_trees(plot, reached, snakemake.params.shown)
    panels = plot.panels(len(names), 1, NARROW + 2, 0.3 + 2.4 * len(names))
    for name, axes in zip(names, panels, strict=True):
        means = mean_reached(reached, name)
        positive = means.where(means > 0)  # a log axis has no place for 0
        overlay(plot, axes, {"simulation": positive}, "generation", "sites reached")
        # The limit is set by hand, since the error bar of a single avalanche reaches down to 0.
        axes.set(yscale="log", ylim=(positive.min().item() / 3, positive.max().item() * 3))
        axes.set_title(f"{short_name(name)}, from site: {reached['start'].item()}")
    plot.record_instead(mean_reached(reached, name) for name in reached["tree"].data)


with step(snakemake):
    render(draw, snakemake.output.png, Style(**snakemake.params.style))
