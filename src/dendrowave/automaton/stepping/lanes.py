"""One realization of up to 512 parameter points.

Each point is a lane: one bit of the vectors that hold a site's state. The tree is cut into tiles
(see tiles.py), and a slot is a site's place in the array of states.
"""

import threading
from functools import partial, reduce
from operator import or_
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dendrowave.automaton.codegen.kernel import (
    Ghosts,
    Lookup,
    Pass,
    Variant,
    Workspace,
    are_plain,
    refresh_ghosts,
    step_tile,
)
from dendrowave.automaton.codegen.machine_code import code_address, machine_code
from dendrowave.automaton.codegen.vectors import packed
from dendrowave.automaton.stepping.loop import stepper
from dendrowave.automaton.stepping.rows import EDGE, OWN, STIMULUS, Rows
from dendrowave.automaton.stepping.tally import NO_COUNTERS, Tally
from dendrowave.automaton.stepping.workers import ALONE, Span, WorkerPool
from dendrowave.automaton.tables.chances import ScaledTables, tables_for
from dendrowave.automaton.tables.draws import stream_key
from dendrowave.automaton.tables.masks import (
    MaskTable,
    ScaledTable,
    Words,
    aligned_zeros,
    lane_bits,
)
from dendrowave.automaton.tables.sizes import vector_words, vectors_per_site
from dendrowave.automaton.tables.tiles import SILENT_SLOT, Slots, Tiling
from dendrowave.model.parameters import ACTIVE, QUIESCENT, REFRACTORY, Points
from dendrowave.model.trees import Tree

# Ctrl-C is handled only between calls of the kernel, so no call may take long.
_UPDATES_PER_CALL = 10_000_000


class ThreadWorkspace(NamedTuple):
    """The kernel's address and the scratch arrays that one thread reuses in every call."""

    code: int
    workspace: Workspace
    packed_workspace: NDArray[np.int64]
    rows: Rows


class Lanes:
    """The state of every site in every lane, starting at rest.

    `watched` holds the slots whose activity `advance` reports. By default that is the root alone.
    """

    def __init__(
        self,
        tree: Tree,
        tiling: Tiling,
        points: Points,
        seed: int,
        realization: int,
        refractory_steps: int = 1,
        watched: Slots | None = None,
    ) -> None:
        self.tiling, self._lanes, self._step = tiling, points.size, 0
        self._widest_tile = tiling.widest
        self._stream = stream_key(seed, realization)
        self._tables = tables = tables_for(tree, tiling.site, points)
        self._stimulus = tables.stimulus if isinstance(tables, ScaledTables) else tables.own
        self._variant = Variant(
            words=vector_words(points.size),
            refractory_steps=refractory_steps,
            is_plain=are_plain(points),
            is_scaled=isinstance(tables, ScaledTables),
            has_stimulus_levels=len(self._stimulus.masks) > 1,
            has_edge_levels=len(tables.edge.masks) > 1,
        )
        vectors = vectors_per_site(refractory_steps)
        self._state = aligned_zeros(tiling.site.size, vectors, self._variant.words)
        self._watched = np.array([tiling.root], np.uint32) if watched is None else watched
        self._first_watched = np.searchsorted(self._watched, tiling.bounds.astype(np.uint32))
        self._trace_lock = threading.Lock()
        self._workspaces: dict[tuple[int, Tally | None], ThreadWorkspace] = {}

    def advance(
        self, steps: int, pool: WorkerPool = ALONE, tally: Tally | None = None
    ) -> NDArray[np.uint8]:
        """Run some steps. Return whether a watched site is active after each: [step, lane]."""
        tiles, ghosts = self.tiling.bounds.size - 1, self.tiling.ghosts.size
        steps_per_pass = self.tiling.halo if ghosts else steps
        most_tiles = max(1, _UPDATES_PER_CALL // (self._widest_tile * steps_per_pass))
        trace = aligned_zeros(steps, self._variant.words)
        for start in range(0, steps, steps_per_pass):
            part = trace[start : start + steps_per_pass]
            buffered_steps, flushes = 0, True
            if tally and tally.spans_passes:
                buffered_steps, flushes = start, start + len(part) == steps
            pool.share(
                partial(self._advance_tiles, part, tally, buffered_steps, flushes),
                tiles,
                most_tiles,
            )
            pool.share(self._refresh_ghosts, ghosts)
            self._step += len(part)
        return lane_bits(trace, self._lanes)

    def _advance_tiles(
        self,
        trace: Words,
        tally: Tally | None,
        buffered_steps: int,
        flushes: bool,
        worker: int,
        tiles: Span,
    ) -> None:
        if (worker, tally) not in self._workspaces:
            self._workspaces[worker, tally] = self._new_workspace(worker, tally)
        code, _, workspace, rows = self._workspaces[worker, tally]
        watched_active = np.zeros(trace.shape, dtype=np.uint64)
        record = packed(Pass(workspace, len(trace), watched_active, buffered_steps, flushes))
        stepper(self._variant.is_scaled)(
            *(code, record.ctypes.data, self.tiling.site, self.tiling.bounds),
            *(self._stream, self._tables, rows, tiles, self._step, len(trace)),
        )
        with self._trace_lock:
            trace |= watched_active

    def _new_workspace(self, worker: int, tally: Tally | None) -> ThreadWorkspace:
        tiling, variant = self.tiling, self._variant._replace(counts_spikes=tally is not None)
        rows = np.empty((3, self._widest_tile), dtype=np.uint16)

        def lookup(table: MaskTable | ScaledTable, which: int) -> Lookup:
            return Lookup(table.masks, rows[which], table.level_of, table.masks[0].size)

        work = Workspace(
            state=self._state,
            link=tiling.link,
            bounds=tiling.bounds,
            is_tiled=tiling.bounds.size > 2,
            own=lookup(self._tables.own, OWN),
            edge=lookup(self._tables.edge, EDGE),
            stimulus=lookup(self._stimulus, STIMULUS),
            stack=aligned_zeros(tiling.height + 1, variant.words),
            watched=self._watched,
            first_watched=self._first_watched,
            counts=tally.counts(worker) if tally else NO_COUNTERS,
        )
        return ThreadWorkspace(code_address(step_tile, variant), work, packed(work), rows)

    def _refresh_ghosts(self, _: int, ghosts: Span) -> None:
        record = packed(Ghosts(self._state, self.tiling.ghosts, self.tiling.owners))
        machine_code(refresh_ghosts, self._variant)(record.ctypes.data, *ghosts)

    def start_from(self, states: NDArray[np.integer]) -> None:
        """Put each site in the given state, in all lanes.

        A refractory site has all of its refractory steps still ahead.
        """
        in_slot = states[self.tiling.site]
        in_slot[SILENT_SLOT] = QUIESCENT
        bits = np.zeros((3, *self._state.shape[1:]), dtype=np.uint64)
        bits[ACTIVE, 0] = ~np.uint64(0)
        for power, digit in enumerate(bits[REFRACTORY, 1:]):
            digit[:] = ~np.uint64(0) if self._variant.refractory_steps >> power & 1 else 0
        bits.take(in_slot, axis=0, out=self._state, mode="clip")

    def states(self) -> NDArray[np.int8]:
        """Each site's state in the first lane."""
        slots = slice(SILENT_SLOT + 1, None)
        active, *countdown = self._state[slots, :, 0].astype(np.int8).T & 1
        states = np.empty(active.size - self.tiling.ghosts.size, dtype=np.int8)
        states[self.tiling.site[slots]] = ACTIVE * active + REFRACTORY * reduce(or_, countdown)
        return states
