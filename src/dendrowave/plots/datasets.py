"""`plot`: choose the picture that suits a dataset, and draw it."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.typing import ColorType

from dendrowave.datasets.labels import has_spike_rate
from dendrowave.model.settings import MODEL
from dendrowave.plots.dataset_labels import SWEPT, labelled_layers
from dendrowave.plots.families import with_errors
from dendrowave.plots.fits import curves_for_one_panel, draw_together
from dendrowave.plots.legends import add_title, keeping_labels
from dendrowave.plots.measures import draw_against, frequency_curves
from dendrowave.plots.overlay import Layer
from dendrowave.plots.plot import axis_label, input_unit
from dendrowave.plots.spikes import draw_raster, draw_recording, draw_sites, size_law
from dendrowave.plots.user_style import UsersPlot
from dendrowave.support.arguments import invalid_argument
from dendrowave.support.messages import counted


class _Curve(NamedTuple):
    plural: str  # what an error calls datasets of this kind
    preferred_x: tuple[str, ...]  # the first of these that is a dimension runs along x


# The variables that are drawn as curves. By default, a dataset shows the first one that it has.
_CURVES = {
    "F": _Curve("responses", ("h",)),
    "delta": _Curve("dynamic ranges", ("generation", "site", "p_lambda")),
    "spike_count": _Curve("spike counts", ("size",)),
    "lifetime": _Curve("survival", ("p_lambda",)),
    "p_lambda_c": _Curve("critical couplings", ("p_delta",)),
    "cost": _Curve("costs", ("h",)),
    **dict.fromkeys(("gain", "lag"), _Curve("frequency responses", ("frequency",))),
    "cutoff": _Curve("cutoffs", ("p_lambda",)),
    "rate": _Curve("rates", ("h", "generation")),
    "onsets": _Curve("onsets", ("h", "generation")),
    **dict.fromkeys(("fano", "cv"), _Curve("spike statistics", ("h",))),
    "levels": _Curve("levels", ("p_lambda",)),
    **dict.fromkeys(("chance", "latency", "rise_time"), _Curve("evoked responses", ("h",))),
}
# The variables that are drawn against time, at one point, with the dimensions that they must have.
_IN_TIME = {
    "spikes": {"realization", "step"},
    "site_spikes": {"realization", "step", "site"},
    "state": {"site", "step"},
}
_FITS = "fits and measurements"
_MOST_COLOURS = 200


def plot(
    *datasets: xr.Dataset | xr.DataArray,
    ax: Axes | None = None,
    of: str | None = None,
    color: ColorType | None = None,
    label: str | None = None,
) -> Axes:
    """Draw the results of any of dendrowave's functions.

    Simulations are points with their standard errors, and theories are lines. One dimension runs
    along x, and one more may give the colours: select a value of any other with `.sel`.

    Trials and recordings are drawn against time, at one point. Trials give the inputs, the root's
    mean rate, a raster, and the recorded sites in the order of their generation. A frequency
    response gives the gain and, in a new figure, the unwrapped lag below it.

    Parameters
    ----------
    *datasets : xarray.Dataset or xarray.DataArray
        One or more results of the same kind, or one variable of each.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. The curves then take the next colours of their cycle, and their title
        and legend entries are kept. By default, a new figure is made.
    of : str, optional
        The variable to draw, with its errors, such as "latency", "lag", "fano" or "site_spikes".
        It defaults to the main variable of the datasets.
    color : matplotlib colour, optional
        The colour of the curves. A family of curves gets shades of it.
    label : str, optional
        The name of the curves in the legend. It replaces the title, which lists their settings.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on. If there are two panels, it is the upper one.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> theory = dw.solve("ew", dw.cayley_tree(5), h=np.logspace(-5, 1, 25), p_lambda=0.7)
    >>> axes = dw.plot(theory, ax=Figure().subplots(), color="red", label="control")
    >>> axes.get_xlabel()
    '$h$ (kHz)'
    """
    data = [_as_dataset(dataset) for dataset in datasets]
    name = _shared_variable(data, of)
    picture = UsersPlot(ax, color, label)
    if name in _IN_TIME:
        _draw_in_time(picture, data, name, with_sites=of is None)
    elif name == _FITS:
        curves = curves_for_one_panel(data)
        with keeping_labels(picture.axes, "", label):
            draw_together(picture, picture.axes, curves)
    elif name == "gain" and ax is None and of is None and all("lag" in part for part in data):
        return _draw_gain_and_lag(data, color, label)
    else:
        _draw_curves(picture, name, *_curve_layers(data, name))
    return picture.axes


def _as_dataset(data: Any) -> xr.Dataset:
    if isinstance(data, xr.DataArray) and data.name in (*_CURVES, *_IN_TIME):
        return data.to_dataset()
    if not isinstance(data, xr.Dataset) or not _main_variable(data):
        found = list(data.data_vars) if isinstance(data, xr.Dataset) else type(data).__name__
        sources = "simulate, solve, trials, fit or the like"
        raise invalid_argument("datasets", found, f"results of {sources}; plot_tree draws a tree")
    return data


def _shared_variable(data: list[xr.Dataset], of: str | None) -> str:
    """The variable to draw: `of`, or else the main variable, which all datasets must agree on."""
    if of is not None and data:
        drawable = [name for name in (*_CURVES, *_IN_TIME) if all(name in part for part in data)]
        if not isinstance(of, str) or of not in drawable:
            allowed = f"one of {', '.join(drawable)}" if drawable else "left out for these datasets"
            raise invalid_argument("of", of, allowed)
        return of
    names = list(dict.fromkeys(map(_main_variable, data)))
    if len(names) != 1:
        kinds = [_CURVES[name].plural if name in _CURVES else name for name in names]
        allowed = "one or more of one kind; draw each kind in its own Axes"
        raise invalid_argument("datasets", kinds, allowed)
    return names[0]


def _main_variable(data: xr.Dataset) -> str:
    """The variable that a dataset shows by default, or "" if it has nothing to draw."""
    if "stimulus" in data and "response" in data:
        return _FITS
    if "rate" in data and "gain" not in data and not {"site", "generation"} & {*data.dims}:
        return "rate"  # if one place has been selected, F is still the root's, and would mislead
    one_point = data.sizes.get("step", 1) * data.sizes.get("realization", 1)
    if "spikes" in data and data["spikes"].size == one_point:
        return "spikes"
    return next((name for name in (*_CURVES, *_IN_TIME) if name in data.data_vars), "")


def _draw_in_time(picture: UsersPlot, data: list[xr.Dataset], name: str, with_sites: bool) -> None:
    values = _one_point(data, name)
    if name == "spikes":
        has_sites = with_sites and "site_spikes" in data[0]
        sites = _one_point(data, "site_spikes") if has_sites else None
        draw_raster(picture, picture.axes, values, sites)
    else:
        (draw_recording if name == "state" else draw_sites)(picture, picture.axes, values)
    if picture.label is None or name != "spikes":  # a raster has its label in the legend
        add_title(picture.axes, picture.label or labelled_layers(data, [values])[1])


def _one_point(data: list[xr.Dataset], name: str) -> xr.DataArray:
    """The variable of a single dataset, with exactly the dimensions that its picture has."""
    dims, values = _IN_TIME[name], data[0][name]
    values = values.squeeze([dim for dim in {*values.dims} - dims if values.sizes[dim] == 1])
    values = values.expand_dims([dim for dim in dims - {*values.dims} if dim in values.coords])
    if data[1:]:
        raise ValueError(f"A plot of {name} shows one dataset. Draw each in its own Axes")
    if missing := " and ".join(sorted(dims - {*values.dims})):
        raise ValueError(f"A plot of {name} needs every {missing}, and not their mean")
    if others := ", ".join(sorted(map(str, {*values.dims} - dims))):
        raise ValueError(f"A plot of {name} shows one point; select the rest with .sel: {others}")
    if "site" in dims and not values["generation"].dims:
        return values.assign_coords(generation=("site", [values["generation"].item()]))
    return values


def _draw_gain_and_lag(data: list[xr.Dataset], color: ColorType | None, label: str | None) -> Axes:
    from matplotlib import pyplot  # imported late, since that picks a back end

    curves = {name: _curve_layers(data, name) for name in ("gain", "lag")}
    upper, lower = pyplot.subplots(2, sharex=True, layout="constrained", figsize=(6.4, 6))[1]
    for axes, name in ((upper, "gain"), (lower, "lag")):
        _draw_curves(UsersPlot(axes, color, label, is_users=False), name, *curves[name])
    upper.set_xlabel("")
    lower.set_title("")
    if legend := lower.get_legend():
        legend.remove()
    return upper


def _curve_layers(data: list[xr.Dataset], name: str) -> tuple[list[Layer], str, str]:
    """Return the layers that show this variable, the dimension along x, and the title."""
    if name in ("gain", "lag"):
        data = frequency_curves(data, name)
    arrays = _with_varying_dims([_curve_values(dataset, name) for dataset in data])
    x = _x_dimension(arrays, _CURVES[name].preferred_x)
    arrays = [array if x in array.dims else array.expand_dims(x) for array in arrays]
    layers, title = labelled_layers(data, arrays)
    return layers, x, title


def _draw_curves(picture: UsersPlot, name: str, layers: list[Layer], x: str, title: str) -> None:
    quantities = list(dict.fromkeys(str(layer.values.name or name) for layer in layers))
    with keeping_labels(picture.axes, title, picture.label):
        draw_against(picture, picture.axes, layers, x, quantities[0], most=None)
    if len(quantities) > 1:  # such as a readout's range beside a dynamic range
        picture.axes.set_ylabel(" or ".join(map(axis_label, quantities)))


def _curve_values(data: xr.Dataset, name: str) -> xr.DataArray:
    """The array to draw, with its errors, under the name that gives its axis the right label."""
    if name == "spike_count" and "window_first" not in data.coords:
        if not ("lifetime" in data and "realization" in data.dims):
            allowed = "the whole result of avalanches, by realization"
            raise invalid_argument("datasets", list(data), allowed)
        values = size_law(data)
    else:
        values = with_errors(data, name)
    if name == "rate" and has_spike_rate(data):
        values = values.rename("spike_rate")
    if name == "delta" and "told apart" in values.attrs.get("long_name", ""):
        values = values.rename("readout_delta")
    if name == "lifetime":
        if "realization" not in values.coords:  # a mean of lifetimes is inf if any run lasts
            allowed = "lifetimes with their realizations"
            raise invalid_argument("datasets", dict(values.sizes), allowed)
        values = (values == np.inf).where(values.notnull()).rename("lasting")
    if name == "p_lambda_c" and "tree" in values.dims:  # it depends on the size, so show that
        sizes = zip(values["tree"].data, values["sites"].data, strict=True)
        names = [f"{tree}, {counted(int(sites), 'site')}" for tree, sites in sizes]
        values = values.assign_coords(tree=names)
    if not values.size:
        raise invalid_argument("datasets", dict(values.sizes), "a selection that holds some values")
    for dim in {*MODEL} & {*values.coords}:  # rounded, so that 0.1 + 0.2 gets the colour of 0.3
        rounded = np.vectorize(lambda value: float(f"{value:.12g}"))(values[dim].to_numpy())
        values = values.assign_coords({dim: (values[dim].dims, rounded)})
    return values.squeeze([dim for dim, size in values.sizes.items() if size == 1])


def _with_varying_dims(arrays: list[xr.DataArray]) -> list[xr.DataArray]:
    """Turn a fixed setting into a dimension of length 1 if other arrays have other values of it."""
    fields = {str(name): None for array in arrays for name in array.coords if input_unit(str(name))}
    for name in (*SWEPT, *fields):
        has_it = [name in array.coords and array[name].dims in ((), (name,)) for array in arrays]
        pairs = list(zip(arrays, has_it, strict=True))
        values = {value for array, has in pairs if has for value in np.ravel(array[name]).tolist()}
        if len(values) > 1:
            arrays = [
                array.expand_dims(name) if has and name not in array.dims else array
                for array, has in pairs
            ]
    return arrays


def _x_dimension(arrays: list[xr.DataArray], preferred: tuple[str, ...]) -> str:
    """Choose what runs along x, and raise if more than one dimension is left for the colours."""
    dims = {str(dim): None for array in arrays for dim in array.dims if dim != "realization"}
    fields = sorted(filter(input_unit, dims), key=lambda dim: -arrays[0].sizes.get(dim, 0))
    is_evoked = "window_first" in arrays[0].coords  # its question is about the input, and not h
    candidates = [*(fields if is_evoked else ()), *preferred, *MODEL, *dims]
    fixed = [name for name in candidates if name in arrays[0].coords]
    fixed = [name for name in fixed if name != "h" or arrays[0]["h"].any()]  # 0 has no logarithm
    x = next((name for name in candidates if name in dims), fixed[0] if fixed else "")
    if not x or any(x not in array.coords for array in arrays):
        raise invalid_argument(
            "datasets", list(dims), f"datasets that all have {x or preferred[0]}"
        )
    others = [name for name in dims if name != x]
    longest = max((array.sizes.get(name, 0) for array in arrays for name in others), default=0)
    if len(others) > 1 or longest > _MOST_COLOURS:
        last = next(array[others[-1]] for array in arrays if others[-1] in array.dims)
        to_select = f"all but one of {', '.join(others)}" if others[1:] else others[0]
        raise ValueError(
            f"A plot shows {x} and up to {_MOST_COLOURS} values of one more dimension. Select a "
            f"value of {to_select}, as in .sel({others[-1]}={last.to_numpy().tolist()[0]!r})"
        )
    return x
