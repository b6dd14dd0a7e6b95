"""The trees of params with their shapes, for figures."""

from collections.abc import Iterable
from typing import Any

from dendrowave.planning.tree_specs import TreeSpec, bare_tree, cut_back, file_of, whole_cell


def drawable(specs: dict[str, TreeSpec], cells: Iterable[str], name: str) -> tuple[Any, int | None]:
    """The named tree with its shape, and the G past which it is pruned."""
    spec = specs[name]
    if "sha256" not in spec or "rewired" in spec:
        return bare_tree(spec, cells), None
    cell = whole_cell(spec, file_of(spec, cells))
    return (cut_back(cell, spec), None) if "trim" in spec else (cell, spec["G"])
