"""For each tree, a raster at the last point of the sweep, and the mean rate at several."""

from dendrowave.datasets.storage import open_dataset
from dendrowave.jobs.scripts import step
from dendrowave.plots.overlay import overlay, point_label, short_name, shown_trees
from dendrowave.plots.plot import WIDE, Plot, Style, render
from dendrowave.plots.spikes import draw_raster, mean_rate, tabulated_rate


def draw(plot: Plot) -> None:
    spikes = open_dataset(snakemake.input.runs)["spikes"]
    swept = [str(dim) for dim in spikes.dims if dim not in ("tree", "realization", "step")]
    last = {name: spikes[name][-1].item() for name in swept}
    names = shown_trees(plot, spikes, snakemake.params.shown)
    panels = plot.panels(len(names), 2, WIDE + 3, 0.3 + 2.6 * len(names))
    for name, left, right in zip(names, panels[::2], panels[1::2], strict=True):
        own = spikes.sel(tree=name)
        draw_raster(plot, left, own.sel(last))
        left.set_title(f"{point_label(last)}\n{short_name(name)}")
        overlay(plot, right, {"": mean_rate(own)}, "step", "spike_rate")
        right.set_title(short_name(name))
    plot.record_instead(tabulated_rate(spikes.sel(tree=name)) for name in spikes["tree"].data)


with step(snakemake):
    render(draw, snakemake.output.png, Style(**snakemake.params.style))
