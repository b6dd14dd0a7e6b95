"""Statements on where 1S and 2S have their spurious transitions, and on the laws nearby."""

import math
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from dendrowave.paper.claims.claim import Claim, Statement
from dendrowave.paper.claims.criteria import EQUALS, SAME_COUPLING
from dendrowave.paper.claims.evidence import Evidence, Measured, NotTestableError, smallest
from dendrowave.theories import single_site_limits as limits


def _deviation(measured: Any, expected: Any, note: str = "") -> Measured:
    return Measured(float(np.max(np.asarray(abs(measured / expected - 1)))), note)


def _lines(run: Evidence) -> xr.DataArray:
    return run.survey["threshold"].sel(k=2, p_delta=1)


def _collapsed_threshold(run: Evidence) -> Measured:
    found = run.survey["threshold"].sel(G=math.inf)
    return _deviation(found, found["p_delta"] / (found["k"] + found["beta"]))


def _layered_threshold(run: Evidence) -> Measured:
    found = _lines(run).sel(beta=1)
    note = f"Thresholds: {found.sel(G=5):.4f} at G = 5, {found.sel(G=10):.4f} at G = 10."
    return _deviation(found.sel(G=10), 1 / 3, note)


def _lines_split(run: Evidence) -> Measured:
    gap = abs(_lines(run).sel(G=[5, 10]) - _lines(run).sel(G=math.inf, drop=True))
    return smallest(gap.sel(beta=0.25) - gap.sel(beta=1))


def _two_site_threshold(run: Evidence) -> Measured:
    found = run.survey["threshold_2s"]
    return _deviation(found, 1 / 2, f"Threshold: {found:.6f}.")


def _exponent(name: str, against: str, expected: float, run: Evidence) -> Measured:
    F = run.survey[name].sel(p_delta=1)
    slope = np.polyfit(np.log(F[against]), np.log(F), 1)[0]
    return _deviation(slope, expected, f"Slope: {slope:.5f}.")


def _amplitude(name: str, against: str, law: Any, run: Evidence) -> Measured:
    F, C = run.survey[name].sel(p_delta=1), limits.amplitude()
    return _deviation(F, law(F[against].to_numpy(), C), f"C = {C:.4f}.")


def _linear_response(run: Evidence) -> Measured:
    return _deviation(run.survey["F_below"], run.survey["F_linear"])


def _peak(experiment: str, method: str, G: float, run: Evidence) -> Measured:
    delta, step = run.delta(experiment, method, G=G), SAME_COUPLING.holds
    if np.diff(np.sort(delta["p_lambda"]), prepend=0, append=1).max() > step + 1e-9:
        raise NotTestableError(f"It takes p_lambda from 0 to 1 in steps of {step} or less.")
    threshold = run.survey["threshold_2s"] if method == "2s" else _lines(run).sel(beta=1, G=G)
    peak = delta.idxmax().item()
    note = f"Peak at {peak:g}, threshold at {threshold:.4f}."
    return Measured(abs(peak - threshold.item()), note)


_RELATIVE = "relative deviation"
_SLOPE, _AMPLITUDE = f"{_RELATIVE} of the exponent", f"{_RELATIVE} of F, at p_delta = 1"
STATEMENTS = [
    Statement(
        "1s_layered_threshold",
        "Fig. 3a",
        "we see that the 1S approximation predicts a phase transition at",
        "At G = 10, 1S has its threshold at 1/3.",
        [Claim("1s_layered_threshold", _RELATIVE, EQUALS, _layered_threshold)],
    ),
    Statement(
        "1s_threshold",
        "Sec. III B",
        "as predicted by the 1S approximation for general",
        "Collapsed 1S has its threshold at p_delta/(k + beta).",
        [
            Claim(
                "1s_threshold",
                f"largest {_RELATIVE} over k, beta and p_delta",
                EQUALS,
                _collapsed_threshold,
            )
        ],
    ),
    Statement(
        "1s_above_threshold",
        "Sec. III B",
        "yields the following behavior near criticality",
        "Just above the threshold, 1S has F = p_delta epsilon/C.",
        [
            Claim("1s_exponent_beta", _SLOPE, EQUALS, partial(_exponent, "F_above", "epsilon", 1)),
            Claim(
                "1s_amplitude",
                _AMPLITUDE,
                EQUALS,
                partial(_amplitude, "F_above", "epsilon", limits.spontaneous_rate),
            ),
        ],
    ),
    Statement(
        "1s_linear_response",
        "Sec. III B",
        "Below criticality ... the response is linear",
        "Below the threshold, 1S has F = h/(p_delta |epsilon|).",
        [Claim("1s_linear_response", f"largest {_RELATIVE}", EQUALS, _linear_response)],
    ),
    Statement(
        "1s_on_threshold",
        "Sec. III B",
        "one obtains instead",
        "On the threshold, 1S has F = (h/C)^(1/2).",
        [
            Claim("1s_exponent_delta", _SLOPE, EQUALS, partial(_exponent, "F_critical", "h", 0.5)),
            Claim(
                "1s_critical_amplitude",
                _AMPLITUDE,
                EQUALS,
                partial(_amplitude, "F_critical", "h", limits.critical_response),
            ),
        ],
    ),
    Statement(
        "1s_lines_split",
        "Fig. 3c",
        "the curves ... split when",
        "The critical lines of finite and infinite trees part as beta falls.",
        [
            Claim(
                "1s_lines_split",
                "growth of their distance in p_lambda, from beta = 1 to 0.25",
                SAME_COUPLING.exceeded(),
                _lines_split,
            )
        ],
    ),
    Statement(
        "2s_threshold",
        "Fig. 3a, Sec. III C",
        "predict a phase transition to self-sustained activity",
        "2S has its threshold at 1/2.",
        [Claim("2s_threshold", _RELATIVE, EQUALS, _two_site_threshold)],
    ),
    Statement(
        "cluster_peaks",
        "Fig. 7",
        "where a peak of the dynamic range therefore occurs",
        "The dynamic ranges of 1S and 2S peak at their thresholds.",
        [
            Claim(
                f"{method}_peak",
                f"distance in p_lambda from the peak of {method.upper()} to its threshold",
                SAME_COUPLING,
                partial(_peak, experiment, method, G),
            )
            for experiment, method, G in (("coupling", "1s", 10), ("infinite", "2s", math.inf))
        ],
    ),
]
