"""Join a cell that was saved in fragments, each of which repeats the point that it starts from."""

import numpy as np

from dendrowave.model.trees import climb
from dendrowave.readers.tracing import SOMA, Integers, Notes, Tracing, on_lines
from dendrowave.support.messages import counted


def join_touching_fragments(points: Tracing, notes: Notes) -> tuple[Tracing, Integers]:
    """Merge the root of each fragment into a point of another that has the same coordinates.

    Return the remaining points, and the index among them of each of the original points.
    """
    roots, originals = _copied_roots(points)
    if roots.size:
        joined = f"joined {counted(roots.size, 'fragment')} starting exactly on a point of another"
        notes.add(f"{joined}: {on_lines(points.line[roots])}")
    return points.merged(roots, originals)


def _copied_roots(points: Tracing) -> tuple[Integers, Integers]:
    """Return the roots that can be merged, and for each the point at the same position."""
    fragment, is_root = climb(points.parent)[0], points.parent < 0
    has_soma = np.isin(fragment, fragment[points.kind == SOMA])
    # A fragment must lead away from its root. Some files give every point the coordinates 0, 0, 0.
    is_away = np.linalg.norm(points.position - points.position[fragment], axis=1) > 0
    roots = np.unique(fragment[is_away & ~has_soma]).astype(np.int64)

    # Of several points at one position, prefer the soma's, then those linked to the soma.
    candidates = np.flatnonzero(has_soma | (is_away & ~is_root))
    candidates = candidates[np.isin(points.position[candidates, 0], points.position[roots, 0])]
    candidates = candidates[np.lexsort([~has_soma[candidates], points.kind[candidates] != SOMA])]
    point_at = {tuple(points.position[point]): point for point in candidates[::-1]}
    originals = np.array(
        [point_at.get(tuple(points.position[root]), -1) for root in roots], np.int64
    )
    # Stems that start on the soma are joined later, when the soma has been identified.
    is_joined = (originals >= 0) & (points.kind[originals] != SOMA)
    roots, originals = roots[is_joined], originals[is_joined]

    # Fragments that start on one another in a ring would form a cycle, so they stay loose.
    linked = points.parent.copy()
    linked[roots] = originals
    is_acyclic = linked[climb(linked)[0][roots]] < 0
    return roots[is_acyclic], originals[is_acyclic]
