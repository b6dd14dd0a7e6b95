"""Get the traced points of a MorphIO morphology, which is also what NeuroM holds."""

from typing import Any

import numpy as np

from dendrowave.model.parameters import Floats
from dendrowave.readers.neurolucida import attach_trees, neurite_points, outline_as_point
from dendrowave.readers.tracing import SOMA, Integers, Notes, Tracing, concatenated
from dendrowave.support.messages import counted

# A stem is far from the soma beyond this many soma radii, and this share of the cell's width.
_FAR_RADII, _FAR_SHARE = 5, 0.1


def morphology_points(name: str, morphology: Any, notes: Notes) -> Tracing:
    """Rebuild the points of the file that MorphIO read, as far as it has kept them."""
    if hasattr(morphology, "as_immutable"):
        morphology = morphology.as_immutable()
    if not len(morphology.points):
        raise ValueError(f"{name}: it has no dendrite")
    soma, soma_radius = _as_written(morphology.soma.points), morphology.soma.diameters / 2
    if morphology.version[0] == "swc":
        points = _points_of_swc(morphology, soma, _as_written(soma_radius), notes)
    else:
        if ignored := sum(marker.section_id < 0 for marker in morphology.markers):
            notes.add(f"ignored {counted(ignored, 'block')} of contours or markers")
        somata = [outline_as_point(soma, soma_radius, 1)] if soma.size else []
        points = attach_trees(somata, [(1, morphology)], notes)
    return points._replace(line=1 + np.arange(points.line.size))


def _points_of_swc(morphology: Any, soma: Floats, soma_radius: Floats, notes: Notes) -> Tracing:
    """The soma's points and then the neurites', without the copies that MorphIO adds at forks."""
    neurites = neurite_points(morphology, line=1, offset=len(soma), soma=-1)
    neurites = neurites._replace(position=_as_written(morphology.points))
    # MorphIO keeps no links within the soma, so link each point to the nearest before it.
    soma_parent = [_nearest(soma[:i], soma[i]) if i else -1 for i in range(len(soma))]
    kind, line = np.full(len(soma), SOMA), np.ones(len(soma), dtype=np.int64)
    body = Tracing(kind, soma, soma_radius, np.array(soma_parent, np.int32), line)
    points = concatenated([body, neurites])
    if soma.size:
        stems = len(soma) + np.flatnonzero(neurites.parent < 0)
        points.parent[stems] = _stem_origins(soma, points.position[stems])
        _warn_of_far_stems(points, stems, soma_radius.max(), notes)

    starts = len(soma) + morphology.section_offsets[:-1].astype(np.int64)
    above = points.parent[starts]
    is_copy = (above >= len(soma)) & (points.position[starts] == points.position[above]).all(axis=1)
    is_copy &= np.diff(morphology.section_offsets) > 1  # a section keeps at least one point
    return points.merged(starts[is_copy], above[is_copy].astype(np.int64))[0]


def _stem_origins(soma: Floats, starts: Floats) -> list[int]:
    """Choose the soma point that each stem hangs from, which MorphIO does not record."""
    # NeuroMorpho.Org's soma has a centre, which carries every stem, and a point on either side.
    if len(soma) == 3:
        off_centre = np.linalg.norm(soma[0] - (soma[1] + soma[2]) / 2)
        if off_centre <= 0.05 * np.linalg.norm(soma[1] - soma[2]):
            return [0] * len(starts)
    return [_nearest(soma, start) for start in starts]


def _warn_of_far_stems(points: Tracing, stems: Integers, soma_radius: float, notes: Notes) -> None:
    """MorphIO lists a loose fragment among the stems. Only its distance gives it away."""
    gap = np.linalg.norm(points.position[stems] - points.position[points.parent[stems]], axis=1)
    width = np.ptp(points.position, axis=0).max()
    if (far := gap[gap > max(_FAR_RADII * soma_radius, _FAR_SHARE * width)]).size:
        notes.warn(
            f"took {counted(far.size, 'neurite')} starting up to {far.max():.3g} units from the "
            "soma for stems. MorphIO does not tell stems from loose fragments; read the file itself"
        )


def _nearest(positions: Floats, position: Floats) -> int:
    return int(np.linalg.norm(positions - position, axis=1).argmin())


def _as_written(values: Any) -> Floats:
    """Widen MorphIO's float32 by way of decimal text, which restores the numbers of the file."""
    return np.asarray(values).astype(str).astype(np.float64)
