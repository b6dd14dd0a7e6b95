"""The exact response to a weak sinusoid, where spikes last one step.

Weak stimuli are so rare that their waves never meet. A wave from generation g reaches the root g
steps late, so the response is a weighted mean of delayed copies of the stimulus.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import xlogy

from dendrowave.model.parameters import Floats, Points
from dendrowave.model.trees import CayleyTree, Tree


def weak_response(tree: Tree, points: Points, periods: Floats) -> NDArray[np.complex128]:
    """Return gain * exp(2 pi i lag / period), as [point, period].

    It is NaN where spikes last longer than a step, or where no stimulus can reach the root.
    """
    response = np.full((points.size, periods.size), np.nan, complex)
    has_formula = points.p_delta == 1
    if isinstance(tree, CayleyTree) and math.isinf(tree.G):
        growth = tree.k * points.p_lambda * np.exp(points.a)
        has_formula &= growth < 1
        ratio = growth[has_formula, None]
        delayed = _geometric_sum(tree.k, ratio * np.exp(2j * np.pi / periods))
        response[has_formula] = delayed / _geometric_sum(tree.k, ratio)
        return response

    generation, log_weights = _log_weights(tree)
    delays = np.exp(2j * np.pi * generation[:, None] / periods)
    for point in np.flatnonzero(has_formula):
        logs = log_weights + xlogy(generation, points.p_lambda[point])
        logs += points.a[point] * generation
        if np.isfinite(logs).any():
            weights = np.exp(logs - logs.max())
            response[point] = weights @ delays / weights.sum()
    return response


def _geometric_sum(k: int, ratio: NDArray[Any]) -> NDArray[Any]:
    """The sum over the generations of an infinite Cayley tree, whose root has k + 1 daughters."""
    return 1 + (k + 1) / k * ratio / (1 - ratio)


def _log_weights(tree: Tree) -> tuple[Floats, Floats]:
    """The generations, and the log of each one's weight at p_lambda = 1 and a = 0.

    A site's weight is its drive times the couplings on its path to the root. Logarithms keep deep
    trees from overflowing.
    """
    generation = np.arange(tree.G + 1, dtype=float)
    if isinstance(tree, CayleyTree):
        log_sizes = math.log(tree.k + 1) + (generation - 1) * math.log(tree.k)
        return generation, np.where(generation > 0, log_sizes, 0)
    if not tree.is_weighted:
        return generation, np.log(np.bincount(tree.generation))
    is_root = tree.parent < 0
    with np.errstate(divide="ignore"):
        log_drive, log_path = np.log(tree.drive), np.log(np.where(is_root, 1, tree.coupling))
    # Each round doubles the length of the path that has been summed.
    ancestor = np.where(is_root, tree.parent.argmin(), tree.parent)
    for _ in range(int(tree.G).bit_length()):
        log_path, ancestor = log_path + log_path[ancestor], ancestor[ancestor]
    log_weights = np.full(generation.size, -np.inf)
    np.logaddexp.at(log_weights, tree.generation, log_drive + log_path)
    return generation, log_weights
