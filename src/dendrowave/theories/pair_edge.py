"""One edge of a pair approximation: a Markov chain on the states of (mother, daughter)."""

from typing import NamedTuple

import numpy as np

from dendrowave.model.parameters import ACTIVE, QUIESCENT, Floats
from dendrowave.support.jit import helper
from dendrowave.theories.chances import either
from dendrowave.theories.pair_states import ENDS, GOES_ON, IS_EXCITED, SiteStates

MOTHER, DAUGHTER = 0, 1
# What an edge tells each end, by that end's state.
PARTNER_ACTIVE, PROBABILITY = 0, 1


class Rules(NamedTuple):
    forward: float
    backward: float
    p_delta: float
    p_gamma: float


@helper
def fill_moves(states: SiteStates, rules: Rules, hazard: Floats, moves: Floats) -> None:
    """Fill in moves[end, is the partner active, state, move], given the hazards from outside."""
    for end in range(2):
        for partner in range(2):
            sent = partner * (rules.forward if end == MOTHER else rules.backward)
            for state in range(states.phase.size):
                if states.phase[state] == QUIESCENT:
                    outside = hazard[end, state]
                    # When both excite the site at once, each is the cause half of the time.
                    ends, is_excited = outside * (1 - sent / 2), sent * (1 - outside / 2)
                    goes_on = (1 - outside) * (1 - sent)
                else:
                    ends = rules.p_delta if states.phase[state] == ACTIVE else rules.p_gamma
                    goes_on, is_excited = 1 - ends, 0.0
                moves[end, partner, state, GOES_ON] = goes_on
                moves[end, partner, state, ENDS] = ends
                moves[end, partner, state, IS_EXCITED] = is_excited


@helper
def gauss_seidel(
    states: SiteStates, moves: Floats, share: float, inflow: Floats, law: Floats
) -> None:
    """Pass once over the pairs of states: each turns its inflow into probability, and sends it on.

    Between spikes both ends only age, so one pass follows the edge from one spike to the next.
    A `share` below 1 holds back some of the spikes' inflow, which damps cycles.
    """
    successor, size = states.successor, np.uint64(states.phase.size)
    for x in range(np.uint64(states.spikes), size):
        x_goes_on, x_ends = moves[MOTHER, 0, x, GOES_ON], moves[MOTHER, 0, x, ENDS]
        if_goes_on, if_ends = successor[x, GOES_ON], successor[x, ENDS]
        for y in range(np.uint64(states.spikes), size):
            P, y_ends = inflow[x, y], moves[DAUGHTER, 0, y, ENDS]
            if if_goes_on == x and successor[y, GOES_ON] == y:
                P /= either(x_ends, y_ends)
            law[x, y] = P
            if P > 0:
                for move in (GOES_ON, ENDS):
                    y_next, flow = successor[y, move], P * moves[DAUGHTER, 0, y, move]
                    inflow[if_goes_on, y_next] += flow * x_goes_on
                    inflow[if_ends, y_next] += flow * x_ends
                inflow[x, y] = 0

    for turn in range(len(states.with_spike)):
        x, y = states.with_spike[turn, MOTHER], states.with_spike[turn, DAUGHTER]
        x_sees, y_sees = int(states.phase[y] == ACTIVE), int(states.phase[x] == ACTIVE)
        P, held_back = share * inflow[x, y], (1 - share) * inflow[x, y]
        if successor[x, GOES_ON] == x and successor[y, GOES_ON] == y:
            P /= 1 - moves[MOTHER, x_sees, x, GOES_ON] * moves[DAUGHTER, y_sees, y, GOES_ON]
        law[x, y] = P
        for x_move in range(3):
            flow = P * moves[MOTHER, x_sees, x, x_move]
            for y_move in range(3 if flow > 0 else 0):
                chance = moves[DAUGHTER, y_sees, y, y_move]
                inflow[successor[x, x_move], successor[y, y_move]] += flow * chance
        inflow[x, y] = held_back


@helper
def fill_messages(states: SiteStates, law: Floats, messages: Floats) -> None:
    """Fill in messages[end, PARTNER_ACTIVE or PROBABILITY, state] from an unnormalised law."""
    size = np.uint64(states.phase.size)
    for y in range(size):
        messages[DAUGHTER, PROBABILITY, y] = 0
    total = 0.0
    for x in range(size):
        row = 0.0
        for y in range(size):
            row += law[x, y]
            messages[DAUGHTER, PROBABILITY, y] += law[x, y]
        messages[MOTHER, PROBABILITY, x] = row
        total += row
    for end in range(2):
        for state in range(size):
            with_spike, marginal = 0.0, messages[end, PROBABILITY, state]
            for spike in range(states.spikes):
                with_spike += law[state, spike] if end == MOTHER else law[spike, state]
            messages[end, PARTNER_ACTIVE, state] = with_spike / marginal if marginal > 0 else 0.0
            messages[end, PROBABILITY, state] = marginal / total
