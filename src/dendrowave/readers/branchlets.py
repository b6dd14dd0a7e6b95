"""Tell dendrite from axon, and divide it into sites."""

import numpy as np

from dendrowave.model.parameters import Floats
from dendrowave.model.trees import Sites, climb
from dendrowave.readers.tracing import (
    APICAL,
    AXON,
    BASAL,
    END,
    FORK,
    SOMA,
    Integers,
    Mask,
    Notes,
    Tracing,
    leads_to,
    on_lines,
)
from dendrowave.support.arguments import refusal
from dendrowave.support.files import PathLike

_MAX_CUT_SITES = 5_000_000
# Coordinates are rounded, so a length that is this near a whole number of sites has that number.
_ROUNDING = 1e-6


def dendrite_points(path: PathLike, points: Tracing, is_root: Mask, notes: Notes) -> Integers:
    """Return the points that are joined to the root and are not axon, mothers first."""
    kind, parent, daughters = points.kind, points.parent, points.daughters()
    top, depth = climb(parent)
    is_neurite = is_root[top] & ~is_root
    loose = ""
    if (is_lost := ~is_root[top]).any():
        starts = points.line[is_lost & (parent < 0)]
        loose = f"{starts.size} fragment(s) of {is_lost.sum()} point(s) in all"
        loose += f", not joined to the root: {on_lines(starts)}"
        notes.warn(f"dropped {loose}")

    # Any other type follows the last of these above it.
    is_axon, is_dendrite = is_neurite & (kind == AXON), np.isin(kind, [BASAL, APICAL])
    is_below_axon = is_axon[climb(np.where(is_axon | is_dendrite, -1, parent))[0]]
    is_mark = (kind == SOMA) | np.where(daughters, (kind == FORK) & (daughters > 1), kind == END)
    stem = climb(np.where(is_root[parent], -1, parent))[0]
    is_bare_axon = np.isin(stem, stem[is_axon]) & ~np.isin(stem, stem[~is_axon & ~is_mark])
    is_free = is_neurite & ~is_below_axon & ~is_bare_axon
    is_kept = leads_to(parent, is_free & (is_dendrite | (daughters == 0))) & is_neurite
    # What leads only to axon is its hillock, unless dendrites elsewhere have the same type.
    is_like_dendrite = is_free & ~is_mark & np.isin(kind, kind[is_kept & ~is_mark])
    is_kept |= leads_to(parent, is_like_dendrite) & is_neurite

    is_dropped = is_neurite & ~is_kept
    custom = ", ".join(map(str, np.unique(kind[is_dropped & ~is_axon & ~is_mark])[:10]))
    if not is_kept.any():
        cause = "nothing is joined to it"
        if is_dropped.any():
            cause = "every point joined to it is axon (type 2)"
            cause += f", or of type {custom} on an axon" if custom else ""
        cause += f". There are {loose}" if loose else ""
        raise ValueError(f"{path}: no dendrite is left beside the root: {cause}")
    if is_dropped.any():
        notes.add(f"dropped the axon, of {is_dropped.sum()} point(s)")
    if custom:
        where = on_lines(points.line[is_dropped & ~is_axon & ~is_mark])
        notes.warn(
            f"took type {custom} for axon where it lies on one or leads only to one: {where}"
        )
    if (is_kept & is_axon).any():
        notes.add(f"kept {(is_kept & is_axon).sum()} axon point(s) that lead to dendrite")
    kept = np.flatnonzero(is_kept)
    return kept[np.argsort(depth[kept], kind="stable")]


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


def cut(
    mother: Sites, segments: Floats, branchlet: Sites, site_length: float
) -> tuple[Sites, Floats, Sites]:
    """Cut each branchlet into equal sites in a row, and its segments where these meet."""
    in_runs = np.argsort(branchlet, kind="stable")
    segments, branchlet = segments[in_runs], branchlet[in_runs]
    step = np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1)
    length = np.bincount(branchlet, step)
    if length.sum() > _MAX_CUT_SITES * site_length:
        allowed = f"at least {length.sum() / _MAX_CUT_SITES:.2g} for this cell, which is"
        raise refusal("site_length", site_length, f"{allowed} then {_MAX_CUT_SITES:,} sites")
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
    return parent.astype(np.int32), pieces, (first[branchlet[source]] + rank).astype(np.int32)
