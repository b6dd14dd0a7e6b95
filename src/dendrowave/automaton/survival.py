"""How long activity lasts in the automaton without a stimulus."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from dendrowave.automaton.stepping.lanes import Lanes
from dendrowave.automaton.stepping.runner import Run, share_runs, tiling_for
from dendrowave.automaton.stepping.starts import Start, States, first_states
from dendrowave.automaton.tables.sizes import batches_that_fit, require_room, result_bytes
from dendrowave.datasets.curves import tree_coordinates, unusual_settings
from dendrowave.datasets.storage import labelled
from dendrowave.model.parameters import ACTIVE, Floats, Points, Sweep
from dendrowave.model.trees import Tree, check_tree, describe
from dendrowave.support.arguments import refusal, whole_number
from dendrowave.support.limits import (
    MAX_REALIZATIONS,
    MAX_REFRACTORY_STEPS,
    MAX_SEED,
    MAX_STEPS,
    MAX_THREADS,
)

if TYPE_CHECKING:
    import xarray as xr

_NO_STIMULUS = {"h": 0, "a": 0}


def survival(
    tree: Tree,
    *,
    p_lambda: ArrayLike,
    beta: ArrayLike = 1.0,
    p_delta: ArrayLike = 1.0,
    p_gamma: ArrayLike = 0.5,
    start: Start = "random",
    steps: int = 10_000,
    realizations: int = 20,
    seed: int = 0,
    threads: int = 1,
    refractory_steps: int = 1,
) -> xr.Dataset:
    """Return each run's `lifetime`: the steps until no site is active, without any stimulus.

    It is inf if a site is still active after `steps` steps. `start` is "random", which gives each
    site one of the three states with equal chances, or the number of the one site that is active
    at first. A point's result is the same alone, in any sweep and on any number of threads.
    """
    check_tree(tree)
    return survival_sweep(
        tree,
        Sweep.of(p_lambda=p_lambda, beta=beta, p_delta=p_delta, p_gamma=p_gamma, **_NO_STIMULUS),
        range(whole_number("realizations", realizations, 1, MAX_REALIZATIONS)),
        start=start,
        steps=whole_number("steps", steps, 1, MAX_STEPS),
        seed=whole_number("seed", seed, 0, MAX_SEED),
        threads=whole_number("threads", threads, 1, MAX_THREADS),
        refractory_steps=whole_number(
            "refractory_steps", refractory_steps, 1, MAX_REFRACTORY_STEPS
        ),
    )


def survival_sweep(
    tree: Tree,
    sweep: Sweep,
    realizations: Sequence[int],
    *,
    steps: int,
    seed: int,
    threads: int,
    start: Start = "random",
    refractory_steps: int = 1,
    progress: Callable[[float], None] | None = None,
) -> xr.Dataset:
    """Run the numbered realizations, as `simulate_sweep` does. The sweep's h and a are dropped."""
    values = {name: each for name, each in sweep.values.items() if name not in _NO_STIMULUS}
    sweep = Sweep.of(**values, **_NO_STIMULUS)
    points = sweep.points
    require_room(
        tree, points, 0, len(realizations) * result_bytes(points.size, 0), refractory_steps
    )
    start = _checked_start(start, len(tree))
    states_of = partial(first_states, start, len(tree), seed)
    lifetime = measure_lifetimes(
        tree, points, realizations, states_of, steps, seed, threads, refractory_steps, progress
    )

    import xarray as xr  # late, since xarray takes a second to import

    settings = {
        "start": start,
        "steps": steps,
        **unusual_settings(refractory_steps=refractory_steps),
    }
    life = xr.Dataset(
        {"lifetime": ((*sweep.dims, "realization"), lifetime.reshape(*sweep.shape, -1))},
        coords={**values, "realization": list(realizations), **settings, **tree_coordinates(tree)},
        attrs={"method": "simulation"},
    )
    parameters = {name: each.tolist() for name, each in values.items()}
    record = {"tree": describe(tree), "parameters": parameters, "seed": seed, **settings}
    return labelled(life, "survival", **record)


def measure_lifetimes(
    tree: Tree,
    points: Points,
    realizations: Sequence[int],
    states_of: Callable[[int], States],
    steps: int,
    seed: int,
    threads: int = 1,
    refractory_steps: int = 1,
    progress: Callable[[float], None] | None = None,
) -> Floats:
    """Return lifetimes as [point, realization]. `states_of` gives a realization's start."""
    tiling = tiling_for(tree, points, refractory_steps)
    everywhere = tiling.own_slots().astype(np.uint32)
    lifetime = np.zeros((points.size, len(realizations)))

    def follow(run: Run) -> None:
        states = states_of(run.realization)
        if ACTIVE not in states:
            return
        batch = Lanes(tree, tiling, run.points, seed, run.realization, refractory_steps, everywhere)
        batch.start_from(states)
        # Without a stimulus, a tree that has fallen silent stays so.
        lived = np.ones(run.points.size)
        for length in run.stretches(steps, tiling.halo, grows=True):
            is_alive = batch.advance(length, run.sharers)
            lived += is_alive.sum(axis=0, dtype=np.uint16)
            if not is_alive[-1].any():
                break
        lifetime[run.lanes, run.index] = np.where(lived > steps, np.inf, lived)

    at_once = batches_that_fit(tree, points, 0, lifetime.nbytes, refractory_steps)
    sharing: dict[str, Any] = {"threads": threads, "at_once": at_once, "progress": progress}
    share_runs(follow, tree, points, realizations, steps=steps, task="survival", **sharing)
    return lifetime


def _checked_start(start: Any, sites: int) -> Start:
    if isinstance(start, str) and start == "random":
        return "random"
    try:
        return whole_number("start", start, 0, sites - 1)
    except ValueError:
        allowed = f'"random", or a site of the tree, from 0 to {sites - 1:,}'
        raise refusal("start", start, allowed) from None
