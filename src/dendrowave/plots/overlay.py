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
    font_size,
    label_axes,
    setting,
    verbatim,
)
from dendrowave.support.limits import MAX_SHOWN_TREES

ByMethod = dict[str, xr.DataArray]

MOST_TREES, _MOST_CURVES, _MOST_IN_LEGEND = MAX_SHOWN_TREES, 8, 10
_LONGEST_NAME = 28
# The points of these quantities are few or hide one another, so dotted lines guide the eye.
_JOINED_BY_DOTS = (
    "lasting",
    "chance",
    "levels",
    "spike_count",
    "latency",
    "rise_time",
    "gain",
    "lag",
)


class Layer(NamedTuple):
    """The values of one method, to be drawn as one or more curves."""

    method: str  # "" if it is not known
    values: xr.DataArray
    note: str = ""  # added to the method's name in the legend


def layers_of(arrays: ByMethod) -> list[Layer]:
    return [Layer(*item) for item in arrays.items()]


def overlay(plot: Plot, axes: Axes, arrays: ByMethod, x: str, y: str) -> None:
    """Draw each method's values against `x`. See `draw_layers`."""
    draw_layers(plot, axes, layers_of(arrays), x, y)


def draw_layers(
    plot: Plot, axes: Axes, layers: list[Layer], x: str, y: str, most: int | None = _MOST_CURVES
) -> None:
    """Draw each layer against `x`, with one colour for each combination of its other dimensions.

    If there is only one combination, each method has its own colour. At most `most` combinations
    are drawn, and the legend goes beside the axes. With `most=None` all are drawn, the axes are not
    cropped, and the legend goes inside them.
    """
    others: dict[str, list[Any]] = {}
    for _, array, _ in layers:
        for name in (str(dim) for dim in array.dims if dim not in (x, "realization")):
            values = dict.fromkeys([*others.get(name, []), *array[name].to_numpy().tolist()])
            others[name] = list(values) if array[name].dtype.kind in "OUT" else sorted(values)
    combinations = [dict(zip(others, values, strict=True)) for values in product(*others.values())]
    combinations = [
        choice for choice in combinations if any(_has(layer.values, choice) for layer in layers)
    ]
    choices = evenly_spaced(combinations, most or len(combinations))
    varied = [name for name, values in others.items() if len(values) > 1]
    labels = [point_label({name: choice[name] for name in varied}) for choice in choices]
    is_family, colours = len(choices) > 1, plot.family_colours(labels)
    for choice, colour, label in zip(choices, colours, labels, strict=True):
        for method, array, _ in (layer for layer in layers if _has(layer.values, choice)):
            look: Look = {"color": colour} if is_family or not method else {}
            if method != "simulation" and array.sizes[x] <= 3:
                look["marker"] = "."
            if is_family and not most:  # so that a legend which the user makes tells them apart
                look["label"] = f"{label}, {METHODS[method]['label']}" if method else label
            if y in _JOINED_BY_DOTS and method in ("simulation", ""):
                look |= {"linestyle": ":"}
            plot.curve(axes, select_point(array, choice).sortby(x), method, **look)
    label_axes(axes, x, y, crop=most is not None)

    entries = []
    if len(choices) > _MOST_IN_LEGEND:
        _colour_bar(plot, axes, colours, choices, varied)
    elif is_family:
        entries = [
            Line2D([], [], color=colour, label=label)
            for colour, label in zip(colours, labels, strict=True)
        ]
    for method, note in dict.fromkeys(
        (layer.method, layer.note) for layer in layers if layer.method
    ):
        look = plot.styled(METHODS[method] | ({"color": GREY} if is_family else {}))
        entries.append(
            legend_entry(method, **look | {"label": f"{look['label']}, {note}".rstrip(", ")})
        )
    if len({bool(layer.method) for layer in layers}) > 1:
        look = plot.styled({"color": GREY if is_family else colours[0]})
        entries.append(legend_entry("", "method not given", **look))
    title = (
        f"{len(choices)} of {len(combinations)} curves"
        if len(choices) < len(combinations)
        else None
    )
    beside: Look = {"loc": "upper left", "bbox_to_anchor": (1, 1)}
    if entries:
        place: Look = beside if most else {"loc": "best", "fontsize": font_size("legend")}
        axes.legend(handles=entries, title=title, **place)


def against_trees(
    plot: Plot, axes: Axes, layers: list[Layer], x: str, y: str, most: int | None = _MOST_CURVES
) -> None:
    """Draw layers along their dimension `tree`: against G if `x` is "G", or else by name."""
    if x == "G":
        layers = [layer._replace(values=layer.values.swap_dims(tree="G")) for layer in layers]
        draw_layers(plot, axes, layers, x, y, most)
        return
    names = list(
        dict.fromkeys(name for layer in layers for name in layer.values["tree"].data.tolist())
    )
    placed = []
    for layer in layers:
        position = ("tree", [names.index(name) for name in layer.values["tree"].data])
        values = layer.values.assign_coords(position=position).swap_dims(tree="position")
        placed.append(layer._replace(values=values))
    draw_layers(plot, axes, placed, "position", y, most)
    slant = 20 if len(names) <= _MOST_IN_LEGEND else 60
    axes.set_xticks(range(len(names)), list(map(short_name, names)), rotation=slant, ha="right")
    axes.set(xlabel="", xlim=(-0.5, len(names) - 0.5))


def _has(values: xr.DataArray, choice: dict[str, Any]) -> bool:
    """Whether the array holds the chosen value in each of those dimensions that it has."""
    return all(value in values[name].data for name, value in choice.items() if name in values.dims)


def _colour_bar(
    plot: Plot, axes: Axes, colours: list[Any], choices: list[dict[str, Any]], names: list[str]
) -> None:
    """Replace a long legend by a colour bar.

    Each curve gets a band of the same height, so that unevenly spaced values can be read off.
    """
    scale = ScalarMappable(Normalize(-0.5, len(colours) - 0.5), ListedColormap(colours))
    bar = plot.figure.colorbar(scale, ax=axes, label=axis_label(names[0]) * (len(names) == 1))
    is_number = len(names) == 1 and not isinstance(choices[0][names[0]], str)
    ticks = range(0, len(choices), math.ceil(len(choices) / (11 if is_number else 25)))
    shown = [{name: choices[tick][name] for name in names} for tick in ticks]
    labels = [f"{point[names[0]]:.3g}" if is_number else point_label(point) for point in shown]
    bar.set_ticks(ticks, labels=labels, fontsize="small")


def overlay_measurements(plot: Plot, axes: Axes, data: xr.Dataset, F_max: float) -> None:
    """Draw measured responses on a second y axis, scaled so that they span 0 to F_max."""
    means = data["response"].groupby(data["stimulus"]).mean()
    shown = means.sel(stimulus=means["stimulus"] > 0)
    axes.set_ylim(top=1.25 * F_max)  # leaves room for the legend above the curves
    twin = axes.twinx()
    twin.set_label(axes.get_label())
    plot.curve(twin, shown, "measured", color=RED, marker="o", linestyle="none")
    span = np.ptp(means.to_numpy()) or 1.0
    twin.set_ylim(*(means.min().item() + span * np.array(axes.get_ylim()) / F_max))
    twin.set_ylabel(verbatim(f"measured: {data['response'].attrs['long_name']}"), color=RED)
    twin.spines["right"].set_visible(True)
    axes.set_xlabel(verbatim(f"{data['stimulus'].attrs['long_name']}, taken as ") + "$I$")


def shown_trees(plot: Plot, values: Any, chosen: list[str] | None = None) -> list[str]:
    """Return the names of the trees to draw: `chosen`, or else an evenly spaced sample.

    If some trees are left out, a line at the bottom of the figure says so.
    """
    names = values["tree"].to_numpy().tolist()
    shown = chosen or evenly_spaced(names, MOST_TREES)
    if len(names) > len(shown):
        note = f"{len(shown)} of the {len(names)} trees; the datasets hold all."
        plot.figure.supxlabel(note, size="small")
    return shown


def sample_points(arrays: Iterable[xr.DataArray], most: int) -> list[dict[str, Any]]:
    """Choose up to `most` parameter points from the arrays' sweeps, leaving h free.

    The points are evenly spaced, and include the last. If the priority order is swept, only its
    first value is used.
    """
    values = {
        name: np.ravel(array[name]).tolist()
        for array in arrays
        for name in ("p_lambda", *map(str, array.dims))
    }
    swept = {name: values[name] for name in MODEL[1:] if name in values}
    swept |= {"order": values["order"][:1]} if "order" in values else {}
    every = [dict(zip(swept, setting, strict=True)) for setting in product(*swept.values())]
    return evenly_spaced(every, most + 1)[-most:]


def select_point(values: Any, point: dict[str, Any]) -> Any:
    """Select a parameter point, ignoring any parameter that is no dimension of `values`."""
    return values.sel({name: value for name, value in point.items() if name in values.dims})


def best_first(methods: Iterable[str]) -> list[str]:
    """Sort methods: the simulation first, and then the theories from most to least refined."""
    return sorted(methods, key=lambda name: (name != "simulation", -list(METHODS).index(name)))


def point_label(point: dict[str, Any]) -> str:
    """Describe a parameter point for a legend or a title, with symbols and units."""
    return ", ".join(_label(*item) for item in point.items())


def short_name(name: str) -> str:
    """Shorten a long name by leaving out its middle, and escape it for matplotlib."""
    is_short = len(name) <= _LONGEST_NAME
    return verbatim(name if is_short else f"{name[:15]}\N{HORIZONTAL ELLIPSIS}{name[-12:]}")


def evenly_spaced(items: list[Any], most: int) -> list[Any]:
    """Choose up to `most` evenly spaced items, from the first to the last."""
    return [items[round(place)] for place in np.linspace(0, len(items) - 1, min(most, len(items)))]


def _label(name: str, value: Any) -> str:
    if name == "case":  # its values are finished labels, made by our own code
        return str(value)
    return (
        short_name(value)
        if isinstance(value, str)
        else setting(name, value) + {"h": " kHz", "window": " ms", "period": " ms"}.get(name, "")
    )
