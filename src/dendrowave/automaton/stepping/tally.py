"""Lay out the counters in which lanes count spikes by generation or by site."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dendrowave.automaton.codegen.counters import (
    BLOCK,
    BLOCK_BITS,
    SpikeCounters,
    note_columns,
    read_counters,
)
from dendrowave.automaton.codegen.kernel import are_plain
from dendrowave.automaton.tables.masks import aligned_zeros
from dendrowave.automaton.tables.sizes import vector_words
from dendrowave.automaton.tables.tiles import Tiling
from dendrowave.model.parameters import Floats, Points
from dendrowave.model.trees import Tree

# Active, refractory, quiescent: a site fires at most once in so many steps, which share a note.
SHORTEST_CYCLE = 3


class Places(NamedTuple):
    """Which notes add up to which place. The last four fields are the counters'."""

    sites: NDArray[np.int64]  # in each place
    pages: int
    lines: int
    shift: NDArray[np.int64]
    blocks: NDArray[np.int64]
    place: NDArray[np.int32]
    first_block: NDArray[np.int64]


def by_site(tree: Tree, tiling: Tiling) -> Places:
    """A block is one slot's notes at 16 times, so the notes outlast the passes over the tree."""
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
    """A block is 16 sites of one tile and generation, so one page serves each tile in turn."""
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
    """One task's counts, over at most `steps` steps."""

    def __init__(self, places: Places, points: Points, steps: int) -> None:
        self._places, self._lanes = places, points.size
        self._columns = note_columns(are_plain(points))
        self._steps_per_page = SHORTEST_CYCLE if np.all(points.p_delta == 1) else 1
        self._planes = max(BLOCK_BITS + 1, (steps * int(places.sites.max())).bit_length())
        self.period = SHORTEST_CYCLE * places.pages  # steps after which the pages are full
        self.spans_passes = places.pages > 1
        self._by_worker = {0: self._new_counters()}

    def counts(self, worker: int) -> SpikeCounters:
        """Threads never meet in a site, but they do in a generation."""
        key = 0 if self.spans_passes else worker
        if key not in self._by_worker:
            self._by_worker[key] = self._new_counters()
        return self._by_worker[key]

    def add_to(self, totals: Floats, first: int) -> None:
        """Add the counts to [place, quantity, point], from the point `first` on."""
        for counts in self._by_worker.values():
            read_counters(counts.counters, totals, first, self._lanes)

    def _new_counters(self) -> SpikeCounters:
        sites, pages, lines, shift, blocks, place, first_block = self._places
        words, columns = vector_words(self._lanes), self._columns
        notes = aligned_zeros(pages, lines, columns, words)
        counters = aligned_zeros(sites.size, self._planes, columns + 1, words)
        return SpikeCounters(
            *(notes, pages, lines, self._steps_per_page, shift, blocks, place, first_block),
            *(counters, counters[0].size),
        )


NO_COUNTERS = SpikeCounters._make(0 for _ in SpikeCounters._fields)
