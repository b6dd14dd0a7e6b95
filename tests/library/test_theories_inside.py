"""What the theories say of generations, sites and causes."""

import math

import numpy as np
import pytest
from support import parameters_of, random_tree, reference_rows, row_id

import dendrowave as dw
from dendrowave.datasets.storage import save_dataset
from dendrowave.theories.catalogue import ORDERS

ON_ANY_TREE = ("1s", "ew", "pair", "pair_cause")
MODEL = {"h": [1e-3, 0.1], "p_lambda": 0.8, "beta": 0.6, "a": 0.2}


def model_for(method):
    return MODEL | ({"memory": 6} if method.startswith("pair") else {})


@pytest.mark.parametrize(
    "row", [row for row in reference_rows("generations.csv") if row["method"] == "ew"], ids=row_id
)
def test_ew_matches_the_reference_by_generation(row):
    tree = dw.cayley_tree(int(row["G"]))
    inside = dw.solve("ew", tree, **parameters_of(row), resolve="generation")
    values = inside.rate if row["quantity"] == "rate" else inside.onsets.sel(cause=row["quantity"])
    value = values.sel(generation=int(row["generation"])).item()
    assert value == pytest.approx(float(row["value"]), rel=1e-6, abs=0)


@pytest.mark.parametrize("method", ON_ANY_TREE[1:])
@pytest.mark.parametrize("seed", range(3))
def test_a_faint_stimulus_reaches_each_site_along_every_path(method, seed):
    tree, p_lambda, beta, a = random_tree(np.random.default_rng(seed), 20), 0.8, 0.5, 0.1
    g = tree.generation
    below_root = np.zeros((len(tree), len(tree)))  # [site, each site on its way to the root]
    for site in np.argsort(g)[1:]:
        below_root[site] = below_root[tree.parent[site]]
        below_root[site, site] = 1
    turn = below_root @ below_root.T  # the generation at which the path from i to j turns round
    if method == "ew":
        # Its waves turn round at the root alone, and there also into the branch they came from.
        reach = np.outer(p_lambda**g, (beta * p_lambda) ** g)
        is_direct = below_root + below_root.T > 0
    else:
        reach, is_direct = 0, True
    reach += is_direct * p_lambda ** (g[:, None] - turn) * (beta * p_lambda) ** (g - turn)
    expected = np.exp(a * g) @ reach
    inside = dw.solve(method, tree, h=1e-12, p_lambda=p_lambda, beta=beta, a=a, resolve="site")
    np.testing.assert_allclose(inside.rate / 1e-12, expected, rtol=1e-6)


@pytest.mark.parametrize("method", ON_ANY_TREE)
@pytest.mark.parametrize(
    "tree",
    [dw.cayley_tree(3), random_tree(np.random.default_rng(1), 15), dw.Tree.from_parents([-1])],
    ids=["layers", "sites", "lone"],
)
def test_sites_add_up_to_their_generation_and_the_root_to_F(method, tree):
    root, layers, sites = (
        dw.solve(method, tree, **model_for(method), resolve=resolve)
        for resolve in ("root", "generation", "site")
    )
    assert list(root) == ["F"]
    assert list(layers) == list(sites) == ["F", "rate", "onsets"][: 3 if method == "ew" else 2]
    for F in (layers.F, sites.F, layers.rate.sel(generation=0)):
        np.testing.assert_array_equal(F, root.F)
    np.testing.assert_array_equal(sites.generation, tree.generation)
    for name in list(layers)[1:]:
        totals = sites[name].groupby("generation").sum()
        np.testing.assert_allclose(totals, layers[name] * layers.site_count, rtol=1e-12)


@pytest.mark.parametrize("method", ON_ANY_TREE)
def test_sites_keep_the_order_of_the_tree(method):
    layered = dw.cayley_tree(3)
    number = np.random.default_rng(0).permutation(len(layered))
    parents = np.full(len(layered), -1)
    parents[number[1:]] = number[layered.parent[1:]]
    shuffled, plain = (
        dw.solve(method, tree, **model_for(method), resolve="site").rate
        for tree in (dw.Tree.from_parents(parents), layered)
    )
    np.testing.assert_allclose(shuffled.isel(site=number), plain, rtol=1e-6)


def test_every_order_splits_the_rate_and_favours_its_first_cause(tmp_path):
    inside = dw.solve("ew", dw.cayley_tree(4), **MODEL, order=ORDERS, resolve="generation")
    assert inside.onsets.dims == ("h", "cause", "generation", "order")
    np.testing.assert_allclose(inside.onsets.sum("cause"), inside.rate, rtol=1e-12)
    # The first in line takes its whole chance of the quiescent sites.
    unhindered = (1 - 3 * inside.rate) * -np.expm1(-inside.h * np.exp(0.2 * inside.generation))
    share = (inside.onsets.sel(cause="stimulus") / unhindered).sel(generation=2)
    np.testing.assert_allclose(share.sel(order=["ABC", "ACB"]), 1, rtol=1e-9)
    assert (share.sel(order=["BAC", "BCA", "CAB", "CBA"]) < 0.9999).all()
    save_dataset(inside, tmp_path / "ew.nc")
    assert dw.open_dataset(tmp_path / "ew.nc").equals(inside)


@pytest.mark.parametrize(
    ("method", "G", "resolve", "message"),
    [
        ("1s", math.inf, "generation", "resolve='generation' .* all alike"),
        ("2s", math.inf, "site", "resolve='site' .* all alike"),
        ("ew", 5, "layer", "resolve='layer' .* root, generation, site"),
        ("ew", 40, "site", r"by site .* needs about [\d,.]+ GB"),
        ("pair", 5000, "site", "by site .* needs .* GB"),
    ],
)
def test_what_cannot_be_resolved_is_refused_with_the_reason(method, G, resolve, message):
    with pytest.raises(ValueError, match=message):
        dw.solve(method, dw.cayley_tree(G), h=0.1, p_lambda=0.5, resolve=resolve)
