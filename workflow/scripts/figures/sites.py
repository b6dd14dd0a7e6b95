"""For each tree, plot the recorded sites in time, at the first and the last point of the sweep."""

from dendrowave.datasets.curves import mean_and_error
from dendrowave.datasets.lookup import one_tree
from dendrowave.datasets.storage import open_dataset
from dendrowave.jobs.scripts import step
from dendrowave.plots.overlay import point_label, short_name, shown_trees
from dendrowave.plots.plot import NARROW, Plot, Style, render
from dendrowave.plots.spikes import draw_sites


def draw(plot: Plot) -> None:
    spikes = open_dataset(snakemake.input.runs)["site_spikes"]
    others = ("tree", "realization", "step", "site")
    swept = [str(dim) for dim in spikes.dims if dim not in others]
    first, last = ({dim: spikes[dim][end].item() for dim in swept} for end in (0, -1))
    points = [first] if first == last else [first, last]
    names = shown_trees(plot, spikes, snakemake.params.shown)
    width, height = len(points) * (NARROW + 1.6), 0.3 + 2.6 * len(names)
    panels = iter(plot.panels(len(names), len(points), width, height))
    for name in names:
        for point in points:
            axes, drawn = next(panels), one_tree(spikes.sel(point), name)
            draw_sites(plot, axes, drawn)
            axes.set_title(f"{point_label(point)}\n{short_name(name)}")
            rate, error = mean_and_error(drawn)
            plot.record(axes, rate.rename("spike_rate"), "simulation", error)


with step(snakemake):
    render(draw, snakemake.output.png, Style(**snakemake.params.style))
