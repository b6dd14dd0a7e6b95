"""Statements on the spurious transitions of 1S and 2S, and on their absence elsewhere."""

import math
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from dendrowave.paper import design as paper
from dendrowave.paper.claims.claim import (
    CLOSE_RATE,
    EQUALS,
    FAIR_RATE,
    POOR_RATE,
    Claim,
    Measured,
    NotTestableError,
    at_least,
    at_most,
)
from dendrowave.paper.claims.evidence import deltas, jackknifed, largest_gap, rates
from dendrowave.paper.results import Results
from dendrowave.theories import single_site_limits as limits

_COARSEST_STEP = 0.02


def survey(results: Results) -> xr.Dataset:
    return results.datasets[paper.THRESHOLDS]


def deviation(measured: xr.DataArray, expected: Any, note: str = "") -> Measured:
    return Measured(abs(measured / expected - 1).max(skipna=False).item(), note=note)


def _collapsed_threshold(results: Results) -> Measured:
    found = survey(results)["threshold"].sel(G=math.inf)
    return deviation(found, found["p_delta"] / (found["k"] + found["beta"]))


def _layered_threshold(results: Results) -> Measured:
    found = survey(results)["threshold"].sel(k=2, beta=1, p_delta=1)
    note = f"Thresholds: {found.sel(G=5):.4f} at G = 5, {found.sel(G=10):.4f} at G = 10."
    return deviation(found.sel(G=10), 1 / 3, note)


def _lines_split(results: Results) -> Measured:
    found = survey(results)["threshold"].sel(k=2, p_delta=1)
    gap = found.sel(G=[5, 10]) - found.sel(G=math.inf, drop=True)
    return Measured((gap.sel(beta=0.25) / gap.sel(beta=1)).min().item())


def _two_site_threshold(results: Results) -> Measured:
    found = survey(results)["threshold_2s"]
    return deviation(found, 1 / 2, f"Threshold: {found:.6f}.")


def _exponent(name: str, against: str, expected: float, results: Results) -> Measured:
    F = survey(results)[name].sel(p_delta=1)
    slope = np.polyfit(np.log(F[against]), np.log(F), 1)[0]
    return deviation(xr.DataArray(slope), expected, f"Slope: {slope:.5f}.")


def _amplitude(results: Results) -> Measured:
    at_default, C = survey(results).sel(p_delta=1), limits.amplitude()
    above = deviation(
        at_default["F_above"], limits.spontaneous_rate(at_default["epsilon"].to_numpy(), C)
    )
    critical = deviation(
        at_default["F_critical"], limits.critical_response(at_default["h"].to_numpy(), C)
    )
    return Measured(max(above.value, critical.value), note=f"C = {C:.4f}.")


def _linear_response(results: Results) -> Measured:
    return deviation(survey(results)["F_below"], survey(results)["F_linear"])


def _peak(experiment: str, method: str, G: float, results: Results) -> Measured:
    delta = deltas(results, experiment, method, G=G)["delta"]
    steps = np.diff(delta["p_lambda"], prepend=0, append=1)
    if steps.max() > _COARSEST_STEP + 1e-9:
        raise NotTestableError(
            f"It takes p_lambda from 0 to 1 in steps of {_COARSEST_STEP} or less."
        )
    lines = survey(results)["threshold"].sel(k=2, beta=1, p_delta=1)
    threshold = survey(results)["threshold_2s"] if method == "2s" else lines.sel(G=G)
    peak = delta.idxmax().item()
    return Measured(
        abs(peak - threshold.item()), note=f"Peak at {peak:g}, threshold at {threshold:.4f}."
    )


def _layers_barely_matter(results: Results) -> Measured:
    where = {"p_lambda": list(paper.COUPLINGS)}
    return largest_gap(
        rates(results, "sizes", "1s", G=10, **where),
        rates(results, "infinite", "1s", G=math.inf, **where),
    )


def _error(method: str, couplings: list[float], results: Results) -> Measured:
    experiment, G = ("infinite", math.inf) if method == "2s" else ("sizes", 10)
    simulated = rates(results, "sizes", "simulation", G=10, p_lambda=couplings)
    return largest_gap(rates(results, experiment, method, G=G, p_lambda=couplings), simulated)


def _lifetimes(results: Results) -> xr.DataArray:
    runs = [
        one["lifetime"] for key, one in results.datasets.items() if key.startswith("extinction/")
    ]
    return xr.concat(
        [one for one in runs if one["G"] > 0] or runs, "G", coords="different", compat="equals"
    ).sortby("G")


def _survivors(results: Results) -> Measured:
    lifetimes = _lifetimes(results)
    return Measured(
        float(np.isinf(lifetimes).sum()),
        note=f"Of {lifetimes.size} runs, up to G = {lifetimes['G'].max():g}.",
    )


def _extinction_time(results: Results) -> Measured:
    longest = _lifetimes(results).max(["start", "realization", "p_lambda"])
    note = ", ".join(f"{steps:g} steps at G = {steps['G']:g}" for steps in longest)
    return Measured((longest / longest["G"]).max().item(), note=f"{note}.")


def _waves_fall_silent(results: Results) -> Measured:
    return Measured(rates(results, "coupling", "ew", G=10, h=0).max().item())


def _lasting_spikes_sustain(results: Results) -> Measured:
    return jackknifed(
        lambda F: F, rates(results, "lasting", "simulation", G=10, p_lambda=1, h=1e-6)
    )


_RELATIVE = "largest relative deviation"
_GAP = "largest error in F"
_PEAK_GAP = "distance in p_lambda from the peak to the threshold"
_AT_PEAK = at_most(0.02, 0.05)
CLAIMS = [
    Claim(
        "1s_threshold",
        "Sec. III B",
        "Collapsed 1S has its threshold at p_delta/(k + beta).",
        f"{_RELATIVE} over k, beta and p_delta",
        "",
        EQUALS,
        _collapsed_threshold,
    ),
    Claim(
        "1s_layered_threshold",
        "Fig. 3a",
        "1S by layer, at G = 10, has its threshold at 1/3.",
        "relative deviation",
        "",
        EQUALS,
        _layered_threshold,
    ),
    Claim(
        "1s_lines_split",
        "Fig. 3c",
        "The critical lines of finite and infinite trees part as beta falls.",
        "their distance at beta = 0.25 over that at 1",
        "",
        at_least(2, 1),
        _lines_split,
    ),
    Claim(
        "1s_layers_coincide",
        "Fig. 3b",
        "The 1S curves for G = 10 and the infinite tree nearly coincide.",
        "largest difference in F",
        "kHz",
        CLOSE_RATE,
        _layers_barely_matter,
    ),
    Claim(
        "1s_exponent_beta",
        "Sec. III B",
        "Above the threshold, F grows with exponent 1.",
        "relative deviation of the slope",
        "",
        EQUALS,
        partial(_exponent, "F_above", "epsilon", 1),
    ),
    Claim(
        "1s_exponent_delta",
        "Sec. III B",
        "On the threshold, F grows as h^(1/2).",
        "relative deviation of the slope",
        "",
        EQUALS,
        partial(_exponent, "F_critical", "h", 1 / 2),
    ),
    Claim(
        "1s_amplitude",
        "Sec. III B",
        "At p_delta = 1, both power laws have the amplitude that C gives.",
        _RELATIVE,
        "",
        EQUALS,
        _amplitude,
    ),
    Claim(
        "1s_linear_response",
        "Sec. III B",
        "Below the threshold, F = h/(p_delta |epsilon|).",
        _RELATIVE,
        "",
        EQUALS,
        _linear_response,
    ),
    Claim(
        "2s_threshold",
        "Sec. III C",
        "2S has its threshold at 1/2.",
        "relative deviation",
        "",
        EQUALS,
        _two_site_threshold,
    ),
    Claim(
        "1s_peak",
        "Fig. 7",
        "The dynamic range of 1S peaks at its threshold.",
        _PEAK_GAP,
        "",
        _AT_PEAK,
        partial(_peak, "coupling", "1s", 10),
    ),
    Claim(
        "2s_peak",
        "Fig. 7",
        "The dynamic range of 2S peaks at its threshold.",
        _PEAK_GAP,
        "",
        _AT_PEAK,
        partial(_peak, "infinite", "2s", math.inf),
    ),
    Claim(
        "1s_weak_coupling",
        "Fig. 3b",
        "Below its threshold, 1S is comparable to simulations.",
        _GAP,
        "kHz",
        FAIR_RATE,
        partial(_error, "1s", [0, 0.2]),
    ),
    Claim(
        "2s_weak_coupling",
        "Fig. 3d",
        "Below its threshold, 2S captures the simulations.",
        _GAP,
        "kHz",
        FAIR_RATE,
        partial(_error, "2s", [0, 0.2, 0.4]),
    ),
    Claim(
        "1s_strong_coupling",
        "Fig. 3b",
        "Above its threshold, 1S does poorly.",
        _GAP,
        "kHz",
        POOR_RATE,
        partial(_error, "1s", [0.6, 0.8, 1]),
    ),
    Claim(
        "2s_strong_coupling",
        "Fig. 3d",
        "Above its threshold, 2S does poorly.",
        _GAP,
        "kHz",
        POOR_RATE,
        partial(_error, "2s", [0.6, 0.8, 1]),
    ),
    Claim(
        "no_sustained_activity",
        "Sec. III B",
        "The automaton cannot sustain activity by itself.",
        "runs still active after ten diameters",
        "runs",
        at_most(0),
        _survivors,
    ),
    Claim(
        "extinction_time",
        "Sec. III C",
        "Without a stimulus, activity dies out in O(G) steps.",
        "longest lifetime over G",
        "steps",
        at_most(3, 10),
        _extinction_time,
    ),
    Claim(
        "ew_no_transition",
        "Fig. 3a",
        "EW has no spurious transition.",
        "largest F at h = 0, started active",
        "kHz",
        at_most(1e-12),
        _waves_fall_silent,
    ),
    Claim(
        "lasting_spikes",
        "Sec. III C",
        "With p_delta < 1, an active state can occur.",
        "F at h = 1e-6 kHz, p_lambda = 1, p_delta = 0.5",
        "kHz",
        at_least(0.05, 0.025),
        _lasting_spikes_sustain,
    ),
]
