"""The bit-parallel automaton: one bit, or lane, for each parameter point.

Each slot holds two bit vectors: `active`, and `busy` (active or refractory). One in-place pass
in post-order makes a synchronous step, since a site is updated before its mother and after
its daughters have left their messages on a stack.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dendrowave.automaton.draws import Word, high_halves, uniforms
from dendrowave.automaton.masks import BUCKET_BITS, BUCKETS, MaskTable, Words, exact_row
from dendrowave.automaton.tiles import FLAG_BITS, IS_ELDEST, IS_LEAF, OPENS_FORK, Slots
from dendrowave.automaton.vectors import load, prefetch, rarely, store, zeros
from dendrowave.support.jit import compiled

Vector = Any

_SITES_PER_TURN = 2  # of the loop in update_tile, on average over a binary tree

STIMULUS, RECOVERY, SPIKE_END, OWN_EVENTS = 0, 1, 2, 3
FORWARD, BACKWARD, EDGE_EVENTS = 0, 1, 2


@cache
def kernel(words: int, is_plain: bool) -> Callable[..., None]:
    """Compile for vectors of `words` words.

    `is_plain` promises beta = 1, a = 0, p_delta = 1 and one p_gamma, which saves work.
    """

    def advance(
        state: Words,
        site: Slots,
        link: Slots,
        level_of: Slots,
        own: MaskTable,
        edge: MaskTable,
        stream: Word,
        first_step: int,
        tiles: NDArray[np.int64],
        stack: Words,
        root: int,
        root_trace: Words,
    ) -> None:
        """Run each tile for len(root_trace) steps, and record the root's `active` vectors."""
        own_masks, own_cuts, own_buckets = own
        edge_masks, edge_cuts, edge_buckets = edge
        level_words = own_masks.size // len(own_masks)

        def active_at(slot: int) -> Vector:
            return load(state, slot * 2 * words, words)

        def update(slot: int, step: int, mother_active: Vector, from_daughters: Vector) -> Vector:
            """Advance one site, and return the lanes in which it excites its mother."""
            level = np.uint32(0) if is_plain else level_of[Word(slot)]
            draws = high_halves(stream, step, site[Word(slot)])
            own_row = np.int64(own_buckets[level, draws >> Word(64 - BUCKET_BITS)])
            edge_bucket = (draws >> Word(32 - BUCKET_BITS)) & Word(BUCKETS - 1)
            edge_row = np.int64(edge_buckets[0, edge_bucket])
            if rarely((own_row | edge_row) < 0):
                own_draw, edge_draw = uniforms(stream, step, site[Word(slot)])
                own_row = np.int64(exact_row(own_cuts, level, own_draw)) * OWN_EVENTS * words
                edge_row = np.int64(exact_row(edge_cuts, 0, edge_draw)) * EDGE_EVENTS * words
            own_row += level * level_words

            here = slot * 2 * words
            active, busy = active_at(slot), load(state, here + words, words)
            stimulus = load(own_masks, own_row + STIMULUS * words, words)
            forward = load(edge_masks, edge_row + FORWARD * words, words)
            backward = load(
                edge_masks, edge_row + (FORWARD if is_plain else BACKWARD) * words, words
            )
            firing = (stimulus | from_daughters | (mother_active & backward)) & ~busy
            if is_plain:
                # All lanes recover or none: pick `active` or `busy` by address, with no branch.
                recovers = np.int64(own_masks.flat[Word(own_row + RECOVERY * words)]) & 1
                still_busy = load(state, here + (1 - recovers) * words, words)
            else:
                firing = firing | (active & ~load(own_masks, own_row + SPIKE_END * words, words))
                still_busy = active | (busy & ~load(own_masks, own_row + RECOVERY * words, words))
            store(state, here, firing)
            store(state, here + words, firing | still_busy)
            return active & forward

        def update_tile(slot: int, stop: int, step: int, ahead: int, stride: int) -> None:
            # `inbox` gathers one family's messages; unfinished families wait on the stack.
            inbox = nothing = zeros(words)
            top = 0
            while slot < stop:
                prefetch(state, ahead)
                ahead += stride
                flags = link[Word(slot)]
                if flags & OPENS_FORK:  # three quarters of a binary tree, kept in registers
                    mother_active = active_at(slot + 2)
                    received = update(slot, step, mother_active, nothing)
                    received = received | update(slot + 1, step, mother_active, nothing)
                    slot += 2
                    flags = link[Word(slot)]
                elif flags & IS_LEAF:
                    received = nothing
                else:
                    top -= words
                    received, inbox = inbox, load(stack, top, words)
                message = update(slot, step, active_at(flags >> FLAG_BITS), received)
                if flags & IS_ELDEST:
                    store(stack, top, inbox)
                    top += words
                    inbox = message
                else:
                    inbox = inbox | message
                slot += 1

        for tile in range(len(tiles)):
            start, stop = tiles[tile, 0], tiles[tile, 1]
            # Each step fetches its share of the next tile, so that memory works while we do.
            share = (stop - start) * 2 * words // len(root_trace)
            stride = -(-2 * _SITES_PER_TURN * words // len(root_trace)) if len(tiles) > 1 else 0
            for elapsed in range(len(root_trace)):
                ahead = stop * 2 * words + elapsed * share
                update_tile(start, stop, first_step + elapsed, ahead, stride)
                if start <= root < stop:
                    store(root_trace, elapsed * words, active_at(root))

    return compiled(advance)


@compiled
def refresh_ghosts(state: Words, ghosts: Slots, owners: Slots) -> None:
    for index in range(len(ghosts)):
        for plane in range(2):
            for word in range(state.shape[2]):
                state[ghosts[index], plane, word] = state[owners[index], plane, word]
