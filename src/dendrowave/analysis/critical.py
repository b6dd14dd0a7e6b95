"""The critical coupling: the p_lambda at which half of the runs keep themselves active."""

from typing import Any

import numpy as np
import xarray as xr

from dendrowave.analysis.cautions import Cautions, flattened
from dendrowave.analysis.monotone import nearest_rising
from dendrowave.analysis.repeats import first_of_repeats, without_copied_runs
from dendrowave.datasets.storage import labelled, provenance_of
from dendrowave.model.parameters import Floats
from dendrowave.support.arguments import invalid_argument

_RESAMPLES = 400
_MOST_RESAMPLES_OUTSIDE = 0.16  # a Gaussian's tail beyond one standard error
_LABELS = {
    "p_lambda_c": "coupling at which half of the runs last",
    "p_lambda_c_error": "standard error of the critical coupling, from noise and the grid",
}


def critical_coupling(life: xr.Dataset) -> xr.Dataset:
    """Find the coupling p_lambda at which half of the runs of `survival` stay active to their end.

    The share of runs that last is made non-decreasing in p_lambda (least squares), and interpolated
    linearly. The value depends on the tree's size and on the length of the runs, so `G`, `sites`
    and `steps` are its coordinates. Where the grid misses the transition, the result is NaN, with a
    warning.

    Parameters
    ----------
    life : xarray.Dataset
        The result of `survival`, for a sequence of p_lambda that spans the transition.

    Returns
    -------
    xarray.Dataset
        - `p_lambda_c`: the critical coupling, for each combination of the other parameters.
        - `p_lambda_c_error`: its standard error. This combines a bootstrap over realizations with
          the uncertainty from the grid's spacing. It is NaN for a single realization.

    Examples
    --------
    >>> couplings = np.linspace(0, 1, 11)
    >>> life = dw.survival(dw.cayley_tree(4), p_lambda=couplings, p_delta=0.2, steps=300)
    >>> round(dw.critical_coupling(life).p_lambda_c.item(), 1)
    0.3
    """
    lifetime = _checked_lifetimes(life).transpose(..., "realization", "p_lambda")
    layout = lifetime.isel(realization=0, p_lambda=0)
    layout = layout.drop_vars(["realization", "p_lambda"], errors="ignore")
    grid = lifetime["p_lambda"].to_numpy()
    runs = lifetime.to_numpy().reshape(layout.size, -1, grid.size)
    p_delta = flattened(layout.coords.get("p_delta", np.nan), layout)
    count = runs.shape[1]
    # Every curve uses the same resamples, so that its error does not depend on the other curves.
    resamples = np.random.default_rng(0).multinomial(count, np.ones(count) / count, _RESAMPLES)

    cautions = Cautions("critical coupling", layout)
    found = np.full((2, layout.size), np.nan)
    for curve, lasts in enumerate(np.isinf(runs).astype(float)):
        number, share = np.array([curve]), lasts.mean(axis=0)
        fitted = nearest_rising(share)
        is_missing = bool(np.isnan(runs[curve]).any())
        if problem := _problem(grid, fitted, p_delta[curve], is_missing):
            cautions.note(number, "is NaN", problem)
            continue
        found[0, curve], unresolved = _half_crossing(grid, fitted)
        others = nearest_rising(resamples @ lasts / count)
        if count > 1:
            noise = _half_crossing(grid, others)[0].var() * count / (count - 1)
            found[1, curve] = np.sqrt(noise + unresolved**2)
        if np.mean((others[:, 0] > 0.5) | (others[:, -1] < 0.5)) > _MOST_RESAMPLES_OUTSIDE:
            reason = "it may lie beyond the grid of p_lambda; widen that, or add realizations"
            cautions.note(number, "has too small an error", reason)
        if np.abs(share - fitted).max() > 2 / np.sqrt(count):
            reason = "the share of runs that last falls again as p_lambda grows"
            cautions.note(number, "may be wrong", reason)
    cautions.warn()

    result = xr.Dataset(coords=layout.coords, attrs={"method": "simulation"})
    for (name, meaning), values in zip(_LABELS.items(), found, strict=True):
        labels = {"long_name": meaning, "units": "1"}
        result[name] = (layout.dims, values.reshape(layout.shape), labels)
    return labelled(result, "critical_coupling", source=provenance_of(life))


def _checked_lifetimes(life: Any) -> xr.DataArray:
    if not isinstance(life, xr.Dataset) or "lifetime" not in life:
        raise invalid_argument("life", type(life), "a dataset with lifetime, from survival")
    lifetime = life["lifetime"]
    if (lifetime < 0).any():
        raise invalid_argument("lifetime", lifetime.min().item(), "0 or more, and not padded")
    if "p_lambda" in lifetime.dims:
        lifetime = first_of_repeats(without_copied_runs(lifetime), "p_lambda")
    if lifetime.sizes.get("p_lambda", 1) < 2:
        given = life["p_lambda"].to_numpy() if "p_lambda" in life.coords else None
        raise invalid_argument(
            "p_lambda", given, "two couplings or more, on both sides of the transition"
        )
    if "realization" in lifetime.dims:
        return lifetime
    if "realization" not in lifetime.coords:
        raise invalid_argument(
            "life", tuple(lifetime.dims), "by realization, and not averaged over them"
        )
    return lifetime.expand_dims("realization")


def _problem(grid: Floats, share: Floats, p_delta: float, is_missing: bool) -> str:
    """Why a curve, the share of runs that last, has no critical coupling; "" if it has one."""
    misses = "the grid misses the transition"
    if is_missing:
        return "some lifetimes are missing"
    if p_delta == 1:
        return f"{misses}, as there is none at p_delta = 1: every wave leaves the tree in the end"
    if share[0] >= 0.5:
        remedy = "widen p_lambda below that" if grid[0] else "raise steps, as lone spikes last"
        return f"{misses}: half of the runs or more last even at p_lambda={grid[0]:g}; {remedy}"
    if share[-1] <= 0.5:
        remedy = "widen p_lambda above that" if grid[-1] < 1 else "this tree has none"
        return f"{misses}: half of the runs or more die even at p_lambda={grid[-1]:g}; {remedy}"
    return ""


def _half_crossing(grid: Floats, shares: Floats) -> tuple[Floats, Floats]:
    """The coupling at which each rising curve passes 1/2, and its error from the grid's spacing.

    If a curve jumps from 0 to 1 between two couplings, the crossing may lie anywhere between them.
    A smaller rise is closer to a straight line, so the error shrinks with the square of the rise.
    """
    left = np.clip((shares < 0.5).sum(axis=-1) - 1, 0, grid.size - 2)
    right = np.clip((shares <= 0.5).sum(axis=-1), left + 1, grid.size - 1)
    low, high = (np.take_along_axis(shares, end[..., None], -1)[..., 0] for end in (left, right))
    width, rise = grid[right] - grid[left], np.maximum(high - low, 1e-12)
    # If a curve equals 1/2 at several couplings, take their mean.
    is_half = shares == 0.5
    middle = is_half @ grid / np.maximum(is_half.sum(axis=-1), 1)
    crossed = grid[left] + width * np.clip((0.5 - low) / rise, 0, 1)
    unresolved = width / (right - left) * (rise / (right - left)) ** 2 / np.sqrt(12)
    return np.where(is_half.any(axis=-1), middle, crossed), unresolved
