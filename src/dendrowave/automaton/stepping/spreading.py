"""Follow avalanches from spike to spike, so that the quiet part of a tree costs nothing."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dendrowave.automaton.tables.draws import Word, splitmix, wyrand
from dendrowave.compiler.jit import compiled
from dendrowave.model.parameters import Floats
from dendrowave.model.trees import CayleyTree, Sites, Tree

Numbers = NDArray[np.int64]

ANY_SITE = -1
_NEVER = 2**62
_SPIKE_STEPS_PER_CALL = 2_000_000  # an interrupt is seen only between calls


class Neighbours(NamedTuple):
    """A Cayley tree has k > 0 and no arrays, since its sites' numbers tell their neighbours."""

    sites: int
    root: int
    k: int
    parent: Sites
    daughters: Numbers  # those of site i run from first_daughter[i] to first_daughter[i + 1]
    first_daughter: Numbers
    coupling: Floats

    @classmethod
    def of(cls, tree: Tree) -> "Neighbours":
        if isinstance(tree, CayleyTree):
            return cls(
                len(tree), 0, tree.k, *(np.zeros(0, kind) for kind in ("i4", "i8", "i8", "f8"))
            )
        order = np.argsort(tree.parent, kind="stable")
        first = np.searchsorted(tree.parent[order], np.arange(len(tree) + 1))
        return cls(
            len(tree), int(order[0]), 0, tree.parent.copy(), order, first, tree.coupling.copy()
        )


class Workspace(NamedTuple):
    """One thread's. Its pages take memory only once an avalanche reaches them."""

    visits: Numbers  # [site, 2]: the last avalanche in which it fired, and the step of its recovery
    active: Sites  # [parity of the step, place in the list]
    counters: Numbers  # the avalanches begun, and the step, active sites and draws of the last

    @classmethod
    def of(cls, sites: int) -> "Workspace":
        return cls(np.zeros((sites, 2), "i8"), np.zeros((2, sites), "i4"), np.zeros(4, "i8"))


@compiled
def run_avalanches(
    tree: Neighbours,
    work: Workspace,
    model: tuple[float, float, float, float],
    settings: tuple[int, int, int],
    stream: Word,
    first_number: int,
    results: tuple[Numbers, Floats, NDArray[np.bool_]],
) -> int:
    """Go on filling the results for a while, and return how many avalanches are finished."""
    (p_lambda, beta, p_delta, p_gamma), (start, steps, refractory_steps) = model, settings
    (spike_count, lifetime, reaches_root), (visits, active, counters) = results, work
    visit, step, count, draws = counters
    done = effort = 0
    while done < lifetime.size and effort < _SPIKE_STEPS_PER_CALL:
        key = splitmix(stream, first_number + done)
        if count == 0:
            site = int(np.int64(wyrand(key, 0) % Word(tree.sites))) if start == ANY_SITE else start
            visit, step, count, draws = visit + 1, 0, 1, 0
            active[0, 0], visits[site, 0], visits[site, 1] = site, visit, _NEVER
            spike_count[done], reaches_root[done] = 1, site == tree.root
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
                if visits[other, 0] == visit and visits[other, 1] > step:
                    continue
                chance = p_lambda if index < first else beta * p_lambda
                chance *= 1.0 if tree.k else tree.coupling[site if index < first else other]
                draws += 1
                if (wyrand(key, draws) >> Word(11)) * 2.0**-53 < chance:
                    active[later, found], visits[other, 0], visits[other, 1] = other, visit, _NEVER
                    found, spike_count[done] = found + 1, spike_count[done] + 1
                    reaches_root[done] |= other == tree.root
            if p_delta < 1:  # or else no wave can come back, and recovery does not matter
                draws += 2
                if (wyrand(key, draws - 1) >> Word(11)) * 2.0**-53 < p_delta:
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
