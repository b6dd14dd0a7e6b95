"""A user's experiment: each tree's responses, its cell if it has one, and the dynamic ranges."""

from itertools import product
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from dendrowave.figures.families import key, with_errors
from dendrowave.figures.morphology import draw_cell
from dendrowave.figures.plot import METHODS, NARROW, Plot, label_axes, setting, verbatim
from dendrowave.model import Points
from dendrowave.results import Results

_MOST_TREES, _MOST_CURVES = 4, 8


def draw(plot: Plot, results: Results, name: str, cells: dict[str, dict[str, Any]]) -> None:
    stored = {method: results.datasets.get(f"{name}/{method}") for method in METHODS}
    curves = {method: dataset["F"] for method, dataset in stored.items() if dataset is not None}
    first = next(iter(curves.values()))
    trees = _spread(first["tree"].to_numpy().tolist(), _MOST_TREES)
    swept = [parameter for parameter in Points._fields if first.sizes.get(parameter, 0) > 1]
    x = swept[0] if swept else "h"
    ranges = {method: results.datasets.get(f"{name}/{method}_dynamic_range") for method in curves}
    measured = {method: one for method, one in ranges.items() if one is not None and x == "h"}

    rows, columns = len(trees) + bool(measured), 1 + bool(cells)
    panels = np.reshape(
        np.array(plot.panels(rows, columns, columns * NARROW + 1.6, 0.3 + 2.3 * rows)),
        (rows, columns),
    )
    for tree, row in zip(trees, panels, strict=False):
        on_tree = {method: F.sel(tree=tree) for method, F in curves.items()}
        _overlay(plot, row[-1], on_tree, x, "F")
        row[-1].set_title(verbatim(_shortened(tree)))
        if tree in cells:
            draw_cell(plot, row[0], results.files[cells[tree]["swc"]], cells[tree]["G"])
            row[0].set_title(f"{first['sites'].sel(tree=tree).item():,.0f} sites")
        elif cells:
            row[0].set_visible(False)
    if measured:
        kinds = {
            cells[str(tree.data)]["swc"] if str(tree.data) in cells else tree["k"].item()
            for tree in first["tree"]
        }
        _ranges(plot, list(panels[-1]), measured, swept[1:], differ_in_size_only=len(kinds) == 1)
    if len(trees) < first.sizes["tree"]:
        shown = (
            f"Responses of {len(trees)} of the {first.sizes['tree']} trees; the datasets hold all."
        )
        plot.figure.supxlabel(shown, size="small")


def _ranges(
    plot: Plot,
    row: list[Axes],
    ranges: dict[str, xr.Dataset],
    swept: list[str],
    differ_in_size_only: bool,
) -> None:
    """Against the trees and against the first parameter, as far as they vary and there is room."""
    deltas = {
        method: with_errors(one) if method == "simulation" else one["delta"]
        for method, one in ranges.items()
    }
    first = next(iter(deltas.values()))
    sizes = first["G"].to_numpy()
    is_series = differ_in_size_only and np.isfinite(sizes).all() and sizes.size > 1
    axes_of = (swept[:1] + ["G" if is_series else "tree"] * (sizes.size > 1 or not swept))[
        : len(row)
    ]
    for axes, x in zip(row[::-1], axes_of, strict=False):
        if x == "G":
            shown = {
                method: delta.swap_dims(tree="G").sortby("G") for method, delta in deltas.items()
            }
        elif x == "tree":
            shown = {
                method: delta.assign_coords(position=("tree", range(sizes.size))).swap_dims(
                    tree="position"
                )
                for method, delta in deltas.items()
            }
        else:
            shown = deltas
        _overlay(plot, axes, shown, "position" if x == "tree" else x, "delta")
        if x == "tree":
            names = [verbatim(_shortened(tree)) for tree in first["tree"].to_numpy()]
            axes.set_xticks(range(sizes.size), names, rotation=20, ha="right")
            axes.set(xlabel="", xlim=(-0.5, sizes.size - 0.5))
    for axes in row[: len(row) - len(axes_of)]:
        axes.set_visible(False)


def _overlay(plot: Plot, axes: Axes, arrays: dict[str, xr.DataArray], x: str, y: str) -> None:
    """One colour for each combination of the other dimensions, or each method if there is one."""
    sizes = {
        str(name): array[name].to_numpy().tolist()
        for array in arrays.values()
        for name in array.dims
    }
    others = {name: values for name, values in sizes.items() if name not in (x, "realization")}
    every = [dict(zip(others, values, strict=True)) for values in product(*others.values())]
    choices = _spread(every, _MOST_CURVES)
    entries = []
    for choice, colour in zip(choices, plot.colours(len(choices)), strict=True):
        look: dict[str, Any] = {"color": colour} if len(choices) > 1 else {}
        for method, array in arrays.items():
            chosen = array.sel(
                {name: value for name, value in choice.items() if name in array.dims}
            )
            is_sparse = method != "simulation" and (x == "position" or len(sizes[x]) == 1)
            marks = {"marker": "."} if is_sparse else {}
            plot.curve(
                axes,
                chosen.drop_vars("error", errors="ignore"),
                method,
                chosen.coords.get("error"),
                **look | marks,
            )
        varied = [_label(name, value) for name, value in choice.items() if len(others[name]) > 1]
        entries += [Line2D([], [], color=colour, label=", ".join(varied))] * bool(varied)
    for method in arrays:
        look = METHODS[method] | ({"color": "grey"} if len(choices) > 1 else {})
        entries.append(key(method, **look))
    label_axes(axes, x, y)
    title = f"{len(choices)} of {len(every)} curves" if len(choices) < len(every) else None
    axes.legend(handles=entries, loc="upper left", bbox_to_anchor=(1, 1), title=title)


def _label(name: str, value: Any) -> str:
    return verbatim(_shortened(value)) if isinstance(value, str) else setting(name, value)


def _shortened(text: str) -> str:
    return text if len(text) <= 28 else f"{text[:15]}\N{HORIZONTAL ELLIPSIS}{text[-12:]}"


def _spread(items: list[Any], most: int) -> list[Any]:
    """Up to `most` items, evenly from the first to the last."""
    return [items[round(place)] for place in np.linspace(0, len(items) - 1, min(most, len(items)))]
