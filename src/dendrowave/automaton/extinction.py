"""Measure how long activity lasts, for the audit of the paper's claim that it dies out."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from dendrowave.automaton.stepping.starts import States, first_states
from dendrowave.automaton.survival import SURVIVAL, measure_lifetimes
from dendrowave.datasets.curves import tree_coordinates
from dendrowave.datasets.storage import labelled
from dendrowave.model.parameters import QUIESCENT, REFRACTORY
from dendrowave.model.run import Run
from dendrowave.model.trees import Tree, describe
from dendrowave.support.progress import within

_PATIENCE_IN_DIAMETERS = 10


def lifetimes(
    tree: Tree, p_lambda: Sequence[float], seed: int, realizations: int, p_delta: float = 1.0
) -> xr.Dataset:
    """Count the steps until no site is active; inf if that takes over ten diameters.

    Runs start from one spike at a leaf, and from a random state at every site.
    """
    steps = _PATIENCE_IN_DIAMETERS * (2 * int(tree.G) + 1) - 1
    given = {"p_lambda": p_lambda, "p_delta": p_delta, "seed": seed, "realizations": realizations}
    run = Run.of(SURVIVAL, **given, steps=steps)

    def one_leaf(realization: int) -> States:
        return first_states(int(tree.generation.argmax()), len(tree), seed, realization)

    def scattered(realization: int) -> States:
        """Random states for each site.

        They are drawn otherwise than for `start="random"`, to keep the audit's released results.
        """
        generator = np.random.default_rng([seed, realization])
        return generator.integers(QUIESCENT, REFRACTORY + 1, len(tree), dtype=np.int8)

    with within(lambda _: None):
        lifetime = [measure_lifetimes(tree, run, start).T for start in (one_leaf, scattered)]
    coords = {"start": ["one leaf", "random"], "realization": range(realizations)}
    dataset = xr.Dataset(
        {"lifetime": ((*coords, "p_lambda"), lifetime)},
        coords={**coords, **run.sweep.values, **tree_coordinates(tree)},
    )
    return labelled(dataset, "extinction", tree=describe(tree), seed=seed)
