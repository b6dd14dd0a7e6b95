"""The single-site (1S) approximation: neighbours are independent.

    P'(1) = P(0) Lambda + (1 - p_delta) P(1)
    Lambda = 1 - (1 - p_h) [1 - beta p_lambda P_mother(1)] prod [1 - p_lambda P_daughter(1)]

An edge's p_lambda includes its weight. At a fixed point P(2) = P(1) p_delta T, where T is the mean
refractory time, so P(1) = Lambda / (p_delta + busy Lambda), with busy = 1 + p_delta T.
"""

import math

import numpy as np

from dendrowave.compiler.jit import compiled, helper
from dendrowave.model.parameters import Floats, Points, busy_ratio
from dendrowave.model.trees import CayleyTree, Tree
from dendrowave.theories.chances import any_of, either
from dendrowave.theories.classes import Classes, classes_of, coupled_parts, stimulus_chances
from dendrowave.theories.feedback import excitation, self_consistent

_MAX_NEWTON_STEPS = 2000
_ROUNDING = 4e-15
_UNREACHED = 1e-305  # lower rates are set to 0, which Newton's method approaches but never reaches


def firing_rate(tree: Tree, points: Points, refractory_steps: int = 1) -> Floats:
    busy = busy_ratio(points.p_delta, points.p_gamma, refractory_steps)
    if isinstance(tree, CayleyTree) and math.isinf(tree.G):
        return _collapsed(tree.k, points, busy)[:, None]
    classes = classes_of(tree)
    backward = points.beta * points.p_lambda
    rates = np.empty((points.size, classes.mother.size))
    for own, part in coupled_parts(classes):
        p_h = stimulus_chances(part, points)
        each = zip(p_h, points.p_lambda, backward, points.p_delta, busy, strict=True)
        rates[:, own] = [_newton(part, *point, _MAX_NEWTON_STEPS) for point in each]
    return np.where(rates < _UNREACHED, 0, rates)


def _collapsed(k: int, points: Points, busy: Floats) -> Floats:
    p_h, p_lambda = points.p_h(0)[:, 0], points.p_lambda

    def response(active: Floats) -> Floats:
        Lambda = excitation(p_h, (points.beta * p_lambda * active, 1), (p_lambda * active, k))
        return Lambda / (points.p_delta + busy * Lambda)

    return self_consistent(response, points.size)


@compiled
def _newton(
    classes: Classes,
    p_h: Floats,
    forward: float,
    backward: float,
    p_delta: float,
    busy: float,
    max_steps: int,
) -> Floats:
    """Find each class's P(1) by Newton's method, or return NaN if that does not converge.

    It starts from the highest possible rate. The map is concave, so the iterates then fall steadily
    to the largest fixed point.
    """
    active = np.zeros(p_h.size)
    if not p_h.any() and _newton_step(classes, active, p_h, forward, backward, p_delta, busy)[1]:
        return np.zeros(p_h.size)
    active[:] = 1 / (p_delta + busy)
    for _ in range(max_steps):
        residual, _ = _newton_step(classes, active, p_h, forward, backward, p_delta, busy)
        if residual <= _ROUNDING:
            return active
    return np.full(p_h.size, np.nan)


@helper
def _newton_step(
    classes: Classes,
    active: Floats,
    p_h: Floats,
    forward: float,
    backward: float,
    p_delta: float,
    busy: float,
) -> tuple[float, bool]:
    """Update `active` in place by one step of Newton's method.

    Returns the relative residual before the step, and whether the map was stable there. The
    Jacobian links only neighbours, so it is solved by elimination from the leaves to the root: each
    class's correction is written as shift + slope * its mother's correction.
    """
    mother, copies, first_daughter, _, _, coupling = classes
    shift, slope = np.empty(active.size), np.empty(active.size)
    residual, is_stable = 0.0, True
    for site in range(active.size - 1, -1, -1):
        daughters = range(first_daughter[site], first_daughter[site + 1])
        down = backward * coupling[site]
        from_mother = down * active[mother[site]] if site else 0.0
        Lambda = either(p_h[site], from_mother)
        for daughter in daughters:
            up = forward * coupling[daughter]
            Lambda = either(Lambda, any_of(up * active[daughter], copies[daughter]))
        image = Lambda / (p_delta + busy * Lambda)
        gain = (1 - Lambda) * p_delta / (p_delta + busy * Lambda) ** 2
        gap, pivot = image - active[site], 1.0
        residual = max(residual, abs(gap) / (len(daughters) + 1) / max(image, 1e-300))
        for daughter in daughters:
            up = forward * coupling[daughter]
            pull = gain * copies[daughter] * up / (1 - up * active[daughter])
            gap += pull * shift[daughter]
            pivot -= pull * slope[daughter]
        is_stable = is_stable and pivot > 0
        shift[site], slope[site] = gap / pivot, gain * down / (1 - from_mother) / pivot
    if residual > _ROUNDING:
        for site in range(active.size):
            if site:
                shift[site] += slope[site] * shift[mother[site]]
            # The cap keeps rounding errors from carrying a value below zero.
            active[site] = max(active[site] + shift[site], 1e-6 * active[site])
    return residual, is_stable
