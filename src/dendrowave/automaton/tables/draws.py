"""Random draws that are a pure function of (seed, realization, step, site).

Each site has two uniform 64-bit draws in a step: one for its own change of state, and one for the
edge to its mother. One random word gives the high halves of both. A second word gives their low
halves, which the kernel seldom needs. A step's words are consecutive outputs of the wyrand
generator (Wang Yi), whose starting point comes from SplitMix64 (Steele, Lea & Flood 2014).
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from dendrowave.compiler.jit import compiled, helper

Word = np.uint64

WYRAND_INCREMENT, WYRAND_MASK = 0xA0761D6478BD642F, 0xE7037ED1A0B428DB

BEFORE_START = -1  # the draws of this step decide the states of start="random"

_HALF = Word(32)
_LOW_HALF = Word(0xFFFFFFFF)


def stream_key(seed: int, realization: int) -> Word:
    sequence = np.random.SeedSequence(seed, spawn_key=(realization,))
    return Word(sequence.generate_state(1, np.uint64)[0])


@intrinsic
def _folded_product(_: Any, left: Any, right: Any) -> Any:
    """Multiply two words to 128 bits, and xor the halves."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        wide = ir.IntType(128)
        product = builder.mul(*(builder.zext(word, wide) for word in arguments))
        halves = (product, builder.lshr(product, wide(64)))
        return builder.xor(*(builder.trunc(half, ir.IntType(64)) for half in halves))

    return types.uint64(types.uint64, types.uint64), generate


@helper
def splitmix(key: Word, counter: int) -> Word:
    word = key + Word(counter) * Word(0x9E3779B97F4A7C15)
    word = (word ^ (word >> Word(30))) * Word(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> Word(27))) * Word(0x94D049BB133111EB)
    return word ^ (word >> Word(31))


@helper
def wyrand(key: Word, counter: int) -> Word:
    word = key + Word(counter) * Word(WYRAND_INCREMENT)
    return _folded_product(word, word ^ Word(WYRAND_MASK))


@helper
def high_key(stream: Word, step: int) -> Word:
    """The starting point of `wyrand` for the high halves of this step's draws."""
    return splitmix(stream, 2 * step)


@compiled
def uniforms(stream: Word, step: int, site: int) -> tuple[Word, Word]:
    """Return the site's own draw and its edge's draw, each uniform on [0, 2**64)."""
    high = wyrand(high_key(stream, step), site)
    low = wyrand(splitmix(stream, 2 * step + 1), site)
    return (high & ~_LOW_HALF) | (low >> _HALF), (high << _HALF) | (low & _LOW_HALF)
