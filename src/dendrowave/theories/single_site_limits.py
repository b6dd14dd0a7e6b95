"""The 1S approximation in closed form: its threshold, and its behaviour nearby.

epsilon = (p_lambda - threshold) / threshold is the distance from the collapsed map's threshold.
"""

import math

import numpy as np

from dendrowave.model.parameters import Floats


def threshold(G: float, k: int = 2, beta: float = 1.0, p_delta: float = 1.0) -> float:
    """The p_lambda above which the empty state is unstable. It can exceed 1."""
    if math.isinf(G):
        return p_delta / (k + beta)
    # The map, linearised by generation, has the eigenvalues of a symmetric tridiagonal matrix with
    # these entries beside its diagonal.
    couplings = np.sqrt(beta * np.array([k + 1, *[k] * (int(G) - 1)][: int(G)]))
    growth = float(np.linalg.eigvalsh(np.diag(couplings, -1))[-1])
    return p_delta / growth if growth > 0 else math.inf


def amplitude(k: int = 2, beta: float = 1.0, p_delta: float = 1.0, p_gamma: float = 0.5) -> float:
    """C, in the collapsed map's expansion 0 = h + p_delta epsilon F - C F**2."""
    pairs_of_neighbours = k * p_delta**2 / (k + beta) ** 2 * ((k - 1) / 2 + beta)
    return pairs_of_neighbours + p_delta * (p_gamma + p_delta) / p_gamma


def spontaneous_rate(epsilon: Floats, C: float, p_delta: float = 1.0) -> Floats:
    """F at h = 0, just above the threshold."""
    return p_delta * epsilon / C


def linear_response(h: Floats, epsilon: float, p_delta: float = 1.0) -> Floats:
    """F at small h, below the threshold."""
    return h / (p_delta * abs(epsilon))


def critical_response(h: Floats, C: float) -> Floats:
    """F at small h, on the threshold."""
    return np.sqrt(h / C)
