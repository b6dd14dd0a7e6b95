"""Fig. 1: the Cayley tree and the three states of a site."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from dendrowave.jobs.scripts import step
from dendrowave.model.trees import cayley_tree
from dendrowave.paper.figures import save_figure
from dendrowave.planning.tree_specs import whole_cell
from dendrowave.plots.morphology import draw_generations
from dendrowave.plots.plot import BLUE, GREY, ORANGE, RED, SKY, WIDE, Plot, name_panel
from dendrowave.plots.sketch import arrow, bar, canvas, node, note
from dendrowave.readers.cells import Cell


def draw(plot: Plot, cell: Cell | None) -> None:
    widths = [0.9, 1.25, 1] if cell else [1.25, 1]
    panels = plot.panels(1, len(widths), WIDE * (1.25 if cell else 0.9), 2.5, width_ratios=widths)
    if cell:
        draw_generations(plot, panels[0], cell)
    for axes, letter, sketch in zip(panels[-2:], "bc", (_tree, _states), strict=True):
        name_panel(axes, letter)
        sketch(axes)


def _tree(axes: Axes) -> None:
    tree = cayley_tree(G=2)
    canvas(axes, (-4.9, 4.3), (-1.9, 4.5))
    at = {}
    for g in range(3):
        sites = np.flatnonzero(tree.generation == g)
        for rank, site in enumerate(sites):
            at[site] = ((rank - (sites.size - 1) / 2) * 5.7 / sites.size, 1.75 * g)
        note(axes, (-4.9, 1.75 * g), f"$g$ = {g}", ha="left")
    for site, (x, y) in at.items():
        circle = node(axes, (x, y), radius=0.22, colour=SKY)
        start = (x, y + 0.9) if tree.generation[site] == 2 else (x + 0.9, y)
        arrow(axes, start, circle, color=GREY, mutation_scale=6, linewidth=0.6)
        if site:
            bar(axes, at[tree.parent[site]], (x, y))
    note(axes, (1.0, 0), "$p_h$", color=GREY, ha="left")
    arrow(axes, (0, -0.2), (0, -1.3))
    note(axes, (0, -1.55), "to the soma")
    arrow(axes, (-3.15, 3.3), (-3.15, 0.3), color=BLUE, linewidth=2.2, mutation_scale=12)
    note(axes, (-3.15, -0.8), "forward\n$p_\\lambda$", color=BLUE)
    arrow(axes, (3.4, 0.3), (3.4, 3.3), color=RED, linewidth=2.2, mutation_scale=12)
    note(axes, (3.4, -0.8), "backward\n$\\beta p_\\lambda$", color=RED)


def _states(axes: Axes) -> None:
    canvas(axes, (-3.7, 3.7), (-1.9, 4.5))
    quiescent = node(axes, (-2, 0), "0", 0.55, SKY)
    active = node(axes, (0, 3), "1", 0.55, ORANGE)
    refractory = node(axes, (2, 0), "2", 0.55, "#dddddd")
    for start, end in ((quiescent, active), (active, refractory), (refractory, quiescent)):
        arrow(axes, start, end, bend=-0.2, mutation_scale=10)
    note(axes, (-2.3, -1), "quiescent")
    note(axes, (0, 3.95), "active")
    note(axes, (2.3, -1), "refractory")
    note(axes, (-1.55, 2.1), "$p_h$, $p_\\lambda$, $\\beta p_\\lambda$", ha="right")
    note(axes, (1.6, 2.1), r"$p_\delta$", ha="left")
    note(axes, (0, -0.8), r"$p_\gamma$")


with step(snakemake):
    cells = [whole_cell(spec, snakemake.input.cell[0]) for spec in snakemake.params.cell]
    save_figure(
        partial(draw, cell=cells[0] if cells else None),
        {},
        snakemake.output.png,
        snakemake.params.style,
    )
