"""Fig. 3: the single-site and two-site approximations, and their spurious transitions."""

from matplotlib.axes import Axes

from dendrowave.paper import design as paper
from dendrowave.paper.results import Results
from dendrowave.plots.families import SOLID, Layer, couplings, family, key, main_tree
from dendrowave.plots.plot import METHODS, WIDE, Plot, label_axes, setting


def draw(plot: Plot, results: Results) -> None:
    unstimulated, single_site, phases, two_site = plot.panels(2, 2, WIDE, 5.4)
    for experiment, method in (("coupling", "1s"), ("infinite", "2s"), ("coupling", "ew")):
        F = main_tree(results.F(experiment, method)).sel(h=0)
        plot.curve(
            unstimulated, F, method, label=f"{METHODS[method]['label']}, {setting('G', F['G'])}"
        )
    label_axes(unstimulated, "p_lambda", "F")
    unstimulated.set_title(setting("h", 0))
    unstimulated.legend(loc="upper left")

    simulated, layered = (main_tree(results.F("sizes", method)) for method in ("simulation", "1s"))
    collapsed, pairs = (main_tree(results.F("infinite", method)) for method in ("1s", "2s"))
    values = couplings(simulated, collapsed)
    symbols: Layer = (simulated, "simulation", {})
    dotted = {"linestyle": METHODS["1s"]["linestyle"], "linewidth": 2}
    thin = SOLID | {"linewidth": 0.8}
    entries = family(
        plot,
        single_site,
        "p_lambda",
        values,
        symbols,
        (collapsed, "1s", thin),
        (layered, "1s", dotted),
    )
    family(plot, two_site, "p_lambda", values, symbols, (pairs, "2s", SOLID))
    finite, infinite = setting("G", simulated["G"]), setting("G", collapsed["G"])
    simulation = key("simulation", f"simulation, {finite}")
    keys = {
        single_site: [
            simulation,
            key("1s", f"1S, {finite}", **dotted),
            key("1s", f"1S, {infinite}"),
        ],
        two_site: [simulation, key("2s", f"2S, {infinite}")],
    }
    for axes, handles in keys.items():
        label_axes(axes, "h", "F")
        axes.legend(handles=handles, loc="upper left", borderaxespad=0.1)
    plot.figure.legend(
        handles=entries, loc="outside lower center", ncols=len(entries), title="in (b) and (d)"
    )
    _phase_diagram(plot, phases, results)


def _phase_diagram(plot: Plot, axes: Axes, results: Results) -> None:
    lines = results.datasets[paper.THRESHOLDS]["threshold"].sel(k=2, p_delta=1)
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
