"""How long activity lasts in the automaton without a stimulus."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from dendrowave.automaton.stepping.memory import result_bytes
from dendrowave.automaton.stepping.runner import Runner, Task
from dendrowave.automaton.stepping.starts import States, check_site, site_or
from dendrowave.datasets.calls import takes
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


@takes(SURVIVAL)
def survival(tree: Tree, run: Run) -> xr.Dataset:
    """Return each run's `lifetime`: the steps until no site is active, without any stimulus.

    It is inf if a site is still active after `steps` steps. `start` is "random", which gives each
    site one of the three states with equal chances, or the number of the one site that is active
    at first. A point's result is the same alone, in any sweep and on any number of threads.
    """
    check_site(run["start"], tree, "random")
    lifetime = measure_lifetimes(tree, run)
    return run_dataset("survival", tree, run, {"lifetime": (("realization",), lifetime)})


def measure_lifetimes(
    tree: Tree, run: Run, states_of: Callable[[int], States] | None = None
) -> Floats:
    """Return lifetimes as [point, realization]. `states_of` gives a realization's start."""
    runner = Runner(tree, run, run.count * result_bytes(run.sweep.size, 0))
    lifetime = np.zeros((run.sweep.size, run.count))

    def follow(task: Task) -> None:
        if not task.starts_active:
            return
        # Without a stimulus, a tree that has fallen silent stays so.
        lived = np.ones(task.points.size)
        for is_alive in task.advance(run["steps"], grows=True):
            lived += is_alive.sum(axis=0, dtype=np.uint16)
            if not is_alive[-1].any():
                break
        lifetime[task.part, task.index] = np.where(lived > run["steps"], np.inf, lived)

    runner.observe(follow, runner.tiling.own_slots().astype(np.uint32), states_of)
    return lifetime
