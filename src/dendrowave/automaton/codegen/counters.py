"""Count spikes by place and cause, in counters that are sliced over bits.

The kernel only notes which lanes fired, in two bit vectors that tell the three causes apart.
Now and then the notes are settled: each block of 16 notes is added to the counters of its place,
a generation or a site. A counter holds one bit vector, or plane, for each binary digit.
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
_PLACES_PER_CALL = 10_000  # an interrupt is seen only between calls

# The columns of a note. The plain kernel needs no ACTIVITY, since its spikes last one step.
NOT_BY_STIMULUS, NOT_BY_MOTHER, ACTIVITY = 0, 1, 2
# Each counter of a place counts the lanes that are set in either of two columns.
_COUNTED = (
    (NOT_BY_STIMULUS, NOT_BY_STIMULUS),
    (NOT_BY_MOTHER, NOT_BY_MOTHER),
    (NOT_BY_STIMULUS, NOT_BY_MOTHER),
    (ACTIVITY, ACTIVITY),
)


def note_columns(is_plain: bool) -> int:
    return 2 if is_plain else 3


class SpikeCounters(NamedTuple):
    notes: Any  # [page, line, column, word]; line 0 stays blank
    pages: Any
    lines: Any
    steps_per_page: Any
    shift: Any  # [tile]: a slot's line, less the slot
    blocks: Any  # [block, BLOCK]: notes, numbered through all pages
    place: Any  # [block]
    first_block: Any  # [tile]
    counters: Any  # [place, plane, counter, word]
    words_per_place: Any


class SpikeBuffer:
    """Emits the kernel's use of the counters, for one tile and step."""

    def __init__(
        self, counts: SpikeCounters, columns: int, words: int, tile: Value, noted: Value
    ) -> None:
        self._counts, self._columns, self._words, self._tile = counts, columns, words, tile
        self._nothing = zeros(words)
        self._page = noted // counts.steps_per_page % counts.pages
        self._on_page = noted % counts.steps_per_page
        self._first_note = self._page * counts.lines + item(counts.shift, tile)
        self._kept = choose(self._on_page > 0, ~self._nothing, self._nothing)

    def note(self, slot: Value, column: int, lanes: Value) -> None:
        there = self._offset(self._first_note + slot, column)
        earlier = load(self._counts.notes, there, self._nothing) & self._kept
        store(self._counts.notes, there, lanes | earlier)

    def settle(self, even_if_not_full: Value) -> None:
        """Once the last page is full, add the tile's notes on the pages used to the counters."""
        counts, tile, pages = self._counts, self._tile, self._page + 1
        is_full = pages.equals(counts.pages) & (self._on_page + 1).equals(counts.steps_per_page)
        with when(is_full | even_if_not_full):
            for block in each(item(counts.first_block, tile), item(counts.first_block, tile + 1)):
                for stale in each(pages, counts.pages):  # such a block has a note on each page
                    number = item(counts.blocks, block * BLOCK + stale)
                    for column in range(self._columns):
                        store(counts.notes, self._offset(number, column), self._nothing)
                self._add(block)

    def _offset(self, note: Value, column: int) -> Value:
        return (note * self._columns + column) * self._words

    def _counted(self, note: Value) -> list[Value]:
        columns = [
            load(self._counts.notes, self._offset(note, column), self._nothing)
            for column in range(self._columns)
        ]
        return [columns[one] | columns[other] for one, other in _COUNTED[: self._columns + 1]]

    def _add(self, block: Value) -> None:
        """Full adders sum a block into the lowest planes, and one carry ripples on from there."""
        counts, words, per_plane = self._counts, self._words, self._columns + 1
        first = item(counts.place, block, np.int32) * counts.words_per_place
        lowest = [first + index * words for index in range(BLOCK_BITS * per_plane)]
        digits = [load(counts.counters, offset, self._nothing) for offset in lowest]

        def carries_of(note: int, power: int) -> list[Value]:
            """Take in 2**power notes, and return what they carry into the plane of that power."""
            if power == 0:
                return self._counted(item(counts.blocks, block * BLOCK + note))
            halves = (carries_of(note + half, power - 1) for half in (0, 2 ** (power - 1)))
            carries, pairs = [], zip(*halves, strict=True)
            for index, (one, other) in enumerate(pairs, (power - 1) * per_plane):
                odd = one ^ other
                carries.append((one & ~odd) | (digits[index] & odd))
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
    """Add to `totals`, as [place, quantity, point]: steps spent active, then onsets by cause."""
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
