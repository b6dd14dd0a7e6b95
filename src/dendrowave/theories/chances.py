"""Chances of independent events, for compiled solvers."""

from dendrowave.compiler.jit import helper


@helper
def either(p: float, q: float) -> float:
    """1 - (1 - p)(1 - q), in a form that keeps the digits of small probabilities."""
    return p + q * (1 - p)


@helper
def any_of(p: float, copies: int) -> float:
    """1 - (1 - p)**copies, likewise."""
    total = 0.0
    while copies:
        if copies & 1:
            total = either(total, p)
        p, copies = either(p, p), copies >> 1
    return total
