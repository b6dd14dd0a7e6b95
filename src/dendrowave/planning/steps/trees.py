"""Build the tree that a job's settings describe."""

from typing import Any

from dendrowave.model.trees import Tree, cayley_tree


def build_tree(spec: dict[str, Any], inputs: list[str]) -> Tree:
    if "swc" not in spec:
        return cayley_tree(float(spec["G"]), spec["k"])
    # Imported here so that an edit to the reader reruns no Cayley tree.
    from dendrowave.readers.swc import read_swc

    cell = read_swc(inputs[0])
    return cell if spec["G"] is None else cell.pruned(spec["G"])
