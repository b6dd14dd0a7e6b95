"""One edge of a pair approximation: a Markov chain on the states of (mother, daughter).

Time is cut into turns. The mother's turn runs from a spike of hers until the daughter fires, and
the daughter's turn from then until the mother fires. The only unknown is `start`, the distribution
of the pair's state as the mother's turn begins. If the daughter is active in it, both have just
fired. A phase is one of the three states: quiescent, active or refractory.
"""

import numpy as np

from dendrowave.compiler.jit import helper
from dendrowave.model.parameters import ACTIVE, QUIESCENT, REFRACTORY, Floats
from dendrowave.theories.chances import either
from dendrowave.theories.pair_site import Rules
from dendrowave.theories.pair_turn import DAUGHTER, MOTHER, take_turn


@helper
def advance_edge(
    rules: Rules, hazard: Floats, start: Floats, quiescent: Floats, activity: Floats
) -> None:
    """Follow one turn of each end, which moves `start` closer to its stationary value.

    Fills in quiescent[end, is the partner active, cause, age - 1] and activity[end].
    """
    _, causes, memory = hazard.shape
    p_delta = rules.p_delta
    starts = np.zeros((3, causes, 3, causes, memory))  # of three turns: mother, daughter, mother
    ties = np.zeros((2, causes, causes))
    _scale(quiescent, 0.0)
    both = 0.0
    for x in range(causes):
        for y in range(causes):
            for age in range(memory):
                starts[MOTHER, x, QUIESCENT, y, age] = start[x, QUIESCENT, y, age]
                starts[MOTHER, x, REFRACTORY, y, age] = start[x, REFRACTORY, y, age]
            # While both are active it is nobody's turn. The turn goes to the one whose spike lasts
            # longer, or to the mother if both spikes end in the same step.
            P = start[x, ACTIVE, y, 0] / either(p_delta, p_delta)
            starts[MOTHER, x, REFRACTORY, y, 0] += P * p_delta * (1 - p_delta)
            starts[DAUGHTER, y, REFRACTORY, x, 0] += P * p_delta * (1 - p_delta)
            ties[MOTHER, x, y] = P * p_delta**2
            both += P
    total = both
    for end in range(2):
        active, time = take_turn(
            end, rules, hazard, starts[end], ties[end], starts[end + 1], quiescent
        )
        activity[end] = both + active
        total += time
    for x in range(causes):
        for y in range(causes):
            for age in range(memory):
                # Replace the old estimate of the mother's spikes with the one just computed. A
                # change then crosses the whole tree in one sweep, and not one edge a sweep.
                others = quiescent[DAUGHTER, 1, y, age] - start[x, QUIESCENT, y, age]
                quiescent[DAUGHTER, 1, y, age] = max(others, 0) + starts[2, x, QUIESCENT, y, age]
    _scale(quiescent, 1 / total)
    _scale(activity, 1 / total)
    flow = 0.0
    for x in range(causes):
        for y in range(causes):
            starts[2, x, ACTIVE, y, 0] += starts[DAUGHTER, y, ACTIVE, x, 0]
            for phase in range(3):
                for age in range(memory):
                    start[x, phase, y, age] = starts[2, x, phase, y, age]
                    flow += start[x, phase, y, age]
    _scale(start, 1 / flow)


@helper
def balance_phases(
    rules: Rules, hazard: Floats, start: Floats, quiescent: Floats, activity: Floats
) -> None:
    """Rescale `start` so that the daughter's phases have their stationary shares.

    When both ends fire as fast as they can, the delay between their spikes hardly ever changes, so
    plain iteration takes very many turns. This solves the small Markov chain between the phases
    directly. Each age at which the daughter cannot yet recover counts as a phase of its own.
    """
    causes, _, _, memory = start.shape
    count = 3 + rules.wait
    T, factor = np.zeros((count, count)), np.zeros(count)

    def phase_of(state: int, age: int) -> int:
        return 3 + age if state == REFRACTORY and age < rules.wait else state

    for phase in range(count):
        part = np.zeros_like(start)
        for x, state, y, age in np.ndindex(causes, 3, causes, memory):
            if phase_of(state, age) == phase:
                part[x, state, y, age] = start[x, state, y, age]
        mass = part.sum()
        _scale(part, 1 / mass)
        advance_edge(rules, hazard, part, quiescent, activity)
        for x, state, y, age in np.ndindex(causes, 3, causes, memory):
            T[phase, phase_of(state, age)] += part[x, state, y, age]
        factor[phase] = 1 / mass
    _weigh_by_stationary_law(factor, T)
    if 0 < factor.sum() < np.inf:
        for x, state, y, age in np.ndindex(causes, 3, causes, memory):
            start[x, state, y, age] *= factor[phase_of(state, age)]
        _scale(start, 1 / start.sum())


@helper
def _weigh_by_stationary_law(values: Floats, T: Floats) -> None:
    """Multiply `values` by the unnormalised stationary distribution of the transition matrix T.

    T is overwritten. Nothing is subtracted, so small chances stay accurate.
    """
    for last in range(values.size - 1, 2, -1):  # Grassmann-Taksar-Heyman state reduction
        leaves = T[last, :last].sum()
        for i in range(last):
            T[i, last] /= leaves
            for j in range(last):
                T[i, j] += T[i, last] * T[last, j]
    law = np.zeros(values.size)
    for i in range(3):  # closed form for the three states that remain
        j, k = (i + 1) % 3, (i + 2) % 3
        law[i] = T[j, i] * T[k, i] + T[j, k] * T[k, i] + T[k, j] * T[j, i]
    for state in range(3, values.size):
        for i in range(state):
            law[state] += law[i] * T[i, state]
    for state in range(values.size):
        values[state] *= law[state]


@helper
def _scale(values: Floats, factor: float) -> None:
    flat = values.reshape(-1)
    for index in range(flat.size):
        flat[index] *= factor
