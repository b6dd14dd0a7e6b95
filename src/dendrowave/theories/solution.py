"""Solve a theory over a sweep."""

from collections.abc import Mapping, Sequence
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from dendrowave.datasets.calls import points_to_trials, run_on_trees
from dendrowave.datasets.curves import run_dataset
from dendrowave.datasets.inside import CAUSES, place_count, with_inside
from dendrowave.model.parameters import Floats, Points
from dendrowave.model.run import Run
from dendrowave.model.settings import MODEL, Setting, select_settings
from dendrowave.model.trees import CayleyTree, Tree
from dendrowave.support.arguments import invalid_argument, whole_number
from dendrowave.support.capacity import require_memory
from dendrowave.support.limits import MAX_MEMORY
from dendrowave.support.messages import warn
from dendrowave.theories.catalogue import ORDERS, THEORIES, check_domain
from dendrowave.theories.classes import by_place

# A theory is solved in chunks of at most this many points times sites, to bound its memory.
_VALUES_PER_CALL = 2_000_000
_BYTES_PER_VALUE = 24  # for each value of a result, including temporary copies
_MOST_NAMED = 10


def _orders(name: str, given: Any) -> str | list[str]:
    orders = list(given) if isinstance(given, list | tuple | np.ndarray) else [given]
    if not orders or any(order not in ORDERS for order in orders) or len(set(orders)) < len(orders):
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


SOLUTION = select_settings(*MODEL, "resolve", **_OPTIONS)


@points_to_trials
def solve(
    method: str,
    tree: Tree | Mapping[str, Tree],
    *,
    h: ArrayLike,
    p_lambda: ArrayLike,
    beta: ArrayLike = 1.0,
    a: ArrayLike = 0.0,
    p_delta: ArrayLike = 1.0,
    p_gamma: ArrayLike = 0.5,
    refractory_steps: ArrayLike = 1,
    resolve: str = "root",
    order: str | Sequence[str] = "ABC",
    memory: int | None = None,
) -> xr.Dataset:
    """Predict the root's response to a steady stimulus with a mean-field theory.

    A parameter of the model that is given as a sequence becomes a dimension of the result. At
    h = 0 the result is the limit h -> 0. A point that does not converge is NaN, with a warning
    that names it.

    Parameters
    ----------
    method : {"1s", "2s", "ew", "pair", "pair_cause"}
        The theory. The single-site, two-site and excitable-wave theories are the published ones,
        and the two pair approximations are more accurate. "2s" takes only the infinite tree, and
        "ew" only p_delta = 1.
    tree : Tree or mapping of str to Tree
        The tree. A mapping of named trees gives the result a first dimension, `tree`.
    h : float or sequence
        The rate of stimuli at each site, in kHz.
    p_lambda : float or sequence
        The coupling: the chance that an active site excites its mother, the neighbour towards the
        root.
    beta : float or sequence, default 1.0
        An active site excites each daughter with the chance beta * p_lambda. From 0 to 1.
    a : float or sequence, default 0.0
        Generation g, the sites g edges from the root, gets stimuli at the rate h * exp(a * g).
    p_delta : float or sequence, default 1.0
        The chance that a spike ends in a step. At 1, spikes last one step.
    p_gamma : float or sequence, default 0.5
        The chance that a refractory site recovers in a step.
    refractory_steps : int or sequence, default 1
        The least time that a site stays refractory, in steps of 1 ms, up to 64. p_gamma acts from
        the last of these steps on.
    resolve : {"root", "generation", "site"}, default "root"
        Where activity is predicted. The last two add `rate`, and for "ew" `onsets`.
    order : str or sequence of str, default "ABC"
        For "ew": which cause is credited with a spike when several coincide, from first to last. A
        is the stimulus, B a wave towards the root, and C a wave away from it.
    memory : int, optional
        For the pair approximations: for how many steps of 1 ms they keep the age of a spike. It
        defaults to 16 for "pair" and 40 for "pair_cause".

    Returns
    -------
    xarray.Dataset
        - `F`: the share of time that the root is active. At p_delta = 1 that is its firing rate
          in kHz.
        - `rate`: the same for a site in each generation, or for each site.
        - `onsets`: the spikes that start there, per site and ms, by `cause`.

    Examples
    --------
    >>> theory = dw.solve("ew", dw.cayley_tree(4), h=[0.001, 10], p_lambda=0.7)
    >>> theory.F.values.round(2)
    array([0.01, 0.25])
    """
    run = Run.of_call(SOLUTION, locals())
    check, compute = partial(_check_solvable, method), partial(_solve_tree, method)
    return run_on_trees("solve", tree, run, check, compute)


def _check_solvable(method: str, tree: Tree, run: Run) -> None:
    resolve = run["resolve"]
    check_domain(method, tree.G, run.settings, resolve)
    theory, places = THEORIES[method], place_count(tree, resolve)
    orders = np.size(run["order"]) if "order" in theory.options else 1
    variables = 1 + len(CAUSES) if theory.splits_by_cause and resolve != "root" else 1
    values = run.copies * run.sweep.size * orders * places * variables
    require_memory(_BYTES_PER_VALUE * (values + places), f"the result by {resolve} on {tree!r}")


def _solve_tree(method: str, tree: Tree, run: Run) -> xr.Dataset:
    sweep, resolve = run.sweep, run["resolve"]
    options = {name: run[name] or default for name, default in THEORIES[method].options.items()}
    for name, setting in _OPTIONS.items():
        if name not in options and run[name] != setting.default:
            readers = " and ".join(
                key for key, theory in THEORIES.items() if name in theory.options
            )
            warn(f"{name} has no effect on {method}; it is for {readers}")
    extra = {"order": options["order"]} if "order" in options else {}
    variants = (
        [options | {"order": order} for order in np.ravel(run["order"])] if extra else [options]
    )
    if run["refractory_steps"] != 1:
        variants = [case | {"refractory_steps": run["refractory_steps"]} for case in variants]
    splits = THEORIES[method].splits_by_cause and resolve != "root"

    points = sweep.points
    shares = np.stack([_solved(method, tree, points, resolve, case) for case in variants], -1)
    rate = shares.sum(axis=1)
    if failure := _failure(method, tree, points, rate):
        warn(f"{failure}; the result there is NaN")
    F = rate[:, tree.parent.argmin() if resolve == "site" else 0].copy()
    variable = (("order",), F) if np.ndim(extra.get("order", "")) else ((), F[:, 0])
    used = Run({**run.settings, **dict.fromkeys(_OPTIONS), **options})
    responses = run_dataset("theory", tree, used, {"F": variable}, method, **extra)
    if resolve == "root":
        return responses
    return with_inside(responses, tree, resolve, rate, shares if splits else None)


def rates(method: str, tree: Tree, points: Points, **options: Any) -> Floats:
    """Return F at each point as a plain array. Raises RuntimeError if any point fails."""
    options = {**THEORIES[method].options, **options}
    F: Floats = _solved(method, tree, points, "root", options).sum(axis=(1, 2))
    if failure := _failure(method, tree, points, F):
        raise RuntimeError(failure)
    return F


def _solved(
    method: str, tree: Tree, points: Points, resolve: str, options: dict[str, Any]
) -> Floats:
    """The rate as [point, cause, place]. A theory that has no causes gives an axis of length 1."""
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
