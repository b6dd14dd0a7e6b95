"""A user's experiment: each tree's responses, its cell if it has one, and the dynamic ranges."""

from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from dendrowave.datasets.storage import open_dataset
from dendrowave.model.parameters import Points
from dendrowave.planning.trees import file_of
from dendrowave.plots.families import with_errors
from dendrowave.plots.morphology import draw_cell
from dendrowave.plots.overlay import overlay, short_name, spread
from dendrowave.plots.plot import NARROW, Plot, Style, render
from dendrowave.support.scripts import step

_MOST_TREES = 4

ByMethod = dict[str, xr.DataArray]
Cells = dict[str, tuple[Path, int | None]]  # by tree name: the file, and the G to prune it to


def draw(plot: Plot, curves: ByMethod, deltas: ByMethod, cells: Cells) -> None:
    first = next(iter(curves.values()))
    names = first["tree"].to_numpy().tolist()
    swept = [parameter for parameter in Points._fields if first.sizes.get(parameter, 0) > 1]
    x, *others = swept or ["h"]
    shows_ranges = bool(deltas) and x == "h"

    shown = spread(names, _MOST_TREES)
    rows, columns = len(shown) + shows_ranges, 1 + bool(cells)
    panels = plot.panels(rows, columns, columns * NARROW + 1.6, 0.3 + 2.3 * rows)
    for row, tree in enumerate(shown):
        left, right = panels[row * columns], panels[(row + 1) * columns - 1]
        overlay(plot, right, {method: F.sel(tree=tree) for method, F in curves.items()}, x, "F")
        right.set_title(short_name(tree))
        if tree in cells:
            draw_cell(plot, left, *cells[tree])
            left.set_title(f"{first['sites'].sel(tree=tree).item():,.0f} sites")
    if shows_ranges:
        spare = panels[-columns:]
        if others:
            overlay(plot, spare.pop(), deltas, others[0], "delta")
        if spare and (len(names) > 1 or not others):
            _against_trees(plot, spare.pop(), deltas, cells)
    for axes in panels:
        axes.set_visible(axes.has_data())
    if len(shown) < len(names):
        note = f"Responses of {len(shown)} of the {len(names)} trees; the datasets hold all."
        plot.figure.supxlabel(note, size="small")


def _against_trees(plot: Plot, axes: Axes, deltas: ByMethod, cells: Cells) -> None:
    """Against G if the trees differ only in that, or else one by one under their names."""
    trees = next(iter(deltas.values()))["tree"]
    names = trees.to_numpy().tolist()
    kinds = {
        cells[name][0] if name in cells else trees["k"].sel(tree=name).item() for name in names
    }
    is_series = len(kinds) == 1 < len(names) and np.isfinite(trees["G"]).all()
    x = "G" if is_series else "position"
    numbered = {} if is_series else {x: ("tree", range(len(names)))}
    along_x = {
        method: delta.assign_coords(numbered).swap_dims(tree=x).sortby(x)
        for method, delta in deltas.items()
    }
    overlay(plot, axes, along_x, x, "delta")
    if not is_series:
        axes.set_xticks(range(len(names)), list(map(short_name, names)), rotation=20, ha="right")
        axes.set(xlabel="", xlim=(-0.5, len(names) - 0.5))


with step(snakemake):
    curves = {one.method: one["F"] for one in map(open_dataset, snakemake.input.curves)}
    deltas = {one.method: with_errors(one) for one in map(open_dataset, snakemake.input.ranges)}
    cells = {
        name: (file_of(spec, snakemake.input.cells), spec["G"])
        for name, spec in snakemake.params.trees.items()
        if "sha256" in spec
    }
    panels = partial(draw, curves=curves, deltas=deltas, cells=cells)
    render(panels, snakemake.output.png, Style(**snakemake.params.style))
