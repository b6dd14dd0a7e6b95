"""Plot the distribution of the avalanches' sizes for each tree, and tabulate their means."""

import warnings
from collections.abc import Iterator

import xarray as xr

from dendrowave.datasets.storage import open_dataset
from dendrowave.jobs.scripts import step
from dendrowave.plots.overlay import overlay, short_name, shown_trees
from dendrowave.plots.plot import NARROW, Plot, Style, render
from dendrowave.plots.spikes import avalanche_means, size_law

BOUND = "mean_of_all_at_least"  # the last column of the CSV


def means_with_bounds(runs: xr.Dataset) -> Iterator[xr.DataArray]:
    """The means over the avalanches that ended, each with a lower bound on the mean over all.

    For the bound, an unfinished avalanche counts with the spikes and steps that it had by the end.
    """
    so_far = {
        "mean_spike_count": runs["spike_count"],
        "mean_lifetime": runs["lifetime"].clip(max=runs["steps"].item()),
    }
    for mean in avalanche_means(runs):
        values = so_far.get(str(mean.name))
        yield mean if values is None else mean.assign_coords({BOUND: values.mean("realization")})


def warn_if_means_are_too_small(runs: xr.Dataset) -> None:
    """Warn if leaving out the unfinished avalanches lowers a mean by more than its error."""
    sizes = next(mean for mean in means_with_bounds(runs) if mean.name == "mean_spike_count")
    shortfall = (sizes[BOUND] - sizes).where(sizes[BOUND] - sizes > sizes["error"].fillna(0))
    if shortfall.notnull().any():
        worst = sizes.isel(shortfall.argmax(...))
        warnings.warn(
            "the plot, and the means in avalanches.csv, leave out the avalanches that had not "
            f"ended. So on {worst['tree'].item()} a mean size is given as {worst.item():,.1f} "
            f"spikes, where the mean of all is at least {worst[BOUND].item():,.1f}. The column "
            f"{BOUND} has these bounds",
            stacklevel=1,
        )


def draw(plot: Plot) -> None:
    runs = open_dataset(snakemake.input.avalanches)
    names = shown_trees(plot, runs, snakemake.params.shown)
    panels = plot.panels(len(names), 1, NARROW + 2, 0.3 + 2.4 * len(names))
    for name, axes in zip(names, panels, strict=True):
        overlay(plot, axes, {"simulation": size_law(runs.sel(tree=name))}, "size", "chance")
        axes.set_title(f"{short_name(name)}, from site: {runs['start'].item()}")
    trees = (runs.sel(tree=name) for name in runs["tree"].data)
    plot.record_instead(y for tree in trees for y in (*means_with_bounds(tree), size_law(tree)))
    plot.last_columns = [BOUND]
    warn_if_means_are_too_small(runs)


with step(snakemake):
    render(draw, snakemake.output.png, Style(**snakemake.params.style))
