"""A user's experiment: each tree's responses, its cell if it has one, and the dynamic ranges."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from dendrowave.model.parameters import Points
from dendrowave.paper.results import Results
from dendrowave.plots.families import with_errors
from dendrowave.plots.morphology import draw_cell
from dendrowave.plots.overlay import overlay, short_name, spread
from dendrowave.plots.plot import METHODS, NARROW, Plot

_MOST_TREES = 4

ByMethod = dict[str, xr.DataArray]
Cells = dict[str, dict[str, Any]]  # by tree name: the file's checksum, and the G to prune it to


def draw(plot: Plot, results: Results, name: str, cells: Cells) -> None:
    curves, deltas = _by_method(results, name)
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
            draw_cell(plot, left, results.files[cells[tree]["swc"]], cells[tree]["G"])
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


def _by_method(results: Results, name: str) -> tuple[ByMethod, ByMethod]:
    curves, deltas = {}, {}
    for method in METHODS:
        if f"{name}/{method}" in results.datasets:
            curves[method] = results.datasets[f"{name}/{method}"]["F"]
        if (ranges := results.datasets.get(f"{name}/{method}_dynamic_range")) is not None:
            deltas[method] = with_errors(ranges) if method == "simulation" else ranges["delta"]
    return curves, deltas


def _against_trees(plot: Plot, axes: Axes, deltas: ByMethod, cells: Cells) -> None:
    """Against G if the trees differ only in that, or else one by one under their names."""
    trees = next(iter(deltas.values()))["tree"]
    names = trees.to_numpy().tolist()
    kinds = {
        cells[name]["swc"] if name in cells else trees["k"].sel(tree=name).item() for name in names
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
