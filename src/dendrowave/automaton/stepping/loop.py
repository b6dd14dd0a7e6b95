"""Compile the kernel's variants, and the one loop over tiles and steps that calls them."""

import ctypes
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from dendrowave.automaton.emitted.intrinsics import call
from dendrowave.automaton.emitted.kernel import Variant, refresh_ghosts, step_tile
from dendrowave.automaton.emitted.vectors import emit_function
from dendrowave.automaton.stepping.rows import Rows, find_rows, find_scaled_rows
from dendrowave.automaton.tables.draws import Word
from dendrowave.automaton.tables.tiles import Slots
from dendrowave.compiler.jit import borrowing, compiled

_Callable = ctypes.CFUNCTYPE(None, *[ctypes.c_int64] * 3)


def step_address(variant: Variant) -> int:
    """Where the machine code of `step_tile` lies."""
    return _machine_code(variant)()[0]


def ghost_refresher(variant: Variant) -> Callable[[int, int, int], None]:
    return _Callable(_machine_code(variant)()[1])


@cache
def stepper(is_scaled: bool) -> Callable[..., None]:
    def advance(
        step_tile: int,
        workspace: int,
        site: Slots,
        bounds: NDArray[np.int64],
        stream: Word,
        tables: Any,
        rows: Rows,
        tiles: tuple[int, int],
        first_step: int,
        steps: int,
    ) -> None:
        for tile in range(tiles[0], tiles[1]):
            start, stop = bounds[tile], bounds[tile + 1]
            for elapsed in range(steps):
                if is_scaled:
                    find_scaled_rows(stream, first_step + elapsed, site, start, stop, tables, rows)
                else:
                    find_rows(stream, first_step + elapsed, site, start, stop, tables, rows)
                call(step_tile, workspace, tile, elapsed)

    return borrowing(compiled(advance))


@cache
def _machine_code(variant: Variant) -> Callable[[], tuple[int, int]]:
    """numba only keeps the code, in memory and in its cache, and tells its addresses."""
    name = "-".join(str(int(field)) for field in variant)

    def addresses() -> tuple[int, int]:
        return _emit(name)

    return compiled(addresses)


@intrinsic(prefer_literal=True)
def _emit(_: Any, name: Any) -> Any:
    variant = Variant._make(map(int, name.literal_value.split("-")))

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bodies = (partial(body, variant) for body in (step_tile, refresh_ghosts))
        functions = [emit_function(builder.module, body) for body in bodies]
        addresses = [builder.ptrtoint(function, ir.IntType(64)) for function in functions]
        return context.make_tuple(builder, signature.return_type, addresses)

    return types.UniTuple(types.int64, 2)(name), generate
