"""Trees of sites: any tree from a parent array, and Cayley trees."""

import copy
import hashlib
import math
import warnings
from functools import cached_property
from typing import Any, Self, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dendrowave.model.parameters import Floats
from dendrowave.model.rewiring import random_parents
from dendrowave.model.weights import checked_weights, describe_weights
from dendrowave.support.arguments import invalid_argument, whole_number
from dendrowave.support.limits import MAX_DAUGHTERS, MAX_GENERATIONS, MAX_SEED, MAX_SITES
from dendrowave.support.messages import counted

Sites = NDArray[np.int32]
_Array = TypeVar("_Array", bound=NDArray[Any])

REGIONS = ("soma", "basal", "apical", "other")


class Tree:
    """A rooted tree of excitable sites.

    Get one from `cayley_tree`, `read_cell` or `Tree.from_parents`, rather than from this class's
    constructor. Sites are numbered from 0, and `len(tree)` counts them. A site's neighbour towards
    the root is its mother, and its other neighbours are its daughters. A tree never changes: its
    methods return new trees.

    Attributes
    ----------
    parent : ndarray of int
        Each site's mother, and -1 for the root.
    generation : ndarray of int
        The number of edges between each site and the root.
    G : int or float
        The last generation, which is `math.inf` for the infinite Cayley tree.
    region : ndarray of str
        Each site's region: "soma", "basal", "apical" or "other".
    drive, coupling : ndarray of float
        Each site's weights, which are 1 unless `weighted` has changed them.
    is_weighted : bool
        Whether any weight differs from 1.
    measures : dict
        Numbers that describe the tree's shape, such as its `tips` and `forks`.

    Examples
    --------
    >>> tree = dw.Tree.from_parents([-1, 0, 0, 1, 1])
    >>> len(tree), tree.G, tree.measures["tips"]
    (5, 2, 3)
    """

    # These defaults also serve trees that were pickled before the attributes existed.
    _region: NDArray[np.str_] | None = None
    # None means that all are 1, here and for the coupling
    _drive: Floats | None = None
    _coupling: Floats | None = None
    _times_trimmed = 0

    def __init__(self, parent: Sites, generation: Sites, region: ArrayLike | None = None) -> None:
        self._parent = _frozen(parent)
        self._generation = _frozen(generation)
        if region is not None:
            self._region = _frozen(np.array(region, dtype=np.str_))

    @staticmethod
    def from_parents(parents: ArrayLike) -> "Tree":
        """Build any tree from the mother of each site.

        Parameters
        ----------
        parents : array_like of int
            The number of each site's mother, and -1 for the one root. A mother may come after her
            daughters.

        Returns
        -------
        Tree
            The tree, with its sites numbered as in `parents`.

        Examples
        --------
        >>> dw.Tree.from_parents([2, 0, -1, 2]).generation.tolist()
        [1, 2, 0, 1]
        """
        try:
            parent = np.asarray(parents)
        except ValueError:
            parent = np.empty(0)
        is_numeric = parent.ndim == 1 and parent.size and parent.dtype.kind in "iuf"
        if not is_numeric or np.any(parent != np.floor(parent)):
            raise invalid_argument("parents", parents, "a non-empty sequence of whole numbers")
        outside = np.flatnonzero((parent < -1) | (parent >= parent.size))
        if outside.size:
            allowed = f"-1 or a site from 0 to {parent.size - 1}"
            raise invalid_argument(f"parents[{outside[0]}]", parent[outside[0]], allowed)
        roots = np.count_nonzero(parent == -1)
        if roots != 1:
            raise invalid_argument(
                "parents", parents, f"a tree with one root (-1), but it has {roots}"
            )
        parent = parent.astype(np.int32)
        top, generation = climb(parent)
        looped = np.flatnonzero(parent[top] != -1)
        if looped.size:
            allowed = f"free of cycles, but site {top[looped[0]]} lies on one"
            raise invalid_argument("parents", parents, allowed)
        return Tree(parent, generation)

    @property
    def parent(self) -> Sites:
        """Each site's mother; -1 for the root."""
        return self._parent

    @property
    def generation(self) -> Sites:
        """The number of edges between each site and the root."""
        return self._generation

    @property
    def G(self) -> float:
        """The last generation."""
        return int(self.generation.max())

    @property
    def region(self) -> NDArray[np.str_]:
        """Each site's region: "soma", "basal", "apical" or "other".

        In a tree that did not come from a cell, the root is "soma" and all other sites are "other".
        """
        if self._region is None:
            return _frozen(np.where(self.parent < 0, "soma", "other"))
        return self._region

    @property
    def drive(self) -> Floats:
        """The factor by which each site's stimulus rate is multiplied."""
        return _frozen(np.ones(len(self))) if self._drive is None else self._drive

    @property
    def coupling(self) -> Floats:
        """The factor by which p_lambda is multiplied on the edge from each site to its mother.

        The root has no such edge, so its value has no effect.
        """
        return _frozen(np.ones(len(self))) if self._coupling is None else self._coupling

    @property
    def is_weighted(self) -> bool:
        """Whether any site's drive, or any edge's coupling, differs from 1."""
        return self._drive is not None or self._coupling is not None

    @property
    def measures(self) -> dict[str, float]:
        """Numbers that describe the tree's shape, by name.

        `sites` and `G` give its size. `stems` counts the root's daughters. Apart from the root,
        `tips` counts the sites with no daughter, and `forks` those with several. `centrality` is 1
        if the root lies in the middle of the tree's longest path, and 0 if it lies at its end.
        `length` is the total length in the file's units, which is NaN unless the tree is a cell
        with all its coordinates.
        """
        # Imported here, so that an edit to the measures does not make the workflow rerun its
        # simulations: a job's fingerprint covers only the imports at the top of a module.
        from dendrowave.model.measures import measures_of

        return measures_of(self)

    def subtree(self, site: int | np.integer[Any]) -> NDArray[np.bool_]:
        """Select a site and all the sites that descend from it.

        Parameters
        ----------
        site : int
            The number of the site, from 0.

        Returns
        -------
        ndarray of bool
            One value for each site of the tree: True for `site` and its descendants.

        Examples
        --------
        >>> np.flatnonzero(dw.cayley_tree(2).subtree(1)).tolist()
        [1, 4, 5]
        """
        site = whole_number("site", site, 0, len(self) - 1)
        detached = self.parent.copy()
        detached[site] = -1
        return np.asarray(climb(detached)[0] == site)

    def path_to(self, site: int | np.integer[Any]) -> NDArray[np.bool_]:
        """Select the sites on the path from the root to a site.

        Parameters
        ----------
        site : int
            The number of the site, from 0.

        Returns
        -------
        ndarray of bool
            One value for each site of the tree: True for the root, `site` and those between them.

        Examples
        --------
        >>> np.flatnonzero(dw.cayley_tree(2).path_to(5)).tolist()
        [0, 1, 5]
        """
        site = whole_number("site", site, 0, len(self) - 1)
        return with_ancestors(self.parent, np.arange(len(self)) == site)

    def pruned(self, G: int) -> Self:
        """Remove the sites beyond a generation.

        Parameters
        ----------
        G : int
            The last generation to keep. With 0, only the root is left.

        Returns
        -------
        Tree
            A tree of the same kind. The remaining sites keep their order, regions and weights, and
            are numbered from 0 again.

        Examples
        --------
        >>> len(dw.cayley_tree(5).pruned(2))
        10
        """
        return self._keeping(self.generation <= whole_number("G", G, 0, MAX_SITES))

    def trimmed(self, n: int) -> Self:
        """Remove every tip, and repeat that on the tips that this leaves.

        Parameters
        ----------
        n : int
            How many times to remove the tips. The root is never removed.

        Returns
        -------
        Tree
            A tree of the same kind. The remaining sites keep their order, regions and weights, and
            are numbered from 0 again.

        Examples
        --------
        >>> dw.Tree.from_parents([-1, 0, 0, 1, 1]).trimmed(1).parent.tolist()
        [-1, 0]
        """
        n = whole_number("n", n, 0, MAX_SITES)
        # A site survives n rounds if it has a descendant n generations below it. So keep the n-th
        # ancestor of every site, found in jumps of 1, 2, 4, ... generations for the bits of n.
        is_kept = self.parent < 0
        ancestor = np.arange(len(self))
        jump = np.where(is_kept, ancestor, self.parent)
        for bit in range(n.bit_length()):
            ancestor = jump[ancestor] if n >> bit & 1 else ancestor
            jump = jump[jump]
        is_kept[ancestor] = True
        rest = self._keeping(is_kept)
        rest._times_trimmed += n
        return rest

    def rewired(self, seed: int = 0) -> "Tree":
        """Join the same sites at random, to make a twin of the same size but another shape.

        Each site keeps its number of daughters, and gets a new mother. The root stays the root.
        Every tree that meets these conditions is equally likely.

        Parameters
        ----------
        seed : int, default 0
            Chooses the twin. The same tree and seed give the same twin in every release.

        Returns
        -------
        Tree
            The twin. It has no lengths or positions, even if this tree is a cell. Sites keep their
            numbers, regions and weights, so a region is scattered over the twin.

        Examples
        --------
        >>> dw.cayley_tree(2).rewired(seed=0).parent.tolist()
        [-1, 3, 0, 2, 0, 2, 3, 0, 1, 1]
        """
        seed = whole_number("seed", seed, 0, MAX_SEED)
        parent = random_parents(self.parent, daughter_counts(self), seed)
        twin = Tree(parent, climb(parent)[1], self._region)
        twin._drive, twin._coupling = self._drive, self._coupling
        return twin

    def weighted(self, drive: ArrayLike = 1.0, coupling: ArrayLike = 1.0) -> Self:
        """Scale the stimulus or the coupling, site by site.

        Site i gets stimuli at the rate drive[i] h exp(a g), where g is its generation. It excites
        its mother with the chance coupling[i] p_lambda, and she excites it with beta times that.

        Parameters
        ----------
        drive : float or array_like, default 1
            The factor of the stimulus rate, 0 or more: one for all sites, or one for each. A mask
            counts as ones and zeros.
        coupling : float or array_like, default 1
            Likewise, the factor of p_lambda on the edge to each site's mother, from 0 to 1.

        Returns
        -------
        Tree
            The same sites, with any earlier weights multiplied by these. A cell stays a cell.

        Examples
        --------
        >>> tree = dw.cayley_tree(1)
        >>> tree.weighted(drive=tree.generation == 1).drive.tolist()
        [0.0, 1.0, 1.0, 1.0]
        """
        tree = self._weighted(drive, coupling)
        is_changed = np.asarray(coupling) != 1
        if is_changed.ndim and np.array_equal(is_changed, self.parent < 0):
            warnings.warn(
                "a weight on the root's coupling alone has no effect, since the root has no "
                "mother. To cut it off, weight the coupling of the sites of generation 1",
                stacklevel=2,
            )
        return cast(Self, tree)

    def _weighted(self, drive: ArrayLike, coupling: ArrayLike) -> "Tree":
        tree = copy.copy(self)
        with np.errstate(over="ignore"):
            drives = self.drive * checked_weights("drive", drive, len(self))
        factors = checked_weights("coupling", coupling, len(self))
        tree._set_weights(checked_weights("drive", drives, len(self)), self.coupling * factors)
        return tree

    def _keeping(self, is_kept: NDArray[np.bool_]) -> Self:
        """Return a copy with only the marked sites, which must include the mother of each.

        A subclass that stores more for each site overrides this, to select from that as well.
        """
        rest = copy.copy(self)
        mother = self.parent[is_kept]
        renumbered = np.cumsum(is_kept, dtype=np.int32) - 1
        rest._parent = _frozen(np.where(mother < 0, -1, renumbered[mother]))
        rest._generation = _frozen(self.generation[is_kept])
        if self._region is not None:
            rest._region = _frozen(self._region[is_kept])
        if self.is_weighted:
            rest._set_weights(self.drive[is_kept], self.coupling[is_kept])
        return rest

    def _set_weights(self, drive: Floats, coupling: Floats) -> None:
        """Store the weights, or None in place of those that are all 1."""
        self._drive = _frozen(drive) if np.any(drive != 1) else None
        self._coupling = _frozen(coupling) if np.any(coupling[self.parent >= 0] != 1) else None

    def __len__(self) -> int:
        return len(self.parent)

    def _repr_html_(self) -> str:
        from dendrowave.model.summary import tree_as_html  # imported here, to avoid a cycle

        return tree_as_html(self)

    def __repr__(self) -> str:
        return (
            f"<Tree of {counted(len(self), 'site')}, G={self.G}{', weighted' * self.is_weighted}>"
        )


class TreeWithLengths(Tree):
    """A tree whose sites are stretches of a traced dendrite."""

    def __init__(self, parent: Sites, region: ArrayLike, length: Floats) -> None:
        super().__init__(parent, climb(parent)[1], region)
        self._set_lengths(length)

    def _set_lengths(self, length: Floats) -> None:
        """Store the lengths, and add them up along each site's path from the root."""
        self._length = _frozen(length)
        # Pointer doubling, as in `climb`. Adding the root's length again does no harm: it is 0.
        distance, above = length, np.where(self.parent < 0, self.parent.argmin(), self.parent)
        for _ in range(int(self.G).bit_length()):
            distance, above = distance + distance[above], above[above]
        self._distance = _frozen(distance)

    @property
    def length(self) -> Floats:
        """The length of dendrite in each site, in the file's units.

        It is 0 for the soma, and NaN where coordinates are missing.
        """
        return self._length

    @property
    def distance(self) -> Floats:
        """The length of the path from the soma to each site's far end, in the file's units."""
        return self._distance

    def _keeping(self, is_kept: NDArray[np.bool_]) -> Self:
        rest = super()._keeping(is_kept)
        rest._length = _frozen(self.length[is_kept])
        rest._distance = _frozen(self.distance[is_kept])
        return rest


class CayleyTree(Tree):
    """A root with k + 1 daughters, and k daughters for every other site up to generation G.

    Its arrays are built only when they are needed. The theories rely on all sites of a generation
    being alike, so this class never has weights: `weighted` returns a plain `Tree`.
    """

    def __init__(self, G: float, k: int) -> None:
        self._G = G
        self.k = k

    @property
    def G(self) -> float:
        """The last generation, which is `math.inf` for the infinite tree."""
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

    def pruned(self, G: int) -> Self:
        return type(self)(min(whole_number("G", G, 0, MAX_SITES), self.G), self.k)

    def trimmed(self, n: int) -> Self:
        return type(self)(max(self.G - whole_number("n", n, 0, MAX_SITES), 0), self.k)

    def _weighted(self, drive: ArrayLike, coupling: ArrayLike) -> Tree:
        sites = site_count(self)
        drive = checked_weights("drive", drive, sites)
        coupling = checked_weights("coupling", coupling, sites)
        if np.all(drive == 1) and np.all(coupling == 1):
            return self
        if sites > MAX_SITES:
            allowed = f"small enough for {MAX_SITES:,} sites to give them weights"
            raise invalid_argument(
                "G", self.G, f"{allowed}. To scale all alike, scale h or p_lambda"
            )
        tree = Tree(self.parent, self.generation)._weighted(drive, coupling)
        return tree if tree.is_weighted else self

    def _check_buildable(self) -> None:
        if site_count(self) > MAX_SITES:
            allowed = f"small enough for {MAX_SITES:,} sites, but k={self.k} gives"
            raise invalid_argument("G", self.G, f"{allowed} {site_count(self):.3g}")

    def __bool__(self) -> bool:
        """Always true. Python would otherwise call `__len__`, which refuses a huge tree."""
        return True

    def __len__(self) -> int:
        self._check_buildable()
        return int(site_count(self))

    def __repr__(self) -> str:
        return f"<Cayley tree, G={self.G}, k={self.k}>"


def cayley_tree(G: float, k: int = 2) -> Tree:
    """Make the regular tree of the paper.

    The root has k + 1 daughters, and every other site has k, up to generation G. No site is built
    until one is needed, so the theories take trees of any size.

    Parameters
    ----------
    G : int or float
        The number of generations after the root. `math.inf` gives the infinite tree, which only
        some theories take.
    k : int, default 2
        The number of daughters of each site but the root and the tips.

    Returns
    -------
    Tree
        The tree. Its sites are numbered generation by generation, from the root at 0.

    Examples
    --------
    >>> len(dw.cayley_tree(10))
    3070
    >>> dw.cayley_tree(1, k=3).parent.tolist()
    [-1, 0, 0, 0, 0]
    """
    k = whole_number("k", k, 1, MAX_DAUGHTERS)
    is_infinite = isinstance(G, float) and math.inf == G
    return CayleyTree(G if is_infinite else whole_number("G", G, 0, MAX_GENERATIONS), k)


def check_tree(tree: Any) -> None:
    if not isinstance(tree, Tree):
        raise invalid_argument(
            "tree", tree, "a tree from cayley_tree, read_cell or Tree.from_parents"
        )


def site_count(tree: Tree) -> float:
    """Count the sites without building them. The count is inf if it is too large for a float."""
    if not isinstance(tree, CayleyTree):
        return len(tree)
    if math.isinf(tree.G) or tree.G * math.log10(tree.k) > 300:
        return math.inf
    return 1 + (tree.k + 1) * sum(tree.k**g for g in range(int(tree.G)))


def daughter_counts(tree: Tree) -> NDArray[np.intp]:
    return np.bincount(tree.parent[tree.parent >= 0], minlength=len(tree))


def tips(tree: Tree) -> NDArray[np.bool_]:
    """Mark the sites without a daughter. The root is never a tip."""
    return (daughter_counts(tree) == 0) & (tree.parent >= 0)


def describe(tree: Tree) -> dict[str, Any]:
    """Return what a dataset records of its tree: G and k, or checksums of its links and weights."""
    if isinstance(tree, CayleyTree):
        return {"kind": "cayley", "G": "inf" if math.isinf(tree.G) else tree.G, "k": tree.k}
    digest = hashlib.sha256(tree.parent.astype("<i4").tobytes()).hexdigest()
    record = {"kind": "parents", "G": tree.G, "sites": len(tree), "sha256": digest}
    for name, values in (("drive", tree._drive), ("coupling", tree._coupling)):
        if values is not None:
            record[name] = describe_weights(values, tree.region)
    return record | ({"trimmed": tree._times_trimmed} if tree._times_trimmed else {})


def climb(parent: Sites) -> tuple[Sites, Sites]:
    """Return each site's topmost ancestor, and the steps needed to reach it.

    `parent` may have several roots (-1). Each pass jumps to the ancestor's own ancestor, which
    doubles the distance covered (pointer doubling). A site on or below a cycle ends on the cycle,
    so its result still has a mother: callers detect cycles that way.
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


def with_ancestors(parent: Sites, is_selected: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Extend a mask to all the ancestors of its sites, by pointer doubling."""
    is_marked = np.append(is_selected, False)  # the extra element is what a parent of -1 indexes
    ancestor = np.append(parent, -1)
    while ancestor.max() >= 0:
        is_marked[ancestor[is_marked]] = True
        ancestor = ancestor[ancestor]
    return is_marked[:-1]


def _frozen(values: _Array) -> _Array:
    """Make an array read-only, since trees share their arrays with their copies."""
    values.flags.writeable = False
    return values
