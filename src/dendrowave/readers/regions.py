"""Decide the region of each branchlet from the types of its points."""

import numpy as np
from numpy.typing import NDArray

from dendrowave.model.trees import Sites, climb
from dendrowave.readers.tracing import APICAL, AXON, BASAL, Integers, Tracing

_NAMES = np.array(["other", "basal", "apical"])


def regions(points: Tracing, dendrite: Integers, mother: Sites, site: Sites) -> NDArray[np.str_]:
    """Give each branchlet the region whose type covers most of its length.

    Axon points on the way to a dendrite are not counted. `mother` is the parent of each branchlet,
    and `site` is the branchlet of each point in `dendrite`.
    """
    # A point that is typed only as a fork or an end takes the type of its nearest typed ancestor.
    is_untyped = points.untyped()
    typed = climb(np.where(is_untyped, points.parent, -1))[0][dendrite]
    kind, has_type = points.kind[typed], points.parent[typed] >= 0
    step = points.position[dendrite] - points.position[points.parent[dendrite]]
    # A point without coordinates gets a tiny length, so that its type still counts.
    length = np.fmax(np.linalg.norm(step, axis=1), 1e-9)
    length_by_type = np.zeros((mother.size, _NAMES.size))
    column = (kind == BASAL) + 2 * (kind == APICAL)
    np.add.at(length_by_type, (site, column), length * has_type * (kind != AXON))
    # A branchlet with no typed point in it or above it takes the main type of its whole stem.
    stem = climb(np.where(mother > 0, mother, -1))[0]
    stem_length_by_type = np.zeros_like(length_by_type)
    np.add.at(stem_length_by_type, stem, length_by_type)
    is_typed = np.bincount(site, has_type, mother.size) > 0
    names = _NAMES[
        np.where(is_typed[:, None], length_by_type, stem_length_by_type[stem]).argmax(axis=1)
    ]
    names[0] = "soma"
    return np.asarray(names)
