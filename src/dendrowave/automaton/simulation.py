"""Simulate a sweep, and count its spikes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from dendrowave.automaton.stepping.memory import QUANTITIES, result_bytes
from dendrowave.automaton.stepping.runner import Runner, Task
from dendrowave.automaton.stepping.tally import PLACES, Tally
from dendrowave.datasets.calls import takes
from dendrowave.datasets.curves import run_dataset
from dendrowave.datasets.inside import place_count, with_inside
from dendrowave.model.run import Run
from dendrowave.model.settings import MODEL, select_settings
from dendrowave.model.trees import Tree

if TYPE_CHECKING:
    import xarray as xr


_RUN = ("steps", "realizations", "seed", "threads", "burn_in", "resolve", "start", "keep_spikes")


@takes(select_settings(*MODEL, *_RUN))
def simulate(tree: Tree, run: Run) -> xr.Dataset:
    """Run the automaton, and return F, the share of steps in which the root is active.

    With one-step spikes (p_delta = 1) that is its firing rate in kHz. F is given by realization,
    and is averaged over `steps` steps that follow `burn_in` dropped ones. A point's result is the
    same alone, in any sweep and on any number of threads. Points of one realization share their
    random numbers, so take errors across realizations only. A mapping of named trees gives a first
    dimension `tree`.

    Runs start from rest, or with `start="random"` from one of the three states at each site, with
    equal chances. Only that shows the activity that lasting spikes (p_delta < 1) can keep up.
    A site stays refractory for `refractory_steps` steps or more: p_gamma acts from the last on.

    With `resolve` "generation" or "site", the result also has `rate`, the chance that a site there
    is active, and `onsets`, the spikes that start for each site and step, by cause. With
    `keep_spikes` it has `spikes` as (..., realization, step): 1 where a spike starts at the root.
    """
    steps, resolve, points, count = run["steps"], run["resolve"], run.sweep.size, run.count
    resolved = place_count(tree, resolve) if resolve in PLACES else 0
    kept = steps * run["keep_spikes"]
    runner = Runner(tree, run, count * result_bytes(points, resolved, kept), resolved)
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
