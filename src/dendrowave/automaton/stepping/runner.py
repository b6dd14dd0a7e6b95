"""Split a sweep into runs, share them among threads, and report their progress."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from dendrowave.automaton.stepping.workers import ALONE, WorkerPool
from dendrowave.automaton.tables.sizes import (
    LANES,
    SITES_TO_SHARE_TILES,
    vector_words,
    vectors_per_site,
)
from dendrowave.automaton.tables.tiles import TILE_SITES, Tiling, tile
from dendrowave.model.parameters import Points
from dendrowave.model.trees import Tree
from dendrowave.support.capacity import usable_cores
from dendrowave.support.progress import reporting

_UPDATES_TO_SHARE_BATCHES = 1_000_000  # below it, threads would cost more than they save
# Work between looks at the clock, which also keeps memory flat in the number of steps.
_UPDATES_PER_STRETCH = 20_000_000
_LONGEST_STRETCH = 4096  # so a stretch's spikes fit in 16 bits


def tiling_for(tree: Tree, points: Points, refractory_steps: int) -> Tiling:
    words = vector_words(points.size) * vectors_per_site(refractory_steps)
    return tile(tree.parent, TILE_SITES * 16 // words)


@dataclass
class Run:
    """One realization of up to 512 points."""

    index: int  # among the realizations
    realization: int
    lanes: slice  # among the points
    points: Points
    sharers: WorkerPool  # of its tiles
    _pool: WorkerPool
    _longest_stretch: int
    _advanced: Callable[[int], None]
    done: int = 0

    def stretches(self, steps: int, unit: int, grows: bool = False) -> Iterator[int]:
        """Cut steps into multiples of `unit`. Growing ones suit a run that may end at any time."""
        end = self.done + steps
        while self.done < end and not self._pool.has_given_up:
            wanted = min(self._longest_stretch, self.done // 2 if grows else steps + unit)
            yield (length := min(unit * max(1, wanted // unit), end - self.done))
            self.done += length
            self._advanced(length)


def share_runs(
    work: Callable[[Run], None],
    tree: Tree,
    points: Points,
    realizations: Sequence[int],
    *,
    steps: int,
    threads: int,
    at_once: int,
    task: str,
    progress: Callable[[float], None] | None,
) -> None:
    """Do `work` on every run, which takes at most `steps` steps."""
    is_small = len(tree) * steps < _UPDATES_TO_SHARE_BATCHES
    threads = 1 if threads == 1 or is_small else min(threads, usable_cores())
    stretch = min(_UPDATES_PER_STRETCH // len(tree), _LONGEST_STRETCH)
    runs = list(product(range(len(realizations)), range(0, points.size, LANES)))
    label = f"G={tree.G}, realization {realizations[0]}" if len(realizations) == 1 else task

    def do(_: int, item: tuple[int, int]) -> None:
        index, first = item
        lanes, part = slice(first, first + LANES), points.part(first, first + LANES)
        sharers = pool if len(tree) >= SITES_TO_SHARE_TILES else ALONE
        run = Run(index, realizations[index], lanes, part, sharers, pool, stretch, advanced)
        work(run)
        if run.done < steps and not pool.has_given_up:
            advanced(steps - run.done)

    with reporting(label, len(runs) * steps, progress) as advanced, WorkerPool(threads) as pool:
        pool.run(do, runs, at_once)
