"""Simulate a sweep, and count its spikes."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from dendrowave.automaton.stepping.memory import QUANTITIES, lanes_that_fit, result_bytes
from dendrowave.automaton.stepping.runner import Runner, Task
from dendrowave.automaton.stepping.tally import PLACES, Tally
from dendrowave.datasets.calls import points_to_trials, run_on_trees
from dendrowave.datasets.curves import run_dataset
from dendrowave.datasets.inside import place_count, with_inside
from dendrowave.model.run import Run
from dendrowave.model.settings import MODEL, select_settings
from dendrowave.model.trees import Tree

if TYPE_CHECKING:
    import xarray as xr

SIMULATION = select_settings(
    *MODEL, "steps", "realizations", "seed", "threads", "burn_in", "resolve", "start", "keep_spikes"
)


@points_to_trials
def simulate(
    tree: Tree | Mapping[str, Tree],
    *,
    h: ArrayLike,
    p_lambda: ArrayLike,
    beta: ArrayLike = 1.0,
    a: ArrayLike = 0.0,
    p_delta: ArrayLike = 1.0,
    p_gamma: ArrayLike = 0.5,
    refractory_steps: ArrayLike = 1,
    steps: int = 10_000,
    realizations: int | range = 5,
    seed: int = 0,
    threads: int = 1,
    burn_in: int = 500,
    resolve: str = "root",
    start: str = "rest",
    keep_spikes: bool = False,
) -> xr.Dataset:
    """Simulate a tree under a steady stimulus, and measure the response of its root.

    A parameter of the model that is given as a sequence becomes a dimension of the result. One
    pass simulates up to 512 parameter points and takes little longer than one, so give a whole
    sweep at once. A point's result is the same alone and in any sweep.

    Parameters
    ----------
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
    steps : int, default 10000
        Steps of 1 ms over which the response is averaged.
    realizations : int or range, default 5
        The number of independent runs, or the range of their numbers.
    seed : int, default 0
        The seed of the random numbers. It gives the same result on any machine.
    threads : int, default 1
        The most threads to use. The result does not depend on it.
    burn_in : int, default 500
        Steps of 1 ms that are run first and dropped.
    resolve : {"root", "generation", "site"}, default "root"
        Where activity is measured. The last two add `rate` and `onsets`, which take 32 bytes for
        each point, place and realization.
    start : {"rest", "random"}, default "rest"
        The first state of each site: quiescent, or one of the three states with equal chances. Only
        "random" shows the activity that lasting spikes (p_delta < 1) can keep up.
    keep_spikes : bool, default False
        Whether to add the root's spike train, `spikes`.

    Returns
    -------
    xarray.Dataset
        Each variable has the swept parameters and `realization` as dimensions.

        - `F`: the share of steps in which the root is active. At p_delta = 1 that is its firing
          rate in kHz.
        - `rate`: the same for a site in each generation, or for each site.
        - `onsets`: the spikes that start there, per site and ms, by `cause`: "stimulus",
          "daughter" or "mother", and the first of these if several apply.
        - `spikes`: along `step`, 1 where a spike starts at the root.

    Notes
    -----
    All trees and points of one realization share their random numbers. So take errors across
    realizations only, and use `trials` for spike trains that are independent of one another.

    Examples
    --------
    >>> runs = dw.simulate(dw.cayley_tree(4), h=[0.001, 10], p_lambda=0.7)
    >>> runs.F.mean("realization").values.round(2)
    array([0.01, 0.25])
    """
    run = Run.of_call(SIMULATION, locals())
    return run_on_trees("simulate", tree, run, _check_memory, _simulate_tree)


def _result_bytes(tree: Tree, run: Run) -> tuple[float, float]:
    """The size of the result, and the number of generations or sites that it resolves."""
    resolved = place_count(tree, run["resolve"]) if run["resolve"] in PLACES else 0
    kept_steps = run["steps"] * run["keep_spikes"]
    return run.count * result_bytes(run.sweep.size, resolved, kept_steps), resolved


def _check_memory(tree: Tree, run: Run) -> None:
    size, resolved = _result_bytes(tree, run)
    lanes_that_fit(tree, run, run.sweep.points, resolved, size)


def _simulate_tree(tree: Tree, run: Run) -> xr.Dataset:
    steps, resolve, points, count = run["steps"], run["resolve"], run.sweep.size, run.count
    size, resolved = _result_bytes(tree, run)
    kept = steps * run["keep_spikes"]
    runner = Runner(tree, run, size, resolved)
    places = PLACES[resolve](tree, runner.tiling) if resolved else None
    active = np.zeros((points, count))
    inside = np.zeros((count, int(resolved), QUANTITIES, points))
    spikes = np.zeros((count, kept, points), bool)

    def count_spikes(task: Task) -> None:
        tally = Tally(places, task.points, steps) if places else None
        step, before = 0, task.root_is_active
        for trace in task.advance(steps, tally):
            if kept:
                onsets = spikes[task.index, step : step + len(trace), task.part]
                np.greater(trace[0], before, out=onsets[0])
                np.greater(trace[1:], trace[:-1], out=onsets[1:])
                step, before = step + len(trace), trace[-1]
            active[task.part, task.index] += trace.sum(axis=0, dtype=np.uint16)
        if tally:
            tally.add_to(inside[task.index], task.part.start)

    runner.observe(count_spikes)
    variables: dict[str, Any] = {"F": (("realization",), active / steps)}
    if kept:
        variables["spikes"] = ("realization", "step"), np.moveaxis(spikes.view(np.int8), -1, 0)
    time: dict[str, Any] = {"step": np.arange(kept)} if kept else {}
    runs = run_dataset("simulation", tree, run, variables, **time)
    if not places:
        return runs
    inside /= places.sites[:, None, None] * float(steps)
    return with_inside(runs, tree, resolve, rate=inside.T[:, 0], onsets=inside.T[:, 1:])
