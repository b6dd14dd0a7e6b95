"""Effects and their intervals, against scipy's tests on the cells' own numbers."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

from dendrowave.analysis.effects import effects, shifts
from dendrowave.analysis.groups import group_means, with_labels

SIZES = {"wt": 5, "ko": 3}


def cohort(sizes=SIZES):
    """Each cell whole, cut, and as three twins, at two couplings."""
    trees = pd.DataFrame(
        (f"{group}{cell}_{name}", group, f"{group}{cell}", name.rstrip("012"))
        for group, size in sizes.items()
        for cell in range(size)
        for name in ("control", "cut", "twin0", "twin1", "twin2")
    ).set_axis(["tree", "group", "cell", "condition"], axis=1)
    coords = {name: ("tree", list(trees[name])) for name in trees} | {"p_lambda": [0.5, 0.9]}
    coords["control"] = ("tree", list(trees["cell"] + "_control"))
    values = np.random.default_rng(0).normal(25, 2, (len(trees), 2))
    return xr.DataArray(values, coords, dims=("tree", "p_lambda"))


def by_cell(delta, group, condition):
    own = delta[(delta["group"] == group) & (delta["condition"] == condition)]
    return own.groupby("cell").mean().data


def row_of(table, comparison, group, condition):
    keys = table.set_index(["comparison", "group", "condition", "p_lambda"])
    return keys.loc[comparison, group, condition, 0.9]


@pytest.mark.parametrize("condition", ["cut", "twin"])
def test_intervals_are_students_within_cells_and_welchs_between_groups(condition):
    table, delta = effects(cohort()), cohort().sel(p_lambda=0.9)
    after = [by_cell(delta, group, condition) for group in SIZES]
    before = [by_cell(delta, group, "control") for group in SIZES]
    changes = [one - other for one, other in zip(after, before, strict=True)]
    expected = {
        "change from control": stats.ttest_rel(after[0], before[0]),
        "between groups": stats.ttest_ind(*after, equal_var=False),
        "change between groups": stats.ttest_ind(*changes, equal_var=False),
    }
    for comparison, test in expected.items():
        row, (low, high) = row_of(table, comparison, "wt", condition), test.confidence_interval()
        found = row[["difference", "low", "high", "cells"]].tolist()
        assert found == pytest.approx([(low + high) / 2, low, high, 5])
    assert len(table) == 2 * (4 + 3 + 2)
    assert not table["note"].any()
    assert set(group_means(delta)["cells"]) == {5, 3}


def test_shifts_are_in_decibels_and_add_up_to_the_change_of_the_range():
    delta = cohort()
    is_cut = delta["condition"] == "cut"
    h50 = 10 ** (delta.isel(p_lambda=0, drop=True) * 0 - 2) * xr.where(is_cut, 100, 1)
    curves = {"h10": h50 / 10 ** (delta / 20), "h90": h50 * 10 ** (delta / 20)}
    ranges = xr.Dataset(
        curves | {"h50": h50 + 0 * delta, "F_max": 0.25 - 0.05 * is_cut + 0 * delta}
    )
    table, of_delta = shifts(ranges), effects(delta)
    assert list(table) == [*of_delta, "measure"]
    by_measure = dict(list(table.groupby("measure")))
    change = by_measure["h90"]["difference"] - by_measure["h10"]["difference"]
    np.testing.assert_allclose(change, of_delta["difference"])
    for measure, expected in {"h50": 20, "F_max": -0.05}.items():
        row = row_of(by_measure[measure], "change from control", "wt", "cut")
        assert row[["difference", "low", "high"]].tolist() == pytest.approx([expected] * 3)


def test_one_cell_has_no_interval_however_many_twins_it_has():
    table = effects(cohort({"wt": 4, "ko": 1}))
    lone = table[(table["group"] == "ko") | (table["other_group"] == "ko")]
    assert lone["difference"].notna().all()
    assert lone[["low", "high"]].isna().all(axis=None)
    assert lone["note"].str.endswith("one cell, so no interval").all()


def test_a_cell_without_a_control_or_a_range_is_left_out_and_noted():
    delta = cohort().drop_sel(tree=[f"{cell}_control" for cell in ("wt0", "ko0", "ko1", "ko2")])
    delta["control"] = delta["control"].where(delta["control"].isin(delta["tree"]), "")
    delta.loc["wt1_control", 0.9] = np.nan
    table = effects(delta)
    some, none = (row_of(table, "change from control", group, "cut") for group in SIZES)
    assert (some["cells"], none["cells"], none["note"]) == (3, 0, "no control")
    assert some["note"] == "no control for 1 tree, left out; no dynamic range for 1 tree, left out"
    assert none[["difference", "low", "high"]].isna().all()
    assert row_of(table, "between groups", "wt", "cut")[["cells", "note"]].tolist() == [5, ""]


def test_groups_that_share_a_cell_get_no_interval():
    delta = cohort()
    delta["cell"] = delta["cell"].where(delta["cell"] != "ko0", "wt0")
    row = row_of(effects(delta), "between groups", "wt", "control")
    assert (np.isnan(row["low"]), row["note"]) == (True, "they share cells, so no interval")


def test_a_condition_that_changes_nothing_has_an_interval_of_no_width():
    table = effects(xr.ones_like(cohort()))
    assert (table[["difference", "low", "high"]] == 0).all(axis=None)


def test_many_groups_are_compared_with_the_first_alone():
    table = effects(cohort({f"g{number}_": 1 for number in range(21)}))
    between = table.query("comparison == 'between groups'")
    assert (set(between["group"]), between["other_group"].nunique()) == ({"g0_"}, 20)


def test_groups_with_no_condition_in_common_give_an_empty_table():
    delta = cohort().sel(tree=["wt0_control", "ko0_control"])
    cuttings = ("tree", ["10", "20"])
    delta = delta.assign_coords(condition=cuttings, label=cuttings, site_length=cuttings)
    assert with_labels(effects(delta), delta).empty
