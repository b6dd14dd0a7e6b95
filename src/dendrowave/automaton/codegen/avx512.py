"""Draw the random numbers of 32 sites at once and find their table rows, using AVX-512.

Only a draw's top 16 bits are used, so that one register holds 32 draws and two registers hold a
whole table to search. This only saves time: on other CPUs, rows.py finds the same rows.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from dendrowave.automaton.codegen.intrinsics import address_of, repeated
from dendrowave.automaton.tables.draws import WYRAND_INCREMENT, WYRAND_MASK
from dendrowave.automaton.tables.masks import SEARCH_BITS

SITES_AT_ONCE = 32

_NUMBER, _BITS = ir.IntType(64), ir.IntType(SITES_AT_ONCE)
_FLAGS = ir.VectorType(ir.IntType(1), SITES_AT_ONCE)
_SITES, _WORDS, _SHORTS = (ir.VectorType(ir.IntType(bits), SITES_AT_ONCE) for bits in (32, 64, 16))


def _is_available(context: Any) -> bool:
    _, _, features = context.codegen().magic_tuple()
    return "+avx512bw" in features.split(",")


@intrinsic
def has_avx512(_: Any) -> Any:
    return types.boolean(), lambda context, *_: ir.IntType(1)(_is_available(context))


@intrinsic
def find_rows_at_once(
    _: Any, key: Any, sites: Any, first: Any, start: Any, search_table: Any, levels: Any, rows: Any
) -> Any:
    """Find the table rows of the SITES_AT_ONCE slots from `first` on, and store them in `rows`.

    Returns a bit for each slot whose row the top 16 bits do not determine. `search_table` and
    `levels` are pairs (see MaskTable): one for the sites' own draws, and one for those of their
    edges. `rows` begins at the slot `start`.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if not _is_available(context):
            return _NUMBER(0)
        key, site_array, slot, first_slot, tables, level_arrays, row_array = arguments
        address = partial(address_of, context, builder)
        site = builder.load(address(sites, site_array, slot, _SITES), align=4)
        own_draws, edge_draws, is_unsure = _draw_tops(builder, key, builder.zext(site, _WORDS))
        tile_slots = builder.extract_value(
            context.make_array(rows)(context, builder, row_array).shape, 1
        )
        for which, draws in enumerate((own_draws, edge_draws)):
            table = partial(address, search_table[0], builder.extract_value(tables, which))
            level_of = context.make_array(levels[0])(
                context, builder, builder.extract_value(level_arrays, which)
            )
            row, is_tied = _bisect_by_level(builder, table, draws, level_of, slot)
            index = builder.add(
                builder.sub(slot, first_slot), builder.mul(tile_slots, _NUMBER(which))
            )
            builder.store(row, address(rows, row_array, index, _SHORTS), align=2)
            is_unsure = builder.or_(is_unsure, is_tied)
        return builder.zext(builder.bitcast(is_unsure, _BITS), _NUMBER)

    return types.int64(
        types.uint64, sites, types.intp, types.intp, search_table, levels, rows
    ), generate


def _bisect_by_level(
    builder: Any, table: Callable[..., Any], draws: Any, level_of: Any, slot: Any
) -> list[Any]:
    """Search the table of each level that occurs among these slots, and combine the results.

    Neighbouring slots mostly have the same level, so this usually takes one search.
    """
    found = [cgutils.alloca_once_value(builder, kind(None)) for kind in (_SHORTS, _FLAGS)]
    has_levels = builder.icmp_unsigned("!=", level_of.nitems, _NUMBER(0))
    with builder.if_else(has_levels) as (with_levels, without):
        with without:
            for result, value in zip(
                found, _bisect(builder, table, _NUMBER(0), draws), strict=True
            ):
                builder.store(value, result)
        with with_levels:
            first = builder.gep(level_of.data, [slot])
            levels = builder.load(builder.bitcast(first, _SITES.as_pointer()), align=4)
            left = cgutils.alloca_once_value(builder, _BITS(-1))
            turn, done = builder.append_basic_block(), builder.append_basic_block()
            builder.branch(turn)
            builder.position_at_end(turn)
            level = builder.load(
                builder.gep(first, [builder.cttz(builder.load(left), cgutils.true_bit)])
            )
            is_here = builder.icmp_unsigned("==", levels, repeated(builder, level, _SITES))
            values = _bisect(builder, table, builder.zext(level, _NUMBER), draws)
            for result, value in zip(found, values, strict=True):
                builder.store(builder.select(is_here, value, builder.load(result)), result)
            rest = builder.and_(builder.load(left), builder.not_(builder.bitcast(is_here, _BITS)))
            builder.store(rest, left)
            builder.cbranch(builder.icmp_unsigned("!=", rest, _BITS(0)), turn, done)
            builder.position_at_end(done)
    return [builder.load(result) for result in found]


def _draw_tops(builder: Any, key: Any, counters: Any) -> tuple[Any, Any, Any]:
    """Return the top 16 bits of each site's two draws, and a flag where they may be wrong.

    This is `wyrand` for 32 counters. AVX-512 has no 128-bit product, so the product's upper word is
    built from 32-bit parts, leaving out a carry of at most 2. That can change the bits that we use
    only if it overflows the lowest 16 bits, and those cases are flagged.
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


def _bisect(builder: Any, table: Any, level: Any, draws: Any) -> tuple[Any, Any]:
    """Find each draw's row by binary search, and flag the draws that equal a row's lower bound.

    The lower bounds are stored in bit-reversed order, so each iteration sets the next higher bit of
    the index `found`.
    """
    permute = partial(_permute, builder)

    def part(start: int) -> Any:
        offset = builder.add(builder.mul(level, _NUMBER(2 << SEARCH_BITS)), _NUMBER(start))
        return builder.load(table(offset, _SHORTS), align=2)

    found = _SHORTS(0)
    for bit in (1 << power for power in range(SEARCH_BITS)):
        is_reached = builder.icmp_unsigned("<=", permute("permvar", part(bit), found), draws)
        found = builder.select(is_reached, builder.add(found, _SHORTS(bit)), found)
    floor, row = (
        permute("vpermi2var", part(start), found, part(start + SITES_AT_ONCE))
        for start in (0, 1 << SEARCH_BITS)
    )
    return row, builder.icmp_unsigned("==", floor, draws)


def _permute(builder: Any, name: str, *operands: Any) -> Any:
    kind = ir.FunctionType(_SHORTS, [_SHORTS] * len(operands))
    name = f"llvm.x86.avx512.{name}.hi.512"
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), operands)
