"""Tables that answer `draw < probability` for all 512 lanes with one look-up.

Each lane is a parameter point with its own probability. Sorted, these probabilities cut the range
of a draw into intervals. Each interval has a row of bit masks, which mark the lanes where a draw in
that interval succeeds. To find the row quickly, the draw's top bits index an array of buckets. A
bucket gives the row, unless a cut falls inside it. Sites with different chances use different
levels of the table.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dendrowave.compiler.jit import helper
from dendrowave.model.parameters import Floats

Words = NDArray[np.uint64]
Levels = NDArray[np.uint32]  # [slot]; empty if a table has one level

BUCKET_BITS = 12
BUCKETS = 1 << BUCKET_BITS
UNDECIDED = -1
SEARCH_BITS = 6
_SEARCH_ORDER = np.array([int(f"{i:0{SEARCH_BITS}b}"[::-1], 2) for i in range(1 << SEARCH_BITS)])
# AVX-512 searches each level separately, so with more levels it is no longer faster.
_MOST_SEARCH_TABLES = 16
CACHE_LINE_WORDS = 8
NO_LEVELS: Levels = np.zeros(0, dtype=np.uint32)


class MaskTable(NamedTuple):
    masks: Words  # [level, row, event, word]
    cuts: Words  # [level, row]: the last draw that belongs to the row
    buckets: NDArray[np.int16]  # [level * BUCKETS + bucket]: the row's offset, or UNDECIDED
    # The table that AVX-512 searches with a draw's top 16 bits. [level, 0] holds the top 16 bits of
    # the cuts, and [level, 1] the offset of the row just above each. Both have 64 entries, in bit-
    # reversed order. It is empty if there are too many cuts or levels.
    search_table: NDArray[np.uint16]
    level_of: Levels


class ScaledTable(NamedTuple):
    """Answers `number < weight * value` for all lanes, with a weight for each site."""

    masks: Words
    cuts: Floats  # [level, row]: the least value above the row's own
    weight: Floats
    level_of: Levels


def mask_table(probabilities: Floats, words: int, level_of: Levels = NO_LEVELS) -> MaskTable:
    """Tabulate probabilities given as [level, event, lane]."""
    levels, events, _ = probabilities.shape
    floors = [np.union1d(0, level[level < 1]) for level in probabilities]
    masks = _masks(probabilities, floors, words)
    cuts = np.full(masks.shape[:2], 2**64 - 1, dtype=np.uint64)
    buckets = np.empty((levels, BUCKETS), dtype=np.int16)
    width = np.uint64(2**64 // BUCKETS)
    first_draws = np.arange(BUCKETS, dtype=np.uint64) * width
    for level, floor in enumerate(floors):
        cuts[level, : floor.size - 1] = np.ceil(floor[1:] * 2.0**64).astype(np.uint64) - 1
        first = np.searchsorted(cuts[level], first_draws)
        last = np.searchsorted(cuts[level], first_draws + (width - np.uint64(1)))
        offset = first * events * words
        is_decided = (first == last) & (offset <= np.iinfo(np.int16).max)
        buckets[level] = np.where(is_decided, offset, UNDECIDED)
    search_table = [
        _search_table(cuts[level, : floor.size], events * words)
        for level, floor in enumerate(floors[:_MOST_SEARCH_TABLES])
    ]
    fit = levels <= _MOST_SEARCH_TABLES and all(each.size for each in search_table)
    tables = np.array(search_table) if fit else np.empty((0, 2, 0), dtype=np.uint16)
    return MaskTable(masks, cuts, buckets.ravel(), tables, level_of if levels > 1 else NO_LEVELS)


def scaled_table(
    values: Floats, words: int, weight: Floats, level_of: Levels = NO_LEVELS
) -> ScaledTable:
    """Tabulate values of 0 or more, given as [level, event, lane]."""
    floors = [np.union1d(0, level) for level in values]
    masks = _masks(values, floors, words)
    # NaN compares as false, so the rows that only pad a level are never chosen.
    cuts = np.full(masks.shape[:2], np.nan)
    for level, floor in enumerate(floors):
        cuts[level, : floor.size - 1] = floor[1:]
    return ScaledTable(masks, cuts, weight, level_of)


def _masks(values: Floats, floors: list[Floats], words: int) -> Words:
    """The bit masks: for each lower bound in `floors`, the lanes whose value is above it."""
    masks = aligned_zeros(len(values), max(map(len, floors)), values.shape[1], words)
    for level, floor in enumerate(floors):
        bits = np.packbits(values[level] > floor[:, None, None], -1, bitorder="little")
        masks[level].view(np.uint8)[: floor.size, :, : bits.shape[-1]] = bits
    return masks


def _search_table(cuts: Words, row_words: int) -> NDArray[np.uint16]:
    # The table is padded by repeating its last entry. That is harmless: no draw lies above it.
    tops = cuts >> np.uint64(48)
    floors = np.union1d(np.uint64(0), tops)
    search_table = np.array([floors, np.searchsorted(tops, floors, "right") * row_words], np.uint16)
    fits = floors.size <= _SEARCH_ORDER.size
    return search_table.take(_SEARCH_ORDER if fits else [], axis=1, mode="clip")


@helper
def exact_row(cuts: Words, level: np.uint32, draw: np.uint64) -> int:
    """Find a draw's row by binary search. It has no branches, which the CPU would mispredict."""
    row, candidates = 0, cuts.shape[1]
    while candidates > 1:
        half = candidates >> 1
        row += half * (cuts[level, np.uint64(row + half - 1)] < draw)
        candidates -= half
    return row


@helper
def scaled_row(cuts: Floats, level: np.uint32, weight: float, number: float) -> int:
    row, candidates = 0, cuts.shape[1]
    while candidates > 1:
        half = candidates >> 1
        row += half * (weight * cuts[level, np.uint64(row + half - 1)] <= number)
        candidates -= half
    return row


def lane_bits(vectors: Words, lanes: int) -> NDArray[np.uint8]:
    """Unpack bit vectors, as [..., word], into one 0 or 1 for each lane, as [..., lane]."""
    as_bytes = np.ascontiguousarray(vectors).view(np.uint8)
    return np.unpackbits(as_bytes, axis=-1, count=lanes, bitorder="little")


def aligned_zeros(*shape: int) -> Words:
    """Allocate words so that no vector straddles two cache lines."""
    size = math.prod(shape)
    padded = np.zeros(size + CACHE_LINE_WORDS, dtype=np.uint64)
    start = -(padded.ctypes.data // 8) % CACHE_LINE_WORDS
    return padded[start : start + size].reshape(shape)
