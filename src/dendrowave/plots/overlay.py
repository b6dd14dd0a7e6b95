"""Draw several methods over a sweep of any shape in one panel."""

import math
from collections.abc import Iterable
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.lines import Line2D

from dendrowave.model.settings import MODEL
from dendrowave.plots.families import legend_entry
from dendrowave.plots.plot import (
    GREY,
    METHODS,
    RED,
    Look,
    Plot,
    axis_label,
    label_axes,
    setting,
    verbatim,
)
from dendrowave.support.limits import MAX_SHOWN_TREES

ByMethod = dict[str, xr.DataArray]

MOST_TREES, _MOST_CURVES, _MOST_IN_LEGEND = MAX_SHOWN_TREES, 8, 10
_LONGEST_NAME = 28


class Layer(NamedTuple):
    method: str  # "" if it is not known
    values: xr.DataArray
    note: str = ""  # follows the method in the legend


def layers_of(arrays: ByMethod) -> list[Layer]:
    return [Layer(*item) for item in arrays.items()]


def overlay(plot: Plot, axes: Axes, arrays: ByMethod, x: str, y: str) -> None:
    draw_layers(plot, axes, layers_of(arrays), x, y)


def draw_layers(
    plot: Plot, axes: Axes, layers: list[Layer], x: str, y: str, most: int | None = _MOST_CURVES
) -> None:
    """One colour for each combination of the other dimensions, or each method if there is one.

    A panel of a report shows `most` of them, with the legend beside it. With None, all are drawn
    over their whole range, and the legend lies within the axes.
    """
    others: dict[str, list[Any]] = {}
    for _, array, _ in layers:
        for name in (str(dim) for dim in array.dims if dim not in (x, "realization")):
            values = dict.fromkeys([*others.get(name, []), *array[name].to_numpy().tolist()])
            others[name] = list(values) if array[name].dtype.kind in "OUT" else sorted(values)
    every = [dict(zip(others, values, strict=True)) for values in product(*others.values())]
    every = [choice for choice in every if any(_has(one.values, choice) for one in layers)]
    choices = evenly_spaced(every, most or len(every))
    is_family, colours = len(choices) > 1, plot.colours(len(choices))
    for choice, colour in zip(choices, colours, strict=True):
        for method, array, _ in (one for one in layers if _has(one.values, choice)):
            look: Look = {"color": colour} if is_family or not method else {}
            if method != "simulation" and array.sizes[x] <= 3:
                look["marker"] = "."
            if y in ("lasting", "chance", "levels"):  # these points hide one another
                look |= {"linestyle": ":"}
            plot.curve(axes, select_point(array, choice).sortby(x), method, **look)
    label_axes(axes, x, y, crop=most is not None)

    varied = [name for name, values in others.items() if len(values) > 1]
    labels = [point_label({name: choice[name] for name in varied}) for choice in choices]
    entries = []
    if len(choices) > _MOST_IN_LEGEND:
        _colour_bar(plot, axes, colours, choices, varied)
    elif is_family:
        entries = [Line2D([], [], color=a, label=b) for a, b in zip(colours, labels, strict=True)]
    for method, note in dict.fromkeys((one.method, one.note) for one in layers if one.method):
        look = METHODS[method] | ({"color": GREY} if is_family else {})
        entries.append(
            legend_entry(method, **look | {"label": f"{look['label']}, {note}".rstrip(", ")})
        )
    if len({bool(one.method) for one in layers}) > 1:
        entries.append(
            legend_entry("", "method not given", color=GREY if is_family else colours[0])
        )
    title = f"{len(choices)} of {len(every)} curves" if len(choices) < len(every) else None
    beside: Look = {"loc": "upper left", "bbox_to_anchor": (1, 1)}
    if entries:
        place: Look = beside if most else {"loc": "best", "fontsize": "small"}
        axes.legend(handles=entries, title=title, **place)


def against_trees(
    plot: Plot, axes: Axes, layers: list[Layer], x: str, y: str, most: int | None = _MOST_CURVES
) -> None:
    """Along x = "G", or else tree by tree under their names."""
    if x == "G":
        layers = [one._replace(values=one.values.swap_dims(tree="G")) for one in layers]
        draw_layers(plot, axes, layers, x, y, most)
        return
    names = list(dict.fromkeys(name for one in layers for name in one.values["tree"].data.tolist()))
    placed = []
    for one in layers:
        position = ("tree", [names.index(name) for name in one.values["tree"].data])
        values = one.values.assign_coords(position=position).swap_dims(tree="position")
        placed.append(one._replace(values=values))
    draw_layers(plot, axes, placed, "position", y, most)
    slant = 20 if len(names) <= _MOST_IN_LEGEND else 60
    axes.set_xticks(range(len(names)), list(map(short_name, names)), rotation=slant, ha="right")
    axes.set(xlabel="", xlim=(-0.5, len(names) - 0.5))


def _has(values: xr.DataArray, choice: dict[str, Any]) -> bool:
    return all(value in values[name].data for name, value in choice.items() if name in values.dims)


def _colour_bar(
    plot: Plot, axes: Axes, colours: list[Any], choices: list[dict[str, Any]], names: list[str]
) -> None:
    """A band for each curve, so that values in any spacing can be read off."""
    scale = ScalarMappable(Normalize(-0.5, len(colours) - 0.5), ListedColormap(colours))
    bar = plot.figure.colorbar(scale, ax=axes, label=axis_label(names[0]) * (len(names) == 1))
    is_number = len(names) == 1 and not isinstance(choices[0][names[0]], str)
    ticks = range(0, len(choices), math.ceil(len(choices) / (11 if is_number else 25)))
    shown = [{name: choices[tick][name] for name in names} for tick in ticks]
    labels = [f"{one[names[0]]:.3g}" if is_number else point_label(one) for one in shown]
    bar.set_ticks(ticks, labels=labels, fontsize="small")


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


def shown_trees(plot: Plot, values: Any, chosen: list[str] | None = None) -> list[str]:
    """The chosen trees, or as many as a figure has rows for. It says so if there are more."""
    names = values["tree"].to_numpy().tolist()
    shown = chosen or evenly_spaced(names, MOST_TREES)
    if len(names) > len(shown):
        note = f"{len(shown)} of the {len(names)} trees; the datasets hold all."
        plot.figure.supxlabel(note, size="small")
    return shown


def sample_points(arrays: Iterable[xr.DataArray], most: int) -> list[dict[str, Any]]:
    """A few settings of the parameters other than h, evenly spaced and ending with the last.

    Of several priority orders, the first stands for all.
    """
    values = {
        name: np.ravel(one[name]).tolist()
        for one in arrays
        for name in ("p_lambda", *map(str, one.dims))
    }
    swept = {name: values[name] for name in MODEL[1:] if name in values}
    swept |= {"order": values["order"][:1]} if "order" in values else {}
    every = [dict(zip(swept, setting, strict=True)) for setting in product(*swept.values())]
    return evenly_spaced(every, most + 1)[-most:]


def select_point(values: Any, cut: dict[str, Any]) -> Any:
    """Select by those of the settings that a method has."""
    return values.sel({name: value for name, value in cut.items() if name in values.dims})


def best_first(methods: Iterable[str]) -> list[str]:
    """The simulation, and then the theories from the most refined."""
    return sorted(methods, key=lambda name: (name != "simulation", -list(METHODS).index(name)))


def point_label(cut: dict[str, Any]) -> str:
    return ", ".join(_label(*item) for item in cut.items())


def short_name(name: str) -> str:
    is_short = len(name) <= _LONGEST_NAME
    return verbatim(name if is_short else f"{name[:15]}\N{HORIZONTAL ELLIPSIS}{name[-12:]}")


def evenly_spaced(items: list[Any], most: int) -> list[Any]:
    """Up to `most` items, evenly from the first to the last."""
    return [items[round(place)] for place in np.linspace(0, len(items) - 1, min(most, len(items)))]


def _label(name: str, value: Any) -> str:
    if name == "case":  # a label that is ours already
        return str(value)
    return (
        short_name(value)
        if isinstance(value, str)
        else setting(name, value) + {"h": " kHz", "window": " ms"}.get(name, "")
    )
