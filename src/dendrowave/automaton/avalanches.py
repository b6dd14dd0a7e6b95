"""Avalanches: the activity that one spike sets off in a resting tree."""

from __future__ import annotations

import warnings
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from dendrowave.automaton.stepping.memory import AVALANCHE_BYTES, SPREADING_BYTES, tasks_that_fit
from dendrowave.automaton.stepping.runner import useful_threads
from dendrowave.automaton.stepping.spreading import ANY_SITE, Neighbours, Workspace, run_avalanches
from dendrowave.automaton.stepping.starts import check_site, site_or
from dendrowave.automaton.stepping.workers import WorkerPool
from dendrowave.automaton.tables.draws import stream_key
from dendrowave.datasets.calls import takes
from dendrowave.datasets.curves import run_dataset
from dendrowave.model.run import Run
from dendrowave.model.settings import WITHOUT_STIMULUS, many_runs, select_settings
from dendrowave.model.trees import Tree, site_count
from dendrowave.support.messages import counted
from dendrowave.support.progress import reporting

if TYPE_CHECKING:
    import xarray as xr

_AVALANCHES_PER_TASK = 10_000
_SETTINGS = select_settings(*WITHOUT_STIMULUS, "steps", "seed", "threads", start=site_or("any"))


@takes(_SETTINGS | many_runs("avalanches"))
def avalanches(tree: Tree, run: Run) -> xr.Dataset:
    """Return each avalanche's `spike_count`, its `lifetime`, and whether it `reaches_root`.

    It starts with one spike, which counts, at the site `start`; "any" draws that site anew each
    time. There is no stimulus. The lifetime is the steps until no site is active. If one still is
    after `steps` steps, the lifetime is inf, and the other two tell of those steps alone.
    """
    check_site(run["start"], tree, "any")
    points, shape = run.sweep.points, (run.sweep.size, run.count)
    held = run.copies * AVALANCHE_BYTES * points.size * run.count
    at_once = tasks_that_fit(tree, SPREADING_BYTES * site_count(tree), held)
    neighbours, stream = Neighbours.of(tree), stream_key(run["seed"], 0)
    start = ANY_SITE if run["start"] == "any" else run["start"]
    settings = start, run["steps"], run["refractory_steps"]
    found = np.zeros(shape, np.int64), np.zeros(shape), np.zeros(shape, bool)
    workspaces: dict[int, Workspace] = {}

    def do(worker: int, item: tuple[int, int]) -> None:
        point, first = item
        _, p_lambda, beta, _h, p_delta, p_gamma = (values[point] for values in points)
        if worker not in workspaces:
            workspaces[worker] = Workspace.of(len(tree))
        stop, model = (
            min(first + _AVALANCHES_PER_TASK, run.count),
            (p_lambda, beta, p_delta, p_gamma),
        )
        while first < stop and not pool.has_given_up:
            results: Any
            results, number = (
                tuple(one[point, first:stop] for one in found),
                run["realizations"][first],
            )
            done = run_avalanches(
                neighbours, workspaces[worker], model, settings, stream, number, results
            )
            first += done
            advanced(done)

    items = list(product(range(points.size), range(0, run.count, _AVALANCHES_PER_TASK)))
    with (
        reporting("avalanches", points.size * run.count) as advanced,
        WorkerPool(useful_threads(run, 100 * run.count)) as pool,
    ):
        pool.run(do, items, at_once)
    if np.isinf(found[1]).any():
        warnings.warn(
            f"some avalanches outlast {counted(run['steps'], 'step')}. Their lifetime is inf, and "
            "their spike_count is too small; raise steps, or leave them out",
            stacklevel=3,
        )
    names = ("spike_count", "lifetime", "reaches_root")
    variables = {name: (("realization",), one) for name, one in zip(names, found, strict=True)}
    return run_dataset("avalanches", tree, run, variables)
