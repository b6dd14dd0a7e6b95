"""Count spikes by place and cause, in counters that are sliced over bits.

The kernel only notes which lanes fired, in two bit vectors that tell the three causes apart.
Now and then the notes are settled: each block of 16 notes is added to the counters of its place,
a generation or a site. A counter holds one bit vector, or plane, for each binary digit.
"""

from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from dendrowave.automaton.masks import Words
from dendrowave.automaton.vectors import Vector, address_of
from dendrowave.model.parameters import Floats
from dendrowave.support.jit import compiled

BLOCK_BITS = 4
BLOCK = 1 << BLOCK_BITS

# The columns of a note. The plain kernel needs no ACTIVITY, since its spikes last one step.
NOT_BY_STIMULUS, NOT_BY_MOTHER, ACTIVITY = 0, 1, 2
# Each counter of a place counts the lanes that are set in either of two columns.
_COUNTED = (
    (NOT_BY_STIMULUS, NOT_BY_STIMULUS),
    (NOT_BY_MOTHER, NOT_BY_MOTHER),
    (NOT_BY_STIMULUS, NOT_BY_MOTHER),
    (ACTIVITY, ACTIVITY),
)


class Ledger(NamedTuple):
    notes: Words  # [page, line, column, word]; line 0 stays blank
    steps_per_page: int
    shift: NDArray[np.int64]  # [tile]: a slot's line, less the slot
    blocks: NDArray[np.uint32]  # [block, BLOCK]: notes, numbered through all pages
    place: NDArray[np.int32]  # [block]
    first_block: NDArray[np.int64]  # [tile]
    counters: Words  # [place, plane, counter, word]


@intrinsic(prefer_literal=True)
def add_block(_: Any, counters: Any, notes: Any, block: Any, columns: Any, vector: Any) -> Any:
    """Add the notes that `block` numbers to a place's counters. `columns` is a constant."""
    words, counted = vector.llvm.count, _COUNTED[: columns.literal_value + 1]

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        integer = ir.IntType(64)

        def address(argument: int, offset: Any, llvm: Any = vector.llvm) -> Any:
            kind = signature.args[argument]
            return address_of(context, builder, kind, arguments[argument], offset, llvm)

        def note(index: int) -> list[Vector]:
            number = builder.zext(builder.load(address(2, integer(index), ir.IntType(32))), integer)
            start = address(1, builder.mul(number, integer(columns.literal_value * words)))
            return [
                builder.or_(*(builder.load(_after(builder, start, c), align=8) for c in either))
                for either in counted
            ]

        return _add(builder, address(0, integer(0)), note, len(counted))

    return types.void(counters, notes, block, columns, vector), generate


def _add(builder: Any, plane: Any, note: Callable[[int], list[Vector]], counters: int) -> None:
    """Full adders sum a block into the lowest planes, and one carry ripples on from there."""
    lowest = [_after(builder, plane, index) for index in range(BLOCK_BITS * counters)]
    digits = [builder.load(address, align=8) for address in lowest]

    def carries_of(first: int, power: int) -> list[Vector]:
        """Take in 2**power notes, and return what they carry into the plane of that power."""
        if power == 0:
            return note(first)
        halves = (carries_of(first + half, power - 1) for half in (0, 2 ** (power - 1)))
        carries = []
        for index, (one, other) in enumerate(zip(*halves, strict=True), (power - 1) * counters):
            odd = builder.xor(one, other)
            both = builder.and_(one, builder.not_(odd))
            carries.append(builder.or_(both, builder.and_(digits[index], odd)))
            digits[index] = builder.xor(digits[index], odd)
        return carries

    carries = [cgutils.alloca_once_value(builder, carry) for carry in carries_of(0, BLOCK_BITS)]
    for digit, address in zip(digits, lowest, strict=True):
        builder.store(digit, address, align=8)

    higher = cgutils.alloca_once_value(builder, _after(builder, plane, len(lowest)))
    ripple, done = builder.append_basic_block("ripple"), builder.append_basic_block("done")
    builder.branch(ripple)
    builder.position_at_end(ripple)
    for carry in carries:
        address = builder.load(higher)
        digit = builder.load(address, align=8)
        builder.store(builder.xor(digit, builder.load(carry)), address, align=8)
        builder.store(builder.and_(digit, builder.load(carry)), carry)
        builder.store(_after(builder, address, 1), higher)
    left = reduce(builder.or_, map(builder.load, carries))
    number = ir.IntType(64 * left.type.count)
    builder.cbranch(
        builder.icmp_unsigned("!=", builder.bitcast(left, number), number(0)), ripple, done
    )
    builder.position_at_end(done)


def _after(builder: Any, address: Any, vectors: int) -> Any:
    return builder.gep(address, [ir.IntType(64)(vectors)])


@compiled
def read_counters(counters: Words, totals: Floats, first: int, lanes: int) -> None:
    """Add to `totals`, as [place, quantity, point]: steps spent active, then onsets by cause."""
    places, planes, counters_per_place, _ = counters.shape
    counts = np.empty((counters_per_place, 64), dtype=np.int64)
    for place in range(places):
        for word in range(-(-lanes // 64)):
            for counter in range(counters_per_place):
                for bit in range(64):
                    counts[counter, bit] = 0
                for plane in range(planes):
                    digits = np.int64(counters[place, plane, counter, word])
                    if digits:
                        for bit in range(64):
                            counts[counter, bit] += ((digits >> bit) & 1) << plane
            for bit in range(min(64, lanes - 64 * word)):
                not_by_stimulus, not_by_mother, onsets = (
                    counts[0, bit],
                    counts[1, bit],
                    counts[2, bit],
                )
                point = np.uint64(first + 64 * word + bit)
                totals[place, 0, point] += counts[counters_per_place - 1, bit]
                totals[place, 1, point] += onsets - not_by_stimulus
                totals[place, 2, point] += not_by_stimulus + not_by_mother - onsets
                totals[place, 3, point] += onsets - not_by_mother
