"""`read_cell` and `Cell`: a reconstructed neuron as a tree of sites that keeps its shape."""

import math
from numbers import Real
from typing import Any, Self, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dendrowave.model.parameters import Floats
from dendrowave.model.trees import Sites, TreeWithLengths
from dendrowave.readers.branchlets import branchlets, cut, dendrite_points
from dendrowave.readers.fragments import join_touching_fragments
from dendrowave.readers.length_units import note_length_unit
from dendrowave.readers.regions import regions
from dendrowave.readers.soma import rooted
from dendrowave.readers.sources import CellSource, read_source
from dendrowave.readers.tracing import Integers, Notes, on_lines
from dendrowave.support.arguments import invalid_argument
from dendrowave.support.files import PathLike
from dendrowave.support.messages import warn

# Stored in place of a site's number, for a point that no site holds.
_DROPPED, _PRUNED = -1, -2


class Cell(TreeWithLengths):
    """A reconstructed neuron: a `Tree` whose sites have lengths and positions.

    Get one from `read_cell`. Site 0 is the soma. `pruned`, `trimmed` and `weighted` return a
    cell again, whereas `rewired` returns a plain `Tree`. Lengths and positions are in the units
    of the file, which are usually µm.

    Attributes
    ----------
    length : ndarray of float
        The length of dendrite in each site: 0 for the soma, NaN where coordinates are missing.
    distance : ndarray of float
        The length of the path from the soma to each site's far end.
    segments : ndarray of float
        The straight pieces of the traced dendrite, indexed as [segment, end, xyz].
    site_of_segment : ndarray of int
        The site that each segment belongs to.
    soma : ndarray of float
        The x, y and z of the soma's centre.
    extent : ndarray of float
        The width of the dendrite along x, y and z, before any pruning or trimming.
    notes : tuple of str
        What the reader dropped, joined or chose.
    cautions : tuple of str
        The notes that were also given as warnings.

    Examples
    --------
    >>> cell = dw.read_cell([[1, 1, 0, 0, 0, 5, -1], [2, 3, 0, 30, 0, 1, 1]], site_length=10)
    >>> isinstance(cell, dw.Cell), cell.distance.tolist()
    (True, [0.0, 10.0, 20.0, 30.0])
    """

    # The file's point ids in ascending order, and the site of each. None if it has no ids.
    _point_ids: Integers | None = None
    _site_of_point: Sites | None = None

    def __init__(
        self,
        parent: Sites,
        region: NDArray[np.str_],
        length: Floats,
        segments: Floats,
        site_of_segment: Sites,
        soma: Floats,
        notes: Notes,
        point_ids: Integers | None = None,
        site_of_point: Sites | None = None,
    ) -> None:
        super().__init__(parent.astype(np.int32), region, length)
        self.segments = segments
        self.site_of_segment = site_of_segment
        self.soma = soma
        # Pruning keeps this value, so that a pruned cell is drawn from the same side as the whole.
        self.extent = _extent_of(segments)
        self.notes = tuple(notes)
        self.cautions = tuple(note for note, is_warning in notes.items() if is_warning)
        if point_ids is not None:
            self._point_ids, self._site_of_point = point_ids, site_of_point

    @overload
    def site_of(self, ids: int | np.integer[Any]) -> int: ...
    @overload
    def site_of(self, ids: ArrayLike) -> Sites: ...
    def site_of(self, ids: ArrayLike) -> int | Sites:
        """Find the sites that hold given points of the SWC file, such as those of synapses.

        The answer is in the numbering of this cell, after any cutting, pruning or trimming. A
        point where two sites meet, such as a fork, belongs to the one nearer the soma.

        Parameters
        ----------
        ids : int or array_like of int
            Point ids, as in the first column of the SWC file or table, or navis's `node_id`.

        Returns
        -------
        int or ndarray of int
            The site of each point, in the shape of `ids`. Points of the soma give 0.

        Raises
        ------
        ValueError
            If the file has no such point, or the point was dropped (as the axon is), pruned or
            trimmed away. Also for a cell from Neurolucida, NeuroM or MorphIO, which keep no ids.

        Examples
        --------
        >>> points = [[1, 1, 0, 0, 0, 5, -1], [7, 3, 0, 15, 0, 1, 1], [9, 3, 0, 30, 0, 1, 7]]
        >>> dw.read_cell(points).site_of(9)
        1
        >>> dw.read_cell(points, site_length=10).site_of([1, 7, 9]).tolist()
        [0, 2, 3]
        """
        if self._point_ids is None or self._site_of_point is None:
            raise ValueError(
                "this cell has no point ids. Neurolucida files, NeuroM and MorphIO morphologies, "
                "and cells pickled by earlier releases keep none; read the cell from its SWC file"
            )
        wanted = _checked_ids(ids)
        index = np.minimum(np.searchsorted(self._point_ids, wanted), self._point_ids.size - 1)
        site = self._site_of_point[index]
        for is_invalid, reason in (
            (self._point_ids[index] != wanted, "the file has no such id"),
            (site == _DROPPED, "it was dropped as axon or as a loose fragment; see the `notes`"),
            (site == _PRUNED, "its site was pruned or trimmed away"),
        ):
            if (invalid := np.unique(wanted[is_invalid])).size:
                others = f" (nor {invalid.size - 1:,} more)" if invalid.size > 1 else ""
                raise ValueError(f"no site holds point {invalid[0]}{others}: {reason}")
        return site if wanted.ndim else int(site)

    def _keeping(self, is_kept: NDArray[np.bool_]) -> Self:
        rest = super()._keeping(is_kept)
        new_site = np.where(is_kept, np.cumsum(is_kept, dtype=np.int32) - 1, _PRUNED)
        is_segment_kept = is_kept[self.site_of_segment]
        rest.segments = self.segments[is_segment_kept]
        rest.site_of_segment = new_site[self.site_of_segment[is_segment_kept]]
        if (old_site := self._site_of_point) is not None:
            rest._site_of_point = np.where(old_site < 0, old_site, new_site[old_site.clip(0)])
        return rest

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Unpickle, and compute from the segments what earlier releases did not store."""
        self.__dict__.update(state)
        if "_length" not in state:
            self._set_lengths(_site_lengths(self.segments, self.site_of_segment, len(self)))
        if "extent" not in state:
            self.extent = _extent_of(self.segments)


def read_cell(path: CellSource, site_length: float | None = None) -> Cell:
    """Read a reconstructed neuron as a tree of sites.

    The soma becomes the root, and the axon is dropped. Each branchlet, which is an unbranched
    stretch of dendrite, becomes one site unless `site_length` cuts it into several.

    Parameters
    ----------
    path : path, open file, array_like, DataFrame, or neuron of navis, NeuroM or MorphIO
        A file is SWC or Neurolucida ASC, plain or gzipped, under any name. An array or a
        DataFrame has a row for each point, with SWC's columns: id, type, x, y, z, radius and
        parent. In notes and errors about it, "line 1" is its first row. A navis neuron that
        still has all the points of its file keeps that file's line numbers.
    site_length : float, optional
        The greatest length of a site, in the units of the coordinates (usually µm). Each
        branchlet is cut into ceil(length / site_length) equal sites in a row.

    Returns
    -------
    Cell
        The tree. Its `notes` say what was dropped, joined or chosen. The unusual ones are also
        given as warnings, and listed in its `cautions`.

    Notes
    -----
    NeuroM and MorphIO do not keep the ids of the points, their order, or the soma point that
    each stem starts from. So the sites are numbered depth first, as most files have them, and a
    stem starts from the centre of a three-point soma, or else from the nearest soma point.

    Examples
    --------
    A soma, and a stem of 20 µm that forks into two tips:

    >>> points = [
    ...     [1, 1, 0, 0, 0, 5, -1],
    ...     [2, 3, 0, 20, 0, 1, 1],
    ...     [3, 3, -6, 28, 0, 1, 2],
    ...     [4, 3, 6, 28, 0, 1, 2],
    ... ]
    >>> np.savetxt("cell.swc", points, fmt="%g")
    >>> dw.read_cell("cell.swc").parent.tolist()
    [-1, 0, 1, 1]
    >>> dw.read_cell(points, site_length=10).length.tolist()
    [0.0, 10.0, 10.0, 10.0, 10.0]
    """
    is_number = isinstance(site_length, Real) and not isinstance(site_length, bool)
    if site_length is not None and not (is_number and 0 < site_length < math.inf):
        raise invalid_argument(
            "site_length", site_length, "a length above 0, in the units of the file"
        )
    notes = Notes()
    source = read_source(path, notes)
    note_length_unit(source.header, site_length, notes)
    traced, index_after_joining = join_touching_fragments(source.points, notes)
    points, is_root = rooted(source.name, traced, notes)
    dendrite = dendrite_points(source.name, points, is_root, notes)
    parent, site_of_segment = branchlets(points.parent, is_root, dendrite)
    region = regions(points._replace(kind=traced.kind), dendrite, parent, site_of_segment)

    # Each point of the dendrite is the far end of one segment, which starts at its parent.
    ends = np.column_stack([points.parent[dendrite], dendrite])
    segments = points.position[ends]
    if (unplaced := ends[np.isnan(segments).any(axis=2)]).size:
        problem = f"coordinates are missing on {on_lines(points.line[unplaced])}"
        if site_length is not None:
            raise ValueError(f"{source.name}: site_length needs lengths, but {problem}")
        notes.warn(f"{problem}, which leaves gaps in drawings")
    length = _site_lengths(segments, site_of_segment, parent.size)
    site_of_point = np.where(is_root, 0, _DROPPED).astype(np.int32)
    site_of_point[dendrite] = site_of_segment

    if site_length is not None:
        pieces = cut(parent, segments, site_of_segment, float(site_length))
        parent, segments, site_of_segment = pieces.parent, pieces.segments, pieces.site_of_segment
        site_of_point[dendrite] = pieces.site_of_far_end
        counts = pieces.sites_per_branchlet
        region, length = np.repeat(region, counts), np.repeat(length / counts, counts)
        if counts.max() == 1:
            notes.warn(f"no branchlet is longer than site_length={site_length:g}; check the units")

    soma = points.position[is_root].mean(axis=0)
    by_point = source.point_ids, site_of_point[index_after_joining]
    cell = Cell(parent, region, length, segments, site_of_segment, soma, notes, *by_point)
    for caution in cell.cautions:
        warn(f"{source.name}: {caution}")
    return cell


def read_swc(path: PathLike) -> Cell:
    """Read a reconstructed neuron with one site for each branchlet, as `read_cell(path)` does.

    Parameters
    ----------
    path : str or path
        An SWC or Neurolucida ASC file, plain or gzipped.

    Returns
    -------
    Cell
        The tree, with the soma as its root and without the axon.

    Examples
    --------
    >>> np.savetxt("cell.swc", [[1, 1, 0, 0, 0, 5, -1], [2, 3, 0, 20, 0, 1, 1]], fmt="%g")
    >>> dw.read_swc("cell.swc").region.tolist()
    ['soma', 'basal']
    """
    return read_cell(path)


def _checked_ids(ids: ArrayLike) -> Integers:
    """Convert point ids to integers. A float is refused if it is too large to be exact."""
    try:
        given = np.asarray(ids)
    except ValueError:  # a ragged list
        given = np.asarray(None)
    if given.dtype.kind == "f":
        is_valid = bool(np.all((given == np.floor(given)) & (np.spacing(np.abs(given)) <= 1)))
    else:
        is_valid = given.dtype.kind in "iu" and bool(np.all(given <= np.iinfo(np.int64).max))
    if not is_valid:
        raise invalid_argument("ids", ids, "a point's id, or a sequence of ids, as exact integers")
    return given.astype(np.int64)


def _site_lengths(segments: Floats, site_of_segment: Sites, sites: int) -> Floats:
    """Add up the lengths of the segments in each site."""
    segment_length = np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1)
    return np.bincount(site_of_segment, segment_length, sites).astype(np.float64)


def _extent_of(segments: Floats) -> Floats:
    """The width along x, y and z of the segments that have all their coordinates."""
    ends = segments[np.isfinite(segments).all(axis=(1, 2))].reshape(-1, 3)
    return np.ptp(ends, axis=0) if ends.size else np.zeros(3)
