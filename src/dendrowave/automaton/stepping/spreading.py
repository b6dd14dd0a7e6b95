"""The avalanche kernel. It visits only active sites, so the quiet part of a tree costs nothing."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dendrowave.automaton.tables.draws import Word, splitmix, wyrand
from dendrowave.compiler.jit import compiled, helper
from dendrowave.datasets.inside import sites_by_generation
from dendrowave.model.parameters import Floats
from dendrowave.model.trees import CayleyTree, Sites, Tree

Integers = NDArray[np.int64]
# The spike count, the lifetime, whether the root fired, and the sites reached in each generation.
# Each has a row for each avalanche. The last has no columns if generations are not resolved.
Outcomes = tuple[Integers, Floats, NDArray[np.bool_], NDArray[np.int32]]

ANY_SITE = -1
_NEVER = 2**62
_SPIKE_STEPS_PER_CALL = 2_000_000  # Python notices Ctrl-C only between calls of the kernel


class Neighbours(NamedTuple):
    """The shape of a tree, in the form that the kernel reads.

    A Cayley tree has k > 0. Its sites' neighbours follow from their numbers, so it needs no array
    but `generation_ends`. Any other tree has k = 0, and all the arrays but that one.
    """

    sites: int
    root: int
    k: int
    parent: Sites
    daughters: Integers  # those of site i run from first_daughter[i] to first_daughter[i + 1]
    first_daughter: Integers
    coupling: Floats
    generation: Sites
    generation_ends: Integers  # the number that follows the last site of each generation

    @classmethod
    def of(cls, tree: Tree) -> "Neighbours":
        if isinstance(tree, CayleyTree):
            unused = (np.zeros(0, kind) for kind in ("i4", "i8", "i8", "f8", "i4"))
            ends = np.cumsum(sites_by_generation(tree)).astype("i8")
            return cls._make([len(tree), 0, tree.k, *unused, ends])
        by_parent = np.argsort(tree.parent, kind="stable")
        return cls(
            sites=len(tree),
            root=int(by_parent[0]),
            k=0,
            parent=tree.parent.copy(),
            daughters=by_parent,
            first_daughter=np.searchsorted(tree.parent[by_parent], np.arange(len(tree) + 1)),
            coupling=tree.coupling.copy(),
            generation=tree.generation.astype("i4"),
            generation_ends=np.zeros(0, "i8"),
        )


class Workspace(NamedTuple):
    """The working arrays of one thread, which also carry an unfinished avalanche between calls.

    They are allocated as zeros, so only the parts that an avalanche reaches take up memory.
    """

    visits: Integers  # [site, 2]: the last avalanche in which it fired, and the step it recovers
    active: Sites  # two lists of active sites: one for even steps, and one for odd steps
    counters: Integers  # avalanches begun; then the current one's step, active sites and draws

    @classmethod
    def of(cls, sites: int) -> "Workspace":
        return cls(np.zeros((sites, 2), "i8"), np.zeros((2, sites), "i4"), np.zeros(4, "i8"))


@helper
def _generation_of(tree: Neighbours, site: int) -> int:
    """A site's generation.

    This must not be nested in `run_avalanches`. When numba inlines a nested function, it also
    removes stores that look unused to it, and it took those to `counters` for such.
    """
    if tree.k:
        return int(np.searchsorted(tree.generation_ends, site, side="right"))
    return int(tree.generation[site])


@compiled
def run_avalanches(
    tree: Neighbours,
    work: Workspace,
    model: tuple[float, float, float, float],
    settings: tuple[int, int, int],
    stream: Word,
    first_number: int,
    outcomes: Outcomes,
) -> int:
    """Fill the rows of `outcomes` in order, and return how many avalanches were finished.

    A call ends after a bounded amount of work, perhaps in the middle of an avalanche. Call again
    with the same workspace and the remaining rows to continue.
    """
    (p_lambda, beta, p_delta, p_gamma), (start, steps, refractory_steps) = model, settings
    (spike_count, lifetime, reaches_root, reached), (visits, active, counters) = outcomes, work
    is_resolved = reached.shape[1] > 0
    visit, step, count, draws = counters
    done = effort = 0
    while done < lifetime.size and effort < _SPIKE_STEPS_PER_CALL:
        key = splitmix(stream, first_number + done)
        if count == 0:  # begin the next avalanche
            site = int(np.int64(wyrand(key, 0) % Word(tree.sites))) if start == ANY_SITE else start
            visit, step, count, draws = visit + 1, 0, 1, 0
            active[0, 0], visits[site, 0], visits[site, 1] = site, visit, _NEVER
            spike_count[done], reaches_root[done] = 1, site == tree.root
            if is_resolved:
                reached[done, _generation_of(tree, site)] += 1
        now, later, found = step & 1, ~step & 1, 0
        for place in range(count):
            site = int(active[now, place])
            if tree.k:
                mother = max(site - 2, 0) // tree.k if site else -1
                first = tree.k * site + 2 if site else 1
                stop = min(tree.k * site + tree.k + 2, tree.sites)
            else:
                mother = int(tree.parent[site])
                first, stop = tree.first_daughter[site], tree.first_daughter[site + 1]
            for index in range(first - (mother >= 0), max(first, stop)):  # the mother comes first
                other = mother if index < first else index if tree.k else tree.daughters[index]
                has_fired = visits[other, 0] == visit
                if has_fired and visits[other, 1] > step:  # it is active or refractory
                    continue
                chance = p_lambda if index < first else beta * p_lambda
                chance *= 1.0 if tree.k else tree.coupling[site if index < first else other]
                draws += 1
                if (wyrand(key, draws) >> Word(11)) * 2.0**-53 < chance:
                    active[later, found], visits[other, 0], visits[other, 1] = other, visit, _NEVER
                    found, spike_count[done] = found + 1, spike_count[done] + 1
                    reaches_root[done] |= other == tree.root
                    if is_resolved and not has_fired:
                        reached[done, _generation_of(tree, other)] += 1
            if p_delta < 1:  # otherwise no wave can come back, so recovery need not be drawn
                draws += 2
                if (wyrand(key, draws - 1) >> Word(11)) * 2.0**-53 < p_delta:
                    # The spike ends. The wait for recovery is geometric, and is drawn at once.
                    tail = math.log1p((wyrand(key, draws) >> Word(11)) * -(2.0**-53))
                    wait = int(min(tail / math.log1p(-p_gamma), 1e18))
                    visits[site, 1] = step + 1 + refractory_steps + wait
                else:
                    active[later, found], found = site, found + 1
        step, count, effort = step + 1, found, effort + count
        if count == 0 or step == steps:
            lifetime[done] = np.inf if count else step
            done, count = done + 1, 0
    counters[0], counters[1], counters[2], counters[3] = visit, step, count, draws
    return done
