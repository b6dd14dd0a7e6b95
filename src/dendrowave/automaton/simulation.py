"""Simulate a sweep: split it into batches, share them among threads, count the root's spikes."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from dendrowave.automaton.batch import Batch
from dendrowave.automaton.progress import progress_bar
from dendrowave.automaton.sizes import LANES, require_room, vector_words
from dendrowave.automaton.tiles import TILE_SITES, tile
from dendrowave.datasets.curves import response_dataset
from dendrowave.model.parameters import Sweep
from dendrowave.model.trees import Tree, check_tree
from dendrowave.support.arguments import whole_number
from dendrowave.support.limits import MAX_REALIZATIONS, MAX_SEED, MAX_STEPS, MAX_THREADS

if TYPE_CHECKING:
    import xarray as xr

# From this size on, threads share one batch's tiles, so that memory does not grow with them.
_LARGE_TREE_SITES = 200_000
# Work between looks at the clock, which also keeps memory flat in the number of steps.
_UPDATES_PER_STRETCH = 20_000_000
_LONGEST_STRETCH = 4096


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
) -> xr.Dataset:
    """Run the automaton from rest, and return the root's firing rate F in kHz by realization.

    F is averaged over `steps` steps that follow `burn_in` dropped ones. A point's result is the
    same alone, in any sweep and on any number of threads. Points of one realization share their
    random numbers, so take errors across realizations only.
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
) -> xr.Dataset:
    """Run the numbered realizations."""
    points = sweep.points
    require_room(tree, points, 8 * points.size * len(realizations))

    tiling = tile(tree.parent, TILE_SITES * 8 // vector_words(points.size))
    batches = [(run, first) for run in realizations for first in range(0, points.size, LANES)]
    shares_tiles = threads > 1 and (len(tree) >= _LARGE_TREE_SITES or len(batches) < threads)
    stretch = min(_UPDATES_PER_STRETCH // len(tree), _LONGEST_STRETCH)
    stretch = tiling.halo * max(1, stretch // tiling.halo)
    spikes = np.zeros((points.size, len(realizations)))
    given_up = threading.Event()
    label = f"G={tree.G}, realization {realizations[0]}" if len(realizations) == 1 else "simulate"

    def run_batch(task: tuple[int, int]) -> None:
        realization, first = task
        batch = Batch(tree, tiling, points.part(first, first + LANES), seed, realization)
        counts = spikes[first : first + LANES, realizations.index(realization)]
        for step in range(-burn_in, steps, stretch):
            if given_up.is_set():
                return
            length = min(stretch, steps - step)
            trace = batch.advance(length, pool, threads) if shares_tiles else batch.advance(length)
            counts += trace[max(0, -step) :].sum(axis=0)
            bar.update(length)

    total = len(batches) * (burn_in + steps)
    with progress_bar(label, total) as bar, ThreadPoolExecutor(threads) as pool:
        try:
            list((map if shares_tiles or threads == 1 else pool.map)(run_batch, batches))
        finally:
            given_up.set()
    extra = {"realization": list(realizations)}
    settings = {"steps": steps, "burn_in": burn_in, "seed": seed}
    return response_dataset(spikes / steps, "simulation", tree, sweep, extra, **settings)
