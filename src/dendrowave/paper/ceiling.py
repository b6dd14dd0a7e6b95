"""The dynamic range at and near perfect coupling, on trees far larger than the paper's."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import xarray as xr

from dendrowave.analysis.jackknife import jackknife_error, jackknife_samples
from dendrowave.analysis.monotone import crossings, nearest_rising
from dendrowave.analysis.ranges import dynamic_range
from dendrowave.automaton.simulation import simulate
from dendrowave.automaton.sparse import mean_interval
from dendrowave.datasets.storage import labelled
from dendrowave.model.parameters import Floats
from dendrowave.model.trees import cayley_tree, site_count
from dendrowave.paper.design import MAIN_G, STEPS
from dendrowave.theories.solution import solve

_SIZES, _FEW_SIZES = [10, 13, 15, 18, 20, 25, 30], [10, 15, 20]
_COUPLINGS = [0.97, 1.0]
# Rounded, so that the stimuli drawn do not depend on the CPU's last digit.
_RATES = np.array([float(f"{h:.3g}") for h in np.logspace(-14, 1, 61)])
_FEWEST_STIMULI_A_STEP = 0.003  # in the whole tree; this is ten times weaker than any h10
# The cost grows as the square of a run's length, so runs are short and many.
_BURN_IN, _FEWEST_STEPS, _FEWEST_STIMULI, _RUNS_A_REALIZATION = 200, 600, 300, 4


def ceiling_survey(is_full_size: bool, realizations: int, seed: int) -> xr.Dataset:
    """The dynamic range against G, from sparse simulations with the paper's parameters.

    Those give h10. h90 comes from a full simulation at G = 10, since deeper trees have the same.
    """
    sizes, shorter = (_SIZES, 1) if is_full_size else (_FEW_SIZES, 2)
    realizations *= _RUNS_A_REALIZATION // shorter
    model: dict[str, Any] = {
        "h": _RATES[_RATES > 1e-7],
        "p_lambda": _COUPLINGS,
        "steps": STEPS // shorter**2,
    }
    small = simulate(cayley_tree(MAIN_G), **model, seed=seed)
    ends = dynamic_range(small).reset_coords(drop=True)
    h, level = _RATES[::2], 0.1 * ends["F_max"].max().item()
    runs = np.array(
        [
            intervals(
                G, h, level, partial(mean_interval, p_lambda=p, seed=seed), realizations, shorter
            )
            for G, p in product(sizes, _COUPLINGS)
        ]
    ).reshape(len(sizes), len(_COUPLINGS), realizations, h.size)
    h10 = np.array([[rate_at(level, h, curve) for curve in tree] for tree in runs])
    samples = 10 * np.log10(ends["h90"].to_numpy() / np.moveaxis(h10, -1, 0))
    waves = [solve("ew", cayley_tree(G), h=_RATES, p_lambda=_COUPLINGS) for G in sizes]

    curve = ("G", "p_lambda")
    interval = {"long_name": "mean time between the root's spikes", "units": "ms"}
    by_ew = {"long_name": "dynamic range by EW", "units": "dB"}
    variables = {
        "interval": ((*curve, "realization", "h"), runs, interval),
        "delta": (curve, samples[0]),
        "delta_error": (curve, jackknife_error(samples)),
        "delta_ew": (curve, [dynamic_range(curves)["delta"].data for curves in waves], by_ew),
    }
    coords = {"G": sizes, "p_lambda": _COUPLINGS, "realization": range(realizations), "h": h}
    sites = {"sites": ("G", [site_count(cayley_tree(G)) for G in sizes])}
    return labelled(xr.Dataset(variables, coords | sites), "ceiling", seed=seed)


def intervals(
    G: int, h: Floats, level: float, run: Callable[..., float], runs: int, shorter: int = 1
) -> Floats:
    """The mean interval between the root's spikes, 1/F, as [run, h].

    `run` simulates one realization. The rates h are taken in rising order, until F exceeds `level`.
    Later rates, and those too weak to matter, are left as NaN. `shorter` divides the runs' length.
    """
    found = np.full((runs, h.size), np.nan)
    for column, rate in zip(found.T, h, strict=True):
        stimuli_a_step = rate * site_count(cayley_tree(G))
        if stimuli_a_step < _FEWEST_STIMULI_A_STEP:
            continue
        steps = (_FEWEST_STEPS + round(_FEWEST_STIMULI / stimuli_a_step)) // shorter
        for number in range(runs):
            column[number] = run(G, rate, steps=steps, burn_in=_BURN_IN, realization=number)
        if jackknife_samples(column).max() < 1 / level:
            break
    return found


def rate_at(level: float, h: Floats, runs: Floats) -> Floats:
    """The stimulus at which F is `level`, as jackknife samples. `runs` comes from `intervals`."""
    is_run = np.isfinite(runs).all(axis=0)
    log_F = -np.log(
        jackknife_samples(runs[:, is_run])
    )  # nearly linear in log h, so it interpolates well
    return crossings(h[is_run], nearest_rising(log_F), np.log(level))
