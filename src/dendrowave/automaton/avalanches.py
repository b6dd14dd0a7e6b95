"""Avalanches: the activity that one spike sets off in a resting tree."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from dendrowave.automaton.stepping.memory import (
    AVALANCHE_BYTES,
    REACHED_BYTES,
    SPREADING_BYTES,
    tasks_that_fit,
)
from dendrowave.automaton.stepping.spreading import (
    ANY_SITE,
    Neighbours,
    Outcomes,
    Workspace,
    run_avalanches,
)
from dendrowave.automaton.stepping.starts import check_site, site_or
from dendrowave.automaton.stepping.tasks import Worker, run_tasks
from dendrowave.automaton.tables.draws import stream_key
from dendrowave.datasets.calls import run_on_trees
from dendrowave.datasets.curves import run_dataset
from dendrowave.datasets.inside import sites_by_generation
from dendrowave.model.run import Run
from dendrowave.model.settings import SETTINGS, WITHOUT_STIMULUS, many_runs, select_settings
from dendrowave.model.trees import Tree, site_count
from dendrowave.support.messages import counted, warn

if TYPE_CHECKING:
    import xarray as xr

_AVALANCHES_PER_TASK = 10_000
AVALANCHES = select_settings(
    *WITHOUT_STIMULUS,
    "steps",
    "seed",
    "threads",
    start=site_or("any"),
    **many_runs("avalanches"),
    resolve=SETTINGS["resolve"]._replace(allowed=("root", "generation")),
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
    resolve: str = "root",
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
        The site of the first spike. "any" draws it anew for each avalanche, with equal chances,
        whatever the tree's `drive`.
    realizations : int or range, default 100000
        The number of avalanches, or the range of their numbers.
    resolve : {"root", "generation"}, default "root"
        "generation" adds `reached`, which takes 4 bytes for each avalanche and generation. The
        avalanches themselves stay the same.

    Returns
    -------
    xarray.Dataset
        Each variable has the dimension `realization`.

        - `spike_count`: the spikes in the avalanche, with the first.
        - `lifetime`: the time in ms until no site is active. If one still is after `steps`, it is
          inf, and the other variables describe those steps alone.
        - `reaches_root`: whether the root fires.
        - `reached`, also along `generation`: how many sites of that generation spike at least
          once. The coordinate `site_count` says how many there are.

    Examples
    --------
    >>> found = dw.avalanches(dw.cayley_tree(2), p_lambda=[0, 1], realizations=100)
    >>> found.spike_count.mean("realization").values
    array([ 1., 10.])
    >>> wave = dw.avalanches(dw.cayley_tree(2), p_lambda=1, realizations=1, resolve="generation")
    >>> wave.reached.values.tolist()
    [[1, 3, 6]]
    """
    run = Run.of_call(AVALANCHES, locals())
    return run_on_trees("avalanches", tree, run, _check_tree, _avalanches_on_tree)


def _check_tree(tree: Tree, run: Run) -> None:
    check_site(run["start"], tree, "any")
    _tasks_that_fit(tree, run)


def _resolved_generations(tree: Tree, run: Run) -> float:
    return tree.G + 1 if run["resolve"] == "generation" else 0


def _tasks_that_fit(tree: Tree, run: Run) -> int:
    bytes_each = AVALANCHE_BYTES + REACHED_BYTES * _resolved_generations(tree, run)
    held = run.copies * bytes_each * run.sweep.size * run.count
    return tasks_that_fit(tree, SPREADING_BYTES * site_count(tree), held)


def _avalanches_on_tree(tree: Tree, run: Run) -> xr.Dataset:
    if run["start"] == "any" and tree.is_weighted and np.ptp(tree.drive) > 0:
        warn(
            'avalanches ignore the uneven drive: start="any" picks every site with the same '
            "chance, so the result is that of the tree without its drive. To start them in one "
            "place, give a site's number as start"
        )
    spike_count, lifetime, reaches_root, reached = _follow_avalanches(tree, run)
    if np.isinf(lifetime).any():
        warn(
            f"some avalanches outlast {counted(run['steps'], 'step')}. Their lifetime is inf, and "
            "their spike_count is too small; raise steps, or leave them out"
        )
    variables: dict[str, Any] = {
        "spike_count": (("realization",), spike_count),
        "lifetime": (("realization",), lifetime),
        "reaches_root": (("realization",), reaches_root),
    }
    coords: dict[str, Any] = {}
    if run["resolve"] == "generation":
        variables["reached"] = ("realization", "generation"), reached
        coords["generation"] = np.arange(reached.shape[-1])
        coords["site_count"] = "generation", sites_by_generation(tree)
    return run_dataset("avalanches", tree, run, variables, **coords)


def _follow_avalanches(tree: Tree, run: Run) -> Outcomes:
    """Run the kernel. Each array that is returned starts with the axes [point, realization]."""
    points, shape = run.sweep.points, (run.sweep.size, run.count)
    neighbours, stream = Neighbours.of(tree), stream_key(run["seed"], 0)
    start = ANY_SITE if run["start"] == "any" else run["start"]
    settings = start, run["steps"], run["refractory_steps"]
    outcomes = (
        np.zeros(shape, np.int64),
        np.zeros(shape),
        np.zeros(shape, bool),
        np.zeros((*shape, int(_resolved_generations(tree, run))), np.int32),
    )
    workspaces: dict[int, Workspace] = {}

    def follow(task: tuple[int, int], worker: Worker) -> None:
        point, first = task
        stop = min(first + _AVALANCHES_PER_TASK, run.count)
        _, p_lambda, beta, _h, p_delta, p_gamma = (values[point] for values in points)
        model = p_lambda, beta, p_delta, p_gamma
        if worker.number not in workspaces:
            workspaces[worker.number] = Workspace.of(len(tree))
        work = workspaces[worker.number]
        while first < stop and not worker.must_stop:
            rows: Any = tuple(values[point, first:stop] for values in outcomes)
            number = run["realizations"][first]
            finished = run_avalanches(neighbours, work, model, settings, stream, number, rows)
            first += finished
            worker.advanced(finished)

    run_tasks(
        follow,
        list(product(range(points.size), range(0, run.count, _AVALANCHES_PER_TASK))),
        run,
        at_once=_tasks_that_fit(tree, run),
        total_work=points.size * run.count,
        updates_per_task=100 * run.count,
    )
    return outcomes
