"""The automaton written plainly, one site at a time. The kernels match it bit for bit."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dendrowave.automaton.codegen.trial_kernel import DIGITS_PER_TURN
from dendrowave.automaton.stepping.trial_block import TRIALS, fixed_point, generator_state
from dendrowave.automaton.tables.draws import BEFORE_START, Word, stream_key, uniforms
from dendrowave.automaton.tables.masks import lane_bits
from dendrowave.datasets.inside import CAUSES
from dendrowave.model.inputs import Input
from dendrowave.model.parameters import ACTIVE, QUIESCENT, REFRACTORY, Floats, Points
from dendrowave.model.sites import site_numbers
from dendrowave.model.trees import Tree


def evolve(
    tree: Tree,
    point: Points,
    seed: int,
    realization: int,
    start: str | Sequence[int] = "rest",
    refractory_steps: int = 1,
) -> Iterator[tuple[list[int], dict[int, str]]]:
    """Yield every site's state after each step at one point, and the cause of each new spike.

    `start` is "rest", "random", or each site's first state.
    """
    _, p_lambda, beta, _, p_delta, p_gamma = (values.item() for values in point)
    p_h = point.p_h(tree.generation, tree.drive)[0].tolist()
    forward, backward = ((tree.coupling * p).tolist() for p in (p_lambda, beta * p_lambda))
    stream = stream_key(seed, realization)
    if not isinstance(start, str):
        state = list(start)
    elif start == "random":
        state = [
            3 * int(uniforms(stream, BEFORE_START, site)[0]) >> 64 for site in range(len(tree))
        ]
    else:
        state = [QUIESCENT] * len(tree)

    refractory_for = [0] * len(tree)

    def happens(draw: Word, probability: float) -> bool:
        return int(draw) < probability * 2**64

    for step in count():
        draws = [uniforms(stream, step, site) for site in range(len(tree))]
        excited = {cause: [False] * len(tree) for cause in CAUSES}
        for site, mother in enumerate(tree.parent):
            own, edge = draws[site]
            excited["stimulus"][site] = happens(own, p_h[site])
            if mother >= 0:
                excited["daughter"][mother] |= state[site] == ACTIVE and happens(
                    edge, forward[site]
                )
                excited["mother"][site] = state[mother] == ACTIVE and happens(edge, backward[site])
        onsets = {}
        for site, (own, _) in enumerate(draws):
            causes = [cause for cause in CAUSES if excited[cause][site]]
            if state[site] == QUIESCENT and causes:
                state[site], onsets[site] = ACTIVE, causes[0]
            elif state[site] == ACTIVE and happens(own, p_delta):
                state[site], refractory_for[site] = REFRACTORY, 0
            elif state[site] == REFRACTORY:
                refractory_for[site] += 1
                if refractory_for[site] >= refractory_steps and happens(own, p_gamma):
                    state[site] = QUIESCENT
        yield state.copy(), onsets


def input_rates(tree: Tree, inputs: Iterable[Input], step: int, inhibits: bool) -> Floats:
    """The summed rate of the exciting or the inhibiting inputs at each site. They sweep nothing."""
    rates = np.zeros(len(tree))
    for given in inputs:
        if given.inhibits != inhibits:
            continue
        fields: dict[str, Any] = vars(given)
        sites = site_numbers(tree, fields["sites"])
        lags = {site: fields["delay"] * int(tree.generation[site]) for site in sites}
        for site in sites:
            elapsed = step - (fields["start"] or 0) - (lags[site] - min(lags.values()))
            if fields["envelope"] is not None:
                level = fields["envelope"][elapsed] if 0 <= elapsed < len(fields["envelope"]) else 0
            else:
                level = 0 <= elapsed < (fields["duration"] or np.inf)
            if level:
                rates[site] += fields["rate"] * level
    return rates


def evolve_trials(
    tree: Tree,
    point: Points,
    envelope: Sequence[float],
    seed: int,
    block: int,
    refractory_steps: int = 1,
    inputs: Collection[Input] = (),
) -> Iterator[NDArray[np.bool_]]:
    """Yield where spikes start in each step, as [site, trial], for a block of trials from rest."""
    _, p_lambda, beta, _, p_delta, p_gamma = (values.item() for values in point)
    a, b, c, d = generator_state(seed, block)

    def random_bits() -> NDArray[np.bool_]:
        nonlocal a, b, c, d
        words, shifted = ((a + d) << 23 | (a + d) >> 41) + a, b << 17
        c, d = c ^ a, d ^ b
        a, b, c, d = a ^ d, b ^ c, c ^ shifted, d << 45 | d >> 19
        return lane_bits(words, TRIALS) == 1

    def happens(is_asked: NDArray[np.bool_], chance: Any) -> NDArray[np.bool_]:
        """A trial draws bits until a 1. The chance's binary digit there is its outcome."""
        digits = fixed_point(chance)
        success, is_open = np.zeros(TRIALS, bool), is_asked & (digits > 0)
        for place in range(64):
            if place % DIGITS_PER_TURN == 0 and not is_open.any():
                break
            is_taken = is_open & random_bits()
            success |= is_taken & (digits >> (63 - place) & 1 == 1)
            is_open &= ~is_taken
        return success

    state = np.full((len(tree) + 1, TRIALS), QUIESCENT)  # the last row is the root's mother
    refractory_for = np.zeros_like(state)
    for step, level in enumerate(envelope):
        background = level * point.stimulus_rate(tree.generation)[0] * tree.drive
        p_h = -np.expm1(-background - input_rates(tree, inputs, step, inhibits=False))
        p_inhibited = -np.expm1(-input_rates(tree, inputs, step, inhibits=True))
        before, is_excited = state.copy(), np.zeros(state.shape, bool)
        refractory_for = np.where(before == REFRACTORY, refractory_for + 1, 0)
        for site in sorted(range(len(tree)), key=lambda site: -tree.generation[site]):
            own, mother, coupling = before[site], tree.parent[site], tree.coupling[site] * p_lambda
            fires = p_h[site] + (1 - p_h[site]) * beta * coupling * (before[mother] == ACTIVE)
            is_asked = (own != REFRACTORY) | (refractory_for[site] >= refractory_steps)
            success = happens(is_asked, np.choose(own, [fires, coupling, p_gamma]))
            is_excited[mother] |= success & (own == ACTIVE)
            ends = happens(own == ACTIVE, [p_delta]) if p_delta < 1 else own == ACTIVE
            starts = (own == QUIESCENT) & (success | is_excited[site])
            starts &= ~happens(starts, [p_inhibited[site]])
            state[site, starts], state[site, ends] = ACTIVE, REFRACTORY
            state[site, success & (own == REFRACTORY)] = QUIESCENT
        yield ((state == ACTIVE) & (before == QUIESCENT))[:-1]
