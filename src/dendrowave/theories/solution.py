"""Solve a theory over a sweep."""

from collections.abc import Sequence
from importlib import import_module
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from dendrowave.datasets.curves import response_dataset
from dendrowave.model.parameters import Floats, Points, Sweep
from dendrowave.model.trees import CayleyTree, Tree, check_tree
from dendrowave.support.arguments import refusal, whole_number
from dendrowave.support.limits import MAX_MEMORY
from dendrowave.theories.catalogue import ORDERS, THEORIES, check_domain

_VALUES_PER_CALL = 2_000_000  # points times classes of sites, which bounds the memory


def solve(
    method: str,
    tree: Tree,
    *,
    h: ArrayLike,
    p_lambda: ArrayLike,
    beta: ArrayLike = 1.0,
    a: ArrayLike = 0.0,
    p_delta: ArrayLike = 1.0,
    p_gamma: ArrayLike = 0.5,
    order: str | Sequence[str] = "ABC",
    memory: int | None = None,
) -> xr.Dataset:
    """Return the root's stationary firing rate F in kHz under a mean-field theory.

    `method` is "1s", "2s", "ew" (which reads `order`), "pair" (`memory` defaults to 16) or
    "pair_cause" (40). At h = 0 the result is the limit h -> 0. A point that does not converge
    raises RuntimeError.
    """
    check_tree(tree)
    sweep = Sweep.of(h=h, p_lambda=p_lambda, beta=beta, a=a, p_delta=p_delta, p_gamma=p_gamma)
    check_domain(method, tree.G, sweep.values)
    orders = list(order) if isinstance(order, list | tuple | np.ndarray) else [order]
    if not orders or any(one not in ORDERS for one in orders) or len(set(orders)) < len(orders):
        raise refusal("order", order, f"one of {', '.join(ORDERS)}, or a sequence of distinct ones")
    given: dict[str, Any] = {"order": order if isinstance(order, str) else list(map(str, orders))}
    if memory is not None:
        given["memory"] = whole_number("memory", memory, 1, MAX_MEMORY)
    options = {name: given.get(name, usual) for name, usual in THEORIES[method].options.items()}
    extra = {"order": options["order"]} if "order" in options else {}
    variants = [{**options, "order": one} for one in orders] if extra else [options]
    F = np.stack([rates(method, tree, sweep.points, **variant) for variant in variants], axis=-1)
    return response_dataset(F, method, tree, sweep, extra, **options)


def rates(method: str, tree: Tree, points: Points, **options: Any) -> Floats:
    """Return F at each point, without labels. A solver reports failure as NaN."""
    options = {**THEORIES[method].options, **options}
    firing_rate = import_module(THEORIES[method].module).firing_rate
    classes = min(tree.G, 1000) + 1 if isinstance(tree, CayleyTree) else len(tree)
    stride = max(1, int(_VALUES_PER_CALL // classes))
    parts = (points.part(first, first + stride) for first in range(0, points.size, stride))
    F: Floats = np.concatenate([firing_rate(tree, part, **options) for part in parts])
    failed = np.flatnonzero(~np.isfinite(F))
    if failed.size:
        raise RuntimeError(f"{method} did not converge on {tree!r} at {points.describe(failed[0])}")
    return F
