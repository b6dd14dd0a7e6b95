"""A block of 512 trials at one parameter point. It always runs whole, however many are wanted."""

import sys
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dendrowave.automaton.codegen.machine_code import machine_code
from dendrowave.automaton.codegen.trial_kernel import COUNTDOWN, WORDS, Block, Chances, step_trials
from dendrowave.automaton.codegen.vectors import packed
from dendrowave.automaton.tables.masks import Words, aligned_zeros, lane_bits
from dendrowave.model.parameters import Floats, Points
from dendrowave.model.trees import Tree

TRIALS = 64 * WORDS


class Layout(NamedTuple):
    """The sites by falling generation. Those of one level get stimuli at the same rate."""

    links: NDArray[np.uint32]
    coupling: Floats  # [slot]
    generation: Floats  # [level]
    drive: Floats

    @classmethod
    def of(cls, tree: Tree) -> "Layout":
        order = np.argsort(-tree.generation, kind="stable")
        slot_of = np.append(np.argsort(order), len(tree))
        levels, level_of = np.unique(tree.generation + 1j * tree.drive, return_inverse=True)
        links = np.column_stack([slot_of[tree.parent[order]], level_of[order]]).astype(np.uint32)
        return cls(links, tree.coupling[order], levels.real, levels.imag)


class TrialBlock:
    def __init__(
        self, layout: Layout, point: Points, refractory_steps: int, seed: int, number: int
    ) -> None:
        self._links, self._step = layout.links, machine_code(step_trials, (refractory_steps,))
        vectors = COUNTDOWN + refractory_steps.bit_length()
        self._state = aligned_zeros(len(layout.links) + 1, vectors, WORDS)
        self._generator = generator_state(seed, number)
        with np.errstate(over="ignore"):
            rates = point.stimulus_rate(layout.generation)[0] * layout.drive
        self._rates = np.minimum(rates, sys.float_info.max)
        both_ways = np.outer(layout.coupling, [point.p_lambda, point.beta * point.p_lambda])
        self._edges, self._p_gamma = fixed_point(both_ways), point.p_gamma
        self._p_delta = point.p_delta

    def advance(self, envelope: Floats) -> NDArray[np.uint8]:
        """Take a step at each factor of h, and return the root's onsets as [step, trial]."""
        factors, row_of = np.unique(envelope, return_inverse=True)
        with np.errstate(over="ignore"):
            p_h = np.outer(-factors, self._rates)
        np.negative(np.expm1(p_h, out=p_h), out=p_h)  # in place, as each site may have its own
        return lane_bits(self._take_steps(p_h, row_of, self._edges, self._p_delta), TRIALS)

    def scatter(self) -> None:
        """From rest, two steps without coupling leave a third of the sites in each state."""
        p_h = np.outer([1 / 3, 1 / 2], np.ones(self._rates.size))
        self._take_steps(p_h, np.arange(2), np.zeros_like(self._edges), np.ones(1))

    def _take_steps(
        self, p_h: Floats, row_of: NDArray[np.intp], edges: Words, p_delta: Floats
    ) -> Words:
        recovery, spike_end = fixed_point([*self._p_gamma, *p_delta]).view(np.int64)
        tables = fixed_point(p_h), self._rates.size, row_of, edges
        chances = Chances(*tables, recovery, spike_end, p_delta[0] < 1)
        onsets = aligned_zeros(row_of.size, WORDS)
        block = Block(self._state, len(self._links), self._links, self._generator, chances, onsets)
        record = packed(block)
        self._step(record.ctypes.data, 0, row_of.size)
        return onsets


def generator_state(seed: int, block: int) -> Words:
    # A key of two numbers keeps it apart from the streams of `simulate`.
    sequence = np.random.SeedSequence(seed, spawn_key=(block, 1))
    return np.asarray(sequence.generate_state(4 * WORDS, np.uint64), np.uint64).reshape(4, WORDS)


def fixed_point(chances: ArrayLike) -> Words:
    """In units of 2**-64. A certainty fails once in 1e16 draws, as if it had been rounded."""
    scaled = np.minimum(chances, 1 - 2.0**-53)
    scaled *= 2.0**64
    return np.asarray(scaled.astype(np.uint64))
