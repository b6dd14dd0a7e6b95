"""Families of curves: one colour for each value of a parameter."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from dendrowave.plots.plot import GREY, MARKERS, METHODS, RED, Look, Plot, setting

FamilyLayer = tuple[xr.DataArray, str, Look]  # values, method, look

SOLID = {"linestyle": "-"}


def draw_family(
    plot: Plot, axes: Axes, name: str, values: Sequence[float], *layers: FamilyLayer
) -> list[Line2D]:
    """Draw every layer at each value of the parameter `name`, in one colour for each value.

    Return a legend entry for each value.
    """
    entries = []
    for value, colour, marker in zip(
        values, plot.colours(len(values)), cycle(MARKERS), strict=False
    ):
        symbol: Look = {"marker": marker, "markerfacecolor": "white"}
        # The curve of p_lambda = 1 crosses the others, so it gets a colour that stands out.
        if name == "p_lambda" and value == 1:
            symbol["markerfacecolor"] = colour = RED
        for array, method, look in layers:
            look = (
                {"color": colour, "label": None} | (symbol if method == "simulation" else {}) | look
            )
            plot.curve(axes, array.sel({name: value}), method, **look)
        entries.append(Line2D([], [], color=colour, label=setting(name, value), **symbol))
    return entries


def legend_entry(method: str, label: str | None = None, **look: Any) -> Line2D:
    """A legend entry that says, in grey, how a method is drawn."""
    if method == "simulation":
        look = {"marker": "o", "markerfacecolor": "white", "linestyle": "none"} | look
    look = {"color": GREY, "label": label or METHODS[method]["label"]} | look
    return Line2D([], [], **look)


def label_with_size(method: str, values: xr.DataArray) -> str:
    """Label a curve with its method and the size of its tree, as in "EW, G = 10"."""
    return f"{METHODS[method]['label']}, {setting('G', values['G'])}"


def with_errors(dataset: xr.Dataset, name: str = "delta") -> xr.DataArray:
    """Return a variable, with its errors attached as the coordinate that `Plot.curve` draws."""
    error = dataset.get(f"{name}_error")
    return dataset[name] if error is None else dataset[name].assign_coords(error=error.variable)
