"""Statements on the shape of the response, and on what the dynamic range depends on."""

from functools import partial

import numpy as np
import xarray as xr

from dendrowave.model.parameters import Floats
from dendrowave.paper import design as paper
from dendrowave.paper.claims.claim import Claim, Statement
from dendrowave.paper.claims.criteria import EQUALS, SAME_RANGE, at_least
from dendrowave.paper.claims.evidence import (
    COUPLINGS,
    FINE_COUPLINGS,
    Evidence,
    Measured,
    NotTestableError,
    only,
    smallest,
)


def _compression(run: Evidence) -> Measured:
    return only(run.delta("sizes", "simulation", G=10, p_lambda=0.7))


def _dip_in_slope(log_h: Floats, F: Floats) -> float:
    """The depth of the dip between two maxima of F's slope, as a share of the lower maximum.

    The slope is the rise of F over half a decade of h. A single sigmoid has no dip, and gives 0.
    """
    rise = np.interp(log_h + 0.5, log_h, F) - F
    lower_peak = np.minimum(np.maximum.accumulate(rise), np.maximum.accumulate(rise[::-1])[::-1])
    is_substantial = lower_peak > 0.25 * rise.max()  # ignore noisy bumps in the flat tails
    return float(np.max(1 - rise[is_substantial] / lower_peak[is_substantial], initial=0))


def _double_sigmoid(method: str, run: Evidence) -> Measured:
    F = run.F("sizes", method, G=10, p_lambda=0.8)
    F = F.sel(h=F["h"] > 0)
    log_h = np.log10(F["h"].to_numpy())
    if np.diff(log_h).max() > 0.5 + 1e-9 or log_h[0] > -6 or log_h[-1] < 0:
        raise NotTestableError("It takes h from 1e-6 to 1 kHz, at two or more points a decade.")
    dip = partial(_dip_in_slope, log_h)
    return only(xr.apply_ufunc(dip, F, input_core_dims=[["h"]], vectorize=True))


def double_sigmoid(name: str, method: str) -> Claim:
    quantity = f"dip of the slope in log h between two maxima, for {method} at p_lambda = 0.8"
    return Claim(name, quantity, at_least(0.2, 0.05), partial(_double_sigmoid, method))


def _loss_by_pruning(run: Evidence) -> Measured:
    # The sentence names no coupling. Below 1/2 waves fade on their way, and size matters little.
    delta = run.delta("sizes", "simulation", G=list(paper.SIZES), p_lambda=[0.6, 0.8, 1])
    return smallest(delta.diff("G"))


def _loss_by_blocking(run: Evidence) -> Measured:
    delta = run.delta("sizes", "simulation", G=10, p_lambda=COUPLINGS)
    return smallest(delta.drop_sel(p_lambda=0) - delta.sel(p_lambda=0, drop=True))


def _gain_by_coupling(run: Evidence) -> Measured:
    delta = run.delta("sizes", "simulation", G=20, p_lambda=FINE_COUPLINGS)
    return smallest(delta.diff("p_lambda"))


def _gain_control(run: Evidence) -> Measured:
    coupled, alone = (run.F("sizes", "simulation", G=10, p_lambda=p, h=1e-2) for p in (0.6, 0))
    if not alone.all():
        raise NotTestableError("The run is too short for the uncoupled root to fire.")
    return only(coupled / alone - 1)


STATEMENTS = [
    Statement(
        "compression",
        "Fig. 2, Sec. I",
        "compress several decades of input rate",
        "The tree compresses several decades of input into one of output.",
        [
            Claim(
                "compression",
                "dynamic range at p_lambda = 0.7, G = 10",
                at_least(30, 20, "dB"),
                _compression,
            )
        ],
    ),
    Statement(
        "double_sigmoid",
        "Fig. 6a, Sec. II A",
        "the double-sigmoid character of the response function",
        "Simulated responses can be double sigmoids.",
        [double_sigmoid("double_sigmoid", "simulation")],
    ),
    Statement(
        "pruning_and_blocking",
        "Fig. 7, Sec. IV",
        "removes part of ... blocks the ionic channels ... should see a decrease",
        "Pruning the tree, or blocking its excitability, lowers the dynamic range.",
        [
            Claim(
                "delta_grows_with_G",
                "smallest gain from one G to the next, at p_lambda = 0.6, 0.8 and 1",
                SAME_RANGE.exceeded(),
                _loss_by_pruning,
            ),
            Claim(
                "delta_grows_with_coupling",
                "smallest gain over p_lambda = 0, at G = 10",
                SAME_RANGE.exceeded(),
                _loss_by_blocking,
            ),
        ],
    ),
    Statement(
        "gain_control",
        "Sec. IV",
        "shows gain control in its dependence on the coupling",
        "The coupling controls the slope of the response.",
        [
            Claim(
                "gain_control",
                "relative rise of F/h at h = 0.01 kHz, from p_lambda = 0 to 0.6",
                EQUALS.exceeded(),
                _gain_control,
            )
        ],
    ),
]

# Chosen after seeing the data. The paper does not say it, so it does not count for or against it.
OUR_FINDINGS = [
    Statement(
        "largest_tree",
        "Fig. 7",
        "",
        "On the largest tree, the dynamic range grows with every step of the coupling.",
        [
            Claim(
                "delta_grows_with_coupling_G20",
                "smallest gain over a step of 0.1 in p_lambda, at G = 20",
                SAME_RANGE.exceeded(),
                _gain_by_coupling,
            )
        ],
    )
]
