"""A user's experiment: each tree's cell, responses and dynamic ranges, or else the whole cohort."""

from functools import partial
from typing import Any

import numpy as np

from dendrowave.datasets.storage import open_dataset
from dendrowave.jobs.scripts import step
from dendrowave.model.settings import MODEL
from dendrowave.model.weights import WEIGHTS
from dendrowave.planning.conditions import tree_labels
from dendrowave.planning.drawables import drawable
from dendrowave.planning.tree_specs import with_weights
from dendrowave.plots.cohort import draw_cohort
from dendrowave.plots.families import with_errors
from dendrowave.plots.morphology import draw_generations, draw_weights
from dendrowave.plots.overlay import (
    MOST_TREES,
    ByMethod,
    against_trees,
    layers_of,
    overlay,
    point_label,
    short_name,
    shown_trees,
)
from dendrowave.plots.plot import NARROW, Plot, Style, render
from dendrowave.support.messages import counted

Specs = dict[str, dict[str, Any]]


def draw_tree(plot: Plot, axes: Any, name: str, specs: Specs, cells: list[str]) -> None:
    spec, (tree, G) = specs[name], drawable(specs, cells, name)
    if "sha256" in spec and WEIGHTS.keys() & spec.keys():
        draw_weights(axes, with_weights(tree if G is None else tree.pruned(G), spec))
    else:
        draw_generations(plot, axes, tree, G)


def draw(plot: Plot, curves: ByMethod, deltas: ByMethod, specs: Specs, cells: list[str]) -> None:
    deltas = {method: delta for method, delta in deltas.items() if delta.count()}
    first = next(iter(curves.values()))
    kinds = {str(spec | {"G": None}) for spec in specs.values()}
    is_series = len(kinds) == 1 < len(specs) and bool(
        np.isfinite(first["G"]).all()
    )  # only G varies
    swept = [parameter for parameter in MODEL if first.sizes.get(parameter, 0) > 1]
    x, *others = swept or ["h"]
    if len(specs) > MOST_TREES and not is_series and x == "h":
        draw_cohort(plot, curves, deltas)
        return

    shows_ranges = bool(deltas) and x == "h"
    shown = shown_trees(plot, first)
    has_cells = any("sha256" in specs[name] for name in shown)
    rows, columns = len(shown) + shows_ranges, 1 + has_cells
    panels = plot.panels(rows, columns, columns * NARROW + 1.6, 0.3 + 2.3 * rows)
    for row, tree in enumerate(shown):
        left, right = panels[row * columns], panels[(row + 1) * columns - 1]
        right.sharey(panels[columns - 1])
        overlay(plot, right, {method: F.sel(tree=tree) for method, F in curves.items()}, x, "F")
        at_h = f", {point_label({'h': first['h'].item()})}" if first.sizes["h"] == 1 else ""
        right.set_title(short_name(tree) + at_h)
        if has_cells:
            draw_tree(plot, left, tree, specs, cells)
            sites = first["sites"].sel(tree=tree).item()
            left.set_title(counted(int(sites), "site") if sites < 1e12 else short_name(tree))
    if shows_ranges:
        if len(spare := panels[-columns:]) == 2 and not (others and len(specs) > 1):
            spare.pop().remove()  # one panel fills the row
            grid: Any = spare[0].get_gridspec()
            spare[0].set_subplotspec(grid[-1, :])
        if others:
            overlay(plot, spare.pop(), deltas, others[0], "delta")
        if spare:
            x = "G" if is_series else "tree"
            against_trees(plot, spare.pop(), layers_of(deltas), x, "delta")


with step(snakemake):
    shapes = tree_labels(snakemake.input.trees)
    responses, ranges = (
        [open_dataset(path).assign_coords(shapes) for path in paths]
        for paths in (snakemake.input.curves, snakemake.input.ranges)
    )
    panels = partial(
        draw,
        curves={one.method: one["F"] for one in responses},
        deltas={one.method: with_errors(one) for one in ranges},
        specs=snakemake.params.trees,
        cells=snakemake.input.cells,
    )
    render(panels, snakemake.output.png, Style(**snakemake.params.style))
