"""Which sizes of tree can be fitted.

This module is quick to import, so that planning can check a config with the same code as `fit`.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dendrowave.support.arguments import invalid_argument
from dendrowave.support.limits import MAX_SITES
from dendrowave.theories.catalogue import THEORIES, check_domain

_SEARCHED_SIZES = range(1, 21)
# The stimulus at the tips is exp(a * G) times that at the root, and the grid of h must be wider by
# that factor. This bound on |a| * G keeps the grid to a workable size.
_MAX_A_TIMES_G = 100


def sizes_to_fit(G: float | Sequence[float] | None, method: str) -> list[float]:
    """Return the values of G to try, without repeats. None gives the method's default sizes."""
    if G is None:
        G = math.inf if method == "2s" else _SEARCHED_SIZES
    if not (sizes := list(dict.fromkeys(np.ravel(np.array(G, dtype=object))))):
        raise invalid_argument("G", G, "a number of generations, or a non-empty sequence of them")
    return sizes


def check_size(method: str, G: float, sites: float, settings: Mapping[str, Any]) -> None:
    """Raise a ValueError if the method cannot fit a tree of this size with these settings."""
    if method in THEORIES:
        check_domain(method, G, settings)
    elif math.isinf(G):
        raise invalid_argument("G", G, f"finite for {method}; try the method 1s or 2s")
    elif method == "simulation" and sites > MAX_SITES:
        raise invalid_argument(
            "G", G, f"small enough for {MAX_SITES:,} sites; try the default method"
        )
    if math.isfinite(G) and abs(settings["a"]) * G > _MAX_A_TIMES_G:
        most = f"{_MAX_A_TIMES_G / G:.3g}"
        raise invalid_argument("a", settings["a"], f"from -{most} to {most} in a fit at G={G}")
