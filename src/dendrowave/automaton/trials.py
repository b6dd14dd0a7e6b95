"""Repeat one experiment many times, under a stimulus that may change in time."""

from __future__ import annotations

from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from dendrowave.automaton.stepping.memory import tasks_that_fit, trial_bytes
from dendrowave.automaton.stepping.runner import useful_threads
from dendrowave.automaton.stepping.trial_block import TRIALS, Layout, TrialBlock
from dendrowave.automaton.stepping.workers import WorkerPool
from dendrowave.datasets.calls import takes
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
from dendrowave.support.progress import reporting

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


@takes(
    select_settings(*MODEL, "burn_in", "seed", "threads", "start", **_TIME, **many_runs("trials"))
)
def trials(tree: Tree, run: Run) -> xr.Dataset:
    """Return `spikes` as (..., realization, step): 1 where a spike starts at the root.

    Step t is reached under the stimulus h * envelope[t], after a burn-in at envelope[0]. Without an
    envelope, h is steady for `steps` steps, by default 1,000.

    Trials are independent. Each is the same whatever the number of trials or threads and the other
    points, but it is not the realization of that number in `simulate`.
    """
    envelope, numbers, points = run["envelope"], run["realizations"], run.sweep.points
    steps = run["steps"] or (TRIAL_STEPS if envelope is None else envelope.size)
    if envelope is not None and envelope.size != steps:
        raise invalid_argument(
            "steps", steps, f"left out, or the envelope's length of {envelope.size:,}"
        )
    held = run.copies * (points.size * run.count * steps + 8 * run.count + 16 * steps)
    at_once = tasks_that_fit(tree, trial_bytes(site_count(tree), run["refractory_steps"]), held)
    envelope = np.ones(steps) if envelope is None else envelope
    layout, burn_in = Layout.of(tree), np.broadcast_to(envelope[0], run["burn_in"])
    stretch = max(1, min(_SITE_STEPS_PER_STRETCH // len(tree), _LONGEST_STRETCH))
    spikes = np.zeros((points.size, steps, run.count), np.int8)

    def do(_: int, item: tuple[int, int]) -> None:
        point, number = item
        first = number * TRIALS - numbers.start  # among the wanted trials
        wanted = slice(max(first, 0), min(first + TRIALS, run.count))
        own = points.part(point, point + 1)
        block = TrialBlock(layout, own, run["refractory_steps"], run["seed"], number)
        if run["start"] == "random":
            block.scatter()
        for levels in (burn_in, envelope):
            for step in range(0, levels.size, stretch):
                if pool.has_given_up:
                    return
                onsets = block.advance(levels[step : step + stretch])
                if levels is envelope:
                    lanes = slice(wanted.start - first, wanted.stop - first)
                    spikes[point, step : step + stretch, wanted] = onsets[:, lanes]
                advanced(len(onsets))

    blocks = range(numbers.start // TRIALS, -(-numbers.stop // TRIALS))
    items, length = list(product(range(points.size), blocks)), burn_in.size + steps
    with (
        reporting("trials", len(items) * length) as advanced,
        WorkerPool(useful_threads(run, 10 * len(tree) * length)) as pool,
    ):
        pool.run(do, items, at_once)
    variables = {"spikes": (("realization", "step"), spikes.swapaxes(1, 2))}
    done = Run({**run.settings, "steps": steps, "envelope": None})
    time: dict[str, Any] = {"step": np.arange(steps), "envelope": ("step", envelope)}
    return run_dataset("trials", tree, done, variables, **time)
