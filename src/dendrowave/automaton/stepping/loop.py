"""The compiled loop over tiles and steps, which draws random numbers and calls the kernel."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dendrowave.automaton.codegen.intrinsics import call
from dendrowave.automaton.stepping.rows import Rows, find_rows, find_scaled_rows
from dendrowave.automaton.tables.draws import Word
from dendrowave.automaton.tables.tiles import Slots
from dendrowave.compiler.jit import compiled, without_refcounts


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

    return without_refcounts(compiled(advance))
