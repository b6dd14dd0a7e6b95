"""Run a sweep: start each realization, run its burn-in, and pass it to an observer function."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np
from numpy.typing import NDArray

from dendrowave.automaton.stepping.lanes import Lanes
from dendrowave.automaton.stepping.memory import lanes_that_fit
from dendrowave.automaton.stepping.starts import States, first_states
from dendrowave.automaton.stepping.tally import Tally
from dendrowave.automaton.stepping.tasks import Worker, run_tasks
from dendrowave.automaton.stepping.workers import ALONE, WorkerPool
from dendrowave.automaton.tables.sizes import (
    LANES,
    SITES_TO_SHARE_TILES,
    vector_words,
    vectors_per_site,
)
from dendrowave.automaton.tables.tiles import TILE_SITES, Slots, tile
from dendrowave.model.parameters import ACTIVE, Points
from dendrowave.model.run import Run
from dendrowave.model.trees import Tree

# Steps are run in chunks of this size, so that progress is reported and memory stays bounded.
_UPDATES_PER_CHUNK = 20_000_000
_LONGEST_CHUNK = 4096  # so that the count of a chunk's spikes fits in 16 bits


@dataclass
class Task:
    """One realization of up to 512 points."""

    index: int  # of the realization, counted from 0 within this run
    part: slice  # which of the sweep's points it has
    points: Points
    lanes: Lanes
    starts_active: bool  # whether any site is active before the first step
    root_is_active: NDArray[np.uint8]  # [lane], after the last step of the burn-in
    _tile_pool: WorkerPool
    _worker: Worker
    _longest_chunk: int
    done: int = 0

    def advance(
        self, steps: int, tally: Tally | None = None, starts_small: bool = False
    ) -> Iterator[NDArray[np.uint8]]:
        """Run the steps in chunks. Yield whether a watched site is active, as [step, lane].

        With `starts_small` the chunks start small and grow, so that the caller can stop early.
        """
        # A chunk must hold whole passes over the tiles, and whole fillings of the spike buffer.
        unit = math.lcm(self.lanes.tiling.halo, tally.period if tally else 1)
        end = self.done + steps
        while self.done < end and not self._worker.must_stop:
            wanted = min(self._longest_chunk, self.done // 2 if starts_small else steps + unit)
            length = min(unit * max(1, wanted // unit), end - self.done)
            trace = self.lanes.advance(length, self._tile_pool, tally)
            self.done += length
            self._worker.advanced(length)
            yield trace


class Runner:
    """Runs the realizations of a sweep on one tree.

    The constructor raises ValueError if the run and its result cannot fit in memory. It checks that
    before it builds the tree's sites.
    """

    def __init__(self, tree: Tree, run: Run, result_bytes: float, places: float = 0) -> None:
        self._tree, self._run, self.points = tree, run, run.sweep.points
        self._at_once = lanes_that_fit(tree, run, self.points, places, result_bytes)
        words = vector_words(self.points.size) * vectors_per_site(run["refractory_steps"])
        self.tiling = tile(tree.parent, TILE_SITES * 16 // words)

    def observe(
        self,
        observer: Callable[[Task], None],
        watched: Slots | None = None,
        states_of: Callable[[int], States] | None = None,
    ) -> None:
        """Call `observer` with each task after its burn-in. It may then run up to `steps` steps.

        `watched` holds the slots whose activity is reported, by default the root's. `states_of`
        gives a realization's first states, in place of the setting `start`.
        """
        tree, run, settings = self._tree, self._run, self._run.settings
        numbers, burn_in = settings.get("realizations", range(1)), settings.get("burn_in", 0)
        steps = burn_in + run["steps"]
        states_of = states_of or partial(first_states, run["start"], len(tree), run["seed"])
        chunk = min(_UPDATES_PER_CHUNK // len(tree), _LONGEST_CHUNK)

        def do(item: tuple[int, int], worker: Worker) -> None:
            index, first = item
            part, points = slice(first, first + LANES), self.points.part(first, first + LANES)
            seeds = run["seed"], numbers[index]
            lanes = Lanes(tree, self.tiling, points, *seeds, run["refractory_steps"], watched)
            active = _start(lanes, states_of(numbers[index]), self.tiling.site[self.tiling.root])
            tile_pool = worker.pool if len(tree) >= SITES_TO_SHARE_TILES else ALONE
            task = Task(index, part, points, lanes, *active, tile_pool, worker, chunk)
            for trace in task.advance(burn_in):
                task.root_is_active = trace[-1]
            observer(task)
            if task.done < steps and not worker.must_stop:
                worker.advanced(steps - task.done)

        items = list(product(range(len(numbers)), range(0, self.points.size, LANES)))
        run_tasks(
            do,
            items,
            run,
            at_once=self._at_once,
            total_work=len(items) * steps,
            updates_per_task=len(tree) * steps,
        )


def _start(lanes: Lanes, states: States, root: int) -> tuple[bool, NDArray[np.uint8]]:
    """Set the first states. Return whether any site is then active, and whether the root is."""
    if states.any():
        lanes.start_from(states)
    return ACTIVE in states, np.array(states[root] == ACTIVE, np.uint8)
