"""`plot`: draw datasets by their kind, on axes that belong to the user."""

import textwrap
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from dendrowave.datasets.migration import run_record
from dendrowave.model.settings import DEFAULTS, MODEL
from dendrowave.model.trees import REGIONS
from dendrowave.plots.families import with_errors
from dendrowave.plots.fits import draw_together
from dendrowave.plots.legends import keeping_labels
from dendrowave.plots.overlay import Layer, against_trees, draw_layers, point_label
from dendrowave.plots.plot import METHODS, Plot, setting, users_axes
from dendrowave.plots.spikes import draw_raster, draw_recording, size_law
from dendrowave.support.arguments import invalid_argument
from dendrowave.support.messages import counted

# The variable that is drawn, and the dimensions that it is drawn against, the likeliest first.
_KINDS = {
    "F": ("responses", ("h",)),
    "delta": ("dynamic ranges", ("generation", "site", "p_lambda")),
    "spike_count": ("avalanches", ("size",)),
    "lifetime": ("survival", ("p_lambda",)),
    "p_lambda_c": ("critical couplings", ("p_delta",)),
    "cost": ("costs", ("h",)),
    "rate": ("rates", ("h", "generation")),
    "onsets": ("onsets", ("h", "generation")),
    **dict.fromkeys(("fano", "cv"), ("spike statistics", ("h",))),
    "levels": ("levels", ("p_lambda",)),
}
# These show one point of a sweep, along these dimensions.
_IN_TIME = {
    "spikes": (draw_raster, {"realization", "step"}),
    "state": (draw_recording, {"site", "step"}),
}
_SWEPT = (*MODEL, "tree", "order", "generation", "site", "cause", "window")
_USUAL = DEFAULTS | {"order": "ABC"}
_MOST_COLOURS = 200


def plot(*datasets: xr.Dataset | xr.DataArray, ax: Axes | None = None) -> Axes:
    """Draw the results of any of dendrowave's functions, and return the Axes.

    Simulations are points with their standard errors, and theories are lines. One dimension runs
    along x, and one more may give the colours: select a value of any other with `.sel`. Trials give
    a raster, and a recording gives sites against time, each at one point.
    """
    data = [_checked(one) for one in datasets]
    kinds = {_kind(one): None for one in data}
    if len(kinds) != 1:
        names = [_KINDS[kind][0] if kind in _KINDS else kind for kind in kinds]
        raise invalid_argument(
            "datasets", names, "one or more of one kind; draw each kind in its own Axes"
        )
    (y,) = kinds
    if y in _IN_TIME:
        return _draw_in_time(data, y, ax)
    if y not in _KINDS:
        return draw_together(data, ax)

    arrays = _alike([_values(one, y) for one in data])
    x = _along_x(arrays, _KINDS[y][1])
    arrays = [one if x in one.dims else one.expand_dims(x) for one in arrays]
    layers, title = _layers(data, arrays)
    axes = users_axes(ax)
    draw = against_trees if x == "tree" else draw_layers
    with keeping_labels(axes):
        draw(Plot(figure=axes.figure), axes, layers, x, str(arrays[0].name), most=None)
        axes.set_title(title, fontsize="medium")
    return axes


def _draw_in_time(data: list[xr.Dataset], name: str, ax: Axes | None) -> Axes:
    (draw, own), values = _IN_TIME[name], data[0][name]
    values = values.squeeze(
        [dim for dim in values.dims if dim not in own and values.sizes[dim] == 1]
    )
    values = values.expand_dims(
        [dim for dim in own if dim in values.coords and dim not in values.dims]
    )
    if data[1:] or {*values.dims} != own:
        allowed = f"one dataset, by {' and '.join(sorted(own))} alone; select the rest with .sel"
        raise invalid_argument("datasets", dict(values.sizes), allowed)
    axes = users_axes(ax)
    draw(Plot(figure=axes.figure), axes, values)
    axes.set_title(_layers(data, [values])[1], fontsize="medium")
    return axes


def _checked(data: Any) -> xr.Dataset:
    if isinstance(data, xr.DataArray) and data.name in (*_KINDS, *_IN_TIME):
        return data.to_dataset()
    if not isinstance(data, xr.Dataset) or not _kind(data):
        found = list(data.data_vars) if isinstance(data, xr.Dataset) else type(data).__name__
        sources = "simulate, solve, trials, fit or the like"
        raise invalid_argument("datasets", found, f"results of {sources}; plot_tree draws a tree")
    return data


def _kind(data: xr.Dataset) -> str:
    if "stimulus" in data and "response" in data:
        return "fits and measurements"
    if "rate" in data and not {"site", "generation"} & {*data.dims}:
        return "rate"  # one place is selected, and F is the root's
    if (
        "spikes" in data
        and data["spikes"].size == data.sizes.get("step", 1) * data.sizes.get("realization", 1)
    ) or {*data} == {"spikes"}:
        return "spikes"
    return next((name for name in (*_KINDS, "state") if name in data.data_vars), "")


def _values(data: xr.Dataset, name: str) -> xr.DataArray:
    if name == "spike_count" and not ("lifetime" in data and "realization" in data.dims):
        raise invalid_argument(
            "datasets", list(data), "the whole result of avalanches, by realization"
        )
    values = size_law(data) if name == "spike_count" else with_errors(data, name)
    if "rate_error" in data and name == "rate":  # and not the share of time active
        values = values.rename("spike_rate")
    if name == "lifetime":
        if "realization" not in values.coords:  # a mean of lifetimes is inf if any run lasts
            raise invalid_argument(
                "datasets", dict(values.sizes), "lifetimes with their realizations"
            )
        values = (values == np.inf).where(values.notnull()).rename("lasting")
    if name == "p_lambda_c" and "tree" in values.dims:  # it depends on the size
        sizes = zip(values["tree"].data, values["sites"].data, strict=True)
        values = values.assign_coords(tree=[f"{a}, {counted(int(b), 'site')}" for a, b in sizes])
    if not values.size:
        raise invalid_argument("datasets", dict(values.sizes), "a selection that holds some values")
    for dim in {*MODEL} & {*values.coords}:  # so that 0.1 + 0.2 meets 0.3
        rounded = np.vectorize(lambda value: float(f"{value:.12g}"))(values[dim].to_numpy())
        values = values.assign_coords({dim: (values[dim].dims, rounded)})
    return values.squeeze([dim for dim, size in values.sizes.items() if size == 1])


def _alike(arrays: list[xr.DataArray]) -> list[xr.DataArray]:
    """A parameter that is fixed in one dataset is a dimension, if others give it more values."""
    for name in _SWEPT:
        having = [one for one in arrays if name in one.coords and one[name].dims in ((), (name,))]
        if len({value for one in having for value in np.ravel(one[name]).tolist()}) > 1:
            lacking = [id(one) for one in having if name not in one.dims]
            arrays = [one.expand_dims(name) if id(one) in lacking else one for one in arrays]
    return arrays


def _along_x(arrays: list[xr.DataArray], likeliest: tuple[str, ...]) -> str:
    dims = {str(dim): None for one in arrays for dim in one.dims if dim != "realization"}
    swept = [*likeliest, *MODEL, *dims]
    fixed = [name for name in swept if name in arrays[0].coords]
    fixed = [name for name in fixed if name != "h" or arrays[0]["h"].any()]  # 0 has no logarithm
    x = next((name for name in swept if name in dims), fixed[0] if fixed else "")
    if not x or any(x not in one.coords for one in arrays):
        raise invalid_argument(
            "datasets", list(dims), f"datasets that all have {x or likeliest[0]}"
        )
    others = [name for name in dims if name != x]
    is_crowded = any(one.sizes.get(name, 0) > _MOST_COLOURS for one in arrays for name in others)
    if len(others) > 1 or is_crowded:
        last = next(one[others[-1]] for one in arrays if others[-1] in one.dims)
        but = f"all but one of {', '.join(others)}" if others[1:] else others[0]
        raise ValueError(
            f"A plot shows {x} and up to {_MOST_COLOURS} values of one more dimension. Select a "
            f"value of {but}, as in .sel({others[-1]}={last.to_numpy().tolist()[0]!r})"
        )
    return x


def _layers(data: list[xr.Dataset], arrays: list[xr.DataArray]) -> tuple[list[Layer], str]:
    """What the datasets share makes the title, and what tells them apart goes in the legend."""
    methods = [_method(one) for one in data]
    traits = [_traits(one, array) for one, array in zip(data, arrays, strict=True)]
    shared = [trait for trait in traits[0] if all(trait in own for own in traits)]
    own = [", ".join(trait for trait in each if trait not in shared) for each in traits]
    # Trees may differ in nothing that a label shows.
    trees = [(label, str(_tree_of(one))) for label, one in zip(own, data, strict=True)]
    for label in set(own):
        namesakes = list(
            dict.fromkeys(tree for tree in trees if tree[0] == label and tree[1] != "{}")
        )
        for index, tree in enumerate(trees):
            if len(namesakes) > 1 and tree in namesakes:
                own[index] = f"{label}, tree {namesakes.index(tree) + 1}".lstrip(", ")
    # So may datasets, such as those of two seeds.
    looks = [
        (method, label, str([one[dim].data.tolist() for dim in one.dims if dim != "realization"]))
        for method, label, one in zip(methods, own, arrays, strict=True)
    ]
    for index, look in enumerate(looks):
        if looks.count(look) > 1:
            own[index] = f"{own[index]}, dataset {index + 1}".lstrip(", ")
    if len(set(zip(methods, own, strict=True))) > len(set(methods)):
        arrays = [a.expand_dims(case=[b or "plain"]) for a, b in zip(arrays, own, strict=True)]
        own = [""] * len(own)
    layers = list(map(Layer, methods, arrays, own))
    return layers, textwrap.fill(", ".join(one.replace(" ", "\0") for one in shared), 80).replace(
        "\0", " "
    )


def _method(data: xr.Dataset) -> str:
    is_run = "realization" in data.coords or {"lifetime", "delta_error", "p_lambda_c"} & set(data)
    method = data.attrs.get("method", "simulation" if is_run else "")
    return str(method) if method in METHODS else ""


def _tree_of(data: xr.Dataset) -> dict[str, Any]:
    return {} if "tree" in data.coords else dict(run_record(data).get("tree", {}))


def _traits(data: xr.Dataset, values: xr.DataArray) -> list[str]:
    """The tree, and the settings that are fixed and not the usual ones."""
    fixed = {str(name): one.item() for name, one in values.coords.items() if not one.ndim}
    traits = [point_label({"tree": fixed["tree"]})] if "tree" in fixed else []
    traits += [setting("G", fixed["G"])] if "G" in fixed else []
    traits += [f"$k$ = {fixed['k']:g}"] if fixed.get("k", 2) > 2 or fixed.get("k") == 1 else []
    if fixed.get("sites", np.inf) < 1e12:
        traits.append(counted(int(fixed["sites"]), "site"))
    tree = _tree_of(data)
    traits += [_weights(name, tree[name]) for name in ("drive", "coupling") if name in tree]
    for name in (*_SWEPT, "start"):
        if name != "tree" and fixed.get(name, _USUAL.get(name)) != _USUAL.get(name):
            text = point_label({name: fixed[name]})
            traits.append(f"{text} start" if name == "start" and text.isalpha() else text)
    return traits + (
        [counted(int(fixed["steps"]), "step")]
        if "steps" in fixed and values.name in ("lasting", "p_lambda_c")
        else []
    )


def _weights(name: str, spans: dict[str, Any]) -> str:
    """Such as "drive (basal 0, soma 0)", from the least and the greatest in each region."""
    odd = {region: spans[region] for region in REGIONS if spans.get(region, [1, 1]) != [1, 1]}
    if any(low != high for low, high in odd.values()):
        return f"uneven {name}"
    return f"{name} ({', '.join(f'{region} {low:g}' for region, (low, _) in odd.items())})"
