"""Cut a tree into cache-sized tiles that can each run several steps on their own.

A tile is a connected set of sites with a halo: ghost copies of all sites within `halo` edges.
News travels one edge a step, so after `halo` steps the tile's own sites are still exact, and the
ghosts are refreshed from their owners. Draws depend only on the site and step, so a ghost
repeats its owner's moves. Each tile is laid out in post-order, in slots of one array.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dendrowave.compiler.jit import compiled, helper
from dendrowave.model.trees import Sites

Slots = NDArray[np.uint32]

TILE_SITES = 4000  # of 512 lanes: half a megabyte
LONGEST_HALO = 8
GHOST_SHARE = 0.04

# Slot 0 is the ever-quiescent mother of every tile's top site.
SILENT_SLOT = 0
# A link is the mother's slot, shifted past the slot's KIND and the flag IS_ELDEST. The first leaf
# of a fork (two leaves and their mother) or of a twig (two forks and theirs) is of that kind.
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
        """One slot for each site, in the order of the slots."""
        is_own = np.ones(self.site.size, dtype=bool)
        is_own[self.ghosts] = is_own[SILENT_SLOT] = False
        return np.flatnonzero(is_own)


def tile(parent: Sites, tile_sites: int = TILE_SITES, ghost_share: float = GHOST_SHARE) -> Tiling:
    """Tile a tree with the widest halo whose ghosts stay within `ghost_share` of the sites."""
    parent = parent.view()
    parent.flags.writeable = False  # one compiled signature serves every caller
    # A halo of 1 always fits, at two ghosts for each cut edge.
    room = max(int(ghost_share * parent.size), 2 * (parent.size // tile_sites))
    # Allocated before the scratch arrays, so that their memory can go back to the system.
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
    """Fill the last four arrays, and return the tiling's height, or 0 if the slots run out."""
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

        # Walk depth first; a site gets its slot when its last daughter in reach is done.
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
