"""Each theory's module, plot style, cost and limits. It imports no solver, so it loads quickly."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np

from dendrowave.support.arguments import invalid_argument


class Cost(NamedTuple):
    """The cost of solving one class of sites, on a slow core and rounded up."""

    seconds: float  # for each point
    bytes: float = 0


class Theory(NamedTuple):
    module: str  # has `firing_rate(tree, points, **options)`, as [point, class]; NaN on failure
    look: Mapping[str, Any]  # matplotlib's keywords for its lines
    cost: Callable[..., Cost]  # given the options and `refractory_steps`
    options: Mapping[str, Any] = {}  # with their defaults
    has_spurious_transition: bool = False  # then F_min is measured, and not taken as 0
    splits_by_cause: bool = False  # then its rates come as [point, cause, class]
    # Where the theory is defined. Each text is the reason that the error message gives, and
    # `needs_values` maps a parameter to the only value allowed and that reason.
    needs_finite_tree: str = ""
    needs_infinite_tree: str = ""
    needs_values: Mapping[str, tuple[float, str]] = {}


def _pair_cost(causes: int, memory: int, refractory_steps: int = 1) -> Cost:
    ages = memory + refractory_steps - 1
    return Cost(5e-5 * causes * ages, 480 * (3 * causes + 4) * causes * ages)


_FOLLOWS_WAVES = "follows waves from the leaves"
THEORIES = {
    "1s": Theory(
        "dendrowave.theories.single_site",
        look={"label": "1S", "color": "#D55E00", "linestyle": (0, (1, 1.2))},
        cost=lambda **_: Cost(1e-5),
        has_spurious_transition=True,
    ),
    "2s": Theory(
        "dendrowave.theories.two_site",
        look={"label": "2S", "color": "#56B4E9", "linestyle": (0, (4, 1.5))},
        cost=lambda **_: Cost(1e-3),
        has_spurious_transition=True,
        needs_infinite_tree="describes the infinite tree only; try pair",
        needs_values={
            "beta": (1, "treats both directions of an edge alike; try 1s"),
            "refractory_steps": (1, "does not know how long a site has been refractory; try 1s"),
        },
    ),
    "ew": Theory(
        "dendrowave.theories.excitable_wave",
        look={"label": "EW", "color": "black", "linestyle": "-"},
        cost=lambda order, **_: Cost(1e-5 * np.size(order)),
        options={"order": "ABC"},
        splits_by_cause=True,
        needs_finite_tree=_FOLLOWS_WAVES,
        needs_values={"p_delta": (1, "assumes that spikes last one step; try pair")},
    ),
    "pair": Theory(
        "dendrowave.theories.pair",
        look={"label": "pair", "color": "#E69F00", "linestyle": (0, (5, 1.2, 1, 1.2))},
        cost=partial(_pair_cost, 1),
        options={"memory": 16},
        needs_finite_tree=_FOLLOWS_WAVES,
    ),
    "pair_cause": Theory(
        "dendrowave.theories.pair_cause",
        look={"label": "pair with cause", "color": "#CC79A7", "linestyle": (0, (2, 1))},
        cost=partial(_pair_cost, 2),
        options={"memory": 40},
        needs_finite_tree=_FOLLOWS_WAVES,
    ),
}
ORDERS = tuple("".join(order) for order in permutations("ABC"))


def check_domain(method: str, G: float, values: Mapping[str, Any], resolve: str = "root") -> None:
    """Refuse a tree or parameters for which the theory is not defined, with the reason.

    `values` holds parameters of the model, such as `refractory_steps`. Weights need no check, since
    every theory for finite trees supports them.
    """
    if not isinstance(method, str) or method not in THEORIES:
        raise invalid_argument("method", method, f"one of {', '.join(THEORIES)}")
    theory = THEORIES[method]
    if theory.needs_infinite_tree and not math.isinf(G):
        raise invalid_argument("G", G, f"inf for {method}, which {theory.needs_infinite_tree}")
    if theory.needs_finite_tree and math.isinf(G):
        raise invalid_argument("G", G, f"finite for {method}, which {theory.needs_finite_tree}")
    if math.isinf(G) and resolve != "root":
        raise invalid_argument(
            "resolve", resolve, "root on the infinite tree, whose sites are all alike"
        )
    alike = {"a": (0, "treats all generations of the infinite tree alike")} if math.isinf(G) else {}
    for name, (only, reason) in {**alike, **theory.needs_values}.items():
        others = np.setdiff1d(values.get(name, only), only)
        if others.size:
            raise invalid_argument(name, others[0], f"{only:g} for {method}, which {reason}")
