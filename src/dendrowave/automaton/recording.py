"""Record every site's state, step by step, in one run of the automaton."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from dendrowave.automaton.stepping.runner import Runner, Task
from dendrowave.datasets.calls import run_on_trees
from dendrowave.datasets.curves import run_dataset
from dendrowave.model.run import Run
from dendrowave.model.settings import RECORDING
from dendrowave.model.trees import Tree, check_tree, site_count
from dendrowave.support.arguments import invalid_argument

if TYPE_CHECKING:
    import xarray as xr


def record(
    tree: Tree,
    *,
    h: float,
    p_lambda: float,
    beta: float = 1.0,
    a: float = 0.0,
    p_delta: float = 1.0,
    p_gamma: float = 0.5,
    refractory_steps: int = 1,
    seed: int = 0,
    burn_in: int = 500,
    start: str = "rest",
    steps: int = 200,
) -> xr.Dataset:
    """Record the state of every site at every step, in one run under a steady stimulus.

    It is the run that `simulate` calls realization 0. To record chosen sites over many trials,
    use `trials` with its keyword `record`.

    Parameters
    ----------
    tree : Tree
        The tree.
    h : float
        The rate of stimuli at each site, in kHz.
    p_lambda : float
        The coupling: the chance that an active site excites its mother, the neighbour towards the
        root.
    beta : float, default 1.0
        An active site excites each daughter with the chance beta * p_lambda. From 0 to 1.
    a : float, default 0.0
        Generation g, the sites g edges from the root, gets stimuli at the rate h * exp(a * g).
    p_delta : float, default 1.0
        The chance that a spike ends in a step. At 1, spikes last one step.
    p_gamma : float, default 0.5
        The chance that a refractory site recovers in a step.
    refractory_steps : int, default 1
        The least time that a site stays refractory, in steps of 1 ms, up to 64. p_gamma acts from
        the last of these steps on.
    seed : int, default 0
        The seed of the random numbers. It gives the same result on any machine.
    burn_in : int, default 500
        Steps of 1 ms that are run first and dropped.
    start : {"rest", "random"}, default "rest"
        The first state of each site: quiescent, or one of the three states with equal chances. Only
        "random" shows the activity that lasting spikes (p_delta < 1) can keep up.
    steps : int, default 200
        Steps of 1 ms to record.

    Returns
    -------
    xarray.Dataset
        - `state`, as (step, site): 0 for quiescent, 1 for active and 2 for refractory.

    Examples
    --------
    >>> film = dw.record(dw.cayley_tree(1), h=100, p_lambda=0.5, burn_in=0, steps=2)
    >>> film.state.values.tolist()
    [[1, 1, 1, 1], [2, 2, 2, 2]]
    """
    run = Run.of_call(RECORDING, locals())
    check_tree(tree)
    for name in (*run.sweep.dims, *run.separate):
        raise invalid_argument(name, run[name], "a single number, since this is one run")
    return run_on_trees("record", tree, run, lambda *_: None, _record_tree)


def _record_tree(tree: Tree, run: Run) -> xr.Dataset:
    steps = run["steps"]
    runner = Runner(tree, run, steps * (site_count(tree) + 8))
    state = np.empty((1, steps, len(tree)), dtype=np.int8)

    def film(task: Task) -> None:
        for step in range(steps):
            next(task.advance(1))
            state[0, step] = task.lanes.states()

    runner.observe(film)
    places: dict[str, Any] = {"site": np.arange(len(tree)), "generation": ("site", tree.generation)}
    variables = {"state": (("step", "site"), state)}
    return run_dataset("recording", tree, run, variables, step=np.arange(steps), **places)
