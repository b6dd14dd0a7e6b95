"""Find one's way in the datasets of a run."""

from collections.abc import Iterable

import numpy as np
import xarray as xr


def by_size(dataset: xr.Dataset) -> xr.Dataset:
    """Index an experiment's trees by G."""
    return dataset.swap_dims(tree="G").sortby("G") if "tree" in dataset.dims else dataset


def shared_values(name: str, *arrays: xr.DataArray) -> list[float]:
    """The values of a coordinate that all of the arrays have."""
    return sorted(set.intersection(*(set(np.ravel(array[name]).tolist()) for array in arrays)))


def nearest(values: Iterable[float], wanted: float) -> float:
    """The caption's value, or in a run without it the closest; figures say which they show."""
    return min(values, key=lambda value: abs(value - wanted))
