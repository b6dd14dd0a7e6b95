"""Simulate a sweep: split it into batches, share them among threads, and count spikes."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from dendrowave.automaton.batch import Batch
from dendrowave.automaton.crew import ALONE, Crew
from dendrowave.automaton.progress import reporting
from dendrowave.automaton.sizes import (
    LANES,
    QUANTITIES,
    batches_that_fit,
    require_room,
    result_bytes,
    vector_words,
)
from dendrowave.automaton.tally import PLACES, SHORTEST_CYCLE, Tally
from dendrowave.automaton.tiles import TILE_SITES, tile
from dendrowave.datasets.curves import response_dataset
from dendrowave.datasets.inside import check_resolve, place_count, with_inside
from dendrowave.model.parameters import Sweep
from dendrowave.model.trees import Tree, check_tree
from dendrowave.support.arguments import whole_number
from dendrowave.support.capacity import usable_cores
from dendrowave.support.limits import MAX_REALIZATIONS, MAX_SEED, MAX_STEPS, MAX_THREADS

if TYPE_CHECKING:
    import xarray as xr

# Below these, threads would spend longer in meeting than they save.
_SITES_TO_SHARE_TILES = 200_000
_UPDATES_TO_SHARE_BATCHES = 1_000_000
# Work between looks at the clock, which also keeps memory flat in the number of steps.
_UPDATES_PER_STRETCH = 20_000_000
_LONGEST_STRETCH = 4096  # so a stretch's spikes fit in 16 bits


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
) -> xr.Dataset:
    """Run the automaton from rest, and return the root's firing rate F in kHz by realization.

    F is averaged over `steps` steps that follow `burn_in` dropped ones. A point's result is the
    same alone, in any sweep and on any number of threads. Points of one realization share their
    random numbers, so take errors across realizations only.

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
    progress: Callable[[float], None] | None = None,
) -> xr.Dataset:
    """Run the numbered realizations. `progress` is told the share done, in place of the bar."""
    check_resolve(resolve)
    points = sweep.points
    resolved = place_count(tree, resolve) if resolve in PLACES else 0
    held_bytes = len(realizations) * result_bytes(points.size, resolved)
    require_room(tree, points, resolved, held_bytes)
    is_small = len(tree) * (burn_in + steps) < _UPDATES_TO_SHARE_BATCHES
    threads = 1 if threads == 1 or is_small else min(threads, usable_cores())

    tiling = tile(tree.parent, TILE_SITES * 8 // vector_words(points.size))
    places = PLACES[resolve](tree, tiling) if resolved else None
    # A stretch ends with a pass over the tiles, and with the ledger's last page.
    unit = math.lcm(tiling.halo, SHORTEST_CYCLE * places.pages if places else 1)
    stretch = unit * max(1, min(_UPDATES_PER_STRETCH // len(tree), _LONGEST_STRETCH) // unit)
    spikes = np.zeros((points.size, len(realizations)))
    inside = np.zeros((len(realizations), int(resolved), QUANTITIES, points.size))
    batches = list(product(range(len(realizations)), range(0, points.size, LANES)))
    label = f"G={tree.G}, realization {realizations[0]}" if len(realizations) == 1 else "simulate"

    def stretches(total: int) -> Iterator[int]:
        for start in range(0, total, stretch):
            if crew.has_given_up:
                return
            yield (length := min(stretch, total - start))
            advanced(length)

    def run_batch(_: int, task: tuple[int, int]) -> None:
        run, first = task
        part = points.part(first, first + LANES)
        batch = Batch(tree, tiling, part, seed, realizations[run])
        tally = Tally(places, part, steps) if places else None
        sharers = crew if len(tree) >= _SITES_TO_SHARE_TILES else ALONE
        for length in stretches(burn_in):
            batch.advance(length, sharers)
        for length in stretches(steps):
            trace = batch.advance(length, sharers, tally)
            spikes[first : first + LANES, run] += trace.sum(axis=0, dtype=np.uint16)
        if tally:
            tally.add_to(inside[run], first)

    total = len(batches) * (burn_in + steps)
    with reporting(label, total, progress) as advanced, Crew(threads) as crew:
        crew.run(run_batch, batches, batches_that_fit(tree, points, resolved, held_bytes))
    extra = {"realization": list(realizations)}
    settings = {"steps": steps, "burn_in": burn_in, "seed": seed}
    runs = response_dataset(spikes / steps, "simulation", tree, sweep, extra, **settings)
    if not places:
        return runs
    inside /= places.sites[:, None, None] * float(steps)
    return with_inside(runs, tree, resolve, rate=inside.T[:, 0], onsets=inside.T[:, 1:])
