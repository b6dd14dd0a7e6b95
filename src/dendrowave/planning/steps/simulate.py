"""Simulate one realization of a sweep on one tree."""

from typing import Any

from dendrowave.automaton.simulation import simulate_sweep
from dendrowave.datasets.storage import save_dataset
from dendrowave.model.parameters import Sweep
from dendrowave.planning.steps.trees import build_tree


def run(
    inputs: list[str],
    outputs: list[str],
    tree: dict[str, Any],
    parameters: dict[str, Any],
    realization: int,
    **settings: int,
) -> None:
    sweep = Sweep.of(**parameters)
    save_dataset(
        simulate_sweep(build_tree(tree, inputs), sweep, [realization], **settings), outputs[0]
    )
