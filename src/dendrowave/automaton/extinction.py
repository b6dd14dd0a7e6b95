"""How long activity lasts in the automaton without a stimulus."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from dendrowave.automaton.batch import Batch
from dendrowave.automaton.tiles import tile
from dendrowave.datasets.curves import tree_coordinates
from dendrowave.datasets.storage import labelled
from dendrowave.model.parameters import ACTIVE, QUIESCENT, REFRACTORY, Sweep
from dendrowave.model.trees import Tree, describe

_PATIENCE_IN_DIAMETERS = 10


def lifetimes(
    tree: Tree, p_lambda: Sequence[float], seed: int, realizations: int, p_delta: float = 1.0
) -> xr.Dataset:
    """Count the steps until no site is active; inf if that takes over ten diameters.

    Runs start from one spike at a leaf, and from a random state at every site.
    """
    sweep = Sweep.of(h=0, p_lambda=p_lambda, beta=1, a=0, p_delta=p_delta, p_gamma=0.5)
    tiling = tile(tree.parent)
    one_leaf = np.full(len(tree), QUIESCENT, dtype=np.int8)
    one_leaf[tree.generation.argmax()] = ACTIVE
    lifetime = np.full((2, realizations, sweep.size), np.inf)
    for realization in range(realizations):
        generator = np.random.default_rng([seed, realization])
        scattered = generator.integers(QUIESCENT, REFRACTORY + 1, len(tree), dtype=np.int8)
        for states, steps in zip((one_leaf, scattered), lifetime[:, realization], strict=True):
            batch = Batch(tree, tiling, sweep.points, seed, realization)
            batch.start_from(states)
            for step in range(_PATIENCE_IN_DIAMETERS * (2 * int(tree.G) + 1)):
                steps[np.isinf(steps) & ~batch.has_activity()] = step
                if np.isfinite(steps).all():
                    break
                batch.advance(1)
    coords = {"start": ["one leaf", "random"], "realization": range(realizations)}
    dataset = xr.Dataset(
        {"lifetime": ((*coords, "p_lambda"), lifetime)},
        coords={**coords, **sweep.values, **tree_coordinates(tree)},
    )
    return labelled(dataset, "extinction", tree=describe(tree), seed=seed)
