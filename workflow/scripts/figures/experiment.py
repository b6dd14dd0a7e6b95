"""Plot a user's experiment, either tree by tree or as a cohort."""

from functools import partial
from typing import Any

from dendrowave.datasets.storage import open_dataset
from dendrowave.jobs.scripts import step
from dendrowave.model.weights import WEIGHTS
from dendrowave.planning.conditions import tree_labels
from dendrowave.planning.drawables import drawable
from dendrowave.planning.tree_specs import with_weights
from dendrowave.plots.cohort import draw_cohort
from dendrowave.plots.families import with_errors
from dendrowave.plots.morphology import draw_generations, draw_weights
from dendrowave.plots.overlay import (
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

SPECS, LAYOUT = snakemake.params.trees, snakemake.params.layout


def draw(plot: Plot, curves: ByMethod, deltas: ByMethod) -> None:
    measured = {method: delta for method, delta in deltas.items() if delta.count()}
    if not LAYOUT["has_ranges"]:
        measured = {}
    elif not measured:
        note = "No dynamic range could be measured,\nso its panels are left out."
        plot.figure.suptitle(note, size="medium")
    if LAYOUT["is_cohort"]:
        draw_cohort(plot, curves, measured)
    else:
        draw_tree_by_tree(plot, curves, measured)


def draw_tree_by_tree(plot: Plot, curves: ByMethod, deltas: ByMethod) -> None:
    """A row for each of a few trees, with its shape and responses, and one for dynamic ranges."""
    first = next(iter(curves.values()))
    shown = shown_trees(plot, first)
    has_cells = any("sha256" in SPECS[name] for name in shown)
    rows, columns = len(shown) + bool(deltas), 1 + has_cells
    panels = plot.panels(rows, columns, columns * NARROW + 1.6, 0.3 + 2.3 * rows)
    at_h = f", {point_label({'h': first['h'].item()})}" if first.sizes["h"] == 1 else ""
    for row, tree in enumerate(shown):
        left, right = panels[row * columns], panels[(row + 1) * columns - 1]
        right.sharey(panels[columns - 1])
        responses = {method: F.sel(tree=tree) for method, F in curves.items()}
        overlay(plot, right, responses, LAYOUT["x"], "F")
        right.set_title(short_name(tree) + at_h)
        if has_cells:
            draw_shape(plot, left, tree)
            sites = first["sites"].sel(tree=tree).item()
            left.set_title(counted(int(sites), "site") if sites < 1e12 else short_name(tree))
    if deltas:
        draw_ranges(plot, panels[-columns:], deltas)


def draw_shape(plot: Plot, axes: Any, name: str) -> None:
    """Colour a cell by its weights if it has any, and any other tree by generation."""
    spec, (tree, G) = SPECS[name], drawable(SPECS, snakemake.input.cells, name)
    if "sha256" in spec and WEIGHTS.keys() & spec.keys():
        draw_weights(axes, with_weights(tree if G is None else tree.pruned(G), spec))
    else:
        draw_generations(plot, axes, tree, G)


def draw_ranges(plot: Plot, panels: list[Any], deltas: ByMethod) -> None:
    """Plot Δ against the first parameter swept beside h, and by tree if a panel is left for it."""
    swept = LAYOUT["other_swept"]
    if len(panels) == 2 and not (swept and LAYOUT["has_several_trees"]):
        panels.pop().remove()  # there is only one thing to show, so let it fill the row
        panels[0].set_subplotspec(panels[0].get_gridspec()[-1, :])
    if swept:
        overlay(plot, panels.pop(), deltas, swept[0], "delta")
    if panels:
        x = "G" if LAYOUT["is_size_series"] else "tree"
        against_trees(plot, panels.pop(), layers_of(deltas), x, "delta")


with step(snakemake):
    labels = tree_labels(snakemake.input.trees)
    responses, ranges = (
        [open_dataset(path).assign_coords(labels) for path in paths]
        for paths in (snakemake.input.curves, snakemake.input.ranges)
    )
    curves = {dataset.method: dataset["F"] for dataset in responses}
    deltas = {dataset.method: with_errors(dataset) for dataset in ranges}
    figure = partial(draw, curves=curves, deltas=deltas)
    render(figure, snakemake.output.png, Style(**snakemake.params.style))
