"""The excitable-wave (EW) approximation: activity remembers its direction.

A spike is of kind A (from the stimulus), B (from a daughter) or C (from the mother):

    Lambda_A = p_h
    Lambda_B = 1 - prod over daughters of [1 - p_lambda (P(1A) + P(1B))]
    Lambda_C = beta p_lambda [P(1A) + P(1C)] of the mother

The kinds are tried in a priority order: each excites the share Lambda of the quiescent sites that
no earlier kind has excited. The root is an exception: all of its spikes travel outwards, whatever
their kind. An edge's p_lambda includes its weight.
"""

import numpy as np

from dendrowave.compiler.jit import compiled
from dendrowave.model.parameters import Floats, Points, busy_ratio
from dendrowave.model.trees import Tree
from dendrowave.theories.chances import any_of, either
from dendrowave.theories.classes import Classes, Indices, classes_of, stimulus_chances

A, B, C = 0, 1, 2

_MAX_SWEEPS = 100_000
_UNDAMPED_SWEEPS = 60
_TOLERANCE = 1e-12


def firing_rate(tree: Tree, points: Points, order: str, refractory_steps: int = 1) -> Floats:
    classes = classes_of(tree)
    priority = np.array(["ABC".index(kind) for kind in order])
    backward = points.beta * points.p_lambda
    busy = busy_ratio(points.p_delta, points.p_gamma, refractory_steps)
    each = zip(stimulus_chances(classes, points), points.p_lambda, backward, busy, strict=True)
    size = classes.mother.size
    # These arrays are allocated here, because doing so in `_relax` doubles its compile time.
    rates, scratch = np.empty((points.size, 3, size)), (np.empty(size), np.empty(size), np.empty(3))
    for P, point in zip(rates, each, strict=True):
        if not _relax(classes, priority, P, scratch, *point, _MAX_SWEEPS):
            P[:] = np.nan
    return rates


@compiled
def _relax(
    classes: Classes,
    priority: Indices,
    P: Floats,
    scratch: tuple[Floats, Floats, Floats],
    p_h: Floats,
    forward: float,
    backward: float,
    busy: float,
    max_sweeps: int,
) -> bool:
    """Iterate from full activity, sweeping from the tips to the root and back.

    Each class in turn is set to its stationary state, given its neighbours. Fills `P` with P(1A),
    P(1B) and P(1C), as [kind, class], and returns whether they converged.
    """
    mother, copies, first_daughter, _, _, coupling = classes
    size = p_h.size
    upward, downward, Lambda = scratch  # upward is P(1A) + P(1B), and downward P(1A) + P(1C)
    for site in range(size):
        upward[site] = downward[site] = 1 / (1 + busy)
    for sweep in range(max_sweeps):
        weight = 1.0 if sweep < _UNDAMPED_SWEEPS else 0.5
        has_settled = True
        for turn in range(1 - size, size):
            site = abs(turn)
            from_daughters = 0.0
            for daughter in range(first_daughter[site], first_daughter[site + 1]):
                from_one = forward * coupling[daughter] * upward[daughter]
                from_daughters = either(from_daughters, any_of(from_one, copies[daughter]))
            Lambda[A], Lambda[B] = p_h[site], from_daughters
            Lambda[C] = backward * coupling[site] * downward[mother[site]] if site else 0.0

            # At a fixed point P(1) = P(0) Lambda and P(2) = P(1) times the refractory time.
            unrecruited = 1 / (1 + busy * either(either(Lambda[A], Lambda[B]), Lambda[C]))
            for kind in priority:
                P[kind, site] = unrecruited * Lambda[kind]
                unrecruited *= 1 - Lambda[kind]
            up = P[A, site] + P[B, site]
            down = P[A, site] + P[C, site] if site else up

            change = abs(up - upward[site]) + abs(down - downward[site])
            has_settled = has_settled and change <= _TOLERANCE * (up + down)
            upward[site] = (1 - weight) * upward[site] + weight * up
            downward[site] = (1 - weight) * downward[site] + weight * down
        if has_settled:
            return True
    return False
