"""The dynamic range: Delta = 10 log10(h90 / h10), in dB."""

import warnings
from collections import Counter
from typing import Any

import numpy as np
import xarray as xr
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq, isotonic_regression

from dendrowave.analysis.jackknife import jackknife_error
from dendrowave.datasets.storage import labelled, provenance_of
from dendrowave.model.parameters import Floats, saturated_rate
from dendrowave.support.arguments import refusal
from dendrowave.theories.catalogue import THEORIES

# A rise of this share of the response range over the lowest decade moves Delta by under 0.05 dB.
_PLATEAU_RISE = 1e-3
_PLATEAU_STANDARD_ERRORS = 3
_FEWEST_POINTS = 4
_WIDEST_SPACING = 3.4  # two points a decade, as in 1, 3, 10
_NO_RANGE = (np.nan,) * 5


def dynamic_range(responses: xr.Dataset) -> xr.Dataset:
    """Return delta, h10 and h90 of each curve F(h), with F_min and F_max.

    A simulation's realizations are averaged, and `delta_error` is their jackknife standard
    error. A curve is replaced by the nearest non-decreasing one (least squares), which favours
    neither side of a noisy crossing, and is interpolated by a monotone cubic in log h. Where the
    grid misses h10, h90 or the low plateau, the result is NaN, with a warning.
    """
    _check(responses)
    F = responses["F"].sortby("h")
    is_simulation = "realization" in F.coords
    if "realization" not in F.dims:
        F = F.drop_vars("realization", errors="ignore").expand_dims("realization")
    h = F["h"].to_numpy()
    problems: Counter[str] = Counter()
    p_delta, p_gamma = (F.coords.get(*given) for given in (("p_delta", 1.0), ("p_gamma", 0.5)))
    # One-step spikes cannot sustain themselves on a tree, though some theories say they can.
    method = responses.attrs.get("method", "simulation" if is_simulation else None)
    spurious = [name for name, theory in THEORIES.items() if theory.has_spurious_transition]
    falls_silent = (p_delta == 1) & (method not in (*spurious, None))

    def measure(runs: Floats, F_max: float, is_silent: bool) -> tuple[float, ...]:
        # A simulation at h = 0 stays at rest, which says nothing of the limit h -> 0.
        used = h > 0 if is_simulation else h >= 0
        return _measure(h[used], runs[:, used], F_max, is_silent, problems)

    F_max = saturated_rate(p_delta, p_gamma)
    h10, h90, F_min, delta, delta_error = xr.apply_ufunc(
        measure,
        *(F, F_max, falls_silent),
        input_core_dims=[["realization", "h"], [], []],
        output_core_dims=[[]] * 5,
        output_dtypes=[float] * 5,
        vectorize=True,
        keep_attrs=False,
    )
    for problem, count in problems.items():
        warnings.warn(f"dynamic range is NaN for {count} curve(s): {problem}", stacklevel=2)
    _warn_if_coarse(h[h > 0], np.append(h10, h90))
    ranges = xr.Dataset({"delta": delta, "h10": h10, "h90": h90, "F_min": F_min})
    ranges["F_max"] = (xr.zeros_like(delta) + F_max).drop_attrs(deep=False)
    if is_simulation:
        ranges["delta_error"] = delta_error
    if method:
        ranges.attrs["method"] = method
    return labelled(ranges, "dynamic_range", source=provenance_of(responses))


def _check(responses: Any) -> None:
    if not isinstance(responses, xr.Dataset) or "F" not in responses:
        raise refusal("responses", type(responses), "a dataset with F, from simulate or solve")
    if "h" not in responses["F"].dims:
        given = responses["h"].to_numpy() if "h" in responses.coords else None
        raise refusal("h", given, "a sequence of rates for a dynamic range")


def _warn_if_coarse(h: Floats, crossings: Floats) -> None:
    above = np.clip(np.searchsorted(h, crossings[np.isfinite(crossings)]), 1, h.size - 1)
    if np.any(h[above] > _WIDEST_SPACING * h[above - 1]):
        advice = "use 4 points a decade for 0.05 dB"
        warnings.warn(f"the grid of h is coarse around h10 or h90; {advice}", stacklevel=3)


def _measure(
    h: Floats, runs: Floats, F_max: float, is_silent: bool, problems: Counter[str]
) -> tuple[float, ...]:
    """Measure one curve, given as [realization, h]."""
    if np.count_nonzero(h) < _FEWEST_POINTS:
        problems[f"it takes {_FEWEST_POINTS} rates above 0; widen h, at 4 points a decade"] += 1
        return _NO_RANGE
    if not np.isfinite(runs).all():
        problems["F has missing values"] += 1
        return _NO_RANGE
    widen_down = f"widen h below {h[h > 0][0]:g} kHz"
    if not (is_silent or h[0] == 0 or _reaches_plateau(h, runs, F_max)):
        problems[f"the grid misses the low plateau; {widen_down}"] += 1
        return _NO_RANGE

    def crossings(sample: Floats) -> tuple[float, float, float]:
        curve = isotonic_regression(sample.mean(axis=0)).x
        # Noise pulls the lowest point of a fitted plateau down, so average over a decade.
        plateau = sample[:, h <= 10 * h[0]].mean() if len(runs) > 1 else sample[0, 0]
        F_min = 0.0 if is_silent else plateau
        levels = F_min + np.array([0.1, 0.9]) * (F_max - F_min)
        low, high = (crossing(h[h > 0], curve[h > 0], level) for level in levels)
        return low, high, F_min

    h10, h90, F_min = crossings(runs)
    for name, value in (("h10", h10), ("h90", h90)):
        if value == 0:
            problems[f"the grid misses {name}; {widen_down}"] += 1
        elif value == np.inf:
            problems[f"the grid misses {name}; widen h above {h[-1]:g} kHz"] += 1
    delta, error = _decibels(h10, h90), np.nan
    if len(runs) > 1 and np.isfinite(delta):
        error = jackknife_error(lambda kept: _decibels(*crossings(runs[kept])[:2]), len(runs))
        if np.isnan(error):
            problems["(its error only) h10 or h90 lies at the grid's edge; widen h"] += 1
    h10, h90 = (value if 0 < value < np.inf else np.nan for value in (h10, h90))
    return h10, h90, F_min, delta, error


def _reaches_plateau(h: Floats, runs: Floats, F_max: float) -> bool:
    """Whether F is flat over the grid's lowest decade, within noise."""
    decade_up = np.searchsorted(h, 9.99 * h[0])
    if decade_up == h.size:
        return False
    rise = runs[:, decade_up] - runs[:, 0]
    noise = rise.std(ddof=1) / np.sqrt(rise.size) if rise.size > 1 else 0
    allowed = _PLATEAU_RISE * (F_max - runs[:, 0].mean()) + _PLATEAU_STANDARD_ERRORS * noise
    return bool(rise.mean() <= allowed)


def crossing(h: Floats, curve: Floats, level: float) -> float:
    """Where a non-decreasing curve meets a level; 0 if below the grid, inf if above it."""
    if not curve[0] <= level <= curve[-1]:
        return 0.0 if level < curve[0] else np.inf
    log_h = np.log(h)
    if (curve == level).any():
        return float(np.exp(log_h[curve == level].mean()))
    above = np.searchsorted(curve, level)
    gap = PchipInterpolator(log_h, curve - level)
    return float(np.exp(brentq(gap, log_h[above - 1], log_h[above], xtol=1e-10)))


def _decibels(h10: float, h90: float) -> float:
    return float(10 * np.log10(h90 / h10)) if 0 < h10 <= h90 < np.inf else np.nan
