"""Solve a theory over a sweep."""

import warnings
from importlib import import_module
from typing import Any

import numpy as np
import xarray as xr

from dendrowave.datasets.calls import takes
from dendrowave.datasets.curves import run_dataset
from dendrowave.datasets.inside import CAUSES, place_count, with_inside
from dendrowave.model.parameters import Floats, Points
from dendrowave.model.run import Run
from dendrowave.model.settings import MODEL, Setting, select_settings
from dendrowave.model.trees import CayleyTree, Tree
from dendrowave.support.arguments import invalid_argument, whole_number
from dendrowave.support.capacity import require_memory
from dendrowave.support.limits import MAX_MEMORY
from dendrowave.theories.catalogue import ORDERS, THEORIES, check_domain
from dendrowave.theories.classes import by_place

_VALUES_PER_CALL = 2_000_000  # points times classes of sites, which bounds the memory
_BYTES_PER_VALUE = 24  # of a result, with its copies while it is put together
_MOST_NAMED = 10


def _orders(name: str, given: Any) -> str | list[str]:
    orders = list(given) if isinstance(given, list | tuple | np.ndarray) else [given]
    if not orders or any(one not in ORDERS for one in orders) or len(set(orders)) < len(orders):
        raise invalid_argument(
            name, given, f"one of {', '.join(ORDERS)}, or a sequence of distinct ones"
        )
    return given if isinstance(given, str) else list(map(str, orders))


def _memory(name: str, given: Any) -> int | None:
    return None if given is None else whole_number(name, given, 1, MAX_MEMORY)


_OPTIONS = {
    "order": Setting("ABC", _orders, "priority order of the excitation components"),
    "memory": Setting(None, _memory, "oldest age that a pair approximation keeps"),
}


@takes(select_settings(*MODEL, "resolve", **_OPTIONS))
def solve(method: str, tree: Tree, run: Run) -> xr.Dataset:
    """Return F, the share of time that the root is active, under a mean-field theory.

    `method` is "1s", "2s", "ew" (which reads `order`), "pair" (`memory` defaults to 16) or
    "pair_cause" (40). At h = 0 the result is the limit h -> 0. `resolve` "generation" or "site"
    adds `rate` there, and from EW `onsets` by cause. A point that does not converge is NaN, with
    a warning that names it. All but "2s" take `refractory_steps` and weighted trees. A mapping of
    named trees gives a first dimension `tree`.
    """
    sweep, resolve = run.sweep, run["resolve"]
    check_domain(method, tree.G, run.settings, resolve)
    options = {name: run[name] or usual for name, usual in THEORIES[method].options.items()}
    for name, setting in _OPTIONS.items():
        if name not in options and run[name] != setting.default:
            readers = " and ".join(key for key, one in THEORIES.items() if name in one.options)
            warnings.warn(f"{name} has no effect on {method}; it is for {readers}", stacklevel=3)
    extra = {"order": options["order"]} if "order" in options else {}
    variants = [options | {"order": one} for one in np.ravel(run["order"])] if extra else [options]
    if run["refractory_steps"] != 1:
        variants = [one | {"refractory_steps": run["refractory_steps"]} for one in variants]
    splits = THEORIES[method].splits_by_cause and resolve != "root"
    places = place_count(tree, resolve)
    values = run.copies * sweep.size * len(variants) * places * (1 + splits * len(CAUSES))
    require_memory(_BYTES_PER_VALUE * (values + places), f"the result by {resolve} on {tree!r}")

    points = sweep.points
    shares = np.stack([_solved(method, tree, points, resolve, one) for one in variants], -1)
    rate = shares.sum(axis=1)
    if failure := _failure(method, tree, points, rate):
        warnings.warn(f"{failure}; the result there is NaN", stacklevel=3)
    F = rate[:, tree.parent.argmin() if resolve == "site" else 0].copy()
    variable = (("order",), F) if np.ndim(extra.get("order", "")) else ((), F[:, 0])
    used = Run({**run.settings, **dict.fromkeys(_OPTIONS), **options})
    responses = run_dataset("theory", tree, used, {"F": variable}, method, **extra)
    if resolve == "root":
        return responses
    return with_inside(responses, tree, resolve, rate, shares if splits else None)


def rates(method: str, tree: Tree, points: Points, **options: Any) -> Floats:
    """Return F at each point, without labels, for callers that cannot do without any of them."""
    options = {**THEORIES[method].options, **options}
    F: Floats = _solved(method, tree, points, "root", options).sum(axis=(1, 2))
    if failure := _failure(method, tree, points, F):
        raise RuntimeError(failure)
    return F


def _solved(
    method: str, tree: Tree, points: Points, resolve: str, options: dict[str, Any]
) -> Floats:
    """The rate as [point, share, place]. Its shares are the causes, or else there is only one."""
    theory = THEORIES[method]
    firing_rate = import_module(theory.module).firing_rate
    classes = min(tree.G, 1000) + 1 if isinstance(tree, CayleyTree) else len(tree)
    stride = max(1, int(_VALUES_PER_CALL // classes))
    parts = []
    for first in range(0, points.size, stride):
        by_class = firing_rate(tree, points.part(first, first + stride), **options)
        shares = by_class if theory.splits_by_cause else by_class[:, None]
        parts.append(by_place(shares, tree, resolve))
    return np.concatenate(parts)


def _failure(method: str, tree: Tree, points: Points, rate: Floats) -> str:
    """Name the points at which the solver failed, if any."""
    failed = np.flatnonzero(~np.isfinite(rate).reshape(points.size, -1).all(axis=1))
    named = [points.describe(index) for index in failed[:_MOST_NAMED]]
    if failed.size > _MOST_NAMED:
        named.append(f"{failed.size - _MOST_NAMED:,} more points")
    return f"{method} did not converge on {tree!r} at {' and at '.join(named)}" if named else ""
