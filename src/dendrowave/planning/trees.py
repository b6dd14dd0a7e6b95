"""Trees as params describe them.

A Cayley tree is {G, k}. A cell is {sha256, site_length, reader, G}: its file, how to read it, the
fingerprint of the code that does, and the generation to prune it to.
"""

import json
import warnings
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from dendrowave.model.trees import Tree, cayley_tree
from dendrowave.support.files import PathLike, write_text

TreeSpec = dict[str, Any]

_PARSED = ".snakemake/dendrowave/cells/{sha256}-{site_length}-{reader}.json"


def build_tree(spec: TreeSpec, cells: Iterable[str] = ()) -> Tree:
    if "sha256" not in spec:
        return cayley_tree(spec["G"], spec["k"])
    return pruned(Tree.from_parents(parsed_cell(spec, file_of(spec, cells))["parent"]), spec)


def pruned(cell: Tree, spec: TreeSpec) -> Tree:
    return cell if spec["G"] is None else cell.pruned(spec["G"])


def file_of(spec: TreeSpec, cells: Iterable[str]) -> str:
    return next(path for path in cells if path.endswith(spec["sha256"]))


def parsed_cell(spec: TreeSpec, file: PathLike) -> dict[str, Any]:
    """A cell's `parent`, `notes` and `cautions`. They are kept: parsing outlasts simulating."""
    kept = Path(_PARSED.format(**spec))
    with suppress(OSError, ValueError):
        return dict(json.loads(kept.read_bytes()))
    cell = whole_cell(spec, file)
    parsed = {"parent": cell.parent.tolist(), "notes": cell.notes, "cautions": cell.cautions}
    with suppress(OSError):
        write_text(kept, json.dumps(parsed))
    return parsed


def whole_cell(spec: TreeSpec, file: PathLike) -> Any:
    """The cell with its shape, unpruned. Its cautions are shown once, with the plan."""
    # Imported here so that an edit to the reader reruns no Cayley tree.
    from dendrowave.readers.cells import read_cell

    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return read_cell(file, spec["site_length"])
