"""The sweep's kernel. It simulates 512 parameter points at once, each in one bit, called a lane.

Each site has a slot in the array of states. The slot holds a bit vector `active`, and a countdown
of the refractory steps with a bit vector for each binary digit. The countdown starts at
`refractory_steps`, goes from 1 to 0 only with the chance p_gamma, and is 0 in a site that is not
refractory.

The slots are in post-order: daughters come before their mother. So a site still sees its mother's
old state, and its daughters have already left on a stack the lanes in which they excite it. One
pass over the slots, in place, therefore updates all sites as if at once.

The functions here generate machine code: see vectors.py.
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
    buffer_columns,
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

# The sites that one iteration of the loop in step_tile updates, on average over a binary tree.
_SITES_PER_TURN = 4
_GHOSTS_AHEAD = 24

STIMULUS, RECOVERY, SPIKE_END = 0, 1, 2
FORWARD, BACKWARD = 0, 1


class Variant(NamedTuple):
    """What is fixed when the kernel is compiled."""

    words: int  # 64-bit words in a vector
    refractory_steps: int
    is_plain: bool
    is_scaled: bool  # whether the tables are ScaledTables; chances.py explains these and levels
    has_stimulus_levels: bool
    has_edge_levels: bool
    counts_spikes: bool = False


class Lookup(NamedTuple):
    """A table of bit masks, and the row in it that each slot's draw fell in."""

    masks: Any
    rows: Any  # [slot of the tile]: the row's offset from the start of its level
    level_of: Any  # [slot]
    level_words: Any


class Workspace(NamedTuple):
    """The arrays and numbers that the kernel needs, for one thread and one realization."""

    state: Any  # [slot, vector, word]
    link: Any
    bounds: Any
    is_tiled: Any
    own: Lookup
    edge: Lookup
    stimulus: Lookup  # read only if the variant is scaled
    stack: Any
    watched: Any  # the slots whose activity is reported, in rising order
    first_watched: Any  # [tile]
    counts: SpikeCounters


class Pass(NamedTuple):
    """One pass over the tiles, in which each tile takes `steps` steps before the next one does."""

    workspace: Any  # the address of a packed Workspace
    steps: Any
    trace: Any  # [step, word]: where a watched slot is active
    buffered_steps: Any  # the steps that the buffer of spikes holds from earlier passes
    flushes: Any  # whether to flush that buffer after this pass, even if it is not full


class Ghosts(NamedTuple):
    state: Any
    ghosts: Any
    owners: Any


def are_plain(points: Points) -> bool:
    """Whether the faster, plain kernel applies: beta = 1, p_delta = 1 and a single p_gamma."""
    _, _, beta, _, p_delta, p_gamma = points
    return bool(np.all((beta == 1) & (p_delta == 1) & (p_gamma == p_gamma[0])))


def step_tile(fields: tuple[Any, ...], record: Value, tile: Value, elapsed: Value) -> None:
    """Generate the code that advances a tile by one step, after `find_rows` has run for it."""
    variant = Variant(*fields)
    workspace, steps, trace, buffered_steps, flushes = unpacked(Pass, record)
    work, words, nothing = unpacked(Workspace, workspace), variant.words, zeros(variant.words)
    state, stack, vectors = work.state, work.stack, vectors_per_site(variant.refractory_steps)
    start, stop = item(work.bounds, tile), item(work.bounds, tile + 1)
    if variant.counts_spikes:
        buffer = SpikeBuffer(
            work.counts, buffer_columns(variant.is_plain), words, tile, buffered_steps + elapsed
        )

    def active_at(slot: Value) -> Value:
        return load(state, slot * (vectors * words), nothing)

    def row_of(slot: Value, lookup: Lookup, has_levels: bool) -> Value:
        row = item(lookup.rows, slot - start, np.uint16)
        if has_levels:
            row += item(lookup.level_of, slot, np.uint32) * lookup.level_words
        return row

    def outcomes(slot: Value) -> tuple[Value, ...]:
        """The lanes in which each of five events would happen, given this site's draws."""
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
            buffer.store_spikes(slot, NOT_BY_STIMULUS, firing & ~stimulus)
            buffer.store_spikes(slot, NOT_BY_MOTHER, firing & (stimulus | from_daughters))
            if not variant.is_plain:
                buffer.store_spikes(slot, ACTIVITY, now_active)
        return active & forward

    def update_leaves(slot: Value, mother_active: Value) -> Value:
        """Advance the two leaves of a fork."""
        message = update(slot, active_at(slot), mother_active, nothing)
        return message | update(slot + 1, active_at(slot + 1), mother_active, nothing)

    # Each step prefetches a part of the next tile's state, so that it is in the cache when needed.
    share = (stop - start) * (vectors * words) // steps
    stride = work.is_tiled * ((steps + (_SITES_PER_TURN * vectors * words - 1)) // steps)
    ahead = Variable(stop * (vectors * words) + elapsed * share)
    # `inbox` gathers the lanes in which a group of sisters excites their mother. While the
    # daughters of a later sister are updated, it waits on the stack.
    next_slot, inbox, top = Variable(start), Variable(nothing), Variable(0)
    with while_(lambda: next_slot.value < stop):
        for part in range(vectors):
            prefetch(state, ahead.value + stride * part // vectors)
        ahead.value += stride
        slot, received = Nearby(next_slot.value), Variable(nothing)
        kind = item(work.link, slot, np.uint32) & KIND
        # A twig is 7 sites: 4 leaves, 2 forks and their mother. Twigs make up 7/8 of a binary tree,
        # and updating one as a whole keeps its values in registers.
        with when(kind.equals(TWIG)):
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

    watched_active = Variable(load(trace, elapsed * words, nothing))
    for index in each(item(work.first_watched, tile), item(work.first_watched, tile + 1)):
        watched_active.value |= active_at(item(work.watched, index, np.uint32))
    store(trace, elapsed * words, watched_active.value)
    if variant.counts_spikes:
        buffer.flush(even_if_not_full=(elapsed + 1).equals(steps) & (flushes > 0))


def refresh_ghosts(fields: tuple[Any, ...], record: Value, start: Value, stop: Value) -> None:
    """Generate the code that copies each ghost's state from the site's own slot: see tiles.py."""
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
