"""Trees as params describe them: {G, k} for a Cayley tree, and {sha256, G} for a cell."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from dendrowave.model.trees import Tree, cayley_tree

TreeSpec = dict[str, Any]

CELL_READER = "dendrowave.readers.swc"


def build_tree(spec: TreeSpec, cells: Iterable[str] = ()) -> Tree:
    if "sha256" not in spec:
        return cayley_tree(spec["G"], spec["k"])
    # Imported here so that an edit to the reader reruns no Cayley tree.
    from dendrowave.readers.swc import read_swc

    cell = read_swc(file_of(spec, cells))
    return cell if spec["G"] is None else cell.pruned(spec["G"])


def file_of(spec: TreeSpec, cells: Iterable[str]) -> Path:
    return Path(next(path for path in cells if path.endswith(spec["sha256"])))
