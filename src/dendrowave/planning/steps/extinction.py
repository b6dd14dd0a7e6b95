"""Time how long activity lasts on one tree without a stimulus."""

from typing import Any

from dendrowave.automaton.extinction import lifetimes
from dendrowave.datasets.storage import save_dataset
from dendrowave.planning.steps.trees import build_tree


def run(inputs: list[str], outputs: list[str], tree: dict[str, Any], **settings: Any) -> None:
    save_dataset(lifetimes(build_tree(tree, inputs), **settings), outputs[0])
