"""Means over the cells of each group.

The values have the dimension `tree`, and along it the coordinates `group`, `condition` and `cell`.
Their other dimensions, such as `p_lambda`, are called settings here.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

GROUP_KEYS = ["group", "condition"]


def settings_of(values: xr.DataArray) -> list[str]:
    return [str(name) for name in values.dims if name != "tree"]


def cell_means(values: xr.DataArray) -> pd.DataFrame:
    """Average the twins and copies of each cell, so that the cell counts once.

    The table has a row for each group, condition, cell and setting, with the `mean`.
    """
    table = values.to_dataframe("mean").reset_index()
    by_cell = table.groupby([*GROUP_KEYS, "cell", *settings_of(values)], sort=False)
    return by_cell["mean"].mean().reset_index()


def group_means(values: xr.DataArray) -> pd.DataFrame:
    """For each group, condition and setting: the `mean` over `cells`, and its standard `error`.

    A cell whose value is NaN is left out.
    """
    by_group = cell_means(values).groupby([*GROUP_KEYS, *settings_of(values)], sort=False)["mean"]
    means = by_group.agg(mean="mean", error="std", cells="count").reset_index()
    return means.assign(error=means["error"] / np.sqrt(means["cells"].clip(lower=1)))


def join_methods(tables: Mapping[str, pd.DataFrame], last_columns: list[str]) -> pd.DataFrame:
    """Stack the tables of several methods, with a first column `method`.

    A method may have a setting that the others lack, so `last_columns` are moved back to the end.
    """
    table = pd.concat(tables, names=["method"]).reset_index("method")
    return table[[*table.columns.drop(last_columns), *last_columns]]


def with_labels(table: pd.DataFrame, values: xr.DataArray) -> pd.DataFrame:
    """Add the columns `label` and `site_length` of each row's condition."""
    labels = {name: values[name].data for name in ("condition", "label", "site_length")}
    return table.merge(pd.DataFrame(labels).drop_duplicates("condition"), how="left")
