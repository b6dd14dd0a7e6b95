"""Group the sites of a tree into classes that behave alike, so that a theory solves each once.

In a Cayley tree each generation is a class. In any other unweighted tree each site is a class. In
a weighted tree, sister subtrees with the same shape and weights share their classes, which keeps a
large Cayley tree cheap when it is weighted by region.
"""

from collections.abc import Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from dendrowave.model.parameters import Floats, Points
from dendrowave.model.trees import CayleyTree, Tree, climb

Indices = NDArray[np.int64]


class Classes(NamedTuple):
    """Arrays by class, in breadth-first order: the root is class 0, and sisters are adjacent."""

    mother: Indices
    copies: Indices  # how many daughters of this class each of its mothers has
    first_daughter: Indices  # class i has the daughters range(first_daughter[i], [i + 1])
    generation: Indices
    drive: Floats
    coupling: Floats  # of the edge to the mother


_CACHE: WeakKeyDictionary[Tree, tuple[Classes, Indices]] = WeakKeyDictionary()


def classes_of(tree: Tree) -> Classes:
    if not isinstance(tree, CayleyTree):
        return _classify_sites(tree)[0]
    generation = np.arange(int(tree.G) + 1)
    copies = np.where(generation == 1, tree.k + 1, tree.k)
    return _classes(generation - 1, copies, generation, *np.ones((2, generation.size)))


def stimulus_chances(classes: Classes, points: Points) -> Floats:
    """The chance p_h of a stimulus in one step, as [point, class]."""
    return points.p_h(classes.generation, classes.drive)


def by_place(values: Floats, tree: Tree, resolve: str) -> Floats:
    """Convert the last axis from classes to the root, generations or sites, by `resolve`."""
    if resolve == "root":
        return values[..., :1].copy()  # a view would keep all classes in memory
    if isinstance(tree, CayleyTree):
        return values if resolve == "generation" else values[..., tree.generation]
    classes, class_of = _classify_sites(tree)
    if resolve == "site":
        return values[..., class_of]
    firsts = np.flatnonzero(np.diff(classes.generation, prepend=-1))
    totals = np.add.reduceat(values * np.bincount(class_of), firsts, axis=-1)
    return np.asarray(totals / np.bincount(tree.generation))


def coupled_parts(classes: Classes) -> Iterator[tuple[Indices, Classes]]:
    """Split the tree at edges of coupling 0. Yield each part's class numbers, and its Classes."""
    top, _ = climb(np.where(classes.coupling > 0, classes.mother, -1).astype(np.int32))
    order = np.argsort(top, kind="stable")
    for own in np.split(order, np.flatnonzero(np.diff(top[order])) + 1):
        mother = np.append(-1, np.searchsorted(own, classes.mother[own[1:]]))
        weights = classes.drive[own], classes.coupling[own]
        yield own, _classes(mother, classes.copies[own], classes.generation[own], *weights)


def _classes(
    mother: Indices, copies: Indices, generation: Indices, drive: Floats, coupling: Floats
) -> Classes:
    first_daughter = np.searchsorted(mother, np.arange(mother.size + 1))
    return Classes(mother, copies, first_daughter, generation, drive, coupling)


def _classify_sites(tree: Tree) -> tuple[Classes, Indices]:
    """Return the classes, and the class of each site. Cached, since a sweep takes several calls."""
    if tree in _CACHE:
        return _CACHE[tree]
    parent = tree.parent.tolist()
    daughters: list[list[int]] = [[] for _ in range(len(parent) + 1)]
    for site, mother in enumerate(parent):
        daughters[mother].append(site)
    order = daughters[-1]
    for site in order:
        order.extend(daughters[site])

    branch = list(range(len(parent)))  # an id shared by sites with identical subtrees
    if tree.is_weighted:
        drive, coupling = tree.drive.tolist(), tree.coupling.tolist()
        seen: dict[tuple[float, ...], int] = {}
        for site in reversed(order):
            below = sorted(branch[daughter] for daughter in daughters[site])
            branch[site] = seen.setdefault((drive[site], coupling[site], *below), site)
    numbers: dict[tuple[int, int], int] = {}  # class numbers, by (mother's class, subtree id)
    found = [-1] * (len(parent) + 1)
    for site in order:
        found[site] = numbers.setdefault((found[parent[site]], branch[site]), len(numbers))

    class_of, (mothers, examples) = np.array(found[:-1]), np.array(list(numbers)).T.copy()
    counts, generation = np.bincount(class_of), np.empty_like(mothers)
    generation[class_of] = tree.generation
    copies = np.maximum(counts // counts[mothers], 1)
    classes = _classes(mothers, copies, generation, tree.drive[examples], tree.coupling[examples])
    return _CACHE.setdefault(tree, (classes, class_of))
