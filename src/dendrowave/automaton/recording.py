"""Record every site's state, step by step, in one run of the automaton."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from dendrowave.automaton.stepping.runner import Runner, Task
from dendrowave.datasets.calls import takes
from dendrowave.datasets.curves import run_dataset
from dendrowave.model.run import Run
from dendrowave.model.settings import RECORDING
from dendrowave.model.trees import Tree, site_count

if TYPE_CHECKING:
    import xarray as xr


@takes(RECORDING, takes_several=False)
def record(tree: Tree, run: Run) -> xr.Dataset:
    """Return `state` as (step, site): 0 quiescent, 1 active, 2 refractory.

    It is the very run that `simulate` calls realization 0, after `burn_in` dropped steps.
    """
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
