"""Find the soma among a cell's points, and make it the root."""

from typing import NamedTuple

import numpy as np

from dendrowave.model.parameters import Floats
from dendrowave.model.trees import Sites, climb, with_ancestors
from dendrowave.readers.tracing import (
    AXON,
    BASAL,
    SOMA,
    Integers,
    Mask,
    Notes,
    Tracing,
    on_lines,
)
from dendrowave.support.files import PathLike
from dendrowave.support.messages import counted

# A soma point counts as a cell body if it is over this many times as thick as the median neurite.
_THICK = 2
# Two linked bodies are separate somata if they lie over this many times their summed radii apart.
_FAR = 5
_NEAR = 1.5  # a stem starts at the soma when within this many radii of a soma point


class _Pieces(NamedTuple):
    """The groups of linked soma points, each approximated by a sphere."""

    head: Integers  # the index of each piece's topmost point
    centre: Floats
    radius: Floats

    def gap(self, piece: Integers, other: Integers) -> Floats:
        """The distance between the centres of two pieces, or of two arrays of pieces."""
        return np.linalg.norm(self.centre[piece] - self.centre[other], axis=-1)


def rooted(path: PathLike, points: Tracing, notes: Notes) -> tuple[Tracing, Mask]:
    """Choose the points that form the root, and reverse any links that lead away from them.

    Return the relinked points, and a mask of those in the root. Without a soma, the root is the
    first point of the largest fragment.
    """
    placed = points._replace(position=np.nan_to_num(points.position))
    fragment = climb(points.parent)[0]
    if _types_say_nothing(placed):
        points = points._replace(kind=np.where(points.kind == SOMA, BASAL, points.kind))
        why_no_soma = "the types say nothing, since type 1 (soma) is given to the branches too"
    else:
        why_no_soma = "" if SOMA in points.kind else "there is no soma (type 1)"
    if why_no_soma:
        is_root = np.arange(fragment.size) == np.bincount(fragment).argmax()
        at = ", ".join(f"{x:g}" for x in points.position[is_root][0])
        notes.warn(
            f"{why_no_soma}; the root is the point on {on_lines(points.line[is_root])}, at ({at})"
        )
    else:
        is_root = _soma(path, placed, fragment, notes)
    parent = points.parent.copy()
    above = np.flatnonzero(with_ancestors(parent, is_root) & (parent >= 0))
    parent[points.parent[above]] = above
    parent[is_root] = -1
    _join_stems(placed._replace(parent=parent), is_root, notes)
    return points._replace(parent=parent), is_root


def _types_say_nothing(points: Tracing) -> bool:
    """Whether the file gives type 1 (soma) to its dendrites too, so that it marks no soma."""
    is_soma, daughters = points.kind == SOMA, points.daughters()
    if not is_soma.any() or not (points.untyped() | (points.kind == AXON)).all():
        return False
    is_spread = _extent(points.position[is_soma]) > 4 * points.radius[is_soma].max()
    if is_soma.all():
        return is_spread or is_soma.size > 3
    is_fork = (daughters > 1) & (points.parent >= 0) & (points.kind != AXON)
    return is_spread and bool(is_fork.any())


def _soma(path: PathLike, points: Tracing, fragment: Sites, notes: Notes) -> Mask:
    """Mark the points of the cell's one soma, and refuse a file that seems to hold two cells.

    `fragment` gives, for each point, the root of the linked group that it belongs to.
    """
    is_soma, size = points.kind == SOMA, _extent(points.position)
    thick = _THICK * np.median(points.radius[~is_soma]) if not is_soma.all() else 0
    pieces, piece_of_point = _pieces(points, float(thick), size)
    is_body, piece_fragment = pieces.radius > thick, fragment[pieces.head]
    has_neurites = np.isin(piece_fragment, fragment[~is_soma])
    # Rank the pieces: cell bodies first, then those with neurites, then roots, then the largest.
    ranked = np.lexsort([-pieces.radius, points.parent[pieces.head] >= 0, ~has_neurites, ~is_body])
    main = ranked[0]

    def refuse(others: Integers) -> None:
        if others.size:
            first, second = points.line[pieces.head[[main, others[0]]]]
            raise ValueError(
                f"{path}: this seems to hold {'two' if others.size == 1 else 'several'} cells: the "
                f"somata on lines {first} and {second} are {pieces.gap(main, others[0]):.0f} units "
                "apart. Save each cell in its own file, or mark only one of them as soma"
            )

    # In each fragment, the highest-ranked piece is its soma. Another piece is a stray point on a
    # branch, unless it is far away and about as large, which means a second cell.
    fragments, places = np.unique(piece_fragment[ranked], return_index=True)
    leaders = ranked[places]
    leader = leaders[np.searchsorted(fragments, piece_fragment)]
    all_pieces = np.arange(leader.size)
    is_far = pieces.gap(all_pieces, leader) > _FAR * (pieces.radius + pieces.radius[leader])
    is_after_long_link = np.append(is_soma, False)[points.parent[pieces.head]]
    refuse(
        all_pieces[
            is_far & (is_body | is_after_long_link) & (2 * pieces.radius >= pieces.radius[leader])
        ]
    )

    # Starting from the main piece, keep joining the unlinked pieces that touch those joined so far.
    # A thin piece gets some slack, since its radius says nothing about the size of the soma.
    gap = pieces.gap(leaders, main)
    slack = np.where(is_body[leaders], 0, max(size / 10, pieces.radius[main] / 2))
    is_joined, count = leaders == main, 0
    while count < (count := is_joined.sum()):
        reach = (gap + pieces.radius[leaders])[is_joined & (is_body[leaders] | (leaders == main))]
        is_joined = gap <= reach.max() + pieces.radius[leaders] + slack
    refuse(leaders[~is_joined & has_neurites[leaders]])
    if count > 1:
        widest = gap[is_joined].max()
        note = f"joined {count} unlinked pieces of soma, up to {widest:.3g} units from the main one"
        notes[note] = bool(widest > pieces.radius[main])

    is_root = np.isin(piece_of_point, leaders[is_joined])
    if (is_stray := is_soma & ~is_root & np.isin(fragment, fragment[is_root])).any():
        where = on_lines(points.line[is_stray])
        notes.warn(
            f"a soma point (type 1) lies on a dendrite or axon, and is read as such: {where}"
        )
    span = _extent(points.position[is_root])
    if span > max(size / 2, 4 * points.radius[is_root].max()):
        notes.warn(f"the soma spans {span:.3g} of the cell's {size:.3g} units; check its types")
    return is_root


def _pieces(points: Tracing, thick: float, size: float) -> tuple[_Pieces, Integers]:
    """Group the soma's points into pieces. Also return each point's piece, or -1 if it has none.

    A point with a radius above `thick` is a cell body. `size` is the width of the whole cell.
    """
    soma = np.flatnonzero(points.kind == SOMA)
    mother, position, radius = points.parent[soma], points.position[soma], points.radius[soma]
    length = np.linalg.norm(position - points.position[mother], axis=1)
    is_linked = (mother >= 0) & (points.kind[mother] == SOMA)
    # Ignore a link that jumps from one soma to another. Such a link is long compared with the radii
    # of its two ends, with the soma's other links, and with the whole cell.
    is_short = is_linked & (length <= _FAR * (radius + points.radius[mother]))
    usual = np.median(length[is_short]) if is_short.any() else 0
    share = np.where(np.minimum(radius, points.radius[mother]) > thick, 0.05, 0.5)
    is_linked &= is_short | (length <= np.maximum(_FAR * usual, share * size))
    within = np.where(is_linked, np.searchsorted(soma, mother), -1).astype(np.int32)
    heads, piece, counts = np.unique(climb(within)[0], return_inverse=True, return_counts=True)
    centre = np.column_stack([np.bincount(piece, axis) / counts for axis in position.T])
    reach = np.zeros(heads.size)
    np.maximum.at(reach, piece, np.linalg.norm(position - centre[piece], axis=1) + radius)
    piece_of_point = np.full(points.kind.size, -1)
    piece_of_point[soma] = piece
    return _Pieces(soma[heads], centre, reach), piece_of_point


def _join_stems(points: Tracing, is_root: Mask, notes: Notes) -> None:
    """Attach to the soma the loose fragments that start at it and lead out of it.

    This changes `points.parent` in place.
    """
    starts = np.flatnonzero((points.parent < 0) & ~is_root)
    if not starts.size:
        return
    soma, top = np.flatnonzero(is_root), climb(points.parent)[0]
    position = points.position[soma]
    # If the soma is traced as an outline, its points are thin, so use the outline's inner radius.
    inner_radius = np.linalg.norm(position - position.mean(axis=0), axis=1).min()
    reach = np.maximum(_NEAR * points.radius[soma], inner_radius)
    loose = np.flatnonzero(~is_root[top])
    nearest = np.full(top.size, -1)
    for point, limit in zip(soma[::-1], reach[::-1], strict=True):
        distance = np.linalg.norm(points.position[loose] - points.position[point], axis=1)
        nearest[loose[distance <= limit]] = point
    stems = starts[(nearest[starts] >= 0) & np.isin(starts, top[loose[nearest[loose] < 0]])]
    if not stems.size:
        return
    # A stem that starts exactly on a soma point hangs from that point, not from a neighbour.
    soma_at = {tuple(points.position[point]): point for point in soma[::-1]}
    exact = np.array([soma_at.get(tuple(points.position[stem]), -1) for stem in stems])
    points.parent[stems] = np.where(exact >= 0, exact, nearest[stems])
    joined = f"joined {counted(stems.size, 'stem')} starting at the soma with no parent"
    notes.warn(f"{joined}: {on_lines(points.line[stems])}")


def _extent(position: Floats) -> float:
    """The width of some points along the axis on which they spread furthest."""
    return float(np.ptp(position, axis=0).max())
