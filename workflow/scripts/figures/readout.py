"""The range and the levels that a readout tells apart, and the noise of the root's count."""

from dendrowave.datasets.storage import open_dataset
from dendrowave.jobs.scripts import step
from dendrowave.model.settings import MODEL
from dendrowave.plots.families import with_errors
from dendrowave.plots.overlay import overlay, point_label, short_name, shown_trees
from dendrowave.plots.plot import NARROW, Plot, Style, render


def draw(plot: Plot) -> None:
    ranges, statistics = map(open_dataset, (snakemake.input.ranges, snakemake.input.statistics))
    x = next((name for name in MODEL if ranges.sizes.get(name, 1) > 1), "window")
    names = shown_trees(plot, ranges, snakemake.params.shown)
    panels = iter(plot.panels(len(names), 3, 3 * NARROW + 2, 0.3 + 2.3 * len(names)))
    for name in names:
        own, noise = ranges.sel(tree=name), statistics.sel(tree=name).isel(window=0)
        for values, y, along, title in (
            (own, "delta", x, ""),
            (own, "levels", x, ""),
            (noise, "fano", "h", f", {point_label({'window': noise['window'].item()})}"),
        ):
            overlay(plot, axes := next(panels), {"simulation": with_errors(values, y)}, along, y)
            axes.set_title(short_name(name) + title)


with step(snakemake):
    render(draw, snakemake.output.png, Style(**snakemake.params.style))
