"""`plot_tree`: draw a tree on axes that belong to the user."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import Colormap
from numpy.typing import ArrayLike

from dendrowave.datasets.labels import has_lasting_spikes
from dendrowave.model.settings import MODEL
from dendrowave.model.trees import Tree, check_tree
from dendrowave.plots.morphology import (
    checked_colour_scale,
    draw_classes,
    draw_generations,
    draw_map,
)
from dendrowave.plots.plot import Plot, axis_label, users_axes, verbatim
from dendrowave.readers.cells import Cell
from dendrowave.support.arguments import invalid_argument
from dendrowave.support.messages import counted


def plot_tree(
    tree: Tree,
    values: ArrayLike | None = None,
    ax: Axes | None = None,
    *,
    cmap: str | Colormap | None = None,
    vmin: float | None = None,
    vmax: float | None = None,
) -> Axes:
    """Draw a tree, and colour each site by a number or a label.

    A cell is drawn in its traced shape, seen along its narrowest axis. Any other tree is drawn
    with the root in the middle and one ring for each generation.

    Parameters
    ----------
    tree : Tree
        The tree or cell to draw.
    values : array_like, DataArray or "region", optional
        A number or a label for each site, with up to 8 different labels. A variable by site or by
        generation, such as the `rate` of `simulate(..., resolve="site")`, is averaged over its
        realizations. By default a cell is coloured by region, and any other tree by generation.
    ax : matplotlib Axes, optional
        Where to draw. By default, in a new figure.
    cmap : str or matplotlib Colormap, optional
        The colours of numbers. Labels have colours of their own.
    vmin, vmax : float, optional
        The numbers at the two ends of the colour bar, in the unit of `values`. By default they are
        the smallest and the largest value, so give the same limits to trees that you compare.
        The bar ends in an arrow where values lie beyond it.

    Returns
    -------
    matplotlib Axes
        The axes that hold the drawing.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> tree = dw.cayley_tree(3)
    >>> axes = dw.plot_tree(tree, tree.generation, Figure().subplots(), cmap="magma", vmax=5)
    >>> axes.figure.savefig("tree.png")
    """
    check_tree(tree)
    scale = checked_colour_scale(cmap, vmin, vmax)
    if values is None and not isinstance(tree, Cell):
        axes = users_axes(ax)
        draw_generations(Plot(figure=axes.figure), axes, tree, scale=scale)
        return axes
    label = ""
    if values is None or (isinstance(values, str) and values == "region"):
        values = tree.region
    elif isinstance(values, xr.DataArray):
        label = axis_label(verbatim(str(values.name or "")), has_lasting_spikes(values))
        values = _by_site(tree, values)
    allowed = f'"region", or a number or a label for each of {counted(len(tree), "site")}'
    if isinstance(values, xr.Dataset):
        raise invalid_argument(
            "values", list(values.data_vars), f"one variable, as in runs.rate, with {allowed}"
        )
    given = np.asarray(values)
    if given.shape != (len(tree),):
        raise invalid_argument("values", values, f"{allowed}, but its shape is {given.shape}")
    are_numbers = given.dtype.kind in "iuf"
    if not are_numbers and any(choice is not None for choice in scale):
        raise ValueError("cmap, vmin and vmax need a number for each site, but these are labels")
    axes = users_axes(ax)
    if are_numbers:
        draw_map(Plot(figure=axes.figure), axes, tree, given, label, scale=scale)
    else:
        draw_classes(axes, tree, given.astype(str))
    return axes


def _by_site(tree: Tree, values: xr.DataArray) -> np.ndarray:
    """Turn a result by site or by generation into one number for each site of the tree."""
    values = values.mean("realization") if "realization" in values.dims else values
    dimension = next((name for name in ("site", "generation") if name in values.dims), None)
    others = [str(dim) for dim, size in values.sizes.items() if dim != dimension and size > 1]
    if dimension is None:
        if values.ndim != 1 or values.size != len(tree) or values.dims[0] in MODEL:
            raise invalid_argument(
                "values", values.dims, 'by site or generation, as resolve="site" gives'
            )
        return values.to_numpy()
    if others:
        example = f".sel({others[0]}={values[others[0]].to_numpy().tolist()[0]!r})"
        raise ValueError(
            f"A tree shows one value a site. Select {' and '.join(others)}, as in {example}"
        )
    found = values.sortby(dimension).to_numpy().ravel()
    size = len(tree) if dimension == "site" else int(tree.G) + 1
    # An experiment's dataset pads smaller trees to the size of its largest, so the coordinate
    # `sites`, where present, gives the true size of the tree that the values belong to.
    sites_of_result = values.coords.get("sites", xr.DataArray(len(tree))).item()
    if sites_of_result != len(tree) or found.size < size:
        actual = (
            f"{sites_of_result:,.0f} sites"
            if sites_of_result != len(tree)
            else counted(found.size, dimension)
        )
        raise invalid_argument(
            "values",
            values.name,
            f"those of this tree of {counted(len(tree), 'site')}, not of {actual}",
        )
    return found[:size] if dimension == "site" else found[tree.generation]
