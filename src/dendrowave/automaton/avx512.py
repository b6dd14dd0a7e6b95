"""Draw and find the mask rows of many sites at once, on CPUs with AVX-512.

Only a draw's top 16 bits are used, so that one register holds 32 draws and two hold a whole
table to bisect. This is a short cut: `rows.py` finds the same rows without it.
"""

from functools import partial
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from dendrowave.automaton.draws import WYRAND_INCREMENT, WYRAND_MASK
from dendrowave.automaton.masks import STAIR_BITS
from dendrowave.automaton.vectors import address_of, repeated

SITES_AT_ONCE = 32

_BITS = ir.IntType(SITES_AT_ONCE)
_SITES, _WORDS, _SHORTS = (ir.VectorType(ir.IntType(bits), SITES_AT_ONCE) for bits in (32, 64, 16))


def _is_available(context: Any) -> bool:
    _, _, features = context.codegen().magic_tuple()
    return "+avx512bw" in features.split(",")


@intrinsic
def has_avx512(_: Any) -> Any:
    return types.boolean(), lambda context, *_: ir.IntType(1)(_is_available(context))


@intrinsic
def find_rows_at_once(_: Any, key: Any, sites: Any, first: Any, stairs: Any, rows: Any) -> Any:
    """Fill `rows[first:]` for SITES_AT_ONCE sites, and return a bit for each that is undecided.

    `stairs` is a pair of staircases (see MaskTable), for the own draws and for the edges'.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if not _is_available(context):
            return _BITS(0)
        key, site_array, index, staircases, row_arrays = arguments
        address = partial(address_of, context, builder)
        site = builder.load(address(sites, site_array, index, _SITES), align=4)
        own_draws, edge_draws, is_unsure = _draw_tops(builder, key, builder.zext(site, _WORDS))
        for which, draws in enumerate((own_draws, edge_draws)):
            staircase = partial(address, stairs[0], builder.extract_value(staircases, which))
            row, is_tied = _bisect(builder, staircase, draws)
            row_array = builder.extract_value(row_arrays, which)
            builder.store(row, address(rows[0], row_array, index, _SHORTS), align=2)
            is_unsure = builder.or_(is_unsure, is_tied)
        return builder.bitcast(is_unsure, _BITS)

    return types.uint32(types.uint64, sites, types.intp, stairs, rows), generate


def _draw_tops(builder: Any, key: Any, counters: Any) -> tuple[Any, Any, Any]:
    """Return the top 16 bits of the two halves of each `wyrand` word, and which may be wrong.

    The product's upper word is put together from 32-bit factors, without the carry of up to 2
    from its lower word. That carry matters only where it would overflow the last 16 bits.
    """
    add, mul, xor = builder.add, builder.mul, builder.xor

    def low(words: Any) -> Any:
        return builder.and_(words, _WORDS(2**32 - 1))

    def high(words: Any) -> Any:
        return builder.lshr(words, _WORDS(32))

    def quarter(words: Any, which: int) -> Any:
        shorts = builder.bitcast(words, ir.VectorType(_SHORTS.element, 4 * SITES_AT_ONCE))
        picked = _SITES(list(range(which, 4 * SITES_AT_ONCE, 4)))
        return builder.shuffle_vector(shorts, shorts, picked)

    x = add(repeated(builder, key, _WORDS), mul(counters, _WORDS(WYRAND_INCREMENT)))
    y = xor(x, _WORDS(WYRAND_MASK))
    upper = add(mul(high(x), high(y)), add(high(mul(high(x), low(y))), high(mul(low(x), high(y)))))
    words = xor(upper, mul(x, y))
    may_overflow = builder.icmp_unsigned(">=", quarter(upper, 0), _SHORTS(2**16 - 2))
    return quarter(words, 3), quarter(words, 1), may_overflow


def _bisect(builder: Any, staircase: Any, draws: Any) -> tuple[Any, Any]:
    """Return the row of the last floor at or below each draw, and whether the two are equal.

    The steps are in bit-reversed order, so that each turn sets the next higher bit of `found`.
    """

    def permute(name: str, *operands: Any) -> Any:
        kind = ir.FunctionType(_SHORTS, [_SHORTS] * len(operands))
        name = f"llvm.x86.avx512.{name}.hi.512"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), operands)

    def part(start: int) -> Any:
        return builder.load(staircase(ir.IntType(64)(start), _SHORTS), align=2)

    found = _SHORTS(0)
    for bit in (1 << power for power in range(STAIR_BITS)):
        is_reached = builder.icmp_unsigned("<=", permute("permvar", part(bit), found), draws)
        found = builder.select(is_reached, builder.add(found, _SHORTS(bit)), found)
    floor, row = (
        permute("vpermi2var", part(start), found, part(start + SITES_AT_ONCE))
        for start in (0, 1 << STAIR_BITS)
    )
    return row, builder.icmp_unsigned("==", floor, draws)
