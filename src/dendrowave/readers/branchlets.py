"""Separate the dendrite from the axon, and divide it into sites."""

from typing import NamedTuple

import numpy as np

from dendrowave.model.parameters import Floats
from dendrowave.model.trees import Sites, climb, with_ancestors
from dendrowave.readers.tracing import (
    APICAL,
    AXON,
    BASAL,
    Integers,
    Mask,
    Notes,
    Tracing,
    on_lines,
)
from dendrowave.support.arguments import invalid_argument
from dendrowave.support.files import PathLike
from dendrowave.support.messages import counted

_MAX_CUT_SITES = 5_000_000
# Coordinates are rounded, so a length that exceeds a whole number of sites by less than this share
# of a site gets no further site.
_ROUNDING = 1e-6
# The axon's hillock reaches this far from the soma: a length in the file's units (usually µm) or a
# number of soma radii, whichever is further.
_HILLOCK_LENGTH, _HILLOCK_RADII = 50, 10


def dendrite_points(path: PathLike, points: Tracing, is_root: Mask, notes: Notes) -> Integers:
    """Return the indices of the dendrite's points, with each mother before her daughters.

    These are the points that are linked to the root and are not axon, and any axon points on the
    way to them. What is dropped goes into `notes`.
    """
    kind, parent, daughters = points.kind, points.parent, points.daughters()
    top, depth = climb(parent)
    is_neurite = is_root[top] & ~is_root
    loose = ""
    if (is_loose := ~is_root[top]).any():
        starts = points.line[is_loose & (parent < 0)]
        loose = f"{counted(starts.size, 'fragment')} of {counted(is_loose.sum(), 'point')} in all"
        loose += f", not joined to the root: {on_lines(starts)}"
        notes.warn(f"dropped {loose}")

    # A point of any other type is axon if its nearest ancestor that is axon or dendrite is axon.
    is_axon, is_dendrite = is_neurite & (kind == AXON), np.isin(kind, [BASAL, APICAL])
    is_below_axon = is_axon[climb(np.where(is_axon | is_dendrite, -1, parent))[0]]
    is_untyped = points.untyped()
    is_hillock_dendrite = is_below_axon & _on_hillock(points, is_root, is_axon, is_untyped)
    if is_hillock_dendrite.any():
        is_below_axon &= ~is_hillock_dendrite
        types, where = (
            _types(kind[is_hillock_dendrite & ~is_untyped]),
            on_lines(points.line[is_hillock_dendrite]),
        )
        choice = f"took a branched tree of type {types} on the axon hillock for dendrite: {where}"
        notes.warn(f"{choice}; give it type 2 if it is axon")
    # A stem that has only axon and untyped points is axon as a whole.
    stem = climb(np.where(is_root[parent], -1, parent))[0]
    is_bare_axon = np.isin(stem, stem[is_axon]) & ~np.isin(stem, stem[~is_axon & ~is_untyped])
    may_be_dendrite = is_neurite & ~is_below_axon & ~is_bare_axon
    is_kept = (
        with_ancestors(parent, may_be_dendrite & (is_dendrite | (daughters == 0))) & is_neurite
    )
    # Points of a custom type that lead only to axon are taken for the start of the axon, unless
    # dendrite elsewhere in the cell has the same type.
    is_like_dendrite = may_be_dendrite & ~is_untyped & np.isin(kind, kind[is_kept & ~is_untyped])
    is_kept |= with_ancestors(parent, is_like_dendrite) & is_neurite

    is_dropped = is_neurite & ~is_kept
    custom = _types(kind[is_dropped & ~is_axon & ~is_untyped])
    if not is_kept.any():
        cause = "nothing is joined to it"
        if is_dropped.any():
            cause = "every point joined to it is axon (type 2)"
            cause += f", or of type {custom} on an axon" if custom else ""
        cause += f". There are {loose}" if loose else ""
        raise ValueError(f"{path}: no dendrite is left beside the root: {cause}")
    if is_dropped.any():
        notes.add(f"dropped the axon, of {counted(is_dropped.sum(), 'point')}")
    if custom:
        where = on_lines(points.line[is_dropped & ~is_axon & ~is_untyped])
        choice = f"took type {custom} for axon where it lies on one or leads only to one: {where}"
        notes.warn(f"{choice}; give it type 3 if it is dendrite")
    if (is_kept & is_axon).any():
        notes.add(f"kept {counted((is_kept & is_axon).sum(), 'axon point')} on the way to dendrite")
    kept = np.flatnonzero(is_kept)
    return kept[np.argsort(depth[kept], kind="stable")]


def _on_hillock(points: Tracing, is_root: Mask, is_axon: Mask, is_untyped: Mask) -> Mask:
    """Mark the branched side trees of a custom type that leave the axon close to the soma.

    Such a tree is probably a dendrite. The hillock is the start of the axon: the points that have
    stayed near the soma, and from which the axon continues.
    """
    parent = points.parent
    is_trunk = with_ancestors(parent, is_axon) & ~is_root
    onward = np.bincount(parent[is_trunk], minlength=parent.size)
    distance = np.linalg.norm(points.position - points.position[is_root].mean(axis=0), axis=1)
    reach = np.fmax(_HILLOCK_LENGTH, _HILLOCK_RADII * (distance + points.radius)[is_root].max())
    has_stayed_near = is_root[climb(np.where(distance > reach, -1, parent))[0]]
    is_hillock = is_trunk & (onward > 0) & has_stayed_near
    head = climb(np.where(is_trunk[parent], -1, parent))[0]
    is_side = ~is_trunk & (parent[head] >= 0) & is_hillock[parent[head]]
    is_custom = ~is_untyped & ~np.isin(points.kind, [BASAL, APICAL])
    is_fork = points.daughters() > 1
    return np.isin(head, np.intersect1d(head[is_side & is_custom], head[is_side & is_fork]))


def _types(kinds: Integers) -> str:
    """List the first few distinct types, for a message."""
    return ", ".join(map(str, np.unique(kinds)[:10]))


def branchlets(parent: Sites, is_root: Mask, dendrite: Integers) -> tuple[Sites, Sites]:
    """Divide the dendrite into branchlets, which are its unbranched runs of points.

    Return the mother of each branchlet, and the branchlet of each point in `dendrite`. The soma is
    number 0, and the others are numbered in the order of their first points.
    """
    daughters = np.bincount(parent[dendrite], minlength=parent.size)
    opens_site = is_root[parent[dendrite]] | (daughters[parent[dendrite]] > 1)
    along_run = np.full(parent.size, -1, dtype=np.int32)
    along_run[dendrite[~opens_site]] = parent[dendrite[~opens_site]]
    first_points = np.sort(dendrite[opens_site])
    site = np.zeros(parent.size, dtype=np.int32)
    site[first_points] = 1 + np.arange(first_points.size)
    site = site[climb(along_run)[0]]
    return np.append(-1, site[parent[first_points]]), site[dendrite]


class Cutting(NamedTuple):
    """A dendrite whose branchlets have been cut into sites."""

    parent: Sites  # of each site
    segments: Floats  # [segment, end, xyz], split so that none spans two sites
    site_of_segment: Sites
    site_of_far_end: Sites  # of each original segment, in the original order
    sites_per_branchlet: Integers


def cut(mother: Sites, segments: Floats, branchlet: Sites, site_length: float) -> Cutting:
    """Cut each branchlet into equal sites in a row, and split its segments where sites meet.

    `mother` is the parent of each branchlet, and `branchlet` is the branchlet of each segment.
    """
    by_branchlet = np.argsort(branchlet, kind="stable")
    segments, branchlet = segments[by_branchlet], branchlet[by_branchlet]
    segment_length = np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1)
    length = np.bincount(branchlet, segment_length)
    if length.sum() > _MAX_CUT_SITES * site_length:
        allowed = f"at least {length.sum() / _MAX_CUT_SITES:.2g} for this cell, which is"
        raise invalid_argument(
            "site_length", site_length, f"{allowed} then {_MAX_CUT_SITES:,} sites"
        )
    count = np.maximum(np.ceil(length / site_length - _ROUNDING), 1).astype(np.int64)
    first = np.cumsum(count) - count
    parent = np.arange(count.sum()) - 1
    parent[first[1:]] = (first + count - 1)[mother[1:]]

    # Where each segment starts and ends along its branchlet, measured in sites.
    sites_per_unit = (count / np.where(length > 0, length, 1))[branchlet]
    end = (np.cumsum(segment_length) - (np.cumsum(length) - length)[branchlet]) * sites_per_unit
    span = segment_length * sites_per_unit
    start, last = end - span, count[branchlet] - 1
    low = np.clip(np.floor(start + _ROUNDING), 0, last).astype(np.int64)
    parts = np.clip(np.floor(end - _ROUNDING), low, last).astype(np.int64) - low + 1
    # Split each segment into one piece for each site that it passes through. `rank` is the place of
    # a piece's site within its branchlet, and `share` says where the piece lies along its segment.
    source = np.repeat(np.arange(parts.size), parts)
    rank = np.arange(source.size) - (np.cumsum(parts) - parts - low)[source]
    share = (rank[:, None] + [0, 1] - start[source, None]) / np.where(span, span, 1)[source, None]
    origin, towards = segments[source, :1], np.diff(segments, axis=1)[source]
    pieces = origin + np.clip(share, 0, 1)[..., None] * towards
    site = (first[branchlet[source]] + rank).astype(np.int32)
    site_of_far_end = np.empty(by_branchlet.size, dtype=np.int32)
    site_of_far_end[by_branchlet] = first[branchlet] + np.clip(np.floor(end - _ROUNDING), 0, last)
    return Cutting(parent.astype(np.int32), pieces, site, site_of_far_end, count)
