"""Fig. 7: the dynamic range against the coupling, by size and by beta."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from dendrowave.datasets.lookup import shared_values
from dendrowave.paper.figures import main_tree, save_figure
from dendrowave.plots.families import Layer, family, key, sized, with_errors
from dendrowave.plots.plot import GREY, WIDE, Plot, label_axes, setting
from dendrowave.support.scripts import step


def draw(
    plot: Plot,
    sizes_simulation: xr.Dataset,
    sizes_ew: xr.Dataset,
    fine_1s: xr.Dataset,
    infinite_2s: xr.Dataset,
    beta_simulation: xr.Dataset,
    beta_ew: xr.Dataset,
    smooth_ew: xr.Dataset,
) -> None:
    plot.size(WIDE, 4.7)
    layout: Any = [["main", "inset"], ["main", "differences"]]
    panels = plot.figure.subplot_mosaic(layout, width_ratios=[3, 2])
    axes = panels["main"]
    waves = _smoothed(sizes_ew["delta"], smooth_ew["delta"])
    layers: tuple[Layer, Layer] = (
        (with_errors(sizes_simulation), "simulation", {}),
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
    axes.legend(handles=entries, loc="upper left", title="symbols: simulation", alignment="left")
    waves = main_tree(_smoothed(beta_ew["delta"], smooth_ew["delta"]))
    _by_beta(plot, panels["inset"], panels["differences"], main_tree(beta_simulation), waves)


def _smoothed(coarse: xr.DataArray, fine: xr.DataArray) -> xr.DataArray:
    """EW on the fine grid, unless the config has made that another model than the simulated one."""
    if not all(np.isin(coarse[name], fine[name]).all() for name in ("G", "beta")):
        return coarse
    fine = fine.sel(G=coarse["G"].data, beta=coarse["beta"].data)
    gap = abs(fine - coarse)
    return fine if gap.size and gap.max() < 0.05 else coarse


def _by_beta(plot: Plot, axes: Axes, below: Axes, ranges: xr.Dataset, waves: xr.DataArray) -> None:
    simulated, betas = with_errors(ranges), shared_values("beta", waves)
    top = simulated.sel(beta=betas[-1], drop=True)
    # Errors are added as if independent, which shared random numbers make an upper bound.
    error = np.hypot(simulated["error"], top["error"]) * (simulated["beta"] != betas[-1])
    gain = (simulated.drop_vars("error") - top.drop_vars("error")).assign_coords(error=error)
    gains = (
        gain.rename("gain in delta"),
        (waves - waves.sel(beta=betas[-1], drop=True)).rename("gain in delta"),
    )
    for panel, (points, lines) in ((axes, (simulated, waves)), (below, gains)):
        layers = [(points, "simulation", {"markersize": 2.5}), (lines, "ew", {"linewidth": 0.8})]
        entries = family(plot, panel, "beta", betas, *layers)
    axes.legend(handles=entries, loc="upper left")
    axes.set_title(setting("G", waves["G"]))
    label_axes(axes, "p_lambda", "delta")
    label_axes(below, "p_lambda", rf"$\Delta$ less that at {setting('beta', betas[-1])} (dB)")
    below.axhline(0, color=GREY, linewidth=0.5, zorder=0)


with step(snakemake):
    save_figure(draw, snakemake.input, snakemake.output.png, snakemake.params.style)
