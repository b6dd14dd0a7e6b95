"""The theories on offer and where each is defined. It is light, so the config can read it."""

import math
from collections.abc import Mapping
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np

from dendrowave.arguments import refusal


class Theory(NamedTuple):
    module: str  # has `firing_rate(tree, points, **options)`
    options: Mapping[str, Any]  # with their defaults


THEORIES = {
    "1s": Theory("dendrowave.theories.single_site", {}),
    "2s": Theory("dendrowave.theories.two_site", {}),
    "ew": Theory("dendrowave.theories.excitable_wave", {"order": "ABC"}),
    "pair": Theory("dendrowave.theories.pair", {"memory": 16}),
    "pair_cause": Theory("dendrowave.theories.pair_cause", {"memory": 40}),
}
ORDERS = tuple("".join(order) for order in permutations("ABC"))


def check_domain(method: str, G: float, values: Mapping[str, Any]) -> None:
    """Refuse a tree or parameters for which the theory is not defined, with the reason."""

    def require(name: str, only: float, reason: str) -> None:
        others = np.setdiff1d(values[name], only)
        if others.size:
            raise refusal(name, others[0], f"{only:g} for {method}, which {reason}")

    if not isinstance(method, str) or method not in THEORIES:
        raise refusal("method", method, f"one of {', '.join(THEORIES)}")
    if method == "2s" and not math.isinf(G):
        raise refusal("G", G, "inf for 2s, which describes the infinite tree only; try pair")
    if method not in ("1s", "2s") and math.isinf(G):
        raise refusal("G", G, f"finite for {method}, which follows waves from the leaves")
    if math.isinf(G):
        require("a", 0, "treats all generations of the infinite tree alike")
    if method == "2s":
        require("beta", 1, "treats both directions of an edge alike")
    if method == "ew":
        require("p_delta", 1, "assumes that spikes last one step; try pair")
