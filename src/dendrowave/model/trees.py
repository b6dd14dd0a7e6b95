"""Trees of sites: any tree from a parent array, and Cayley trees."""

import hashlib
import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dendrowave.support.arguments import refusal, whole_number
from dendrowave.support.limits import MAX_DAUGHTERS, MAX_GENERATIONS, MAX_SITES

Sites = NDArray[np.int32]


class Tree:
    """A rooted tree. Make one with `Tree.from_parents`, `cayley_tree` or `read_swc`."""

    def __init__(self, parent: Sites, generation: Sites) -> None:
        self._parent = _frozen(parent)
        self._generation = _frozen(generation)

    @staticmethod
    def from_parents(parents: ArrayLike) -> "Tree":
        """Build a tree from each site's mother, in any order. The root's mother is -1."""
        try:
            parent = np.asarray(parents)
        except ValueError:
            parent = np.empty(0)
        is_numeric = parent.ndim == 1 and parent.size and parent.dtype.kind in "iuf"
        if not is_numeric or np.any(parent != np.floor(parent)):
            raise refusal("parents", parents, "a non-empty sequence of whole numbers")
        outside = np.flatnonzero((parent < -1) | (parent >= parent.size))
        if outside.size:
            allowed = f"-1 or a site from 0 to {parent.size - 1}"
            raise refusal(f"parents[{outside[0]}]", parent[outside[0]], allowed)
        roots = np.count_nonzero(parent == -1)
        if roots != 1:
            raise refusal("parents", parents, f"a tree with one root (-1), but it has {roots}")
        parent = parent.astype(np.int32)
        top, generation = climb(parent)
        looped = np.flatnonzero(parent[top] != -1)
        if looped.size:
            allowed = f"free of cycles, but site {top[looped[0]]} lies on one"
            raise refusal("parents", parents, allowed)
        return Tree(parent, generation)

    @property
    def parent(self) -> Sites:
        """Each site's mother; -1 for the root."""
        return self._parent

    @property
    def generation(self) -> Sites:
        """Each site's distance from the root."""
        return self._generation

    @property
    def G(self) -> float:
        """The last generation."""
        return int(self.generation.max())

    def pruned(self, G: int) -> "Tree":
        """Return the tree without the generations past G."""
        kept = self.generation <= whole_number("G", G, 0, MAX_SITES)
        renumbered = (np.cumsum(kept) - 1).astype(np.int32)
        mother = self.parent[kept]
        return Tree(np.where(mother < 0, -1, renumbered[mother]), self.generation[kept])

    def __len__(self) -> int:
        return len(self.parent)

    def __repr__(self) -> str:
        return f"<Tree of {len(self):,} sites, G={self.G}>"


class CayleyTree(Tree):
    """A root with k + 1 daughters, and k daughters for every other site up to generation G."""

    def __init__(self, G: float, k: int) -> None:
        self._G = G
        self.k = k

    @property
    def G(self) -> float:
        return self._G

    @cached_property
    def parent(self) -> Sites:
        parent = (np.arange(len(self), dtype=np.int32) - 2) // self.k
        parent[1 : self.k + 2] = 0
        parent[0] = -1
        return _frozen(parent)

    @cached_property
    def generation(self) -> Sites:
        self._check_buildable()
        sizes = [1] + [(self.k + 1) * self.k**g for g in range(int(self.G))]
        return _frozen(np.repeat(np.arange(len(sizes), dtype=np.int32), sizes))

    def pruned(self, G: int) -> Tree:
        return cayley_tree(min(whole_number("G", G, 0, MAX_SITES), self.G), self.k)

    def _check_buildable(self) -> None:
        if site_count(self) > MAX_SITES:
            allowed = f"small enough for {MAX_SITES:,} sites, but k={self.k} gives"
            raise refusal("G", self.G, f"{allowed} {site_count(self):.3g}")

    def __bool__(self) -> bool:
        return True

    def __len__(self) -> int:
        self._check_buildable()
        return int(site_count(self))

    def __repr__(self) -> str:
        return f"<Cayley tree, G={self.G}, k={self.k}>"


def cayley_tree(G: float, k: int = 2) -> Tree:
    """Return the Cayley tree of G generations; `math.inf` gives the infinite one.

    No site is built until one is needed, so theories take trees of any size.
    """
    k = whole_number("k", k, 1, MAX_DAUGHTERS)
    is_infinite = isinstance(G, float) and math.inf == G
    return CayleyTree(G if is_infinite else whole_number("G", G, 0, MAX_GENERATIONS), k)


def check_tree(tree: Any) -> None:
    if not isinstance(tree, Tree):
        raise refusal("tree", tree, "a tree from cayley_tree, read_cell or Tree.from_parents")


def site_count(tree: Tree) -> float:
    """Count the sites without building them; inf where no float holds the count."""
    if not isinstance(tree, CayleyTree):
        return len(tree)
    if math.isinf(tree.G) or tree.G * math.log10(tree.k) > 300:
        return math.inf
    return 1 + (tree.k + 1) * sum(tree.k**g for g in range(int(tree.G)))


def shape_of(tree: Tree) -> tuple[float, float, int, float]:
    """Its sites, G, stems and tips. Stems are the root's daughters; a lone root has no tip."""
    if not isinstance(tree, CayleyTree):
        inner = np.unique(tree.parent).size - 1
        return len(tree), tree.G, int((tree.generation == 1).sum()), len(tree) - max(inner, 1)
    sites, stems = site_count(tree), (tree.k + 1) * (tree.G > 0)
    return (
        sites,
        tree.G,
        stems,
        sites if sites == math.inf else stems * tree.k ** max(tree.G - 1, 0),
    )


def describe(tree: Tree) -> dict[str, Any]:
    """Identify a tree in a dataset's provenance."""
    if isinstance(tree, CayleyTree):
        return {"kind": "cayley", "G": "inf" if math.isinf(tree.G) else tree.G, "k": tree.k}
    digest = hashlib.sha256(tree.parent.astype("<i4").tobytes()).hexdigest()
    return {"kind": "parents", "G": tree.G, "sites": len(tree), "sha256": digest}


def climb(parent: Sites) -> tuple[Sites, Sites]:
    """Return each site's topmost ancestor and its distance from it, by pointer doubling.

    A site on or below a cycle ends on the cycle, at an ancestor that still has a mother.
    """
    top = np.where(parent < 0, np.arange(parent.size, dtype=np.int32), parent)
    distance = (parent >= 0).astype(np.int32)
    for _ in range(parent.size.bit_length()):
        remaining = distance[top]
        if not remaining.any():
            break
        distance += remaining
        top = top[top]
    return top, distance


def _frozen(sites: Sites) -> Sites:
    sites.flags.writeable = False
    return sites
