"""The fixed point of the infinite tree, where one number q describes every neighbour."""

from collections.abc import Callable

import numpy as np

from dendrowave.model.parameters import Floats

# Used in place of a chance of 1. If excitation and recovery were both certain, two neighbours would
# repeat a fixed cycle, and their Markov chain would have no unique stationary state.
ALMOST_CERTAIN = 1 - 1e-13

_SMALLEST, _LARGEST = 1e-305, 1 - 1e-12
_HALVINGS = 60  # enough to bisect log q to the precision of a float
_ROUNDING = 1e-15


def self_consistent(response: Callable[[Floats], Floats], size: int) -> Floats:
    """Solve q = response(q) for the largest q, where response(q) / q falls as q grows.

    Bisection does not slow down at a threshold as iteration does, and in log q it resolves any
    small stimulus. Where even the smallest q does not grow, the answer is 0.
    """
    low, high = np.full(size, _SMALLEST), np.full(size, _LARGEST)
    for _ in range(_HALVINGS):
        q = np.sqrt(low) * np.sqrt(high)
        growth = response(q) / q
        grows = growth > 1 + _ROUNDING
        low, high = np.where(grows, q, low), np.where(grows, high, q)
        low[np.isnan(growth)] = np.nan
    return np.where(low == _SMALLEST, 0, low)


def excitation(p_h: Floats, *neighbours: tuple[Floats, int]) -> Floats:
    """The chance that a quiescent site fires, computed accurately even when it is small.

    Each of `neighbours` is (p, count): that many neighbours each excite the site with the chance p.
    """
    with np.errstate(divide="ignore"):
        return -np.expm1(np.log1p(-p_h) + sum(count * np.log1p(-p) for p, count in neighbours))
