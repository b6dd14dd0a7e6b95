"""Statements on the shape of the response, and on what the dynamic range depends on."""

from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from dendrowave.paper import design as paper
from dendrowave.paper.claims.claim import Claim, Measured, NotTestableError, at_least
from dendrowave.paper.claims.evidence import deltas, extreme, jackknifed, rates
from dendrowave.paper.results import Results


def _compression(results: Results) -> Measured:
    ranges = deltas(results, "sizes", "simulation", G=10, p_lambda=0.7)
    return Measured(ranges["delta"].item(), ranges["delta_error"].item(), ranges.attrs["is_short"])


def _dip_in_slope(F: xr.DataArray) -> float:
    """How far the rise over half a decade falls between two maxima, as a share of the lower."""
    F = F.sel(h=F["h"] > 0)
    log_h = np.log10(F["h"].to_numpy())
    if np.diff(log_h).max() > 0.5 or log_h[0] > -6 or log_h[-1] < 0:
        raise NotTestableError("It takes h from 1e-6 to 1 kHz, at two or more points a decade.")
    rise = np.interp(log_h + 0.5, log_h, F) - F.to_numpy()
    lower_peak = np.minimum(np.maximum.accumulate(rise), np.maximum.accumulate(rise[::-1])[::-1])
    is_substantial = lower_peak > 0.25 * rise.max()  # noise in the tails is no sigmoid
    return float(np.max(1 - rise[is_substantial] / lower_peak[is_substantial], initial=0))


def _double_sigmoid(method: str, results: Results) -> Measured:
    return jackknifed(_dip_in_slope, rates(results, "sizes", method, G=10, p_lambda=0.8))


def _screening(results: Results) -> Measured:
    rates(results, "sizes", "simulation", p_lambda=[0.8, 1])  # required, but all are compared
    runs = rates(results, "sizes", "simulation", G=10)
    return jackknifed(lambda F: (F.max("p_lambda") - F.sel(p_lambda=1)).max(), runs)


def _smallest_gain(along: str, results: Results, **where: Any) -> Measured:
    ranges = deltas(results, "sizes", "simulation", **where)
    variance = ranges["delta_error"] ** 2
    errors = (variance + variance.shift({along: 1})).isel({along: slice(1, None)}) ** 0.5
    return extreme(ranges["delta"].diff(along), errors, ranges.attrs["is_short"], largest=False)


def _gain_control(results: Results) -> Measured:
    runs = rates(results, "sizes", "simulation", G=10, p_lambda=[0, 0.6], h=1e-2)
    return jackknifed(lambda F: F.sel(p_lambda=0.6) / F.sel(p_lambda=0), runs)


_DIP = "dip of the slope in log h between its two maxima, at p_lambda = 0.8"
_GROWS = at_least(0.1, 0)
CLAIMS = [
    Claim(
        "compression",
        "Fig. 2",
        "The tree compresses several decades of input.",
        "dynamic range at p_lambda = 0.7, G = 10",
        "dB",
        at_least(30, 20),
        _compression,
    ),
    Claim(
        "double_sigmoid",
        "Fig. 6a",
        "Simulated responses are double sigmoids.",
        _DIP,
        "",
        at_least(0.2, 0.05),
        partial(_double_sigmoid, "simulation"),
    ),
    Claim(
        "ew_double_sigmoid",
        "Fig. 6a",
        "EW reproduces the double sigmoid.",
        _DIP,
        "",
        at_least(0.2, 0.05),
        partial(_double_sigmoid, "ew"),
    ),
    Claim(
        "screening_resonance",
        "Fig. 6a",
        "At intermediate h, F is not monotone in p_lambda.",
        "largest drop of F from its maximum to p_lambda = 1",
        "kHz",
        at_least(0.0125, 0.005),
        _screening,
    ),
    Claim(
        "delta_grows_with_G",
        "Fig. 7, Sec. IV",
        "A smaller tree has a smaller dynamic range.",
        "smallest gain from one G to the next, at p_lambda = 0.6, 0.8 and 1",
        "dB",
        _GROWS,
        partial(_smallest_gain, "G", G=list(paper.SIZES), p_lambda=[0.6, 0.8, 1]),
    ),
    Claim(
        "delta_grows_with_coupling",
        "Fig. 7, Sec. IV",
        "Weaker coupling gives a smaller dynamic range.",
        "smallest gain over a step of 0.2 in p_lambda, at G = 10",
        "dB",
        _GROWS,
        partial(_smallest_gain, "p_lambda", G=10, p_lambda=list(paper.COUPLINGS)),
    ),
    Claim(
        "delta_grows_with_coupling_G20",
        "Fig. 7, Sec. IV",
        "On the largest tree too, the dynamic range grows with the coupling.",
        "smallest gain over a step of 0.1 in p_lambda, at G = 20",
        "dB",
        _GROWS,
        partial(_smallest_gain, "p_lambda", G=20, p_lambda=[step / 10 for step in range(11)]),
    ),
    Claim(
        "gain_control",
        "Sec. IV",
        "The coupling controls the slope of the response.",
        "F/h at h = 0.01 kHz, for p_lambda = 0.6 over 0",
        "",
        at_least(2, 1.2),
        _gain_control,
    ),
]
