"""`plot_tree`: draw a tree on axes that belong to the user."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from dendrowave.datasets.labels import has_lasting_spikes
from dendrowave.model.settings import MODEL
from dendrowave.model.trees import Tree, check_tree
from dendrowave.plots.morphology import draw_classes, draw_generations, draw_map
from dendrowave.plots.plot import Plot, axis_label, users_axes, verbatim
from dendrowave.readers.cells import Cell
from dendrowave.support.arguments import invalid_argument
from dendrowave.support.messages import counted


def plot_tree(tree: Tree, values: ArrayLike | None = None, ax: Axes | None = None) -> Axes:
    """Draw a cell in its own shape, or any other tree in rings, and return the Axes.

    `values` has a number or a label for each site, or is "region". A result of `resolve`, such as
    `runs.rate`, is averaged over its realizations. By default a cell is coloured by region, and
    any other tree by generation.
    """
    check_tree(tree)
    if values is None and not isinstance(tree, Cell):
        axes = users_axes(ax)
        draw_generations(Plot(figure=axes.figure), axes, tree)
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
    axes = users_axes(ax)
    if given.dtype.kind in "iuf":
        draw_map(Plot(figure=axes.figure), axes, tree, given, label)
    else:
        draw_classes(axes, tree, given.astype(str))
    return axes


def _by_site(tree: Tree, values: xr.DataArray) -> np.ndarray:
    values = values.mean("realization") if "realization" in values.dims else values
    place = next((name for name in ("site", "generation") if name in values.dims), None)
    others = [str(dim) for dim, size in values.sizes.items() if dim != place and size > 1]
    if place is None:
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
    found = values.sortby(place).to_numpy().ravel()
    size = len(tree) if place == "site" else int(tree.G) + 1
    # In an experiment's dataset, a smaller tree is padded.
    own = values.coords.get("sites", xr.DataArray(len(tree))).item()
    if own != len(tree) or found.size < size:
        theirs = f"{own:,.0f} sites" if own != len(tree) else counted(found.size, place)
        raise invalid_argument(
            "values",
            values.name,
            f"those of this tree of {counted(len(tree), 'site')}, not of {theirs}",
        )
    return found[:size] if place == "site" else found[tree.generation]
