"""Fixed points of the pair approximations: how the edges of a tree inform one another.

An edge takes its partner's state exactly. Each other neighbour of a quiescent end excites it
independently, with a chance conditional on that end's state, read from that neighbour's edge.
"""

import numpy as np

from dendrowave.model.parameters import Floats, Points
from dendrowave.model.trees import Tree
from dendrowave.support.capacity import require_memory
from dendrowave.support.jit import compiled, helper
from dendrowave.theories.chances import any_of, either
from dendrowave.theories.classes import Classes, classes_of
from dendrowave.theories.feedback import ALMOST_CERTAIN
from dendrowave.theories.pair_edge import (
    DAUGHTER,
    MOTHER,
    PARTNER_ACTIVE,
    PROBABILITY,
    Rules,
    fill_messages,
    fill_moves,
    gauss_seidel,
)
from dendrowave.theories.pair_states import SiteStates

# The change per sweep understates the error of a slow mode, so slow points must settle further.
_TOLERANCE, _SLOW_TOLERANCE, _SLOW_ROUNDS = 1e-9, 1e-13, 30
_SWEEPS_PER_ROUND = 12
# Strong coupling on a deep tree makes the iteration swing, so damping grows with the rounds.
_SHARE_BY_ROUND = (1.0,) * 9 + (0.6,) * 40 + (0.3,) * 200 + (0.15,) * 2000
_FAINTEST_STIMULUS = 1e-150  # stands in for 0, so that the empty state is never absorbing
_EXTINCT = 1e-30
_COPIES_OF_UNKNOWNS = 8


def stationary_rates(tree: Tree, points: Points, states: SiteStates) -> Floats:
    classes = classes_of(tree)
    if classes.mother.size == 1:
        p_h = points.p_h(0)[:, 0]
        return (p_h / (points.p_delta + p_h * (1 + points.p_delta / points.p_gamma)))[:, None]
    unknowns = classes.mother.size * states.phase.size * (states.phase.size + 4)
    require_memory(8 * _COPIES_OF_UNKNOWNS * unknowns, f"a pair approximation on {tree!r}")
    backward = points.beta * points.p_lambda
    rules = map(Rules, points.p_lambda, backward, points.p_delta, points.p_gamma)
    each = zip(points.p_h(classes.generation), rules, strict=True)
    return np.array([_fixed_point(classes, states, *point) for point in each])


def _fixed_point(classes: Classes, states: SiteStates, p_h: Floats, rules: Rules) -> Floats:
    """Start active, and relax. Where one slow mode is left, as near a threshold, extrapolate it."""
    size, count = p_h.size, states.phase.size
    unknowns = np.zeros(size * count * (count + 4))
    messages = unknowns[: size * 4 * count].reshape(size, 2, 2, count)
    inflow = unknowns[messages.size :].reshape(size, count, count)
    unknowns[:] = 0.1
    stimulus = np.clip(p_h, _FAINTEST_STIMULUS, ALMOST_CERTAIN)
    history = []
    for rounds, share in enumerate(_SHARE_BY_ROUND):
        tolerance = _TOLERANCE if rounds < _SLOW_ROUNDS else _SLOW_TOLERANCE
        F, has_settled = _relax(
            classes, states, stimulus, rules, share, tolerance, messages, inflow
        )
        if F.max() < _EXTINCT and not p_h.any():
            return np.zeros(size)
        if has_settled or np.isnan(F).any():
            return F
        history.append(unknowns.copy())
        if len(history) == 3:
            _extrapolate(unknowns, history)
            np.minimum(messages, 1, out=messages)
            history.clear()
    return np.full(size, np.nan)


def _extrapolate(unknowns: Floats, history: list[Floats]) -> None:
    """Aitken's step on the logarithms, by at most a factor e, if they drift in one direction."""
    is_relevant = np.minimum.reduce(history) > 1e-100
    before, latest = np.diff(np.log([values[is_relevant] for values in history]), axis=0)
    overlap, size = (before * latest).sum(), (before**2).sum()
    if overlap > 0 and overlap**2 > 0.99 * size * (latest**2).sum():
        rate = min(overlap / size, 1 - 1e-12)
        unknowns[is_relevant] *= np.exp(latest * min(rate / (1 - rate), 1 / np.abs(latest).max()))


@compiled
def _relax(
    classes: Classes,
    states: SiteStates,
    p_h: Floats,
    rules: Rules,
    share: float,
    tolerance: float,
    messages: Floats,
    inflow: Floats,
) -> tuple[Floats, bool]:
    """Sweep towards the root and back in turn. Edge i joins class i to its mother."""
    size, count = p_h.size, states.phase.size
    hazard, activity = np.zeros((size, 2, count)), np.zeros((size, 2))
    law, moves = np.zeros((count, count)), np.zeros((2, 2, count, 3))
    for site in range(size):
        _gather_hazards(classes, states, site, p_h[site], rules, messages, hazard)
    calm_sweeps = 0
    for sweep in range(_SWEEPS_PER_ROUND):
        calm_sweeps += 1
        is_downward = sweep % 2 == 1
        for turn in range(size):
            site = turn if is_downward else size - 1 - turn
            if not is_downward:
                _gather_hazards(classes, states, site, p_h[site], rules, messages, hazard)
            if site:
                fill_moves(states, rules, hazard[site], moves)
                gauss_seidel(states, moves, share, inflow[site], law)
                fill_messages(states, law, messages[site])
                for end in range(2):
                    active = 0.0
                    for spike in range(states.spikes):
                        active += messages[site, end, PROBABILITY, spike]
                    if not abs(active - activity[site, end]) <= tolerance * active:
                        calm_sweeps = 0
                    activity[site, end] = active
            if is_downward:
                _gather_hazards(classes, states, site, p_h[site], rules, messages, hazard)
        if calm_sweeps == 2:
            break
    # A site's edges agree on its activity, but for the approximation of remembered causes.
    total, edges = np.zeros(size), np.zeros(size)
    for edge in range(1, size):
        total[edge] += activity[edge, DAUGHTER]
        edges[edge] += 1
        total[classes.mother[edge]] += classes.copies[edge] * activity[edge, MOTHER]
        edges[classes.mother[edge]] += classes.copies[edge]
    return total / edges, calm_sweeps == 2


@helper
def _gather_hazards(
    classes: Classes,
    states: SiteStates,
    site: int,
    p_h: float,
    rules: Rules,
    messages: Floats,
    hazard: Floats,
) -> None:
    """For each edge at a site, the chance that anything but that edge excites it, by state."""
    first = classes.first_daughter[site]
    degree = classes.first_daughter[site + 1] - first + (site > 0)

    def neighbour(index: int, state: int) -> tuple[int, int, int, float, float, float]:
        """Its edge, our end, its copies, its chance to excite us if it was not the cause of our
        last spike, the chance that it was, and that times the excess hazard if it was."""
        if index == 0 and site > 0:
            edge, end, copies, sent = site, DAUGHTER, 1, rules.backward
        else:
            edge = first + index - (site > 0)
            end, copies, sent = MOTHER, classes.copies[edge], rules.forward
        chance, caused = sent * messages[edge, end, PARTNER_ACTIVE, state], states.caused[state]
        weight = excess = 0.0
        if states.spikes > 1 and messages[edge, end, PROBABILITY, caused] > 0:
            weight = messages[edge, end, PROBABILITY, caused]
            weight /= weight + messages[edge, end, PROBABILITY, state]
            excess = sent * messages[edge, end, PARTNER_ACTIVE, caused] - chance
            excess *= weight / max(1 - chance, 1e-12)
        return edge, end, copies, chance, weight, excess

    # The quiescent states whose last spike the partner did not cause, age by age.
    for state in range(states.spikes * 2, states.phase.size, 2 * states.spikes):
        earlier, later, weights, excesses = p_h, 0.0, 0.0, 0.0
        for index in range(degree):
            edge, end, copies, chance, weight, excess = neighbour(index, state)
            hazard[edge, end, state] = either(earlier, any_of(chance, copies - 1))
            earlier = either(earlier, any_of(chance, copies))
            weights, excesses = weights + copies * weight, excesses + copies * excess
        for index in range(degree - 1, -1, -1):
            edge, end, copies, chance, weight, excess = neighbour(index, state)
            if_partner_caused = either(hazard[edge, end, state], later)
            later = either(later, any_of(chance, copies))
            # Otherwise the cause was one of the others, or the stimulus.
            mean_excess = (excesses - excess) / max(max(weights, 1.0) - weight, 1e-12)
            hazard[edge, end, states.caused[state]] = if_partner_caused
            hazard[edge, end, state] = max(either(if_partner_caused, mean_excess), p_h)
