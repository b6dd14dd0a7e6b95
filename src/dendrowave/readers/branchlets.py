"""Tell dendrite from axon, and divide it into sites."""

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
# Coordinates are rounded, so a length that is this near a whole number of sites has that number.
_ROUNDING = 1e-6
# An axon's hillock ends this many units (µm, as a rule) or soma radii away, whichever is further.
_HILLOCK_LENGTH, _HILLOCK_RADII = 50, 10


def dendrite_points(path: PathLike, points: Tracing, is_root: Mask, notes: Notes) -> Integers:
    """Return the points that are joined to the root and are not axon, mothers first."""
    kind, parent, daughters = points.kind, points.parent, points.daughters()
    top, depth = climb(parent)
    is_neurite = is_root[top] & ~is_root
    loose = ""
    if (is_lost := ~is_root[top]).any():
        starts = points.line[is_lost & (parent < 0)]
        loose = f"{counted(starts.size, 'fragment')} of {counted(is_lost.sum(), 'point')} in all"
        loose += f", not joined to the root: {on_lines(starts)}"
        notes.warn(f"dropped {loose}")

    # Any other type follows the last of these above it.
    is_axon, is_dendrite = is_neurite & (kind == AXON), np.isin(kind, [BASAL, APICAL])
    is_below_axon = is_axon[climb(np.where(is_axon | is_dendrite, -1, parent))[0]]
    is_mark = points.marks()
    is_carried = is_below_axon & _on_hillock(points, is_root, is_axon, is_mark)
    if is_carried.any():
        is_below_axon &= ~is_carried
        types, where = _types(kind[is_carried & ~is_mark]), on_lines(points.line[is_carried])
        choice = f"took a branched tree of type {types} on the axon hillock for dendrite: {where}"
        notes.warn(f"{choice}; give it type 2 if it is axon")
    stem = climb(np.where(is_root[parent], -1, parent))[0]
    is_bare_axon = np.isin(stem, stem[is_axon]) & ~np.isin(stem, stem[~is_axon & ~is_mark])
    is_free = is_neurite & ~is_below_axon & ~is_bare_axon
    is_kept = with_ancestors(parent, is_free & (is_dendrite | (daughters == 0))) & is_neurite
    # What leads only to axon is its hillock, unless dendrites elsewhere have the same type.
    is_like_dendrite = is_free & ~is_mark & np.isin(kind, kind[is_kept & ~is_mark])
    is_kept |= with_ancestors(parent, is_like_dendrite) & is_neurite

    is_dropped = is_neurite & ~is_kept
    custom = _types(kind[is_dropped & ~is_axon & ~is_mark])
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
        where = on_lines(points.line[is_dropped & ~is_axon & ~is_mark])
        choice = f"took type {custom} for axon where it lies on one or leads only to one: {where}"
        notes.warn(f"{choice}; give it type 3 if it is dendrite")
    if (is_kept & is_axon).any():
        notes.add(f"kept {counted((is_kept & is_axon).sum(), 'axon point')} on the way to dendrite")
    kept = np.flatnonzero(is_kept)
    return kept[np.argsort(depth[kept], kind="stable")]


def _on_hillock(points: Tracing, is_root: Mask, is_axon: Mask, is_mark: Mask) -> Mask:
    """Mark the branched trees of a custom type that leave an axon at its hillock."""
    parent = points.parent
    is_trunk = with_ancestors(parent, is_axon) & ~is_root
    onward = np.bincount(parent[is_trunk], minlength=parent.size)
    distance = np.linalg.norm(points.position - points.position[is_root].mean(axis=0), axis=1)
    reach = np.fmax(_HILLOCK_LENGTH, _HILLOCK_RADII * (distance + points.radius)[is_root].max())
    has_stayed_near = is_root[climb(np.where(distance > reach, -1, parent))[0]]
    is_hillock = is_trunk & (onward > 0) & has_stayed_near
    head = climb(np.where(is_trunk[parent], -1, parent))[0]
    is_side = ~is_trunk & (parent[head] >= 0) & is_hillock[parent[head]]
    is_custom = ~is_mark & ~np.isin(points.kind, [BASAL, APICAL])
    is_fork = points.daughters() > 1
    return np.isin(head, np.intersect1d(head[is_side & is_custom], head[is_side & is_fork]))


def _types(kinds: Integers) -> str:
    return ", ".join(map(str, np.unique(kinds)[:10]))


def branchlets(parent: Sites, is_root: Mask, dendrite: Integers) -> tuple[Sites, Sites]:
    """Return the mother of each unbranched run, and the run of each point of the dendrite."""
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
    in_runs = np.argsort(branchlet, kind="stable")
    segments, branchlet = segments[in_runs], branchlet[in_runs]
    step = np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1)
    length = np.bincount(branchlet, step)
    if length.sum() > _MAX_CUT_SITES * site_length:
        allowed = f"at least {length.sum() / _MAX_CUT_SITES:.2g} for this cell, which is"
        raise invalid_argument(
            "site_length", site_length, f"{allowed} then {_MAX_CUT_SITES:,} sites"
        )
    count = np.maximum(np.ceil(length / site_length - _ROUNDING), 1).astype(np.int64)
    first = np.cumsum(count) - count
    parent = np.arange(count.sum()) - 1
    parent[first[1:]] = (first + count - 1)[mother[1:]]

    # Where each segment starts and ends along its branchlet, in sites.
    per_unit = (count / np.where(length > 0, length, 1))[branchlet]
    end = (np.cumsum(step) - (np.cumsum(length) - length)[branchlet]) * per_unit
    span = step * per_unit
    start, last = end - span, count[branchlet] - 1
    low = np.clip(np.floor(start + _ROUNDING), 0, last).astype(np.int64)
    parts = np.clip(np.floor(end - _ROUNDING), low, last).astype(np.int64) - low + 1
    source = np.repeat(np.arange(parts.size), parts)
    rank = np.arange(source.size) - (np.cumsum(parts) - parts - low)[source]
    share = (rank[:, None] + [0, 1] - start[source, None]) / np.where(span, span, 1)[source, None]
    origin, towards = segments[source, :1], np.diff(segments, axis=1)[source]
    pieces = origin + np.clip(share, 0, 1)[..., None] * towards
    site = (first[branchlet[source]] + rank).astype(np.int32)
    site_of_far_end = np.empty(in_runs.size, dtype=np.int32)
    site_of_far_end[in_runs] = first[branchlet] + np.clip(np.floor(end - _ROUNDING), 0, last)
    return Cutting(parent.astype(np.int32), pieces, site, site_of_far_end, count)
