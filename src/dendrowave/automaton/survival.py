"""How long activity lasts in the automaton without a stimulus."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from dendrowave.automaton.stepping.memory import lanes_that_fit, result_bytes
from dendrowave.automaton.stepping.runner import Runner, Task
from dendrowave.automaton.stepping.starts import States, check_site, site_or
from dendrowave.datasets.calls import run_on_trees
from dendrowave.datasets.curves import run_dataset
from dendrowave.model.parameters import Floats
from dendrowave.model.run import Run
from dendrowave.model.settings import WITHOUT_STIMULUS, select_settings
from dendrowave.model.trees import Tree

if TYPE_CHECKING:
    import xarray as xr

SURVIVAL = select_settings(
    *WITHOUT_STIMULUS, "steps", "seed", "threads", start=site_or("random"), realizations=20
)


def survival(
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
    start: str | int = "random",
    realizations: int | range = 20,
) -> xr.Dataset:
    """Measure how long activity lasts in a tree that gets no stimulus.

    A parameter of the model that is given as a sequence becomes a dimension of the result. A
    point's result is the same alone and in any sweep.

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
        The most steps of 1 ms for which a run is followed.
    seed : int, default 0
        The seed of the random numbers. It gives the same result on any machine.
    threads : int, default 1
        The most threads to use. The result does not depend on it.
    start : "random" or int, default "random"
        "random" gives each site one of the three states with equal chances. A number is the one
        site that is active at first.
    realizations : int or range, default 20
        The number of independent runs, or the range of their numbers.

    Returns
    -------
    xarray.Dataset
        - `lifetime`, by `realization`: the time in ms until no site is active, or inf if one
          still is after `steps`.

    Examples
    --------
    >>> life = dw.survival(dw.cayley_tree(3), p_lambda=1, start=0, realizations=2)
    >>> life.lifetime.values
    array([4., 4.])
    """
    run = Run.of_call(SURVIVAL, locals())
    return run_on_trees("survival", tree, run, _check_tree, _survive_on_tree)


def _check_tree(tree: Tree, run: Run) -> None:
    check_site(run["start"], tree, "random")
    lanes_that_fit(tree, run, run.sweep.points, 0, run.count * result_bytes(run.sweep.size, 0))


def _survive_on_tree(tree: Tree, run: Run) -> xr.Dataset:
    lifetime = measure_lifetimes(tree, run)
    return run_dataset("survival", tree, run, {"lifetime": (("realization",), lifetime)})


def measure_lifetimes(
    tree: Tree, run: Run, states_of: Callable[[int], States] | None = None
) -> Floats:
    """Return lifetimes as [point, realization].

    `states_of` gives a realization's first states, in place of the setting `start`.
    """
    runner = Runner(tree, run, run.count * result_bytes(run.sweep.size, 0))
    lifetime = np.zeros((run.sweep.size, run.count))

    def follow(task: Task) -> None:
        if not task.starts_active:
            return
        # Without a stimulus, a tree that has fallen silent stays so.
        lived = np.ones(task.points.size)
        for is_alive in task.advance(run["steps"], starts_small=True):
            lived += is_alive.sum(axis=0, dtype=np.uint16)
            if not is_alive[-1].any():
                break
        lifetime[task.part, task.index] = np.where(lived > run["steps"], np.inf, lived)

    runner.observe(follow, runner.tiling.own_slots().astype(np.uint32), states_of)
    return lifetime
