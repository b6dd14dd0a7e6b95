"""How far avalanches go: `avalanches(resolve="generation")`."""

import numpy as np
import pytest
from support import assert_agrees, random_tree, reference_rows

import dendrowave as dw

RESOLVED = {"resolve": "generation"}


@pytest.mark.parametrize("p_lambda", ["0.25", "0.3", "0.35"])
def test_the_sites_reached_are_those_of_a_plain_loop(p_lambda):
    rows = [row for row in reference_rows("reach.csv") if row["p_lambda"] == p_lambda]
    model = {name: float(rows[0][name]) for name in ("p_lambda", "p_delta", "p_gamma")}
    tree = dw.cayley_tree(int(rows[0]["G"]))
    found = dw.avalanches(tree, **model, start=0, realizations=20_000, **RESOLVED)
    for row in rows:
        reached = found["reached"].sel(generation=int(row["generation"]))
        assert_agrees(reached, float(row["sites"]), float(row["error"]))


def test_a_site_counts_once_however_often_it_spikes():
    tree = random_tree(np.random.default_rng(0), 12)
    model = {"p_lambda": 0.6, "p_delta": [0.5, 1], "realizations": 500}
    found = dw.avalanches(tree, **model, **RESOLVED)
    assert (found["reached"] <= found["site_count"]).all()
    assert (found["reached"].sel(generation=0) == found["reaches_root"]).all()
    repeats = found["spike_count"] - found["reached"].sum("generation")
    assert repeats.sel(p_delta=0.5).max() > 0
    assert (repeats.sel(p_delta=1) == 0).all()
    assert found.drop_dims("generation").equals(dw.avalanches(tree, **model))


@pytest.mark.parametrize("k", [1, 2, 3])
def test_a_cayley_tree_and_its_built_copy_are_reached_alike(k):
    tree = dw.cayley_tree(4, k)
    trees = {"cayley": tree, "built": dw.Tree.from_parents(tree.parent), "short": tree.pruned(2)}
    reached = dw.avalanches(trees, p_lambda=0.4, p_delta=0.7, realizations=300, **RESOLVED).reached
    np.testing.assert_array_equal(reached.sel(tree="cayley"), reached.sel(tree="built"))
    assert reached.sel(tree="short", generation=[3, 4]).isnull().all()


def test_sites_cannot_be_resolved():
    with pytest.raises(ValueError, match=r"resolve.*root, generation"):
        dw.avalanches(dw.cayley_tree(2), p_lambda=0.5, resolve="site")


def test_only_a_random_start_warns_that_it_ignores_an_uneven_drive():
    tree, model = dw.cayley_tree(1), {"p_lambda": 0.5, "realizations": 50}
    uneven = tree.weighted(drive=[0, 1, 1, 1])
    with pytest.warns(UserWarning, match="ignore the uneven drive"):
        found = dw.avalanches(uneven, **model)
    np.testing.assert_array_equal(found.spike_count, dw.avalanches(tree, **model).spike_count)
    dw.avalanches(uneven, **model, start=0)
    dw.avalanches(tree.weighted(drive=2, coupling=0.5), **model)
