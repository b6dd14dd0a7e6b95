"""A cohort at a glance: its controls' responses and shapes, and what each condition changes."""

from itertools import cycle, product
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from dendrowave.analysis.effects import changes_from_control, is_control
from dendrowave.datasets.curves import mean_and_error
from dendrowave.plots.conditions import MOST_CONDITIONS_NAMED, Looks, draw_conditions
from dendrowave.plots.overlay import (
    ByMethod,
    best_first,
    evenly_spaced,
    point_label,
    sample_points,
    select_point,
    short_name,
)
from dendrowave.plots.plot import (
    BLUE,
    GREEN,
    GREY,
    MARKERS,
    METHODS,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    WIDE,
    Look,
    Plot,
    label_axes,
    name_panel,
)

_MOST_SETTINGS, _MOST_BLOCKS, _MOST_GROUPS_NAMED = 3, 4, 20
_THEORY_MARKERS = "_+x12"
_MOST_OPAQUE_SYMBOLS = 100
_IN_A_CROWD: Look = {"markersize": 2, "markerfacecolor": "none", "alpha": 0.5}


def draw_cohort(plot: Plot, curves: ByMethod, deltas: ByMethod) -> None:
    """A block of panels for each of a few settings and site lengths.

    The trees need the coordinates of `tree_labels`. Colours tell groups, or one cell's conditions.
    """
    method = best_first(curves)[0]
    F, deltas = curves[method], {name: deltas[name] for name in best_first(deltas)}
    is_one_cell = np.unique(F["cell"]).size == np.unique(F["group"]).size == 1
    by = "label" if is_one_cell else "group"
    looks = _looks(F[by])
    of_groups = {F["group"].data[0]: {"color": GREY, "marker": "o"}} if is_one_cell else looks
    every_length = list(dict.fromkeys(F["site_length"].data.tolist()))
    lengths = evenly_spaced(every_length, _MOST_BLOCKS)
    settings = sample_points(curves.values(), min(_MOST_SETTINGS, _MOST_BLOCKS // len(lengths)))
    blocks = list(product(settings, lengths))
    changes = changes_from_control(next(iter(deltas.values()))) if deltas else None
    has_changes = changes is not None and bool(changes.count())
    panels = _panels(plot, F, len(blocks), bool(deltas), has_changes)
    for (cut, length), (responses, *others) in zip(blocks, panels, strict=True):
        trees = F["tree"].data[F["site_length"].data == length]
        shown, title = (trees, "") if is_one_cell else _controls(F.sel(tree=trees))
        _responses(plot, responses, select_point(F.sel(tree=shown), cut), method, by, looks)
        words = point_label(cut), length and f"site length {length}", "" if deltas else title
        responses.set_title(", ".join(filter(None, words)))
        for shape, axes in zip(("sites", "stems"), others, strict=False):
            own = {name: select_point(one.sel(tree=shown), cut) for name, one in deltas.items()}
            _ranges(plot, axes, own, shape, by, looks)
            axes.set_title(title)
        for best, delta in list(deltas.items())[:1]:
            draw_conditions(
                plot, others[2:], select_point(delta.sel(tree=trees), cut), best, of_groups
            )
    entries = []
    for name, look in list(looks.items())[:_MOST_GROUPS_NAMED]:
        cells = "" if is_one_cell else f" ({np.unique(F['cell'][F[by] == name]).size})"
        entries.append(Line2D([], [], label=short_name(name or "trees") + cells, mfc="w", **look))
    entries += [
        Line2D([], [], color=GREY, marker=marker, linestyle="none", label=METHODS[name]["label"])
        for name, marker in zip(list(deltas)[1:], _THEORY_MARKERS, strict=False)
    ]
    title = f"lines and symbols: {METHODS[method]['label']}"
    if len(lengths) < len(every_length):
        title += f"; {len(lengths)} of the {len(every_length)} site lengths"
    if len(settings) < (count := len(sample_points(curves.values(), F.size))):
        title += f"; {len(settings)} of the {count} settings"
    columns = 3 if is_one_cell else 5  # since conditions have longer names
    plot.figure.legend(handles=entries, loc="outside lower center", ncols=columns, title=title)


def _looks(names: xr.DataArray) -> Looks:
    distinct = dict.fromkeys(names.data.tolist())
    colours = [BLUE, ORANGE, GREEN, RED, PURPLE, SKY]
    colours = colours if len(distinct) <= len(colours) else colormaps["tab20"](range(20)).tolist()
    styles = zip(distinct, cycle(colours), cycle(MARKERS), strict=False)
    return {name: {"color": colour, "marker": marker} for name, colour, marker in styles}


def _panels(
    plot: Plot, F: xr.DataArray, blocks: int, has_ranges: bool, has_changes: bool
) -> list[list[Axes]]:
    """Each block's panels: responses, two of shape, means and changes, as far as it has them."""
    if not has_changes:
        columns, width = (4, 1.45 * WIDE) if has_ranges else (1, 0.6 * WIDE)
        panels = plot.panels(blocks, columns, width, 0.9 + 2.5 * blocks)
        return [panels[row * columns : (row + 1) * columns] for row in range(blocks)]
    conditions = min(np.unique(F["label"]).size, MOST_CONDITIONS_NAMED)
    heights = [2.4, max(2.4, 0.6 + 0.45 * conditions)]
    plot.size(1.3 * WIDE, 0.5 + sum(heights) * blocks)
    # Subfigures, so that long names of conditions take no room from the panels above them.
    rows: Any = plot.figure.subfigures(2 * blocks, 1, height_ratios=heights * blocks)
    grouped = [
        [*upper.subplots(1, 3), *lower.subplots(1, 2, sharey=True, width_ratios=[1, 2])]
        for upper, lower in zip(rows[::2], rows[1::2], strict=True)
    ]
    for index, panel in enumerate(np.ravel(grouped)):
        name_panel(panel, chr(ord("a") + index))
    return grouped


def _controls(F: xr.DataArray) -> tuple[Any, str]:
    """The controls, or each cell's first tree if there are none, and a title that says which."""
    trees = pd.DataFrame({name: F[name].data for name in ("tree", "group", "cell")})
    controls = is_control(F)
    chosen = (trees[controls] if controls.any() else trees).drop_duplicates(["group", "cell"])
    labels = set(F["label"].data[chosen.index])
    title = "controls" if controls.any() else "each cell's first condition"
    title = short_name(labels.pop()) if len(labels) == 1 else title
    return chosen["tree"].to_numpy(), "" if controls.all() else title


def _responses(plot: Plot, axes: Axes, F: xr.DataArray, method: str, by: str, looks: Looks) -> None:
    mean, error = mean_and_error(F.sel(h=F["h"] > 0).transpose("tree", "h", ...))
    thin: Look = {"linewidth": 0.6, "alpha": min(1, 5 / np.sqrt(F.sizes["tree"]))}
    for group, look in looks.items():
        lines = axes.plot(mean["h"], mean[mean[by] == group].T, color=look["color"], **thin)
        for number, line in enumerate(lines):  # interleaved, so that no group hides the others
            line.set_zorder(2 + number / len(lines))
    plot.record(axes, mean, method, error)
    label_axes(axes, "h", "F")


def _ranges(plot: Plot, axes: Axes, deltas: ByMethod, shape: str, by: str, looks: Looks) -> None:
    for (method, delta), marker in zip(deltas.items(), [None, *_THEORY_MARKERS], strict=False):
        for group, look in reversed(looks.items()):  # so that twins do not hide their control
            members = delta[delta[by] == group].swap_dims(tree=shape)
            symbol: Look = {"marker": marker} if marker else {"markerfacecolor": "white"}
            symbol |= _IN_A_CROWD if delta.size > _MOST_OPAQUE_SYMBOLS else {}
            plot.curve(axes, members, method, **look | symbol, linestyle="none")
    label_axes(axes, shape, "delta")
    if axes.dataLim.x1 > 30 * max(axes.dataLim.x0, 1):
        axes.set_xscale("log")
    else:
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
