"""One turn of an edge in the pair approximations: from a spike of one end to one of the other.

The end that fired last is called the younger, and the other the elder. Until the elder fires, its
age grows by one in each step. So a single loop over its ages follows the edge exactly, however
often the younger fires again. A turn begins with the distribution
`start[younger's cause, elder's phase, elder's cause, elder's age - 1]`.

R and Q are probabilities of states in which the elder is refractory or quiescent. H is the chance
that something outside the edge excites the elder. pair_site.py explains phase, cause and age.
"""

from typing import NamedTuple

import numpy as np

from dendrowave.compiler.jit import helper
from dendrowave.model.parameters import ACTIVE, QUIESCENT, REFRACTORY, Floats
from dendrowave.theories.chances import either
from dendrowave.theories.pair_site import Rules, add_step, after_a_spike, recovery, wait_for_partner

MOTHER, DAUGHTER = 0, 1


class _Turn(NamedTuple):
    younger: int
    sent: float  # the chance that the younger, when active, excites the elder
    rules: Rules
    hazard: Floats  # [end, cause, age - 1]
    start: Floats
    aged: Floats  # the younger's distribution at each age, if it has not fired again
    # The totals that the turn accumulates:
    quiescent: Floats  # the time in [end, is the partner active, cause, age - 1]
    time: Floats  # the time spent with the younger [inactive, active]
    stimulated: Floats  # the younger's distribution when the elder is excited from outside
    excited: Floats  # the chance that the younger excites the elder, by the younger's cause


@helper
def take_turn(
    younger: int,
    rules: Rules,
    hazard: Floats,
    start: Floats,
    tie: Floats,
    next_start: Floats,
    quiescent: Floats,
) -> tuple[float, float]:
    """Follow one turn, adding its end to `next_start` and its quiescent time to `quiescent`.

    Returns the expected time with the younger active, and the turn's expected length. Besides
    `start`, the turn can begin with `tie[younger's cause, elder's cause]`: both spikes just ended.
    """
    _, causes, memory = hazard.shape
    sent = rules.backward if younger == MOTHER else rules.forward
    aged = after_a_spike(hazard[younger], rules)
    time, stimulated, excited = np.zeros(2), np.zeros((3, causes, memory)), np.zeros(causes)
    turn = _Turn(younger, sent, rules, hazard, start, aged, quiescent, time, stimulated, excited)
    for cause in range(causes):
        _at_oldest_age(turn, cause, _grow_old(turn, cause, tie))

    # The elder fires, and the younger takes one more step.
    for c in range(causes):
        for by, flow in ((0, stimulated[ACTIVE, c, 0]), (causes - 1, excited[c])):
            next_start[by, ACTIVE, c, 0] += flow * (1 - rules.p_delta)
            next_start[by, REFRACTORY, c, 0] += flow * rules.p_delta
    both_fire = add_step(stimulated, 1.0, hazard[younger], rules, next_start[0])
    next_start[0, ACTIVE, 0, 0] += both_fire
    return time[1], time[0] + time[1]


@helper
def _grow_old(turn: _Turn, cause: int, tie: Floats) -> Floats:
    """Step through the elder's ages up to the oldest that is remembered.

    Returns the chance of getting that far, as [elder's phase, younger's phase, cause, age - 1].
    While neither end is active they are independent, so their joint chance is a product.
    `past[c, phase, then]` keeps the elder's factor of it, given that the younger's last spike had
    the cause c and ended when the elder had the age `then`.
    """
    younger, sent, rules, hazard, start, aged, quiescent, time, stimulated, excited = turn
    _, causes, memory = hazard.shape
    elder, p_delta, oldest = 1 - younger, rules.p_delta, memory - 1
    spike, past = np.zeros((causes, 3)), np.zeros((causes, 3, memory))
    filled = np.ones(causes, np.uint64)  # unsigned, so numba skips its negative-index checks
    lasts, fires = np.empty((causes, memory)), np.empty((causes, memory))
    ended = np.zeros((causes, memory))
    for c in range(causes):
        past[c, REFRACTORY, 0] = tie[c, cause]
        for age in range(memory):
            lasts[c, age] = aged[REFRACTORY, c, age] + aged[QUIESCENT, c, age]
            fires[c, age] = aged[QUIESCENT, c, age] * hazard[younger, c, age]

    for age in range(oldest):
        H, p_gamma = hazard[elder, cause, age], recovery(rules, age)
        again_R = again_Q = idle_Q = 0.0
        for c in range(causes):
            # The younger is inactive.
            for then in range(filled[c]):
                since = np.uint64(age) - np.uint64(then)
                R, Q = past[c, REFRACTORY, then], past[c, QUIESCENT, then]
                idle_Q += Q * lasts[c, since]
                again_R, again_Q = again_R + R * fires[c, since], again_Q + Q * fires[c, since]
                ended[c, since] += Q * H
                past[c, REFRACTORY, then] = R * (1 - p_gamma)
                past[c, QUIESCENT, then] = Q * (1 - H) + R * p_gamma
            # The younger is active. If it and an outside event excite the elder in the same step,
            # each counts as the cause half of the time.
            R = spike[c, REFRACTORY] + start[c, REFRACTORY, cause, age]
            Q = spike[c, QUIESCENT] + start[c, QUIESCENT, cause, age]
            time[1] += R + Q
            quiescent[elder, 1, cause, age] += Q
            stimulated[ACTIVE, c, 0] += Q * H * (1 - sent / 2)
            excited[c] += Q * sent * (1 - H / 2)
            R, Q = R * (1 - p_gamma), Q * (1 - H) * (1 - sent) + R * p_gamma
            spike[c, REFRACTORY], spike[c, QUIESCENT] = R * (1 - p_delta), Q * (1 - p_delta)
            past[c, REFRACTORY, age + 1], past[c, QUIESCENT, age + 1] = R * p_delta, Q * p_delta
            if R + Q > 0:
                filled[c] = age + 2
        spike[0, REFRACTORY] += again_R * (1 - p_gamma)
        spike[0, QUIESCENT] += again_Q * (1 - H) + again_R * p_gamma
        quiescent[elder, 0, cause, age] += idle_Q

    law = np.zeros((3, 3, causes, memory))
    for c in range(causes):
        for phase in (REFRACTORY, QUIESCENT):
            law[phase, ACTIVE, c, 0] = spike[c, phase] + start[c, phase, cause, oldest]
        # `seen` sums the elder's factors over all histories in which the younger reaches `age`.
        seen = 0.0
        for age in range(oldest, -1, -1):
            seen += ended[c, age]
            time[0] += seen * lasts[c, age]
            quiescent[younger, 0, c, age] += seen * aged[QUIESCENT, c, age]
            R, Q = past[c, REFRACTORY, oldest - age], past[c, QUIESCENT, oldest - age]
            seen += R + Q
            for own in (REFRACTORY, QUIESCENT):
                stimulated[own, c, age] += ended[c, age] * aged[own, c, age]
                law[REFRACTORY, own, c, age] = R * aged[own, c, age]
                law[QUIESCENT, own, c, age] = Q * aged[own, c, age]
    return law


@helper
def _at_oldest_age(turn: _Turn, cause: int, law: Floats) -> None:
    """Finish the turn once the elder has the oldest age: it recovers, and is then excited."""
    younger, sent, rules, hazard, _, _, quiescent, time, stimulated, excited = turn
    _, causes, memory = hazard.shape
    elder, p_delta, p_gamma, oldest = 1 - younger, rules.p_delta, rules.p_gamma, memory - 1
    H, R, Q = hazard[elder, cause, oldest], law[REFRACTORY], law[QUIESCENT]
    wait_for_partner(R, hazard[younger], rules, p_gamma, p_gamma)
    again = add_step(R, p_gamma, hazard[younger], rules, Q)
    Q[ACTIVE, 0, 0] += again
    for c in range(causes):
        Q[ACTIVE, c, 0] += R[ACTIVE, c, 0] * p_gamma * (1 - p_delta)
        Q[REFRACTORY, c, 0] += R[ACTIVE, c, 0] * p_gamma * p_delta
    wait_for_partner(Q, hazard[younger], rules, H, either(H, sent))

    idle_R = idle_Q = 0.0
    for c in range(causes):
        time[1] += R[ACTIVE, c, 0] + Q[ACTIVE, c, 0]
        quiescent[elder, 1, cause, oldest] += Q[ACTIVE, c, 0]
        stimulated[ACTIVE, c, 0] += Q[ACTIVE, c, 0] * H * (1 - sent / 2)
        excited[c] += Q[ACTIVE, c, 0] * sent * (1 - H / 2)
        for age in range(memory):
            idle_R += R[REFRACTORY, c, age] + R[QUIESCENT, c, age]
            idle_Q += Q[REFRACTORY, c, age] + Q[QUIESCENT, c, age]
            quiescent[younger, 0, c, age] += R[QUIESCENT, c, age] + Q[QUIESCENT, c, age]
            stimulated[REFRACTORY, c, age] += H * Q[REFRACTORY, c, age]
            stimulated[QUIESCENT, c, age] += H * Q[QUIESCENT, c, age]
    quiescent[elder, 0, cause, oldest] += idle_Q
    time[0] += idle_R + idle_Q
