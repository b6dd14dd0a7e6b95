"""Chances of independent events, for compiled solvers."""

from dendrowave.compiler.jit import helper


@helper
def either(p: float, q: float) -> float:
    """The chance of at least one of two events: 1 - (1 - p)(1 - q), accurate for small p and q."""
    return p + q * (1 - p)


@helper
def any_of(p: float, copies: int) -> float:
    """The chance of at least one of several events: 1 - (1 - p)**copies, accurate for small p."""
    total = 0.0
    while copies:
        if copies & 1:
            total = either(total, p)
        p, copies = either(p, p), copies >> 1
    return total
