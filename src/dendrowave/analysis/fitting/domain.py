"""The sizes of tree that a fit takes. It is light, so a config is checked as the function is."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dendrowave.support.arguments import invalid_argument
from dendrowave.support.limits import MAX_SITES
from dendrowave.theories.catalogue import THEORIES, check_domain

_SEARCHED_SIZES = range(1, 21)
_STEEPEST = 100  # of a times G, by which the span of log h grows


def sizes_to_fit(G: float | Sequence[float] | None, method: str) -> list[float]:
    if G is None:
        G = math.inf if method == "2s" else _SEARCHED_SIZES
    if not (sizes := list(dict.fromkeys(np.ravel(np.array(G, dtype=object))))):
        raise invalid_argument("G", G, "a number of generations, or a non-empty sequence of them")
    return sizes


def check_size(method: str, G: float, sites: float, settings: Mapping[str, Any]) -> None:
    if method in THEORIES:
        check_domain(method, G, settings)
    elif math.isinf(G):
        raise invalid_argument("G", G, f"finite for {method}; try the method 1s or 2s")
    elif method == "simulation" and sites > MAX_SITES:
        raise invalid_argument(
            "G", G, f"small enough for {MAX_SITES:,} sites; try the default method"
        )
    if math.isfinite(G) and abs(settings["a"]) * G > _STEEPEST:
        most = f"{_STEEPEST / G:.3g}"
        raise invalid_argument("a", settings["a"], f"from -{most} to {most} in a fit at G={G}")
