"""Statements on how well the cluster approximations, 1S and 2S, match simulations."""

import math
from functools import partial
from typing import Any

from dendrowave.paper.claims.claim import Claim, Statement
from dendrowave.paper.claims.criteria import CLOSE_RANGE, CLOSE_RATE, FAIR_RATE, SAME_RANGE
from dendrowave.paper.claims.evidence import (
    COUPLINGS,
    FINE_COUPLINGS,
    Evidence,
    Measured,
    along_the_curve,
    curve_error,
    largest,
    only,
)

# The experiment and G at which the paper shows each theory. Both are compared with simulations at
# G = 10.
_SHOWN = {"1s": ("sizes", 10), "2s": ("infinite", math.inf)}


def _layers_barely_matter(run: Evidence) -> Measured:
    layered = run.F("sizes", "1s", G=10, p_lambda=COUPLINGS)
    return largest(abs(layered - run.F("infinite", "1s", G=math.inf, p_lambda=COUPLINGS)))


def _error_in_F(method: str, couplings: list[float], run: Evidence) -> Measured:
    experiment, G = _SHOWN[method]
    simulated = run.F("sizes", "simulation", G=10, p_lambda=couplings)
    return largest(abs(run.F(experiment, method, G=G, p_lambda=couplings) - simulated))


def _only_below(method: str, threshold: float) -> list[Claim]:
    below = [p_lambda for p_lambda in COUPLINGS if p_lambda < threshold]
    return [
        Claim(
            f"{method}_{name}_coupling",
            f"largest error in F {side} the threshold",
            criterion,
            partial(_error_in_F, method, couplings),
        )
        for name, side, criterion, couplings in (
            ("weak", "below", FAIR_RATE, below),
            ("strong", "above", FAIR_RATE.denied(), COUPLINGS[len(below) :]),
        )
    ]


def _without_backpropagation(run: Evidence) -> Measured:
    """At beta = 0 the maps of 1S and EW are the same, so EW's curves stand in for 1S."""
    where = {"G": 10, "beta": 0, "p_lambda": COUPLINGS}
    return largest(abs(run.F("beta", "ew", **where) - run.F("beta", "simulation", **where)))


def _gap_in_delta(method: str, run: Evidence) -> Any:
    experiment, G = _SHOWN[method]
    simulated = run.delta("sizes", "simulation", G=10, p_lambda=FINE_COUPLINGS)
    return run.delta(experiment, method, G=G, p_lambda=FINE_COUPLINGS) - simulated


def _error_in_delta(method: str, run: Evidence) -> Measured:
    return curve_error(_gap_in_delta(method, run))


def _worse_at_high_coupling(method: str, run: Evidence) -> Measured:
    gap = _gap_in_delta(method, run)
    is_high = gap["p_lambda"] >= 0.8
    high, low = (along_the_curve(gap.sel(p_lambda=part)) for part in (is_high, ~is_high))
    return only(high - low)


STATEMENTS = [
    Statement(
        "1s_only_below",
        "Fig. 3b",
        "comparable to simulations only below ... rather poorly above",
        "1S is comparable to simulations below its threshold, and poor above it.",
        _only_below("1s", 1 / 3),
    ),
    Statement(
        "1s_layers_coincide",
        "Fig. 3b",
        "they nearly coincide",
        "The 1S curves for G = 10 and the infinite tree nearly coincide.",
        [Claim("1s_layers_coincide", "largest difference in F", CLOSE_RATE, _layers_barely_matter)],
    ),
    Statement(
        "1s_without_backpropagation",
        "Fig. 3c",
        "suggests that the 1S solution can perform well",
        "1S can do well at beta near 0.",
        [
            Claim(
                "1s_beta0",
                "largest error in F at G = 10 and beta = 0, where 1S equals EW",
                FAIR_RATE,
                _without_backpropagation,
            )
        ],
    ),
    Statement(
        "2s_only_below",
        "Fig. 3d",
        "capturing the essential features of the system behavior only for",
        "2S too captures the simulations only below its threshold.",
        _only_below("2s", 1 / 2),
    ),
    Statement(
        "cluster_ranges",
        "Fig. 7",
        "perform badly especially in the high-coupling regime",
        "1S and 2S get the dynamic range badly wrong, above all at strong coupling.",
        [
            claim
            for method in _SHOWN
            for claim in (
                Claim(
                    f"{method}_delta",
                    f"rms error of {method.upper()} over p_lambda",
                    CLOSE_RANGE.denied(),
                    partial(_error_in_delta, method),
                ),
                Claim(
                    f"{method}_delta_strong_coupling",
                    f"rms error of {method.upper()} from p_lambda = 0.8 up, less that below",
                    SAME_RANGE.exceeded(),
                    partial(_worse_at_high_coupling, method),
                ),
            )
        ],
    ),
]
