"""Turn a reconstruction into a tree of sites that remembers its shape."""

import math
import warnings
from numbers import Real
from typing import Self

import numpy as np
from numpy.typing import NDArray

from dendrowave.model.parameters import Floats
from dendrowave.model.trees import Sites, TreeWithLengths
from dendrowave.readers.branchlets import branchlets, cut, dendrite_points
from dendrowave.readers.neurolucida import is_neurolucida, neurolucida_points
from dendrowave.readers.regions import regions
from dendrowave.readers.soma import rooted
from dendrowave.readers.swc_points import swc_points
from dendrowave.readers.text import read_text
from dendrowave.readers.tracing import Notes, on_lines
from dendrowave.support.arguments import invalid_argument
from dendrowave.support.files import PathLike
from dendrowave.support.limits import MAX_SWC_BYTES


class Cell(TreeWithLengths):
    """A tree from `read_cell`. Site 0 is the soma."""

    def __init__(
        self,
        parent: Sites,
        region: NDArray[np.str_],
        length: Floats,
        segments: Floats,
        site_of_segment: Sites,
        soma: Floats,
        notes: Notes,
    ) -> None:
        super().__init__(parent.astype(np.int32), region, length)
        self.segments = segments  # [segment, end, xyz] of the traced dendrite
        self.site_of_segment = site_of_segment
        self.soma = soma  # xyz
        placed = segments[np.isfinite(segments).all(axis=(1, 2))].reshape(-1, 3)
        # Of the whole cell, so that a pruned one is drawn from the same side.
        self.extent = np.ptp(placed, axis=0) if placed.size else np.zeros(3)
        self.notes = tuple(notes)  # what was dropped, joined or chosen
        self.cautions = tuple(note for note in notes if notes[note])  # those that also warn

    def _keeping(self, is_kept: NDArray[np.bool_]) -> Self:
        rest = super()._keeping(is_kept)
        shown = is_kept[self.site_of_segment]
        rest.segments = self.segments[shown]
        rest.site_of_segment = (np.cumsum(is_kept, dtype=np.int32) - 1)[self.site_of_segment[shown]]
        return rest


def read_cell(path: PathLike, site_length: float | None = None) -> Cell:
    """Read SWC or Neurolucida ASC, plain or gzipped, whatever the file's name.

    The soma is the root, the axon is dropped, and each unbranched run of points is one site, or
    ceil(length / site_length) sites in a row. The cell's `notes` say what was dropped, joined or
    chosen, and the unusual ones are also warnings.
    """
    is_number = isinstance(site_length, Real) and not isinstance(site_length, bool)
    if site_length is not None and not (is_number and 0 < site_length < math.inf):
        raise invalid_argument(
            "site_length", site_length, "a length above 0, in the units of the file"
        )
    text, notes = read_text(path, MAX_SWC_BYTES, gunzip=True), Notes()
    parse = neurolucida_points if is_neurolucida(text) else swc_points
    traced = parse(path, text, notes)
    points, is_root = rooted(path, traced, notes)
    dendrite = dendrite_points(path, points, is_root, notes)
    parent, site = branchlets(points.parent, is_root, dendrite)
    region = regions(points._replace(kind=traced.kind), dendrite, parent, site)
    ends = np.column_stack([points.parent[dendrite], dendrite])
    segments = points.position[ends]
    if (unplaced := ends[np.isnan(segments).any(axis=2)]).size:
        problem = f"coordinates are missing on {on_lines(points.line[unplaced])}"
        if site_length is not None:
            raise ValueError(f"{path}: site_length needs lengths, but {problem}")
        notes.warn(f"{problem}, which leaves gaps in drawings")
    step = np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1)
    length = np.bincount(site, step).astype(np.float64)
    if site_length is not None:
        parent, segments, site, count = cut(parent, segments, site, float(site_length))
        region, length = np.repeat(region, count), np.repeat(length / count, count)
        if count.max() == 1:
            notes.warn(f"no branchlet is longer than site_length={site_length:g}; check the units")
    soma = points.position[is_root].mean(axis=0)
    cell = Cell(parent, region, length, segments, site, soma, notes)
    for caution in cell.cautions:
        warnings.warn(f"{path}: {caution}", stacklevel=2)
    return cell
