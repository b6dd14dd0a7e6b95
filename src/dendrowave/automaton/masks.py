"""Tables that answer `draw < probability` for all lanes with one look-up.

The lanes' probabilities cut the range of a draw into intervals, and each interval has one row
of bit masks. A draw's top bits pick a bucket, which names the row unless a cut falls inside it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dendrowave.model.parameters import Floats
from dendrowave.support.jit import helper

Words = NDArray[np.uint64]

BUCKET_BITS = 12
BUCKETS = 1 << BUCKET_BITS
UNDECIDED = -1
STAIR_BITS = 6
_STAIR_ORDER = np.array([int(f"{i:0{STAIR_BITS}b}"[::-1], 2) for i in range(1 << STAIR_BITS)])
_CACHE_LINE_WORDS = 8


class MaskTable(NamedTuple):
    masks: Words  # [level, row, event, word]
    cuts: Words  # [level, row]: the last draw that belongs to the row
    buckets: NDArray[np.int16]  # [level, bucket]: the row's offset in words, or UNDECIDED
    # The same for buckets of 16 bits, in short: [0] the buckets in which a row starts, and [1] the
    # row's offset just above each. Empty for over 64 such buckets, or for several levels.
    stairs: NDArray[np.uint16]


def mask_table(probabilities: Floats, words: int) -> MaskTable:
    """Tabulate probabilities given as [level, event, lane]."""
    levels, events, _ = probabilities.shape
    floors = [np.union1d(0, level[level < 1]) for level in probabilities]
    rows = max(floor.size for floor in floors)
    table = MaskTable(
        aligned_zeros(levels, rows, events, words),
        np.full((levels, rows), 2**64 - 1, dtype=np.uint64),
        np.empty((levels, BUCKETS), dtype=np.int16),
        np.empty((2, 0), dtype=np.uint16),
    )
    width = np.uint64(2**64 // BUCKETS)
    first_draws = np.arange(BUCKETS, dtype=np.uint64) * width
    for level, floor in enumerate(floors):
        bits = np.packbits(probabilities[level] > floor[:, None, None], -1, bitorder="little")
        table.masks[level].view(np.uint8)[: floor.size, :, : bits.shape[-1]] = bits
        cuts = table.cuts[level]
        cuts[: floor.size - 1] = np.ceil(floor[1:] * 2.0**64).astype(np.uint64) - np.uint64(1)
        first = np.searchsorted(cuts, first_draws)
        last = np.searchsorted(cuts, first_draws + (width - np.uint64(1)))
        offset = first * events * words
        is_decided = (first == last) & (offset <= np.iinfo(np.int16).max)
        table.buckets[level] = np.where(is_decided, offset, UNDECIDED)
    return table if levels > 1 else table._replace(stairs=_stairs(table.cuts[0], events * words))


def _stairs(cuts: Words, row_words: int) -> NDArray[np.uint16]:
    # The last cut is the greatest draw, so repeating the top step changes nothing.
    tops = cuts >> np.uint64(48)
    floors = np.union1d(np.uint64(0), tops)
    stairs = np.array([floors, np.searchsorted(tops, floors, "right") * row_words], np.uint16)
    return stairs.take(
        _STAIR_ORDER if floors.size <= _STAIR_ORDER.size else [], axis=1, mode="clip"
    )


@helper
def exact_row(cuts: Words, level: np.uint32 | int, draw: np.uint64) -> int:
    """Find a draw's row by bisection, with no branch that depends on the draw."""
    row, candidates = 0, cuts.shape[1]
    while candidates > 1:
        half = candidates >> 1
        row += half * (cuts[level, np.uint64(row + half - 1)] < draw)
        candidates -= half
    return row


def lane_bits(vectors: Words, lanes: int) -> NDArray[np.uint8]:
    """Unpack [..., word] into [..., lane]."""
    as_bytes = np.ascontiguousarray(vectors).view(np.uint8)
    return np.unpackbits(as_bytes, axis=-1, count=lanes, bitorder="little")


def aligned_zeros(*shape: int) -> Words:
    """Allocate words so that no vector straddles two cache lines."""
    size = math.prod(shape)
    padded = np.zeros(size + _CACHE_LINE_WORDS, dtype=np.uint64)
    start = -(padded.ctypes.data // 8) % _CACHE_LINE_WORDS
    return padded[start : start + size].reshape(shape)
