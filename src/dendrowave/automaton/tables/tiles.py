"""Cut a tree into tiles that fit the CPU's cache and can each run several steps on their own.

A tile is a connected set of sites, plus copies, called ghosts, of all sites within `halo` edges of
it. Activity travels one edge a step, so the tile's own sites stay exact for `halo` steps. Then each
ghost is copied anew from the tile that owns its site. Draws depend only on the site and the step,
so a ghost gets the same draws as the original.

All tiles lie in one array, whose elements are called slots. Within a tile, daughters come before
their mother (post-order).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dendrowave.compiler.jit import compiled, helper
from dendrowave.model.trees import Sites

Slots = NDArray[np.uint32]

TILE_SITES = 4000  # with 512 lanes, their state takes half a megabyte
LONGEST_HALO = 8
GHOST_SHARE = 0.04

# Slot 0 is always quiescent. It stands in for the mother of each tile's top site.
SILENT_SLOT = 0
# A slot's link packs three things: the mother's slot, the flag IS_ELDEST for her first daughter,
# and in the lowest two bits the slot's KIND. The kind FORK marks the first slot of two leaves and
# their mother. TWIG marks the first slot of two such forks and their mother.
INNER, LEAF, FORK, TWIG = range(4)
KIND, IS_ELDEST, FLAG_BITS = 3, 4, 3


class Tiling(NamedTuple):
    site: Slots  # the site in each slot
    link: Slots
    bounds: NDArray[np.int64]  # tile i fills the slots from bounds[i] to bounds[i + 1]
    ghosts: Slots
    owners: Slots  # the slot that each ghost copies
    root: int  # the root's own slot
    halo: int
    height: int  # the most sites on a path down from a tile's top

    @property
    def widest(self) -> int:
        """The most slots in a tile."""
        return int(np.diff(self.bounds).max())

    def own_slots(self) -> NDArray[np.intp]:
        """The slots that are not ghosts, in rising order. There is one for each site."""
        is_own = np.ones(self.site.size, dtype=bool)
        is_own[self.ghosts] = is_own[SILENT_SLOT] = False
        return np.flatnonzero(is_own)


def tile(parent: Sites, tile_sites: int = TILE_SITES, ghost_share: float = GHOST_SHARE) -> Tiling:
    """Cut a tree into tiles, with the widest halo that adds at most `ghost_share` more sites."""
    parent = parent.view()
    # Numba compiles read-only and writable arrays apart, so always pass the same kind.
    parent.flags.writeable = False
    # Leave room for two ghosts per cut edge at least, so that a halo of 1 always fits.
    room = max(int(ghost_share * parent.size), 2 * (parent.size // tile_sites))
    # The results are allocated first. The temporary arrays then lie above them on the heap, and
    # their memory can be returned to the system.
    site, link = np.zeros((2, 1 + parent.size + room), dtype=np.uint32)
    own_slot = np.zeros(parent.size, dtype=np.uint32)
    eldest, younger, top_of = _partition(parent, tile_sites)
    tops = np.flatnonzero(top_of == np.arange(parent.size, dtype=np.int32))
    bounds = np.ones(tops.size + 1, dtype=np.int64)
    for halo in range(LONGEST_HALO, 0, -1):
        height = _lay_out(parent, eldest, younger, top_of, tops, halo, site, link, own_slot, bounds)
        if height:
            break
    del eldest, younger, top_of
    site, link = site[: bounds[-1]], link[: bounds[-1]]
    is_ghost = np.ones(site.size, dtype=bool)
    is_ghost[own_slot] = is_ghost[SILENT_SLOT] = False
    ghosts = np.flatnonzero(is_ghost).astype(np.uint32)
    root = int(own_slot[parent.argmin()])
    return Tiling(site, link, bounds, ghosts, own_slot[site[ghosts]], root, halo, height)


@compiled
def _partition(parent: Sites, tile_sites: int) -> tuple[Sites, Sites, Sites]:
    """Return each site's eldest daughter, its next sister, and the top site of its tile."""
    eldest, younger, weight = np.empty_like(parent), np.empty_like(parent), np.empty_like(parent)
    order, top_of = np.empty_like(parent), np.empty_like(parent)
    for site in range(parent.size):
        eldest[site], younger[site], weight[site] = -1, -1, 1
    for site in range(parent.size - 1, -1, -1):
        if parent[site] < 0:
            order[0] = site
        else:
            younger[site], eldest[parent[site]] = eldest[parent[site]], site
    found = 1
    for index in range(parent.size):
        daughter = eldest[order[index]]
        while daughter >= 0:
            order[found] = daughter
            daughter, found = younger[daughter], found + 1
    for index in range(parent.size - 1, 0, -1):
        if weight[order[index]] < tile_sites:
            weight[parent[order[index]]] += weight[order[index]]
    for site in order:
        is_top = parent[site] < 0 or weight[site] >= tile_sites
        top_of[site] = site if is_top else top_of[parent[site]]
    return eldest, younger, top_of


@compiled
def _lay_out(
    parent: Sites,
    eldest: Sites,
    younger: Sites,
    top_of: Sites,
    tops: NDArray[np.int64],
    halo: int,
    site: Slots,
    link: Slots,
    own_slot: Slots,
    bounds: NDArray[np.int64],
) -> int:
    """Give every site and ghost a slot, by filling `site`, `link`, `own_slot` and `bounds`.

    Returns the most sites on a downward path within a tile, or 0 if this halo needs more slots than
    `site` has.
    """
    distance, latest_slot = np.empty_like(parent), np.empty_like(parent)
    path_of = np.empty_like(parent)
    for here in range(parent.size):
        path_of[here] = -1
    height, slot = 1, 1
    for number in range(tops.size):
        top = summit = tops[number]
        distance[top], path_of[top] = 0, top
        while parent[summit] >= 0 and distance[summit] < halo:
            distance[parent[summit]] = distance[summit] + 1
            summit = parent[summit]
            path_of[summit] = top

        # Walk depth first. A site gets its slot after all its daughters in this tile have theirs.
        here, candidate, depth = summit, eldest[summit], 1
        while depth:
            if candidate >= 0:
                if top_of[candidate] == top:
                    distance[candidate] = 0
                elif path_of[candidate] != top:
                    distance[candidate] = distance[here] + 1
                if distance[candidate] <= halo:
                    here, candidate, depth = candidate, eldest[candidate], depth + 1
                    height = max(height, depth)
                else:
                    candidate = younger[candidate]
                continue
            if slot == site.size:
                return 0
            site[slot] = here
            if top_of[here] == top:
                own_slot[here] = slot
            here, candidate, depth, slot = parent[here], younger[here], depth - 1, slot + 1
        bounds[number + 1] = slot
        _link(parent, site, link, latest_slot, bounds[number], slot)
    return height


@helper
def _link(parent: Sites, site: Slots, link: Slots, slot_of: Sites, start: int, stop: int) -> None:
    """Link each slot of a tile to its mother's, and set its flags."""
    for slot in range(start, stop):
        slot_of[site[slot]] = slot
        link[slot] = LEAF
    for slot in range(start, stop - 1):
        mother = slot_of[parent[site[slot]]]
        link[slot] |= mother << FLAG_BITS
        if link[mother] & LEAF:
            link[mother] ^= LEAF
            link[slot] |= IS_ELDEST
    link[stop - 1] |= IS_ELDEST
    for slot in range(start, stop - 2):
        leaf = (slot + 2) << FLAG_BITS | LEAF
        if link[slot] == leaf | IS_ELDEST and link[slot + 1] == leaf:
            link[slot] += FORK - LEAF
    for slot in range(start, stop - 6):
        inner = (slot + 6) << FLAG_BITS | INNER
        are_forks = link[slot] & KIND == FORK and link[slot + 3] & KIND == FORK
        if are_forks and link[slot + 2] == inner | IS_ELDEST and link[slot + 5] == inner:
            link[slot] += TWIG - FORK
