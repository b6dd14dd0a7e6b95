"""The last row of a cohort's figure: the mean dynamic range against the coupling p_lambda."""

from typing import Any

import xarray as xr
from matplotlib.lines import Line2D

from dendrowave.analysis.groups import group_means, with_labels
from dendrowave.plots.conditions import Looks, record_means
from dendrowave.plots.overlay import evenly_spaced, short_name
from dendrowave.plots.plot import MARKERS, Plot, label_axes, name_panel

_MAX_PANELS, _MAX_IN_LEGEND = 4, 10


def draw_ranges_against_coupling(
    plot: Plot,
    row: Any,
    delta: xr.DataArray,
    method: str,
    title: str,
    group_looks: Looks,
    condition_looks: Looks | None,
) -> None:
    """Fill the subfigure `row` with a panel for each site length, and a line for each group.

    If there are several conditions, each group has its own panels instead, and each condition a
    line. `condition_looks` are those that the figure's legend already explains, if there are any.
    """
    means = with_labels(group_means(delta), delta).sort_values("p_lambda", kind="stable")
    labels = list(dict.fromkeys(delta["label"].data.tolist()))
    if len(labels) == 1 and not condition_looks:
        line_key, panel_keys, looks = "group", ["site_length"], group_looks
    else:
        line_key, panel_keys = "label", ["group", "site_length"]
        looks = condition_looks or _ordered_looks(plot, labels)
    all_tables = [table for _, table in means.groupby(panel_keys, sort=False)]
    tables = evenly_spaced(all_tables, _MAX_PANELS)
    first_letter = ord("a") + len(plot.figure.axes)
    panels = row.subplots(1, len(tables), sharey=True, squeeze=False).ravel()
    for index, (axes, table) in enumerate(zip(panels, tables, strict=True)):
        name_panel(axes, chr(first_letter + index))
        for (name, _), line in table.groupby([line_key, "condition"], sort=False):
            axes.errorbar(line["p_lambda"], line["mean"], line["error"], capsize=2, **looks[name])
        record_means(plot, axes, table, "mean_delta", method, delta.coords)
        label_axes(axes, "p_lambda", "delta")
        axes.label_outer()
        group, length = table[["group", "site_length"]].iloc[0]
        is_one_of_the_groups = "group" in panel_keys and len(group_looks) > 1
        words = [short_name(group)] if is_one_of_the_groups else []
        words += [f"site length {length}"] if length else []
        axes.set_title("\n".join(filter(None, [*words, title])))
    if line_key == "label" and not condition_looks:
        named = evenly_spaced(labels, _MAX_IN_LEGEND)
        entries = [Line2D([], [], label=short_name(label), **looks[label]) for label in named]
        panels[-1].legend(handles=entries, loc="upper left", bbox_to_anchor=(1, 1))
    if len(tables) < len(all_tables):
        note = f"{len(tables)} of {len(all_tables)} panels; groups.csv has all the means."
        row.supxlabel(note, size="small")


def _ordered_looks(plot: Plot, labels: list[str]) -> Looks:
    """Colours from the colormap, so that conditions are not mistaken for groups."""
    return {
        label: {"color": colour, "marker": MARKERS[index % len(MARKERS)]}
        for index, (label, colour) in enumerate(zip(labels, plot.colours(len(labels)), strict=True))
    }
