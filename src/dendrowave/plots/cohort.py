"""The figure of a cohort: its controls' responses and shapes, and what each condition changes.

The trees need the coordinates that `planning.conditions.tree_labels` gives.
"""

from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from dendrowave.analysis.effects import changes_from_control, is_control
from dendrowave.analysis.groups import group_means
from dendrowave.datasets.curves import mean_and_error
from dendrowave.plots.cohort_coupling import draw_ranges_against_coupling
from dendrowave.plots.conditions import (
    Looks,
    draw_changes,
    draw_mean_ranges,
    legend_entries,
    looks_of,
    record_means,
    rows_height,
)
from dendrowave.plots.overlay import (
    ByMethod,
    best_first,
    evenly_spaced,
    point_label,
    sample_points,
    select_point,
    short_name,
)
from dendrowave.plots.plot import GREY, METHODS, WIDE, Look, Plot, label_axes, name_panel

_MAX_POINTS, _MAX_BLOCKS = 3, 4
_ROW_HEIGHT = 2.5  # inches
_SHAPE_MEASURES = ("sites", "stems")
_THEORY_MARKERS = "_+x12"
_MAX_OPAQUE_SYMBOLS = 100
_TRANSLUCENT: Look = {"markersize": 2, "markerfacecolor": "none", "alpha": 0.5}


class _Colouring(NamedTuple):
    coordinate: str  # "group", or "label" to colour the conditions of a single cell
    looks: Looks  # by the values of that coordinate
    group_looks: Looks


def draw_cohort(plot: Plot, curves: ByMethod, deltas: ByMethod) -> None:
    """Draw a block of panels for each of a few site lengths and points of the sweep.

    If p_lambda is swept, a last row shows the dynamic range against it. `deltas` may be empty.
    """
    method = best_first(curves)[0]
    F, deltas = curves[method], {name: deltas[name] for name in best_first(deltas)}
    colouring = _colouring(F)
    all_lengths = list(dict.fromkeys(F["site_length"].data.tolist()))
    lengths = evenly_spaced(all_lengths, _MAX_BLOCKS)
    points = sample_points(curves.values(), min(_MAX_POINTS, _MAX_BLOCKS // len(lengths)))
    blocks = list(product(points, lengths))

    panels, last_row = _panels(plot, F, len(blocks), deltas)
    for block, block_panels in zip(blocks, panels, strict=True):
        _draw_block(plot, block_panels, method, *_select(F, deltas, *block), colouring)
        point, length = block
        words = [
            point_label(point),
            length and f"site length {length}",
            block_panels[0].get_title(),
        ]
        block_panels[0].set_title(", ".join(filter(None, words)))
    # Several site lengths leave room for fewer points, but the CSV does not lose any to that.
    for block in product(sample_points(curves.values(), _MAX_POINTS), all_lengths):
        if block not in blocks:
            _record_block(plot, method, *_select(F, deltas, *block))
    if last_row:
        best, delta = next(iter(deltas.items()))
        others = {name: value for name, value in points[-1].items() if name != "p_lambda"}
        at_others = select_point(delta, others)
        title = point_label({name: others[name] for name in others if F.sizes.get(name, 1) > 1})
        looks = colouring.looks if colouring.coordinate == "label" else None
        draw_ranges_against_coupling(
            plot, last_row, at_others, best, title, colouring.group_looks, looks
        )

    title = f"lines and symbols: {METHODS[method]['label']}"
    if len(lengths) < len(all_lengths):
        title += f"; {len(lengths)} of the {len(all_lengths)} site lengths"
    if len(points) < (count := len(sample_points(curves.values(), F.size))):
        title += f"; {len(points)} of the {count} settings"
    entries = legend_entries(F[colouring.coordinate], colouring.looks) + [
        Line2D([], [], color=GREY, marker=marker, linestyle="none", label=METHODS[name]["label"])
        for name, marker in zip(list(deltas)[1:], _THEORY_MARKERS, strict=False)
    ]
    columns = 5 if colouring.coordinate == "group" else 3  # conditions have longer names
    plot.figure.legend(handles=entries, loc="outside lower center", ncols=columns, title=title)


def draw_thin_curves(axes: Axes, curves: xr.DataArray, names: xr.DataArray, looks: Looks) -> None:
    """Draw a line against h for each tree, in the colour of its name among `names`."""
    curves = curves.sel(h=curves["h"] > 0).transpose("tree", "h")
    thin: Look = {"linewidth": 0.6, "alpha": min(1, 5 / np.sqrt(curves.sizes["tree"]))}
    for name, look in looks.items():
        lines = axes.plot(curves["h"], curves[names == name].T, color=look["color"], **thin)
        for number, line in enumerate(lines):  # interleaved, so that no group hides the others
            line.set_zorder(2 + number / len(lines))


def control_trees(values: xr.DataArray) -> tuple[np.ndarray, str]:
    """Choose one tree of each cell: its control, or its first tree if there are no controls.

    Return a mask by tree, and a panel title that says what was chosen, unless all are controls.
    """
    trees = pd.DataFrame({name: values[name].data for name in ("group", "cell")})
    controls = is_control(values)
    chosen = (trees[controls] if controls.any() else trees).drop_duplicates().index
    labels = set(values["label"].data[chosen])
    title = "controls" if controls.any() else "each cell's first condition"
    title = short_name(labels.pop()) if len(labels) == 1 else title
    return trees.index.isin(chosen), "" if controls.all() else title


def _colouring(F: xr.DataArray) -> _Colouring:
    if np.unique(F["cell"]).size == np.unique(F["group"]).size == 1:
        grey = {F["group"].data[0]: {"color": GREY, "marker": "o"}}
        return _Colouring("label", looks_of(F["label"]), grey)
    return _Colouring("group", looks_of(F["group"]), looks_of(F["group"]))


def _select(
    F: xr.DataArray, deltas: ByMethod, point: dict[str, Any], site_length: str
) -> tuple[xr.DataArray, ByMethod]:
    """The responses and dynamic ranges of one block."""
    trees = F["site_length"].data == site_length
    return select_point(F.isel(tree=trees), point), {
        method: select_point(delta.isel(tree=trees), point) for method, delta in deltas.items()
    }


def _panels(
    plot: Plot, F: xr.DataArray, blocks: int, deltas: ByMethod
) -> tuple[list[list[Axes]], Any]:
    """Return the panels of each block, and the subfigure for a sweep of p_lambda, or else None.

    A block has the responses; with dynamic ranges, those against each of `_SHAPE_MEASURES` and the
    group means; and, if any tree can be compared with a control, the changes.
    """
    has_changes = bool(deltas) and bool(changes_from_control(next(iter(deltas.values()))).count())
    has_sweep = bool(deltas) and F.sizes.get("p_lambda", 1) > 1
    heights = blocks * ([_ROW_HEIGHT, rows_height(F)] if has_changes else [_ROW_HEIGHT])
    heights += [_ROW_HEIGHT] if has_sweep else []
    width = 1.3 if has_changes else 1.45 if deltas else 0.6
    plot.size(width * WIDE, 0.7 + sum(heights))
    # Each row is a subfigure, so that long names of conditions take no room from the other rows.
    rows = iter(plot.figure.subfigures(len(heights), squeeze=False, height_ratios=heights).flat)
    panels = []
    for _ in range(blocks):
        columns = 3 if has_changes else 4 if deltas else 1
        panels.append(list(next(rows).subplots(1, columns, squeeze=False).flat))
        if has_changes:
            panels[-1] += list(next(rows).subplots(1, 2, sharey=True, width_ratios=[1, 2]))
    if np.size(panels) > 1:
        for index, axes in enumerate(np.ravel(panels)):
            name_panel(axes, chr(ord("a") + index))
    return panels, next(rows, None)


def _draw_block(
    plot: Plot,
    panels: list[Axes],
    method: str,
    F: xr.DataArray,
    deltas: ByMethod,
    colouring: _Colouring,
) -> None:
    """Of several cells, the first panels draw only the controls. The CSV has all trees."""
    if colouring.coordinate == "label":
        is_drawn, title = np.ones(F.sizes["tree"], bool), ""
    else:
        is_drawn, title = control_trees(F)
    responses, *others = panels
    mean, error = _mean_responses(F)
    drawn = mean[is_drawn]
    draw_thin_curves(responses, drawn, drawn[colouring.coordinate], colouring.looks)
    plot.record(responses, mean, method, error)
    label_axes(responses, "h", "F")
    if not deltas:
        responses.set_title(title)
        return
    for measure, axes in zip(_SHAPE_MEASURES, others, strict=False):
        _draw_ranges_against_shape(plot, axes, deltas, is_drawn, measure, colouring)
        axes.set_title(title)
    best, delta = next(iter(deltas.items()))
    for draw, axes in zip((draw_mean_ranges, draw_changes), others[2:], strict=False):
        draw(plot, axes, delta, best, colouring.group_looks)


def _record_block(plot: Plot, method: str, F: xr.DataArray, deltas: ByMethod) -> None:
    """Add the numbers of a block that is not drawn to the figure's CSV."""
    mean, error = _mean_responses(F)
    plot.record(None, mean, method, error)
    for name, delta in deltas.items():
        _record_ranges(plot, None, delta, name)
    for best, delta in list(deltas.items())[:1]:
        record_means(plot, None, group_means(delta), "mean_delta", best, delta.coords)


def _mean_responses(F: xr.DataArray) -> tuple[xr.DataArray, xr.DataArray | None]:
    """The mean over realizations and its error, without h = 0, which a log axis cannot show."""
    return mean_and_error(F.sel(h=F["h"] > 0).transpose("tree", "h", ...))


def _record_ranges(plot: Plot, axes: Axes | None, delta: xr.DataArray, method: str) -> None:
    plot.record(axes, delta.drop_vars("error", errors="ignore"), method, delta.coords.get("error"))


def _draw_ranges_against_shape(
    plot: Plot,
    axes: Axes,
    deltas: ByMethod,
    is_drawn: np.ndarray,
    measure: str,
    colouring: _Colouring,
) -> None:
    """Draw the first method with the groups' symbols, and each other with a marker of its own."""
    for (method, delta), marker in zip(deltas.items(), [None, *_THEORY_MARKERS], strict=False):
        symbol: Look = {"marker": marker} if marker else {"markerfacecolor": "white"}
        symbol |= _TRANSLUCENT if is_drawn.sum() > _MAX_OPAQUE_SYMBOLS else {}
        # In reverse, so that a cell's twins do not hide its control.
        for name, look in reversed(colouring.looks.items()):
            members = delta[is_drawn & (delta[colouring.coordinate].data == name)]
            plot.curve(axes, members.swap_dims(tree=measure), method, **look | symbol, linestyle="")
        _record_ranges(plot, axes, delta[~is_drawn], method)
    label_axes(axes, measure, "delta")
    if axes.dataLim.x1 > 30 * max(axes.dataLim.x0, 1):
        axes.set_xscale("log")
    else:
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
