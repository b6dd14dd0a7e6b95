"""What a count of spikes tells apart in a cohort, for every cell and for each group."""

from itertools import product

import xarray as xr

from dendrowave.analysis.groups import cell_means, group_means, settings_of
from dendrowave.plots.cohort import control_trees, draw_thin_curves
from dendrowave.plots.conditions import ConditionRows, legend_entries, looks_of, rows_height
from dendrowave.plots.overlay import evenly_spaced, point_label, select_point
from dendrowave.plots.plot import NARROW, Plot, axis_label, label_axes

_MAX_POINTS = 3


def draw_cohort_readout(plot: Plot, ranges: xr.Dataset, statistics: xr.Dataset) -> None:
    """For a few points of the sweep, a row of panels: the range, the levels and the Fano factor.

    The trees need the coordinates that `planning.conditions.tree_labels` gives.
    """
    delta = ranges["delta"]
    settings = {name: delta[name].data.tolist() for name in settings_of(delta)}
    all_points = [
        dict(zip(settings, values, strict=True)) for values in product(*settings.values())
    ]
    points = evenly_spaced(all_points, _MAX_POINTS)
    looks = looks_of(delta["group"])
    rows, (is_drawn, fano_title) = ConditionRows(delta, looks), control_trees(delta)
    panels = iter(
        plot.panels(len(points), 3, 3 * NARROW + 1, 0.7 + rows_height(delta) * len(points))
    )
    for point in points:
        title = point_label(point)
        for quantity, symbol in (("delta", "readout_delta"), ("levels", "levels")):
            axes, values = next(panels), select_point(ranges[quantity], point)
            means = group_means(values)
            rows.prepare(axes)
            rows.draw_cells(axes, cell_means(values), means["cells"].max())
            rows.draw_means(axes, means, means["error"])
            axes.set(xlabel=axis_label(symbol), title=title)
        axes.tick_params(labelleft=False)  # the panel to its left names the same rows
        axes, fano = next(panels), select_point(statistics["fano"], point).isel(tree=is_drawn)
        draw_thin_curves(axes, fano, fano["group"], looks)
        label_axes(axes, "h", "fano")
        axes.set_title(fano_title)
    note = f"{len(points)} of the {len(all_points)} settings" if points != all_points else None
    entries = legend_entries(delta["group"], looks)
    plot.figure.legend(handles=entries, loc="outside lower center", ncols=5, title=note)
