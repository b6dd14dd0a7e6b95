"""Turn one step's draws into rows of the mask tables, for all the sites of a tile."""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from dendrowave.automaton.avx512 import SITES_AT_ONCE, find_rows_at_once, has_avx512
from dendrowave.automaton.draws import Word, high_key, uniforms, wyrand
from dendrowave.automaton.masks import BUCKET_BITS, BUCKETS, MaskTable, exact_row
from dendrowave.automaton.tiles import Slots
from dendrowave.automaton.vectors import borrowing, rarely
from dendrowave.support.jit import compiled

Rows = NDArray[np.uint16]


@borrowing
@compiled
def find_rows(
    stream: Word,
    step: int,
    site: Slots,
    level_of: Slots,
    own: MaskTable,
    edge: MaskTable,
    own_rows: Rows,
    edge_rows: Rows,
) -> None:
    """A draw's top bits nearly always settle its row, and all 64 settle the rest."""
    key = high_key(stream, step)
    own_masks, own_cuts, own_buckets, own_stairs = own
    edge_masks, edge_cuts, edge_buckets, edge_stairs = edge
    has_levels = len(own_masks) > 1

    def find_exactly(index: int) -> None:
        own_draw, edge_draw = uniforms(stream, step, site[index])
        level = level_of[index] if has_levels else np.uint32(0)
        own_rows[index] = exact_row(own_cuts, level, own_draw) * (own_masks.strides[1] // 8)
        edge_rows[index] = exact_row(edge_cuts, 0, edge_draw) * (edge_masks.strides[1] // 8)

    def look_up(index: int, level: np.uint32) -> None:
        draws = wyrand(key, site[index])
        own_row = own_buckets[level, draws >> Word(64 - BUCKET_BITS)]
        edge_row = edge_buckets[0, (draws >> Word(32 - BUCKET_BITS)) & Word(BUCKETS - 1)]
        own_rows[index], edge_rows[index] = own_row, edge_row
        if rarely((own_row | edge_row) < 0):
            find_exactly(index)

    if has_avx512() and own_stairs.size and edge_stairs.size and site.size >= SITES_AT_ONCE:
        for start in range(0, site.size, SITES_AT_ONCE):
            first = min(start, site.size - SITES_AT_ONCE)
            stairs, rows = (own_stairs, edge_stairs), (own_rows, edge_rows)
            undecided = np.int64(find_rows_at_once(key, site, first, stairs, rows))
            while rarely(undecided != 0):
                find_exactly(first + trailing_zeros(undecided))
                undecided &= undecided - 1
    elif has_levels:
        for index in range(site.size):
            look_up(index, level_of[index])
    else:
        for index in range(site.size):
            look_up(index, np.uint32(0))
