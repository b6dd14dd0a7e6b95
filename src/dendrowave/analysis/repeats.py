"""Remove the repeats that joining datasets can leave, so that no value counts twice."""

import numpy as np
import xarray as xr

from dendrowave.support.arguments import invalid_argument

_SAME_VALUE = 1e-9  # a relative difference that rounding explains, as between two calls of logspace


def repeat_groups(values: xr.DataArray, dim: str) -> list[list[int]]:
    """For each distinct value of a swept parameter, in rising order, the positions that have it."""
    axis = values[dim].to_numpy()
    is_valid = (axis >= 0) & np.isfinite(axis) if axis.dtype.kind in "iuf" else np.zeros(1, bool)
    if not is_valid.all():
        raise invalid_argument(dim, axis[is_valid.argmin()], "a finite number of 0 or more")
    order = np.argsort(axis, kind="stable")
    is_new = np.diff(axis[order]) > _SAME_VALUE * axis[order][1:]
    return [sorted(group.tolist()) for group in np.split(order, np.flatnonzero(is_new) + 1)]


def first_of_repeats(values: xr.DataArray, dim: str) -> xr.DataArray:
    """Sort along a swept parameter, and keep the first entry for each of its values."""
    return values.isel({dim: [group[0] for group in repeat_groups(values, dim)]})


def mean_of_repeats(values: xr.DataArray, dim: str) -> xr.DataArray:
    """Sort along a swept parameter, and average the entries that have the same value of it."""
    groups = repeat_groups(values, dim)
    if groups == [[position] for position in range(values.sizes[dim])]:
        return values
    merged = first_of_repeats(values, dim).astype(float)
    for position, group in enumerate(groups):
        if len(group) > 1:
            merged[{dim: position}] = values.variable.isel({dim: group}).mean(dim)
    return merged


def without_copied_runs(values: xr.DataArray) -> xr.DataArray:
    """Drop realizations that are present twice, as after joining two runs with the same seed.

    Realizations with the same number stay if any of them differ, since they come from other seeds.
    """
    if "realization" not in values.indexes or values.indexes["realization"].is_unique:
        return values
    _, firsts, originals = np.unique(values["realization"], return_index=True, return_inverse=True)
    if values.variable.equals(values.variable.isel(realization=firsts[originals])):
        return values.isel(realization=firsts)
    return values
