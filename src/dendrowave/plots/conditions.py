"""Panels with a row for each condition, which show group means and single cells side by side."""

import textwrap
from collections.abc import Mapping
from itertools import cycle

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from dendrowave.analysis.effects import changes_from_control, is_control, mean_changes
from dendrowave.analysis.groups import cell_means, group_means
from dendrowave.plots.overlay import evenly_spaced, short_name
from dendrowave.plots.plot import (
    BLUE,
    GREEN,
    GREY,
    MARKERS,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    Look,
    Plot,
    axis_label,
    verbatim,
)

Looks = dict[str, Look]  # the colour and marker of each group or condition, by its name

_MAX_NAMES = 20  # on an axis or in a legend
_LABEL_WIDTH = 30  # characters
_GOLDEN_RATIO = 1.618
_MEAN: Look = {"linestyle": "none", "capsize": 2, "markersize": 4.5, "markeredgecolor": "black"}


def looks_of(names: xr.DataArray) -> Looks:
    """A colour and a marker for each distinct name."""
    distinct = dict.fromkeys(names.data.tolist())
    colours = [BLUE, ORANGE, GREEN, RED, PURPLE, SKY]
    colours = colours if len(distinct) <= len(colours) else colormaps["tab20"](range(20)).tolist()
    styles = zip(distinct, cycle(colours), cycle(MARKERS), strict=False)
    return {name: {"color": colour, "marker": marker} for name, colour, marker in styles}


def legend_entries(names: xr.DataArray, looks: Looks) -> list[Line2D]:
    """An entry for each name, such as a group, with its number of cells if there are several."""
    cells, entries = names["cell"], []
    for name, look in list(looks.items())[:_MAX_NAMES]:
        count = f" ({np.unique(cells[names == name]).size})" if np.unique(cells).size > 1 else ""
        entries.append(Line2D([], [], label=short_name(name or "trees") + count, mfc="w", **look))
    return entries


def rows_height(values: xr.DataArray) -> float:
    """The height, in inches, of a panel with a row for each condition."""
    return max(2.4, 0.6 + 0.45 * min(np.unique(values["label"]).size, _MAX_NAMES))


class ConditionRows:
    """Puts each condition on a row of a panel, and each group at its own height within the row."""

    def __init__(self, values: xr.DataArray, looks: Looks) -> None:
        self._looks = looks
        self._labels = dict(zip(values["condition"].data, values["label"].data, strict=True))
        self._rows = {condition: row for row, condition in enumerate(self._labels)}
        self._offsets = {
            group: 0.8 * ((index + 0.5) / len(looks) - 0.5) for index, group in enumerate(looks)
        }

    def heights(self, table: pd.DataFrame) -> pd.Series:
        """The y coordinate of each row of a table with the columns `condition` and `group`."""
        return table["condition"].map(self._rows) + table["group"].map(self._offsets)

    def prepare(self, axes: Axes) -> None:
        """Name the conditions on the y axis, from the top down, and shade every other row."""
        named = evenly_spaced(list(self._rows), _MAX_NAMES)
        labels = [verbatim(textwrap.fill(self._labels[name], _LABEL_WIDTH)) for name in named]
        axes.set_yticks([self._rows[name] for name in named], labels)
        for row in range(1, len(self._rows), 2):
            axes.axhspan(row - 0.5, row + 0.5, color="0.96", linewidth=0, zorder=0)
        axes.set_ylim(len(self._rows) - 0.5, -0.5)

    def draw_means(self, axes: Axes, means: pd.DataFrame, half_widths: pd.Series) -> None:
        """Draw a table from `group_means` as symbols with error bars."""
        for group, rows in means.groupby("group"):
            look = _MEAN | self._looks[group]
            axes.errorbar(rows["mean"], self.heights(rows), xerr=half_widths[rows.index], **look)

    def draw_cells(self, axes: Axes, cells: pd.DataFrame, largest_group: int) -> None:
        """Draw a table from `cell_means` as dots, which are smaller and paler in large groups."""
        crowding = np.sqrt(max(largest_group, 1))
        # Multiples of the golden ratio spread the dots evenly, and alike in every run.
        jitter = (np.arange(len(cells)) * _GOLDEN_RATIO + 0.5) % 1 - 0.5
        spread = 0.56 / len(self._looks) if largest_group > 1 else 0
        look: Look = {"s": min(12, 50 / crowding), "alpha": min(0.55, 5 / crowding), "lw": 0}
        colours = [self._looks[group]["color"] for group in cells["group"]]
        axes.scatter(cells["mean"], self.heights(cells) + spread * jitter, c=colours, **look)


def draw_mean_ranges(
    plot: Plot, axes: Axes, delta: xr.DataArray, method: str, looks: Looks
) -> None:
    """Each group's mean dynamic range under each condition, with its standard error."""
    rows, means = ConditionRows(delta, looks), group_means(delta)
    rows.prepare(axes)
    rows.draw_means(axes, means, means["error"])
    record_means(plot, axes, means, "mean_delta", method, delta.coords)
    title = "group mean ± s.e." + ("" if is_control(delta).any() else "\n(no control)")
    axes.set(xlabel=axis_label("delta"), title=title)


def draw_changes(plot: Plot, axes: Axes, delta: xr.DataArray, method: str, looks: Looks) -> None:
    """Each cell's change of dynamic range from its control, and each group's mean change."""
    changes = changes_from_control(delta)
    if not changes.size:
        axes.set_visible(False)
        return
    rows, cells, means = ConditionRows(delta, looks), cell_means(changes), mean_changes(changes)
    largest_group = means["cells"].max()
    rows.prepare(axes)
    rows.draw_cells(axes, cells, largest_group)
    rows.draw_means(axes, means, means["high"] - means["difference"])
    empty = means[means["cells"] == 0]
    for y, group, note in zip(rows.heights(empty), empty["group"], empty["note"], strict=True):
        place: Look = {"transform": axes.get_yaxis_transform(), "va": "center"}
        axes.text(0.01, y, note, color=looks[group]["color"], **place)
    axes.axvline(0, color=GREY, linewidth=0.7)
    has_intervals = largest_group > 1
    title = "each cell, and the mean's 95% interval" if has_intervals else "one cell: no interval"
    axes.set(xlabel=r"change of $\Delta$ from the cell's control (dB)", title=title)
    record_means(plot, axes, cells, "change", method, delta.coords)
    record_means(plot, axes, means, "mean_change", method, delta.coords)


def record_means(
    plot: Plot, axes: Axes | None, means: pd.DataFrame, quantity: str, method: str, coords: Mapping
) -> None:
    """Add a table of means to the figure's CSV, with the scalar ones among `coords` as columns."""
    keys = means.columns.intersection(["group", "condition", "cell", "cells", "p_lambda"])
    rows = means.rename_axis("index").to_xarray().set_coords(keys)
    rows.coords.update({name: values for name, values in coords.items() if not values.ndim})
    plot.record(axes, rows["mean"].rename(quantity), method, rows.get("error"))
