"""Conditions one below the other, under the user's names: group means, and each cell's change."""

import textwrap
from itertools import product

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes

from dendrowave.analysis.effects import changes_from_control, is_control, mean_changes
from dendrowave.analysis.groups import cell_means, group_means
from dendrowave.plots.overlay import evenly_spaced
from dendrowave.plots.plot import GREY, Look, Plot, axis_label, verbatim

Looks = dict[str, Look]  # by the name of a group

MOST_CONDITIONS_NAMED = 20
_LINE_LENGTH, _GOLDEN_RATIO = 30, 1.618
_MEAN: Look = {"linestyle": "none", "capsize": 2, "markersize": 4.5, "markeredgecolor": "black"}


def draw_conditions(
    plot: Plot, panels: list[Axes], delta: xr.DataArray, method: str, looks: Looks
) -> None:
    """The means go in the first panel, and the changes in the second, if there is one."""
    labels = dict(zip(delta["condition"].data, delta["label"].data, strict=True))
    lines = {condition: line for line, condition in enumerate(labels)}
    offsets = {group: 0.8 * ((index + 0.5) / len(looks) - 0.5) for index, group in enumerate(looks)}

    def placed(table: pd.DataFrame) -> pd.DataFrame:
        return table.assign(y=table["condition"].map(lines) + table["group"].map(offsets))

    def record(axes: Axes, table: pd.DataFrame, quantity: str) -> None:
        keys = table.columns.intersection(["group", "condition", "cell", "cells"])
        rows = table.rename_axis("index").to_xarray().set_coords(keys)
        rows.coords.update({name: one for name, one in delta.coords.items() if not one.ndim})
        plot.record(axes, rows["delta"].rename(quantity), method, rows.get("delta_error"))

    means = placed(group_means(delta))
    _means(panels[0], means, means["delta_error"], looks)
    record(panels[0], means, "mean_delta")
    title = "group mean ± s.e." + ("" if is_control(delta).any() else "\n(no control)")
    panels[0].set(xlabel=axis_label("delta"), title=title, ylim=(len(lines) - 0.5, -0.5))
    named = evenly_spaced(list(lines), MOST_CONDITIONS_NAMED)
    names = [verbatim(textwrap.fill(labels[one], _LINE_LENGTH)) for one in named]
    panels[0].set_yticks([lines[one] for one in named], names)
    for axes, line in product(panels, range(1, len(lines), 2)):
        axes.axhspan(line - 0.5, line + 0.5, color="0.96", linewidth=0, zorder=0)
    for axes in panels[1:]:
        if not (changes := changes_from_control(delta)).size:
            axes.set_visible(False)
            continue
        cells, means = placed(cell_means(changes)), placed(mean_changes(changes))
        _changes(axes, cells, means, looks)
        record(axes, cells, "change")
        record(axes, means, "mean_change")


def _means(axes: Axes, means: pd.DataFrame, bars: pd.Series, looks: Looks) -> None:
    for group, own in means.groupby("group"):
        axes.errorbar(own["delta"], own["y"], xerr=bars[own.index], **_MEAN, **looks[group])


def _changes(axes: Axes, cells: pd.DataFrame, means: pd.DataFrame, looks: Looks) -> None:
    # Spread evenly rather than at random, so that the picture is the same every time.
    scatter = 0.56 / len(looks) * ((np.arange(len(cells)) * _GOLDEN_RATIO + 0.5) % 1 - 0.5)
    crowd = np.sqrt(max(means["cells"].max(), 1))
    dots: Look = {"s": min(12, 50 / crowd), "alpha": min(0.55, 5 / crowd), "linewidths": 0}
    colours = [looks[group]["color"] for group in cells["group"]]
    axes.scatter(cells["delta"], cells["y"] + scatter * (crowd > 1), c=colours, **dots)
    _means(axes, means, means["high"] - means["difference"], looks)
    for row in means[means["cells"] == 0].itertuples():
        place: Look = {"transform": axes.get_yaxis_transform(), "va": "center"}
        axes.text(0.01, row.y, row.note, color=looks[row.group]["color"], **place)
    axes.axvline(0, color=GREY, linewidth=0.7)
    title = "each cell, and the mean's 95% interval" if crowd > 1 else "one cell: no interval"
    axes.set(xlabel=r"change of $\Delta$ from the cell's control (dB)", title=title)
