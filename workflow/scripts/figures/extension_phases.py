"""Extension: where lasting spikes keep a tree active, and the dynamic range across that line."""

from itertools import cycle

import xarray as xr

from dendrowave.jobs.scripts import step
from dendrowave.paper.figures import main_tree, save_figure
from dendrowave.plots.families import label_with_size, with_errors
from dendrowave.plots.phases import label_phases
from dendrowave.plots.plot import GREY, MARKERS, WIDE, Plot, label_axes, setting


def draw(plot: Plot, edge: xr.Dataset, thresholds: xr.Dataset, **across: xr.Dataset) -> None:
    phases, spontaneous, ranges = plot.panels(1, 3, WIDE, 3.3)
    for theory in thresholds["theory"].data:
        line = thresholds["p_lambda_c"].sel(theory=theory)
        plot.curve(phases, line, theory, label=label_with_size(theory, line))
    sizes = edge["G"].data
    for G, colour, marker in zip(sizes, plot.colours(len(sizes)), cycle(MARKERS), strict=False):
        line = with_errors(edge, "p_lambda_c").sel(G=G)
        plot.curve(
            phases,
            line,
            "simulation",
            color=colour,
            marker=marker,
            label=label_with_size("simulation", line),
        )
    label_axes(phases, "p_delta", "p_lambda")
    label_phases(phases, edge)

    across = {name: main_tree(dataset) for name, dataset in across.items()}
    where = {name: across["simulation"][name].item() for name in ("G", "p_delta")}
    for method, look in {"simulation": {"color": "black"}, "pair": {}}.items():
        plot.curve(spontaneous, across[method]["F"].sel(h=0), method, **look)
        plot.curve(ranges, with_errors(across[f"{method}_ranges"]), method, **look)
    for axes, name in ((spontaneous, "F"), (ranges, "delta")):
        if all(value in edge[key] for key, value in where.items()):
            axes.axvline(edge["p_lambda_c"].sel(where).item(), color=GREY, linewidth=0.6, zorder=0)
        label_axes(axes, "p_lambda", name)
        axes.set_title(", ".join(setting(*item) for item in where.items()))
    spontaneous.set_ylabel("$F$, share of time active, at $h$ = 0")
    spontaneous.legend(loc="upper left")
    plot.figure.legend(*phases.get_legend_handles_labels(), loc="outside lower center", ncols=4)


with step(snakemake):
    save_figure(draw, snakemake.input, snakemake.output.png, snakemake.params.style)
