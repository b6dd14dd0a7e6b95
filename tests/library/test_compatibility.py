"""What the last release offered is still there, in the same shape.

The files of the workflow are checked by the tests that make them, which `shapes.RUNS` lists.
"""

import numpy as np
import pandas as pd
import pytest
import shapes
import xarray as xr


def test_functions_and_trees_keep_their_names_and_signatures():
    shapes.assert_kept("names", shapes.describe_names(), shapes.signature_breaks)


def test_the_config_keeps_its_keys_and_their_defaults():
    shapes.assert_kept("config", shapes.describe_config(), shapes.default_breaks)


def test_flags_rules_make_targets_and_profiles_keep_their_names():
    shapes.assert_kept("commands", shapes.describe_commands(), shapes.name_breaks)


def test_the_librarys_results_keep_their_shape(tmp_path):
    shapes.assert_kept("library", shapes.describe_library(tmp_path), shapes.result_breaks)


def test_a_name_that_is_gone_is_reported():
    today = shapes.recorded("commands")
    today["rules"].remove("effects")
    del today["dendrowave verify"]
    with pytest.raises(AssertionError, match=r"verify: it is gone\n.*rules: effects is gone"):
        shapes.assert_kept("commands", today, shapes.name_breaks)


@pytest.mark.parametrize(
    ("changed", "is_allowed"),
    [
        (lambda tree, n=1, new=None, *, h, seed=0: 0, True),
        (lambda tree, n=1, *, new=None, seed=0, h=0: 0, True),
        (lambda tree, new=None, n=1, *, h, seed=0: 0, False),
        (lambda tree, *, n=1, h, seed=0: 0, False),
        (lambda tree, /, n=1, *, h, seed=0: 0, False),
        (lambda cell, n=1, *, h, seed=0: 0, False),
        (lambda tree, n=1, *, h, seed=1: 0, False),
        (lambda tree, n=1, *, h, seed: 0, False),
        (lambda tree, n=1, *, h: 0, False),
        (lambda tree, n=1, *, h, new, seed=0: 0, False),
        (lambda *arguments, **keywords: 0, False),
        ("no function", False),
    ],
)
def test_a_signature_may_only_gain_optional_arguments(changed, is_allowed):
    old, new = map(shapes.describe_signature, (lambda tree, n=1, *, h, seed=0: 0, changed))
    assert (not shapes.signature_breaks(old, new)) == is_allowed


@pytest.mark.parametrize(
    ("change", "is_allowed"),
    [
        (lambda runs: runs.assign(new=runs["F"]), True),
        (lambda runs: runs.assign(new=runs["F"])[["F", "new", "rate"]], False),
        (lambda runs: runs.assign(new=("bound", [0, 1])), False),
        (lambda runs: runs.assign_coords(start="rest"), False),
        (lambda runs: runs.drop_vars("steps"), False),
        (lambda runs: runs.drop_vars("rate"), False),
        (lambda runs: runs.transpose(), False),
        (lambda runs: runs.astype("float32"), False),
        (lambda runs: runs.assign_attrs(kind="theory"), False),
    ],
)
def test_a_dataset_may_only_gain_variables_at_its_end(change, is_allowed):
    values = (("h", "realization"), np.zeros((2, 3)))
    runs = xr.Dataset({"F": values, "rate": values}, {"steps": 5}, {"kind": "simulation"})
    old, new = map(shapes.describe_dataset, (runs, change(runs)))
    assert (not list(shapes.result_breaks(old, new))) == is_allowed


@pytest.mark.parametrize(
    ("change", "is_allowed"),
    [
        (lambda table: table.assign(new=0), True),
        (lambda table: pd.concat([table, table]), True),
        (lambda table: table.assign(new=0)[["comparison", "new", "low"]], False),
        (lambda table: table.iloc[[0, 0]], False),
        (lambda table: pd.concat([table, table.assign(comparison="other")]), False),
    ],
)
def test_a_table_may_only_gain_last_columns_and_rows_of_the_same_meaning(change, is_allowed):
    table = pd.DataFrame({"comparison": ["paired", "between groups"], "low": [1.0, 2.0]})
    old, new = map(shapes.describe_table, (table, change(table)))
    assert (not list(shapes.result_breaks(old, new))) == is_allowed
