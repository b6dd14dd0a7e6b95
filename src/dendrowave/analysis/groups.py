"""Means over the cells of each group."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

KEYS = ["group", "condition"]


def settings_of(values: xr.DataArray) -> list[str]:
    return [str(name) for name in values.dims if name != "tree"]


def cell_means(values: xr.DataArray) -> pd.DataFrame:
    """A row for each group, condition, cell and setting, so that twins and copies count once.

    The trees need the coordinates `group`, `condition` and `cell`.
    """
    table = values.to_dataframe("delta").reset_index()
    by_cell = table.groupby([*KEYS, "cell", *settings_of(values)], sort=False)
    return by_cell["delta"].mean().reset_index()


def group_means(values: xr.DataArray) -> pd.DataFrame:
    """A row for each group, condition and setting: `delta`, its standard error over `cells`.

    A cell without a value is left out.
    """
    by_group = cell_means(values).groupby([*KEYS, *settings_of(values)], sort=False)["delta"]
    means = by_group.agg(delta="mean", delta_error="std", cells="count").reset_index()
    return means.assign(delta_error=means["delta_error"] / np.sqrt(means["cells"].clip(lower=1)))


def by_method(tables: Mapping[str, pd.DataFrame], last: list[str]) -> pd.DataFrame:
    """One table, in which these columns follow the settings of every method."""
    table = pd.concat(tables, names=["method"]).reset_index("method")
    return table[[*table.columns.drop(last), *last]]


def with_labels(table: pd.DataFrame, values: xr.DataArray) -> pd.DataFrame:
    """Add each condition's `label` and `site_length`."""
    labels = {name: values[name].data for name in ("condition", "label", "site_length")}
    return table.merge(pd.DataFrame(labels).drop_duplicates("condition"), how="left")
