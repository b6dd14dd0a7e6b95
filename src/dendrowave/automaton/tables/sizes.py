"""The sizes of a run's bit vectors and tables. The workflow uses them to plan memory too."""

import numpy as np

from dendrowave.model.parameters import Floats
from dendrowave.model.trees import Tree

LANES = 512
# In smaller trees, threads that share tiles lose more time in synchronizing than they save.
SITES_TO_SHARE_TILES = 200_000

_MOST_WEIGHTS = 32


def vector_words(points: int) -> int:
    """The 64-bit words of a vector with a bit for each point: 1, 2, 4 or, for 512 points, 8."""
    return next(words for words in (1, 2, 4, 8) if 64 * words >= min(points, LANES))


def vectors_per_site(refractory_steps: int) -> int:
    """A site's bit vectors: one for `active`, and one per binary digit of its refractory time."""
    return 1 + refractory_steps.bit_length()


def has_many_weights(tree: Tree) -> bool:
    """Whether the tree has too many distinct drives or couplings to give each its own table."""
    return (
        tree.is_weighted and max(map(distinct_count, (tree.drive, tree.coupling))) > _MOST_WEIGHTS
    )


def distinct_count(weights: Floats) -> int:
    return np.unique(weights).size
