"""Each site's rate and dynamic range, painted on the tree."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr

from dendrowave.datasets.curves import mean_and_error
from dendrowave.datasets.labels import has_lasting_spikes
from dendrowave.datasets.lookup import one_tree
from dendrowave.datasets.storage import open_dataset
from dendrowave.jobs.scripts import step
from dendrowave.model.trees import Tree
from dendrowave.planning.drawables import drawable
from dendrowave.plots.morphology import draw_map
from dendrowave.plots.overlay import (
    best_first,
    point_label,
    sample_points,
    select_point,
    short_name,
    shown_trees,
)
from dendrowave.plots.plot import METHODS, NARROW, Plot, Style, axis_label, render


def draw(
    plot: Plot,
    curves: xr.Dataset,
    ranges: xr.Dataset | None,
    tree_named: Callable[[str], tuple[Tree, int | None]],
) -> None:
    ranges = ranges if ranges is not None and ranges["delta"].count() else None
    names, columns = shown_trees(plot, curves, snakemake.params.shown), 1 + (ranges is not None)
    panels = iter(plot.panels(len(names), columns, columns * (NARROW + 0.6), 0.3 + 3 * len(names)))
    method, cut = curves.attrs["method"], sample_points([curves["F"]], 1)[0]
    for name in names:
        rate, error = mean_and_error(one_tree(select_point(curves["rate"], cut), name))
        F = mean_and_error(select_point(curves["F"], cut).sel(tree=name))[0]
        half_way = {"h": F["h"][np.argmin(abs(F - F.max() / 2).fillna(1).data)].item()}
        maps = [(rate.sel(half_way), error.sel(half_way), cut | half_way)]
        if ranges is not None:
            local = one_tree(select_point(ranges, cut), name)
            maps.append((local["delta"], local.get("delta_error", local["delta"] * np.nan), cut))
        tree, G = tree_named(name)
        for (values, errors, where), axes in zip(maps, panels, strict=False):
            draw_map(
                plot,
                axes,
                tree,
                values,
                axis_label(str(values.name), has_lasting_spikes(values)),
                G=G,
            )
            plot.record(axes, values, method, errors)
            axes.set_title(f"{short_name(name)}, {METHODS[method]['label']}\n{point_label(where)}")


with step(snakemake):
    files = {Path(path).stem: path for path in snakemake.input.curves}
    method = best_first(files)[0]
    curves, local = (
        open_dataset(files[method]),
        dict(zip(files, snakemake.input.ranges, strict=False)),
    )
    ranges = open_dataset(local[method]) if local else None
    tree_named = partial(drawable, snakemake.params.trees, snakemake.input.cells)
    panels = partial(draw, curves=curves, ranges=ranges, tree_named=tree_named)
    render(panels, snakemake.output.png, Style(**snakemake.params.style))
