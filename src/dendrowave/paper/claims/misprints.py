"""Equations as printed, each evaluated beside what the transition rules give."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from dendrowave.model.parameters import Floats, Sweep
from dendrowave.paper.claims.claim import EQUALS, IDENTICAL, Claim, Measured
from dendrowave.paper.claims.transitions import survey
from dendrowave.paper.results import Results
from dendrowave.theories.single_site_limits import amplitude
from dendrowave.theories.two_site import pair_transitions


class Sample(NamedTuple):
    """Arbitrary parameters and a symmetric pair law, with nothing special about them."""

    p_h: float
    p_lambda: float
    beta: float
    p_delta: float
    p_gamma: float
    P: Floats


def _samples() -> list[Sample]:
    generator = np.random.default_rng(0)
    laws = generator.random((20, 3, 3))
    laws += laws.transpose(0, 2, 1)
    return [Sample._make([*generator.uniform(0.1, 0.9, 5), law / law.sum()]) for law in laws]


def leaf_from_rules(sample: Sample) -> float:
    """P'(1) of a leaf, where P[mother, leaf]."""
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


def leaf_equation(sample: Sample, corrected: bool) -> float:
    p_h, p_lambda, beta, p_delta, _, P = sample
    quiescent, active, _ = P.sum(axis=0)
    printed = quiescent + (1 - p_h) * beta * p_lambda * P[1, 0] + (1 - p_delta) * active
    return float(printed - (1 - p_h) * quiescent if corrected else printed)


def both_quiescent_equation(sample: Sample, corrected: bool) -> float:
    p_h, p_lambda, _, _, p_gamma, P = sample
    P0 = P[0].sum()
    bracket = p_lambda * P[0, 1] - P0
    brace = (
        (1 - p_h) ** 2 * P[0, 0] * bracket**4
        + 2 * p_gamma * (1 - p_h) * P[0, 2] * P0**2 * bracket**2
        + p_gamma**2 * P[2, 2] * P0**4
    )
    return float(brace / P0 ** (4 if corrected else 2))


def both_active_equation(sample: Sample, corrected: bool) -> float:
    p_h, p_lambda, _, p_delta, _, P = sample
    P0 = P[0].sum()
    bracket = p_lambda * P[0, 1] - P0
    first = (1 - p_h) * bracket**4 - 2 * P0**2 * bracket**2 + P0**4
    second = (1 - p_delta) * ((1 - p_h) * (1 - p_lambda) * bracket**2 - P0**2)
    printed = ((1 - p_h) * P[0, 0] * first - 2 * P[0, 1] * P0**2 * second) / P0**4 + (
        1 - p_delta
    ) ** 2 * P[1, 1]
    return float(printed + p_h * P[0, 0] if corrected else printed)


def compare(
    equation: Callable[[Sample, bool], float], derived: Callable[[Sample], float], results: Results
) -> Measured:
    printed, corrected = (
        max(abs(equation(sample, is_corrected) - derived(sample)) for sample in _samples())
        for is_corrected in (False, True)
    )
    return Measured(printed, note=f"The corrected form is off by {corrected:.1e}.")


def _printed_amplitude(results: Results) -> Measured:
    k, beta, p_delta, p_gamma = 2, 1, 0.5, 0.5
    F = survey(results)["F_critical"].sel(p_delta=p_delta).isel(h=0)
    measured = (F["h"] / F**2).item()
    printed = (
        k * p_delta**2 / (k + beta) ** 2 * ((k - 1) / 2 + beta) + (p_gamma + p_delta) / p_gamma
    )
    corrected = amplitude(k, beta, p_delta, p_gamma)
    note = f"Measured {measured:.4f}, printed {printed:.4f}, corrected {corrected:.4f}."
    return Measured(abs(printed / measured - 1), note=note)


_GAP = "largest difference from the transition rules, at 20 random states"
CLAIMS = [
    Claim(
        "printed_leaf_equation",
        "Sec. III A",
        "The master equation of the last generation is right as printed.",
        _GAP,
        "",
        IDENTICAL,
        partial(compare, leaf_equation, leaf_from_rules),
    ),
    Claim(
        "printed_P00",
        "Appendix B",
        "The 2S equation for P(0;0) is right as printed.",
        _GAP,
        "",
        IDENTICAL,
        partial(compare, both_quiescent_equation, partial(pair_from_rules, 0, 0)),
    ),
    Claim(
        "printed_P11",
        "Appendix B",
        "The 2S equation for P(1;1) is right as printed.",
        _GAP,
        "",
        IDENTICAL,
        partial(compare, both_active_equation, partial(pair_from_rules, 1, 1)),
    ),
    Claim(
        "printed_C",
        "Sec. III B",
        "The amplitude C is right as printed, also for p_delta < 1.",
        "relative deviation at p_delta = 0.5",
        "",
        EQUALS,
        _printed_amplitude,
    ),
]
