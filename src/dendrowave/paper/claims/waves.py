"""Statements on how well the excitable-wave approximation matches simulations."""

from functools import partial
from typing import Any

import numpy as np
import xarray as xr
from scipy.interpolate import PchipInterpolator

from dendrowave.paper import design as paper
from dendrowave.paper.claims.claim import (
    CLOSE_RATE,
    FAIR_RATE,
    SAME_RATE,
    Claim,
    Measured,
    NotTestableError,
    at_most,
)
from dendrowave.paper.claims.evidence import deltas, extreme, largest_gap, rates
from dendrowave.paper.results import Results

_B_FIRST, _C_FIRST = ["ABC", "BAC", "BCA"], ["ACB", "CAB", "CBA"]
_COUPLINGS = list(paper.COUPLINGS)


def _error_in_F(experiment: str, results: Results, **where: Any) -> Measured:
    return largest_gap(
        *(rates(results, experiment, method, **where) for method in ("ew", "simulation"))
    )


def _error_in_delta(
    experiment: str, results: Results, is_relative: bool = False, **where: Any
) -> Measured:
    waves, simulated = (
        deltas(results, experiment, method, p_lambda=_COUPLINGS, **where)
        for method in ("ew", "simulation")
    )
    scale = simulated["delta"] if is_relative else 1
    gap = abs(waves["delta"] - simulated["delta"])
    return extreme(gap / scale, simulated["delta_error"] / scale, simulated.attrs["is_short"])


def _orders(results: Results) -> xr.DataArray:
    return rates(results, "orders", "ew", G=10, p_lambda=_COUPLINGS, order=_B_FIRST + _C_FIRST)


def _spread(values: xr.DataArray) -> Measured:
    spread = values.max("order") - values.min("order")
    return extreme(spread, 0 * spread, is_short=False)


def _place_of_A(results: Results) -> Measured:
    return max(_spread(_orders(results).sel(order=row)) for row in (_B_FIRST, _C_FIRST))


def _backward_first_lowers_F(results: Results) -> Measured:
    F = _orders(results).sel(p_lambda=[0.8, 1])
    return Measured((F.sel(order=_C_FIRST).to_numpy() - F.sel(order=_B_FIRST)).max().item())


def _order_and_delta(results: Results) -> Measured:
    return _spread(
        deltas(results, "orders", "ew", G=10, p_lambda=_COUPLINGS, order=_B_FIRST + _C_FIRST)[
            "delta"
        ]
    )


def _retina_sets_agree(results: Results) -> Measured:
    simulated, waves = (
        rates(results, "retina", method, G=15, p_lambda=p_lambda)
        for method, (p_lambda, _) in paper.RETINA.items()
    )
    simulated, waves = (F.sel(h=F["h"] > 0).drop_vars("p_lambda") for F in (simulated, waves))
    at_same_light = simulated["h"] * paper.RETINA["ew"][1] / paper.RETINA["simulation"][1]
    curve = PchipInterpolator(np.log(waves["h"]), waves, extrapolate=False)
    return largest_gap(at_same_light.copy(data=curve(np.log(at_same_light))).dropna("h"), simulated)


def _needs_measurements(results: Results) -> Measured:
    raise NotTestableError("The measurements of Deans et al. 2002 are not included.")


_GAP = "largest error in F"
CLAIMS = [
    Claim(
        "ew_up_to_0.8",
        "Fig. 6a",
        "EW follows simulations very closely up to p_lambda = 0.8.",
        _GAP,
        "kHz",
        CLOSE_RATE,
        partial(_error_in_F, "sizes", G=10, p_lambda=_COUPLINGS[:-1]),
    ),
    *(
        Claim(
            f"ew_G{G}",
            "Fig. 6b",
            f"At p_lambda = 0.7 and G = {G}, EW agrees excellently at every h.",
            _GAP,
            "kHz",
            CLOSE_RATE,
            partial(_error_in_F, "sizes", G=G, p_lambda=0.7),
        )
        for G in paper.SIZES
    ),
    *(
        Claim(
            f"ew_a{a:g}",
            "Fig. 6c",
            f"With the gradient a = {a:g}, EW agrees well.",
            _GAP,
            "kHz",
            FAIR_RATE,
            partial(_error_in_F, "gradient", G=10, a=a),
        )
        for a in paper.GRADIENTS
    ),
    *(
        Claim(
            f"ew_delta_G{G}",
            "Fig. 7",
            f"At G = {G}, EW gets the overall course of the dynamic range right.",
            "largest relative error in dB",
            "",
            at_most(0.1, 0.2),
            partial(_error_in_delta, "sizes", is_relative=True, G=G),
        )
        for G in paper.SIZES
    ),
    *(
        Claim(
            f"ew_beta{beta:g}",
            "Fig. 7, inset",
            f"At beta = {beta:g}, EW reproduces the dynamic range.",
            "largest error over p_lambda",
            "dB",
            at_most(1, 3),
            partial(_error_in_delta, "beta", G=10, beta=beta),
        )
        for beta in paper.BETAS
    ),
    Claim(
        "order_of_A",
        "Appendix C",
        "F is virtually the same wherever A stands in the priority order.",
        "largest spread of F",
        "kHz",
        SAME_RATE,
        _place_of_A,
    ),
    Claim(
        "order_C_first",
        "Appendix C",
        "At strong coupling, putting C before B lowers F.",
        "largest rise of F",
        "kHz",
        at_most(1e-9, 0.0025),
        _backward_first_lowers_F,
    ),
    Claim(
        "order_minor",
        "Appendix C",
        "The priority order makes only minor differences to F.",
        "largest spread of F",
        "kHz",
        FAIR_RATE,
        lambda results: _spread(_orders(results)),
    ),
    Claim(
        "order_delta",
        "Appendix C",
        "The priority order leaves the dynamic range unchanged.",
        "largest spread",
        "dB",
        at_most(0.1, 1),
        _order_and_delta,
    ),
    Claim(
        "retina_sets_agree",
        "Fig. 6d",
        "The caption's simulation and EW parameters give curves that agree reasonably well.",
        "largest difference in F at equal I",
        "kHz",
        FAIR_RATE,
        _retina_sets_agree,
    ),
    Claim(
        "retina_measurements",
        "Fig. 6d",
        "Both fit the responses of mouse ganglion cells reasonably well.",
        _GAP,
        "kHz",
        FAIR_RATE,
        _needs_measurements,
    ),
]
