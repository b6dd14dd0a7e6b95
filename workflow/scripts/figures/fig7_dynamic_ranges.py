"""Fig. 7: the dynamic range against the coupling, by size and by beta."""

import numpy as np
import xarray as xr

from dendrowave.datasets.lookup import shared_values
from dendrowave.paper.figures import main_tree, save_figure
from dendrowave.plots.families import Layer, family, key, sized, with_errors
from dendrowave.plots.plot import NARROW, Plot, label_axes, setting
from dendrowave.support.scripts import step


def draw(
    plot: Plot,
    sizes_simulation: xr.Dataset,
    sizes_ew: xr.Dataset,
    fine_1s: xr.Dataset,
    infinite_2s: xr.Dataset,
    beta_simulation: xr.Dataset,
    beta_ew: xr.Dataset,
) -> None:
    (axes,) = plot.panels(1, 1, 1.6 * NARROW, 4.3)
    axes.set_label("main")
    simulated, waves = with_errors(sizes_simulation), sizes_ew["delta"]
    layers: tuple[Layer, Layer] = (
        (simulated, "simulation", {}),
        (waves, "ew", {"color": "black", "linewidth": 0.8}),
    )
    entries = family(plot, axes, "G", shared_values("G", waves), *layers)
    for entry in entries:
        entry.set_linestyle("none")
    entries.append(key("ew", color="black", linewidth=0.8))
    for ranges in (fine_1s, infinite_2s):
        delta, method = main_tree(ranges["delta"]), ranges.attrs["method"]
        plot.curve(axes, delta, method, label=sized(method, delta))
        entries.append(axes.lines[-1])
    label_axes(axes, "p_lambda", "delta")
    # The inset needs the upper left, whatever the sizes.
    axes.set_ylim(10, max(78, np.nan_to_num(waves.max().item()) + 4))
    plot.figure.legend(
        handles=entries, loc="outside lower center", ncols=4, title="symbols: simulation"
    )

    inset = axes.inset_axes((0.1, 0.55, 0.42, 0.41))
    inset.set_label("inset")
    simulated = with_errors(main_tree(beta_simulation))
    waves = main_tree(beta_ew)["delta"]
    layers = ((simulated, "simulation", {"markersize": 2.5}), (waves, "ew", {"linewidth": 0.8}))
    inset.legend(
        handles=family(plot, inset, "beta", shared_values("beta", waves), *layers), loc="upper left"
    )
    label_axes(inset, "p_lambda", "delta")
    inset.text(0.97, 0.05, setting("G", waves["G"]), transform=inset.transAxes, ha="right")


with step(snakemake):
    save_figure(draw, snakemake.input, snakemake.output.png, snakemake.params.style)
