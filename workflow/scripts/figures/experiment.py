"""A user's experiment: each tree's cell, responses and dynamic ranges, or else the whole cohort."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from dendrowave.datasets.storage import open_dataset
from dendrowave.model.parameters import Points
from dendrowave.planning.drawables import drawable
from dendrowave.plots.cohort import draw_cohort
from dendrowave.plots.families import with_errors
from dendrowave.plots.morphology import draw_cell
from dendrowave.plots.overlay import MOST_TREES, ByMethod, overlay, short_name, shown_trees
from dendrowave.plots.plot import NARROW, Plot, Style, render, setting
from dendrowave.support.scripts import step
from dendrowave.support.tables import read_rows

Specs = dict[str, dict[str, Any]]


def draw(
    plot: Plot, curves: ByMethod, deltas: ByMethod, specs: Specs, tree_named: Callable[[str], Any]
) -> None:
    deltas = {method: delta for method, delta in deltas.items() if delta.count()}
    first = next(iter(curves.values()))
    kinds = {str(spec | {"G": None}) for spec in specs.values()}
    is_series = len(kinds) == 1 < len(specs) and bool(
        np.isfinite(first["G"]).all()
    )  # only G varies
    swept = [parameter for parameter in Points._fields if first.sizes.get(parameter, 0) > 1]
    x, *others = swept or ["h"]
    if len(specs) > MOST_TREES and not is_series and x == "h":
        draw_cohort(plot, curves, deltas)
        return

    shows_ranges = bool(deltas) and x == "h"
    shown = shown_trees(plot, first)
    cells = [name for name in shown if "sha256" in specs[name]]
    rows, columns = len(shown) + shows_ranges, 1 + bool(cells)
    panels = plot.panels(rows, columns, columns * NARROW + 1.6, 0.3 + 2.3 * rows)
    for row, tree in enumerate(shown):
        left, right = panels[row * columns], panels[(row + 1) * columns - 1]
        overlay(plot, right, {method: F.sel(tree=tree) for method, F in curves.items()}, x, "F")
        at_h = f", {setting('h', first['h'].item())} kHz" if first.sizes["h"] == 1 else ""
        right.set_title(short_name(tree) + at_h)
        if tree in cells:
            draw_cell(plot, left, *tree_named(tree))
            left.set_title(f"{first['sites'].sel(tree=tree).item():,.0f} sites")
    if shows_ranges:
        spare = panels[-columns:]
        if others:
            overlay(plot, spare.pop(), deltas, others[0], "delta")
        if spare and (len(specs) > 1 or not others):
            _against_trees(plot, spare.pop(), deltas, list(specs), is_series)
    for axes in panels:
        axes.set_visible(axes.has_data())


def _against_trees(
    plot: Plot, axes: Axes, deltas: ByMethod, names: list[str], is_series: bool
) -> None:
    """Against G in a series, or else one by one under their names."""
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
    table = read_rows(snakemake.input.trees)
    shapes = {
        "group": ("tree", [row["group"] for row in table]),
        "stems": ("tree", [int(row["stems"]) for row in table]),
    }
    responses, ranges = (
        [open_dataset(path).assign_coords(shapes) for path in paths]
        for paths in (snakemake.input.curves, snakemake.input.ranges)
    )
    panels = partial(
        draw,
        curves={one.method: one["F"] for one in responses},
        deltas={one.method: with_errors(one) for one in ranges},
        specs=snakemake.params.trees,
        tree_named=partial(drawable, snakemake.params.trees, snakemake.input.cells),
    )
    render(panels, snakemake.output.png, Style(**snakemake.params.style))
