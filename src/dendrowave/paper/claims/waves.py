"""Statements on how well the excitable-wave approximation matches simulations."""

from functools import partial
from typing import Any

from dendrowave.analysis.monotone import interpolated
from dendrowave.paper import design as paper
from dendrowave.paper.claims.claim import Claim, Statement
from dendrowave.paper.claims.criteria import (
    CLOSE_RANGE,
    CLOSE_RATE,
    FAIR_RATE,
    SAME_RATE,
    Criterion,
)
from dendrowave.paper.claims.evidence import (
    COUPLINGS,
    FINE_COUPLINGS,
    Evidence,
    Measured,
    NotTestableError,
    central,
    curve_error,
    largest,
)
from dendrowave.paper.claims.responses import double_sigmoid

_STRONG = [0.9, 1.0]


def _gap(run: Evidence, experiment: str, **where: Any) -> Any:
    return abs(run.F(experiment, "ew", **where) - run.F(experiment, "simulation", **where))


def _agrees(name: str, case: str, criterion: Criterion, experiment: str, **where: Any) -> Claim:
    def measure(run: Evidence) -> Measured:
        return largest(_gap(run, experiment, **where))

    return Claim(name, f"largest error in F {case}", criterion, measure)


def _agrees_in_delta(name: str, case: str, experiment: str, **where: Any) -> Claim:
    def measure(run: Evidence) -> Measured:
        waves, simulated = (
            run.delta(experiment, method, p_lambda=FINE_COUPLINGS, **where)
            for method in ("ew", "simulation")
        )
        return curve_error(waves - simulated)

    return Claim(name, f"rms error over p_lambda {case}", CLOSE_RANGE, measure)


def _at_strong_coupling(is_intermediate: bool, run: Evidence) -> Measured:
    """EW's largest error at p_lambda = 0.9 and 1, either between h10 and h90 or outside them.

    The paper's Sec. II A calls the stimuli outside that range weak and strong.
    """
    gap = _gap(run, "sizes", G=10, p_lambda=_STRONG)
    h10, h90 = (
        central(run.delta("sizes", "simulation", end, G=10, p_lambda=_STRONG))
        for end in ("h10", "h90")
    )
    return largest(gap * (((h10 < gap["h"]) & (gap["h"] < h90)) == is_intermediate))


def _screening(run: Evidence) -> Measured:
    F = run.F("sizes", "simulation", G=10, p_lambda=FINE_COUPLINGS)
    peak = F.drop_sel(p_lambda=[0, 1])
    rise, fall = (peak - F.sel(p_lambda=end, drop=True) for end in (0, 1))
    return largest(fall.clip(max=rise))


def _retina_sets_agree(run: Evidence) -> Measured:
    simulated, waves = (
        run.F("retina", method, G=15, p_lambda=paper.RETINA[method][0])
        for method in ("simulation", "ew")
    )
    waves = waves.sel(h=waves["h"] > 0)
    at_same_light = simulated["h"] * paper.RETINA["ew"][1] / paper.RETINA["simulation"][1]
    curve = interpolated(waves["h"].values, waves.values, at_same_light.values)
    return largest(abs(at_same_light.copy(data=curve).dropna("h") - simulated))


def _needs_measurements(run: Evidence) -> Measured:
    raise NotTestableError("The measurements of Deans et al. 2002 are not included.")


STATEMENTS = [
    Statement(
        "ew_up_to_0.8",
        "Fig. 6a",
        "very closely up to ... reproducing even the double-sigmoidal behavior",
        "EW follows simulations very closely up to p_lambda = 0.8, double sigmoid included.",
        [
            _agrees(
                "ew_up_to_0.8", "at G = 10", CLOSE_RATE, "sizes", G=10, p_lambda=COUPLINGS[:-1]
            ),
            double_sigmoid("ew_double_sigmoid", "ew"),
        ],
    ),
    Statement(
        "ew_above_0.8",
        "Fig. 6a",
        "agreement is restricted to very small or very large ... is nonmonotonous",
        "Above 0.8, EW agrees only at extreme h; in between, F is not monotone in p_lambda.",
        [
            Claim(
                "ew_extreme_h",
                "largest error in F below h10 and above h90, at p_lambda = 0.9 and 1",
                CLOSE_RATE,
                partial(_at_strong_coupling, False),
            ),
            Claim(
                "ew_intermediate_h",
                "largest error in F between h10 and h90, at p_lambda = 0.9 and 1",
                CLOSE_RATE.denied(),
                partial(_at_strong_coupling, True),
            ),
            Claim(
                "screening_resonance",
                "largest excess of simulated F over its values at both p_lambda = 0 and 1",
                SAME_RATE.exceeded(),
                _screening,
            ),
        ],
    ),
    Statement(
        "ew_sizes",
        "Fig. 6b",
        "the agreement is excellent ... for the whole range",
        "At p_lambda = 0.7, EW agrees excellently from G = 5 to 20, at every h.",
        [
            _agrees(f"ew_G{G}", f"at G = {G}", CLOSE_RATE, "sizes", G=G, p_lambda=0.7)
            for G in paper.SIZES
        ],
    ),
    Statement(
        "ew_gradients",
        "Fig. 6c",
        "a good agreement between simulations and the EW approximation",
        "EW agrees well when the stimulus grows with the generation.",
        [
            _agrees(f"ew_a{a:g}", f"at a = {a:g}", FAIR_RATE, "gradient", G=10, a=a)
            for a in paper.GRADIENTS
        ],
    ),
    Statement(
        "retina_sets_agree",
        "Fig. 6d",
        "which agree reasonably well",
        "The simulation and the EW curve for the retina agree reasonably well with each other.",
        [
            Claim(
                "retina_sets_agree",
                "largest difference in F at equal I",
                FAIR_RATE,
                _retina_sets_agree,
            )
        ],
    ),
    Statement(
        "retina_measurements",
        "Fig. 6d",
        "can be reasonably well fit by both",
        "Both fit the responses of mouse ganglion cells reasonably well.",
        [Claim("retina_measurements", "largest error in F", FAIR_RATE, _needs_measurements)],
    ),
    Statement(
        "ew_ranges",
        "Fig. 7",
        "correctly predicts the overall behavior ... for all system sizes",
        "EW predicts the overall course of the dynamic range at every size.",
        [_agrees_in_delta(f"ew_delta_G{G}", f"at G = {G}", "sizes", G=G) for G in paper.SIZES],
    ),
    Statement(
        "ew_ranges_by_beta",
        "Fig. 7, inset",
        "Once more ... manages to reproduce ... for the full range",
        "EW reproduces the course of the dynamic range at every beta.",
        [
            _agrees_in_delta(f"ew_beta{beta:g}", f"at beta = {beta:g}", "beta", G=10, beta=beta)
            for beta in paper.BETAS
        ],
    ),
]
