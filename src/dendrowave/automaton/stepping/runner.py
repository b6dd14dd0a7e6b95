"""The one runner of a sweep. It starts each realization, and hands it to an observer."""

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

# Work between looks at the clock, which also keeps memory flat in the number of steps.
_UPDATES_PER_STRETCH = 20_000_000
_LONGEST_STRETCH = 4096  # so a stretch's spikes fit in 16 bits


@dataclass
class Task:
    """One realization of up to 512 points."""

    index: int  # among the realizations
    part: slice  # among the points
    points: Points
    lanes: Lanes
    starts_active: bool  # at any site
    root_is_active: NDArray[np.uint8]  # as the burn-in ends
    _tile_pool: WorkerPool
    _worker: Worker
    _longest_stretch: int
    done: int = 0

    def advance(
        self, steps: int, tally: Tally | None = None, grows: bool = False
    ) -> Iterator[NDArray[np.uint8]]:
        """Yield whether a watched site is active, as [step, lane], a stretch of steps at a time.

        Stretches that grow suit a run that may end at any time.
        """
        # A stretch ends with a pass over the tiles, and with the tally's last page.
        unit = math.lcm(self.lanes.tiling.halo, tally.period if tally else 1)
        end = self.done + steps
        while self.done < end and not self._worker.must_stop:
            wanted = min(self._longest_stretch, self.done // 2 if grows else steps + unit)
            length = min(unit * max(1, wanted // unit), end - self.done)
            trace = self.lanes.advance(length, self._tile_pool, tally)
            self.done += length
            self._worker.advanced(length)
            yield trace


class Runner:
    """Making one refuses a run that cannot fit beside its result, before any site is built."""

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
        """Give the observer every task after its burn-in, to advance by at most `steps`.

        `states_of` gives a realization's first states, in place of the setting `start`.
        """
        tree, run, settings = self._tree, self._run, self._run.settings
        numbers, burn_in = settings.get("realizations", range(1)), settings.get("burn_in", 0)
        steps = burn_in + run["steps"]
        states_of = states_of or partial(first_states, run["start"], len(tree), run["seed"])
        stretch = min(_UPDATES_PER_STRETCH // len(tree), _LONGEST_STRETCH)

        def do(item: tuple[int, int], worker: Worker) -> None:
            index, first = item
            part, points = slice(first, first + LANES), self.points.part(first, first + LANES)
            seeds = run["seed"], numbers[index]
            lanes = Lanes(tree, self.tiling, points, *seeds, run["refractory_steps"], watched)
            active = _start(lanes, states_of(numbers[index]), self.tiling.site[self.tiling.root])
            tile_pool = worker.pool if len(tree) >= SITES_TO_SHARE_TILES else ALONE
            task = Task(index, part, points, lanes, *active, tile_pool, worker, stretch)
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
    """Return whether any site is active, and whether the root is."""
    if states.any():
        lanes.start_from(states)
    return ACTIVE in states, np.array(states[root] == ACTIVE, np.uint8)
