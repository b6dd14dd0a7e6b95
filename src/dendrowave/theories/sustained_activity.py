"""The coupling above which each theory sustains activity, when spikes last."""

import math
from collections.abc import Sequence

import xarray as xr

from dendrowave.datasets.storage import labelled
from dendrowave.model.trees import cayley_tree
from dendrowave.theories.solution import solve

METHODS = ("1s", "2s", "pair", "pair_cause")  # EW has no lasting spikes
_HALVINGS = 7


def lasting_thresholds(G: int, p_delta: Sequence[float], memory: int | None) -> xr.Dataset:
    """Each theory's threshold at each p_delta, to within 0.004, or NaN if it has none up to 1.

    2S is solved on the infinite tree, and the others on a binary tree of depth G.
    """
    sizes = [math.inf if method == "2s" else float(G) for method in METHODS]
    found = [
        [onset_coupling(method, size, chance, memory) for chance in p_delta]
        for method, size in zip(METHODS, sizes, strict=True)
    ]
    meaning = {"long_name": "coupling above which the theory sustains activity", "units": "1"}
    theory = ("theory", list(METHODS), {"long_name": "mean-field theory", "units": "1"})
    coords = {"theory": theory, "G": ("theory", sizes), "p_delta": list(p_delta)}
    thresholds = xr.Dataset({"p_lambda_c": (("theory", "p_delta"), found, meaning)}, coords)
    return labelled(thresholds, "lasting_thresholds", memory=memory)


def onset_coupling(
    method: str,
    G: float,
    p_delta: float,
    memory: int | None = None,
    k: int = 2,
    halvings: int = _HALVINGS,
) -> float:
    """Bisect for the p_lambda above which a theory has F > 0 at h = 0. NaN if there is none."""
    tree, memory = cayley_tree(G, k), memory if method.startswith("pair") else None
    low, high = 0.0, 1.0
    for _ in range(halvings):
        middle = (low + high) / 2
        F = solve(method, tree, h=0, p_lambda=middle, p_delta=p_delta, memory=memory)["F"].item()
        if math.isnan(F):
            return math.nan
        low, high = (low, middle) if F > 0 else (middle, high)
    return (low + high) / 2 if high < 1 else math.nan
