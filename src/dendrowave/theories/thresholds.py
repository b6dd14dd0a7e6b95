"""Measure the spurious thresholds of 1S and 2S from their fixed points, beside the closed forms."""

import math

import numpy as np
import xarray as xr

from dendrowave.datasets.storage import labelled
from dendrowave.model.parameters import Floats, Points
from dendrowave.model.trees import cayley_tree
from dendrowave.theories import single_site_limits as limits
from dendrowave.theories.solution import rates

_HALVINGS = 30
_P_GAMMA = 0.5
_BELOW = -0.2  # the epsilon at which the linear response is probed
_COORDINATES = {
    "G": [5.0, 10.0, math.inf],
    "k": [2, 3],
    "beta": (np.arange(101) / 100).tolist(),
    "p_delta": [0.5, 1.0],
    "epsilon": [1e-6, 1e-5, 1e-4],
    "h": [1e-12, 1e-11, 1e-10],
}
_LABELS = {
    "epsilon": ("relative distance above the threshold", "1"),
    "threshold": ("p_lambda at which 1S sustains activity; NaN above 1", "1"),
    "predicted_threshold": ("threshold of 1S from its linearised map", "1"),
    "threshold_2s": ("p_lambda at which 2S sustains activity", "1"),
    "F_above": ("collapsed 1S at h = 0, above its threshold", "kHz"),
    "F_critical": ("collapsed 1S on its threshold", "kHz"),
    "F_below": (f"collapsed 1S at epsilon = {_BELOW}", "kHz"),
    "F_linear": (f"linear response at epsilon = {_BELOW}", "kHz"),
}


def threshold_survey() -> xr.Dataset:
    survey = xr.Dataset(coords=_COORDINATES)
    G, k, beta, p_delta, epsilon, h = (survey[name] for name in _COORDINATES)
    survey["threshold"] = xr.apply_ufunc(
        lambda G, k, p_delta, beta: _onset("1s", G, k, beta, p_delta),
        *(G, k, p_delta, beta),
        input_core_dims=[[], [], [], ["beta"]],
        output_core_dims=[["beta"]],
        vectorize=True,
    )
    predicted = np.vectorize(limits.threshold)
    survey["predicted_threshold"] = xr.apply_ufunc(predicted, G, k, beta, p_delta)
    survey["threshold_2s"] = _onset("2s", math.inf, 2, np.ones(1), 1.0).item()

    def collapsed(h: xr.DataArray | float, epsilon: xr.DataArray | float) -> xr.DataArray:
        p_lambda = xr.apply_ufunc(predicted, math.inf, 2, 1.0, p_delta) * (1 + epsilon)
        arrays = xr.broadcast(xr.DataArray(h), p_lambda, p_delta)
        rate, coupling, spike_end = (array.to_numpy().ravel() for array in arrays)
        F = _rates("1s", math.inf, 2, rate, coupling, np.ones(1), spike_end)
        return arrays[0].copy(data=F.reshape(arrays[0].shape))

    survey["F_above"] = collapsed(0.0, epsilon)
    survey["F_critical"] = collapsed(h, 0.0)
    survey["F_below"] = collapsed(h, _BELOW)
    survey["F_linear"] = xr.apply_ufunc(limits.linear_response, h, _BELOW, p_delta)
    for name, (long_name, units) in _LABELS.items():
        survey[name].attrs = {"long_name": long_name, "units": units}
    return labelled(survey, "thresholds", p_gamma=_P_GAMMA)


def _rates(
    method: str, G: float, k: int, h: Floats, p_lambda: Floats, beta: Floats, p_delta: Floats
) -> Floats:
    values = np.broadcast_arrays(h, p_lambda, beta, 0.0, p_delta, _P_GAMMA)
    return rates(method, cayley_tree(G, k), Points(*map(np.array, values)))


def _onset(method: str, G: float, k: int, beta: Floats, p_delta: float) -> Floats:
    """For each beta, bisect for the p_lambda above which F > 0 at h = 0. NaN if there is none."""
    low, high = np.zeros(beta.size), np.ones(beta.size)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        is_active = _rates(method, G, k, np.zeros(1), middle, beta, np.array(p_delta)) > 0
        low, high = np.where(is_active, low, middle), np.where(is_active, middle, high)
    return np.where(high < 1, high, np.nan)
