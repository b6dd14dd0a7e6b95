"""Avalanches: the activity that one spike sets off in a resting tree."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from dendrowave.automaton.stepping.memory import AVALANCHE_BYTES, SPREADING_BYTES, tasks_that_fit
from dendrowave.automaton.stepping.spreading import ANY_SITE, Neighbours, Workspace, run_avalanches
from dendrowave.automaton.stepping.starts import check_site, site_or
from dendrowave.automaton.stepping.tasks import Worker, run_tasks
from dendrowave.automaton.tables.draws import stream_key
from dendrowave.datasets.calls import run_on_trees
from dendrowave.datasets.curves import run_dataset
from dendrowave.model.run import Run
from dendrowave.model.settings import WITHOUT_STIMULUS, many_runs, select_settings
from dendrowave.model.trees import Tree, site_count
from dendrowave.support.messages import counted, warn

if TYPE_CHECKING:
    import xarray as xr

_AVALANCHES_PER_TASK = 10_000
AVALANCHES = select_settings(
    *WITHOUT_STIMULUS, "steps", "seed", "threads", start=site_or("any"), **many_runs("avalanches")
)


def avalanches(
    tree: Tree | Mapping[str, Tree],
    *,
    p_lambda: ArrayLike,
    beta: ArrayLike = 1.0,
    p_delta: ArrayLike = 1.0,
    p_gamma: ArrayLike = 0.5,
    refractory_steps: ArrayLike = 1,
    steps: int = 10_000,
    seed: int = 0,
    threads: int = 1,
    start: str | int = "any",
    realizations: int | range = 100_000,
) -> xr.Dataset:
    """Follow avalanches: all the activity that one spike sets off in a resting tree.

    There is no stimulus. A parameter of the model that is given as a sequence becomes a dimension
    of the result.

    Parameters
    ----------
    tree : Tree or mapping of str to Tree
        The tree. A mapping of named trees gives the result a first dimension, `tree`.
    p_lambda : float or sequence
        The coupling: the chance that an active site excites its mother, the neighbour towards the
        root.
    beta : float or sequence, default 1.0
        An active site excites each daughter with the chance beta * p_lambda. From 0 to 1.
    p_delta : float or sequence, default 1.0
        The chance that a spike ends in a step. At 1, spikes last one step.
    p_gamma : float or sequence, default 0.5
        The chance that a refractory site recovers in a step.
    refractory_steps : int or sequence, default 1
        The least time that a site stays refractory, in steps of 1 ms, up to 64. p_gamma acts from
        the last of these steps on.
    steps : int, default 10000
        The most steps of 1 ms for which an avalanche is followed.
    seed : int, default 0
        The seed of the random numbers. It gives the same result on any machine.
    threads : int, default 1
        The most threads to use. The result does not depend on it.
    start : "any" or int, default "any"
        The site of the first spike. "any" draws it anew for each avalanche, with equal chances.
    realizations : int or range, default 100000
        The number of avalanches, or the range of their numbers.

    Returns
    -------
    xarray.Dataset
        Each variable has the dimension `realization`.

        - `spike_count`: the spikes in the avalanche, with the first.
        - `lifetime`: the time in ms until no site is active. If one still is after `steps`, it is
          inf, and the other variables describe those steps alone.
        - `reaches_root`: whether the root fires.

    Examples
    --------
    >>> found = dw.avalanches(dw.cayley_tree(2), p_lambda=[0, 1], realizations=100)
    >>> found.spike_count.mean("realization").values
    array([ 1., 10.])
    """
    run = Run.of_call(AVALANCHES, locals())
    return run_on_trees("avalanches", tree, run, _check_tree, _avalanches_on_tree)


def _check_tree(tree: Tree, run: Run) -> None:
    check_site(run["start"], tree, "any")
    _tasks_that_fit(tree, run)


def _tasks_that_fit(tree: Tree, run: Run) -> int:
    held = run.copies * AVALANCHE_BYTES * run.sweep.size * run.count
    return tasks_that_fit(tree, SPREADING_BYTES * site_count(tree), held)


def _avalanches_on_tree(tree: Tree, run: Run) -> xr.Dataset:
    points, shape = run.sweep.points, (run.sweep.size, run.count)
    neighbours, stream = Neighbours.of(tree), stream_key(run["seed"], 0)
    start = ANY_SITE if run["start"] == "any" else run["start"]
    settings = start, run["steps"], run["refractory_steps"]
    found = np.zeros(shape, np.int64), np.zeros(shape), np.zeros(shape, bool)
    workspaces: dict[int, Workspace] = {}

    def do(item: tuple[int, int], worker: Worker) -> None:
        point, first = item
        _, p_lambda, beta, _h, p_delta, p_gamma = (values[point] for values in points)
        if worker.number not in workspaces:
            workspaces[worker.number] = Workspace.of(len(tree))
        stop, model = (
            min(first + _AVALANCHES_PER_TASK, run.count),
            (p_lambda, beta, p_delta, p_gamma),
        )
        while first < stop and not worker.must_stop:
            results: Any
            results, number = (
                tuple(one[point, first:stop] for one in found),
                run["realizations"][first],
            )
            done = run_avalanches(
                neighbours, workspaces[worker.number], model, settings, stream, number, results
            )
            first += done
            worker.advanced(done)

    items = list(product(range(points.size), range(0, run.count, _AVALANCHES_PER_TASK)))
    run_tasks(
        do,
        items,
        run,
        at_once=_tasks_that_fit(tree, run),
        total_work=points.size * run.count,
        updates_per_task=100 * run.count,
    )
    if np.isinf(found[1]).any():
        warn(
            f"some avalanches outlast {counted(run['steps'], 'step')}. Their lifetime is inf, and "
            "their spike_count is too small; raise steps, or leave them out"
        )
    names = ("spike_count", "lifetime", "reaches_root")
    variables = {name: (("realization",), one) for name, one in zip(names, found, strict=True)}
    return run_dataset("avalanches", tree, run, variables)
