"""A cohort at a glance: every tree's response, and its dynamic range against its shape."""

from itertools import cycle

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from dendrowave.datasets.curves import mean_and_error
from dendrowave.plots.overlay import ByMethod, at, best_first, cuts, described, short_name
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
)

_MOST_ROWS, _MOST_GROUPS_NAMED = 3, 20
_THEORY_MARKERS = "_+x12"


def draw_cohort(plot: Plot, curves: ByMethod, deltas: ByMethod) -> None:
    """A row for each of a few settings. The trees need the coordinates `group` and `stems`."""
    method = best_first(curves)[0]
    F, deltas = curves[method], {name: deltas[name] for name in best_first(deltas)}
    groups = list(dict.fromkeys(F["group"].data.tolist()))
    colours = [BLUE, ORANGE, GREEN, RED, PURPLE, SKY]
    colours = colours if len(groups) <= len(colours) else colormaps["tab20"](range(20)).tolist()
    looks: dict[str, Look] = {
        group: {"color": colour, "marker": marker}
        for group, colour, marker in zip(groups, cycle(colours), cycle(MARKERS), strict=False)
    }
    rows, shapes = cuts(curves.values(), _MOST_ROWS), ["sites", "stems"] if deltas else []
    width = WIDE * (1.15 if deltas else 0.6)
    panels = iter(plot.panels(len(rows), 1 + len(shapes), width, 0.7 + 2.3 * len(rows)))
    for cut in rows:
        axes = next(panels)
        _responses(plot, axes, at(F, cut), method, looks)
        axes.set_title(described(cut))
        for shape in shapes:
            _ranges(
                plot, next(panels), {key: at(one, cut) for key, one in deltas.items()}, shape, looks
            )
    counts = {group: int((F["group"] == group).sum()) for group in groups[:_MOST_GROUPS_NAMED]}
    entries = [
        Line2D(
            [], [], label=f"{short_name(group or 'trees')} ({count})", mfc="white", **looks[group]
        )
        for group, count in counts.items()
    ]
    entries += [
        Line2D([], [], color=GREY, marker=marker, linestyle="none", label=METHODS[name]["label"])
        for name, marker in zip(list(deltas)[1:], _THEORY_MARKERS, strict=False)
    ]
    title = f"lines and symbols: {METHODS[method]['label']}"
    plot.figure.legend(handles=entries, loc="outside lower center", ncols=5, title=title)


def _responses(
    plot: Plot, axes: Axes, F: xr.DataArray, method: str, looks: dict[str, Look]
) -> None:
    mean, error = mean_and_error(F.sel(h=F["h"] > 0).transpose("tree", "h", ...))
    thin: Look = {"linewidth": 0.6, "alpha": min(1, 5 / np.sqrt(F.sizes["tree"]))}
    for group, look in looks.items():
        axes.plot(mean["h"], mean[mean["group"] == group].T, color=look["color"], **thin)
    plot.record(axes, mean, method, error)
    label_axes(axes, "h", "F")


def _ranges(plot: Plot, axes: Axes, deltas: ByMethod, shape: str, looks: dict[str, Look]) -> None:
    for (method, delta), marker in zip(deltas.items(), [None, *_THEORY_MARKERS], strict=False):
        for group, look in looks.items():
            members = delta[delta["group"] == group].swap_dims(tree=shape)
            symbol: Look = {"marker": marker} if marker else {"markerfacecolor": "white"}
            plot.curve(axes, members, method, **look | symbol, linestyle="none")
    label_axes(axes, shape, "delta")
    if axes.dataLim.x1 > 30 * max(axes.dataLim.x0, 1):
        axes.set_xscale("log")
    else:
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
