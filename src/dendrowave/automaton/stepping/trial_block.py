"""A block of 512 trials at one parameter point. All 512 are run, however many are wanted."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dendrowave.automaton.codegen.machine_code import machine_code
from dendrowave.automaton.codegen.trial_kernel import COUNTDOWN, WORDS, Block, Chances, step_trials
from dendrowave.automaton.codegen.vectors import packed
from dendrowave.automaton.stepping.stimuli import EventChances, SiteLevels
from dendrowave.automaton.tables.masks import Words, aligned_zeros, lane_bits
from dendrowave.model.parameters import Floats, Points
from dendrowave.model.trees import Tree

TRIALS = 64 * WORDS


class TrialLayout(NamedTuple):
    """Where the kernel keeps each site: in slots that run from the last generation to the root."""

    links: NDArray[np.uint32]  # [slot, 2]: the mother's slot, and the site's level
    coupling: Floats  # [slot]
    recorded: NDArray[np.int64]  # the slots of the root and of the recorded sites
    level_count: int

    @classmethod
    def of(cls, tree: Tree, levels: SiteLevels, recorded: NDArray[np.int64]) -> "TrialLayout":
        order = np.argsort(-tree.generation, kind="stable")
        slot_of = np.append(np.argsort(order), len(tree))  # the last is for the root's mother, -1
        links = np.column_stack([slot_of[tree.parent[order]], levels.level_of[order]])
        slots = slot_of[np.append(tree.parent.argmin(), recorded)].astype(np.int64)
        return cls(links.astype(np.uint32), tree.coupling[order], slots, levels.drive.size)


class TrialBlock:
    """The state of a block's trials, which start from rest. `number` counts the blocks of a run."""

    def __init__(
        self,
        layout: TrialLayout,
        point: Points,
        refractory_steps: int,
        has_inputs: bool,
        seed: int,
        number: int,
    ) -> None:
        self._layout = layout
        self._step = machine_code(step_trials, (refractory_steps, has_inputs))
        vectors = COUNTDOWN + refractory_steps.bit_length()
        self._state = aligned_zeros(len(layout.links) + 1, vectors, WORDS)
        self._generator = generator_state(seed, number)
        both_ways = np.outer(layout.coupling, [point.p_lambda, point.beta * point.p_lambda])
        self._edges, self._p_gamma = fixed_point(both_ways), point.p_gamma
        self._p_delta = point.p_delta

    def advance(self, events: EventChances) -> NDArray[np.uint8]:
        """Take these steps, and return where spikes start, as [step, recorded slot, trial]."""
        onsets = self._take_steps(events, self._edges, self._p_delta, self._layout.recorded)
        return lane_bits(onsets, TRIALS)

    def advance_unrecorded(self, events: EventChances) -> None:
        self._take_steps(events, self._edges, self._p_delta, self._layout.recorded[:0])

    def randomize(self) -> None:
        """Give each site one of the three states, with equal chances.

        Without coupling, a first step fires a third of the sites. A second step makes those
        refractory, and fires half of the others.
        """
        p_h = np.outer([1 / 3, 1 / 2], np.ones(self._layout.level_count))
        events, no_coupling = EventChances(p_h, None, np.arange(2)), np.zeros_like(self._edges)
        self._take_steps(events, no_coupling, np.ones(1), self._layout.recorded[:0])

    def _take_steps(
        self, events: EventChances, edges: Words, p_delta: Floats, recorded: NDArray[np.int64]
    ) -> Words:
        recovery, spike_end = fixed_point([*self._p_gamma, *p_delta]).view(np.int64)
        chances = Chances(
            stimulus=fixed_point(events.excitation),
            inhibition=0 if events.inhibition is None else fixed_point(events.inhibition),
            levels=self._layout.level_count,
            has_stimulus=events.excitation.any(axis=1),
            row_of=events.row_of,
            edges=edges,
            recovery=recovery,
            spike_end=spike_end,
            spikes_last=p_delta[0] < 1,
        )
        links, steps = self._layout.links, events.row_of.size
        onsets = aligned_zeros(steps, recorded.size, WORDS)
        block = Block(
            self._state,
            len(links),
            links,
            self._generator,
            chances,
            recorded,
            recorded.size,
            onsets,
        )
        record = packed(block)
        self._step(record.ctypes.data, 0, steps)
        return onsets


def generator_state(seed: int, block: int) -> Words:
    # `simulate` uses keys of one number, so a key of two never gives the same stream.
    sequence = np.random.SeedSequence(seed, spawn_key=(block, 1))
    return np.asarray(sequence.generate_state(4 * WORDS, np.uint64), np.uint64).reshape(4, WORDS)


def fixed_point(chances: ArrayLike) -> Words:
    """Chances as whole numbers of 2**-64. 1 does not fit, and becomes the float just below it."""
    scaled = np.minimum(chances, 1 - 2.0**-53)
    scaled *= 2.0**64
    return np.asarray(scaled.astype(np.uint64))
