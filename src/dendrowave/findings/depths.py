"""The two thresholds in trees of growing depth, and their limit in the infinite tree."""

import math
from typing import NamedTuple

import numpy as np
import xarray as xr
from scipy.optimize import curve_fit

from dendrowave.analysis.jackknife import jackknife_error
from dendrowave.datasets.storage import labelled
from dendrowave.model.parameters import Floats
from dendrowave.paper.two_thresholds import THRESHOLDS, coupling_at, growth_factors
from dendrowave.theories.sustained_activity import onset_coupling


class Case(NamedTuple):
    k: int
    p_delta: float
    depths: tuple[int, ...]  # of the trees in which avalanches are followed
    experiments: tuple[str, ...]  # those with the critical couplings of finite trees, by rising G


_BINARY = ("thresholds_binary_small", "thresholds_binary_large")
_TERNARY = ("thresholds_ternary_small", "thresholds_ternary_large")
CASES = {
    "binary_0.3": Case(2, 0.3, (8, 12, 16, 20), _BINARY),
    "binary_0.5": Case(2, 0.5, (8, 12, 16, 20), _BINARY),
    "binary_0.7": Case(2, 0.7, (8, 12, 16, 20), _BINARY),
    "ternary_0.5": Case(3, 0.5, (6, 8, 10, 12), _TERNARY),
}
_AVALANCHES = {"first": 40_000, "second": 6000}  # those at the second are far larger
_HALVINGS = 12


def thresholds_by_depth(name: str, seed: int) -> xr.Dataset:
    """Both thresholds of one of the CASES at each of its depths, and the threshold of 2S."""
    k, p_delta, depths, _ = CASES[name]
    samples = np.array(
        [
            # Each depth has its own seed, as the extrapolation needs independent errors.
            [coupling_at(factor, G, k, p_delta, _AVALANCHES[which], seed + G) for G in depths]
            for which, factor in zip(THRESHOLDS, growth_factors(k), strict=True)
        ]
    )
    dims = ("threshold", "G")
    found = xr.Dataset(
        {
            "p_lambda_c": (dims, samples[..., 0]),
            "p_lambda_c_error": (dims, jackknife_error(samples.T).T),
            "p_lambda_c_2s": onset_coupling("2s", math.inf, p_delta, k=k, halvings=_HALVINGS),
        },
        {"threshold": list(THRESHOLDS), "G": list(depths), "k": k, "p_delta": p_delta},
    )
    for variable, meaning in {
        "threshold": "which of the two thresholds",
        "p_lambda_c": "coupling at which the growth factor is 1, or the square root of k",
        "p_lambda_c_error": "standard error of that coupling",
        "p_lambda_c_2s": "coupling above which 2S sustains activity",
    }.items():
        found[variable].attrs.update(long_name=meaning, units="1")
    return labelled(found, "thresholds_by_depth", seed=seed)


def limit_of(by_depth: xr.Dataset) -> tuple[float, float]:
    """Extrapolate `p_lambda_c` along G to the infinite tree. Return the limit and its error.

    The fit is limit + A/(G + c)**2, as for anything that diffuses over the generations and is lost
    at the tips. If the points scatter more than their errors allow, the error is widened to match.
    """
    G, coupling, error = (by_depth[name].data for name in ("G", "p_lambda_c", "p_lambda_c_error"))

    def law(G: Floats, limit: float, A: float, c: float) -> Floats:
        return limit + A / (G + c) ** 2

    start = (coupling[-1], 5.0, 2.0)
    best, covariance = curve_fit(
        law, G, coupling, start, error, absolute_sigma=True, ftol=1e-14, xtol=1e-14, maxfev=100_000
    )
    scatter = np.sum(((law(G, *best) - coupling) / error) ** 2) / (G.size - len(start))
    return float(best[0]), math.sqrt(covariance[0, 0] * max(1, scatter))
