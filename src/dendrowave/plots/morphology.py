"""Draw a tree with each site coloured by a number or a label."""

import math
from numbers import Real
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colorbar import Colorbar
from matplotlib.colors import Colormap, ListedColormap, LogNorm, Normalize, to_rgba, to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike, NDArray

from dendrowave.model.parameters import Floats
from dendrowave.model.trees import REGIONS, CayleyTree, Tree, site_count
from dendrowave.model.weights import WEIGHTS
from dendrowave.plots.outlines import Outline, outline_of
from dendrowave.plots.plot import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY, Plot, verbatim
from dendrowave.support.arguments import invalid_argument

_PRUNED = (0.85, 0.85, 0.85, 1.0)
_REGIONS = ("black", BLUE, RED, GREY)
_CLASSES = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GREY, "black")
_MOST_VECTOR_SEGMENTS, _MOST_SITES_IN_RINGS = 20_000, 100_000


class ColourScale(NamedTuple):
    """The user's choice of colours for numbers. None leaves that part to the default."""

    cmap: Colormap | None = None
    vmin: float | None = None
    vmax: float | None = None


DEFAULT_SCALE = ColourScale()


def checked_colour_scale(cmap: Any, vmin: Any, vmax: Any) -> ColourScale:
    if isinstance(cmap, str) and cmap in matplotlib.colormaps:
        cmap = matplotlib.colormaps[cmap]
    if not isinstance(cmap, Colormap | None):
        raise invalid_argument("cmap", cmap, 'a matplotlib colormap or its name, such as "viridis"')
    vmin, vmax = _checked_limit("vmin", vmin), _checked_limit("vmax", vmax)
    if vmin is not None and vmax is not None and vmin >= vmax:
        raise invalid_argument("vmin", vmin, f"below vmax={vmax:g}")
    return ColourScale(cmap, vmin, vmax)


def _checked_limit(name: str, given: Any) -> float | None:
    # A limit is often computed, as in `runs.rate.max()`, and is then an array of no dimensions.
    limit = given.item() if getattr(given, "ndim", None) == 0 else given
    if limit is not None and not (isinstance(limit, Real) and math.isfinite(limit)):
        raise invalid_argument(name, limit, "a finite number")
    return None if limit is None else float(limit)


def draw_generations(
    plot: Plot, axes: Axes, tree: Tree, G: int | None = None, scale: ColourScale = DEFAULT_SCALE
) -> None:
    """Colour a tree by generation, and draw the sites past generation G in grey.

    Of a Cayley tree that is too large to draw, only the first generations are shown.
    """
    label = "generation"
    if isinstance(tree, CayleyTree) and site_count(tree) > _MOST_SITES_IN_RINGS:
        fitting = (g for g in range(1, 100) if site_count(tree.pruned(g)) <= _MOST_SITES_IN_RINGS)
        tree = tree.pruned(max(fitting, default=1))
        label = f"generation, of the first {tree.G}"
    kept = tree if G is None else tree.pruned(G)
    colour_bar = draw_map(plot, axes, tree, kept.generation, label, G=G, scale=scale)
    colour_bar.locator = MaxNLocator(5, integer=True, min_n_ticks=1)


def draw_weights(axes: Axes, tree: Tree) -> None:
    """Colour the sites by their drive and coupling, with those that have both at 1 in grey."""
    pairs, index = np.unique([tree.drive, tree.coupling], axis=1, return_inverse=True)
    labels = [
        ", ".join(
            f"{name} {weight:g}" for name, weight in zip(WEIGHTS, pair, strict=True) if weight != 1
        )
        for pair in pairs.T
    ]
    if len(labels) > len(_CLASSES):
        labels = [label and "weighted" for label in labels]
    draw_classes(
        axes, tree, np.take([label or "unweighted" for label in labels], index), "unweighted"
    )


def draw_classes(axes: Axes, tree: Tree, labels: NDArray[np.str_], grey: str = "") -> None:
    """Colour each site by its label. Sites with the label `grey` are drawn in grey.

    If the labels are regions, each has the same colour in every picture.
    """
    names, index = np.unique(labels, return_inverse=True)
    is_regions = set(names) <= set(REGIONS)
    if names.size > len(_CLASSES):
        raise invalid_argument(
            "values", names, f"numbers, or up to {len(_CLASSES)} different labels"
        )
    order = [name for name in REGIONS if name in names] if is_regions else names.tolist()
    colour_of = dict(
        zip(REGIONS, _REGIONS, strict=True) if is_regions else zip(names, _CLASSES, strict=False)
    )
    colour_of |= {grey: GREY} if grey else {}
    palette = to_rgba_array([colour_of[name] for name in names])
    outline = outline_of(tree)
    _paint(axes, outline, palette[index[np.append(outline.site, tree.parent.argmin())]])
    _legend(axes, outline, {verbatim(name): colour_of[name] for name in order})


def draw_map(
    plot: Plot,
    axes: Axes,
    tree: Tree,
    values: ArrayLike,
    label: str,
    log: bool = False,
    G: int | None = None,
    scale: ColourScale = DEFAULT_SCALE,
) -> Colorbar:
    """Colour each site by a number, and return the colour bar.

    With G, `values` covers only the sites of `tree.pruned(G)`, and the others are grey. On a log
    scale, values of 0 or less take the lowest colour. The bar ends in an arrow where values lie
    beyond it.
    """
    is_kept = tree.generation <= (tree.G if G is None else G)
    values = np.asarray(values, dtype=float)
    if values.shape != (is_kept.sum(),):
        raise invalid_argument("values", values, f"one number for each of {is_kept.sum():,} sites")
    is_known = np.isfinite(values)
    is_on_scale = is_known & (values > 0) if log else is_known
    cmap = ListedColormap(plot.colours(256)) if scale.cmap is None else scale.cmap
    palette = cmap(np.linspace(0, 1, 256))
    low, high = _limits(values[is_on_scale], scale)
    mappable = ScalarMappable(LogNorm(low, high) if log else Normalize(low, high), cmap)
    # Sites without a value are red or green, whichever differs more from the colour map.
    unknown = max(
        map(to_rgba, (RED, GREEN)),
        key=lambda colour: np.linalg.norm(palette - colour, axis=1).min(),
    )

    outline = outline_of(tree)
    shown = np.append(outline.site, tree.parent.argmin()).astype(int)
    value = values[np.cumsum(is_kept)[shown] - 1]
    colours = np.array(mappable.to_rgba(np.fmax(value, low) if log else value))
    colours[~np.isfinite(value)] = unknown
    colours[~is_kept[shown]] = _PRUNED
    _paint(axes, outline, colours, is_kept[outline.site])

    is_below, is_above = (values[is_known] < low).any(), (values[is_known] > high).any()
    extend = [["neither", "max"], ["min", "both"]][int(is_below)][int(is_above)]
    colour_bar = plot.figure.colorbar(
        mappable, ax=axes, label=label, extend=extend, shrink=0.8, pad=0.02
    )
    if not is_on_scale.any():
        colour_bar.set_ticks([])
        colour_bar.minorticks_off()
    others: dict[str, Any] = {} if is_known.all() else {"no value": unknown}
    others |= {} if is_kept.all() else {"pruned": _PRUNED}
    if others:
        _legend(axes, outline, others)
    return colour_bar


def _paint(axes: Axes, outline: Outline, colours: Floats, is_on_top: Any = None) -> None:
    """Draw an outline. `colours` has one row for each segment, and a last one for the root.

    The segments marked in `is_on_top` are drawn over the others.
    """
    order = (
        np.arange(outline.site.size) if is_on_top is None else np.argsort(is_on_top, kind="stable")
    )
    lines = LineCollection(
        list(outline.segments[order]),
        colors=colours[order],
        linewidths=2.8 * outline.weight[order],
        capstyle="round",
        rasterized=order.size > _MOST_VECTOR_SEGMENTS,
    )
    axes.add_collection(lines)
    axes.plot(*outline.root, "o", color=colours[-1], markeredgecolor="black", markersize=6)
    axes.set_aspect("equal", adjustable="datalim")
    if outline.axes:
        axes.set_xlabel(f"{outline.axes[0]} (file units)")
        axes.set_ylabel(f"{outline.axes[1]} (file units)")
    else:
        axes.set_axis_off()


def _legend(axes: Axes, outline: Outline, colours: dict[str, Any]) -> None:
    """Add a legend: inside the axes for a cell, and below the drawing for a tree in rings."""
    handles = [Line2D([], [], color=colour, linewidth=2) for colour in colours.values()]
    below: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "ncols": 4}
    place = {"loc": "best"} if outline.axes else below
    axes.legend(handles, colours, handlelength=1, borderaxespad=0, borderpad=0.2, **place)


def _limits(values: Floats, scale: ColourScale) -> tuple[float, float]:
    """The ends of the colour bar: the user's where given, and otherwise those of the values."""
    given = [limit for limit in (scale.vmin, scale.vmax) if limit is not None]
    values = np.append(values, given)
    low, high = (values.min(), values.max()) if values.size else (1, 1)
    low = low if scale.vmin is None else scale.vmin
    high = high if scale.vmax is None else scale.vmax
    # Widen a range of almost nothing, so that rounding errors do not look like a gradient.
    if high - low <= 1e-9 * abs(high):
        margin = abs(high) / 10
        if scale.vmax is None:
            high += margin or 1
        if scale.vmin is None:
            low -= margin if high else 1
    return low, high
