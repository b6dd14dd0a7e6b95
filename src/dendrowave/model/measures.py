"""Measures of a tree's shape. Those of a Cayley tree are computed without building its sites."""

import math

import numpy as np

from dendrowave.model.trees import (
    CayleyTree,
    Tree,
    TreeWithLengths,
    climb,
    daughter_counts,
    site_count,
    tips,
)


def measures_of(tree: Tree) -> dict[str, float]:
    """Compute `Tree.measures`, whose docstring defines each of them."""
    sites = site_count(tree)
    if isinstance(tree, CayleyTree):
        stems = (tree.k + 1) * (tree.G > 0)
        tip_count = sites if sites == math.inf else stems * tree.k ** max(tree.G - 1, 0)
    else:
        stems, tip_count = int(np.sum(tree.generation == 1)), int(tips(tree).sum())
    return {
        "sites": sites,
        "G": tree.G,
        "stems": stems,
        "tips": tip_count,
        "forks": _fork_count(tree),
        "centrality": _centrality(tree),
        "length": float(tree.length.sum()) if isinstance(tree, TreeWithLengths) else math.nan,
    }


def _fork_count(tree: Tree) -> float:
    """Count the sites with two daughters or more, leaving out the root."""
    if isinstance(tree, CayleyTree):
        return site_count(tree.trimmed(1)) - 1 if tree.k > 1 else 0
    return int(np.count_nonzero((daughter_counts(tree) > 1) & (tree.parent >= 0)))


def _centrality(tree: Tree) -> float:
    """How central the root is: 1 at the middle of the tree's longest path, and 0 at its end.

    A site's eccentricity is its distance from the site farthest from it, so the root's is G. The
    result scales that linearly between the greatest eccentricity of any site (0) and the least (1).
    """
    if isinstance(tree, CayleyTree):
        return 1.0
    greatest = _diameter(tree)
    least = (greatest + 1) // 2
    return (greatest - tree.G) / (greatest - least) if greatest > least else 1.0


def _diameter(tree: Tree) -> int:
    """Count the edges of the longest path between any two sites.

    Some longest path starts at a deepest site, climbs towards the root, and then descends into a
    side branch. Cutting every edge of that climb makes each of its sites the top of its own side
    branches, so that `climb` finds for every site where its path turns and how far it descends.
    """
    branches = tree.parent.copy()
    site = int(tree.generation.argmax())
    while site >= 0:
        branches[site], site = -1, int(branches[site])
    turn, beyond = climb(branches)
    return int((tree.G - tree.generation[turn] + beyond).max())
