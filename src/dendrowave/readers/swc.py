"""Turn an SWC reconstruction into a tree whose sites are branchlets."""

import warnings
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dendrowave.model.parameters import Floats
from dendrowave.model.trees import Sites, Tree, climb
from dendrowave.readers.swc_points import SwcPoints, read_points
from dendrowave.support.files import PathLike

SOMA, AXON = 1, 2

Mask = NDArray[np.bool_]


class Cell(NamedTuple):
    tree: Tree
    segments: Floats  # [segment, end, xyz] of the traced dendrite
    site_of_segment: Sites
    soma: Floats


def read_swc(path: PathLike) -> Tree:
    """Read a reconstruction. The soma is the root, and each unbranched run of points is a site.

    Axon points that lead to no other type are dropped, and so, with a warning, are fragments
    that are not joined to the root.
    """
    return read_cell(path).tree


def read_cell(path: PathLike) -> Cell:
    points = read_points(path)
    is_root = _root_points(points)
    parent, order = _walk_outward(path, points, is_root)
    if order.size < parent.size:
        is_lost = np.ones(parent.size, dtype=bool)
        is_lost[order] = False
        fragments = np.count_nonzero(points.parent[is_lost] < 0)
        dropped = f"{fragments} fragment(s) of {is_lost.sum()} point(s) in all"
        warnings.warn(f"{path}: dropped {dropped}, not joined to the root", stacklevel=3)

    is_kept = (points.kind != AXON).tolist()
    for point, mother in zip(order[::-1].tolist(), parent[order[::-1]].tolist(), strict=True):
        if mother >= 0 and is_kept[point]:
            is_kept[mother] = True
    dendrite = order[np.array(is_kept)[order] & ~is_root[order]]
    if not dendrite.size:
        has_axon = order.size > is_root.sum()
        cause = (
            "every point joined to it is axon (type 2)" if has_axon else "nothing is joined to it"
        )
        raise ValueError(f"{path}: no dendrite is left beside the root: {cause}")

    daughters = np.bincount(parent[dendrite], minlength=parent.size)
    opens_site = is_root[parent[dendrite]] | (daughters[parent[dendrite]] > 1)
    along_run = np.full(parent.size, -1, dtype=np.int32)
    along_run[dendrite[~opens_site]] = parent[dendrite[~opens_site]]
    first_points = np.sort(dendrite[opens_site])
    site = np.zeros(parent.size, dtype=np.int32)
    site[first_points] = 1 + np.arange(first_points.size)
    site = site[climb(along_run)[0]]
    tree = Tree.from_parents(np.append(-1, site[parent[first_points]]))
    segments = points.position[np.column_stack([parent[dendrite], dendrite])]
    return Cell(tree, segments, site[dendrite], points.position[is_root].mean(axis=0))


def _root_points(points: SwcPoints) -> Mask:
    """All soma points; with no soma, the file's root, or that of its largest fragment."""
    is_root: Mask = points.kind == SOMA
    if not is_root.any():
        is_root[np.bincount(climb(points.parent)[0]).argmax()] = True
    return is_root


def _walk_outward(path: PathLike, points: SwcPoints, is_root: Mask) -> tuple[Sites, Sites]:
    """Return each point's neighbour towards the root, and the points reached, nearest first."""
    size = is_root.size
    linked = np.flatnonzero(points.parent >= 0)
    source = np.concatenate([linked, points.parent[linked]])
    target = np.concatenate([points.parent[linked], linked])
    by_source = np.argsort(source, kind="stable")
    neighbours = target[by_source].tolist()
    starts = np.searchsorted(source[by_source], np.arange(size + 1)).tolist()
    is_seen, parent = is_root.tolist(), [-1] * size
    order = np.flatnonzero(is_root).tolist()
    closing = []
    for point in order:
        for neighbour in neighbours[starts[point] : starts[point + 1]]:
            if not is_seen[neighbour]:
                is_seen[neighbour], parent[neighbour] = True, point
                order.append(neighbour)
            elif point < neighbour != parent[point] and not (is_root[point] or is_root[neighbour]):
                closing.append(int(points.line[point]))
    if closing:
        problem = f"{len(closing)} branch(es) join soma points to one another; cut at their middle"
        warnings.warn(f"{path}, line {closing[0]}: {problem}", stacklevel=4)
    return np.array(parent, dtype=np.int32), np.array(order, dtype=np.int32)
