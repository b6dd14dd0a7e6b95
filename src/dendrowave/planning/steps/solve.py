"""Solve one theory over a sweep on one tree."""

from typing import Any

from dendrowave.datasets.storage import save_dataset
from dendrowave.planning.steps.trees import build_tree
from dendrowave.theories.solution import solve


def run(
    inputs: list[str],
    outputs: list[str],
    method: str,
    tree: dict[str, Any],
    parameters: dict[str, Any],
) -> None:
    save_dataset(solve(method, build_tree(tree, inputs), **parameters), outputs[0])
