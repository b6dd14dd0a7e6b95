"""Select values from the datasets of a run, and turn them into tables."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

# Variables that were added after a table's first release. They go last, so that no column moves.
_LAST_COLUMNS = ("h50",)


def by_size(dataset: xr.Dataset) -> xr.Dataset:
    """Index an experiment's trees by G."""
    return dataset.swap_dims(tree="G").sortby("G") if "tree" in dataset.dims else dataset


def shared_values(name: str, *arrays: xr.DataArray) -> list[float]:
    """The values of a coordinate that all of the arrays have."""
    return sorted(set.intersection(*(set(np.ravel(array[name]).tolist()) for array in arrays)))


def nearest(values: Iterable[float], wanted: float) -> float:
    """The value closest to `wanted`. A figure uses it if a run lacks the paper's exact value."""
    return min(values, key=lambda value: abs(value - wanted))


def one_tree(values: Any, name: str) -> Any:
    """Select one tree from a dataset or array, and drop the NaN that pads it to the other trees."""
    own = values.sel(tree=name)
    # A site that the tree lacks, or that was not recorded in it, has the generation NaN.
    if "site" in own.dims:
        return own.isel(site=own["generation"].notnull().data)
    return own.isel(generation=slice(int(own["G"]) + 1), missing_dims="ignore")


def as_table(dataset: xr.Dataset) -> pd.DataFrame:
    """A row for each point, and none for padding."""
    table = dataset.to_dataframe().reset_index()
    table = table[sorted(table.columns, key=lambda name: name in _LAST_COLUMNS)]
    if "site" in dataset.dims:
        return table[table["site"] < table["sites"]]
    return table[table["generation"] <= table["G"]] if "generation" in dataset.dims else table
