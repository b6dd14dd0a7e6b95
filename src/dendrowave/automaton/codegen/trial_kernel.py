"""The automaton at one parameter point, with a bit for each of 512 independent trials.

Each trial is a lane, that is, one bit of every vector. To decide an event with the chance p, each
lane draws bits until it draws a 1, and takes the binary digit of p at that place as its outcome. A
site is in one state in each lane and so needs one chance there: of being stimulated, of exciting
its mother, or of recovering. So one such series of draws serves all three.

A site then draws for the end of its spike, if spikes last, and finally for inhibition, in the lanes
where it would fire. An event with the chance 0 takes no draw. The result of a seed depends on this
order of draws, so it must never change. reference.py has the same order in plain Python.
"""

from collections.abc import Iterator
from contextlib import nullcontext
from functools import reduce
from operator import or_
from typing import Any, NamedTuple

import numpy as np

from dendrowave.automaton.codegen.vectors import (
    Value,
    Variable,
    broadcast,
    choose,
    each,
    high_product,
    item,
    load,
    store,
    unpacked,
    when,
    while_,
    zeros,
)

WORDS = 8  # of a vector, whatever the CPU's own width
DIGITS_PER_TURN = 4
# A slot's vectors: whether the site is active, whether a daughter has excited it in this step, and
# from COUNTDOWN on the binary digits of its refractory steps left.
ACTIVE_BITS, EXCITED_BITS, COUNTDOWN = 0, 1, 2


class Chances(NamedTuple):
    """Each is a whole number of 2**-64."""

    stimulus: Any  # [row, level]
    inhibition: Any  # [row, level], or the address 0 if no input inhibits
    levels: Any
    has_stimulus: Any  # [row]: whether any level's stimulus has a chance above 0
    row_of: Any  # [step]
    edges: Any  # [slot, 2]: of exciting the mother, and of being excited by her
    recovery: Any
    spike_end: Any
    spikes_last: Any  # if not, no draw decides a spike's end


class Block(NamedTuple):
    """Daughters come before their mother. After the root, one more slot is its silent mother."""

    state: Any  # [slot, vector, word]
    sites: Any
    links: Any  # [slot, 2]: the mother's slot, and the level of the stimulus
    generator: Any  # [4, word]: a xoshiro256++ (Blackman & Vigna 2021) for each word
    chances: Chances
    recorded: Any  # the slots whose spikes are kept
    recorded_count: Any
    onsets: Any  # [step, recorded slot, word]


def step_trials(variant: tuple[int, int], record: Value, first: Value, stop: Value) -> None:
    """Emit the code that takes a packed `Block` from the step `first` up to `stop`.

    Only the variant for runs with inputs handles inhibition and skips idle sites. Those branches
    would slow down the other runs.
    """
    (refractory_steps, has_inputs), nothing = variant, zeros(WORDS)
    block = unpacked(Block, record)
    state, links, generator, chances = block.state, block.links, block.generator, block.chances
    powers = range(refractory_steps.bit_length())
    slot_words = (COUNTDOWN + len(powers)) * WORDS
    words = [Variable(load(generator, index * WORDS, nothing)) for index in range(4)]

    def random_bits() -> Value:
        a, b, c, d = (word.value for word in words)
        bits = _rotated(a + d, 23) + a
        c, d = c ^ a, d ^ b
        for word, new in zip(words, (a ^ d, b ^ c, c ^ (b << 17), _rotated(d, 45)), strict=True):
            word.value = new
        return bits

    def happens(*cases: tuple[Value, Value]) -> Value:
        """Draw an event. Each case is a set of lanes and their chance; no two sets overlap."""
        possible = (choose(chance.equals(0), nothing, lanes) for lanes, chance in cases)
        undecided, success = Variable(reduce(or_, possible)), Variable(nothing)
        digits, used = [Variable(broadcast(chance, nothing)) for _, chance in cases], Variable(0)
        with while_(lambda: undecided.value.any() & (used.value < 64)):
            for _ in range(DIGITS_PER_TURN):
                pairs = zip(cases, digits, strict=True)
                digit = reduce(or_, (lanes & rest.value.sign() for (lanes, _), rest in pairs))
                decided = undecided.value & random_bits()
                success.value |= decided & digit
                undecided.value ^= decided
                for rest in digits:
                    rest.value <<= 1
            used.value += DIGITS_PER_TURN
        return success.value

    has_changed = Variable(1)  # whether any site was updated in the last step

    def step_site(slot: Value, row_start: Value) -> None:
        here, mother = slot * slot_words, item(links, slot * 2, np.uint32) * slot_words
        active, excited, *countdown = (
            load(state, here + offset, nothing) for offset in range(0, slot_words, WORDS)
        )
        mother_active = load(state, mother + ACTIVE_BITS * WORDS, nothing)
        entry = row_start + item(links, slot * 2 + 1, np.uint32)
        stimulus = item(chances.stimulus, entry)
        # A site that is quiescent in every trial, and that nothing can excite, stays as it is.
        is_busy = reduce(or_, [active, excited, mother_active, *countdown]).any()
        with when(~stimulus.equals(0) | is_busy) if has_inputs else nullcontext():
            has_changed.value = 1
            must_wait = reduce(or_, countdown[1:], nothing)
            quiescent, may_recover = ~(active | countdown[0] | must_wait), countdown[0] & ~must_wait
            forward, backward = (item(chances.edges, slot * 2 + way) for way in range(2))
            success = happens(
                (quiescent & ~mother_active, stimulus),
                (quiescent & mother_active, stimulus + high_product(~stimulus, backward)),
                (active, forward),
                (may_recover, chances.recovery),
            )
            ends = Variable(active)
            with when(chances.spikes_last > 0):
                ends.value = happens((active, chances.spike_end))
            firing = Variable(quiescent & (success | excited))
            if has_inputs:
                with when(~chances.inhibition.equals(0)):
                    firing.value &= ~happens((firing.value, item(chances.inhibition, entry)))

            store(state, here + ACTIVE_BITS * WORDS, firing.value | (active & ~ends.value))
            store(state, here + EXCITED_BITS * WORDS, nothing)
            inbox = mother + EXCITED_BITS * WORDS
            store(state, inbox, load(state, inbox, nothing) | (active & success))
            # Subtract 1 from the countdown, and restart it where a spike has ended.
            borrow = must_wait | (may_recover & success)
            for power, digit in zip(powers, countdown, strict=True):
                restart = ends.value if refractory_steps >> power & 1 else nothing
                store(state, here + (COUNTDOWN + power) * WORDS, (digit ^ borrow) | restart)
                borrow &= ~digit

    def recorded_activity(step: Value) -> Iterator[tuple[Value, Value]]:
        """For each recorded slot, its offset in `onsets`, and the lanes in which it is active."""
        for index in each(0, block.recorded_count):
            here = item(block.recorded, index) * slot_words
            offset = (step * block.recorded_count + index) * WORDS
            yield offset, load(state, here + ACTIVE_BITS * WORDS, nothing)

    for step in each(first, stop):
        # A spike starts where a site is active after the step, and was not before it.
        for offset, active in recorded_activity(step):
            store(block.onsets, offset, ~active)
        row = item(chances.row_of, step)
        # A tree that has come to rest stays so until the next stimulus.
        with when((has_changed.value | item(chances.has_stimulus, row, np.uint8)) > 0):
            has_changed.value = 0
            for slot in each(0, block.sites):
                step_site(slot, row * chances.levels)
        for offset, active in recorded_activity(step):
            store(block.onsets, offset, active & load(block.onsets, offset, nothing))
    for index, word in enumerate(words):
        store(generator, index * WORDS, word.value)


def _rotated(words: Value, bits: int) -> Value:
    return (words << bits) | (words >> (64 - bits))
