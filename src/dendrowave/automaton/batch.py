"""One realization of up to 512 parameter points on a tiled tree."""

from concurrent.futures import Executor

import numpy as np
from numpy.typing import NDArray

from dendrowave.automaton.draws import stream_key
from dendrowave.automaton.kernel import kernel, refresh_ghosts
from dendrowave.automaton.masks import Words, aligned_zeros, lane_bits, mask_table
from dendrowave.automaton.sizes import vector_words
from dendrowave.automaton.tiles import SILENT_SLOT, Tiling
from dendrowave.model.parameters import ACTIVE, QUIESCENT, REFRACTORY, Points
from dendrowave.model.trees import Tree

_SHARES_PER_THREAD = 24  # small shares even out threads that run at different speeds


class Batch:
    """The state of every site in every lane, starting at rest."""

    def __init__(
        self, tree: Tree, tiling: Tiling, points: Points, seed: int, realization: int
    ) -> None:
        self._tiling, self._lanes, self._step = tiling, points.size, 0
        self._words = words = vector_words(points.size)
        has_gradient = bool(points.a.any())
        is_plain = bool(
            not has_gradient
            and np.all(points.beta == 1)
            and np.all(points.p_delta == 1)
            and np.ptp(points.p_gamma) == 0
        )
        self._kernel = kernel(words, is_plain)
        p_h = points.p_h(np.arange(tree.G + 1 if has_gradient else 1)).T
        own = np.stack(np.broadcast_arrays(p_h, points.p_gamma, points.p_delta), axis=1)
        edge = np.array([[points.p_lambda, points.beta * points.p_lambda]])
        level_of = np.zeros(0 if is_plain else tiling.site.size, dtype=np.uint32)
        if has_gradient:
            level_of[:] = tree.generation[tiling.site]
        self._state = aligned_zeros(tiling.site.size, 2, words)
        self._fixed_arguments = (
            *(self._state, tiling.site, tiling.link, level_of),
            *(mask_table(own, words), mask_table(edge, words), stream_key(seed, realization)),
        )
        self._tiles = np.column_stack([tiling.bounds[:-1], tiling.bounds[1:]])

    def advance(
        self, steps: int, pool: Executor | None = None, threads: int = 1
    ) -> NDArray[np.uint8]:
        """Run some steps, and return whether the root is active after each, as [step, lane]."""
        run = pool.map if pool else map
        shares = min(len(self._tiles), threads * _SHARES_PER_THREAD) if pool else 1
        tiles = np.array_split(self._tiles, shares)
        ghosts = np.array_split(self._tiling.ghosts, threads)
        owners = np.array_split(self._tiling.owners, threads)
        steps_per_pass = self._tiling.halo if len(self._tiles) > 1 else steps
        trace = aligned_zeros(steps, self._words)
        for start in range(0, steps, steps_per_pass):
            part = trace[start : start + steps_per_pass]
            list(run(self._advance_tiles, tiles, [part] * shares))
            if len(self._tiles) > 1:
                list(run(refresh_ghosts, [self._state] * threads, ghosts, owners))
            self._step += len(part)
        return lane_bits(trace, self._lanes)

    def _advance_tiles(self, tiles: NDArray[np.int64], trace: Words) -> None:
        stack = aligned_zeros(self._tiling.height + 1, self._words)
        self._kernel(*self._fixed_arguments, self._step, tiles, stack, self._tiling.root, trace)

    def start_from(self, states: NDArray[np.integer]) -> None:
        """Put each site in the given state, in all lanes."""
        in_slot = states[self._tiling.site]
        in_slot[SILENT_SLOT] = QUIESCENT
        self._state[:] = 0
        self._state[in_slot == ACTIVE, 0] = self._state[in_slot != QUIESCENT, 1] = ~np.uint64(0)

    def states(self) -> NDArray[np.int8]:
        """Each site's state in the first lane."""
        active, busy = (self._state[SILENT_SLOT + 1 :, :, 0] & np.uint64(1)).astype(np.int8).T
        states = np.empty(active.size - self._tiling.ghosts.size, dtype=np.int8)
        states[self._tiling.site[SILENT_SLOT + 1 :]] = np.where(active, ACTIVE, REFRACTORY * busy)
        return states

    def has_activity(self) -> NDArray[np.bool_]:
        """Whether any site is active, by lane."""
        return lane_bits(np.bitwise_or.reduce(self._state[:, 0]), self._lanes).astype(bool)
