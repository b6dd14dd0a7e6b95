"""Extension: spikes that last (p_delta < 1), with which the automaton can sustain activity."""

import numpy as np
import xarray as xr

from dendrowave.datasets.lookup import nearest, shared_values
from dendrowave.jobs.scripts import step
from dendrowave.paper.figures import main_tree, save_figure
from dendrowave.plots.families import label_with_size
from dendrowave.plots.plot import WIDE, Plot, label_axes, setting


def draw(plot: Plot, **responses: xr.Dataset) -> None:
    panels = plot.panels(1, 3, WIDE, 2.9, sharey=True)
    curves = {data.attrs["method"]: main_tree(data["F"]) for data in responses.values()}
    simulated = curves["simulation"]
    weakest = simulated["h"][simulated["h"] > 0].min().item()
    available = shared_values("p_lambda", simulated)
    cuts = [("h", weakest), *(("p_lambda", nearest(available, wanted)) for wanted in (0.4, 0.7))]
    for axes, (name, value) in zip(panels, cuts, strict=True):
        for method, F in curves.items():
            if np.isin(value, F[name]):
                plot.curve(axes, F.sel({name: value}), method, label=label_with_size(method, F))
        label_axes(axes, "p_lambda" if name == "h" else "h", "F")
        axes.set_title(setting(name, value) + (" kHz" if name == "h" else ""))
        axes.label_outer()
    title = setting("p_delta", simulated["p_delta"])
    plot.figure.legend(
        *panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, title=title
    )


with step(snakemake):
    save_figure(draw, snakemake.input, snakemake.output.png, snakemake.params.style)
