"""The automaton at one parameter point, with a bit for each of 512 independent trials.

A lane's outcome with the chance p comes from comparing random bits with p's binary digits, highest
first, until no lane is undecided. A lane needs only the chance that its state calls for, so one
such comparison serves a site's stimulus, its recovery and the edge to its mother.

What a seed gives rests on the order of all draws here. reference.py spells that order out.
"""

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
ACTIVE_BITS, EXCITED_BITS, COUNTDOWN = 0, 1, 2  # a slot's vectors; the countdown is as in kernel.py


class Chances(NamedTuple):
    """Each is a whole number of 2**-64."""

    stimulus: Any  # [row, level]
    levels: Any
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
    onsets: Any  # [step, word], at the root


def step_trials(variant: tuple[int], record: Value, first: Value, stop: Value) -> None:
    (refractory_steps,), nothing = variant, zeros(WORDS)
    state, sites, links, generator, chances, onsets = unpacked(Block, record)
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
        """The lanes that succeed, from separate sets of lanes and the chance in each."""
        possible = (choose(chance.equals(0), nothing, lanes) for lanes, chance in cases)
        undecided, success = Variable(reduce(or_, possible)), Variable(nothing)
        digits, used = [Variable(broadcast(chance, nothing)) for _, chance in cases], Variable(0)
        with while_(lambda: undecided.value.any() & (used.value < 64)):
            for _ in range(DIGITS_PER_TURN):
                pairs = zip(cases, digits, strict=True)
                digit = reduce(or_, (lanes & rest.value.sign() for (lanes, _), rest in pairs))
                differs = undecided.value & random_bits()  # from the digit, which then decides
                success.value |= differs & digit
                undecided.value ^= differs
                for rest in digits:
                    rest.value <<= 1
            used.value += DIGITS_PER_TURN
        return success.value

    for step in each(first, stop):
        row, firing = item(chances.row_of, step) * chances.levels, Variable(nothing)
        for slot in each(0, sites):
            here, mother = slot * slot_words, item(links, slot * 2, np.uint32) * slot_words
            active, excited, *countdown = (
                load(state, here + offset, nothing) for offset in range(0, slot_words, WORDS)
            )
            must_wait = reduce(or_, countdown[1:], nothing)
            quiescent, may_recover = ~(active | countdown[0] | must_wait), countdown[0] & ~must_wait
            mother_active = load(state, mother + ACTIVE_BITS * WORDS, nothing)
            stimulus = item(chances.stimulus, row + item(links, slot * 2 + 1, np.uint32))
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

            firing.value = quiescent & (success | excited)
            store(state, here + ACTIVE_BITS * WORDS, firing.value | (active & ~ends.value))
            store(state, here + EXCITED_BITS * WORDS, nothing)
            inbox = mother + EXCITED_BITS * WORDS
            store(state, inbox, load(state, inbox, nothing) | (active & success))
            borrow = must_wait | (may_recover & success)
            for power, digit in zip(powers, countdown, strict=True):
                restart = ends.value if refractory_steps >> power & 1 else nothing
                store(state, here + (COUNTDOWN + power) * WORDS, (digit ^ borrow) | restart)
                borrow &= ~digit
        store(onsets, step * WORDS, firing.value)
    for index, word in enumerate(words):
        store(generator, index * WORDS, word.value)


def _rotated(words: Value, bits: int) -> Value:
    return (words << bits) | (words >> (64 - bits))
