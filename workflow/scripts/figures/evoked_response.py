"""For each tree, plot each measure of the evoked response against a swept setting."""

from dendrowave.datasets.storage import open_dataset
from dendrowave.jobs.scripts import step
from dendrowave.plots.measures import draw_evoked
from dendrowave.plots.overlay import short_name, shown_trees
from dendrowave.plots.plot import NARROW, Plot, Style, render

MEASURES = ("spike_count", "chance", "latency", "rise_time")


def draw(plot: Plot) -> None:
    evoked = open_dataset(snakemake.input.evoked)
    names = shown_trees(plot, evoked, snakemake.params.shown)
    # A brief response has no rise time, and a silent root has no latency.
    measures = [name for name in MEASURES if evoked[name].sel(tree=names).notnull().any()]
    width, height = len(measures) * (NARROW + 0.5), 0.3 + 2.3 * len(names)
    panels = iter(plot.panels(len(names), len(measures), width, height))
    for name in names:
        for measure in measures:
            axes = next(panels)
            draw_evoked(plot, axes, evoked.sel(tree=name), measure)
            axes.set_title(short_name(name))
    plot.tables.clear()  # the rule `evoked_response` writes the CSV


with step(snakemake):
    render(draw, snakemake.output.png, Style(**snakemake.params.style))
