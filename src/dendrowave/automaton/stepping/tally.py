"""Set up the counters of spikes by place, that is, by generation or by site.

counters.py explains the buffer of spikes, and how it is added to the counters.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dendrowave.automaton.codegen.counters import (
    BLOCK,
    BLOCK_BITS,
    SpikeCounters,
    buffer_columns,
    read_counters,
)
from dendrowave.automaton.codegen.kernel import are_plain
from dendrowave.automaton.tables.masks import aligned_zeros
from dendrowave.automaton.tables.sizes import vector_words
from dendrowave.automaton.tables.tiles import Tiling
from dendrowave.model.parameters import Floats, Points
from dendrowave.model.trees import Tree

# A site fires at most once in 3 steps (active, refractory, quiescent). So when spikes last one
# step, 3 steps can share one entry of the buffer without losing a spike.
SHORTEST_CYCLE = 3


class Places(NamedTuple):
    """Which entries of the buffer are added to which place's counters.

    The fields from `pages` on are those of `SpikeCounters`.
    """

    sites: NDArray[np.int64]  # the number of sites in each place
    pages: int
    lines: int
    shift: NDArray[np.int64]
    blocks: NDArray[np.int64]
    place: NDArray[np.int32]
    first_block: NDArray[np.int64]


def by_site(tree: Tree, tiling: Tiling) -> Places:
    """Count by site. A block is one site's entries at 16 times, each on a page of its own.

    So every site has its own entries, and they are kept from one pass over the tiles to the next.
    """
    slots, lines = tiling.own_slots(), tiling.site.size
    return Places(
        sites=np.ones(len(tree), dtype=np.int64),
        pages=BLOCK,
        lines=lines,
        shift=np.zeros_like(tiling.bounds),
        blocks=np.add.outer(slots, np.arange(BLOCK) * lines),
        place=tiling.site[slots].astype(np.int32),
        first_block=np.searchsorted(slots, tiling.bounds),
    )


def by_generation(tree: Tree, tiling: Tiling) -> Places:
    """Count by generation. A block is the entries of 16 sites of one tile and generation.

    So one page is enough, and each tile reuses it in turn.
    """
    slots, shift = tiling.own_slots(), 1 - tiling.bounds
    blocks, places = [], []
    for tile, own in enumerate(np.split(slots, np.searchsorted(slots, tiling.bounds[1:-1]))):
        generation = tree.generation[tiling.site[own]]
        present, sites = np.unique(generation, return_counts=True)
        lines = own[generation.argsort(kind="stable")] + shift[tile]
        blank_lines = np.repeat(sites.cumsum(), -sites % BLOCK)
        blocks.append(np.insert(lines, blank_lines, 0).reshape(-1, BLOCK))
        places.append(np.repeat(present, -(-sites // BLOCK)))
    return Places(
        sites=np.bincount(tree.generation),
        pages=1,
        lines=1 + tiling.widest,
        shift=shift,
        blocks=np.concatenate(blocks),
        place=np.concatenate(places, dtype=np.int32),
        first_block=np.cumsum([0, *map(len, places)]),
    )


PLACES = {"generation": by_generation, "site": by_site}


class Tally:
    """The spike counters of one realization, large enough for `steps` steps."""

    def __init__(self, places: Places, points: Points, steps: int) -> None:
        self._places, self._lanes = places, points.size
        self._columns = buffer_columns(are_plain(points))
        self._steps_per_page = SHORTEST_CYCLE if np.all(points.p_delta == 1) else 1
        self._planes = max(BLOCK_BITS + 1, (steps * int(places.sites.max())).bit_length())
        self.period = SHORTEST_CYCLE * places.pages  # the steps that fill the buffer
        self.spans_passes = places.pages > 1
        self._by_worker = {0: self._new_counters()}

    def counts(self, worker: int) -> SpikeCounters:
        """The counters that this thread adds to.

        Two threads never work on the same site, so counters by site are shared. They do work on the
        same generation, so each thread has its own counters by generation.
        """
        key = 0 if self.spans_passes else worker
        if key not in self._by_worker:
            self._by_worker[key] = self._new_counters()
        return self._by_worker[key]

    def add_to(self, totals: Floats, first: int) -> None:
        """Add the counts to `totals`, as [place, quantity, point], from the point `first` on."""
        for counts in self._by_worker.values():
            read_counters(counts.counters, totals, first, self._lanes)

    def _new_counters(self) -> SpikeCounters:
        sites, pages, lines, shift, blocks, place, first_block = self._places
        words, columns = vector_words(self._lanes), self._columns
        buffer = aligned_zeros(pages, lines, columns, words)
        counters = aligned_zeros(sites.size, self._planes, columns + 1, words)
        return SpikeCounters(
            *(buffer, pages, lines, self._steps_per_page, shift, blocks, place, first_block),
            *(counters, counters[0].size),
        )


NO_COUNTERS = SpikeCounters._make(0 for _ in SpikeCounters._fields)
