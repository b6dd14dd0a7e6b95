"""Lay a tree out in the plane: a cell as it was traced, and any other tree in rings."""

from typing import NamedTuple

import numpy as np

from dendrowave.model.parameters import Floats
from dendrowave.model.trees import Sites, Tree
from dendrowave.readers.cells import Cell

# A ring is divided into this many directions, and only one site in each is drawn, since a picture
# could not tell more apart.
_DIRECTIONS = 4096


class Outline(NamedTuple):
    """The line segments that draw a tree in two dimensions."""

    segments: Floats  # [segment, end, xy]
    site: Sites  # the site that each segment belongs to
    weight: Floats  # the width of each segment's line, from 0 to 1
    root: Floats  # xy
    axes: str  # the file's axes that a cell is projected on, such as "xz"


def outline_of(tree: Tree) -> Outline:
    return _projection(tree) if isinstance(tree, Cell) else _rings(tree)


def _projection(cell: Cell) -> Outline:
    """Project a cell on the two axes along which it is widest."""
    is_placed = np.isfinite(cell.segments).all(axis=(1, 2))
    segments, site = cell.segments[is_placed], cell.site_of_segment[is_placed]
    if not (segments[:, 0] != segments[:, 1]).any():
        return _rings(cell)  # the file has no usable coordinates
    extent = np.ptp(segments.reshape(-1, 3), axis=0)
    plane = np.sort(np.argsort(-cell.extent, kind="stable")[:2])
    names = "".join("xyz"[axis] for axis in plane)
    # The more dendrite there is for the cell's width, the thinner the lines.
    crowding = np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1).sum() / extent.max()
    weight = np.full(site.size, np.clip(1.3 / np.sqrt(crowding), 0.15, 0.6))
    return Outline(segments[..., plane], site, weight, cell.soma[plane], names)


def _rings(tree: Tree) -> Outline:
    """Put each generation on a ring. A site's share of the circle is proportional to its tips."""
    parent, generation = tree.parent, tree.generation
    order = np.lexsort([parent, generation])
    rings = np.split(order, np.cumsum(np.bincount(generation))[:-1])[1:]
    # Count the tips below each site, from the outermost ring inwards.
    tips = (np.bincount(parent + 1, minlength=parent.size + 1)[1:] == 0).astype(float)
    for ring in reversed(rings):
        np.add.at(tips, parent[ring], tips[ring])
    # Each site's sector starts where that of the previous daughter of its mother ends.
    start = np.zeros(parent.size)
    for ring in rings:
        before = np.cumsum(tips[ring]) - tips[ring]
        first_sister = np.searchsorted(parent[ring], parent[ring])
        start[ring] = start[parent[ring]] + before - before[first_sister]
    share_of_circle = (start + tips / 2) / tips.max()
    ring_and_direction = generation.astype(np.int64) * _DIRECTIONS + (
        share_of_circle * _DIRECTIONS
    ).astype(np.int64)
    site = np.unique(ring_and_direction, return_index=True)[1][1:].astype(np.int32)
    ends = np.column_stack([parent[site], site])
    angle = 2 * np.pi * share_of_circle[ends]
    segments = generation[ends, None] * np.stack([np.sin(angle), np.cos(angle)], axis=-1)
    weight = np.clip((3 * tips[site] / tips.max()) ** 0.27, 0.15, 1)
    return Outline(segments, site, weight, np.zeros(2), "")
