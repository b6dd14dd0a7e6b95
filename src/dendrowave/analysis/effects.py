"""What a condition changes in a cell's response, and how groups differ, with 95% intervals.

Each cell is one sample. Beside the coordinates that `groups` needs, the values need `control`: the
name of each tree's control, or "" if it has none.
"""

from itertools import combinations, islice

import numpy as np
import pandas as pd
import xarray as xr

from dendrowave.analysis.groups import GROUP_KEYS, group_means, settings_of
from dendrowave.support.messages import counted

RESULT_COLUMNS = ["difference", "low", "high", "cells", "other_cells", "note"]
# With more groups than this, each is compared only with the first.
_MAX_GROUPS_FOR_ALL_PAIRS = 20


def effects(values: xr.DataArray) -> pd.DataFrame:
    """The rows of effects.csv: each a `difference` in the values, from `low` to `high`."""
    changes = changes_from_control(values)
    tables = {"between groups": _between_groups(values)}
    if changes.size:
        tables = {"change from control": mean_changes(changes), **tables}
        tables["change between groups"] = _between_groups(changes)
    table = pd.concat(tables, names=["comparison"]).reset_index("comparison")
    compared = ["comparison", "group", "other_group", "condition", *settings_of(values)]
    return table[compared + RESULT_COLUMNS]


def shifts(ranges: xr.Dataset) -> pd.DataFrame:
    """The rows of shifts.csv: the `effects` on each `measure` of the curve.

    Those on h10, h50 and h90 are in dB, so that the effect on Δ is that on h90 less that on h10.
    That on F_max is in kHz.
    """
    measures = (10 * ranges[["h10", "h50", "h90"]].map(np.log10)).assign(F_max=ranges["F_max"])
    return pd.concat([effects(values).assign(measure=name) for name, values in measures.items()])


def is_control(values: xr.DataArray) -> np.ndarray:
    """A mask by tree. It goes by condition, since a copy of a control names the original."""
    conditions = values["condition"].data
    is_own_control = values["tree"].data == values["control"].data
    return np.isin(conditions, conditions[is_own_control])


def changes_from_control(values: xr.DataArray) -> xr.DataArray:
    """For each tree that is not a control, its value less its control's; NaN if it has none."""
    changed = values.isel(tree=~is_control(values))
    controls = values.reset_coords(drop=True).reindex(tree=changed["control"].data)
    return (changed - controls.data).rename("change")


def mean_changes(changes: xr.DataArray) -> pd.DataFrame:
    """Each group's mean change, with the interval of a paired t test."""
    means = _means_with_notes(changes)
    return _with_interval(means, means["mean"], means["error"], means["cells"] - 1)


def _between_groups(values: xr.DataArray) -> pd.DataFrame:
    """One group's mean less another's, with Welch's interval, which allows unequal variances."""
    means, groups = _means_with_notes(values), list(dict.fromkeys(values["group"].data))
    # `combinations` begins with all the pairs that include the first group.
    limit = len(groups) - 1 if len(groups) > _MAX_GROUPS_FOR_ALL_PAIRS else None
    pairs = pd.DataFrame(
        list(islice(combinations(groups, 2), limit)),
        columns=["group", "other_group"],
        dtype=means["group"].dtype,
    )
    matched = ["condition", *settings_of(values)]
    others = means.set_index(matched).add_prefix("other_").reset_index()
    table = means.merge(pairs).merge(others, on=["other_group", *matched])

    # The Welch-Satterthwaite degrees of freedom. They are 0/0 if neither group varies.
    variance, other_variance = table["error"] ** 2, table["other_error"] ** 2
    denominator = variance**2 / (table["cells"] - 1)
    denominator += other_variance**2 / (table["other_cells"] - 1)
    freedom = ((variance + other_variance) ** 2 / denominator).fillna(1)

    trees = pd.DataFrame({name: values[name].data for name in (*GROUP_KEYS, "cell")})
    members = trees.groupby(GROUP_KEYS)["cell"].agg(set).to_dict()
    notes, is_independent = [], []
    for row in table.itertuples():
        in_both = members[row.group, row.condition] & members[row.other_group, row.condition]
        by_group = {row.group: row.note, row.other_group: row.other_note}
        remarks = [f"{group}: {note}" for group, note in by_group.items() if note]
        if in_both:
            remarks.append("they share cells, so no interval")
        notes.append("; ".join(remarks))
        is_independent.append(not in_both)
    error = np.sqrt(variance + other_variance).where(np.array(is_independent, bool))
    difference = table["mean"] - table["other_mean"]
    return _with_interval(table.assign(note=notes), difference, error, freedom)


def _means_with_notes(values: xr.DataArray) -> pd.DataFrame:
    """`group_means`, ordered by condition, with a `note` on the trees that each mean leaves out."""
    trees = values.to_dataframe("value").reset_index()
    trees["lacks_control"] = (trees["control"] == "") & (values.name == "change")
    trees["lacks_range"] = trees["value"].isna() & ~trees["lacks_control"]
    by_group = trees.groupby([*GROUP_KEYS, *settings_of(values)])[["lacks_control", "lacks_range"]]
    means = group_means(values).merge(by_group.sum().reset_index(), how="left")
    # `factorize` numbers the conditions in the order in which they first appear.
    means = means.sort_values("condition", key=lambda names: names.factorize()[0], kind="stable")
    notes = map(_note, means["cells"], means["lacks_control"], means["lacks_range"])
    return means.assign(note=list(notes))


def _note(cells: int, without_control: int, without_range: int) -> str:
    """Say why a mean over `cells` leaves out some trees, or has no interval."""
    lacking = {"no control": without_control, "no dynamic range": without_range}
    remarks = [
        f"{reason} for {counted(count, 'tree')}, left out" if cells else reason
        for reason, count in lacking.items()
        if count
    ]
    if cells == 1:
        remarks.append("one cell, so no interval")
    return "; ".join(remarks)


def _with_interval(
    table: pd.DataFrame, difference: pd.Series, error: pd.Series, freedom: pd.Series
) -> pd.DataFrame:
    """Add the difference, and its 95% interval by Student's t with these degrees of freedom."""
    from scipy.special import stdtrit  # slow to import, and most figures need no interval

    margin = error * stdtrit(freedom.to_numpy(float), 0.975)
    return table.assign(difference=difference, low=difference - margin, high=difference + margin)
