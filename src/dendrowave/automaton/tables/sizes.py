"""How wide the vectors and the tables of a run are. The workflow plans with this too."""

import numpy as np

from dendrowave.model.parameters import Floats
from dendrowave.model.trees import Tree

LANES = 512
SITES_TO_SHARE_TILES = 200_000  # below it, threads would spend longer in meeting than they save

_MOST_WEIGHTS = 32


def vector_words(points: int) -> int:
    """The fewest 64-bit words, among 1, 2, 4 and 8, that hold up to 512 of the points."""
    return next(words for words in (1, 2, 4, 8) if 64 * words >= min(points, LANES))


def vectors_per_site(refractory_steps: int) -> int:
    """One for `active`, and one for each binary digit of the refractory countdown."""
    return 1 + refractory_steps.bit_length()


def has_many_weights(tree: Tree) -> bool:
    """Whether it has too many different drives or couplings for a level of tables each."""
    return (
        tree.is_weighted and max(map(distinct_count, (tree.drive, tree.coupling))) > _MOST_WEIGHTS
    )


def distinct_count(weights: Floats) -> int:
    return np.unique(weights).size
