"""Draw one step's random numbers for a tile, and find the table row that each one falls in.

A row holds the bit masks of the lanes in which an event happens: see masks.py.
"""

import math

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from dendrowave.automaton.codegen.avx512 import SITES_AT_ONCE, find_rows_at_once, has_avx512
from dendrowave.automaton.codegen.intrinsics import rarely
from dendrowave.automaton.tables.chances import ScaledTables, Tables
from dendrowave.automaton.tables.draws import Word, high_key, uniforms, wyrand
from dendrowave.automaton.tables.masks import BUCKET_BITS, BUCKETS, exact_row, scaled_row
from dendrowave.automaton.tables.tiles import Slots
from dendrowave.compiler.jit import inlined, without_refcounts

Rows = NDArray[np.uint16]  # [table, slot of the tile]: each row's offset in 64-bit words

OWN, EDGE, STIMULUS = range(3)


@without_refcounts
@inlined
def find_rows(
    stream: Word, step: int, site: Slots, start: int, stop: int, tables: Tables, rows: Rows
) -> None:
    """Fill `rows` with the table row of each draw, for the slots from `start` up to `stop`.

    A draw's top bits nearly always determine its row. Where they do not, all 64 bits are used.
    """
    key = high_key(stream, step)
    own_masks, own_cuts, own_buckets, own_search, own_level_of = tables.own
    edge_masks, edge_cuts, edge_buckets, edge_search, edge_level_of = tables.edge
    sites, own_rows, edge_rows = site[start:stop], rows[OWN], rows[EDGE]

    def level(level_of: Slots, index: int) -> np.uint32:
        return level_of[Word(start + index)] if level_of.size else np.uint32(0)

    def find_exactly(index: int) -> None:
        own_draw, edge_draw = uniforms(stream, step, sites[Word(index)])
        own_row = exact_row(own_cuts, level(own_level_of, index), own_draw)
        edge_row = exact_row(edge_cuts, level(edge_level_of, index), edge_draw)
        own_rows[Word(index)] = own_row * (own_masks.strides[1] >> 3)
        edge_rows[Word(index)] = edge_row * (edge_masks.strides[1] >> 3)

    def look_up(index: int, own_level: np.uint32, edge_level: np.uint32) -> None:
        draws = wyrand(key, sites[index])
        own_bucket = draws >> Word(64 - BUCKET_BITS)
        edge_bucket = (draws >> Word(32 - BUCKET_BITS)) & Word(BUCKETS - 1)
        own_row = own_buckets[Word(own_level) * Word(BUCKETS) + own_bucket]
        edge_row = edge_buckets[Word(edge_level) * Word(BUCKETS) + edge_bucket]
        own_rows[index], edge_rows[index] = own_row, edge_row
        if rarely((own_row | edge_row) < 0):
            find_exactly(index)

    if has_avx512() and own_search.size and edge_search.size and sites.size >= SITES_AT_ONCE:
        search_table, levels = (own_search, edge_search), (own_level_of, edge_level_of)
        for chunk in range(0, sites.size, SITES_AT_ONCE):
            first = min(chunk, sites.size - SITES_AT_ONCE)
            undecided = find_rows_at_once(
                key, site, start + first, start, search_table, levels, rows
            )
            while rarely(undecided != 0):
                find_exactly(first + trailing_zeros(undecided))
                undecided &= undecided - 1
    elif own_level_of.size or edge_level_of.size:
        for index in range(sites.size):
            look_up(index, level(own_level_of, index), level(edge_level_of, index))
    else:
        for index in range(sites.size):
            look_up(index, np.uint32(0), np.uint32(0))


@without_refcounts
@inlined
def find_scaled_rows(
    stream: Word, step: int, site: Slots, start: int, stop: int, tables: ScaledTables, rows: Rows
) -> None:
    """Like `find_rows`, for tables whose chances are multiplied by each site's weights.

    A uniform draw u is below the chance 1 - exp(-drive * rate) exactly when -log(1 - u) is below
    drive * rate. So one table of rates serves every drive. Rounding changes the outcome of about
    one draw in 1e16, which is no more than in the other tables.
    """
    own, edge, stimulus = tables
    for slot in range(start, stop):
        here, index = site[Word(slot)], Word(slot - start)
        own_draw, edge_draw = uniforms(stream, step, here)
        level = stimulus.level_of[Word(slot)] if stimulus.level_of.size else np.uint32(0)
        wait = -math.log1p(own_draw * -(2.0**-64))
        own_row = exact_row(own.cuts, np.uint32(0), own_draw)
        edge_row = scaled_row(edge.cuts, np.uint32(0), edge.weight[here], edge_draw * 2.0**-64)
        stimulus_row = scaled_row(stimulus.cuts, level, stimulus.weight[here], wait)
        rows[OWN, index] = own_row * (own.masks.strides[1] >> 3)
        rows[EDGE, index] = edge_row * (edge.masks.strides[1] >> 3)
        rows[STIMULUS, index] = stimulus_row * (stimulus.masks.strides[1] >> 3)
