"""Repeat one experiment many times, under a stimulus that may change in time."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from dendrowave.automaton.stepping.memory import tasks_that_fit, trial_bytes
from dendrowave.automaton.stepping.tasks import Worker, run_tasks
from dendrowave.automaton.stepping.trial_block import TRIALS, Layout, TrialBlock
from dendrowave.datasets.calls import run_on_trees
from dendrowave.datasets.curves import run_dataset
from dendrowave.model.parameters import Floats
from dendrowave.model.run import Run, checked
from dendrowave.model.settings import (
    MODEL,
    SETTINGS,
    TRIAL_STEPS,
    Setting,
    many_runs,
    select_settings,
)
from dendrowave.model.trees import Tree, site_count
from dendrowave.support.arguments import invalid_argument

if TYPE_CHECKING:
    import xarray as xr

# Between looks at the clock. It bounds the table of stimuli, and so keeps memory flat.
_SITE_STEPS_PER_STRETCH, _LONGEST_STRETCH = 60_000, 1024


def _envelope(name: str, given: Any) -> Floats | None:
    if given is None:
        return None
    try:
        levels = np.asarray(given)
    except ValueError:
        levels = np.empty(0)
    if levels.dtype.kind not in "biuf" or levels.ndim != 1 or not levels.size:
        raise invalid_argument(
            name, given, "a non-empty flat sequence, with a factor of h for each step"
        )
    for step in np.flatnonzero(~((levels >= 0) & np.isfinite(levels)))[:1]:
        raise invalid_argument(f"{name}[{step}]", levels[step], "a finite number of 0 or more")
    return levels.astype(float)


def _steps(name: str, given: Any) -> int | None:
    return None if given is None else int(checked(name, given, SETTINGS["steps"]))


_TIME = {
    "envelope": Setting(None, _envelope, "factor of the stimulus rate"),
    "steps": SETTINGS["steps"]._replace(default=None, allowed=_steps),
}


TRIAL_SETTINGS = select_settings(
    *MODEL, "burn_in", "seed", "threads", "start", **_TIME, **many_runs("trials")
)


def trials(
    tree: Tree | Mapping[str, Tree],
    *,
    h: ArrayLike,
    p_lambda: ArrayLike,
    beta: ArrayLike = 1.0,
    a: ArrayLike = 0.0,
    p_delta: ArrayLike = 1.0,
    p_gamma: ArrayLike = 0.5,
    refractory_steps: ArrayLike = 1,
    burn_in: int = 500,
    seed: int = 0,
    threads: int = 1,
    start: str = "rest",
    envelope: ArrayLike | None = None,
    steps: int | None = None,
    realizations: int | range = 1024,
) -> xr.Dataset:
    """Repeat one experiment many times, and return the root's spikes in each trial.

    A parameter of the model that is given as a sequence becomes a dimension of the result. Each
    trial is the same whatever the number of trials and the other points, but it is not the
    realization of that number in `simulate`.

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
    burn_in : int, default 500
        Steps of 1 ms that are run first and dropped.
    seed : int, default 0
        The seed of the random numbers. It gives the same result on any machine.
    threads : int, default 1
        The most threads to use. The result does not depend on it.
    start : {"rest", "random"}, default "rest"
        The first state of each site: quiescent, or one of the three states with equal chances. Only
        "random" shows the activity that lasting spikes (p_delta < 1) can keep up.
    envelope : sequence of float, optional
        The factor of h in each step of 1 ms. The burn-in runs at its first value.
    steps : int, optional
        The length of a trial, in steps of 1 ms. It defaults to the envelope's length, or to 1,000.
    realizations : int or range, default 1024
        The number of independent trials, or the range of their numbers.

    Returns
    -------
    xarray.Dataset
        - `spikes`, as (..., realization, step): 1 where a spike starts at the root.

    Examples
    --------
    >>> pulse = [0, 0, 1, 0]
    >>> runs = dw.trials(dw.cayley_tree(2), h=100, p_lambda=0.9, envelope=pulse)
    >>> runs.spikes.mean("realization").values
    array([0., 0., 1., 0.])
    """
    run = Run.of_call(TRIAL_SETTINGS, locals())
    return run_on_trees("trials", tree, run, _blocks_that_fit, _run_trials)


def _trial_length(run: Run) -> int:
    envelope = run["envelope"]
    steps: int = run["steps"] or (TRIAL_STEPS if envelope is None else envelope.size)
    if envelope is not None and envelope.size != steps:
        raise invalid_argument(
            "steps", steps, f"left out, or the envelope's length of {envelope.size:,}"
        )
    return steps


def _blocks_that_fit(tree: Tree, run: Run) -> int:
    steps = _trial_length(run)
    held = run.copies * (run.sweep.size * run.count * steps + 8 * run.count + 16 * steps)
    return tasks_that_fit(tree, trial_bytes(site_count(tree), run["refractory_steps"]), held)


def _run_trials(tree: Tree, run: Run) -> xr.Dataset:
    envelope, numbers, points = run["envelope"], run["realizations"], run.sweep.points
    steps, at_once = _trial_length(run), _blocks_that_fit(tree, run)
    envelope = np.ones(steps) if envelope is None else envelope
    layout, burn_in = Layout.of(tree), np.broadcast_to(envelope[0], run["burn_in"])
    stretch = max(1, min(_SITE_STEPS_PER_STRETCH // len(tree), _LONGEST_STRETCH))
    spikes = np.zeros((points.size, steps, run.count), np.int8)

    def do(item: tuple[int, int], worker: Worker) -> None:
        point, number = item
        first = number * TRIALS - numbers.start  # among the wanted trials
        wanted = slice(max(first, 0), min(first + TRIALS, run.count))
        own = points.part(point, point + 1)
        block = TrialBlock(layout, own, run["refractory_steps"], run["seed"], number)
        if run["start"] == "random":
            block.scatter()
        for levels in (burn_in, envelope):
            for step in range(0, levels.size, stretch):
                if worker.must_stop:
                    return
                onsets = block.advance(levels[step : step + stretch])
                if levels is envelope:
                    lanes = slice(wanted.start - first, wanted.stop - first)
                    spikes[point, step : step + stretch, wanted] = onsets[:, lanes]
                worker.advanced(len(onsets))

    blocks = range(numbers.start // TRIALS, -(-numbers.stop // TRIALS))
    items, length = list(product(range(points.size), blocks)), burn_in.size + steps
    run_tasks(
        do,
        items,
        run,
        at_once=at_once,
        total_work=len(items) * length,
        updates_per_task=10 * len(tree) * length,
    )
    variables = {"spikes": (("realization", "step"), spikes.swapaxes(1, 2))}
    done = Run({**run.settings, "steps": steps, "envelope": None})
    time: dict[str, Any] = {"step": np.arange(steps), "envelope": ("step", envelope)}
    return run_dataset("trials", tree, done, variables, **time)
