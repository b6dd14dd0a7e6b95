"""The bit-parallel automaton: one bit, or lane, for each parameter point.

Each slot holds a bit vector `active`, and a countdown of the refractory steps with a bit vector
for each binary digit. The countdown starts at `refractory_steps`, goes from 1 to 0 only by chance,
and is 0 in a site that is not refractory. One in-place pass in post-order makes a synchronous step,
since a site is updated before its mother and after its daughters have left their messages on a
stack. The code is emitted for each variant: see vectors.py.
"""

from functools import reduce
from operator import or_
from typing import Any, NamedTuple

import numpy as np

from dendrowave.automaton.codegen.counters import (
    ACTIVITY,
    NOT_BY_MOTHER,
    NOT_BY_STIMULUS,
    SpikeBuffer,
    SpikeCounters,
    note_columns,
)
from dendrowave.automaton.codegen.vectors import (
    Nearby,
    Value,
    Variable,
    broadcast,
    choose,
    each,
    item,
    load,
    prefetch,
    store,
    unpacked,
    when,
    while_,
    zeros,
)
from dendrowave.automaton.tables.masks import CACHE_LINE_WORDS
from dendrowave.automaton.tables.sizes import vectors_per_site
from dendrowave.automaton.tables.tiles import FLAG_BITS, FORK, INNER, IS_ELDEST, KIND, TWIG
from dendrowave.model.parameters import Points

_SITES_PER_TURN = 4  # of the loop in step_tile, on average over a binary tree
_GHOSTS_AHEAD = 24

STIMULUS, RECOVERY, SPIKE_END = 0, 1, 2
FORWARD, BACKWARD = 0, 1


class Variant(NamedTuple):
    """What is fixed when the kernel is compiled."""

    words: int  # of a vector
    refractory_steps: int
    is_plain: bool
    is_scaled: bool  # see chances.py, also for levels
    has_stimulus_levels: bool
    has_edge_levels: bool
    counts_spikes: bool = False


class Lookup(NamedTuple):
    """Where the masks that answer a slot's draw lie."""

    masks: Any
    rows: Any  # [slot of the tile]: the offset within a level
    level_of: Any  # [slot]
    level_words: Any


class Workspace(NamedTuple):
    """One thread's numbers and arrays for a batch."""

    state: Any  # [slot, vector, word]
    link: Any
    bounds: Any
    is_tiled: Any
    own: Lookup
    edge: Lookup
    stimulus: Lookup  # read only if the variant is scaled
    stack: Any
    watched: Any  # slots, in order
    first_watched: Any  # [tile]
    counts: SpikeCounters


class Pass(NamedTuple):
    """A few steps, which one tile after the other takes."""

    workspace: Any  # packed
    steps: Any
    trace: Any  # [step, word]: where a watched slot is active
    noted: Any  # the steps that the counters holds already
    settles: Any  # whether the counters is settled at the end, though it is not full


class Ghosts(NamedTuple):
    state: Any
    ghosts: Any
    owners: Any


def are_plain(points: Points) -> bool:
    """Whether beta = 1, p_delta = 1 and all share one p_gamma, which saves work."""
    _, _, beta, _, p_delta, p_gamma = points
    return bool(np.all((beta == 1) & (p_delta == 1) & (p_gamma == p_gamma[0])))


def step_tile(fields: tuple[Any, ...], record: Value, tile: Value, elapsed: Value) -> None:
    """Advance a tile by one step, whose rows have been found."""
    variant = Variant(*fields)
    workspace, steps, trace, noted, settles = unpacked(Pass, record)
    work, words, nothing = unpacked(Workspace, workspace), variant.words, zeros(variant.words)
    state, stack, vectors = work.state, work.stack, vectors_per_site(variant.refractory_steps)
    start, stop = item(work.bounds, tile), item(work.bounds, tile + 1)
    if variant.counts_spikes:
        buffer = SpikeBuffer(
            work.counts, note_columns(variant.is_plain), words, tile, noted + elapsed
        )

    def active_at(slot: Value) -> Value:
        return load(state, slot * (vectors * words), nothing)

    def row_of(slot: Value, lookup: Lookup, has_levels: bool) -> Value:
        row = item(lookup.rows, slot - start, np.uint16)
        if has_levels:
            row += item(lookup.level_of, slot, np.uint32) * lookup.level_words
        return row

    def outcomes(slot: Value) -> tuple[Value, ...]:
        """The lanes in which a site's draws fall below each of the five probabilities."""
        own = row_of(slot, work.own, variant.has_stimulus_levels and not variant.is_scaled)
        edge = row_of(slot, work.edge, variant.has_edge_levels)
        if variant.is_scaled:
            row = row_of(slot, work.stimulus, variant.has_stimulus_levels)
            stimulus = load(work.stimulus.masks, row, nothing)
        else:
            stimulus = load(work.own.masks, own + STIMULUS * words, nothing)
        forward = load(work.edge.masks, edge + FORWARD * words, nothing)
        if variant.is_plain:
            backward, spike_end = forward, ~nothing
            recovery = broadcast(item(work.own.masks, own + RECOVERY * words), nothing)
        else:
            backward = load(work.edge.masks, edge + BACKWARD * words, nothing)
            spike_end = load(work.own.masks, own + SPIKE_END * words, nothing)
            recovery = load(work.own.masks, own + RECOVERY * words, nothing)
        return stimulus, forward, backward, spike_end, recovery

    def update(slot: Value, active: Value, mother_active: Value, from_daughters: Value) -> Value:
        """Advance one site, and return the lanes in which it excites its mother."""
        stimulus, forward, backward, spike_end, recovery = outcomes(slot)
        here = slot * (vectors * words)
        countdown = [load(state, here + digit * words, nothing) for digit in range(1, vectors)]
        must_wait = reduce(or_, countdown[1:], nothing)
        refractory = countdown[0] | must_wait

        from_mother = mother_active & backward
        firing = (stimulus | from_daughters | from_mother) & ~(active | refractory)
        now_active = firing | (active & ~spike_end)
        store(state, here, now_active)
        borrow = must_wait | (refractory & recovery)
        for power, digit in enumerate(countdown):
            restart = active & spike_end if variant.refractory_steps >> power & 1 else nothing
            store(state, here + (1 + power) * words, (digit ^ borrow) | restart)
            borrow &= ~digit
        if variant.counts_spikes:
            buffer.note(slot, NOT_BY_STIMULUS, firing & ~stimulus)
            buffer.note(slot, NOT_BY_MOTHER, firing & (stimulus | from_daughters))
            if not variant.is_plain:
                buffer.note(slot, ACTIVITY, now_active)
        return active & forward

    def update_leaves(slot: Value, mother_active: Value) -> Value:
        """Advance the two leaves of a fork."""
        message = update(slot, active_at(slot), mother_active, nothing)
        return message | update(slot + 1, active_at(slot + 1), mother_active, nothing)

    # Each step fetches its share of the next tile, so that memory works while we do.
    share = (stop - start) * (vectors * words) // steps
    stride = work.is_tiled * ((steps + (_SITES_PER_TURN * vectors * words - 1)) // steps)
    ahead = Variable(stop * (vectors * words) + elapsed * share)
    # `inbox` gathers one family's messages; unfinished families wait on the stack.
    next_slot, inbox, top = Variable(start), Variable(nothing), Variable(0)
    with while_(lambda: next_slot.value < stop):
        for part in range(vectors):
            prefetch(state, ahead.value + stride * part // vectors)
        ahead.value += stride
        slot, received = Nearby(next_slot.value), Variable(nothing)
        kind = item(work.link, slot, np.uint32) & KIND
        with when(kind.equals(TWIG)):  # seven eighths of a binary tree, kept in registers
            active = active_at(slot + 6)
            for fork in (slot, slot + 3):
                middle = active_at(fork + 2)
                received.value |= update(fork + 2, middle, active, update_leaves(fork, middle))
            next_slot.value += 6
        with when(kind.equals(FORK)):
            received.value = update_leaves(slot, active_at(slot + 2))
            next_slot.value += 2
        with when(kind.equals(INNER)):
            top.value -= words
            received.value, inbox.value = inbox.value, load(stack, top.value, nothing)
        last = next_slot.value
        flags = item(work.link, last, np.uint32)
        message = update(last, active_at(last), active_at(flags >> FLAG_BITS), received.value)
        with when((flags & IS_ELDEST) > 0):
            store(stack, top.value, inbox.value)
            top.value += words
            inbox.value = nothing
        inbox.value |= message
        next_slot.value += 1

    seen = Variable(load(trace, elapsed * words, nothing))
    for index in each(item(work.first_watched, tile), item(work.first_watched, tile + 1)):
        seen.value |= active_at(item(work.watched, index, np.uint32))
    store(trace, elapsed * words, seen.value)
    if variant.counts_spikes:
        buffer.settle(even_if_not_full=(elapsed + 1).equals(steps) & (settles > 0))


def refresh_ghosts(fields: tuple[Any, ...], record: Value, start: Value, stop: Value) -> None:
    variant = Variant(*fields)
    state, ghosts, owners = unpacked(Ghosts, record)
    slot_words = vectors_per_site(variant.refractory_steps) * variant.words

    def offset(slots: Value, index: Value) -> Value:
        return item(slots, index, np.uint32) * slot_words

    for index in each(start, stop):
        later = choose(index + _GHOSTS_AHEAD < stop, index + _GHOSTS_AHEAD, index)
        for word in range(0, slot_words, CACHE_LINE_WORDS):
            prefetch(state, offset(owners, later) + word)
            prefetch(state, offset(ghosts, later) + word)
        ghost, owner = offset(ghosts, index), offset(owners, index)
        for word in range(0, slot_words, variant.words):
            store(state, ghost + word, load(state, owner + word, zeros(variant.words)))
