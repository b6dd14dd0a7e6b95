"""Compare the paper's printed equations with what the transition rules give."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from dendrowave.model.parameters import Floats, Sweep
from dendrowave.paper.claims.claim import Claim, Statement
from dendrowave.paper.claims.criteria import EQUALS, IDENTICAL
from dendrowave.paper.claims.evidence import Evidence, Measured
from dendrowave.paper.verdicts import EQUATION
from dendrowave.theories.single_site_limits import amplitude
from dendrowave.theories.two_site import pair_transitions


class Sample(NamedTuple):
    """Random parameters, and a random symmetric distribution P of two neighbours' states."""

    p_h: float
    p_lambda: float
    beta: float
    p_delta: float
    p_gamma: float
    P: Floats


@cache
def _samples() -> list[Sample]:
    generator = np.random.default_rng(0)
    laws = generator.random((20, 3, 3))
    laws += laws.transpose(0, 2, 1)
    return [Sample._make([*generator.uniform(0.1, 0.9, 5), law / law.sum()]) for law in laws]


def leaf_from_rules(sample: Sample) -> float:
    """The chance that a leaf is active in the next step. P is indexed as [mother, leaf]."""
    p_h, p_lambda, beta, p_delta, _, P = sample
    with_active_mother = P[1, 0] * (1 - (1 - p_h) * (1 - beta * p_lambda))
    return float(with_active_mother + p_h * (P[0, 0] + P[2, 0]) + (1 - p_delta) * P[:, 1].sum())


def pair_from_rules(x: int, y: int, sample: Sample) -> float:
    p_h, p_lambda, _, p_delta, p_gamma, P = sample
    point = Sweep.of(
        h=-np.log1p(-p_h), p_lambda=p_lambda, beta=1, a=0, p_delta=p_delta, p_gamma=p_gamma
    )
    transitions = pair_transitions(np.array([P[0, 1] / P[0].sum()]), 2, point.points)
    return float((P * transitions[:, :, x, y, 0]).sum())


def _leaf(sample: Sample, corrected: bool = False) -> float:
    p_h, p_lambda, beta, p_delta, _, P = sample
    quiescent, active, _ = P.sum(axis=0)
    printed = quiescent + (1 - p_h) * beta * p_lambda * P[1, 0] + (1 - p_delta) * active
    return float(printed - (1 - p_h) * quiescent if corrected else printed)


def printed_pair(x: int, y: int, sample: Sample, corrected: bool = False) -> float:
    """P'(x;y) as Appendix B prints it, term by term, or with its misprints `corrected`."""
    p_h, p_lambda, _, p_delta, p_gamma, P = sample
    q_h, q_lambda, q_delta, q_gamma = 1 - p_h, 1 - p_lambda, 1 - p_delta, 1 - p_gamma
    P0 = P[0].sum()
    b = p_lambda * P[0, 1] - P0  # the square bracket that recurs in the printed equations
    P00 = (
        q_h**2 * P[0, 0] * b**4
        + 2 * p_gamma * q_h * P[0, 2] * P0**2 * b**2
        + p_gamma**2 * P[2, 2] * P0**4
    ) / P0 ** (4 if corrected else 2)
    P01 = -(
        P[0, 1] * P0**2 * (-q_delta * q_h * q_lambda * b**2)
        + q_h * P[0, 0] * (q_h * b**4 - P0**2 * b**2)
        + p_gamma * P[0, 2] * (q_h * P0**2 * b**2 - P0**4)
        - q_delta * p_gamma * P[1, 2] * P0**4
    ) / (P0**4)
    P02 = (
        q_gamma * q_h * P[0, 2] * b**2
        + p_delta * q_h * q_lambda * P[0, 1] * b**2
        + p_gamma * q_gamma * P[2, 2] * P0**2
        + p_delta * p_gamma * P[1, 2] * P0**2
    ) / P0**2
    P11 = (
        q_h * P[0, 0] * (q_h * b**4 - 2 * P0**2 * b**2 + P0**4)
        - 2 * P[0, 1] * P0**2 * (q_delta * q_h * q_lambda * b**2 - q_delta * P0**2)
        + q_delta**2 * P[1, 1] * P0**4
    ) / P0**4 + (p_h * P[0, 0] if corrected else 0)
    P12 = -(
        P[0, 2] * (q_gamma * q_h * b**2 - q_gamma * P0**2)
        + p_delta * P[0, 1] * (q_h * q_lambda * b**2 - P0**2)
        - p_delta * q_delta * P[1, 1] * P0**2
        - q_delta * q_gamma * P[1, 2] * P0**2
    ) / (P0**2)
    P22 = p_delta**2 * P[1, 1] + 2 * p_delta * q_gamma * P[1, 2] + q_gamma**2 * P[2, 2]
    return float([[P00, P01, P02], [P01, P11, P12], [P02, P12, P22]][x][y])


def compare(
    printed: Callable[..., float], derived: Callable[[Sample], float], remedy: str, run: Evidence
) -> Measured:
    def gap(**options: bool) -> float:
        return max(abs(printed(sample, **options) - derived(sample)) for sample in _samples())

    return Measured(gap(), remedy and f"{remedy}: then it is off by {gap(corrected=True):.1e}.")


def _printed_amplitude(run: Evidence) -> Measured:
    k, beta, p_delta, p_gamma = 2, 1, 0.5, 0.5
    F = run.survey["F_critical"].sel(p_delta=p_delta).isel(h=0)
    measured = (F["h"] / F**2).item()
    printed = (
        k * p_delta**2 / (k + beta) ** 2 * ((k - 1) / 2 + beta) + (p_gamma + p_delta) / p_gamma
    )
    corrected = amplitude(k, beta, p_delta, p_gamma)
    remedy = f"Multiply its second term by p_delta: then it is {corrected:.4f}."
    note = f"Measured {measured:.4f}, printed {printed:.4f}. {remedy}"
    return Measured(abs(printed / measured - 1), note)


def _as_printed(subject: str, place: str, quote: str, claim: Claim) -> Statement:
    text = f"{subject} is right as printed."
    return Statement(claim.name, place, quote, text, [claim], EQUATION)


def _pair_equation(x: int, y: int, remedy: str = "") -> Statement:
    measure = partial(compare, partial(printed_pair, x, y), partial(pair_from_rules, x, y), remedy)
    return _as_printed(
        f"The 2S equation for P({x};{y})",
        "Appendix B",
        "the complete set of equations under the 2S approximation",
        Claim(f"printed_P{x}{y}", _GAP, IDENTICAL, measure),
    )


_GAP = "largest difference from the transition rules, at 20 random states"
STATEMENTS = [
    _as_printed(
        "The master equation of the last generation",
        "Sec. III A",
        "Equations for the central ... and border",
        Claim(
            "printed_leaf_equation",
            _GAP,
            IDENTICAL,
            partial(compare, _leaf, leaf_from_rules, "Add -(1 - p_h) P(;0;), as Appendix A has it"),
        ),
    ),
    _as_printed(
        "The amplitude C",
        "Sec. III B",
        "yields the following behavior near criticality",
        Claim("printed_C", "relative deviation at p_delta = 0.5", EQUALS, _printed_amplitude),
    ),
    _pair_equation(0, 0, "Divide by P(0)^4, not P(0)^2"),
    _pair_equation(0, 1),
    _pair_equation(0, 2),
    _pair_equation(1, 1, "Add p_h P(0;0)"),
    _pair_equation(1, 2),
    _pair_equation(2, 2),
]
