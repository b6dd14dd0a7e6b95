"""The two-site (2S) approximation of the infinite tree.

The states of two neighbouring sites are followed jointly. Each of the k other neighbours of a
quiescent site is taken to be active with probability q = P(0;1) / P(0). For a given q the pair is
a Markov chain on nine states. The solution is the q that its stationary distribution reproduces.
"""

import numpy as np

from dendrowave.model.parameters import ACTIVE, QUIESCENT, REFRACTORY, Floats, Points
from dendrowave.model.trees import Tree, describe
from dendrowave.theories.feedback import ALMOST_CERTAIN, excitation, self_consistent


def firing_rate(tree: Tree, points: Points) -> Floats:
    k = describe(tree)["k"]

    def response(q: Floats) -> Floats:
        P = _stationary(pair_transitions(q, k, points))
        return np.asarray(P[QUIESCENT, ACTIVE] / P[QUIESCENT].sum(axis=0))

    q = self_consistent(response, points.size)
    with np.errstate(invalid="ignore"):
        return np.asarray(_stationary(pair_transitions(q, k, points))[ACTIVE].sum(axis=0))[:, None]


def pair_transitions(q: Floats, k: int, points: Points) -> Floats:
    """The chance that the pair (x, y) becomes (x', y'), as [x, y, x', y', point]."""
    p_h, p_lambda = points.p_h(0)[:, 0], points.p_lambda
    site = np.zeros((3, 3, 3, points.size))  # [own state, partner's state, own next state]
    for partner in (QUIESCENT, ACTIVE, REFRACTORY):
        Lambda = excitation(p_h, (p_lambda * q, k), (p_lambda * (partner == ACTIVE), 1))
        leaving = (np.minimum(Lambda, ALMOST_CERTAIN), points.p_delta, points.p_gamma)
        for state, chance in enumerate(leaving):
            site[state, partner, state] = 1 - chance
            site[state, partner, (state + 1) % 3] = chance
    return np.asarray(np.einsum("xyap,yxbp->xyabp", site, site))


def _stationary(transitions: Floats) -> Floats:
    """The stationary distribution as [x, y, point], by Grassmann-Taksar-Heyman state reduction.

    It never subtracts, so the smallest probabilities keep all their digits.
    """
    T = transitions.reshape(9, 9, -1).copy()
    for last in range(8, 0, -1):
        T[:last, last] /= T[last, :last].sum(axis=0)
        T[:last, :last] += T[:last, last, None] * T[last, None, :last]
    law = np.ones((9, T.shape[-1]))
    for state in range(1, 9):
        law[state] = (law[:state] * T[:state, state]).sum(axis=0)
    return np.asarray(law / law.sum(axis=0)).reshape(3, 3, -1)
