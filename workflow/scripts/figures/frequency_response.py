"""For each tree, plot the gain and the lag against frequency, with their weak limits."""

from dendrowave.datasets.storage import open_dataset
from dendrowave.jobs.scripts import step
from dendrowave.plots.measures import draw_frequency
from dendrowave.plots.overlay import point_label, short_name, shown_trees
from dendrowave.plots.plot import WIDE, Plot, Style, render


def draw(plot: Plot) -> None:
    response = open_dataset(snakemake.input.response)
    names = shown_trees(plot, response, snakemake.params.shown)
    simulated = [h for h in response["h"].data.ravel().tolist() if h > 0]
    # Of several stimuli, the legend names each.
    stimulus = f"simulated at {point_label({'h': simulated[0]})}\n" if len(simulated) == 1 else ""
    panels = iter(plot.panels(len(names), 2, WIDE + 3, 0.3 + 2.4 * len(names)))
    for name in names:
        for measure in ("gain", "lag"):
            axes = next(panels)
            draw_frequency(plot, axes, response.sel(tree=name), measure)
            axes.set_title(stimulus + short_name(name))
    plot.tables.clear()  # the rule `frequency_table` writes the CSV


with step(snakemake):
    render(draw, snakemake.output.png, Style(**snakemake.params.style))
