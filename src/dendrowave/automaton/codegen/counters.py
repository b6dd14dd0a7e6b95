"""Count spikes by place (a generation or a site) and by cause, in 512 lanes at once.

A counter is stored as one bit vector, called a plane, for each binary digit, so that one vector
operation adds in all lanes. Adding at every step would be slow. So the kernel only writes which
lanes fired into a buffer. When that is full it is flushed: each block of 16 entries is added to the
counters of its place. The buffer has pages for different times, with a line for each site.
"""

from functools import reduce
from operator import or_
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dendrowave.automaton.codegen.vectors import (
    Value,
    Variable,
    choose,
    each,
    item,
    load,
    store,
    when,
    while_,
    zeros,
)
from dendrowave.automaton.tables.masks import Words
from dendrowave.compiler.jit import compiled, without_refcounts
from dendrowave.model.parameters import Floats

BLOCK_BITS = 4
BLOCK = 1 << BLOCK_BITS
# Ctrl-C is handled only between compiled calls, so no call may take long.
_PLACES_PER_CALL = 10_000

# The bit vectors of a buffer entry. The first two mark the spikes that were not caused by a
# stimulus, and those not caused by the mother, which together tell the three causes apart. ACTIVITY
# is left out when spikes last one step, since it then equals the spikes.
NOT_BY_STIMULUS, NOT_BY_MOTHER, ACTIVITY = 0, 1, 2
# A place has four counters. Each counts the lanes that are set in either of these two columns.
_COUNTED = (
    (NOT_BY_STIMULUS, NOT_BY_STIMULUS),
    (NOT_BY_MOTHER, NOT_BY_MOTHER),
    (NOT_BY_STIMULUS, NOT_BY_MOTHER),
    (ACTIVITY, ACTIVITY),
)


def buffer_columns(is_plain: bool) -> int:
    return 2 if is_plain else 3


class SpikeCounters(NamedTuple):
    buffer: Any  # [page, line, column, word]; line 0 stays empty, to pad short blocks
    pages: Any
    lines: Any
    steps_per_page: Any
    shift: Any  # [tile]: added to a slot's number, it gives the slot's line
    blocks: Any  # [block, BLOCK]: its entries, each numbered as page * lines + line
    place: Any  # [block]
    first_block: Any  # [tile]
    counters: Any  # [place, plane, counter, word]
    words_per_place: Any


class SpikeBuffer:
    """Generates the code that writes to the buffer and flushes it, for one tile and step."""

    def __init__(
        self, counts: SpikeCounters, columns: int, words: int, tile: Value, buffered_steps: Value
    ) -> None:
        self._counts, self._columns, self._words, self._tile = counts, columns, words, tile
        self._nothing = zeros(words)
        self._page = buffered_steps // counts.steps_per_page % counts.pages
        self._on_page = buffered_steps % counts.steps_per_page
        self._first_entry = self._page * counts.lines + item(counts.shift, tile)
        self._kept = choose(self._on_page > 0, ~self._nothing, self._nothing)

    def store_spikes(self, slot: Value, column: int, lanes: Value) -> None:
        there = self._offset(self._first_entry + slot, column)
        earlier = load(self._counts.buffer, there, self._nothing) & self._kept
        store(self._counts.buffer, there, lanes | earlier)

    def flush(self, even_if_not_full: Value) -> None:
        """Add this tile's buffered spikes to the counters, if the buffer is full or if told to."""
        counts, tile, pages = self._counts, self._tile, self._page + 1
        is_full = pages.equals(counts.pages) & (self._on_page + 1).equals(counts.steps_per_page)
        with when(is_full | even_if_not_full):
            for block in each(item(counts.first_block, tile), item(counts.first_block, tile + 1)):
                # Clear the pages that were not reached, which still hold older spikes.
                for stale in each(pages, counts.pages):
                    number = item(counts.blocks, block * BLOCK + stale)
                    for column in range(self._columns):
                        store(counts.buffer, self._offset(number, column), self._nothing)
                self._add(block)

    def _offset(self, entry: Value, column: int) -> Value:
        return (entry * self._columns + column) * self._words

    def _counted(self, entry: Value) -> list[Value]:
        columns = [
            load(self._counts.buffer, self._offset(entry, column), self._nothing)
            for column in range(self._columns)
        ]
        return [columns[left] | columns[right] for left, right in _COUNTED[: self._columns + 1]]

    def _add(self, block: Value) -> None:
        """Add a block's 16 entries to the counters of its place.

        A tree of full adders sums them into the 4 lowest planes. The carry that is left then
        ripples through the higher planes, until no lane has one.
        """
        counts, words, per_plane = self._counts, self._words, self._columns + 1
        first = item(counts.place, block, np.int32) * counts.words_per_place
        lowest = [first + index * words for index in range(BLOCK_BITS * per_plane)]
        digits = [load(counts.counters, offset, self._nothing) for offset in lowest]

        def carries_of(entry: int, power: int) -> list[Value]:
            """Add 2**power entries to the planes below `power`, and return the carry."""
            if power == 0:
                return self._counted(item(counts.blocks, block * BLOCK + entry))
            halves = (carries_of(entry + half, power - 1) for half in (0, 2 ** (power - 1)))
            carries, pairs = [], zip(*halves, strict=True)
            for index, (left, right) in enumerate(pairs, (power - 1) * per_plane):
                odd = left ^ right
                carries.append((left & ~odd) | (digits[index] & odd))
                digits[index] ^= odd
            return carries

        carries = [Variable(carry) for carry in carries_of(0, BLOCK_BITS)]
        for offset, digit in zip(lowest, digits, strict=True):
            store(counts.counters, offset, digit)
        higher = Variable(first + len(lowest) * words)
        with while_(lambda: reduce(or_, (carry.value for carry in carries)).any()):
            for carry in carries:
                digit = load(counts.counters, higher.value, self._nothing)
                store(counts.counters, higher.value, digit ^ carry.value)
                carry.value &= digit
                higher.value += words


def read_counters(counters: Words, totals: Floats, first: int, lanes: int) -> None:
    """Add the counters to `totals`, as [place, quantity, point], from the point `first` on.

    The quantities are the steps spent active, and then the spikes by each of the three causes.
    """
    counts = np.empty((counters.shape[2], 64), dtype=np.int64)
    for start in range(0, len(counters), _PLACES_PER_CALL):
        part = slice(start, start + _PLACES_PER_CALL)
        _read(counters[part], totals[part], first, lanes, counts)


@without_refcounts
@compiled
def _read(
    counters: Words, totals: Floats, first: int, lanes: int, counts: NDArray[np.int64]
) -> None:
    places, planes, counters_per_place, _ = counters.shape
    for place in range(places):
        for word in range(-(-lanes // 64)):
            for counter in range(counters_per_place):
                for bit in range(64):
                    counts[counter, bit] = 0
                for plane in range(planes):
                    digits = np.int64(counters[place, plane, counter, word])
                    if digits:
                        for bit in range(64):
                            counts[counter, bit] += ((digits >> bit) & 1) << plane
            for bit in range(min(64, lanes - 64 * word)):
                not_by_stimulus, not_by_mother = counts[0, bit], counts[1, bit]
                onsets, active = counts[2, bit], counts[counters_per_place - 1, bit]
                point = np.uint64(first + 64 * word + bit)
                totals[place, 0, point] += active
                totals[place, 1, point] += onsets - not_by_stimulus
                totals[place, 2, point] += not_by_stimulus + not_by_mother - onsets
                totals[place, 3, point] += onsets - not_by_mother
