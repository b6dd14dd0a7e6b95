"""Fig. 7: the dynamic range against the coupling, by size and by beta."""

import warnings
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from dendrowave.analysis.jackknife import jackknife_error, jackknife_samples
from dendrowave.analysis.ranges import dynamic_range
from dendrowave.datasets.lookup import shared_values
from dendrowave.jobs.scripts import step
from dendrowave.paper.figures import main_tree, save_figure
from dendrowave.plots.families import (
    FamilyLayer,
    draw_family,
    label_with_size,
    legend_entry,
    with_errors,
)
from dendrowave.plots.plot import GREY, WIDE, Plot, label_axes, setting


def draw(
    plot: Plot,
    sizes_simulation: xr.Dataset,
    sizes_ew: xr.Dataset,
    fine_1s: xr.Dataset,
    infinite_2s: xr.Dataset,
    beta_simulation: xr.Dataset,
    beta_runs: xr.Dataset,
    beta_ew: xr.Dataset,
    smooth_ew: xr.Dataset,
) -> None:
    plot.size(WIDE, 4.7)
    layout: Any = [["main", "inset"], ["main", "differences"]]
    panels = plot.figure.subplot_mosaic(layout, width_ratios=[3, 2])
    axes = panels["main"]
    waves = _smoothed(sizes_ew["delta"], smooth_ew["delta"])
    layers: tuple[FamilyLayer, FamilyLayer] = (
        (with_errors(sizes_simulation), "simulation", {}),
        (waves, "ew", {"color": "black", "linewidth": 0.8}),
    )
    entries = draw_family(plot, axes, "G", shared_values("G", waves), *layers)
    for entry in entries:
        entry.set_linestyle("none")
    entries.append(legend_entry("ew", color="black", linewidth=0.8))
    for ranges in (fine_1s, infinite_2s):
        delta, method = main_tree(ranges["delta"]), ranges.attrs["method"]
        plot.curve(axes, delta, method, label=label_with_size(method, delta))
        entries.append(axes.lines[-1])
    label_axes(axes, "p_lambda", "delta")
    axes.legend(handles=entries, loc="upper left", title="symbols: simulation", alignment="left")
    waves = main_tree(_smoothed(beta_ew["delta"], smooth_ew["delta"]))
    simulated = main_tree(beta_simulation), main_tree(beta_runs["F"])
    _by_beta(plot, panels["inset"], panels["differences"], *simulated, waves)


def _smoothed(coarse: xr.DataArray, fine: xr.DataArray) -> xr.DataArray:
    """EW on the fine grid of p_lambda, or on the coarse one if only that has the same model."""
    shared = ("G", "k", "beta", "a", "p_delta", "p_gamma", "order")
    if not all(np.isin(coarse[name], fine[name]).all() for name in shared):
        return coarse
    fine = fine.sel(G=coarse["G"].data, beta=coarse["beta"].data)
    return fine if np.array_equal(fine["k"], coarse["k"]) else coarse


def _simulated_gains(runs: xr.DataArray) -> xr.DataArray:
    """Delta minus its value at the last beta, with errors that allow for shared random numbers."""
    runs = runs.sel(h=runs["h"] > 0).transpose("realization", ...).drop_vars("realization")
    samples = xr.DataArray(jackknife_samples(runs.data), runs.coords, ("sample", *runs.dims[1:]))
    with warnings.catch_warnings(action="ignore"):  # the rule dynamic_range has warned already
        delta = dynamic_range(xr.Dataset({"F": samples}, attrs={"method": "simulation"}))["delta"]
    gains = _gains(delta).transpose("sample", ...)
    return gains[0].assign_coords(error=(gains.dims[1:], jackknife_error(gains.data)))


def _gains(delta: xr.DataArray) -> xr.DataArray:
    return (delta - delta.isel(beta=-1, drop=True)).rename("gain in delta")


def _by_beta(
    plot: Plot, axes: Axes, below: Axes, ranges: xr.Dataset, runs: xr.DataArray, waves: xr.DataArray
) -> None:
    betas = shared_values("beta", waves)
    shown = {axes: (with_errors(ranges), waves), below: (_simulated_gains(runs), _gains(waves))}
    for panel, (points, lines) in shown.items():
        layers = [(points, "simulation", {"markersize": 2.5}), (lines, "ew", {"linewidth": 0.8})]
        entries = draw_family(plot, panel, "beta", betas, *layers)
    axes.legend(handles=entries, loc="upper left")
    axes.set_title(setting("G", waves["G"]))
    label_axes(axes, "p_lambda", "delta")
    label_axes(below, "p_lambda", rf"$\Delta - \Delta$({setting('beta', betas[-1])}) (dB)")
    below.axhline(0, color=GREY, linewidth=0.5, zorder=0)


with step(snakemake):
    save_figure(draw, snakemake.input, snakemake.output.png, snakemake.params.style)
