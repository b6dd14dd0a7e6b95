"""The pair approximation with memory. It is this project's, not the paper's.

A site is active, or refractory or quiescent with an age: the steps since it was last active,
capped at `memory` + `refractory_steps` - 1. Each edge keeps the joint distribution of the states
of its two ends.
"""

from dendrowave.model.parameters import Floats, Points
from dendrowave.model.trees import Tree
from dendrowave.theories.pair_solver import stationary_rates


def firing_rate(tree: Tree, points: Points, memory: int, refractory_steps: int = 1) -> Floats:
    return stationary_rates(tree, points, causes=1, memory=memory, wait=refractory_steps - 1)
