"""Extension: spikes that last (p_delta < 1), with which the automaton can sustain activity."""

import numpy as np

from dendrowave.paper.results import Results, shared_values
from dendrowave.plots.families import main_tree, nearest
from dendrowave.plots.plot import METHODS, WIDE, Plot, label_axes, setting

_EXPERIMENTS = {
    "simulation": "lasting",
    "1s": "lasting",
    "2s": "lasting_infinite",
    "pair": "lasting",
}


def draw(plot: Plot, results: Results) -> None:
    panels = plot.panels(1, 3, WIDE, 2.9, sharey=True)
    curves = {method: main_tree(results.F(name, method)) for method, name in _EXPERIMENTS.items()}
    simulated = curves["simulation"]
    weakest = simulated["h"][simulated["h"] > 0].min().item()
    available = shared_values("p_lambda", simulated)
    cuts = [("h", weakest), *(("p_lambda", nearest(available, wanted)) for wanted in (0.4, 0.7))]
    for axes, (name, value) in zip(panels, cuts, strict=True):
        for method, F in curves.items():
            if np.isin(value, F[name]):
                plot.curve(
                    axes,
                    F.sel({name: value}),
                    method,
                    label=f"{METHODS[method]['label']}, {setting('G', F['G'])}",
                )
        label_axes(axes, "p_lambda" if name == "h" else "h", "F")
        axes.set_title(setting(name, value) + (" kHz" if name == "h" else ""))
        axes.label_outer()
    title = setting("p_delta", simulated["p_delta"])
    plot.figure.legend(
        *panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, title=title
    )
