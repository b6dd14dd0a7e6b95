"""Plot the range and the levels that a readout tells apart, and the noise of the root's count."""

import xarray as xr

from dendrowave.datasets.storage import open_dataset
from dendrowave.jobs.scripts import step
from dendrowave.model.settings import MODEL
from dendrowave.planning.conditions import tree_labels
from dendrowave.plots.cohort_readout import draw_cohort_readout
from dendrowave.plots.families import with_errors
from dendrowave.plots.overlay import overlay, point_label, short_name, shown_trees
from dendrowave.plots.plot import NARROW, Plot, Style, render


def draw(plot: Plot) -> None:
    ranges, statistics = map(open_dataset, (snakemake.input.ranges, snakemake.input.statistics))
    x = next((name for name in MODEL if ranges.sizes.get(name, 1) > 1), "window")
    if not snakemake.params.layout["is_cohort_readout"]:
        draw_tree_by_tree(plot, ranges, statistics, x)
        return
    labels = tree_labels(snakemake.input.trees)
    draw_cohort_readout(plot, ranges.assign_coords(labels), statistics.assign_coords(labels))
    # The CSV has every tree's numbers, with the columns in the same order as in the other layout.
    for dataset, name in ((ranges, "delta"), (ranges, "levels"), (statistics, "fano")):
        plot.record(None, dataset[name], "simulation", dataset.get(f"{name}_error"))
    first = plot.tables[0]
    plot.tables[0] = first[list(dict.fromkeys([x, *ranges.coords, *first.columns]))]


def draw_tree_by_tree(plot: Plot, ranges: xr.Dataset, statistics: xr.Dataset, x: str) -> None:
    """A row for each of a few trees. The Fano factor is that of the first window."""
    names = shown_trees(plot, ranges, snakemake.params.shown)
    panels = iter(plot.panels(len(names), 3, 3 * NARROW + 2, 0.3 + 2.3 * len(names)))
    for name in names:
        tree_ranges, noise = ranges.sel(tree=name), statistics.sel(tree=name).isel(window=0)
        window = point_label({"window": noise["window"].item()})
        for values, along, y, title in (
            (with_errors(tree_ranges, "delta"), x, "readout_delta", ""),
            (with_errors(tree_ranges, "levels"), x, "levels", ""),
            (with_errors(noise, "fano"), "h", "fano", f", {window}"),
        ):
            overlay(plot, axes := next(panels), {"simulation": values}, along, y)
            axes.set_title(short_name(name) + title)


with step(snakemake):
    render(draw, snakemake.output.png, Style(**snakemake.params.style))
