"""Build a spec's tree for a figure, which needs the coordinates that simulations do without."""

from collections.abc import Iterable
from typing import Any

from dendrowave.planning.tree_specs import TreeSpec, cut_back, file_of, unweighted_tree, whole_cell


def drawable(specs: dict[str, TreeSpec], cells: Iterable[str], name: str) -> tuple[Any, int | None]:
    """The named tree without its weights, and the generation at which it is still to be pruned.

    A cell that is only pruned is returned whole, so that a figure can show what was removed. For
    any other tree the generation is None.
    """
    spec = specs[name]
    if "sha256" not in spec or "rewired" in spec:
        return unweighted_tree(spec, cells), None
    cell = whole_cell(spec, file_of(spec, cells))
    return (cut_back(cell, spec), None) if "trim" in spec else (cell, spec["G"])
