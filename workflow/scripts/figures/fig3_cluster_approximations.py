"""Fig. 3: the single-site and two-site approximations, and their spurious transitions."""

import xarray as xr
from matplotlib.axes import Axes

from dendrowave.jobs.scripts import step
from dendrowave.paper.figures import couplings, main_tree, save_figure
from dendrowave.plots.families import SOLID, FamilyLayer, draw_family, label_with_size, legend_entry
from dendrowave.plots.plot import METHODS, WIDE, Plot, label_axes, setting


def draw(
    plot: Plot,
    simulation: xr.Dataset,
    layered_1s: xr.Dataset,
    fine_1s: xr.Dataset,
    fine_ew: xr.Dataset,
    collapsed_1s: xr.Dataset,
    infinite_2s: xr.Dataset,
    thresholds: xr.Dataset,
) -> None:
    unstimulated, single_site, phases, two_site = plot.panels(2, 2, WIDE, 5.4)
    for responses in (fine_1s, infinite_2s, fine_ew):
        F, method = main_tree(responses["F"]).sel(h=0), responses.attrs["method"]
        plot.curve(unstimulated, F, method, label=label_with_size(method, F))
    label_axes(unstimulated, "p_lambda", "F")
    unstimulated.set_title(setting("h", 0))
    unstimulated.legend(loc="upper left")

    simulated, layered, collapsed, pairs = (
        main_tree(responses["F"])
        for responses in (simulation, layered_1s, collapsed_1s, infinite_2s)
    )
    values = couplings(simulated, collapsed)
    symbols: FamilyLayer = (simulated, "simulation", {})
    dotted = {"linestyle": METHODS["1s"]["linestyle"], "linewidth": 2}
    thin = SOLID | {"linewidth": 0.8}
    layers = [symbols, (collapsed, "1s", thin), (layered, "1s", dotted)]
    entries = draw_family(plot, single_site, "p_lambda", values, *layers)
    draw_family(plot, two_site, "p_lambda", values, symbols, (pairs, "2s", SOLID))
    symbol = legend_entry("simulation", label_with_size("simulation", simulated))
    lines = [
        legend_entry("1s", label_with_size("1s", layered), **dotted),
        legend_entry("1s", label_with_size("1s", collapsed)),
    ]
    keys = {
        single_site: [symbol, *lines],
        two_site: [symbol, legend_entry("2s", label_with_size("2s", pairs))],
    }
    for axes, handles in keys.items():
        label_axes(axes, "h", "F")
        axes.legend(handles=handles, loc="upper left", borderaxespad=0.1)
    plot.figure.legend(
        handles=entries, loc="outside lower center", ncols=len(entries), title="in (b) and (d)"
    )
    _phase_diagram(plot, phases, thresholds)


def _phase_diagram(plot: Plot, axes: Axes, thresholds: xr.Dataset) -> None:
    lines = thresholds["threshold"].sel(k=2, p_delta=1)
    for G, colour, line in zip(
        lines["G"], plot.colours(lines.sizes["G"]), (":", "--", "-"), strict=True
    ):
        threshold = lines.sel(G=G)
        axes.plot(threshold, threshold["beta"], color=colour, linestyle=line, label=setting("G", G))
        plot.record(axes, threshold, "1s")
    label_axes(axes, "p_lambda", "beta")
    axes.set(xlim=(0, 1), ylim=(0, 1), title="phases of 1S")
    axes.text(0.16, 0.4, "quiescent\n$F$ = 0", ha="center")
    axes.text(0.8, 0.4, "self-sustained\n$F$ > 0", ha="center")
    axes.legend(loc="upper right")


with step(snakemake):
    save_figure(draw, snakemake.input, snakemake.output.png, snakemake.params.style)
