import math

import numpy as np
import pytest

import dendrowave as dw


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
