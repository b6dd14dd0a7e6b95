"""What a condition does to the dynamic range, and how groups differ. The cell is the unit.

The trees need the coordinates `group`, `condition`, `cell` and `control`, which names a tree.
"""

from itertools import combinations, islice

import numpy as np
import pandas as pd
import xarray as xr
from scipy import stats

from dendrowave.analysis.groups import KEYS, group_means, settings_of
from dendrowave.support.messages import counted

RESULTS = ["difference", "low", "high", "cells", "other_cells", "note"]
_MOST_GROUPS_IN_PAIRS = 20


def effects(delta: xr.DataArray) -> pd.DataFrame:
    """The rows of effects.csv, each a `difference` in dB with its 95% interval."""
    changes = changes_from_control(delta)
    tables = {"between groups": _between_groups(delta)}
    if changes.size:
        tables = {"change from control": mean_changes(changes), **tables}
        tables["change between groups"] = _between_groups(changes)
    table = pd.concat(tables, names=["comparison"]).reset_index("comparison")
    return table[["comparison", "group", "other_group", "condition", *settings_of(delta), *RESULTS]]


def is_control(values: xr.DataArray) -> np.ndarray:
    """By tree. A control names itself, unless it is a copy of another."""
    conditions = values["condition"].data
    return np.isin(conditions, conditions[values["tree"].data == values["control"].data])


def changes_from_control(delta: xr.DataArray) -> xr.DataArray:
    """Of each tree that is not a control. NaN where it has none."""
    changed = delta.isel(tree=~is_control(delta))
    before = delta.reset_coords(drop=True).reindex(tree=changed["control"].data)
    return (changed - before.data).rename("change")


def mean_changes(changes: xr.DataArray) -> pd.DataFrame:
    """With Student's interval for paired samples."""
    means = _samples(changes)
    return _with_interval(means, means["delta"], means["delta_error"], means["cells"] - 1)


def _between_groups(values: xr.DataArray) -> pd.DataFrame:
    """A group's mean less another's, with Welch's interval, which lets their spreads differ."""
    means, groups = _samples(values), list(dict.fromkeys(values["group"].data))
    # Of many groups, only the pairs with the first are taken, which come first.
    most = len(groups) - 1 if len(groups) > _MOST_GROUPS_IN_PAIRS else None
    pairs = islice(combinations(groups, 2), most)
    shared = ["condition", *settings_of(values)]
    others = means.set_index(shared).add_prefix("other_").reset_index()
    chosen = pd.DataFrame(list(pairs), columns=["group", "other_group"], dtype=means["group"].dtype)
    table = means.merge(chosen).merge(others, on=["other_group", *shared])

    variance, other = table["delta_error"] ** 2, table["other_delta_error"] ** 2
    spread = variance**2 / (table["cells"] - 1) + other**2 / (table["other_cells"] - 1)
    freedom = ((variance + other) ** 2 / spread).fillna(1)  # 0/0 if neither group varies
    cells = pd.DataFrame({name: values[name].data for name in (*KEYS, "cell")})
    members = cells.groupby(KEYS)["cell"].agg(set).to_dict()
    notes, is_independent = [], []
    for row in table.itertuples():
        twice = members[row.group, row.condition] & members[row.other_group, row.condition]
        own = {row.group: row.note, row.other_group: row.other_note}
        remarks = [f"{group}: {note}" for group, note in own.items() if note]
        notes.append("; ".join(remarks + ["they share cells, so no interval"] * bool(twice)))
        is_independent.append(not twice)
    error = np.sqrt(variance + other).where(np.array(is_independent, bool))
    difference = table["delta"] - table["other_delta"]
    return _with_interval(table.assign(note=notes), difference, error, freedom)


def _samples(values: xr.DataArray) -> pd.DataFrame:
    """Each group's mean, with a `note` on what it lacks."""
    trees = values.to_dataframe("delta").reset_index()
    trees["lacks_control"] = (trees["control"] == "") & (values.name == "change")
    trees["lacks_range"] = trees["delta"].isna() & ~trees["lacks_control"]
    by_group = trees.groupby([*KEYS, *settings_of(values)])[["lacks_control", "lacks_range"]]
    means = group_means(values).merge(by_group.sum().reset_index(), how="left")
    means = means.sort_values("condition", key=lambda one: one.factorize()[0], kind="stable")
    notes = map(_note, means["cells"], means["lacks_control"], means["lacks_range"])
    return means.assign(note=list(notes))


def _note(cells: int, lacks_control: int, lacks_range: int) -> str:
    lacking = {"no control": lacks_control, "no dynamic range": lacks_range}
    remarks = [
        f"{what} for {counted(count, 'tree')}, left out" if cells else what
        for what, count in lacking.items()
        if count
    ]
    return "; ".join(remarks + ["one cell, so no interval"] * (cells == 1))


def _with_interval(
    table: pd.DataFrame, difference: pd.Series, error: pd.Series, freedom: pd.Series
) -> pd.DataFrame:
    margin = error * stats.t.ppf(0.975, freedom.to_numpy(float))
    return table.assign(difference=difference, low=difference - margin, high=difference + margin)
