import hashlib
import itertools
import math
from collections import Counter

import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path
from scipy.stats import chisquare
from support import random_tree

import dendrowave as dw
from dendrowave.model.trees import describe


@pytest.mark.parametrize(("G", "k"), [(0, 2), (1, 2), (4, 1), (4, 2), (3, 5)])
def test_cayley_sites_have_the_right_daughters(G, k):
    tree = dw.cayley_tree(G, k)
    daughters = np.bincount(tree.parent[1:], minlength=len(tree))
    expected = np.where(tree.generation == G, 0, k + (tree.generation == 0))
    np.testing.assert_array_equal(daughters, expected)
    np.testing.assert_array_equal(dw.Tree.from_parents(tree.parent).generation, tree.generation)


def test_sites_are_counted_without_being_built():
    assert len(dw.cayley_tree(20)) == 3_145_726
    assert math.inf == dw.cayley_tree(math.inf).G
    for G in (60, math.inf):
        with pytest.raises(ValueError, match="small enough"):
            _ = dw.cayley_tree(G).parent


def test_parents_come_in_any_order_and_depth():
    assert dw.Tree.from_parents([2, 0, -1, 2]).generation.tolist() == [1, 2, 0, 1]
    assert dw.Tree.from_parents(np.arange(-1, 200_000)).G == 200_000


def test_pruning_keeps_the_inner_generations():
    assert dw.Tree.from_parents([3, 0, -1, 2, 2]).pruned(1).parent.tolist() == [-1, 0, 0]
    assert len(dw.cayley_tree(5).pruned(2)) == 10


@pytest.mark.parametrize(
    ("parents", "message"),
    [
        ([], "non-empty"),
        ([-1, 0.5], "whole numbers"),
        ([-1, [0]], "whole numbers"),
        ([-1, 5], r"parents\[1\]=5"),
        ([-1, -1], "has 2"),
        ([1, 0], "has 0"),
        ([-1, 2, 1], "cycles"),
        ([-1, 1], "cycles"),
    ],
)
def test_what_is_no_tree_is_refused(parents, message):
    with pytest.raises(ValueError, match=message):
        dw.Tree.from_parents(parents)


@pytest.mark.parametrize("arguments", [{"G": -1}, {"G": 2.5}, {"G": "3"}, {"k": 0, "G": 3}])
def test_a_bad_size_is_named(arguments):
    with pytest.raises(ValueError, match=f"^{next(iter(arguments))}="):
        dw.cayley_tree(**arguments)


@pytest.mark.parametrize("size", [1, 2, 30])
def test_a_path_holds_a_sites_ancestors_and_a_subtree_its_descendants(size):
    tree = random_tree(np.random.default_rng(size), size)
    is_ancestor = np.zeros((size, size), dtype=bool)
    for site in range(size):
        above = site
        while above >= 0:
            is_ancestor[site, above], above = True, tree.parent[above]
    np.testing.assert_array_equal([tree.path_to(site) for site in range(size)], is_ancestor)
    np.testing.assert_array_equal([tree.subtree(site) for site in range(size)], is_ancestor.T)


@pytest.mark.parametrize("method", ["subtree", "path_to"])
@pytest.mark.parametrize("site", [-1, 4, 0.5, True, "tips", [1, 2]])
def test_a_site_that_the_tree_lacks_is_named(method, site):
    with pytest.raises(ValueError, match=r"^site=.* from 0 to 3$"):
        getattr(dw.cayley_tree(1), method)(site)


def _trimmed_once(parents):
    kept = [site for site, mother in enumerate(parents) if mother < 0 or site in parents]
    return [kept.index(parents[site]) if parents[site] >= 0 else -1 for site in kept], kept


@pytest.mark.parametrize("seed", range(12))
def test_trimming_removes_tips_round_by_round_and_keeps_weights(seed):
    generator = np.random.default_rng(seed)
    tree = random_tree(generator, 40).weighted(generator.random(40), generator.random(40))
    parents, sites = tree.parent.tolist(), np.arange(40)
    for n in range(int(tree.G) + 2):
        rest = tree.trimmed(n)
        assert rest.parent.tolist() == parents
        np.testing.assert_array_equal(rest.drive, tree.drive[sites])
        np.testing.assert_array_equal(rest.coupling[1:], tree.coupling[sites][1:])
        np.testing.assert_array_equal(rest.generation, tree.generation[sites])
        parents, kept = _trimmed_once(parents)
        sites = sites[kept]


def test_a_trimmed_cayley_tree_builds_no_site():
    assert describe(dw.cayley_tree(900, 3).trimmed(5)) == describe(dw.cayley_tree(895, 3))
    assert len(dw.cayley_tree(4).trimmed(9)) == 1
    assert math.inf == dw.cayley_tree(math.inf).trimmed(2).G


def test_regions_follow_their_sites():
    assert dw.Tree.from_parents([1, -1, 1]).region.tolist() == ["other", "soma", "other"]
    plain = dw.Tree.from_parents([-1, 0, 0, 2])
    tree = dw.Tree(plain.parent, plain.generation, ["soma", "basal", "apical", "other"])
    assert tree.weighted(drive=2).trimmed(1).region.tolist() == ["soma", "apical"]
    assert tree.pruned(1).region.tolist() == ["soma", "basal", "apical"]


def test_weights_multiply_and_leave_the_first_tree_alone():
    given = np.array([1.0, 2, 0, 3])
    plain = dw.cayley_tree(1)
    once = plain.weighted(drive=given, coupling=0.5)
    twice = once.weighted(drive=given > 1, coupling=[1, 1, 0.5, 0])
    given[0] = 7
    assert (plain.drive.tolist(), once.drive.tolist()) == ([1, 1, 1, 1], [1, 2, 0, 3])
    assert (twice.drive.tolist(), twice.coupling.tolist()) == ([0, 2, 0, 3], [0.5, 0.5, 0.25, 0])
    assert not (once.drive.flags.writeable or plain.coupling.flags.writeable)
    assert len({str(describe(tree)) for tree in (plain, once, twice)}) == 3
    assert "k" not in describe(once)


@pytest.mark.parametrize("tree", [dw.cayley_tree(1), dw.Tree.from_parents([-1, 0, 1, 1])])
def test_weights_without_effect_give_the_plain_tree(tree):
    with pytest.warns(UserWarning, match="root's coupling alone has no effect") as caught:
        at_root = tree.weighted(coupling=[0, 1, 1, 1])
    assert [one.filename for one in caught] == [__file__]
    for same in (tree.weighted(np.ones(4), True), at_root):
        assert not same.is_weighted
        assert describe(same) == describe(tree)


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ({"drive": -1}, "drive=-1.0 .* 0 or more"),
        ({"drive": [1, 1, math.nan, 1]}, r"drive\[2\]=nan"),
        ({"drive": math.inf}, "finite"),
        ({"coupling": [1, 1.5, 1, 1]}, r"coupling\[1\]=1.5 .* from 0 to 1"),
        ({"coupling": [1]}, "length is 1 and the tree has 4 sites"),
        ({"drive": {"apical": 0}}, "one for each site"),
        ({"drive": [[1] * 4]}, "flat"),
    ],
)
def test_bad_weights_are_named(weights, message):
    with pytest.raises(ValueError, match=message):
        dw.cayley_tree(1).weighted(**weights)


def test_a_tree_too_large_to_build_takes_no_weights():
    with pytest.raises(ValueError, match="scale h or p_lambda"):
        dw.cayley_tree(math.inf).weighted(drive=2)


@pytest.mark.parametrize("seed", range(20))
def test_centrality_places_the_root_among_all_eccentricities(seed):
    tree = random_tree(np.random.default_rng(seed), 3 + seed)
    edges = tree.parent[:, None] == np.arange(len(tree))
    farthest = shortest_path(edges, directed=False).max(axis=1)
    expected = (farthest.max() - farthest[tree.parent.argmin()]) / np.ptp(farthest)
    assert tree.measures["centrality"] == pytest.approx(expected)


@pytest.mark.parametrize(("G", "k"), [(0, 2), (1, 2), (4, 1), (4, 2), (3, 5)])
def test_cayley_measures_equal_those_of_its_sites(G, k):
    tree = dw.cayley_tree(G, k)
    built = dw.Tree.from_parents(tree.parent)
    assert tree.measures == pytest.approx(built.measures, nan_ok=True)


def test_the_measures_of_a_small_tree_and_of_the_infinite_one():
    shape = {"sites": 5, "G": 2, "stems": 2, "tips": 3, "forks": 1, "centrality": 1}
    measures = dw.Tree.from_parents([-1, 0, 0, 1, 1]).measures
    assert measures == pytest.approx(shape | {"length": math.nan}, nan_ok=True)
    endless = dw.cayley_tree(math.inf).measures
    assert [endless[name] for name in shape] == [math.inf, math.inf, 3, math.inf, math.inf, 1]


def _arrangements(parents):
    """Every tree in which each site has as many daughters as here, by trying all mothers."""
    root = parents.index(-1)
    for mothers in set(itertools.permutations(parents[:root] + parents[root + 1 :])):
        candidate = (*mothers[:root], -1, *mothers[root:])
        ancestors = range(len(parents))
        for _ in parents:
            ancestors = [candidate[site] for site in ancestors if site >= 0]
        if max(ancestors, default=-1) < 0:
            yield candidate


@pytest.mark.parametrize(
    "parents", [[-1, 0, 0, 1, 1, 3], [2, 2, -1, 2, 0, 0, 1], [-1, 0, 1, 1, 1, 2]]
)
def test_rewiring_gives_every_arrangement_the_same_chance(parents):
    tree, possible = dw.Tree.from_parents(parents), set(_arrangements(parents))
    seen = Counter(tuple(tree.rewired(seed).parent) for seed in range(60 * len(possible)))
    assert set(seen) == possible
    assert chisquare(list(seen.values())).pvalue > 0.001


@pytest.mark.parametrize("size", [1, 2, 3, 50, 400])
def test_a_twins_sites_keep_their_daughter_counts_and_weights(size):
    generator = np.random.default_rng(size)
    tree = random_tree(generator, size).weighted(generator.random(size), 0.5)
    twin = tree.rewired(seed=size)
    np.testing.assert_array_equal(np.sort(twin.parent), np.sort(tree.parent))
    np.testing.assert_array_equal(twin.generation, dw.Tree.from_parents(twin.parent).generation)
    for name in ("region", "drive", "coupling"):
        np.testing.assert_array_equal(getattr(twin, name), getattr(tree, name))


def test_a_seed_gives_the_same_twin_in_every_release():
    assert dw.cayley_tree(2).rewired().parent.tolist() == [-1, 3, 0, 2, 0, 2, 3, 0, 1, 1]
    large = dw.cayley_tree(15).rewired(seed=2**63 - 1).parent.astype("<i4")
    assert hashlib.sha256(large.tobytes()).hexdigest()[:16] == "fcd1e4cfabc71c46"


@pytest.mark.parametrize("seed", [-1, 0.5, None, 2**63])
def test_a_bad_seed_for_a_twin_is_named(seed):
    with pytest.raises(ValueError, match=r"^seed="):
        dw.cayley_tree(2).rewired(seed)
