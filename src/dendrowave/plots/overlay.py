"""Draw several methods over a sweep of any shape in one panel."""

from collections.abc import Iterable
from itertools import product
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from dendrowave.model.parameters import Points
from dendrowave.plots.families import key
from dendrowave.plots.plot import GREY, METHODS, RED, Look, Plot, label_axes, setting, verbatim

ByMethod = dict[str, xr.DataArray]

MOST_TREES, _MOST_CURVES = 4, 8
_LONGEST_NAME = 28


def overlay(plot: Plot, axes: Axes, arrays: ByMethod, x: str, y: str) -> None:
    """One colour for each combination of the other dimensions, or each method if there is one."""
    others = {
        str(name): array[name].to_numpy().tolist()
        for array in arrays.values()
        for name in array.dims
        if name not in (x, "realization")
    }
    every = [dict(zip(others, values, strict=True)) for values in product(*others.values())]
    choices = spread(every, _MOST_CURVES)
    is_family = len(choices) > 1
    entries = []
    for choice, colour in zip(choices, plot.colours(len(choices)), strict=True):
        for method, array in arrays.items():
            look: Look = {"color": colour} if is_family else {}
            if method != "simulation" and array.sizes[x] <= 3:
                look["marker"] = "."
            plot.curve(axes, at(array, choice), method, **look)
        if is_family:
            varied = (_label(*item) for item in choice.items() if len(others[item[0]]) > 1)
            entries.append(Line2D([], [], color=colour, label=", ".join(varied)))
    neutral = {"color": GREY} if is_family else {}
    entries += [key(method, **METHODS[method] | neutral) for method in arrays]
    label_axes(axes, x, y)
    title = f"{len(choices)} of {len(every)} curves" if len(choices) < len(every) else None
    axes.legend(handles=entries, loc="upper left", bbox_to_anchor=(1, 1), title=title)


def overlay_measurements(plot: Plot, axes: Axes, data: xr.Dataset, F_max: float) -> None:
    """Show measurements on an axis of their own, whose extremes line up with 0 and F_max."""
    means = data["response"].groupby(data["stimulus"]).mean()
    shown = means.sel(stimulus=means["stimulus"] > 0)
    axes.set_ylim(top=1.25 * F_max)  # keeps the legend clear of curves that the data push left
    twin = axes.twinx()
    twin.set_label(axes.get_label())
    plot.curve(twin, shown, "measured", color=RED, marker="o", linestyle="none")
    span = np.ptp(means.to_numpy()) or 1.0
    twin.set_ylim(*(means.min().item() + span * np.array(axes.get_ylim()) / F_max))
    twin.set_ylabel(verbatim(f"measured: {data['response'].attrs['long_name']}"), color=RED)
    twin.spines["right"].set_visible(True)
    axes.set_xlabel(verbatim(f"{data['stimulus'].attrs['long_name']}, taken as ") + "$I$")


def shown_trees(plot: Plot, values: Any) -> list[str]:
    """As many trees as a figure has rows for. It says so if there are more."""
    names = values["tree"].to_numpy().tolist()
    if len(names) > MOST_TREES:
        note = f"{MOST_TREES} of the {len(names)} trees; the datasets hold all."
        plot.figure.supxlabel(note, size="small")
    return spread(names, MOST_TREES)


def cuts(arrays: Iterable[xr.DataArray], most: int) -> list[dict[str, Any]]:
    """A few settings of the parameters other than h, evenly spaced and ending with the last.

    Of several priority orders, the first stands for all.
    """
    values = {
        name: np.ravel(one[name]).tolist()
        for one in arrays
        for name in ("p_lambda", *map(str, one.dims))
    }
    swept = {name: values[name] for name in Points._fields[1:] if name in values}
    swept |= {"order": values["order"][:1]} if "order" in values else {}
    every = [dict(zip(swept, setting, strict=True)) for setting in product(*swept.values())]
    return spread(every, most + 1)[-most:]


def at(values: Any, cut: dict[str, Any]) -> Any:
    """Select by those of the settings that a method has."""
    return values.sel({name: value for name, value in cut.items() if name in values.dims})


def best_first(methods: Iterable[str]) -> list[str]:
    """The simulation, and then the theories from the most refined."""
    return sorted(methods, key=lambda name: (name != "simulation", -list(METHODS).index(name)))


def described(cut: dict[str, Any]) -> str:
    return ", ".join(_label(*item) for item in cut.items())


def short_name(name: str) -> str:
    is_short = len(name) <= _LONGEST_NAME
    return verbatim(name if is_short else f"{name[:15]}\N{HORIZONTAL ELLIPSIS}{name[-12:]}")


def spread(items: list[Any], most: int) -> list[Any]:
    """Up to `most` items, evenly from the first to the last."""
    return [items[round(place)] for place in np.linspace(0, len(items) - 1, min(most, len(items)))]


def _label(name: str, value: Any) -> str:
    return short_name(value) if isinstance(value, str) else setting(name, value)
