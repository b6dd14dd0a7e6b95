"""For each tree, the law of the avalanches' sizes."""

from dendrowave.datasets.storage import open_dataset
from dendrowave.jobs.scripts import step
from dendrowave.plots.overlay import overlay, short_name, shown_trees
from dendrowave.plots.plot import NARROW, Plot, Style, render
from dendrowave.plots.spikes import avalanche_means, size_law


def draw(plot: Plot) -> None:
    falls = open_dataset(snakemake.input.falls)
    names = shown_trees(plot, falls, snakemake.params.shown)
    panels = plot.panels(len(names), 1, NARROW + 2, 0.3 + 2.4 * len(names))
    for name, axes in zip(names, panels, strict=True):
        overlay(plot, axes, {"simulation": size_law(falls.sel(tree=name))}, "size", "chance")
        axes.set_title(f"{short_name(name)}, from site: {falls['start'].item()}")
    trees = (falls.sel(tree=name) for name in falls["tree"].data)
    plot.record_instead(y for own in trees for y in (*avalanche_means(own), size_law(own)))


with step(snakemake):
    render(draw, snakemake.output.png, Style(**snakemake.params.style))
