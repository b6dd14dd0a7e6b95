"""Measures of responses in time: evoked ones against a swept field, and gain and lag."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from dendrowave.model.parameters import Floats
from dendrowave.model.settings import MODEL
from dendrowave.plots.families import with_errors
from dendrowave.plots.overlay import Layer, against_trees, draw_layers
from dendrowave.plots.plot import WEAK_LIMIT, Plot, axis_label, input_unit, log_x

_MOST_CURVES = 8  # in a panel of a report
_SPAN_FOR_LOG_AXIS = 30


def draw_evoked(plot: Plot, axes: Axes, evoked: xr.Dataset, name: str) -> None:
    """Draw one tree's measure in a report, against its longest swept field, or a parameter."""
    values = with_errors(evoked, name)
    swept = sorted(map(str, values.dims), key=lambda dim: (dim in MODEL, -values.sizes[dim]))
    x = next((dim for dim in swept if values.sizes[dim] > 1), "p_lambda")
    values = values if x in values.dims else values.expand_dims(x)
    draw_against(plot, axes, [Layer("simulation", values)], x, name, _MOST_CURVES)


def draw_frequency(plot: Plot, axes: Axes, response: xr.Dataset, name: str) -> None:
    """Draw one tree's "gain" or "lag" in a report, against frequency and with the weak limit."""
    parts = frequency_curves([response], name)
    layers = [Layer(part.attrs["method"], with_errors(part, name)) for part in parts]
    draw_against(plot, axes, layers, "frequency", name, _MOST_CURVES)


def draw_against(
    plot: Plot, axes: Axes, layers: list[Layer], x: str, y: str, most: int | None
) -> None:
    """Draw the layers along any dimension, with the kind of axis that suits its values."""
    if x == "tree":
        against_trees(plot, axes, layers, x, y, most)
        return
    values = np.unique(np.concatenate([layer.values[x].data for layer in layers]))
    is_rate = input_unit(x) == "kHz"
    needs_zero = x == "h" and "window_first" in layers[0].values.coords and values[0] == 0
    if needs_zero or (is_rate and np.isinf(values[-1])):
        _draw_evenly_spaced(plot, axes, layers, x, y, most, values)
        return
    draw_layers(plot, axes, layers, x, y, most)
    if is_rate and 0 < _SPAN_FOR_LOG_AXIS * values[0] < values[-1]:
        log_x(axes)


def _draw_evenly_spaced(
    plot: Plot, axes: Axes, layers: list[Layer], x: str, y: str, most: int | None, rates: Floats
) -> None:
    """Give each rate its own tick, for when an axis has no place for 0 or for infinity."""
    placed = []
    for layer in layers:
        position = (x, np.searchsorted(rates, layer.values[x].data))
        values = layer.values.assign_coords(position=position).swap_dims({x: "position"})
        placed.append(layer._replace(values=values))
    draw_layers(plot, axes, placed, "position", y, most)
    ticks = range(rates.size)[:: rates.size // 10 + 1]
    axes.set_xticks(ticks, [f"{rates[tick]:.3g}".replace("inf", "∞") for tick in ticks])
    axes.set_xlabel(axis_label(x))


def frequency_curves(responses: list[xr.Dataset], name: str) -> list[xr.Dataset]:
    """Split results of `frequency_response` into their simulated part and their weak limit.

    Each part holds the variable `name` along `frequency`. Lags are unwrapped.
    """
    rates = {h for response in responses for h in np.ravel(response["h"]).tolist() if h > 0}
    parts: list[xr.Dataset] = []
    for response in responses:
        response = response if "period" in response.dims else response.expand_dims("period")
        response = response.assign_coords(frequency=1000 / response["period"])
        response = response.swap_dims(period="frequency").sortby("frequency")
        response = response if "h" in response.dims else response.expand_dims("h")
        simulated = response[[key for key in (name, f"{name}_error") if key in response]]
        simulated = simulated.isel(h=response["h"].data > 0)
        if simulated.sizes["h"]:
            simulated = simulated.squeeze("h") if len(rates) == 1 else simulated
            parts.append(simulated.assign_attrs(method="simulation"))
        weak = response.get(f"weak_{name}", response[name].where(response["h"] == 0))
        weak = weak.max("h") if "h" in weak.dims else weak  # the same at every h, or NaN
        if weak.notnull().any() or not simulated.sizes.get("h", 1):
            # Among several rates, it is the member h = 0 of their family.
            limit = (weak.expand_dims(h=[0.0]) if len(rates) > 1 else weak).to_dataset(name=name)
            limit.attrs = response.attrs | {"method": WEAK_LIMIT}
            parts += [] if any(limit.equals(part) for part in parts) else [limit]
    if name == "lag":
        return [part.assign(lag=_unwrapped(part["lag"])) for part in parts]
    return parts


def _unwrapped(lag: xr.DataArray) -> xr.DataArray:
    """Add whole periods to each lag, so that it is nearest to the lag at the frequency below."""
    lag = lag.transpose("frequency", ...).copy()
    previous = np.zeros(lag.shape[1:])
    for index, period in enumerate(lag["period"].data):
        lag.data[index] += period * np.round((previous - lag.data[index]) / period)
        previous = np.where(np.isnan(lag.data[index]), previous, lag.data[index])
    return lag
