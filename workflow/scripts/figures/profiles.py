"""Inside each tree: rate and dynamic range along the generations, and the cost of a response."""

from functools import partial

import xarray as xr
from matplotlib.ticker import LogFormatter

from dendrowave.datasets.lookup import one_tree
from dendrowave.datasets.storage import open_dataset
from dendrowave.jobs.scripts import step
from dendrowave.plots.families import with_errors
from dendrowave.plots.overlay import (
    ByMethod,
    overlay,
    point_label,
    sample_points,
    select_point,
    short_name,
    shown_trees,
)
from dendrowave.plots.plot import NARROW, Plot, Style, render


def draw(plot: Plot, rates: ByMethod, deltas: ByMethod, costs: ByMethod) -> None:
    deltas = {method: delta for method, delta in deltas.items() if delta.count()}
    first = next(iter(rates.values()))
    names, columns = shown_trees(plot, first, snakemake.params.shown), 2 + bool(deltas)
    panels = iter(
        plot.panels(len(names), columns, columns * (NARROW + 0.3), 0.3 + 2.3 * len(names))
    )
    cut = sample_points(rates.values(), 1)[0]
    for name in names:
        axes = next(panels)
        at_cut = {method: _profile(select_point(rate, cut), name) for method, rate in rates.items()}
        overlay(plot, axes, at_cut, "generation", "rate")
        axes.set_title(f"{short_name(name)}\n{point_label(cut)}")
        if deltas:
            profiles = {method: _profile(delta, name) for method, delta in deltas.items()}
            overlay(plot, next(panels), profiles, "generation", "delta")
        axes = next(panels)
        overlay(
            plot, axes, {method: cost.sel(tree=name) for method, cost in costs.items()}, "h", "cost"
        )
        if any((cost.sel(tree=name) > 0).any() for cost in costs.values()):
            axes.set_yscale("log")
            axes.yaxis.set_major_formatter(LogFormatter())
            axes.yaxis.set_minor_formatter(LogFormatter(minor_thresholds=(1.5, 0.3)))


def _profile(values: xr.DataArray, name: str) -> xr.DataArray:
    """Values by site are averaged over each generation."""
    values = one_tree(values, name)
    if "site" in values.dims:
        return values.drop_vars("error", errors="ignore").groupby("generation").mean()
    return values


with step(snakemake):
    rates = {result.method: result["rate"] for result in map(open_dataset, snakemake.input.curves)}
    deltas = {
        result.method: with_errors(result) for result in map(open_dataset, snakemake.input.ranges)
    }
    costs = {
        result.method: with_errors(result, "cost")
        for result in map(open_dataset, snakemake.input.costs)
    }
    panels = partial(draw, rates=rates, deltas=deltas, costs=costs)
    render(panels, snakemake.output.png, Style(**snakemake.params.style))
