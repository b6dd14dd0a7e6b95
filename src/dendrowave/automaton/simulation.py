"""Simulate a sweep, and count its spikes."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from dendrowave.automaton.stepping.lanes import Lanes
from dendrowave.automaton.stepping.runner import Run, share_runs, tiling_for
from dendrowave.automaton.stepping.starts import check_start, first_states
from dendrowave.automaton.stepping.tally import PLACES, SHORTEST_CYCLE, Tally
from dendrowave.automaton.tables.sizes import (
    QUANTITIES,
    batches_that_fit,
    require_room,
    result_bytes,
)
from dendrowave.datasets.curves import response_dataset, unusual_settings
from dendrowave.datasets.inside import check_resolve, place_count, with_inside
from dendrowave.model.parameters import Sweep
from dendrowave.model.trees import Tree, check_tree
from dendrowave.support.arguments import whole_number
from dendrowave.support.limits import (
    MAX_REALIZATIONS,
    MAX_REFRACTORY_STEPS,
    MAX_SEED,
    MAX_STEPS,
    MAX_THREADS,
)

if TYPE_CHECKING:
    import xarray as xr


def simulate(
    tree: Tree,
    *,
    h: ArrayLike,
    p_lambda: ArrayLike,
    beta: ArrayLike = 1.0,
    a: ArrayLike = 0.0,
    p_delta: ArrayLike = 1.0,
    p_gamma: ArrayLike = 0.5,
    steps: int = 10_000,
    realizations: int = 5,
    seed: int = 0,
    threads: int = 1,
    burn_in: int = 500,
    resolve: str = "root",
    start: str = "rest",
    refractory_steps: int = 1,
) -> xr.Dataset:
    """Run the automaton, and return the root's firing rate F in kHz by realization.

    F is averaged over `steps` steps that follow `burn_in` dropped ones. A point's result is the
    same alone, in any sweep and on any number of threads. Points of one realization share their
    random numbers, so take errors across realizations only.

    Runs start from rest, or with `start="random"` from one of the three states at each site, with
    equal chances. Only that shows the activity that lasting spikes (p_delta < 1) can keep up.
    A site stays refractory for `refractory_steps` steps or more: p_gamma acts from the last on.

    With `resolve` "generation" or "site", the result also has `rate`, the chance that a site there
    is active, and `onsets`, the spikes that start for each site and step, by cause.
    """
    check_tree(tree)
    return simulate_sweep(
        tree,
        Sweep.of(h=h, p_lambda=p_lambda, beta=beta, a=a, p_delta=p_delta, p_gamma=p_gamma),
        range(whole_number("realizations", realizations, 1, MAX_REALIZATIONS)),
        steps=whole_number("steps", steps, 1, MAX_STEPS),
        burn_in=whole_number("burn_in", burn_in, 0, MAX_STEPS),
        seed=whole_number("seed", seed, 0, MAX_SEED),
        threads=whole_number("threads", threads, 1, MAX_THREADS),
        resolve=resolve,
        start=start,
        refractory_steps=whole_number(
            "refractory_steps", refractory_steps, 1, MAX_REFRACTORY_STEPS
        ),
    )


def simulate_sweep(
    tree: Tree,
    sweep: Sweep,
    realizations: Sequence[int],
    *,
    steps: int,
    burn_in: int,
    seed: int,
    threads: int,
    resolve: str = "root",
    start: str = "rest",
    refractory_steps: int = 1,
    progress: Callable[[float], None] | None = None,
) -> xr.Dataset:
    """Run the numbered realizations. `progress` is told the share done, in place of the bar."""
    check_resolve(resolve)
    check_start(start)
    points = sweep.points
    resolved = place_count(tree, resolve) if resolve in PLACES else 0
    held_bytes = len(realizations) * result_bytes(points.size, resolved)
    require_room(tree, points, resolved, held_bytes, refractory_steps)

    tiling = tiling_for(tree, points, refractory_steps)
    places = PLACES[resolve](tree, tiling) if resolved else None
    # A stretch ends with a pass over the tiles, and with the counters' last page.
    unit = math.lcm(tiling.halo, SHORTEST_CYCLE * places.pages if places else 1)
    spikes = np.zeros((points.size, len(realizations)))
    inside = np.zeros((len(realizations), int(resolved), QUANTITIES, points.size))

    def count(run: Run) -> None:
        batch = Lanes(tree, tiling, run.points, seed, run.realization, refractory_steps)
        if start != "rest":
            batch.start_from(first_states(start, len(tree), seed, run.realization))
        tally = Tally(places, run.points, steps) if places else None
        for length in run.stretches(burn_in, unit):
            batch.advance(length, run.sharers)
        for length in run.stretches(steps, unit):
            trace = batch.advance(length, run.sharers, tally)
            spikes[run.lanes, run.index] += trace.sum(axis=0, dtype=np.uint16)
        if tally:
            tally.add_to(inside[run.index], run.lanes.start)

    at_once = batches_that_fit(tree, points, resolved, held_bytes, refractory_steps)
    sharing: dict[str, Any] = {"threads": threads, "at_once": at_once, "progress": progress}
    share_runs(count, tree, points, realizations, steps=burn_in + steps, task="simulate", **sharing)
    unusual = unusual_settings(start=start, refractory_steps=refractory_steps)
    extra = {"realization": list(realizations), **unusual}
    settings = {"steps": steps, "burn_in": burn_in, "seed": seed, **unusual}
    runs = response_dataset(spikes / steps, "simulation", tree, sweep, extra, **settings)
    if not places:
        return runs
    inside /= places.sites[:, None, None] * float(steps)
    return with_inside(runs, tree, resolve, rate=inside.T[:, 0], onsets=inside.T[:, 1:])
